//! The shortcut for one pair of rank vectors that are plain numbers, in which the package's checks would find nothing.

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

/// Returns the figure that is `asked` for, as a float or a tuple. Returns `None` if `x` or `y` is not plain numbers, or
/// if there is an error that the package must word.
#[pyfunction]
pub(super) fn plain_ranks<'py>(asked: &RankOptions, x: &Object<'py>, y: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    let py = x.py();
    if let Some(comparison) = compare_short(asked, x, y)? {
        return unless_failed(py, figure_of_comparison(py, asked, &comparison));
    }
    let Some(x) = as_numbers(x)? else { return Ok(None) };
    let Some(y) = as_numbers(y)? else { return Ok(None) };
    unless_failed(py, figure_of_arrays(asked, [&x, &y]))
}

/// Compares `x` and `y` where they are, since making arrays of two short lists would take longer than comparing them.
///
/// Returns `None` unless both are short vectors of numbers, and a [`Comparison`] is enough for the figure.
#[allow(unsafe_code)]
fn compare_short<'py>(asked: &RankOptions, x: &Object<'py>, y: &Object<'py>) -> PyResult<Option<Comparison>> {
    let _pins = pin_for_short_work(&[x, y])?;
    // SAFETY: only `short_comparison` reads these vectors. It keeps the GIL, and its job cannot poll.
    let vectors = unsafe { Native::new(x).zip(Native::new(y)) };
    let Some((x, y)) = vectors else { return Ok(None) };
    if asked.figure == Figure::Interval || x.is_chars() || y.is_chars() {
        return Ok(None);
    }
    Ok(asked.options.short_comparison(&x, &y, job_without_polls()))
}

/// Returns the figure that is `asked` for, for two `arrays` of any length.
fn figure_of_arrays<'py>(asked: &RankOptions, arrays: [&Object<'py>; 2]) -> PyResult<Object<'py>> {
    let py = arrays[0].py();
    if asked.figure == Figure::Interval {
        let interval = read_arrays(arrays, asked.workers, |x, y, job| asked.options.interval_of(x, y, job))?;
        return (interval.low, interval.high).into_bound_py_any(py);
    }
    let comparison = read_arrays(arrays, asked.workers, |x, y, job| asked.options.comparison(x, y, job))?;
    figure_of_comparison(py, asked, &comparison)
}

/// Runs `work` on two `arrays`, through [`reading::read`]. Fails with [`not_native`] if either is no native array.
fn read_arrays<T: Send>(
    arrays: [&Object; 2],
    workers: usize,
    work: impl FnOnce(Array, Array, Job) -> Result<T> + Send,
) -> PyResult<T> {
    let work_if_arrays = |sequences: &[Native; 2], _: &Watch, job: Job| match *sequences {
        [Native::Array(x), Native::Array(y)] => work(x, y, job).map(Some),
        _ => Ok(None),
    };
    reading::read(arrays, workers, work_if_arrays, |found| found.ok_or_else(not_native))
}

/// Returns the figure that is `asked` for. This reads no array, so it may poll.
fn figure_of_comparison<'py>(py: Python<'py>, asked: &RankOptions, comparison: &Comparison) -> PyResult<Object<'py>> {
    match asked.figure {
        Figure::Correlation => asked.options.correlation_of(comparison).into_bound_py_any(py),
        Figure::Distance => asked.options.distance_of(comparison).into_bound_py_any(py),
        Figure::Counts => comparison.counts().all().into_bound_py_any(py),
        Figure::Significance => {
            // Only a p-value that must be exact can take long enough to release the GIL.
            let size = if asked.is_exact { UNBOUNDED } else { 0 };
            let significance = Watch::run(py, size, |job| asked.options.significance(comparison, job))?;
            (significance.statistic, significance.pvalue).into_bound_py_any(py)
        }
        // These figures need more than a comparison holds.
        Figure::Interval | Figure::TopK => Err(not_native()),
    }
}
