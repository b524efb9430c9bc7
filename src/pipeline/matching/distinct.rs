//! Matching without repeats, on any number of threads. With one copy of each label, order plays no part: all
//! threads can fill one table of positions, and then all can read it.

use std::sync::atomic::Ordering::Relaxed;

use crate::base::error::{Error, Result};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory::{self, AHEAD};

/// Each thread keeps a bit for each position, and more of them would only wait for memory.
const MOST_THREADS: usize = 8;

/// Replaces each label of `a` with its position in `b`. If either has a repeat, returns false and leaves them.
pub(super) fn try_match(a: &mut [u32], b: &[u32], alphabet: usize, job: Job) -> Result<bool> {
    let n = b.len();
    // If many labels have a second copy, a sample of this size nearly always shows one, and saves the attempt.
    let mut sample = memory::collect(b.iter().copied().step_by(n.isqrt() / 8 + 1))?;
    sample.sort_unstable();
    if !sample.is_sorted_by(|x, y| x < y) {
        return Ok(false);
    }
    // The complement of each label's position, or 0.
    let mut places = job.table::<u32>(alphabet)?;
    let shared = memory::shared(&mut places);
    job.each(b.chunks(STRIDE).enumerate(), |job, (piece, labels)| {
        for (index, &label) in labels.iter().enumerate() {
            memory::prefetch_entry(shared, labels.get(index + AHEAD));
            shared[label as usize].store(!((piece * STRIDE + index) as u32), Relaxed);
        }
        job.check()
    })?;
    let filled = job.kernel.vectorized(
        #[inline(always)]
        || places.iter().map(|&place| u32::from(place != 0)).sum::<u32>(),
    );
    if (filled as usize) < n {
        return Ok(false);
    }

    let (words, threads) = (n.div_ceil(64), job.workers.min(MOST_THREADS));
    let (mut taken, size) = (memory::zeroed::<u64>(words * threads)?, n.div_ceil(threads));
    job.each(a.chunks_mut(size).zip(taken.chunks_mut(words)).enumerate(), |job, (piece, (labels, taken))| {
        for range in ranges(0..labels.len(), STRIDE) {
            for index in range.clone() {
                memory::prefetch_entry(&places, labels.get(index + AHEAD));
                match places[labels[index] as usize] {
                    0 => return Err(Error::Mismatch { position: piece * size + index }),
                    place => labels[index] = !place,
                }
            }
            labels[range].iter().for_each(|&target| taken[target as usize / 64] |= 1 << (target % 64));
            job.check()?;
        }
        Ok(())
    })?;
    let union = |word: usize| (0..threads).fold(0, |all, thread| all | taken[thread * words + word]);
    if (0..words).map(|word| union(word).count_ones() as usize).sum::<usize>() == n {
        return Ok(true);
    }
    // Two elements of `a` took one position.
    job.strides(n, |range| a[range].iter_mut().for_each(|target| *target = b[*target as usize]))?;
    Ok(false)
}
