//! What a `tauseq.Alignment` computes on demand from its arrays: its swaps and its moves.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::aliases::Vector;
use super::watch::Watch;
use crate::base::error::check_same_length;
use crate::base::memory;
use crate::questions::pair::alignment;
use crate::questions::pair::moves::{self, Move};

/// An iterator over the positions of the adjacent swaps that carry out a mapping.
#[pyclass(module = "tauseq._core")]
pub(super) struct Swaps(alignment::Swaps);

#[pymethods]
impl Swaps {
    #[new]
    fn new(mapping: PyReadonlyArray1<i64>) -> PyResult<Self> {
        let targets = narrowed(&mapping)?;
        Ok(Self(alignment::Swaps::new(targets)))
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self) -> Option<usize> {
        self.0.next()
    }
}

/// Returns the five fields of each move, end to end.
#[pyfunction]
pub(super) fn find_moves<'py>(
    mapping: PyReadonlyArray1<'py, i64>,
    crossings: PyReadonlyArray1<i64>,
) -> PyResult<Vector<'py, u64>> {
    let py = mapping.py();
    let targets = narrowed(&mapping)?;
    let crossings = narrowed(&crossings)?;
    let fields = Watch::run(py, targets.len(), |job| {
        check_same_length(targets.len(), crossings.len())?;
        let found = moves::find(&targets, &crossings, job)?;
        memory::collect(found.into_iter().flat_map(fields_of))
    })?;
    Ok(fields.into_pyarray(py))
}

fn fields_of(Move { a, b, swaps }: Move) -> [u64; 5] {
    [a.start as u64, a.end as u64, b.start as u64, b.end as u64, swaps]
}

/// Returns a copy of `numbers` in 32 bits. The cast turns a mapping's −1 into `UNMATCHED`, which is `u32::MAX`.
fn narrowed(numbers: &PyReadonlyArray1<i64>) -> PyResult<Vec<u32>> {
    Ok(memory::collect(numbers.as_array().iter().map(|&number| number as u32))?)
}
