//! Many pairs of rows of numbers: row i of one collection with row i of another.
//!
//! Each pair is read where it lies, and nothing of it is kept but its figure. So rows may overlap, as the windows of
//! a series do, and take no memory.

use crate::base::error::{Result, check_same_length};
use crate::base::job::Job;
use crate::pipeline::label::Numbers;
use crate::pipeline::label::numbers::keys::Keys;
use crate::tiles::diagonal::each_row;

/// The mean length of the rows is judged from at most this number of them. It only sizes the tasks and the threads, so
/// a rough figure is enough.
const MOST_ROWS_SAMPLED: usize = 64;

/// A collection of rows of numbers.
pub(crate) trait Rows: Sync {
    type Row: Numbers;

    /// Returns the number of rows.
    fn count(&self) -> usize;

    fn row(&self, index: usize) -> Self::Row;
}

impl<N: Numbers> Rows for Vec<N> {
    type Row = N;

    fn count(&self) -> usize {
        self.len()
    }

    fn row(&self, index: usize) -> N {
        self[index]
    }
}

/// Two collections, in which each row of `x` is paired with the row of `y` that has the same index.
pub(crate) struct Paired<'a, X, Y> {
    pub x: X,
    pub y: Y,
    pub job: Job<'a>,
}

impl<X: Rows, Y: Rows> Paired<'_, X, Y> {
    /// Returns what `measure` gives for each pair. `blank` may be any value. An error names the index of its pair as
    /// both the row and the column.
    pub fn map<T: Copy + Send>(
        &self,
        blank: T,
        measure: impl Fn(X::Row, Y::Row, Job) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let rows = self.x.count();
        check_same_length(rows, self.y.count())?;
        let measure_row = |row, job: Job| {
            let outcome = measure(self.x.row(row), self.y.row(row), job);
            outcome.map_err(|error| error.in_pair(row, row))
        };
        // A single pair has all the threads to itself.
        if rows == 1 {
            let result = measure_row(0, self.job)?;
            return Ok(vec![result]);
        }
        let mean_length = self.estimate_mean_length(rows);
        // Even a pair of empty rows costs something, hence the 1.
        let cost_per_pair = 2 * mean_length + 1;
        let job = self.job.sized_for(rows.saturating_mul(cost_per_pair));
        each_row(rows, mean_length, blank, job, measure_row)
    }

    /// Returns the mean length of an evenly spaced sample from the `rows` rows of `x`.
    fn estimate_mean_length(&self, rows: usize) -> usize {
        let sample = (0..rows).step_by(1 + rows / MOST_ROWS_SAMPLED);
        let sample_size = sample.len();
        let total_length: usize = sample.map(|row| self.x.row(row).len()).sum();
        total_length / sample_size.max(1)
    }
}
