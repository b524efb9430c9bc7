//! Running a batch of labelled sequences for Python, and laying out its results as arrays.
//!
//! A batch holds each result in a *cell* of 64 bits, which is an integer or the bits of a float, as its [`Scale`] says.

use numpy::{Element, IntoPyArray};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::base::error::Result;
use crate::base::memory;
use crate::pipeline::label::Labels;
use crate::pipeline::matching::rules::Unmatched;
use crate::python::aliases::Vector;
use crate::python::options;
use crate::python::watch::{Schedule, Watch};
use crate::questions::batch::{Batch, Scale};
use crate::questions::pair::score::Score;

/// The attributes of the package's `BatchOptions` that still matter once the sequences are labelled.
#[derive(FromPyObject)]
pub(super) struct BatchOptions {
    unmatched: String,
    drop_cost: u64,
    normalized: bool,
}

/// Makes a batch of the sequences that have these `labels` and `lengths`, and runs `work` on it without the GIL.
pub(super) fn run<T: Send>(
    py: Python,
    labels: Labels,
    lengths: &[usize],
    schedule: Schedule,
    options: BatchOptions,
    work: impl FnOnce(&Batch) -> Result<T> + Send,
) -> PyResult<T> {
    let rules = options::rules(&options.unmatched, options.drop_cost)?;
    let scale = if options.normalized {
        Scale::Normalized
    } else if rules.unmatched == Unmatched::Infinite {
        // Only a float can be infinite.
        Scale::Float
    } else {
        Scale::Count
    };
    Watch::run_batch(py, lengths.len(), schedule, |shape, job| {
        let batch = Batch::new(labels, lengths.iter().copied(), shape, rules, scale, job)?;
        work(&batch)
    })
}

/// Returns the indices and the cells of each row's `k` nearest neighbours. An empty slot has the index −1.
pub(super) fn nearest(batch: &Batch, k: usize) -> Result<(Vec<i64>, Vec<u64>)> {
    let slots = batch.nearest(k)?;
    // An empty slot has the index `usize::MAX`, which is −1 as an `isize` of any width.
    let indices = memory::collect(slots.iter().map(|slot| slot.index as isize as i64))?;
    let cells = memory::collect(slots.iter().map(|slot| slot.distance))?;
    Ok((indices, cells))
}

/// Returns the arguments of `tauseq.Scores`. `lengths` has the length of each pair's first sequence, and then that of
/// each pair's second.
pub(super) fn score_arrays<'py>(py: Python<'py>, scores: &[Score], lengths: &[usize]) -> PyResult<Bound<'py, PyTuple>> {
    let (lengths_a, lengths_b) = lengths.split_at(scores.len());
    let distance = array_of(py, scores, |score| score.distance as i64)?;
    let max_distance = array_of(py, scores, |score| score.max_distance as i64)?;
    let normalized = array_of(py, scores, |score| score.normalized())?;
    let matched = array_of(py, scores, |score| score.matched as i64)?;
    let length_a = array_of(py, lengths_a, |&length| length as i64)?;
    let length_b = array_of(py, lengths_b, |&length| length as i64)?;
    let optimal = array_of(py, scores, |score| score.optimal)?;
    (distance, max_distance, normalized, matched, length_a, length_b, optimal).into_pyobject(py)
}

/// Returns an array with one `field` of each of the `records`.
fn array_of<'py, T, U: Element>(py: Python<'py>, records: &[T], field: fn(&T) -> U) -> Result<Vector<'py, U>> {
    Ok(memory::collect(records.iter().map(field))?.into_pyarray(py))
}
