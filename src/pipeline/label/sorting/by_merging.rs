//! Labelling any elements that can be compared, by a merge sort that folds equal elements into one as they meet.
//!
//! Folding makes the sort O(n log k) for k distinct elements, and saves the paper's binary searches. The standard
//! library's sorts would not do: they cannot fail or be interrupted, and may panic on an inconsistent order.
//!
//! For example, merging the runs `a c` and `b c` gives `a b c`, and notes that the second `c` is the same as the first.
//!
//! The sort never sees an element, and knows each by its position.

use std::cmp::Ordering;

use crate::base::error::{Result, check_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::labels::Labels;

/// One comparison may take long, so the job is checked after as few comparisons as this.
const COMPARISONS_BETWEEN_CHECKS: usize = 1 << 10;

/// The runs start with room for this many elements, so that a short sort need not grow them step by step.
const FIRST_CAPACITY_OF_RUNS: usize = 1 << 10;

/// How the elements at two positions are ordered.
pub(crate) trait Order {
    /// Compares the elements at `left` and `right`.
    ///
    /// Returns `None` if it has only found that `left` is not the greater. With `<` alone, finding out more takes a
    /// second call.
    fn compare(&mut self, left: usize, right: usize) -> Result<Option<Ordering>>;

    /// Returns whether two elements, for which [`compare`](Self::compare) gave `None`, are the same.
    fn are_tied(&mut self, left: usize, right: usize) -> Result<bool>;
}

/// An order whose function tells less, equal and greater apart in one call.
struct ThreeWay<F>(F);

impl<F: FnMut(usize, usize) -> Result<Ordering>> Order for ThreeWay<F> {
    #[inline(always)]
    fn compare(&mut self, left: usize, right: usize) -> Result<Option<Ordering>> {
        self.0(left, right).map(Some)
    }

    fn are_tied(&mut self, left: usize, right: usize) -> Result<bool> {
        self.0(left, right).map(Ordering::is_eq)
    }
}

/// Labels `values` in the order of Rust's `Ord`.
pub(crate) fn label_values<T: Ord>(values: impl Iterator<Item = T>, job: Job) -> Result<Labels> {
    let values = memory::collect(values)?;
    label(values.len(), |left, right| Ok(values[left].cmp(&values[right])), job)
}

/// Labels `length` elements in the order of `compare`, which gets two of their positions.
pub(crate) fn label(length: usize, compare: impl FnMut(usize, usize) -> Result<Ordering>, job: Job) -> Result<Labels> {
    label_by(length, ThreeWay(compare), job)
}

/// Does what [`label`] does, for an `order` that may need a second call to find a tie, as Python's `<` does.
pub(crate) fn label_by(length: usize, order: impl Order, job: Job) -> Result<Labels> {
    job.note(Path::Sorted);
    check_length(length)?;
    let first_capacity = length.min(FIRST_CAPACITY_OF_RUNS);
    let mut sorter = Sorter {
        order,
        folded_into: memory::zeroed(length)?,
        runs: memory::with_capacity(first_capacity)?,
        left_run: memory::with_capacity(first_capacity)?,
        comparisons: 0,
        job,
    };
    if length > 0 {
        sorter.push_run(0, length)?;
    }
    assign_labels(&sorter.runs, sorter.folded_into, job)
}

/// Labels the elements at `distinct_positions` in that order, and each other element as the one it was folded into.
fn assign_labels(distinct_positions: &[u32], folded_into: Vec<u32>, job: Job) -> Result<Labels> {
    // The labels take over the memory of `folded_into`: an entry is a position until a label replaces it.
    let mut labels = folded_into;
    let mut is_distinct = memory::zeroed(labels.len())?;
    for (label, &position) in distinct_positions.iter().enumerate() {
        job.tick(label)?;
        labels[position as usize] = label as u32;
        is_distinct[position as usize] = true;
    }
    for position in 0..labels.len() {
        job.tick(position)?;
        if !is_distinct[position] {
            // An element is always folded into an earlier element, whose entry is a label already.
            let earlier = labels[position] as usize;
            labels[position] = labels[earlier];
        }
    }
    Ok(Labels::new(labels, distinct_positions.len()))
}

struct Sorter<'a, O> {
    order: O,
    /// For the position of each folded element, the position of the earlier element that it was found equal to.
    folded_into: Vec<u32>,
    /// A stack of runs, end to end. A *run* has the positions of distinct elements, in the elements' order.
    runs: Vec<u32>,
    /// A copy of the left one of the two runs that are being merged, since the merge overwrites it in `runs`.
    left_run: Vec<u32>,
    /// The number of comparisons so far.
    comparisons: usize,
    job: Job<'a>,
}

