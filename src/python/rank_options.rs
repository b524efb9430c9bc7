//! What a call in `tauseq.ranks` asks for.

use pyo3::prelude::*;

use super::options::{ALTERNATIVE_CHOICES, METHOD_CHOICES, NAN_POLICY_CHOICES, VARIANT_CHOICES};
use crate::api::ranks::{Method, NanPolicy, Options};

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

/// The figure that a call asks for, with the options for working it out.
#[pyclass(module = "tauseq._core", frozen)]
pub(super) struct RankOptions {
    pub figure: Figure,
    pub options: Options,
    /// Whether an exact p-value is demanded. That may take long, however few the items are.
    pub is_exact: bool,
    /// Whether a vector may have missing values without an error.
    #[pyo3(get)]
    pub allows_missing: bool,
    #[pyo3(get)]
    pub workers: usize,
}

/// There is one constructor for each [`Figure`]. The package has checked their arguments, and passes them by position,
/// which takes half the time of keywords.
#[pymethods]
impl RankOptions {
    #[staticmethod]
    fn correlation(nan_policy: &str, workers: usize, variant: &str, min_periods: usize) -> PyResult<Self> {
        let variant = VARIANT_CHOICES.value_of(variant)?;
        let options = Options::new().variant(variant).min_periods(min_periods);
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
        let method = METHOD_CHOICES.value_of(method)?;
        let correlation = Self::correlation(nan_policy, workers, variant, min_periods)?;
        let alternative = ALTERNATIVE_CHOICES.value_of(alternative)?;
        let options = correlation.options.method(method).alternative(alternative);
        let is_exact = method == Method::Exact;
        Ok(Self { figure: Figure::Significance, options, is_exact, ..correlation })
    }

    #[staticmethod]
    fn distance(nan_policy: &str, workers: usize, penalty: f64, normalized: bool) -> PyResult<Self> {
        let options = Options::new().penalty(penalty).normalized(normalized);
        Self::new(Figure::Distance, options, nan_policy, workers)
    }

    #[staticmethod]
    fn interval(nan_policy: &str, workers: usize, confidence_level: f64) -> PyResult<Self> {
        let options = Options::new().confidence_level(confidence_level);
        Self::new(Figure::Interval, options, nan_policy, workers)
    }

    #[staticmethod]
    fn counts(nan_policy: &str) -> PyResult<Self> {
        let workers = 1;
        Self::new(Figure::Counts, Options::new(), nan_policy, workers)
    }

    #[staticmethod]
    fn top_k(workers: usize, penalty: f64, normalized: bool) -> PyResult<Self> {
        let distance = Self::distance("omit", workers, penalty, normalized)?;
        Ok(Self { figure: Figure::TopK, ..distance })
    }
}

impl RankOptions {
    fn new(figure: Figure, options: Options, nan_policy: &str, workers: usize) -> PyResult<Self> {
        let nan_policy = NAN_POLICY_CHOICES.value_of(nan_policy)?;
        let options = options.nan_policy(nan_policy);
        let allows_missing = nan_policy != NanPolicy::Fail;
        Ok(Self { figure, options, is_exact: false, allows_missing, workers })
    }
}
