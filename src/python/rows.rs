//! The paired rows of two arrays, each read where it lies.
#![allow(unsafe_code)]

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use super::array::rows::ArrayRows;
use super::errors::unless_failed;
use super::pins::pin_all;
use super::watch::{UNBOUNDED, Watch};
use crate::base::job::Job;
use crate::questions::pair;
use crate::questions::pair::question::Settings;
use crate::questions::pair::score::Score;
use crate::questions::rows::Paired;

/// The distance from each row of one array to that of another, which must have its type. `None` unless they hold
/// numbers, and where there is an error to word.
#[pyfunction]
pub(super) fn paired_rows<'py>(
    first: &Bound<'py, PyAny>,
    second: &Bound<'py, PyAny>,
    normalized: bool,
    workers: usize,
) -> PyResult<Option<Bound<'py, PyArray1<u64>>>> {
    let _pins = pin_all([first, second].into_iter())?;
    // SAFETY: the arrays are pinned.
    let Some((x, y)) = (unsafe { ArrayRows::new(first, None).zip(ArrayRows::new(second, None)) }) else {
        return Ok(None);
    };
    let cell = |a, b, job: Job| match normalized {
        true => pair::ask([a, b], Settings::PLAIN, job).map(|score: Score| score.normalized().to_bits()),
        false => pair::ask([a, b], Settings::PLAIN, job),
    };
    let cells = Watch::run_on(first.py(), UNBOUNDED, workers, |job| Paired { x, y, job }.map(0, cell));
    Ok(unless_failed(first.py(), cells)?.map(|cells| cells.into_pyarray(first.py())))
}
