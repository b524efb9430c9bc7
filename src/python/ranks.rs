//! The calls behind `tauseq.ranks`.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyList;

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
    let RankOptions { nan_policy, variant, method, alternative, min_periods, penalty, normalized } = options;
    let options = test(&variant, &method, &alternative, &nan_policy);
    let options = options.min_periods(min_periods).penalty(penalty).normalized(normalized);
    let labels = take_all(vectors)?;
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
) -> PyResult<(Vector<'py, f64>, Vector<'py, f64>)> {
    let (statistics, pvalues) = run(vectors, schedule, options, |options, table, job| {
        let cells = options.significances_of(table, job)?;
        Ok((memory::collect(cells.iter().map(|it| it.statistic))?, memory::collect(cells.iter().map(|it| it.pvalue))?))
    })?;
    Ok((statistics.into_pyarray(vectors.py()), pvalues.into_pyarray(vectors.py())))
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
pub(super) fn top_k_maximum(a: u32, b: u32, penalty: f64) -> f64 {
    orderings::top_k_maximum(a as usize, b as usize, penalty)
}
