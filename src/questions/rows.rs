//! Many pairs of rows of numbers: row i of one collection with row i of another.
//!
//! Each pair is read where it lies, and nothing of it is kept but its figure. So rows may overlap, as the windows of
//! a series do, and take no memory.

use crate::base::error::{Result, check_same_length};
use crate::base::job::Job;
use crate::pipeline::label::Numbers;
use crate::pipeline::label::numbers::keys::Keys;
use crate::tiles::diagonal::each_row;

/// So many rows stand for all, in judging how long they are.
const SAMPLE: usize = 64;

pub(crate) trait Rows: Sync {
    type Row: Numbers;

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

pub(crate) struct Paired<'a, X, Y> {
    pub x: X,
    pub y: Y,
    pub job: Job<'a>,
}

impl<X: Rows, Y: Rows> Paired<'_, X, Y> {
    /// What `measure` gives for each pair. An error is about the pair of its row with itself.
    pub fn map<T: Copy + Send>(
        &self,
        blank: T,
        measure: impl Fn(X::Row, Y::Row, Job) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let rows = self.x.count();
        check_same_length(rows, self.y.count())?;
        let measure = |row, job: Job| measure(self.x.row(row), self.y.row(row), job).map_err(|it| it.in_pair(row, row));
        if rows == 1 {
            return Ok(vec![measure(0, self.job)?]); // It has all the threads to itself.
        }
        let sample = (0..rows).step_by(1 + rows / SAMPLE);
        let length = sample.clone().map(|row| self.x.row(row).len()).sum::<usize>() / sample.len().max(1);
        each_row(rows, length, blank, self.job.sized_for(rows.saturating_mul(2 * length + 1)), measure)
    }
}
