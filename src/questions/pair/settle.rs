//! The stretches in which two sequences are equal, or nearly so, and need no matching.

use crate::base::cpu::{Kernel, LANES, first_where};
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};

/// The plain search gives up once it has made more swaps than this, and one more for so many elements.
pub(super) const FREE_SWAPS: u64 = 96;
const ELEMENTS_A_SWAP: u64 = 4;

/// Short sequences get one free swap for this many elements, or a failed search would show in their time.
pub(super) const ELEMENTS_A_FREE_SWAP: u64 = 8;

/// Two lengths, each with the swaps that make the sequences agree up to there.
pub(super) struct Settled {
    /// What follows it in `b` has been rearranged, as the swaps leave it.
    pub reached: (usize, u64),
    /// No element has crossed this place.
    pub clean: (usize, u64),
}

/// How far [`settle`] reaches, and its swaps, with checks on the way.
pub(super) fn settle_start(a: &[u32], b: &mut [u32], job: Job) -> Result<(usize, u64)> {
    let free_swaps = FREE_SWAPS.min(a.len() as u64 / ELEMENTS_A_FREE_SWAP);
    let (mut start, mut all_swaps) = (0, 0);
    loop {
        let end = a.len().min(start + STRIDE);
        let (length, swaps) = settle(&a[start..end], &mut b[start..end], free_swaps, job.kernel).reached;
        (start, all_swaps) = (start + length, all_swaps + swaps);
        if length < STRIDE / 2 {
            return Ok((start, all_swaps));
        }
        job.check()?;
    }
}

/// Fetches each element of `a` in turn from its first copy in `b`, for as long as those are near.
pub(super) fn settle<T: Copy + Eq>(a: &[T], b: &mut [T], free_swaps: u64, kernel: Kernel) -> Settled {
    kernel.vectorized(
        #[inline(always)]
        || {
            let (b, mut at, mut swaps) = (&mut b[..a.len()], 0, 0);
            loop {
                at += first_where(&a[at..], &b[at..], |x, y| x != y);
                let (clean, mut disturbed) = ((at, swaps), at + 1);
                while at < disturbed {
                    let allowed = (free_swaps + at as u64 / ELEMENTS_A_SWAP - swaps).min(FREE_SWAPS) as usize;
                    let Some(way) = a.get(at).and_then(|&wanted| fetch(wanted, &mut b[at..], allowed)) else {
                        return Settled { reached: (at, swaps), clean };
                    };
                    (at, swaps, disturbed) = (at + 1, swaps + way as u64, disturbed.max(at + way + 1));
                }
            }
        },
    )
}

/// Takes the first copy of an element out, moves those before it up by one, and returns how many they are. `None` if
/// that would be more than `most`.
#[inline(always)]
fn fetch<T: Copy + Eq>(wanted: T, elements: &mut [T], most: usize) -> Option<usize> {
    let (reach, mut held) = (elements.len().min(most + 1), elements[0]);
    for (way, element) in elements[..reach].iter_mut().enumerate() {
        held = std::mem::replace(element, held);
        if held == wanted {
            return Some(way);
        }
    }
    elements[0] = held;
    elements[..reach].rotate_left(1);
    None
}

/// The length of a common end, rounded down to whole vectors.
pub(super) fn common_end<T: Eq>(a: &[T], b: &[T]) -> usize {
    LANES * a.rchunks_exact(LANES).zip(b.rchunks_exact(LANES)).take_while(|(a, b)| a == b).count()
}
