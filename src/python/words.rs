//! Splitting a text into words, with the positions that Python uses.

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::watch::Watch;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::words;

/// Splits `text`, which is in UTF-8, into words.
///
/// Returns four arrays. The first two have the code points at which the words start and stop. The other two have the
/// words' folded forms as Arrow keeps strings: all of their bytes, and the offsets between them.
#[pyfunction]
pub(super) fn split_words<'py>(py: Python<'py>, text: &[u8]) -> PyResult<Bound<'py, PyTuple>> {
    let text = str::from_utf8(text).map_err(|_| PyValueError::new_err("expected UTF-8"))?;
    let (starts, stops, folded, offsets) = Watch::run(py, text.len(), |job| {
        let words = words::split(text, job)?;
        let starts = in_code_points(text, words.spans().iter().map(|span| span.start), job)?;
        let stops = in_code_points(text, words.spans().iter().map(|span| span.end), job)?;
        let offsets = job.collect((0..words.len() + 1).map(|index| words.offset(index) as i64))?;
        let folded = words.into_folded().into_bytes();
        Ok((starts, stops, folded, offsets))
    })?;
    let starts = starts.into_pyarray(py);
    let stops = stops.into_pyarray(py);
    let folded = folded.into_pyarray(py);
    let offsets = offsets.into_pyarray(py);
    (starts, stops, folded, offsets).into_pyobject(py)
}

/// Turns `positions` in the bytes of `text` into positions in its code points. The positions must not descend.
fn in_code_points(text: &str, positions: impl ExactSizeIterator<Item = usize>, job: Job) -> Result<Vec<i64>> {
    if text.is_ascii() {
        return job.collect(positions.map(|position| position as i64));
    }
    let mut previous = 0;
    let mut characters = 0;
    job.collect(positions.map(|position| {
        characters += text[previous..position].chars().count();
        previous = position;
        characters as i64
    }))
}
