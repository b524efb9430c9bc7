//! Keeping a time limit.
//!
//! A search stops at the deadline with the best order that it has. A pass over the margins is of no use unless it is
//! complete, so it gets a short grace, and then fails with [`Error::SearchLimit`].

use std::time::{Duration, Instant};

use crate::base::error::{Error, Result};

/// A pass over the margins may go on for this long after the deadline, so that a short limit still gets a bound.
const GRACE_AFTER_DEADLINE: Duration = Duration::from_millis(100);

/// Returns whether `deadline` has come. Without a deadline, the clock is not read.
pub(super) fn has_passed(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

/// Returns the moment at which a pass over the margins fails, or `None` if that is too far away for the clock.
pub(super) fn with_grace(deadline: Instant) -> Option<Instant> {
    deadline.checked_add(GRACE_AFTER_DEADLINE)
}

/// Turns the error of a pass over the margins that ran out of time into `None`.
pub(super) fn unless_late<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Error::SearchLimit) => Ok(None),
        Err(error) => Err(error),
    }
}
