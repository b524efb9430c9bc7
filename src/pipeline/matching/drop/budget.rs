//! The limits on a search. They count steps and words of memory, so a result never depends on the clock.
//!
//! Each piece of work reports an estimate of its steps, as in `budget.spend(STEPS_PER_SPLIT)?`. Once the limit is
//! passed, that call fails with [`Error::SearchLimit`], and the `?` ends the search. The estimates decide which
//! searches finish, so changing one can change results.

use crate::base::error::{Error, Result};
use crate::base::job::Job;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The most steps. A step is about one operation on one option, which takes a nanosecond or two.
    pub steps: u64,
    /// The most memory, in words of eight bytes.
    pub memory: usize,
}

/// The job is checked for an interruption after this number of steps, which take a few milliseconds.
const DROP_STEPS_BETWEEN_CHECKS: u64 = 1 << 20;

/// The limits of one search, and how much of them it has used.
pub(super) struct Budget<'a> {
    pub job: Job<'a>,
    limits: Limits,
    /// The number of steps so far.
    spent: u64,
    /// The words of memory that the nodes above the present node hold.
    pub held: usize,
}

impl<'a> Budget<'a> {
    pub fn new(limits: Limits, job: Job<'a>) -> Self {
        Self { job, limits, spent: 0, held: 0 }
    }

    /// Counts `steps`, and fails if that passes the limit. From time to time it also checks the job.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        let before = self.spent;
        self.spent += steps as u64;
        if self.spent > self.limits.steps {
            return Err(Error::SearchLimit);
        }
        let is_check_due = self.spent / DROP_STEPS_BETWEEN_CHECKS > before / DROP_STEPS_BETWEEN_CHECKS;
        if is_check_due { self.job.check() } else { Ok(()) }
    }

    /// Fails unless the present node may take `size` words of memory, on top of those that are `held`.
    pub fn check_room(&self, size: usize) -> Result<()> {
        let needed = self.held.saturating_add(size);
        if needed <= self.limits.memory { Ok(()) } else { Err(Error::SearchLimit) }
    }
}
