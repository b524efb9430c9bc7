//! Where a batch's results go. They arrive from any thread and in any order.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::error::Result;
use crate::base::job::{Job, STRIDE, lock};
use crate::base::memory;
use crate::tiles::grid::Grid;

pub(super) trait Sink: Sync {
    /// Takes cells of one row. The columns ascend, and are indices among all sequences of the batch.
    fn put(&self, row: usize, columns: &[u32], cells: &[u64]);
}

/// Every cell, row by row; of a triangle, only those right of the diagonal.
pub(super) struct Matrix {
    grid: Grid,
    /// Each cell has one writer. Atomics only let threads share the vector, and cost nothing more.
    cells: Vec<AtomicU64>,
}

impl Matrix {
    /// `skipped` is the cell of the pairs that are never put, if there are such.
    pub fn new(grid: Grid, skipped: Option<u64>, job: Job) -> Result<Self> {
        let mut cells = memory::zeroed::<AtomicU64>(grid.cells()?)?;
        if let Some(skipped) = skipped {
            job.each(cells.chunks_mut(16 * STRIDE), |job, cells| {
                cells.fill_with(|| skipped.into());
                job.check()
            })?;
        }
        Ok(Self { grid, cells })
    }

    /// Reuses the allocation, and compiles to nothing.
    pub fn into_cells(self) -> Vec<u64> {
        self.cells.into_iter().map(AtomicU64::into_inner).collect()
    }
}

impl Sink for Matrix {
    #[inline(always)]
    fn put(&self, row: usize, columns: &[u32], cells: &[u64]) {
        let first = self.grid.first_column() + self.grid.columns_of(row).start;
        let row = &self.cells[self.grid.cells_before(row)..];
        columns.iter().zip(cells).for_each(|(&column, &cell)| row[column as usize - first].store(cell, Relaxed));
    }
}

/// One of the choices nearest to a query. Neighbours are ordered by distance, then by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Neighbor {
    /// How far it is from the query.
    pub distance: u64,
    /// Its index among the choices.
    pub index: usize,
}

impl Neighbor {
    /// An empty slot, which is farther than any neighbour.
    pub(crate) const NONE: Self = Self { distance: u64::MAX, index: usize::MAX };
}

/// The least finite cells of each row, as a heap with the farthest on top.
pub(super) struct Nearest<'a> {
    heaps: Vec<Mutex<&'a mut [Neighbor]>>,
    first_column: usize,
    infinity: u64,
}

impl<'a> Nearest<'a> {
    pub fn new(grid: Grid, infinity: u64, slots: &'a mut [Neighbor], k: usize) -> Result<Self> {
        let heaps = memory::collect(slots.chunks_mut(k).map(Mutex::new))?;
        Ok(Self { heaps, first_column: grid.first_column(), infinity })
    }
}

impl Sink for Nearest<'_> {
    #[inline(always)]
    fn put(&self, row: usize, columns: &[u32], cells: &[u64]) {
        let heap = &mut **lock(&self.heaps[row]);
        // Once the heap has settled, one vector minimum turns most runs away.
        if cells.iter().fold(u64::MAX, |least, &cell| least.min(cell)) > heap[0].distance {
            return;
        }
        for (&column, &distance) in columns.iter().zip(cells) {
            let neighbor = Neighbor { distance, index: column as usize - self.first_column };
            if neighbor < heap[0] && distance < self.infinity {
                replace_top(heap, neighbor);
            }
        }
    }
}

fn replace_top(heap: &mut [Neighbor], neighbor: Neighbor) {
    let mut hole = 0;
    while let Some(child) = (2 * hole + 1..heap.len().min(2 * hole + 3)).max_by_key(|&child| heap[child])
        && heap[child] > neighbor
    {
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = neighbor;
}
