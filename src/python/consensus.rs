//! The calls behind both kinds of consensus: of sequences, and of rank vectors.

use std::time::{Duration, Instant};

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::aliases::Vector;
use super::labelled::Labelled;
use super::rank_numbers::{PinnedSide, Side};
use super::watch::{UNBOUNDED, Watch};
use crate::base::memory;
use crate::questions::consensus::proof::Proof;
use crate::questions::consensus::{Consensus, Draft};
use crate::questions::ranks;

/// The best order that the search has found. A `ConsensusProof` may still improve it.
#[pyclass(module = "tauseq._core")]
pub(super) struct ConsensusDraft(Draft);

/// Returns the instant that is `seconds` from now, or `None` if that is too far off to be a limit.
fn deadline_after(seconds: f64) -> Option<Instant> {
    let duration = Duration::try_from_secs_f64(seconds.max(0.0)).ok()?;
    Instant::now().checked_add(duration)
}

#[pymethods]
impl ConsensusDraft {
    /// Searches for a consensus of `sequences`, which are used up. It stops after `seconds`, which may be infinite.
    #[staticmethod]
    fn of_sequences(py: Python, sequences: &mut Labelled, weights: Vec<f64>, seconds: f64) -> PyResult<Self> {
        let labels = sequences.take()?;
        let lengths = sequences.lengths();
        let deadline = deadline_after(seconds);
        Watch::run(py, UNBOUNDED, |job| Draft::of_sequences(&labels, lengths, weights, deadline, job).map(Self))
    }

    /// Searches for a consensus of the rank vectors in `side`. It stops after `seconds`, which may be infinite.
    #[staticmethod]
    fn of_ranks(py: Python, side: Side, descending: bool, weights: Vec<f64>, seconds: f64) -> PyResult<Self> {
        let pinned = PinnedSide::new(&side)?;
        let vectors = pinned.vectors()?;
        let deadline = deadline_after(seconds);
        Watch::run(py, UNBOUNDED, |job| {
            let mut labels = Vec::new();
            ranks::push_labels(&vectors, &mut labels, job)?;
            Draft::of_ranks(labels, descending, weights, deadline, job).map(Self)
        })
    }

    /// Returns the fields of the result. The last field has the first and the last place of each item, end to end.
    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let consensus = Watch::run(py, UNBOUNDED, |job| self.0.finish(|position| position, job))?;
        let Consensus { ordering, distance, distances, lower_bound, optimal, places } = consensus;
        let ends = memory::collect(places.iter().flat_map(|range| [*range.start() as i64, *range.end() as i64]))?;
        let distances = distances.into_pyarray(py);
        let ends = ends.into_pyarray(py);
        (ordering, distance, distances, lower_bound, optimal, ends).into_pyobject(py)
    }
}

/// The state of an attempt to prove that a draft is optimal, part by part. The package runs the solver in between.
#[pyclass(module = "tauseq._core")]
pub(super) struct ConsensusProof(Proof);

#[pymethods]
impl ConsensusProof {
    #[new]
    fn new(py: Python, draft: &ConsensusDraft) -> PyResult<Self> {
        Watch::run(py, UNBOUNDED, |job| Proof::new(&draft.0.solver, job).map(Self))
    }

    /// Returns the parts whose order is not proven to be the best, the smallest first.
    fn open_parts(&self) -> Vec<usize> {
        self.0.open.clone()
    }

    /// Returns the margins of `part` in its present order, and the least saving that counts, both on the proof's grid
    /// of whole numbers. Returns `None` if time has run out.
    fn on_grid<'py>(
        &self,
        py: Python<'py>,
        draft: &ConsensusDraft,
        part: usize,
    ) -> PyResult<Option<(Vector<'py, i64>, i128)>> {
        let found = Watch::run(py, UNBOUNDED, |job| self.0.on_grid(&draft.0.solver, part, job))?;
        Ok(found.map(|(margins, least_saving)| (margins.into_pyarray(py), least_saving)))
    }

    /// Offers `draft` another `order` of `part`. No order saves more than `most_saved` against the present order.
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

    /// Anneals the next of the open parts for a moment.
    fn anneal(&mut self, py: Python, draft: &ConsensusDraft) -> PyResult<()> {
        Watch::run(py, UNBOUNDED, |job| self.0.anneal(&draft.0.solver, job))
    }

    /// Gives `draft` what annealing has found for the parts that were not proven.
    fn finish(&self, py: Python, draft: &mut ConsensusDraft) -> PyResult<()> {
        Watch::run(py, UNBOUNDED, |job| self.0.finish(&mut draft.0.solver, job))
    }
}
