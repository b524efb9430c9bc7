//! The start of two sequences, for as long as they are equal or nearly so. It needs no matching.
//!
//! A plain search goes through `a`, and *fetches* each element from its first copy in what is left of `b`. A fetch
//! takes one swap for each element that the copy passes. What has been fetched is *settled*.
//!
//! Take `abcde` and `acdbe`. The `a` is in place. The `b` is fetched past `c` and `d`, which takes two swaps and leaves
//! `cde`, so the rest is in place too.
//!
//! Fetching from far away takes quadratic time, so the search has a budget of swaps, and stops when that is spent.

use crate::base::cpu::Kernel;
use crate::base::cpu::lanes::first_where;
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};

/// The swaps that a search may make before it has earned any. More of them get a search past a wider disturbance at
/// the very start, and make a failed search dearer.
pub(super) const FREE_SEARCH_SWAPS: u64 = 96;

/// A short sequence gets only one free swap for this number of elements, or a failed search would show in its time.
pub(super) const ELEMENTS_PER_FREE_SWAP: u64 = 8;

/// A search earns one more swap each time that it has settled this number of elements, which keeps its time linear.
const ELEMENTS_PER_EARNED_SWAP: u64 = 4;

/// One fetch makes at most this number of swaps, however many the search has saved up. That limits the work that is
/// wasted on an element whose copy is far away or missing.
pub(super) const MOST_SWAPS_PER_FETCH: u64 = 96;

/// [`settle_start`] goes on to another stride only if the last search settled at least this number of elements. A
/// search may stop a little early merely because a disturbance straddles the end of its stride.
const FEWEST_SETTLED_PER_STRIDE: usize = STRIDE / 2;

/// The first elements of two sequences, with the swaps that make the sequences agree there.
#[derive(Clone, Copy, Default)]
pub(super) struct SettledStart {
    pub length: usize,
    pub swaps: u64,
}

/// How far a [`search`] has come.
pub(super) struct Progress {
    /// All that was settled. To go on from here, use the rest of `b` as the fetches have rearranged it.
    pub reached: SettledStart,
    /// The part before the disturbance in which the search stopped. No fetch crossed the end of this part, so a caller
    /// that searched a copy of `b` can go on from here in the original.
    pub uncrossed: SettledStart,
}

/// Settles as much of `a` and `b` as it can, a stride at a time, and checks for an interruption in between.
///
/// Afterwards `b` has its unsettled labels from the returned length on, in their order.
pub(super) fn settle_start(a: &[u32], b: &mut [u32], job: Job) -> Result<SettledStart> {
    let free_swaps = FREE_SEARCH_SWAPS.min(a.len() as u64 / ELEMENTS_PER_FREE_SWAP);
    let mut settled = SettledStart::default();
    loop {
        let start = settled.length;
        let end = a.len().min(start + STRIDE);
        let reached = search(&a[start..end], &mut b[start..end], free_swaps, job.kernel).reached;
        settled.length += reached.length;
        settled.swaps += reached.swaps;
        if reached.length < FEWEST_SETTLED_PER_STRIDE {
            return Ok(settled);
        }
        job.check()?;
    }
}

/// Fetches each element of `a` in turn from `b`, until `a` ends or a copy is too far away for the budget.
pub(super) fn search<T: Copy + Eq>(a: &[T], b: &mut [T], free_swaps: u64, kernel: Kernel) -> Progress {
    kernel.vectorized(
        #[inline(always)]
        || {
            let b = &mut b[..a.len()];
            let mut position = 0;
            let mut swaps = 0;
            loop {
                // An equal stretch is skipped a vector at a time.
                position += first_where(&a[position..], &b[position..], |x, y| x != y);
                let uncrossed = SettledStart { length: position, swaps };

                // A disturbance starts here, and lasts up to the farthest place that one of its fetches has reached.
                let mut disturbance_end = position + 1;
                while position < disturbance_end {
                    let progress = Progress { reached: SettledStart { length: position, swaps }, uncrossed };
                    let budget = free_swaps + position as u64 / ELEMENTS_PER_EARNED_SWAP - swaps;
                    let most_swaps = budget.min(MOST_SWAPS_PER_FETCH) as usize;
                    let Some(&wanted) = a.get(position) else { return progress };
                    let Some(passed) = fetch(wanted, &mut b[position..], most_swaps) else { return progress };
                    swaps += passed as u64;
                    disturbance_end = disturbance_end.max(position + passed + 1);
                    position += 1;
                }
            }
        },
    )
}

/// Takes the first copy of `wanted` out of `elements`, and returns the number of elements that were before the copy.
/// The others end up in `elements[1..]`, in their order. `elements[0]` is left stale, since nobody reads it again.
///
/// Returns `None`, with `elements` as they were, if no copy lies within `most_swaps` of the front.
#[inline(always)]
fn fetch<T: Copy + Eq>(wanted: T, elements: &mut [T], most_swaps: usize) -> Option<usize> {
    let reach = elements.len().min(most_swaps + 1);
    // One pass both searches and shifts: each step puts down the previous element, and picks up the current one.
    let mut held = elements[0];
    for (passed, element) in elements[..reach].iter_mut().enumerate() {
        held = std::mem::replace(element, held);
        if held == wanted {
            return Some(passed);
        }
    }
    // No copy was found, so the shift is undone. The rotation takes `held` from the front back to its place at the end.
    elements[0] = held;
    elements[..reach].rotate_left(1);
    None
}
