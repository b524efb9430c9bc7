//! Labelling any elements that can be compared, by a merge sort that folds equal elements into one as they meet.
//!
//! Folding makes it O(n log k) for k distinct elements, and saves the paper's binary searches. The standard
//! library's sorts would not do: they cannot fail or be interrupted, and may panic on an inconsistent order.

use std::cmp::Ordering;

use crate::base::error::{Result, check_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::labels::Labels;

/// One comparison may take long, so checks come often.
const CHECK_EVERY: usize = 1 << 10;

/// The runs start with room for this many elements, so that a short sort need not grow them step by step.
const FIRST_CAPACITY: usize = 1 << 10;

/// How the elements at two positions are ordered.
pub(crate) trait Order {
    /// `None` if it has only found that `x` is not the greater. With `<` alone, finding out more takes a second call.
    fn compare(&mut self, x: usize, y: usize) -> Result<Option<Ordering>>;

    /// Whether two elements for which `compare` gave `None` are the same.
    fn are_tied(&mut self, x: usize, y: usize) -> Result<bool>;
}

/// An order that tells all in one call.
struct ThreeWay<F>(F);

impl<F: FnMut(usize, usize) -> Result<Ordering>> Order for ThreeWay<F> {
    #[inline(always)]
    fn compare(&mut self, x: usize, y: usize) -> Result<Option<Ordering>> {
        self.0(x, y).map(Some)
    }

    fn are_tied(&mut self, x: usize, y: usize) -> Result<bool> {
        self.0(x, y).map(Ordering::is_eq)
    }
}

struct Sorter<'a, O> {
    order: O,
    /// For each folded position, the earlier one that it was found equal to.
    folded_into: Vec<u32>,
    /// A stack of sorted runs of distinct elements' positions.
    runs: Vec<u32>,
    left: Vec<u32>,
    comparisons: usize,
    job: Job<'a>,
}

/// Labels `length` elements, which `compare` knows by their positions.
pub(crate) fn label(length: usize, compare: impl FnMut(usize, usize) -> Result<Ordering>, job: Job) -> Result<Labels> {
    label_by(length, ThreeWay(compare), job)
}

pub(crate) fn label_by(length: usize, order: impl Order, job: Job) -> Result<Labels> {
    job.note(Path::Sorted);
    let folded_into = memory::zeroed(check_length(length)?)?;
    let runs = memory::with_capacity(length.min(FIRST_CAPACITY))?;
    let left = memory::with_capacity(length.min(FIRST_CAPACITY))?;
    let mut sorter = Sorter { order, folded_into, runs, left, comparisons: 0, job };
    if length > 0 {
        sorter.push_run(0, length)?;
    }
    let Sorter { folded_into: mut values, runs: distinct, .. } = sorter;
    let mut is_distinct = memory::zeroed(length)?;
    for (label, &position) in distinct.iter().enumerate() {
        job.tick(label)?;
        (values[position as usize], is_distinct[position as usize]) = (label as u32, true);
    }
    for position in 0..length {
        job.tick(position)?;
        if !is_distinct[position] {
            values[position] = values[values[position] as usize];
        }
    }
    Ok(Labels::new(values, distinct.len()))
}

pub(crate) fn label_values<T: Ord>(values: impl Iterator<Item = T>, job: Job) -> Result<Labels> {
    let values = memory::collect(values)?;
    label(values.len(), |i, j| Ok(values[i].cmp(&values[j])), job)
}

impl<O: Order> Sorter<'_, O> {
    /// Pushes the run of the elements at `start..end`.
    fn push_run(&mut self, start: usize, end: usize) -> Result<()> {
        if end - start == 1 {
            return memory::push(&mut self.runs, start as u32);
        }
        let mut write = self.runs.len();
        self.push_run(start, start.midpoint(end))?;
        let mut right = self.runs.len();
        self.push_run(start.midpoint(end), end)?;

        self.left.clear();
        memory::reserve(&mut self.left, right - write)?;
        self.left.extend_from_slice(&self.runs[write..right]);
        let mut left = 0;
        // The element just taken from the left run, if it may be the same as the right run's next. That is asked only
        // if the next is about to follow it, which spares half of those calls.
        let mut may_tie = None;
        while let (Some(&x), Some(&y)) = (self.left.get(left), self.runs.get(right)) {
            self.job.every(CHECK_EVERY, self.comparisons)?;
            self.comparisons += 1;
            let known = self.order.compare(x as usize, y as usize)?;
            if known == Some(Ordering::Greater) && self.fold_if_tied(may_tie.take(), y)? {
                right += 1;
                continue;
            }
            may_tie = known.is_none().then_some(x);
            let order = known.unwrap_or(Ordering::Less);
            if order.is_eq() {
                self.folded_into[y as usize] = x;
            }
            self.runs[write] = if order.is_le() { x } else { y };
            write += 1;
            left += usize::from(order.is_le());
            right += usize::from(order.is_ge());
        }
        if let Some(&y) = self.runs.get(right) {
            right += usize::from(self.fold_if_tied(may_tie, y)?);
        }
        // At most one of the two runs has anything left.
        let rest = &self.left[left..];
        self.runs[write..][..rest.len()].copy_from_slice(rest);
        self.runs.drain(write + rest.len()..right);
        Ok(())
    }

    /// Folds `later` into `earlier`, if there is such an element and they are the same.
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
