//! The shortcut for one pair of rank vectors that are plain numbers, in which the package's checks find nothing.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::aliases::Object;
use super::array::Array;
use super::errors::{not_native, unless_failed};
use super::native::Native;
use super::pins::pin_for_short_work;
use super::rank_numbers::as_numbers;
use super::rank_options::{Figure, RankOptions};
use super::reading;
use super::trace::job_without_polls;
use super::watch::{UNBOUNDED, Watch};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::questions::ranks::comparison::Comparison;

/// The figure, as a float or a tuple. `None` for other input, and where there is an error to word.
#[pyfunction]
pub(super) fn plain_ranks<'py>(asked: &RankOptions, x: &Object<'py>, y: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    let py = x.py();
    if let Some(comparison) = compare_short(asked, x, y)? {
        return unless_failed(py, figure_of(py, asked, &comparison));
    }
    let Some(x) = as_numbers(x)? else { return Ok(None) };
    let Some(y) = as_numbers(y)? else { return Ok(None) };
    unless_failed(py, of_arrays(asked, [&x, &y]))
}

/// Short lists are read where they are, since making arrays of them would take longer than comparing them.
#[allow(unsafe_code)]
fn compare_short<'py>(asked: &RankOptions, x: &Object<'py>, y: &Object<'py>) -> PyResult<Option<Comparison>> {
    let _pins = pin_for_short_work(&[x, y])?;
    // SAFETY: short work keeps the GIL and never polls.
    let Some((x, y)) = (unsafe { Native::new(x).zip(Native::new(y)) }) else { return Ok(None) };
    if asked.figure == Figure::Interval || x.is_chars() || y.is_chars() {
        return Ok(None);
    }
    Ok(asked.options.short_comparison(&x, &y, job_without_polls()))
}

fn of_arrays<'py>(asked: &RankOptions, arrays: [&Object<'py>; 2]) -> PyResult<Object<'py>> {
    let py = arrays[0].py();
    if asked.figure == Figure::Interval {
        let interval = read(arrays, asked.workers, |x, y, job| asked.options.interval_of(x, y, job))?;
        return (interval.low, interval.high).into_bound_py_any(py);
    }
    let comparison = read(arrays, asked.workers, |x, y, job| asked.options.comparison(x, y, job))?;
    figure_of(py, asked, &comparison)
}

fn read<T: Send>(
    arrays: [&Object; 2],
    workers: usize,
    work: impl FnOnce(Array, Array, Job) -> Result<T> + Send,
) -> PyResult<T> {
    let work = |sequences: &[Native; 2], _: &Watch, job: Job| match *sequences {
        [Native::Array(x), Native::Array(y)] => work(x, y, job).map(Some),
        _ => Ok(None),
    };
    reading::read(arrays, workers, work, |found| found.ok_or_else(not_native))
}

fn figure_of<'py>(py: Python<'py>, asked: &RankOptions, comparison: &Comparison) -> PyResult<Object<'py>> {
    match asked.figure {
        Figure::Correlation => asked.options.correlation_of(comparison).into_bound_py_any(py),
        Figure::Distance => asked.options.distance_of(comparison).into_bound_py_any(py),
        Figure::Counts => comparison.counts().all().into_bound_py_any(py),
        Figure::Significance => {
            let size = if asked.is_exact { UNBOUNDED } else { 0 };
            let found = Watch::run(py, size, |job| asked.options.significance(comparison, job))?;
            (found.statistic, found.pvalue).into_bound_py_any(py)
        }
        Figure::Interval | Figure::TopK => Err(not_native()),
    }
}
