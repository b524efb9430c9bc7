//! The batches in which each row meets only its own column.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

/// A task has about this number of elements on each side, which makes it worth handing to a thread.
const ELEMENTS_PER_TASK: usize = 2048;

/// A task has at most this number of pairs, since even a pair of empty sequences takes some time.
const MOST_PAIRS_PER_TASK: usize = 256;

/// Returns how many pairs make a task, if their sequences have this `mean_length`. The result is at least 1.
pub(crate) fn pairs_per_task(mean_length: usize) -> usize {
    let pairs = 1 + ELEMENTS_PER_TASK / (mean_length + 1);
    pairs.min(MOST_PAIRS_PER_TASK)
}

/// Returns what `measure` gives for each row in `0..rows`. The `mean_length` of the rows sizes the tasks.
///
/// `blank` may be any value, since it only fills the results until they are measured.
pub(crate) fn each_row<T: Copy + Send>(
    rows: usize,
    mean_length: usize,
    blank: T,
    job: Job,
    measure: impl Fn(usize, Job) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let mut results = memory::filled(blank, rows)?;
    let task_size = pairs_per_task(mean_length);
    job.each(results.chunks_mut(task_size).enumerate(), |job, (task, results)| {
        let first_row = task * task_size;
        for (result, row) in results.iter_mut().zip(first_row..) {
            *result = measure(row, job)?;
        }
        job.advance(results.len());
        job.check()
    })?;
    Ok(results)
}
