//! What labelling yields.

use crate::base::error::{Error, Result, check_length};
use crate::base::job::Job;
use crate::base::memory;

/// Which of the paper's two algorithms labels the elements.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Algorithm {
    /// Algorithm 2 gives labels in no particular order.
    Hash,
    /// Algorithm 1 gives labels that are ordered as the elements are.
    Sort,
}

/// A label for each sequence as a whole, which tells apart the sequences that are too short for a window.
///
/// Such sequences count as empty, but must not pass for equal. All the sequences that have a window share one label. If
/// every sequence has a window, there are no labels at all.
#[derive(Default)]
pub(crate) struct Windowless(pub Vec<u32>);

impl Windowless {
    /// Returns whether the sequences at `first` and `second` differ while at least one of them has no window.
    pub fn differ(&self, first: usize, second: usize) -> bool {
        self.0.get(first) != self.0.get(second)
    }
}

/// The labels of one or more sequences, end to end.
pub(crate) struct Labels {
    pub values: Vec<u32>,
    /// Every label is less than this size. Some labels below it may be unused.
    pub alphabet: usize,
    /// The label of the missing value, if a missing value occurs.
    pub missing: Option<u32>,
    pub windowless: Windowless,
}

impl Labels {
    pub fn new(values: Vec<u32>, alphabet: usize) -> Self {
        Self { values, alphabet, missing: None, windowless: Windowless::default() }
    }

    /// Returns a copy without `windowless`, so it suits labels of elements, and not labels of windows.
    pub fn try_clone(&self, job: Job) -> Result<Self> {
        let values = job.collect(self.values.iter().copied())?;
        Ok(Self { missing: self.missing, ..Self::new(values, self.alphabet) })
    }

    /// Returns the position at which each label first appears among the first `length` labels, in ascending order.
    pub fn first_positions(&self, length: usize, job: Job) -> Result<Vec<usize>> {
        let mut is_seen = job.table::<bool>(self.alphabet)?;
        let mut firsts = Vec::new();
        for (position, &label) in self.values[..length].iter().enumerate() {
            job.tick(position)?;
            let was_seen = std::mem::replace(&mut is_seen[label as usize], true);
            if !was_seen {
                memory::push(&mut firsts, position)?;
            }
        }
        Ok(firsts)
    }

    /// Fails on a missing value, for callers that need an order.
    pub fn check_complete(&self) -> Result<()> {
        let Some(missing) = self.missing else { return Ok(()) };
        match self.values.iter().position(|&label| label == missing) {
            Some(position) => Err(Error::Missing { position }),
            None => Ok(()),
        }
    }
}

/// Returns the sum of the `lengths` of some sequences. Fails if a sequence is too long, or if the sum overflows.
pub(crate) fn total_length(lengths: impl Iterator<Item = usize>) -> Result<usize> {
    let mut total: usize = 0;
    for length in lengths {
        check_length(length)?;
        total = total.checked_add(length).ok_or(Error::TooLong)?;
    }
    Ok(total)
}
