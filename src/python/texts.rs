//! Comparing texts, for the package's `TextComparison`.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::labelled::Labelled;
use super::watch::Watch;
use crate::base::error::{Result, check_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::questions::texts::{self, Passage, TextComparison, intact};

/// Compares two labelled sequences, and uses them up.
///
/// It gives the distance, the number of intact words, the six fields of each passage end to end, and the [`owners`].
#[pyfunction]
pub(super) fn compare_texts<'py>(
    py: Python<'py>,
    mut labelled: PyRefMut<Labelled>,
    ngram: usize,
) -> PyResult<Bound<'py, PyTuple>> {
    let &[length_a, length_b] = labelled.lengths() else { return Err(PyValueError::new_err("expected two sequences")) };
    let labels = labelled.take()?;
    let (distance, intact, fields, [owners_a, owners_b]) = Watch::run(py, length_a + length_b, |job| {
        let found = texts::compare(labels, length_a, ngram, job)?;
        let owners = owners(&found, length_b, job)?;
        let fields_of = |Passage { a, b, matched, moved }| [a.start, a.end, b.start, b.end, matched, moved.into()];
        let fields = memory::collect(found.passages.into_iter().flat_map(fields_of))?;
        Ok((found.distance, found.intact_words, fields, owners))
    })?;
    (distance, intact, fields.into_pyarray(py), owners_a.into_pyarray(py), owners_b.into_pyarray(py)).into_pyobject(py)
}

/// For each word of the output, and of the reference, the index of its passage. It is −1 for an unmatched word.
fn owners(found: &TextComparison, length_b: usize, job: Job) -> Result<[Vec<i64>; 2]> {
    let mut owners_b = job.collect(std::iter::repeat_n(-1, length_b))?;
    let mut passage = 0;
    let owners_a = job.collect(found.mapping().enumerate().map(|(position, target)| {
        let Some(target) = target else { return -1 };
        if position >= found.passages[passage].a.end {
            passage += 1;
        }
        owners_b[target] = passage as i64;
        passage as i64
    }))?;
    Ok([owners_a, owners_b])
}

/// The number of each reference word's [`intact::Fate`]. In `mapping`, −1 means unmatched.
#[pyfunction]
pub(super) fn fates<'py>(
    py: Python<'py>,
    mapping: PyReadonlyArray1<i64>,
    length_b: usize,
) -> PyResult<Bound<'py, PyArray1<u8>>> {
    let mapping = mapping.as_slice()?;
    let length_b = check_length(length_b)?;
    if mapping.iter().any(|&target| target >= length_b as i64) {
        return Err(PyValueError::new_err("expected positions in the reference"));
    }
    let targets = memory::collect(mapping.iter().map(|&target| u32::try_from(target).unwrap_or(UNMATCHED)))?;
    let fates = Watch::run(py, targets.len() + length_b, |job| {
        let mut fates = memory::with_capacity(length_b)?;
        intact::judge(&targets, length_b, job, |fate| fates.push(fate as u8))?;
        Ok(fates)
    })?;
    Ok(fates.into_pyarray(py))
}
