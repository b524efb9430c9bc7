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

/// Any other sequence is a `Failure`, as in [`compare`](super::pair::compare).
#[pyfunction]
pub(super) fn inversions(sequence: &Bound<PyAny>, reverse: bool) -> PyResult<u64> {
    let prepare = |sequences: &[Native; 1], watch: &Watch, job: Job| {
        let label = || label_native(sequences, Algorithm::Sort, watch, job);
        sortedness::prepare(&sequences[0], label, reverse, job)
    };
    reading::read([sequence], 1, prepare, |prepared| match prepared.ok_or_else(not_native)? {
        Prepared::Counted(count) => Ok(count),
        Prepared::Labelled(labels) => {
            Watch::run(sequence.py(), labels.values.len(), |job| sortedness::inversions(labels, reverse, job))
        }
    })
}
