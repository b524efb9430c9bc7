//! What a call in `tauseq.ranks` asks for.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::api::ranks::{Alternative, Method, NanPolicy, Options, Variant};

/// What is wanted of each pair of vectors.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Figure {
    Correlation,
    Distance,
    Significance,
    Interval,
    Counts,
    TopK,
}

#[pyclass(module = "tauseq._core", frozen)]
pub(super) struct RankOptions {
    pub figure: Figure,
    pub options: Options,
    /// An exact p-value may take long, however few the items are.
    pub is_exact: bool,
    #[pyo3(get)]
    pub allows_missing: bool,
    #[pyo3(get)]
    pub workers: usize,
}

/// The package has checked the options. It passes them by position, which takes half the time of keywords.
#[pymethods]
impl RankOptions {
    #[staticmethod]
    fn correlation(nan_policy: &str, workers: usize, variant: &str, min_periods: usize) -> PyResult<Self> {
        let options = Options::new().variant(self::variant(variant)?).min_periods(min_periods);
        Self::new(Figure::Correlation, options, nan_policy, workers)
    }

    #[staticmethod]
    fn significance(
        nan_policy: &str,
        workers: usize,
        variant: &str,
        min_periods: usize,
        method: &str,
        alternative: &str,
    ) -> PyResult<Self> {
        let method = self::method(method)?;
        let correlation = Self::correlation(nan_policy, workers, variant, min_periods)?;
        let options = correlation.options.method(method).alternative(self::alternative(alternative)?);
        Ok(Self { figure: Figure::Significance, options, is_exact: method == Method::Exact, ..correlation })
    }

    #[staticmethod]
    fn distance(nan_policy: &str, workers: usize, penalty: f64, normalized: bool) -> PyResult<Self> {
        Self::new(Figure::Distance, Options::new().penalty(penalty).normalized(normalized), nan_policy, workers)
    }

    #[staticmethod]
    fn interval(nan_policy: &str, workers: usize, confidence_level: f64) -> PyResult<Self> {
        Self::new(Figure::Interval, Options::new().confidence_level(confidence_level), nan_policy, workers)
    }

    #[staticmethod]
    fn counts(nan_policy: &str) -> PyResult<Self> {
        Self::new(Figure::Counts, Options::new(), nan_policy, 1)
    }

    #[staticmethod]
    fn top_k(workers: usize, penalty: f64, normalized: bool) -> PyResult<Self> {
        Ok(Self { figure: Figure::TopK, ..Self::distance("omit", workers, penalty, normalized)? })
    }
}

impl RankOptions {
    fn new(figure: Figure, options: Options, nan_policy: &str, workers: usize) -> PyResult<Self> {
        let nan_policy = self::nan_policy(nan_policy)?;
        let allows_missing = nan_policy != NanPolicy::Fail;
        Ok(Self { figure, options: options.nan_policy(nan_policy), is_exact: false, allows_missing, workers })
    }
}

fn nan_policy(name: &str) -> PyResult<NanPolicy> {
    match name {
        "raise" => Ok(NanPolicy::Fail),
        "omit" => Ok(NanPolicy::Omit),
        "propagate" => Ok(NanPolicy::Propagate),
        _ => Err(unknown(name)),
    }
}

fn variant(name: &str) -> PyResult<Variant> {
    match name {
        "a" => Ok(Variant::A),
        "b" => Ok(Variant::B),
        "c" => Ok(Variant::C),
        _ => Err(unknown(name)),
    }
}

fn method(name: &str) -> PyResult<Method> {
    match name {
        "auto" => Ok(Method::Auto),
        "exact" => Ok(Method::Exact),
        "asymptotic" => Ok(Method::Asymptotic),
        _ => Err(unknown(name)),
    }
}

fn alternative(name: &str) -> PyResult<Alternative> {
    match name {
        "two-sided" => Ok(Alternative::TwoSided),
        "less" => Ok(Alternative::Less),
        "greater" => Ok(Alternative::Greater),
        _ => Err(unknown(name)),
    }
}

fn unknown(name: &str) -> PyErr {
    PyValueError::new_err(format!("no option has the value {name}"))
}
