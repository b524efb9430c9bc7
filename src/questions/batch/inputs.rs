//! A batch before any work is done: its sequences, its pairs, and how to write their results.

use std::ops::Range;

use crate::base::error::{Result, check_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::{Labels, Windowless};
use crate::pipeline::matching::rules::Rules;
use crate::tiles::grid::{Grid, Shape};

/// A pair with dropping takes about as long as this number of pairs without. That decides how many threads are started.
const DROPPING_SLOWDOWN: usize = 64;

/// How a result is written in a cell of 64 bits. On every scale, cells are ordered as their results are.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "python"), expect(dead_code))]
pub(crate) enum Scale {
    /// The cell is the distance itself.
    Count,
    /// The cell has the bits of the distance as a float.
    Float,
    /// The cell has the bits of the normalized distance.
    Normalized,
}

impl Scale {
    /// Returns the cell of an infinite distance. Every greater cell is a NaN.
    pub fn infinity(self) -> u64 {
        if self == Self::Count { u64::MAX } else { f64::INFINITY.to_bits() }
    }

    /// Turns the `distances` between sequences with the same contents into cells, in place.
    #[inline(always)]
    pub(super) fn convert(self, distances: &mut [u64], max_distance: u64) {
        let divisor = match self {
            Self::Count => return,
            Self::Float => 1.0,
            // If the maximum is 0, then so is every distance, and its cell must be 0 and not NaN.
            Self::Normalized => max_distance.max(1) as f64,
        };
        for cell in distances {
            *cell = (*cell as f64 / divisor).to_bits();
        }
    }
}

/// Labelled sequences, with the pairs of them that are to be measured.
pub(crate) struct Batch<'a> {
    /// The labels of all sequences, end to end.
    pub(super) labels: Vec<u32>,
    /// Where each sequence starts in `labels`, and then where the last sequence ends.
    pub(super) bounds: Vec<usize>,
    pub(super) windowless: Windowless,
    pub(super) grid: Grid,
    pub(super) rules: Rules,
    pub(super) scale: Scale,
    pub(super) job: Job<'a>,
}

impl<'a> Batch<'a> {
    /// Makes a batch from the `labels` of sequences that have these `lengths`, end to end.
    pub fn new(
        labels: Labels,
        lengths: impl ExactSizeIterator<Item = usize>,
        shape: Shape,
        rules: Rules,
        scale: Scale,
        job: Job<'a>,
    ) -> Result<Self> {
        let sequences = check_length(lengths.len())?;
        let mut bounds = memory::with_capacity(sequences + 1)?;
        let mut end = 0;
        bounds.push(end);
        for length in lengths {
            end += length;
            bounds.push(end);
        }
        let grid = Grid { shape, sequences: bounds.len() - 1 };

        // Even a pair of empty sequences costs something, hence the 1.
        let mut cost_per_pair = 1 + labels.values.len() / grid.sequences.max(1);
        if rules.unmatched.drops() {
            cost_per_pair *= DROPPING_SLOWDOWN;
        }
        let job = grid.sized_job(job, cost_per_pair);
        Ok(Self { labels: labels.values, bounds, windowless: labels.windowless, grid, rules, scale, job })
    }

    /// Returns the number of sequences, rows and columns together.
    pub(super) fn len(&self) -> usize {
        self.grid.sequences
    }

    /// Returns where the sequence at `index` lies in `labels`.
    #[inline]
    pub(super) fn positions_of(&self, index: usize) -> Range<usize> {
        self.bounds[index]..self.bounds[index + 1]
    }

    /// Returns the labels of the sequence at `index`.
    pub(super) fn sequence(&self, index: usize) -> &[u32] {
        &self.labels[self.positions_of(index)]
    }

    pub(super) fn average_length(&self) -> usize {
        self.labels.len() / self.len().max(1)
    }
}
