//! Plain calls on native input, answered in one step. Everything else, errors included, goes the long way.
#![allow(unsafe_code)]

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

use super::array::pin_all;
use super::column::{Column, comparable, label_columns};
use super::results::RankCounts;
use super::watch::{LONG, Watch};
use crate::error::MAX_LENGTH;
use crate::job::Job;
use crate::kernel::Kernel;
use crate::keys::Keys;
use crate::label::Algorithm;
use crate::pair::Pair;
use crate::ranks::PairCounts;
use crate::rules::Rules;
use crate::short;

/// Stands in front of the Python function `distance`, whose frame and defaults cost more than two words do.
#[pyclass(module = "tauseq._core", frozen, dict, weakref)]
pub(super) struct Shortcut(Py<PyAny>);

#[pymethods]
impl Shortcut {
    #[new]
    fn new(function: Py<PyAny>) -> Self {
        Self(function)
    }

    #[pyo3(signature = (*args, **kwargs))]
    fn __call__<'py>(
        &self,
        args: &Bound<'py, PyTuple>,
        kwargs: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if args.len() == 2
            && let Some(algorithm) = kwargs.map_or(Some(Algorithm::Hash), algorithm_alone)
            && let Some(distance) = distance(&*args.get_borrowed_item(0)?, &*args.get_borrowed_item(1)?, algorithm)?
        {
            return Ok(distance.into_pyobject(args.py())?.into_any());
        }
        self.0.bind(args.py()).call(args, kwargs)
    }

    /// Makes `help` and `inspect` take it for a function. Like a built-in one, it does not bind.
    fn __get__<'py>(
        this: Bound<'py, Self>,
        _instance: &Bound<PyAny>,
        _owner: Option<&Bound<PyAny>>,
    ) -> Bound<'py, Self> {
        this
    }

    /// Pickles by name, as a function does.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.0.bind(py).getattr("__qualname__")
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        self.0.bind(py).repr()
    }
}

/// The algorithm that the options name, if they say nothing else.
fn algorithm_alone(options: &Bound<PyDict>) -> Option<Algorithm> {
    let name = options.get_item(intern!(options.py(), "algorithm")).ok()?.filter(|_| options.len() == 1)?;
    match name.extract().ok()? {
        "auto" | "hash" => Some(Algorithm::Hash),
        "sort" => Some(Algorithm::Sort),
        _ => None,
    }
}

#[inline]
fn distance(a: &Bound<PyAny>, b: &Bound<PyAny>, algorithm: Algorithm) -> PyResult<Option<u64>> {
    // SAFETY: short work keeps the GIL and never polls. Long work pins the arrays, and looks at them again.
    let look = || unsafe { Some([Column::new(a)?, Column::new(b)?]).filter(|[a, b]| a.len() == b.len()) };
    let Some(mut columns) = look().filter(|columns| comparable(columns)) else { return Ok(None) };
    if algorithm == Algorithm::Hash
        && let Some(distance) = short::distance(&columns[0], &columns[1], Kernel::best())
    {
        return Ok(Some(distance));
    }
    let long = columns[0].len() >= LONG / 2;
    let _pins = if long { pin_all([a, b].into_iter())? } else { Vec::new() };
    if long {
        let Some(pinned) = look().filter(|[a, _]| a.len() <= MAX_LENGTH) else { return Ok(None) };
        columns = pinned;
    }
    let lengths = (columns[0].len(), columns[1].len());
    let Some(labels) = label_columns(a.py(), &columns, algorithm, long, 1)? else { return Ok(None) };
    Watch::run(a.py(), long, 1, None, |job| match Pair::new(lengths, Rules::STRICT, job, || Ok(labels))?.distance() {
        Err(error) if error.is_mismatch() => Ok(None),
        outcome => outcome.map(Some),
    })
}

/// The counts behind `tauseq.ranks` in one call, for short native vectors with nothing missing. Otherwise `None`.
#[pyfunction]
pub(super) fn quick_rank_counts(x: &Bound<PyAny>, y: &Bound<PyAny>) -> PyResult<Option<RankCounts>> {
    let label = |vector: &Bound<PyAny>| {
        // SAFETY: short work keeps the GIL and never polls.
        let Some(column) = unsafe { Column::new(vector) }.filter(|column| column.len() < LONG) else { return Ok(None) };
        label_columns(vector.py(), &[column], Algorithm::Sort, false, 1)
    };
    let Some(x) = label(x)? else { return Ok(None) };
    Ok(label(y)?.and_then(|y| PairCounts::of_labels(x, y, Job::plain()).ok()).map(RankCounts))
}
