//! The calls behind the functions of `tauseq.ranks` that take lists of items, and not rank vectors.

use numpy::IntoPyArray;
use pyo3::prelude::*;

use super::aliases::Vector;
use super::labelled::Labelled;
use super::watch::Watch;
use crate::questions::ranks::orderings;

/// Finds each item in each of the `lists`, which are used up.
///
/// The first array says where each item first appears among all the lists' elements. The second has a row for each
/// list, with each item's position in that list, or 2³² − 1 if the list lacks the item.
#[pyfunction]
pub(super) fn positions<'py>(
    py: Python<'py>,
    lists: &mut Labelled,
) -> PyResult<(Vector<'py, usize>, Vector<'py, u32>)> {
    let labels = lists.take()?;
    let lengths = lists.lengths();
    let found = Watch::run(py, labels.values.len(), |job| orderings::positions(&labels, lengths, job))?;
    Ok((found.firsts.into_pyarray(py), found.rows.into_pyarray(py)))
}

/// Returns the distance between two top-k `lists`, which are used up.
#[pyfunction]
pub(super) fn top_k_distance(py: Python, lists: &mut Labelled, penalty: f64, normalized: bool) -> PyResult<f64> {
    let labels = lists.take()?;
    let length_a = lists.first_length();
    Watch::run(py, labels.values.len(), |job| orderings::top_k_distance(labels, length_a, penalty, normalized, job))
}
