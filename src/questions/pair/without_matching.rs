//! Two kinds of labels whose distance needs no matching.

use crate::base::buckets::is_permutation;
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE, ranges};

/// Labels are looked at so many at a time, so that other input is soon turned away.
pub(super) const BLOCK: usize = 256;

pub(super) struct TwoLabels {
    pub distance: u64,
    /// The copies of the label that the first sequence starts with.
    pub copies_of_first: u64,
}

/// `None` unless two labels make up both sequences, as many times in each.
///
/// A swap then moves one copy of the first label by one place. Each gap between two places is crossed by as many
/// copies as one sequence has more of them before it.
pub(super) fn of_two_labels(a: &[u32], b: &[u32], job: Job) -> Result<Option<TwoLabels>> {
    if a.len() != b.len() {
        return Ok(None);
    }
    let Some(&first) = a.first() else { return Ok(None) };
    let Some(&second) = a.iter().take(STRIDE).find(|&&label| label != first) else { return Ok(None) };
    if a.iter().take(BLOCK).any(|&label| label != first && label != second) {
        return Ok(None);
    }
    let mut lead = 0i64;
    let mut distance = 0;
    let mut copies_of_first = 0;
    for (step, range) in ranges(0..a.len(), BLOCK).enumerate() {
        job.every(STRIDE / BLOCK, step)?;
        let has_others = job.kernel.vectorized(
            #[inline(always)]
            || {
                let (mut changes, mut has_others) = ([0i8; BLOCK], false);
                for (change, (&x, &y)) in changes.iter_mut().zip(a[range.clone()].iter().zip(&b[range.clone()])) {
                    has_others |= (x != first) & (x != second) | (y != first) & (y != second);
                    *change = i8::from(x == first) - i8::from(y == first);
                }
                copies_of_first += u64::from(a[range.clone()].iter().map(|&x| u32::from(x == first)).sum::<u32>());
                // The running sum alone is sequential, so it has a loop of its own.
                let (mut gains, mut gain) = ([0i16; BLOCK], 0);
                for (sum, &change) in gains.iter_mut().zip(&changes[..range.len()]) {
                    gain += i16::from(change);
                    *sum = gain;
                }
                distance +=
                    gains[..range.len()].iter().map(|&gain| (lead + i64::from(gain)).unsigned_abs()).sum::<u64>();
                lead += i64::from(gain);
                has_others
            },
        );
        if has_others {
            return Ok(None);
        }
    }
    Ok((lead == 0).then_some(TwoLabels { distance, copies_of_first }))
}

/// Whether `a` counts up from 0 and `b` is an arrangement of it, as when a permutation is compared with the identity.
/// `b` is then the matching's inverse, which has as many inversions.
pub(super) fn are_numbered_in_order(a: &[u32], b: &[u32], job: Job) -> Result<bool> {
    let n = a.len();
    let counts_up = |(piece, labels): (usize, &[u32])| {
        labels.iter().zip((piece * BLOCK) as u32..).fold(true, |all, (&label, position)| all & (label == position))
    };
    if b.len() != n
        || a.last().is_none_or(|&last| last as usize != n - 1)
        || !a.chunks(BLOCK).enumerate().all(counts_up)
    {
        return Ok(false);
    }
    is_permutation(b, job)
}
