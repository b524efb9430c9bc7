//! The end of every call on one pair: from its labels to the Python object that was asked for.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyType};
use pyo3::{IntoPyObjectExt, PyTypeInfo};

use super::alignment;
use super::watch::Watch;
use crate::base::error::Result;
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::label::Labels;
use crate::pipeline::matching::rules::{Rules, Unmatched};
use crate::questions::pair::Pair;

#[derive(Clone, Copy)]
pub(super) enum Wanted<'a, 'py> {
    Distance,
    Normalized,
    /// An instance of this class, which is `tauseq.Alignment`.
    Alignment(&'a Bound<'py, PyType>),
}

impl<'a, 'py> Wanted<'a, 'py> {
    /// The package says what it wants by the type of the answer.
    #[inline(always)]
    pub fn new(kind: &'a Bound<'py, PyType>) -> Self {
        if kind.as_type_ptr() == PyInt::type_object_raw(kind.py()) {
            Self::Distance
        } else if kind.as_type_ptr() == PyFloat::type_object_raw(kind.py()) {
            Self::Normalized
        } else {
            Self::Alignment(kind)
        }
    }
}

/// `None` if that is no value of `unmatched`.
#[inline]
pub(super) fn rules(unmatched: &str, drop_cost: u64) -> Option<Rules> {
    let unmatched = match unmatched {
        "raise" => Unmatched::Fail,
        "drop" => Unmatched::Drop,
        "drop-approx" => Unmatched::DropApprox,
        "drop-last" => Unmatched::DropLast,
        "inf" => Unmatched::Infinite,
        _ => return None,
    };
    Some(Rules { unmatched, drop_cost })
}

/// Two labelled sequences, and how to compare them.
pub(super) struct LabelledPair {
    pub labels: Labels,
    pub lengths: (usize, usize),
    pub rules: Rules,
    pub workers: usize,
}

impl LabelledPair {
    pub fn run<T: Send>(self, py: Python, work: impl FnOnce(Pair) -> Result<T> + Send) -> PyResult<T> {
        let Self { labels, lengths, rules, workers } = self;
        let size = if rules.unmatched.searches() { pairs(labels.values.len()) as usize } else { labels.values.len() };
        Watch::run_on(py, size, workers, |job| work(Pair::new(lengths, rules, job, || Ok(labels))?))
    }

    pub fn answer<'py>(self, py: Python<'py>, wanted: Wanted<'_, 'py>) -> PyResult<Bound<'py, PyAny>> {
        match wanted {
            Wanted::Distance => self.run(py, |pair| pair.distance())?.into_bound_py_any(py),
            Wanted::Normalized => self.run(py, |pair| pair.score())?.normalized().into_bound_py_any(py),
            Wanted::Alignment(class) => {
                let (score, mapping, crossings) = self.run(py, |pair| {
                    let alignment = pair.align()?;
                    let mapping = alignment.mapping().map(|target| target.map_or(-1, |target| target as i64));
                    let crossings = alignment.crossings().map(|count| count as i64);
                    Ok((alignment.score(), memory::collect(mapping)?, memory::collect(crossings)?))
                })?;
                alignment::new(class, score, mapping.into_pyarray(py), crossings.into_pyarray(py))
            }
        }
    }
}
