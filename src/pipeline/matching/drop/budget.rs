//! The bounds on a search. They count steps and words of memory, so a result never depends on the clock.

use crate::base::error::{Error, Result};
use crate::base::job::Job;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// A step is about one operation on one option: a nanosecond or two.
    pub steps: u64,
    /// In words of eight bytes.
    pub memory: usize,
}

/// A few milliseconds' worth.
const STEPS_BETWEEN_CHECKS: u64 = 1 << 20;

pub(super) struct Budget<'a> {
    pub job: Job<'a>,
    limits: Limits,
    spent: u64,
    /// The memory of the nodes above the current one.
    pub held: usize,
}

impl<'a> Budget<'a> {
    pub fn new(limits: Limits, job: Job<'a>) -> Self {
        Self { job, limits, spent: 0, held: 0 }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        let before = self.spent;
        self.spent += steps as u64;
        if self.spent > self.limits.steps {
            Err(Error::SearchLimit)
        } else if self.spent / STEPS_BETWEEN_CHECKS > before / STEPS_BETWEEN_CHECKS {
            self.job.check()
        } else {
            Ok(())
        }
    }

    /// Fails unless the current node may have this size.
    pub fn check_room(&self, size: usize) -> Result<()> {
        if self.held.saturating_add(size) <= self.limits.memory { Ok(()) } else { Err(Error::SearchLimit) }
    }
}
