//! The batches in which each row meets only its own column.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

/// The size of a task that is worth handing to a thread.
const TASK_ELEMENTS: usize = 2048;
const MOST_TASK_PAIRS: usize = 256;

/// How many pairs make a task, if their sequences have this length on average.
pub(crate) fn pairs_per_task(length: usize) -> usize {
    (1 + TASK_ELEMENTS / (length + 1)).min(MOST_TASK_PAIRS)
}

/// What `measure` gives for each of so many rows, of this length on average.
pub(crate) fn each_row<T: Copy + Send>(
    rows: usize,
    length: usize,
    blank: T,
    job: Job,
    measure: impl Fn(usize, Job) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let (mut results, size) = (memory::filled(blank, rows)?, pairs_per_task(length));
    job.each(results.chunks_mut(size).enumerate(), |job, (task, results)| {
        for (result, row) in results.iter_mut().zip(task * size..) {
            *result = measure(row, job)?;
        }
        job.advance(results.len());
        job.check()
    })?;
    Ok(results)
}
