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

struct Sorter<'a, F> {
    compare: F,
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
    job.note(Path::Sorted);
    let folded_into = memory::zeroed(check_length(length)?)?;
    let mut sorter = Sorter { compare, folded_into, runs: Vec::new(), left: Vec::new(), comparisons: 0, job };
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

impl<F: FnMut(usize, usize) -> Result<Ordering>> Sorter<'_, F> {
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
        while let (Some(&x), Some(&y)) = (self.left.get(left), self.runs.get(right)) {
            self.job.every(CHECK_EVERY, self.comparisons)?;
            self.comparisons += 1;
            let order = (self.compare)(x as usize, y as usize)?;
            if order.is_eq() {
                self.folded_into[y as usize] = x;
            }
            self.runs[write] = if order.is_le() { x } else { y };
            write += 1;
            left += usize::from(order.is_le());
            right += usize::from(order.is_ge());
        }
        // At most one of the two runs has anything left.
        let rest = &self.left[left..];
        self.runs[write..][..rest.len()].copy_from_slice(rest);
        self.runs.drain(write + rest.len()..right);
        Ok(())
    }
}
