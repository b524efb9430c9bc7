//! The calls behind both kinds of consensus.

use std::time::{Duration, Instant};

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::labelled::Labelled;
use super::ranks::take_all;
use super::watch::{UNBOUNDED, Watch};
use crate::questions::consensus::{Consensus, Draft};

#[pyclass(module = "tauseq._core")]
pub(super) struct ConsensusDraft(Draft);

fn deadline(seconds: f64) -> Option<Instant> {
    Instant::now().checked_add(Duration::try_from_secs_f64(seconds.max(0.0)).ok()?)
}

#[pymethods]
impl ConsensusDraft {
    /// The search stops early after so many seconds, which may be infinite.
    #[staticmethod]
    fn of_sequences(py: Python, sequences: &mut Labelled, weights: Vec<f64>, seconds: f64) -> PyResult<Self> {
        let (labels, lengths) = (sequences.take()?, sequences.lengths());
        Watch::run(py, UNBOUNDED, |job| {
            Draft::of_sequences(&labels, lengths, weights, deadline(seconds), job).map(Self)
        })
    }

    #[staticmethod]
    fn of_ranks(vectors: &Bound<PyList>, weights: Vec<f64>, seconds: f64) -> PyResult<Self> {
        let labels = take_all(vectors)?;
        Watch::run(vectors.py(), UNBOUNDED, |job| Draft::of_ranks(labels, weights, deadline(seconds), job).map(Self))
    }

    fn start_proof(&mut self, py: Python) -> PyResult<Vec<usize>> {
        Watch::run(py, UNBOUNDED, |job| self.0.solver.start_proof(job))
    }

    fn on_grid<'py>(&self, py: Python<'py>, part: usize) -> PyResult<(Bound<'py, PyArray1<i64>>, i128)> {
        let (margins, step) = Watch::run(py, UNBOUNDED, |job| self.0.solver.on_grid(part, job))?;
        Ok((margins.into_pyarray(py), step))
    }

    fn improve(&mut self, py: Python, part: usize, order: Vec<usize>, most_saved: i128) -> PyResult<()> {
        Watch::run(py, UNBOUNDED, |job| self.0.solver.improve(part, &order, most_saved, job))
    }

    /// The fields of the result.
    #[expect(clippy::type_complexity, reason = "they are a dataclass's arguments")]
    fn finish<'py>(&self, py: Python<'py>) -> PyResult<(Vec<usize>, f64, Bound<'py, PyArray1<u64>>, f64, bool)> {
        let Consensus { ordering, distance, distances, lower_bound, optimal } =
            Watch::run(py, UNBOUNDED, |job| self.0.finish(|position| position, job))?;
        Ok((ordering, distance, distances.into_pyarray(py), lower_bound, optimal))
    }
}
