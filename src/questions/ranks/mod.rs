//! Rank vectors, in which a position is an item and its value is that item's rank.
//!
//! Two vectors give a [`comparison`], from which come their [`counts`], coefficients and [`significance`]; or an
//! [`interval`]. [`table`] compares each of many with each, [`rolling`] compares windows, and [`orderings`] is for
//! lists of items. This module picks the way for one pair:
//!
//! | Vectors | Way |
//! |---|---|
//! | Short numbers | [`short`], which looks at all pairs |
//! | Labelled, and without ties | [`knight`]'s shortcut, since the labels are the places |
//! | Both with few levels | [`levels`], a contingency table |
//! | Other long ones | [`two_sorts`], once the [`missing`] items are left out |
//! | Any others | [`knight`], on vectors that are [`ranked`] |

pub(crate) mod comparison;
pub(crate) mod counts;
pub(crate) mod interval;
mod knight;
mod levels;
mod missing;
pub(crate) mod orderings;
pub(crate) mod ranked;
pub(crate) mod rolling;
mod short;
pub(crate) mod significance;
pub(crate) mod table;
mod two_sorts;

use self::comparison::{Comparison, Demands, NanPolicy};
use self::interval::ConfidenceInterval;
use self::knight::Knight;
use self::levels::{LevelSets, MOST_TABULATED_LEVELS};
use self::ranked::Ranked;
use crate::base::error::{Result, check_length, check_same_length};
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
    if let Some(comparison) = compare_few_levels(&x, &y, job)? {
        return Ok(comparison);
    }
    if x.levels.len() >= two_sorts::SHORTEST_SORTED_TWICE && x.missing.is_empty() && y.missing.is_empty() {
        return two_sorts::of_ranked(x, y, job);
    }
    Knight::new(x.levels.len(), job)?.compare(&x, &x.order(job)?, &y, job)
}

/// `None` unless the contingency table is small, and has no more cells than there are items.
fn compare_few_levels(x: &Ranked, y: &Ranked, job: Job) -> Result<Option<Comparison>> {
    if x.marginal.levels.max(y.marginal.levels) > MOST_TABULATED_LEVELS
        || x.marginal.levels * y.marginal.levels > x.levels.len()
    {
        return Ok(None);
    }
    let Some((x_sets, y_sets)) = LevelSets::new(x, job)?.zip(LevelSets::new(y, job)?) else { return Ok(None) };
    Comparison::of_counts(x_sets.compare(&y_sets, job), x, y, &mut Vec::new()).map(Some)
}

/// Compares two vectors of numbers.
#[inline]
pub(crate) fn compare_numbers(x: impl Numbers, y: impl Numbers, nan_policy: NanPolicy, job: Job) -> Result<Comparison> {
    if let Some(comparison) = compare_short(&x, &y, nan_policy, job) {
        return Ok(comparison);
    }
    if x.len() >= two_sorts::SHORTEST_SORTED_TWICE
        && let Some(comparison) = compare_long(x, y, nan_policy, job)?
    {
        return Ok(comparison);
    }
    let (x, y) = ordered_pair(x, y, job)?;
    compare(x, y, nan_policy, job)
}

/// `None` for integers of 128 bits that have no keys.
#[inline(never)]
fn compare_long(x: impl Numbers, y: impl Numbers, nan_policy: NanPolicy, job: Job) -> Result<Option<Comparison>> {
    check_same_length(x.len(), y.len())?;
    check_length(x.len())?;
    if !missing::check(x, y, nan_policy, job)? {
        return compare_complete(x, y, job);
    }
    let Some([x, y]) = missing::complete_items(x, y, job)? else { return Ok(None) };
    let found = if x.len() >= two_sorts::SHORTEST_SORTED_TWICE {
        compare_complete(&x[..], &y[..], job)?
    } else {
        let (x, y) = ordered_pair(&x[..], &y[..], job)?;
        Some(compare(x, y, nan_policy, job)?)
    };
    Ok(found.map(|comparison| Comparison { omitted: true, ..comparison }))
}

/// The way for two long vectors depends on which of them can be labelled without sorting.
fn compare_complete(x: impl Numbers, y: impl Numbers, job: Job) -> Result<Option<Comparison>> {
    let both = job.sized_for(2 * x.len());
    match both.join(|job| Labels::without_sorting(x, job), |job| Labels::without_sorting(y, job))? {
        (Some(x), Some(y)) => compare(x, y, NanPolicy::Omit, job).map(Some),
        (None, Some(y)) => compare_with_labels(x, y, job),
        (Some(x), None) => Ok(compare_with_labels(y, x, job)?.map(Comparison::swapped)),
        (None, None) => two_sorts::of_numbers(x, y, job),
    }
}

fn compare_with_labels<X: Numbers>(x: X, y: Labels, job: Job) -> Result<Option<Comparison>> {
    // With this many levels y is a time axis, or ranks. Those often have no ties, and their labels are the places.
    if y.alphabet >= x.len() / 2 {
        return compare(X::labels(&[x], Algorithm::Sort, job)?, y, NanPolicy::Omit, job).map(Some);
    }
    two_sorts::of_numbers_and_labels(x, y, job)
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
