//! Matching: the k-th copy of a label in one sequence goes to its k-th copy in the other.
//!
//! Equal elements gain nothing by passing each other, so this matching has the fewest inversions. As in the paper, the
//! positions of `b` are put into [`queues`], one for each label, and each label of `a` takes the next from its queue.
//!
//! ```text
//! a         x y x z
//! b         y x z x
//! targets   1 0 3 2
//! ```
//!
//! The k-th copy from the end also goes to the k-th copy from the end, so two threads can start at both ends.

mod distinct;
pub(crate) mod drop;
pub(crate) mod passages;
mod queues;
pub(crate) mod rules;
pub(crate) mod uncrossed;

use self::queues::{BackwardQueues, ForwardQueues};
use super::UNMATCHED;
use crate::base::buckets::sizes_to_starts;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::paths::Path;

/// Shorter sequences are matched on one thread. Threads need more tables and passes, which pay only where one thread
/// would wait for memory.
pub(crate) const SHORTEST_MATCHED_ON_THREADS: usize = 1 << 22;

/// Replaces each label of `a` with its target in `b`, and overwrites `b`.
///
/// The two sequences must be equally long. It fails with [`Error::Mismatch`] if their contents differ.
pub(crate) fn all(a: &mut [u32], b: &mut [u32], alphabet: usize, job: Job) -> Result<()> {
    if job.workers > 1 && a.len() >= SHORTEST_MATCHED_ON_THREADS {
        job.note(Path::MatchingOnThreads);
        return on_threads(a, b, alphabet, job.sized_for(a.len()));
    }
    let mut queues = ForwardQueues::new(b, 0, alphabet, job)?;
    queues.serve(a, job, |position, _| Err(Error::Mismatch { position }))
}

/// Works like [`all`], for any lengths and contents. A copy in `a` becomes [`UNMATCHED`] if `b` has no copy left.
pub(crate) fn earliest(a: &mut [u32], b: &mut [u32], alphabet: usize, job: Job) -> Result<()> {
    let mut queues = ForwardQueues::new(b, 0, alphabet, job)?;
    queues.serve(a, job, |_, _| Ok(UNMATCHED))
}

/// Does the work of [`all`] on many threads if no label is repeated, and otherwise on two.
fn on_threads(a: &mut [u32], b: &mut [u32], alphabet: usize, job: Job) -> Result<()> {
    let may_be_distinct = alphabet >= a.len();
    if may_be_distinct {
        let is_matched = distinct::try_match(a, b, alphabet, job)?;
        if is_matched {
            return Ok(());
        }
    }
    from_both_ends(a, b, alphabet, job)
}

/// Matches the front halves forwards on one thread, and the back halves backwards on another.
///
/// The labels that are left over in one half of `a` are then served by the other half of `b`.
fn from_both_ends(a: &mut [u32], b: &mut [u32], alphabet: usize, job: Job) -> Result<()> {
    let half = a.len() / 2;
    let (a_front, a_back) = a.split_at_mut(half);
    let (b_front, b_back) = b.split_at_mut(half);
    let (front, back) = job.join(
        |job| ForwardQueues::new(b_front, 0, alphabet, job)?.serve_some(a_front, job),
        |job| BackwardQueues::new(b_back, half, alphabet, job)?.serve_some(a_back, job),
    )?;
    let (front_queues, unserved_in_front) = front;
    let (back_queues, unserved_in_back) = back;
    job.join(
        |job| back_queues.serve_rest(a_front, 0, &unserved_in_front, job),
        |job| front_queues.serve_rest(a_back, half, &unserved_in_back, job),
    )?;
    Ok(())
}

/// Closes the gaps that unmatched elements leave on both sides, and returns the permutation that remains.
///
/// For example, the targets `4 - 0 2` become `2 0 1`. `scratch` must be as long as the second sequence.
pub(crate) fn compact<'a>(targets: &'a mut [u32], scratch: &mut [u32], job: Job) -> Result<&'a mut [u32]> {
    // First, `scratch` gets a 1 at each position that is a target.
    let is_taken = scratch;
    is_taken.fill(0);
    let mut matched = 0;
    for position in 0..targets.len() {
        job.tick(position)?;
        // `UNMATCHED` is out of range, so the bounds check is also the test for an unmatched element.
        if let Some(taken) = is_taken.get_mut(targets[position] as usize) {
            *taken = 1;
            targets[matched] = targets[position];
            matched += 1;
        }
    }
    // Adding those up in place gives the number of targets below each position, which is the new target.
    let taken_before = is_taken;
    sizes_to_starts(&mut *taken_before);
    job.strides(matched, |range| {
        targets[range].iter_mut().for_each(|target| *target = taken_before[*target as usize]);
    })?;
    Ok(&mut targets[..matched])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns each label with its position, sorted by label and then by position.
    fn sorted_with_positions(labels: &[u32]) -> Vec<(u32, u32)> {
        let mut sorted: Vec<(u32, u32)> = labels.iter().copied().zip(0..).collect();
        sorted.sort_unstable();
        sorted
    }

    /// Finds the targets by pairing off the two sorted sequences. Returns `None` if their contents differ.
    fn by_sorting(a: &[u32], b: &[u32]) -> Option<Vec<u32>> {
        let sorted_a = sorted_with_positions(a);
        let sorted_b = sorted_with_positions(b);
        let mut targets = vec![0; a.len()];
        for ((label_a, position), (label_b, target)) in sorted_a.into_iter().zip(sorted_b) {
            if label_a != label_b {
                return None;
            }
            targets[position as usize] = target;
        }
        Some(targets)
    }

    fn with_first_label(labels: &[u32], label: u32) -> Vec<u32> {
        let mut changed = labels.to_vec();
        changed[0] = label;
        changed
    }

    #[test]
    fn threads_match_as_sorting_does() {
        let mut random = fastrand::Rng::with_seed(0);
        for (length, workers) in [(2, 2), (9, 9), (1001, 2), (300_001, 3)] {
            for alphabet in [2, length / 8 + 1, length - 1, length] {
                let mut a: Vec<u32> = (0..length).map(|index| index % alphabet).collect();
                let mut b = a.clone();
                random.shuffle(&mut a);
                random.shuffle(&mut b);
                let extra_copy_in_a = (with_first_label(&a, a[1]), b.clone());
                let extra_copy_in_b = (a.clone(), with_first_label(&b, b[1]));
                let foreign_label = (with_first_label(&a, alphabet), b.clone());
                let same_contents = (a, b);
                for (mut a, mut b) in [extra_copy_in_a, extra_copy_in_b, foreign_label, same_contents] {
                    let expected = by_sorting(&a, &b);
                    let outcome = on_threads(&mut a, &mut b, alphabet as usize + 1, Job::new(workers, None));
                    let targets = outcome.ok().map(|()| a);
                    assert_eq!(targets, expected, "{length} of {alphabet}");
                }
            }
        }
    }
}
