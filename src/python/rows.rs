//! The paired rows of two arrays, each read where it lies.
#![allow(unsafe_code)]

use numpy::IntoPyArray;
use pyo3::prelude::*;

use super::aliases::{Object, Vector};
use super::array::rows::ArrayRows;
use super::errors::unless_failed;
use super::pins::pin_all;
use super::watch::{UNBOUNDED, Watch};
use crate::base::job::Job;
use crate::questions::pair;
use crate::questions::pair::question::Settings;
use crate::questions::pair::score::Score;
use crate::questions::rows::Paired;

/// Returns the distance from each row of `first` to the same row of `second`. The arrays must have the same dtype.
///
/// A `normalized` distance comes as the bits of a float. Returns `None` if an array does not hold native numbers, or if
/// there is an error that the package must word.
#[pyfunction]
pub(super) fn paired_rows<'py>(
    first: &Object<'py>,
    second: &Object<'py>,
    normalized: bool,
    workers: usize,
) -> PyResult<Option<Vector<'py, u64>>> {
    let py = first.py();
    let _pins = pin_all([first, second].into_iter())?;
    // SAFETY: the arrays are pinned.
    let rows = unsafe { ArrayRows::new(first, None).zip(ArrayRows::new(second, None)) };
    let Some((x, y)) = rows else { return Ok(None) };
    let cell_of = |a, b, job: Job| {
        if normalized {
            let score: Score = pair::ask([a, b], Settings::PLAIN, job)?;
            Ok(score.normalized().to_bits())
        } else {
            pair::ask([a, b], Settings::PLAIN, job)
        }
    };
    let blank_cell = 0;
    let outcome = Watch::run_on(py, UNBOUNDED, workers, |job| Paired { x, y, job }.map(blank_cell, cell_of));
    let cells = unless_failed(py, outcome)?;
    Ok(cells.map(|cells| cells.into_pyarray(py)))
}
