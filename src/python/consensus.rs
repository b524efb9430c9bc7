//! The calls behind both kinds of consensus.

use std::time::{Duration, Instant};

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::labelled::Labelled;
use super::rank_numbers::{PinnedSide, Side};
use super::watch::{UNBOUNDED, Watch};
use crate::base::memory;
use crate::questions::consensus::proof::Proof;
use crate::questions::consensus::{Consensus, Draft};
use crate::questions::ranks;

#[pyclass(module = "tauseq._core")]
pub(super) struct ConsensusDraft(Draft);

/// The way from a draft to a proof.
#[pyclass(module = "tauseq._core")]
pub(super) struct ConsensusProof(Proof);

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
    fn of_ranks(py: Python, side: Side, descending: bool, weights: Vec<f64>, seconds: f64) -> PyResult<Self> {
        let pinned = PinnedSide::new(&side)?;
        let vectors = pinned.vectors()?;
        let deadline = deadline(seconds);
        Watch::run(py, UNBOUNDED, |job| {
            let mut labels = Vec::new();
            ranks::push_labels(&vectors, &mut labels, job)?;
            Draft::of_ranks(labels, descending, weights, deadline, job).map(Self)
        })
    }

    /// The fields of the result. The last has the first and the last place of each item, end to end.
    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let Consensus { ordering, distance, distances, lower_bound, optimal, places } =
            Watch::run(py, UNBOUNDED, |job| self.0.finish(|position| position, job))?;
        let ends = memory::collect(places.iter().flat_map(|places| [*places.start() as i64, *places.end() as i64]))?;
        (ordering, distance, distances.into_pyarray(py), lower_bound, optimal, ends.into_pyarray(py)).into_pyobject(py)
    }
}

#[pymethods]
impl ConsensusProof {
    #[new]
    fn new(py: Python, draft: &ConsensusDraft) -> PyResult<Self> {
        Watch::run(py, UNBOUNDED, |job| Proof::new(&draft.0.solver, job).map(Self))
    }

    fn open_parts(&self) -> Vec<usize> {
        self.0.open.clone()
    }

    fn on_grid<'py>(
        &self,
        py: Python<'py>,
        draft: &ConsensusDraft,
        part: usize,
    ) -> PyResult<Option<(Bound<'py, PyArray1<i64>>, i128)>> {
        let found = Watch::run(py, UNBOUNDED, |job| self.0.on_grid(&draft.0.solver, part, job))?;
        Ok(found.map(|(margins, step)| (margins.into_pyarray(py), step)))
    }

    fn improve(
        &self,
        py: Python,
        draft: &mut ConsensusDraft,
        part: usize,
        order: Vec<u32>,
        most_saved: i128,
    ) -> PyResult<()> {
        Watch::run(py, UNBOUNDED, |job| self.0.improve(&mut draft.0.solver, part, &order, most_saved, job))
    }

    fn anneal(&mut self, py: Python, draft: &ConsensusDraft) -> PyResult<()> {
        Watch::run(py, UNBOUNDED, |job| self.0.anneal(&draft.0.solver, job))
    }

    fn finish(&self, py: Python, draft: &mut ConsensusDraft) -> PyResult<()> {
        Watch::run(py, UNBOUNDED, |job| self.0.finish(&mut draft.0.solver, job))
    }
}
