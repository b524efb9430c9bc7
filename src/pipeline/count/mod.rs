//! Counting the inversions of a permutation.
//!
//! Split the values at a pivot, keeping their order on each side. An inversion either lies within one side,
//! or is a high value before a low one. If the `m` low values stood first, their positions would add up to
//! `m(m − 1) / 2`, and each high value before a low one adds 1 to that sum: so the sum of their positions
//! counts the inversions across the split. The two sides are permutations again, of known sizes.
//!
//! For example, split `2 0 3 1` at the pivot 2. The low values 0 and 1 stand at the positions 1 and 3, which add up
//! to 4 and not to 1, so three inversions lie across the split. The sides `0 1` and `2 3` have none.
//!
//! This module recurses, and hands the sides to threads. Values are *wide* (32 bits) at first, and are made *narrow*
//! (16 bits) as soon as they fit. A kernel supplies the split and the count for a *leaf*, which is a block that is
//! too small to split. All indexing is checked.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
pub(crate) mod crossings;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod shuffles;
mod split;
pub(crate) mod tally;
pub(crate) mod weighted;

use self::backend::Backend;
use self::split::Split;
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::pairs::pairs;

/// The most values that can be made narrow together. If this number of consecutive values starts at a multiple of
/// this number, they differ only in their low 16 bits.
const MOST_NARROW_VALUES: usize = 1 << 16;

/// Counts the inversions of a permutation of `0..n`. It overwrites `permutation` and `n` values of `scratch`.
pub(crate) fn inversions(permutation: &mut [u32], scratch: &mut [u32], job: Job) -> Result<u64> {
    let scratch = &mut scratch[..permutation.len()];
    let job = job.sized_for(permutation.len());
    match job.kernel {
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx512(backend) => count_wide(backend, permutation, scratch, 0, job),
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx2(backend) => count_wide(backend, permutation, scratch, 0, job),
        #[cfg(target_arch = "aarch64")]
        Kernel::Neon(backend) => count_wide(backend, permutation, scratch, 0, job),
        Kernel::Portable => count_wide(portable::Portable, permutation, scratch, 0, job),
    }
}

/// Counts the inversions of `values`, which are an arrangement of `lowest..lowest + values.len()`.
///
/// `scratch` is as long as `values`, and `lowest` is a multiple of [`MOST_NARROW_VALUES`].
fn count_wide<B: Backend>(backend: B, values: &mut [u32], scratch: &mut [u32], lowest: usize, job: Job) -> Result<u64> {
    let n = values.len();
    if n <= MOST_NARROW_VALUES {
        // The two buffers change roles: `scratch` takes the narrow values, which frees `values` as scratch space.
        let narrowed = &mut bytemuck::cast_slice_mut(scratch)[..n];
        job.kernel.vectorized(
            #[inline(always)]
            || narrowed.iter_mut().zip(&*values).for_each(|(narrow, &wide)| *narrow = wide as u16),
        );
        let narrow_scratch = &mut bytemuck::cast_slice_mut(values)[..n];
        return Ok(count_narrow(backend, narrowed, narrow_scratch, 0));
    }
    // Each side gets values in proportion to its threads.
    let [low_workers, high_workers] = job.halves();
    let values_per_worker = n / (low_workers + high_workers);
    let lows = (values_per_worker * low_workers).next_multiple_of(MOST_NARROW_VALUES);
    let pivot = lowest + lows;

    let mut split = Split::new(values, scratch, pivot as u32);
    job.strides(n, |range| backend.split_wide(&mut split, range.end))?;
    let (across, [low, high]) = split.finish(lows, B::MIRRORS);

    let (within_low, within_high) = job.join(
        |job| count_wide(backend, low.values, low.scratch, lowest, job),
        |job| count_wide(backend, high.values, high.scratch, pivot, job),
    )?;
    Ok(across + within_low + unmirrored::<B>(within_high, n - lows))
}

