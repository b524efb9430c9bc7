//! Rank vectors, in which a position is an item and its value is that item's rank.
//!
//! Each vector is [`ranked`] once. Two give a [`comparison`], from which come their [`counts`], coefficients and
//! [`significance`]. [`table`] compares many, and [`orderings`] makes rank vectors of lists of items.

pub(crate) mod comparison;
pub(crate) mod counts;
mod knight;
mod levels;
pub(crate) mod orderings;
pub(crate) mod ranked;
pub(crate) mod significance;
pub(crate) mod table;

use self::comparison::{Comparison, NanPolicy};
use self::knight::Knight;
use self::ranked::Ranked;
use crate::base::error::{Result, check_same_length};
use crate::base::job::Job;
use crate::pipeline::label::Labels;

/// Compares two vectors, whose labels are ordered as their values are.
pub(crate) fn compare(x: Labels, y: Labels, nan_policy: NanPolicy, job: Job) -> Result<Comparison> {
    check_same_length(x.values.len(), y.values.len())?;
    if nan_policy == NanPolicy::Fail {
        x.check_complete()?;
        y.check_complete()?;
    }
    let (x, y) = (Ranked::new(x, job)?, Ranked::new(y, job)?);
    Knight::new(x.levels.len(), job)?.compare(&x, &x.order(job)?, &y, job)
}
