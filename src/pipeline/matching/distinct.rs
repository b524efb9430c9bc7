//! Matching without repeats, on any number of threads.
//!
//! With one copy of each label, order plays no part: all threads can fill one table of positions, and then all can read
//! it. Nobody has promised that there are no repeats, so this is an attempt, which is given up when one shows.

use std::sync::atomic::Ordering::Relaxed;

use crate::base::error::{Error, Result};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory::{self, AHEAD};

/// The most threads that look positions up. Each keeps a bit for each position, and more would only wait for memory.
const MOST_LOOK_UP_THREADS: usize = 8;

/// The sample of `n` labels has about this many times √n of them. If many labels have a second copy, a sample of that
/// size nearly always has both copies of one.
const REPEAT_SAMPLE_FACTOR: usize = 8;

/// Replaces each label of `a` with its position in `b`, and returns true.
///
/// If either sequence has a repeat, it returns false, and `a` has its labels as before. But if it first meets a label
/// that `b` lacks, it fails with [`Error::Mismatch`].
pub(super) fn try_match(a: &mut [u32], b: &[u32], alphabet: usize, job: Job) -> Result<bool> {
    let n = b.len();
    if sample_has_repeat(b)? {
        return Ok(false);
    }
    let places = places_of_labels(b, alphabet, job)?;
    let distinct_in_b = job.kernel.vectorized(
        // The sum counts the places that are filled, in a form that vectorises.
        #[inline(always)]
        || places.iter().map(|&place| u32::from(place != 0)).sum::<u32>(),
    );
    if (distinct_in_b as usize) < n {
        return Ok(false);
    }
    let distinct_targets = look_up(a, &places, job)?;
    if distinct_targets == n {
        return Ok(true);
    }
    // Two elements of `a` took the same position, so `a` has a repeat. Its labels are read back from `b`.
    job.strides(n, |range| a[range].iter_mut().for_each(|target| *target = b[*target as usize]))?;
    Ok(false)
}

/// Returns whether an evenly spaced sample of `labels` has a repeat, which spares the attempt.
fn sample_has_repeat(labels: &[u32]) -> Result<bool> {
    let spacing = labels.len().isqrt() / REPEAT_SAMPLE_FACTOR + 1;
    let mut sample = memory::collect(labels.iter().copied().step_by(spacing))?;
    sample.sort_unstable();
    Ok(sample.windows(2).any(|neighbours| neighbours[0] == neighbours[1]))
}

/// Returns each label's *place*: the complement of a position that it has in `b`, or 0 if it has none.
fn places_of_labels(b: &[u32], alphabet: usize, job: Job) -> Result<Vec<u32>> {
    let mut places = job.table::<u32>(alphabet)?;
    let shared = memory::shared(&mut places);
    job.each(b.chunks(STRIDE).enumerate(), |job, (piece, labels)| {
        for (index, &label) in labels.iter().enumerate() {
            memory::prefetch_entry(shared, labels.get(index + AHEAD));
            let position = (piece * STRIDE + index) as u32;
            shared[label as usize].store(!position, Relaxed);
        }
        job.check()
    })?;
    Ok(places)
}

/// Replaces each label of `a` with the position that `places` has for it. Returns the number of distinct targets.
fn look_up(a: &mut [u32], places: &[u32], job: Job) -> Result<usize> {
    let threads = job.workers.min(MOST_LOOK_UP_THREADS);
    let piece_length = a.len().div_ceil(threads);
    // Each thread marks the targets that it takes in a set of bits of its own.
    let words = a.len().div_ceil(64);
    let mut taken = memory::zeroed::<u64>(words * threads)?;

    let pieces = a.chunks_mut(piece_length).zip(taken.chunks_mut(words));
    job.each(pieces.enumerate(), |job, (piece, (labels, taken))| {
        for range in ranges(0..labels.len(), STRIDE) {
            for index in range.clone() {
                memory::prefetch_entry(places, labels.get(index + AHEAD));
                match places[labels[index] as usize] {
                    0 => return Err(Error::Mismatch { position: piece * piece_length + index }),
                    place => labels[index] = !place,
                }
            }
            labels[range].iter().for_each(|&target| taken[target as usize / 64] |= 1 << (target % 64));
            job.check()?;
        }
        Ok(())
    })?;

    let taken_by_any = |word: usize| (0..threads).fold(0, |union, thread| union | taken[thread * words + word]);
    Ok((0..words).map(|word| taken_by_any(word).count_ones() as usize).sum())
}
