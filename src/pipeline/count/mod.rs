//! Counting the inversions of a permutation.
//!
//! Split the values at a pivot, keeping their order on each side. An inversion either lies within one side,
//! or is a high value before a low one. If the `m` low values stood first, their positions would add up to
//! `m(m − 1) / 2`, and each high value before a low one adds 1 to that sum: so the sum of their positions
//! counts the inversions across the split. The two sides are permutations again, of known sizes.
//!
//! This module recurses, narrowing the values to 16 bits as soon as they fit and handing the sides to
//! threads. A kernel supplies the split and a way to finish small blocks. All indexing is checked.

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

/// So many consecutive values, starting at a multiple of this, differ in their low 16 bits alone.
const NARROW: usize = 1 << 16;

/// Counts the inversions of a permutation of `0..n`, overwriting it and `n` values of `scratch`.
pub(crate) fn inversions(permutation: &mut [u32], scratch: &mut [u32], job: Job) -> Result<u64> {
    let scratch = &mut scratch[..permutation.len()];
    let job = job.sized_for(permutation.len());
    match job.kernel {
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx512(backend) => wide(backend, permutation, scratch, 0, job),
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx2(backend) => wide(backend, permutation, scratch, 0, job),
        #[cfg(target_arch = "aarch64")]
        Kernel::Neon(backend) => wide(backend, permutation, scratch, 0, job),
        Kernel::Portable => wide(portable::Portable, permutation, scratch, 0, job),
    }
}

/// `values` is an arrangement of `first..first + values.len()`, and `scratch` is as long.
fn wide<B: Backend>(backend: B, values: &mut [u32], scratch: &mut [u32], first: usize, job: Job) -> Result<u64> {
    let n = values.len();
    if n <= NARROW {
        let narrowed = &mut bytemuck::cast_slice_mut(scratch)[..n];
        job.kernel.vectorized(
            #[inline(always)]
            || narrowed.iter_mut().zip(&*values).for_each(|(narrow, &wide)| *narrow = wide as u16),
        );
        return Ok(narrow(backend, narrowed, &mut bytemuck::cast_slice_mut(values)[..n], 0));
    }
    // Each side gets values in proportion to its threads.
    let [low_workers, high_workers] = job.halves();
    let lows = (n / (low_workers + high_workers) * low_workers).next_multiple_of(NARROW);

    let mut split = Split::new(values, scratch, (first + lows) as u32);
    job.strides(n, |range| backend.split_wide(&mut split, range.end))?;
    let (across, [low, high]) = split.finish(lows, B::MIRRORS);

    let (low, high) = job
        .join(|job| wide(backend, low.0, low.1, first, job), |job| wide(backend, high.0, high.1, first + lows, job))?;
    Ok(across + low + unmirrored::<B>(high, n - lows))
}

fn narrow<B: Backend>(backend: B, values: &mut [u16], scratch: &mut [u16], first: usize) -> u64 {
    if values.len() <= B::LEAF {
        return backend.leaf(values);
    }
    let (n, lows) = (values.len(), (values.len() / 2).next_multiple_of(B::LEAF));
    let mut split = Split::new(values, scratch, (first + lows) as u16);
    backend.split_narrow(&mut split);
    let (across, [low, high]) = split.finish(lows, B::MIRRORS);
    let (low, high) = (narrow(backend, low.0, low.1, first), narrow(backend, high.0, high.1, first + lows));
    across + low + unmirrored::<B>(high, n - lows)
}

/// The inversions of a high side, given those that were counted in it. Reversing turns each pair round.
fn unmirrored<B: Backend>(counted: u64, length: usize) -> u64 {
    if B::MIRRORS { pairs(length) - counted } else { counted }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn naive(values: &[u32]) -> u64 {
        (0..values.len()).map(|i| values[..i].iter().filter(|&&earlier| earlier > values[i]).count() as u64).sum()
    }

    /// For lengths that the quadratic count cannot reach.
    fn by_halves(values: &[u32]) -> u64 {
        if values.len() <= 64 {
            return naive(values);
        }
        let (left, right) = values.split_at(values.len() / 2);
        let mut sorted = right.to_vec();
        sorted.sort_unstable();
        let across: usize = left.iter().map(|value| sorted.partition_point(|later| later < value)).sum();
        across as u64 + by_halves(left) + by_halves(right)
    }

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
        for block in [1 << 10, 1 << 12, 1 << 14, 3 << 13, 1 << 15, NARROW, 2 * NARROW, 3 * NARROW] {
            for offset in [-33, -1, 0, 1, 7, 8, 15, 16, 17, 31, 32, 65] {
                check(block.wrapping_add_signed(offset), 1, if block < 5000 { naive } else { by_halves });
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
