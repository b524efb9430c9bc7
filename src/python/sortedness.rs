//! The inversions of one native sequence.

use pyo3::prelude::*;

use super::errors::not_native;
use super::labelling::label_native;
use super::native::Native;
use super::reading;
use super::watch::Watch;
use crate::base::job::Job;
use crate::pipeline::label::Algorithm;
use crate::questions::sortedness::{self, Prepared};

/// Counts the inversions of `sequence`. If it is not native, this raises a `Failure` with the fault `NOT_NATIVE`.
#[pyfunction]
pub(super) fn inversions(sequence: &Bound<PyAny>, reverse: bool) -> PyResult<u64> {
    let py = sequence.py();
    let prepare = |sequences: &[Native; 1], watch: &Watch, job: Job| {
        let label = || label_native(sequences, Algorithm::Sort, watch, job);
        sortedness::prepare(&sequences[0], label, reverse, job)
    };
    let finish = |prepared: Option<Prepared>| match prepared {
        None => Err(not_native()),
        Some(Prepared::Counted(count)) => Ok(count),
        Some(Prepared::Labelled(labels)) => {
            Watch::run(py, labels.values.len(), |job| sortedness::inversions(labels, reverse, job))
        }
    };
    let workers = 1;
    reading::read([sequence], workers, prepare, finish)
}
