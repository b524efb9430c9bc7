//! What labelling yields.

use crate::base::error::{Error, Result, check_length};
use crate::base::job::Job;
use crate::base::memory;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Algorithm {
    Hash,
    /// Its labels are also ordered as the elements are.
    Sort,
}

/// A label for each sequence as a whole, if some are too short for a window. Those count as empty, but they must not
/// pass for equal.
#[derive(Default)]
pub(crate) struct Windowless(pub Vec<u32>);

impl Windowless {
    /// Whether two sequences differ, of which at least one has no window.
    pub fn differ(&self, first: usize, second: usize) -> bool {
        self.0.get(first) != self.0.get(second)
    }
}

/// The labels of one or more sequences, end to end.
pub(crate) struct Labels {
    pub values: Vec<u32>,
    /// Every label is less than this. Some below it may be unused.
    pub alphabet: usize,
    /// The label of the missing value, if that occurs.
    pub missing: Option<u32>,
    pub windowless: Windowless,
}

impl Labels {
    pub fn new(values: Vec<u32>, alphabet: usize) -> Self {
        Self { values, alphabet, missing: None, windowless: Windowless::default() }
    }

    /// For labels of elements, and not of windows.
    pub fn try_clone(&self, job: Job) -> Result<Self> {
        let values = job.collect(self.values.iter().copied())?;
        Ok(Self { missing: self.missing, ..Self::new(values, self.alphabet) })
    }

    /// Where each label first appears among the first `length`, in order.
    pub fn firsts(&self, length: usize, job: Job) -> Result<Vec<usize>> {
        let (mut is_seen, mut firsts) = (job.table::<bool>(self.alphabet)?, Vec::new());
        for (position, &label) in self.values[..length].iter().enumerate() {
            job.tick(position)?;
            if !std::mem::replace(&mut is_seen[label as usize], true) {
                memory::push(&mut firsts, position)?;
            }
        }
        Ok(firsts)
    }

    /// Fails on a missing value, for callers that need an order.
    pub fn check_complete(&self) -> Result<()> {
        let position = self.missing.and_then(|missing| self.values.iter().position(|&label| label == missing));
        position.map_or(Ok(()), |position| Err(Error::Missing { position }))
    }
}

/// The sum of the lengths of some sequences, none of which may be too long.
pub(crate) fn total_length(mut lengths: impl Iterator<Item = usize>) -> Result<usize> {
    lengths.try_fold(0usize, |total, length| total.checked_add(check_length(length)?).ok_or(Error::TooLong))
}
