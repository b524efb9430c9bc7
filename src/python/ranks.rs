//! The calls behind `tauseq.ranks`.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::array::{ArrayRows, pin_all};
use super::labelled::Labelled;
use super::watch::{Schedule, UNBOUNDED, Watch};
use crate::api::ranks::{Alternative, Method, NanPolicy, Options, PairCounts, Variant};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::Labels;
use crate::questions::ranks::comparison::Comparison;
use crate::questions::ranks::table::Table;
use crate::questions::ranks::{self, orderings};
use crate::questions::rows::Paired;

type Vector<'py, T> = Bound<'py, PyArray1<T>>;

// The package has checked the names.
fn variant(name: &str) -> Variant {
    match name {
        "a" => Variant::A,
        "c" => Variant::C,
        _ => Variant::B,
    }
}

fn test(variant_name: &str, method: &str, alternative: &str, nan_policy: &str) -> Options {
    let method = match method {
        "exact" => Method::Exact,
        "asymptotic" => Method::Asymptotic,
        _ => Method::Auto,
    };
    let alternative = match alternative {
        "less" => Alternative::Less,
        "greater" => Alternative::Greater,
        _ => Alternative::TwoSided,
    };
    let nan_policy = match nan_policy {
        "omit" => NanPolicy::Omit,
        "propagate" => NanPolicy::Propagate,
        _ => NanPolicy::Fail,
    };
    Options::new().variant(variant(variant_name)).method(method).alternative(alternative).nan_policy(nan_policy)
}

/// Two vectors, compared over the items that both have.
#[pyclass(module = "tauseq._core", frozen)]
pub(super) struct RankCounts(pub Comparison);

#[pymethods]
impl RankCounts {
    #[new]
    fn new(py: Python, x: &mut Labelled, y: &mut Labelled) -> PyResult<Self> {
        let (x, y) = (x.take()?, y.take()?);
        Watch::run(py, x.values.len() + y.values.len(), |job| ranks::compare(x, y, NanPolicy::Omit, job).map(Self))
    }

    fn counts(&self) -> (u64, u64, u64, u64, u64) {
        let PairCounts { concordant, discordant, tied_x, tied_y, tied_both, .. } = self.0.counts();
        (concordant, discordant, tied_x, tied_y, tied_both)
    }

    fn distance(&self, penalty: f64, normalized: bool) -> f64 {
        self.0.distance(penalty, normalized)
    }

    fn correlation(&self, variant: &str) -> f64 {
        self.0.correlation(self::variant(variant))
    }

    fn significance(
        &self,
        py: Python,
        variant: &str,
        method: &str,
        alternative: &str,
        nan_policy: &str,
    ) -> PyResult<(f64, f64)> {
        let options = test(variant, method, alternative, nan_policy);
        let size = if method == "exact" { UNBOUNDED } else { 0 };
        let found = Watch::run(py, size, |job| options.significance(&self.0, job))?;
        Ok((found.statistic, found.pvalue))
    }
}

/// The attributes of the package's `RankOptions`.
#[derive(FromPyObject)]
pub(super) struct RankOptions {
    nan_policy: String,
    variant: String,
    method: String,
    alternative: String,
    min_periods: usize,
    penalty: f64,
    normalized: bool,
    confidence_level: f64,
}

impl RankOptions {
    fn build(&self) -> Options {
        test(&self.variant, &self.method, &self.alternative, &self.nan_policy)
            .min_periods(self.min_periods)
            .penalty(self.penalty)
            .normalized(self.normalized)
            .confidence_level(self.confidence_level)
    }
}

/// Uses up each of a list of [`Labelled`].
pub(super) fn take_all(vectors: &Bound<PyList>) -> PyResult<Vec<Labels>> {
    let mut labels = memory::with_capacity(vectors.len())?;
    for vector in vectors {
        memory::push(&mut labels, vector.cast::<Labelled>()?.try_borrow_mut()?.take()?)?;
    }
    Ok(labels)
}

fn run<T: Send>(
    vectors: &Bound<PyList>,
    schedule: Schedule,
    options: RankOptions,
    work: impl FnOnce(&Options, &Table, Job) -> Result<T> + Send,
) -> PyResult<T> {
    let (labels, options) = (take_all(vectors)?, options.build());
    Watch::run_batch(vectors.py(), labels.len(), schedule, |shape, job| {
        work(&options, &options.table(labels, shape, job)?, job)
    })
}

