//! Results that stay native objects, because they compute on demand.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::ranks::PairCounts;
use crate::{alignment, memory};

#[pyclass(module = "tauseq._core", frozen)]
pub(super) struct RankCounts(pub PairCounts);

#[pymethods]
impl RankCounts {
    fn counts(&self) -> (u64, u64, u64, u64, u64) {
        let PairCounts { concordant, discordant, tied_x, tied_y, tied_both, .. } = self.0;
        (concordant, discordant, tied_x, tied_y, tied_both)
    }

    fn distance(&self, penalty: f64) -> f64 {
        self.0.distance(penalty)
    }

    fn normalized_distance(&self, penalty: f64) -> f64 {
        self.0.normalized_distance(penalty)
    }

    fn correlation(&self, variant: char) -> f64 {
        match variant {
            'a' => self.0.tau_a(),
            'c' => self.0.tau_c(),
            _ => self.0.tau_b(),
        }
    }
}

#[pyclass(module = "tauseq._core")]
pub(super) struct Swaps(alignment::Swaps);

#[pymethods]
impl Swaps {
    #[new]
    fn new(mapping: PyReadonlyArray1<i64>) -> PyResult<Self> {
        // −1 becomes `UNMATCHED`.
        Ok(Self(alignment::Swaps::new(memory::collect(mapping.as_slice()?.iter().map(|&target| target as u32))?)))
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self) -> Option<usize> {
        self.0.next()
    }
}
