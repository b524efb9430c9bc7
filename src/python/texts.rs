//! Comparing texts, for the package's `TextComparison`.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::labelled::Labelled;
use super::watch::Watch;
use crate::base::error::check_length;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::questions::texts::{self, Passage, intact};

type Vector<'py, T> = Bound<'py, PyArray1<T>>;

/// Compares two labelled sequences, and uses them up.
///
/// It gives the distance, the number of intact words, the mapping, and the six fields of each passage, end to end.
#[pyfunction]
pub(super) fn compare_texts<'py>(
    py: Python<'py>,
    mut labelled: PyRefMut<Labelled>,
    ngram: usize,
) -> PyResult<(u64, usize, Vector<'py, i64>, Vector<'py, usize>)> {
    let length_a = labelled.lengths().first().copied().unwrap_or(0);
    let labels = labelled.take()?;
    let (distance, intact, mapping, fields) = Watch::run(py, labels.values.len(), |job| {
        let found = texts::compare(labels, length_a, ngram, job)?;
        let mapping = memory::collect(found.mapping().map(|target| target.map_or(-1, |target| target as i64)))?;
        let fields_of = |Passage { a, b, matched, moved }| [a.start, a.end, b.start, b.end, matched, moved.into()];
        let fields = memory::collect(found.passages.into_iter().flat_map(fields_of))?;
        Ok((found.distance, found.intact_words, mapping, fields))
    })?;
    Ok((distance, intact, mapping.into_pyarray(py), fields.into_pyarray(py)))
}

/// The number of intact words, for a comparison that was stored without it. In `mapping`, −1 means unmatched.
#[pyfunction]
pub(super) fn count_intact(py: Python, mapping: PyReadonlyArray1<i64>, length_b: usize) -> PyResult<usize> {
    let mapping = mapping.as_slice()?;
    let length_b = check_length(length_b)?;
    if mapping.iter().any(|&target| target >= length_b as i64) {
        return Err(PyValueError::new_err("expected positions in the reference"));
    }
    let targets = memory::collect(mapping.iter().map(|&target| u32::try_from(target).unwrap_or(UNMATCHED)))?;
    Watch::run(py, targets.len() + length_b, |job| intact::count(&targets, length_b, job))
}
