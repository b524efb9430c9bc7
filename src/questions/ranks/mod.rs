//! Rank vectors, in which a position is an item and its value is that item's rank.
//!
//! Each vector is [`ranked`] once. Two give a [`comparison`], from which come their [`counts`], coefficients and
//! [`significance`]; or an [`interval`]. [`table`] compares each of many with each, and [`orderings`] is for lists
//! of items.

pub(crate) mod comparison;
pub(crate) mod counts;
pub(crate) mod interval;
mod knight;
mod levels;
pub(crate) mod orderings;
pub(crate) mod ranked;
mod short;
pub(crate) mod significance;
pub(crate) mod table;

use self::comparison::{Comparison, Demands, NanPolicy};
use self::interval::ConfidenceInterval;
use self::knight::Knight;
use self::ranked::Ranked;
use crate::base::error::{Result, check_same_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::{Algorithm, Labels, Numbers};
use crate::questions::rows::Rows;

/// Compares two vectors, whose labels are ordered as their values are.
pub(crate) fn compare(x: Labels, y: Labels, nan_policy: NanPolicy, job: Job) -> Result<Comparison> {
    if let Some(comparison) = knight::compare_untied(&x, &y, job)? {
        return Ok(comparison);
    }
    let (x, y) = ranked_pair(x, y, nan_policy, job)?;
    Knight::new(x.levels.len(), job)?.compare(&x, &x.order(job)?, &y, job)
}

/// Compares two vectors of numbers.
#[inline]
pub(crate) fn compare_numbers(x: impl Numbers, y: impl Numbers, nan_policy: NanPolicy, job: Job) -> Result<Comparison> {
    if let Some(comparison) = compare_short(&x, &y, nan_policy, job) {
        return Ok(comparison);
    }
    let (x, y) = ordered_pair(x, y, job)?;
    compare(x, y, nan_policy, job)
}

/// `None` unless both are short, and there is no error to report.
#[inline]
pub(crate) fn compare_short(x: &impl Keys, y: &impl Keys, nan_policy: NanPolicy, job: Job) -> Option<Comparison> {
    let found = short::compare(x, y, job.kernel)?;
    if found.omitted && nan_policy == NanPolicy::Fail {
        return None;
    }
    job.note(Path::ShortVectors);
    Some(found)
}

/// The interval of so many standard errors each way around tau-b.
pub(crate) fn confidence_interval(
    x: impl Numbers,
    y: impl Numbers,
    deviations: f64,
    demands: Demands,
    job: Job,
) -> Result<ConfidenceInterval> {
    let (x, y) = ordered_pair(x, y, job)?;
    let (x, y) = ranked_pair(x, y, demands.nan_policy, job)?;
    interval::around_tau(&x, &y, deviations, demands, job)
}

/// Appends the labels of each vector, which are ordered as its values are.
pub(crate) fn push_labels<R: Rows>(vectors: &R, labels: &mut Vec<Labels>, job: Job) -> Result<()> {
    memory::reserve(labels, vectors.count())?;
    for index in 0..vectors.count() {
        job.check()?;
        labels.push(R::Row::labels(&[vectors.row(index)], Algorithm::Sort, job)?);
    }
    Ok(())
}

fn ordered_pair<X: Numbers, Y: Numbers>(x: X, y: Y, job: Job) -> Result<(Labels, Labels)> {
    check_same_length(x.len(), y.len())?;
    let job = job.sized_for(2 * x.len());
    job.join(|job| X::labels(&[x], Algorithm::Sort, job), |job| Y::labels(&[y], Algorithm::Sort, job))
}

fn ranked_pair(x: Labels, y: Labels, nan_policy: NanPolicy, job: Job) -> Result<(Ranked, Ranked)> {
    check_same_length(x.values.len(), y.values.len())?;
    if nan_policy == NanPolicy::Fail {
        x.check_complete()?;
        y.check_complete()?;
    }
    Ok((Ranked::new(x, job)?, Ranked::new(y, job)?))
}

#[cfg(test)]
mod tests;
