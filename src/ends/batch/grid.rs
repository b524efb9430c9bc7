//! Which pairs a batch has, and where each one's cell goes.

use std::ops::Range;

use crate::base::pairs::pairs;

/// Which pairs to measure.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    /// So many sequences are the rows, and the rest the columns.
    Rectangle(usize),
    /// Every sequence is a row, and the later ones are its columns.
    Triangle,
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

    pub fn pairs(self) -> u64 {
        if self.shape == Shape::Triangle { pairs(self.sequences) } else { self.rows() as u64 * self.columns() as u64 }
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
