//! Labelling native sequences, and the rows of arrays.
#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::array::rows::ArrayRows;
use super::labelled::Labelled;
use super::native::{Native, are_comparable};
use super::pins::pin_all;
use super::watch::Watch;
use super::{objects, options, reading};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::{Algorithm, Labels, total_length};
use crate::questions::rows::Rows;

/// Labels `sequences` together. Returns `None` if they are of kinds that do not mix, or a list has an element that is
/// not native.
pub(super) fn label_native(
    sequences: &[Native],
    algorithm: Algorithm,
    watch: &Watch,
    job: Job,
) -> Result<Option<Labels>> {
    if !are_comparable(sequences) {
        return Ok(None);
    }
    // Only lists can hold strings or tuples. If they hold neither, they are read as numbers like any other sequences.
    let are_all_lists = !sequences.is_empty() && sequences.iter().all(|sequence| sequence.as_items().is_some());
    if are_all_lists {
        let lists = memory::collect(sequences.iter().filter_map(Native::as_items))?;
        let labels = Python::attach(|py| objects::label_plain(py, &lists, algorithm, watch, job))?;
        if labels.is_some() {
            return Ok(labels);
        }
    }
    Labels::of_numbers(sequences, algorithm, job)
}

/// Labels native `sequences` together. Returns `None` if one is not native, or they are of kinds that do not mix.
#[pyfunction]
pub(super) fn label(sequences: &Bound<PyTuple>, sort: bool, workers: usize) -> PyResult<Option<Labelled>> {
    let py = sequences.py();
    let objects = memory::collect(sequences.iter())?;
    let _pins = pin_all(objects.iter())?;
    // SAFETY: the arrays are pinned.
    let sequences = memory::collect(objects.iter().map_while(|object| unsafe { Native::new(object) }))?;
    let are_all_native = sequences.len() == objects.len();
    if !are_all_native {
        return Ok(None);
    }
    let lengths = memory::collect(sequences.iter().map(Keys::len))?;
    // This fails if the sequences are too long together.
    total_length(lengths.iter().copied())?;
    let algorithm = options::algorithm(sort);
    let work = |watch: &Watch, job: Job| label_native(&sequences, algorithm, watch, job);
    let labels = reading::run_pinned(py, &sequences, workers, work)?;
    Ok(labels.map(|labels| Labelled::new(labels, lengths)))
}

/// Labels the rows of all the `arrays` together, each row as a sequence. Returns `None` where [`label`] would.
#[pyfunction]
pub(super) fn label_rows(arrays: &Bound<PyTuple>, sort: bool, workers: usize) -> PyResult<Option<Labelled>> {
    let objects = memory::collect(arrays.iter())?;
    let _pins = pin_all(objects.iter())?;
    let mut sequences = Vec::new();
    for object in &objects {
        // SAFETY: the arrays are pinned.
        let Some(rows) = (unsafe { ArrayRows::new(object, None) }) else { return Ok(None) };
        memory::reserve(&mut sequences, rows.count())?;
        sequences.extend((0..rows.count()).map(|index| rows.row(index)));
    }
    let lengths = memory::collect(sequences.iter().map(Keys::len))?;
    let size = total_length(lengths.iter().copied())?;
    let algorithm = options::algorithm(sort);
    let labels = Watch::run_on(arrays.py(), size, workers, |job| Labels::of_numbers(&sequences, algorithm, job))?;
    Ok(labels.map(|labels| Labelled::new(labels, lengths)))
}