#[pyfunction]
pub(super) fn rank_correlations<'py>(
    vectors: &Bound<'py, PyList>,
    schedule: Schedule,
    options: RankOptions,
) -> PyResult<Vector<'py, f64>> {
    Ok(run(vectors, schedule, options, |options, table, _| options.correlations_of(table))?.into_pyarray(vectors.py()))
}

#[pyfunction]
pub(super) fn rank_distances<'py>(
    vectors: &Bound<'py, PyList>,
    schedule: Schedule,
    options: RankOptions,
) -> PyResult<Vector<'py, f64>> {
    Ok(run(vectors, schedule, options, |options, table, _| options.distances_of(table))?.into_pyarray(vectors.py()))
}

/// The statistics and the p-values.
#[pyfunction]
pub(super) fn rank_significances<'py>(
    vectors: &Bound<'py, PyList>,
    schedule: Schedule,
    options: RankOptions,
) -> PyResult<Vec<Vector<'py, f64>>> {
    let arrays = run(vectors, schedule, options, |options, table, job| {
        unzip(&options.significances_of(table, job)?, |it| (it.statistic, it.pvalue))
    })?;
    Ok(arrays.into_iter().map(|array| array.into_pyarray(vectors.py())).collect())
}

/// Where each item first appears among all the lists' elements; and, row by row, its position in each list, or 2³² − 1.
#[pyfunction]
pub(super) fn positions<'py>(
    py: Python<'py>,
    lists: &mut Labelled,
) -> PyResult<(Vector<'py, usize>, Vector<'py, u32>)> {
    let (labels, lengths) = (lists.take()?, lists.lengths());
    let found = Watch::run(py, labels.values.len(), |job| orderings::positions(&labels, lengths, job))?;
    Ok((found.firsts.into_pyarray(py), found.rows.into_pyarray(py)))
}

#[pyfunction]
pub(super) fn top_k_distance(py: Python, lists: &mut Labelled, penalty: f64, normalized: bool) -> PyResult<f64> {
    let (labels, split) = (lists.take()?, lists.lengths().first().copied().unwrap_or(0));
    Watch::run(py, labels.values.len(), |job| orderings::top_k_distance(labels, split, penalty, normalized, job))
}

/// An array whose last axis holds the vectors; or a 1-D array, with the start and the end of each vector in it.
type Side<'py> = (Bound<'py, PyAny>, Option<PyReadonlyArray2<'py, i64>>);

/// A figure for each pair of rows, as one array or two.
#[pyfunction]
#[allow(unsafe_code)]
pub(super) fn paired_ranks<'py>(
    py: Python<'py>,
    figure: &str,
    sides: [Side<'py>; 2],
    options: RankOptions,
    workers: usize,
) -> PyResult<Vec<Vector<'py, f64>>> {
    let _pins = pin_all(sides.iter().map(|(array, _)| array))?;
    let [x, y] = sides.each_ref().map(|(array, bounds)| {
        let stretches = bounds.as_ref().map(|bounds| {
            memory::collect(bounds.as_array().rows().into_iter().map(|ends| ends[0] as usize..ends[1] as usize))
        });
        // SAFETY: the arrays are pinned.
        unsafe { ArrayRows::new(array, stretches.transpose()?) }.ok_or_else(|| PyTypeError::new_err("expected rows"))
    });
    let (x, y, options) = (x?, y?, options.build());
    let arrays = Watch::run_on(py, UNBOUNDED, workers, |job| {
        let rows = Paired { x, y, job };
        Ok(match figure {
            "correlation" => vec![options.correlations_by_row(&rows)?],
            "distance" => vec![options.distances_by_row(&rows)?],
            "top_k" => vec![options.top_k_by_row(&rows)?],
            "interval" => unzip(&options.intervals_by_row(&rows)?, |it| (it.low, it.high))?,
            _ => unzip(&options.significances_by_row(&rows)?, |it| (it.statistic, it.pvalue))?,
        })
    })?;
    Ok(arrays.into_iter().map(|array| array.into_pyarray(py)).collect())
}

fn unzip<T>(results: &[T], fields: fn(&T) -> (f64, f64)) -> Result<Vec<Vec<f64>>> {
    let pairs = results.iter().map(fields);
    Ok(vec![memory::collect(pairs.clone().map(|it| it.0))?, memory::collect(pairs.map(|it| it.1))?])
}
