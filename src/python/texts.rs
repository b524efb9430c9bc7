//! Comparing texts, for the package's `TextComparison`.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::aliases::Vector;
use super::labelled::Labelled;
use super::watch::Watch;
use crate::base::error::{Result, check_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::questions::texts::{self, Passage, TextComparison, intact};

/// The owner of a word that is unmatched, and so belongs to no passage.
const NO_PASSAGE: i64 = -1;

/// Compares the two `labelled` sequences, an output and its reference, and uses them up.
///
/// Returns the distance, the number of intact words, the six fields of each passage end to end, and the [`owners`] of
/// the words on each side.
#[pyfunction]
pub(super) fn compare_texts<'py>(
    py: Python<'py>,
    mut labelled: PyRefMut<Labelled>,
    ngram: usize,
) -> PyResult<Bound<'py, PyTuple>> {
    let [length_a, length_b] = labelled.pair_lengths()?;
    let labels = labelled.take()?;
    let (distance, intact_words, fields, [owners_a, owners_b]) = Watch::run(py, length_a + length_b, |job| {
        let comparison = texts::compare(labels, length_a, ngram, job)?;
        let owners = owners(&comparison, length_b, job)?;
        let fields = memory::collect(comparison.passages.into_iter().flat_map(fields_of))?;
        Ok((comparison.distance, comparison.intact_words, fields, owners))
    })?;
    let fields = fields.into_pyarray(py);
    let owners_a = owners_a.into_pyarray(py);
    let owners_b = owners_b.into_pyarray(py);
    (distance, intact_words, fields, owners_a, owners_b).into_pyobject(py)
}

fn fields_of(Passage { a, b, matched, moved }: Passage) -> [usize; 6] {
    [a.start, a.end, b.start, b.end, matched, usize::from(moved)]
}

/// Returns the *owner* of each word of the output, and then of the reference: the index of the word's passage, or
/// [`NO_PASSAGE`].
fn owners(comparison: &TextComparison, length_b: usize, job: Job) -> Result<[Vec<i64>; 2]> {
    let mut owners_b = job.collect(std::iter::repeat_n(NO_PASSAGE, length_b))?;
    // The passages are in the order of the output, so one pass over its words finds the owners on both sides.
    let mut passage = 0;
    let owners_a = job.collect(comparison.mapping().enumerate().map(|(position, target)| {
        let Some(target) = target else { return NO_PASSAGE };
        if position >= comparison.passages[passage].a.end {
            passage += 1;
        }
        owners_b[target] = passage as i64;
        passage as i64
    }))?;
    Ok([owners_a, owners_b])
}

/// Returns the number of the [`intact::Fate`] of each of the reference's `length_b` words. In `mapping`, −1 means that
/// a word of the output is unmatched.
#[pyfunction]
pub(super) fn fates<'py>(
    py: Python<'py>,
    mapping: PyReadonlyArray1<i64>,
    length_b: usize,
) -> PyResult<Vector<'py, u8>> {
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
