//! Which pairs a batch has, and where each one's cell goes.

use std::ops::Range;

use crate::base::error::{Error, Result};
use crate::base::job::{Job, ranges};
use crate::base::pairs::pairs;

/// Which pairs to measure.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    /// So many sequences are the rows, and the rest the columns.
    Rectangle(usize),
    /// Every sequence is a row, and the later ones are its columns.
    Triangle,
}

/// A block of pairs that fits the cache, and that one thread takes.
#[derive(Clone, Copy)]
pub(crate) struct TileSize {
    pub height: usize,
    pub width: usize,
    /// A tile's first column is a multiple of this.
    pub alignment: usize,
}

impl TileSize {
    pub const MOST_COUNTED: usize = 64;

    /// Part of one row, of about a million elements.
    pub fn for_counting(length: usize) -> Self {
        Self { height: 1, width: ((1 << 20) / (length + 1)).clamp(4, Self::MOST_COUNTED), alignment: 1 }
    }
}

/// Tiles cover a triangle as all its sequences but the last, against all but the first.
impl Shape {
    /// The first of those columns that a row meets.
    pub fn first_column_of(self, row: usize) -> usize {
        if self == Self::Triangle { row } else { 0 }
    }

    /// The rows and columns of each tile.
    pub fn tiles(
        self,
        rows: usize,
        columns: usize,
        size: TileSize,
    ) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        ranges(0..rows, size.height).flat_map(move |rows| {
            let start = self.first_column_of(rows.start) / size.alignment * size.alignment;
            ranges(start..columns, size.width).map(move |columns| (rows.clone(), columns))
        })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub shape: Shape,
    /// Rows and columns together.
    pub sequences: usize,
}

impl Grid {
    pub fn rows(self) -> usize {
        if let Shape::Rectangle(rows) = self.shape { rows } else { self.sequences }
    }

    /// The index, among all sequences, of column 0.
    pub fn first_column(self) -> usize {
        if let Shape::Rectangle(rows) = self.shape { rows } else { 0 }
    }

    pub fn columns(self) -> usize {
        self.sequences - self.first_column()
    }

    /// One for each pair.
    pub fn cells(self) -> Result<usize> {
        let is_triangle = self.shape == Shape::Triangle;
        let cells = if is_triangle { pairs(self.sequences) } else { self.rows() as u64 * self.columns() as u64 };
        cells.try_into().map_err(|_| Error::OutOfMemory)
    }

    /// The job, with no more threads than these pairs can keep busy if each costs so many elements.
    pub fn sized(self, job: Job, cost: usize) -> Job {
        job.sized_for(self.cells().unwrap_or(usize::MAX).saturating_mul(cost))
    }

    /// The columns that a row is measured against.
    pub fn columns_of(self, row: usize) -> Range<usize> {
        (if self.shape == Shape::Triangle { row + 1 } else { 0 })..self.columns()
    }

    /// The number of cells in the rows before this one.
    pub fn cells_before(self, row: usize) -> usize {
        match self.shape {
            Shape::Rectangle(_) => row * self.columns(),
            Shape::Triangle => (pairs(self.sequences) - pairs(self.sequences - row)) as usize,
        }
    }
}