/// Does for narrow values what [`count_wide`] does for wide ones, on one thread. `lowest` is a multiple of `B::LEAF`.
fn count_narrow<B: Backend>(backend: B, values: &mut [u16], scratch: &mut [u16], lowest: usize) -> u64 {
    let n = values.len();
    if n <= B::LEAF {
        return backend.leaf(values);
    }
    let lows = (n / 2).next_multiple_of(B::LEAF);
    let pivot = lowest + lows;

    let mut split = Split::new(values, scratch, pivot as u16);
    backend.split_narrow(&mut split);
    let (across, [low, high]) = split.finish(lows, B::MIRRORS);

    let within_low = count_narrow(backend, low.values, low.scratch, lowest);
    let within_high = count_narrow(backend, high.values, high.scratch, pivot);
    across + within_low + unmirrored::<B>(within_high, n - lows)
}

/// Returns the inversions that a high side of `length` values had before the split, given those `counted` after it.
///
/// A mirrored split reverses the high side, so the pairs that were counted are those that were not inversions.
fn unmirrored<B: Backend>(counted: u64, length: usize) -> u64 {
    if B::MIRRORS { pairs(length) - counted } else { counted }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// [`by_halves`] hands a block of up to this length to the naive count.
    const LONGEST_UNHALVED: usize = 64;

    /// The naive count takes quadratic time, so it checks only block sizes below this.
    const NAIVE_BLOCK_LIMIT: usize = 5000;

    fn naive(values: &[u32]) -> u64 {
        let mut inversions = 0;
        for (position, &value) in values.iter().enumerate() {
            inversions += values[..position].iter().filter(|&&earlier| earlier > value).count() as u64;
        }
        inversions
    }

    /// Counts the inversions at lengths for which the naive count is too slow.
    fn by_halves(values: &[u32]) -> u64 {
        if values.len() <= LONGEST_UNHALVED {
            return naive(values);
        }
        let (left, right) = values.split_at(values.len() / 2);
        let mut sorted = right.to_vec();
        sorted.sort_unstable();
        let across: usize = left.iter().map(|value| sorted.partition_point(|later| later < value)).sum();
        across as u64 + by_halves(left) + by_halves(right)
    }

    /// Tries each kernel on a sorted, a reversed and a shuffled permutation. `oracle` counts the shuffled one.
    fn check(n: usize, workers: usize, oracle: fn(&[u32]) -> u64) {
        let sorted: Vec<u32> = (0..n as u32).collect();
        let reversed = sorted.iter().rev().copied().collect();
        let mut shuffled = sorted.clone();
        fastrand::Rng::with_seed(n as u64).shuffle(&mut shuffled);
        let expected = oracle(&shuffled);
        for (values, expected) in [(sorted, 0), (reversed, pairs(n)), (shuffled, expected)] {
            for kernel in Kernel::available() {
                let mut job = Job::new(workers, None);
                job.kernel = kernel;
                let counted = inversions(&mut values.clone(), &mut vec![0; n], job);
                assert_eq!(counted, Ok(expected), "{} at length {n}", kernel.name());
            }
        }
    }

    #[test]
    fn every_kernel_at_every_short_length() {
        (0..=600).for_each(|n| check(n, 1, naive));
    }

    #[test]
    fn every_kernel_around_every_block_boundary() {
        let narrow_blocks = [1 << 10, 1 << 12, 1 << 14, 3 << 13, 1 << 15];
        let wide_blocks = [MOST_NARROW_VALUES, 2 * MOST_NARROW_VALUES, 3 * MOST_NARROW_VALUES];
        for block in narrow_blocks.into_iter().chain(wide_blocks) {
            let oracle = if block < NAIVE_BLOCK_LIMIT { naive } else { by_halves };
            for offset in [-33, -1, 0, 1, 7, 8, 15, 16, 17, 31, 32, 65] {
                check(block.wrapping_add_signed(offset), 1, oracle);
            }
        }
    }

    #[test]
    fn every_kernel_on_threads() {
        for workers in [2, 3, 7] {
            check(1_000_003, workers, by_halves);
        }
    }
}
