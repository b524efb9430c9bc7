//! Where a batch's results go. They arrive from any thread and in any order.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::error::Result;
use crate::base::job::{Job, STRIDE, lock};
use crate::base::memory;
use crate::tiles::grid::Grid;

/// A task fills this number of cells. Filling is so fast that a task can be several strides long, and still check for
/// an interruption soon enough.
const CELLS_FILLED_PER_TASK: usize = 16 * STRIDE;

pub(super) trait Sink: Sync {
    /// Takes `cells` of one `row`. The `columns` ascend, and are indices among all sequences of the batch.
    fn put(&self, row: usize, columns: &[u32], cells: &[u64]);
}

/// A sink that keeps every cell, row by row. Of a triangle, it has only the cells right of the diagonal.
pub(super) struct Matrix {
    grid: Grid,
    /// Each cell has one writer. Atomics only let threads share the vector, and cost nothing more.
    cells: Vec<AtomicU64>,
}

impl Matrix {
    /// Makes a matrix for the pairs of `grid`. If some pairs will never be put, `skipped` must give their cell.
    pub fn new(grid: Grid, skipped: Option<u64>, job: Job) -> Result<Self> {
        let mut cells = memory::zeroed::<AtomicU64>(grid.cells()?)?;
        if let Some(skipped) = skipped {
            job.each(cells.chunks_mut(CELLS_FILLED_PER_TASK), |job, cells| {
                cells.fill_with(|| skipped.into());
                job.check()
            })?;
        }
        Ok(Self { grid, cells })
    }

    /// Returns the cells as plain numbers. This reuses the allocation, and compiles to nothing.
    pub fn into_cells(self) -> Vec<u64> {
        self.cells.into_iter().map(AtomicU64::into_inner).collect()
    }
}

impl Sink for Matrix {
    #[inline(always)]
    fn put(&self, row: usize, columns: &[u32], cells: &[u64]) {
        let first_of_row = self.grid.index_of_column(self.grid.columns_of(row).start);
        let cells_of_row = &self.cells[self.grid.cells_before(row)..];
        for (&column, &cell) in columns.iter().zip(cells) {
            cells_of_row[column as usize - first_of_row].store(cell, Relaxed);
        }
    }
}

/// One of the choices nearest to a query. Neighbours are ordered by distance, then by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Neighbor {
    /// The distance from the query to this choice.
    pub distance: u64,
    /// The index of this choice among all choices.
    pub index: usize,
}

impl Neighbor {
    /// An empty slot, which is farther than any neighbour.
    pub(crate) const NONE: Self = Self { distance: u64::MAX, index: usize::MAX };
}

/// A sink that keeps the least finite cells of each row.
pub(super) struct Nearest<'a> {
    /// For each row, its nearest neighbours so far, as a binary heap with the farthest at index 0.
    heaps: Vec<Mutex<&'a mut [Neighbor]>>,
    /// The index of column 0 among all sequences.
    first_column: usize,
    /// The least cell that is not finite.
    infinity: u64,
}

impl<'a> Nearest<'a> {
    /// Makes a heap of each `k` consecutive `slots`, which must all be [`Neighbor::NONE`].
    pub fn new(grid: Grid, infinity: u64, slots: &'a mut [Neighbor], k: usize) -> Result<Self> {
        let heaps = memory::collect(slots.chunks_mut(k).map(Mutex::new))?;
        Ok(Self { heaps, first_column: grid.first_column(), infinity })
    }
}

impl Sink for Nearest<'_> {
    #[inline(always)]
    fn put(&self, row: usize, columns: &[u32], cells: &[u64]) {
        let mut guard = lock(&self.heaps[row]);
        let heap: &mut [Neighbor] = &mut guard;
        // Once the heap has near neighbours, most calls bring none nearer. A vectorised minimum soon shows that.
        let least_cell = cells.iter().fold(u64::MAX, |least, &cell| least.min(cell));
        if least_cell > heap[0].distance {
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

/// Drops the farthest neighbour of the `heap`, and lets `neighbor` sink from the top to its place.
fn replace_top(heap: &mut [Neighbor], neighbor: Neighbor) {
    let mut hole = 0;
    loop {
        let first_child = 2 * hole + 1;
        let children = first_child..heap.len().min(first_child + 2);
        let Some(farther_child) = children.max_by_key(|&child| heap[child]) else { break };
        if heap[farther_child] <= neighbor {
            break;
        }
        heap[hole] = heap[farther_child];
        hole = farther_child;
    }
    heap[hole] = neighbor;
}
