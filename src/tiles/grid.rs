//! Which pairs a batch has, and where each one's cell goes.

use std::ops::Range;

use crate::base::error::{Error, Result};
use crate::base::job::{Job, ranges};
use crate::base::pairs::pairs;

/// Which pairs to measure.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    /// The first sequences, as many as the number says, are the rows. The other sequences are the columns.
    Rectangle(usize),
    /// Every sequence is a row, and the later sequences are its columns.
    Triangle,
}

/// The size of a *tile*, which is a block of pairs that fits the cache, and that one thread takes.
#[derive(Clone, Copy)]
pub(crate) struct TileSize {
    /// The most rows in a tile.
    pub height: usize,
    /// The most columns in a tile.
    pub width: usize,
    /// A tile's first column is a multiple of this number.
    pub alignment: usize,
}

impl TileSize {
    /// A tile for counting has about this number of elements in its columns. Greater tiles prepare their row less
    /// often, and smaller tiles share the work more evenly among threads.
    const ELEMENTS_PER_COUNTED_TILE: usize = 1 << 20;

    /// A tile for counting is at least this wide, so that several pairs share the cost of preparing the row.
    const FEWEST_COUNTED_COLUMNS: usize = 4;

    /// A tile for counting is at most this wide, so that its results fit a small array on the stack.
    pub const MOST_COUNTED_COLUMNS: usize = 64;

    /// Returns the size for pairs that are counted one by one, and whose sequences have this `length`. Such a tile is
    /// part of one row.
    pub fn for_counting(length: usize) -> Self {
        let columns = Self::ELEMENTS_PER_COUNTED_TILE / (length + 1);
        let width = columns.clamp(Self::FEWEST_COUNTED_COLUMNS, Self::MOST_COUNTED_COLUMNS);
        Self { height: 1, width, alignment: 1 }
    }
}

/// The tiles of a triangle number their columns in another way than [`Grid`] does. Their rows are all sequences except
/// the last, and their columns are all sequences except the first. So row `i` meets the columns from `i` on.
impl Shape {
    /// Returns the first column that `row` meets, as tiles number the columns.
    pub fn first_column_of(self, row: usize) -> usize {
        match self {
            Self::Rectangle(_) => 0,
            Self::Triangle => row,
        }
    }

    /// Returns the rows and the columns of each tile. At the diagonal of a triangle, a tile that is higher than one row
    /// or is aligned also covers pairs that are not wanted.
    pub fn tiles(
        self,
        rows: usize,
        columns: usize,
        size: TileSize,
    ) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        ranges(0..rows, size.height).flat_map(move |tile_rows| {
            let first_column = self.first_column_of(tile_rows.start);
            let aligned_start = first_column / size.alignment * size.alignment;
            ranges(aligned_start..columns, size.width).map(move |tile_columns| (tile_rows.clone(), tile_columns))
        })
    }
}

/// The pairs of a batch. The number of a row is also its index among all sequences.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub shape: Shape,
    /// The number of sequences, rows and columns together.
    pub sequences: usize,
}

impl Grid {
    /// Returns the number of rows.
    pub fn rows(self) -> usize {
        match self.shape {
            Shape::Rectangle(rows) => rows,
            Shape::Triangle => self.sequences,
        }
    }

    /// Returns the number of columns.
    pub fn columns(self) -> usize {
        self.sequences - self.first_column()
    }

    /// Returns the index of column 0 among all sequences.
    pub fn first_column(self) -> usize {
        match self.shape {
            Shape::Rectangle(rows) => rows,
            Shape::Triangle => 0,
        }
    }

    /// Returns the index of `column` among all sequences.
    #[inline(always)]
    pub fn index_of_column(self, column: usize) -> usize {
        self.first_column() + column
    }

    /// Returns the number of cells, of which each pair has one. Fails if that number does not fit a `usize`.
    pub fn cells(self) -> Result<usize> {
        let cells = match self.shape {
            Shape::Rectangle(_) => self.rows() as u64 * self.columns() as u64,
            Shape::Triangle => pairs(self.sequences),
        };
        cells.try_into().map_err(|_| Error::OutOfMemory)
    }

    /// Returns `job` with no more threads than the pairs can keep busy. `cost_per_pair` is counted in elements.
    pub fn sized_job(self, job: Job, cost_per_pair: usize) -> Job {
        let cells = self.cells().unwrap_or(usize::MAX);
        job.sized_for(cells.saturating_mul(cost_per_pair))
    }

    /// Returns the columns that `row` is measured against.
    pub fn columns_of(self, row: usize) -> Range<usize> {
        let start = match self.shape {
            Shape::Rectangle(_) => 0,
            Shape::Triangle => row + 1,
        };
        start..self.columns()
    }

    /// Returns the number of cells in the rows before `row`.
    pub fn cells_before(self, row: usize) -> usize {
        match self.shape {
            Shape::Rectangle(_) => row * self.columns(),
            // The rows from `row` on make a smaller triangle.
            Shape::Triangle => (pairs(self.sequences) - pairs(self.sequences - row)) as usize,
        }
    }
}
