//! Two kinds of labels whose distance needs no matching.

use crate::base::buckets::is_permutation;
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE, ranges};

/// [`of_two_labels`] takes this number of labels at a time. A short piece soon turns other input away, and lets the
/// running sums within a piece fit 16 bits.
pub(super) const TWO_LABELS_PIECE: usize = 256;

/// [`counts_up_from_zero`] compares this number of labels without a branch. A short piece soon turns other input away.
const COUNTING_UP_PIECE: usize = 256;

/// What [`of_two_labels`] has found.
pub(super) struct TwoLabels {
    pub distance: u64,
    /// The number of copies, on each side, of the label that the first sequence starts with.
    pub copies_of_first: u64,
}

/// Returns the distance if two labels make up both `a` and `b`, with as many copies in each, and otherwise `None`.
///
/// A swap then moves one copy of the first label by one place. Call the *lead* at a gap between two places the number
/// of such copies before the gap in `a`, less the number in `b`. As many copies as the size of the lead must cross
/// that gap. For `xxyy` and `yxyx` the leads are 1, 1 and 1, so the distance is 3.
pub(super) fn of_two_labels(a: &[u32], b: &[u32], job: Job) -> Result<Option<TwoLabels>> {
    if a.len() != b.len() {
        return Ok(None);
    }
    let Some((first, second)) = two_labels_at_start(a) else { return Ok(None) };
    let mut sums = LeadSums::default();
    for (step, piece) in ranges(0..a.len(), TWO_LABELS_PIECE).enumerate() {
        job.every(STRIDE / TWO_LABELS_PIECE, step)?;
        let has_other_labels = job.kernel.vectorized(
            #[inline(always)]
            || sums.add_piece(&a[piece.clone()], &b[piece], first, second),
        );
        if has_other_labels {
            return Ok(None);
        }
    }
    // A lead at the very end means that the two sides differ in their numbers of copies.
    if sums.lead != 0 {
        return Ok(None);
    }
    Ok(Some(TwoLabels { distance: sums.distance, copies_of_first: sums.copies_of_first }))
}

/// Returns the first two distinct labels of `a`, unless its first piece has a third.
///
/// The second label must come within one stride, since the search for it does not check for an interruption.
#[inline(always)]
fn two_labels_at_start(a: &[u32]) -> Option<(u32, u32)> {
    let first = *a.first()?;
    let second = *a.iter().take(STRIDE).find(|&&label| label != first)?;
    let has_third = a.iter().take(TWO_LABELS_PIECE).any(|&label| label != first && label != second);
    if has_third { None } else { Some((first, second)) }
}

/// The sums of [`of_two_labels`] over the pieces so far.
#[derive(Default)]
struct LeadSums {
    /// The lead at the end of the last piece.
    lead: i64,
    /// The sum of the sizes of all leads.
    distance: u64,
    /// The copies of the first label in the first sequence.
    copies_of_first: u64,
}

impl LeadSums {
    /// Adds the next piece of each side. Returns whether `a` or `b` has a label besides `first` and `second`, in which
    /// case the sums are useless.
    #[inline(always)]
    fn add_piece(&mut self, a: &[u32], b: &[u32], first: u32, second: u32) -> bool {
        // The loops have no branches, so that they are vectorised: `&` and `|` stand for `&&` and `||`, and a
        // comparison counts as 0 or 1.
        let mut lead_changes = [0i8; TWO_LABELS_PIECE];
        let mut has_other_labels = false;
        for (change, (&x, &y)) in lead_changes.iter_mut().zip(a.iter().zip(b)) {
            has_other_labels |= (x != first) & (x != second) | (y != first) & (y != second);
            *change = i8::from(x == first) - i8::from(y == first);
        }
        let copies_in_piece: u32 = a.iter().map(|&label| u32::from(label == first)).sum();
        self.copies_of_first += u64::from(copies_in_piece);

        // A gain is the change of the lead since the start of the piece. Only this running sum is sequential, so it
        // has a loop of its own.
        let mut gains = [0i16; TWO_LABELS_PIECE];
        let mut gain_so_far = 0;
        for (gain, &change) in gains.iter_mut().zip(&lead_changes[..a.len()]) {
            gain_so_far += i16::from(change);
            *gain = gain_so_far;
        }

        let lead_before = self.lead;
        let leads = gains[..a.len()].iter().map(|&gain| lead_before + i64::from(gain));
        self.distance += leads.map(i64::unsigned_abs).sum::<u64>();
        self.lead += i64::from(gain_so_far);
        has_other_labels
    }
}

/// Returns whether `a` counts up from 0 and `b` is an arrangement of `a`, as when a permutation is compared with the
/// identity. `b` is then the inverse of the matching, and has as many inversions.
pub(super) fn are_numbered_in_order(a: &[u32], b: &[u32], job: Job) -> Result<bool> {
    if a.len() != b.len() || !counts_up_from_zero(a) {
        return Ok(false);
    }
    is_permutation(b, job)
}

/// Returns whether each of the `labels` equals its position. Returns false if there are none.
fn counts_up_from_zero(labels: &[u32]) -> bool {
    // The last label alone turns most input away.
    let ends_right = labels.last().is_some_and(|&last| last as usize == labels.len() - 1);
    if !ends_right {
        return false;
    }
    labels.chunks(COUNTING_UP_PIECE).enumerate().all(|(number, piece)| {
        let positions = (number * COUNTING_UP_PIECE) as u32..;
        // The fold stands for `all`, which would stop early and so not be vectorised.
        piece.iter().zip(positions).fold(true, |all_equal, (&label, position)| all_equal & (label == position))
    })
}
