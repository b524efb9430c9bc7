//! What an alignment computes on demand.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use super::watch::{LONG, Watch};
use crate::base::error::check_same_length;
use crate::base::memory;
use crate::questions::pair::alignment;
use crate::questions::pair::moves::{self, Move};

#[pyclass(module = "tauseq._core")]
pub(super) struct Swaps(alignment::Swaps);

#[pymethods]
impl Swaps {
    #[new]
    fn new(mapping: PyReadonlyArray1<i64>) -> PyResult<Self> {
        Ok(Self(alignment::Swaps::new(narrowed(&mapping)?)))
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self) -> Option<usize> {
        self.0.next()
    }
}

/// In a mapping, −1 becomes `UNMATCHED`.
fn narrowed(numbers: &PyReadonlyArray1<i64>) -> PyResult<Vec<u32>> {
    Ok(memory::collect(numbers.as_array().iter().map(|&number| number as u32))?)
}

/// The five fields of each move, end to end.
#[pyfunction]
pub(super) fn find_moves<'py>(
    mapping: PyReadonlyArray1<'py, i64>,
    crossings: PyReadonlyArray1<i64>,
) -> PyResult<Bound<'py, PyArray1<u64>>> {
    let (py, targets, crossings) = (mapping.py(), narrowed(&mapping)?, narrowed(&crossings)?);
    let fields = Watch::run(py, targets.len() >= LONG, 1, None, |job| {
        check_same_length(targets.len(), crossings.len())?;
        let fields = |Move { a, b, swaps }| [a.start as u64, a.end as u64, b.start as u64, b.end as u64, swaps];
        memory::collect(moves::find(&targets, &crossings, job)?.into_iter().flat_map(fields))
    })?;
    Ok(fields.into_pyarray(py))
}
