//! A batch before any work is done: its sequences, its pairs, and how to write their results.

use crate::base::error::{Result, check_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::{Labels, Windowless};
use crate::pipeline::matching::rules::Rules;
use crate::tiles::grid::{Grid, Shape};

/// A pair with dropping costs about as much as so many without.
const DROPPING_COST: usize = 64;

/// How a result is written in a cell of 64 bits. On every scale, cells are ordered as their results are.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "python"), expect(dead_code))]
pub(crate) enum Scale {
    Count,
    /// The bits of the distance as a float.
    Float,
    /// The bits of the normalized distance.
    Normalized,
}

impl Scale {
    /// Every cell from this one up is infinite or NaN.
    pub fn infinity(self) -> u64 {
        if self == Self::Count { u64::MAX } else { f64::INFINITY.to_bits() }
    }

    /// Turns the distances between sequences with the same contents into cells.
    #[inline(always)]
    pub(super) fn convert(self, distances: &mut [u64], max_distance: u64) {
        let divisor = match self {
            Self::Count => return,
            Self::Float => 1.0,
            Self::Normalized => max_distance.max(1) as f64,
        };
        distances.iter_mut().for_each(|cell| *cell = (*cell as f64 / divisor).to_bits());
    }
}

pub(crate) struct Batch<'a> {
    pub(super) labels: Vec<u32>,
    /// Where each sequence's labels start, and where the last one's end.
    pub(super) bounds: Vec<usize>,
    pub(super) windowless: Windowless,
    pub(super) grid: Grid,
    pub(super) rules: Rules,
    pub(super) scale: Scale,
    pub(super) job: Job<'a>,
}

impl<'a> Batch<'a> {
    pub fn new(
        labels: Labels,
        lengths: impl ExactSizeIterator<Item = usize>,
        shape: Shape,
        rules: Rules,
        scale: Scale,
        job: Job<'a>,
    ) -> Result<Self> {
        let mut bounds = memory::with_capacity(check_length(lengths.len())? + 1)?;
        bounds.push(0);
        lengths.for_each(|length| bounds.push(bounds[bounds.len() - 1] + length));
        let grid = Grid { shape, sequences: bounds.len() - 1 };
        let average_length = 1 + labels.values.len() / grid.sequences.max(1);
        let per_pair = if rules.unmatched.drops() { DROPPING_COST * average_length } else { average_length };
        Ok(Self {
            labels: labels.values,
            bounds,
            windowless: labels.windowless,
            grid,
            rules,
            scale,
            job: grid.sized(job, per_pair),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.grid.sequences
    }

    pub(super) fn sequence(&self, index: usize) -> &[u32] {
        &self.labels[self.bounds[index]..self.bounds[index + 1]]
    }

    pub(super) fn average_length(&self) -> usize {
        self.labels.len() / self.len().max(1)
    }
}
