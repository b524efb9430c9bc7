//! Many sequences at once. All are labelled together, once.
//!
//! Sequences with the same contents form a *group*, in which "the k-th copy of x" names the same thing
//! throughout; so each is matched once, against the group's first. [`groups`] finds them, [`tiles`] measures
//! the pairs within each, and [`sinks`] takes the results. Pairs with different contents are an error, or are
//! never looked at, or go through the pipeline for one pair.

mod bits;
mod groups;
mod sinks;
mod tiles;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use self::groups::Groups;
pub use self::sinks::Neighbor;
use self::sinks::{Matrix, Nearest, Sink};
use crate::count::pairs;
use crate::error::{Error, Result, check_length, check_same_length};
use crate::job::{Job, STRIDE, ranges};
use crate::label::Labels;
use crate::memory;
use crate::pair;
use crate::rules::{Rules, Unmatched};

/// Which pairs to measure.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    /// So many sequences are the rows, and the rest the columns.
    Rectangle(usize),
    /// Every sequence is a row, and the later ones are its columns.
    Triangle,
}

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
    fn convert(self, distances: &mut [u64], max_distance: u64) {
        let divisor = match self {
            Self::Count => return,
            Self::Float => 1.0,
            Self::Normalized => max_distance.max(1) as f64,
        };
        distances.iter_mut().for_each(|cell| *cell = (*cell as f64 / divisor).to_bits());
    }
}

pub(crate) struct Batch<'a> {
    labels: Vec<u32>,
    /// Where each sequence's labels start, and where the last one's end.
    bounds: Vec<usize>,
    shape: Shape,
    rules: Rules,
    scale: Scale,
    job: Job<'a>,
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
        let mut batch = Self { labels: labels.values, bounds, shape, rules, scale, job };
        // A search costs far more than its elements would suggest.
        let per_pair = (1 + batch.labels.len() / batch.len().max(1)) * if rules.unmatched.drops() { 64 } else { 1 };
        batch.job = job.sized_for(usize::try_from(batch.pairs()).unwrap_or(usize::MAX).saturating_mul(per_pair));
        Ok(batch)
    }

    /// The cells of all pairs, row by row.
    pub fn matrix(&self) -> Result<Vec<u64>> {
        let groups = self.groups()?;
        let matrix = Matrix::new(self)?;
        self.measure_all(&groups, &matrix)?;
        Ok(matrix.into_cells())
    }

    /// For each row, its `k` least finite cells in order, filled up with [`Neighbor::NONE`].
    pub fn nearest(&self, k: usize) -> Result<Vec<Neighbor>> {
        let groups = self.groups()?;
        let slots = self.rows().checked_mul(k).ok_or(Error::OutOfMemory)?;
        let mut slots = memory::collect(std::iter::repeat_n(Neighbor::NONE, slots))?;
        if k > 0 {
            self.measure_all(&groups, &Nearest::new(self, &mut slots, k)?)?;
            self.job.each(slots.chunks_mut(k * STRIDE.div_ceil(k)), |job, rows| {
                rows.chunks_mut(k).for_each(<[_]>::sort_unstable);
                job.check()
            })?;
        }
        Ok(slots)
    }

    /// The cells of the diagonal.
    pub fn paired(&self) -> Result<Vec<u64>> {
        check_same_length(self.rows(), self.columns())?;
        let cells = memory::zeroed::<AtomicU64>(self.rows())?;
        self.job.each(ranges(0..self.rows(), self.pairs_per_task()), |job, rows| {
            for row in rows.clone() {
                cells[row].store(self.measure(row, row, job)?, Relaxed);
            }
            job.advance(rows.len());
            job.check()
        })?;
        Ok(sinks::into_plain(cells))
    }

    fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    fn rows(&self) -> usize {
        if let Shape::Rectangle(rows) = self.shape { rows } else { self.len() }
    }

    /// The index, among all sequences, of column 0.
    fn first_column(&self) -> usize {
        if let Shape::Rectangle(rows) = self.shape { rows } else { 0 }
    }

    fn columns(&self) -> usize {
        self.len() - self.first_column()
    }

    fn pairs(&self) -> u64 {
        if self.shape == Shape::Triangle { pairs(self.len()) } else { self.rows() as u64 * self.columns() as u64 }
    }

    /// The columns that a row is measured against.
    fn columns_of(&self, row: usize) -> std::ops::Range<usize> {
        (if self.shape == Shape::Triangle { row + 1 } else { 0 })..self.columns()
    }

    fn sequence(&self, index: usize) -> &[u32] {
        &self.labels[self.bounds[index]..self.bounds[index + 1]]
    }

    /// How many pairs of average length make a task worth handing out.
    fn pairs_per_task(&self) -> usize {
        (1 + 2048 * self.len() / (self.labels.len() + 1)).min(256)
    }

    /// Groups the sequences. Under `Fail`, first reports the earliest pair whose contents differ.
    fn groups(&self) -> Result<Groups> {
        let groups = Groups::new(self)?;
        if self.rules.unmatched == Unmatched::Fail && self.rows() > 0 && self.columns() > 0 {
            // If row 0 agrees with every column, they all agree, and column 0 stands for them.
            let first_row = self.columns_of(0).map(|column| (0, column));
            let mut pairs = first_row.chain((0..self.rows()).map(|row| (row, 0)));
            if let Some((row, column)) =
                pairs.find(|&(row, column)| !groups.together(row, self.first_column() + column))
            {
                self.measure(row, column, self.job)?;
            }
        }
        Ok(groups)
    }

    fn measure_all(&self, groups: &Groups, sink: &impl Sink) -> Result<()> {
        tiles::measure(self, groups, sink)?;
        if !self.rules.unmatched.drops() {
            return Ok(());
        }
        let size = self.pairs_per_task();
        let tasks = (0..self.rows()).flat_map(|row| ranges(self.columns_of(row), size).map(move |run| (row, run)));
        self.job.each(tasks, |job, (row, columns)| {
            for column in columns.filter(|column| !groups.together(row, self.first_column() + column)) {
                sink.put(row, &[(self.first_column() + column) as u32], &[self.measure(row, column, job)?]);
                job.advance(1);
            }
            job.check()
        })
    }

    /// The cell of one pair, by itself.
    fn measure(&self, row: usize, column: usize, job: Job) -> Result<u64> {
        let (a, b) = (self.sequence(row), self.sequence(self.first_column() + column));
        let cell = match self.scale {
            Scale::Count => pair::distance(a, b, self.rules, job),
            Scale::Float => pair::distance(a, b, self.rules, job).map(|distance| (distance as f64).to_bits()),
            Scale::Normalized => pair::score(a, b, self.rules, job).map(|score| score.normalized().to_bits()),
        };
        cell.or_else(|error| match error {
            _ if error.is_mismatch() && self.rules.unmatched == Unmatched::Infinite => Ok(self.scale.infinity()),
            _ if error.is_mismatch() || matches!(error, Error::SearchLimit | Error::CostOverflow) => {
                Err(Error::Pair { first: row, second: column, cause: Box::new(error) })
            }
            _ => Err(error),
        })
    }
}