impl<O: Order> Sorter<'_, O> {
    /// Sorts the elements at `start..end`, of which there must be at least one, and pushes their run.
    fn push_run(&mut self, start: usize, end: usize) -> Result<()> {
        if end - start == 1 {
            return memory::push(&mut self.runs, start as u32);
        }
        let middle = start.midpoint(end);
        let left_start = self.runs.len();
        self.push_run(start, middle)?;
        let right_start = self.runs.len();
        self.push_run(middle, end)?;
        self.merge(left_start, right_start)
    }

    /// Merges the last two runs into one. They start at `left_start` and `right_start` in `runs`.
    #[inline(always)]
    fn merge(&mut self, left_start: usize, right_start: usize) -> Result<()> {
        self.left_run.clear();
        memory::reserve(&mut self.left_run, right_start - left_start)?;
        self.left_run.extend_from_slice(&self.runs[left_start..right_start]);

        let mut next_left = 0;
        let mut next_right = right_start;
        let mut merged_end = left_start;
        // This is the element just taken from the left run, if it may be the same as the right run's next element. The
        // tie is asked for only once the two are about to become neighbours, which spares half the calls of `are_tied`.
        let mut maybe_tied = None;
        while let (Some(&left), Some(&right)) = (self.left_run.get(next_left), self.runs.get(next_right)) {
            self.job.every(COMPARISONS_BETWEEN_CHECKS, self.comparisons)?;
            self.comparisons += 1;
            let answer = self.order.compare(left as usize, right as usize)?;
            if answer == Some(Ordering::Greater) {
                let is_folded = self.fold_if_tied(maybe_tied.take(), right)?;
                if is_folded {
                    next_right += 1;
                    continue;
                }
            }
            maybe_tied = if answer.is_none() { Some(left) } else { None };
            let ordering = answer.unwrap_or(Ordering::Less);
            if ordering.is_eq() {
                self.folded_into[right as usize] = left;
            }
            self.runs[merged_end] = if ordering.is_le() { left } else { right };
            merged_end += 1;
            // Without a branch, the run with the lesser element moves on, and both runs do if the elements are equal.
            next_left += usize::from(ordering.is_le());
            next_right += usize::from(ordering.is_ge());
        }
        if let Some(&right) = self.runs.get(next_right) {
            let is_folded = self.fold_if_tied(maybe_tied, right)?;
            if is_folded {
                next_right += 1;
            }
        }
        self.append_rest(merged_end, next_left, next_right);
        Ok(())
    }

    /// Ends a merge: what remains of either run comes to stand at `merged_end`. At most one run has anything left.
    #[inline(always)]
    fn append_rest(&mut self, merged_end: usize, next_left: usize, next_right: usize) {
        let left_rest = &self.left_run[next_left..];
        let gap_start = merged_end + left_rest.len();
        self.runs[merged_end..gap_start].copy_from_slice(left_rest);
        // Each folded element has left a place free. Closing that gap moves the rest of the right run down.
        self.runs.drain(gap_start..next_right);
    }

    /// Folds `later` into `earlier`, if there is such an element and the two are the same. Returns whether it did.
    #[inline(always)]
    fn fold_if_tied(&mut self, earlier: Option<u32>, later: u32) -> Result<bool> {
        let Some(earlier) = earlier else { return Ok(false) };
        let are_tied = self.order.are_tied(earlier as usize, later as usize)?;
        if are_tied {
            self.folded_into[later as usize] = earlier;
        }
        Ok(are_tied)
    }
}
