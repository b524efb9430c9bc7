//! The end of every call on one pair: from its labels to the Python object that was asked for.

use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::watch::{LONG, Watch};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::ends::pair::Pair;
use crate::pipeline::label::Labels;
use crate::pipeline::matching::rules::{Rules, Unmatched};

/// From this many elements on, a search may take long.
const LONG_SEARCH: usize = 128;

#[pyclass(module = "tauseq._core", frozen, from_py_object, rename_all = "UPPERCASE")]
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Distance,
    Normalized,
    /// The arguments of `tauseq.Alignment`.
    Alignment,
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
pub(super) struct Question {
    pub labels: Labels,
    pub lengths: (usize, usize),
    pub rules: Rules,
    pub workers: usize,
}

impl Question {
    pub fn run<T: Send>(self, py: Python, work: impl FnOnce(Pair) -> Result<T> + Send) -> PyResult<T> {
        let Self { labels, lengths, rules, workers } = self;
        let long = labels.values.len() >= if rules.unmatched.searches() { LONG_SEARCH } else { LONG };
        Watch::run(py, long, workers, None, |job: Job| work(Pair::new(lengths, rules, job, || Ok(labels))?))
    }

    pub fn answer(self, py: Python<'_>, wanted: Wanted) -> PyResult<Bound<'_, PyAny>> {
        match wanted {
            Wanted::Distance => self.run(py, |pair| pair.distance())?.into_bound_py_any(py),
            Wanted::Normalized => self.run(py, |pair| pair.score())?.normalized().into_bound_py_any(py),
            Wanted::Alignment => {
                let (score, mapping, crossings) = self.run(py, |pair| {
                    let alignment = pair.align()?;
                    let mapping = alignment.mapping().map(|target| target.map_or(-1, |target| target as i64));
                    let crossings = alignment.crossings().map(|count| count as i64);
                    Ok((alignment.score(), memory::collect(mapping)?, memory::collect(crossings)?))
                })?;
                let (mapping, crossings) = (mapping.into_pyarray(py), crossings.into_pyarray(py));
                (
                    score.distance,
                    score.max_distance,
                    score.normalized(),
                    score.matched,
                    mapping,
                    crossings,
                    score.optimal,
                )
                    .into_bound_py_any(py)
            }
        }
    }
}
