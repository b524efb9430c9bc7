//! Rank vectors, in which a position is an item and its value is that item's rank.
//!
//! A *level* is one distinct value of a vector, so the items on one level are tied.
//!
//! Two vectors give a [`comparison`], from which come their [`counts`], coefficients and [`significance`]. They may
//! instead give a confidence [`interval`]. [`table`] compares many vectors with each other, [`rolling`] compares
//! windows, and [`orderings`] is for lists of items. This module picks the way for one pair:
//!
//! | Vectors | Way |
//! |---|---|
//! | Short vectors of numbers | [`short`], which looks at all pairs |
//! | Labelled, and without ties | [`knight`]'s shortcut, since the labels are the places |
//! | Both with few levels | [`levels`], a contingency table |
//! | Other long vectors | [`two_sorts`], once the [`missing`] items are left out |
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
mod tails;
mod two_sorts;

use self::comparison::{Comparison, Demands, NanPolicy};
use self::interval::ConfidenceInterval;
use self::knight::Knight;
use self::levels::LevelSets;
use self::ranked::{Ranked, ordered_labels};
use self::two_sorts::SHORTEST_SORTED_TWICE;
use crate::base::error::{Result, check_length, check_same_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::{Labels, Numbers};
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
    let length = x.levels.len();
    if length >= SHORTEST_SORTED_TWICE && !x.omits_items_beside(&y) {
        return two_sorts::of_ranked(x, y, job);
    }
    let mut knight = Knight::new(length, job)?;
    let x_order = x.order(job)?;
    knight.compare(&x, &x_order, &y, job)
}

/// Compares two vectors by their contingency table. Returns `None` if either vector has too many levels, or if the
/// table has more cells than there are items.
fn compare_few_levels(x: &Ranked, y: &Ranked, job: Job) -> Result<Option<Comparison>> {
    if !(levels::are_few(x) && levels::are_few(y)) {
        return Ok(None);
    }
    let cells = x.marginal.levels * y.marginal.levels;
    if cells > x.levels.len() {
        return Ok(None);
    }
    let Some(x_sets) = LevelSets::new(x, job)? else { return Ok(None) };
    let Some(y_sets) = LevelSets::new(y, job)? else { return Ok(None) };
    let counts = x_sets.compare(&y_sets, job);
    Comparison::of_counts(counts, x, y, &mut Vec::new()).map(Some)
}

/// Compares two vectors of numbers.
#[inline]
pub(crate) fn compare_numbers(x: impl Numbers, y: impl Numbers, nan_policy: NanPolicy, job: Job) -> Result<Comparison> {
    if let Some(comparison) = compare_short(&x, &y, nan_policy, job) {
        return Ok(comparison);
    }
    if x.len() >= SHORTEST_SORTED_TWICE
        && let Some(comparison) = compare_long(x, y, nan_policy, job)?
    {
        return Ok(comparison);
    }
    let (x, y) = labelled_pair(x, y, job)?;
    compare(x, y, nan_policy, job)
}

/// Compares two long vectors of numbers. Returns `None` for integers of 128 bits that have no keys.
#[inline(never)]
fn compare_long(x: impl Numbers, y: impl Numbers, nan_policy: NanPolicy, job: Job) -> Result<Option<Comparison>> {
    check_same_length(x.len(), y.len())?;
    check_length(x.len())?;
    let has_missing = missing::check(x, y, nan_policy, job)?;
    if !has_missing {
        return compare_complete(x, y, job);
    }
    let Some([x, y]) = missing::complete_items(x, y, job)? else { return Ok(None) };
    let found = if x.len() >= SHORTEST_SORTED_TWICE {
        compare_complete(&x[..], &y[..], job)?
    } else {
        let (x, y) = labelled_pair(&x[..], &y[..], job)?;
        Some(compare(x, y, nan_policy, job)?)
    };
    Ok(found.map(|comparison| Comparison { omitted: true, ..comparison }))
}

/// Compares two long vectors without missing values. The way depends on which can be labelled without sorting.
fn compare_complete(x: impl Numbers, y: impl Numbers, job: Job) -> Result<Option<Comparison>> {
    let job_for_both = job.sized_for(2 * x.len());
    let labels = job_for_both.join(|job| Labels::without_sorting(x, job), |job| Labels::without_sorting(y, job))?;
    match labels {
        (Some(x), Some(y)) => compare(x, y, NanPolicy::Omit, job).map(Some),
        (None, Some(y)) => compare_with_labels(x, y, job),
        (Some(x), None) => Ok(compare_with_labels(y, x, job)?.map(Comparison::swapped)),
        (None, None) => two_sorts::of_numbers(x, y, job),
    }
}

/// Compares two long vectors without missing values, of which only `y` is labelled.
fn compare_with_labels<X: Numbers>(x: X, y: Labels, job: Job) -> Result<Option<Comparison>> {
    // A vector with a label for at least every second item is likely a time axis, or ranks. Such vectors often have no
    // ties, and then labelling `x` too opens the way to `knight::compare_untied`.
    let is_likely_untied = y.alphabet >= x.len() / 2;
    if is_likely_untied {
        let x = ordered_labels(x, job)?;
        return compare(x, y, NanPolicy::Omit, job).map(Some);
    }
    two_sorts::of_numbers_and_labels(x, y, job)
}

/// Compares two short vectors. Returns `None` if [`short`] cannot take them, or if there is an error to report.
#[inline]
pub(crate) fn compare_short(x: &impl Keys, y: &impl Keys, nan_policy: NanPolicy, job: Job) -> Option<Comparison> {
    let found = short::compare(x, y, job.kernel)?;
    if found.omitted && nan_policy == NanPolicy::Fail {
        return None;
    }
    job.note(Path::ShortVectors);
    Some(found)
}

/// Returns the interval that reaches `deviations` standard errors each way from tau-b.
pub(crate) fn confidence_interval(
    x: impl Numbers,
    y: impl Numbers,
    deviations: f64,
    demands: Demands,
    job: Job,
) -> Result<ConfidenceInterval> {
    let (x, y) = labelled_pair(x, y, job)?;
    let (x, y) = ranked_pair(x, y, demands.nan_policy, job)?;
    interval::around_tau(&x, &y, deviations, demands, job)
}

/// Appends the labels of each vector, which are ordered as its values are.
pub(crate) fn push_labels<R: Rows>(vectors: &R, labels: &mut Vec<Labels>, job: Job) -> Result<()> {
    memory::reserve(labels, vectors.count())?;
    for index in 0..vectors.count() {
        job.check()?;
        labels.push(ordered_labels(vectors.row(index), job)?);
    }
    Ok(())
}

/// Labels each of two vectors by itself, side by side if there are threads for that.
fn labelled_pair(x: impl Numbers, y: impl Numbers, job: Job) -> Result<(Labels, Labels)> {
    check_same_length(x.len(), y.len())?;
    let job = job.sized_for(2 * x.len());
    job.join(|job| ordered_labels(x, job), |job| ordered_labels(y, job))
}

/// Ranks two labelled vectors, once their lengths and missing values have been checked.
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
