//! Crossings element by element, where the kernels give only their total.

use std::ops::Add;

use bytemuck::Zeroable;

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::pipeline::count::tally::Tally;

/// Amounts at positions, under a binary tree of sums.
///
/// Each sum is recomputed from its two children, never adjusted, and nothing is subtracted. With floats the
/// relative error therefore grows as log n only, however the magnitudes differ.
struct SumTree<T>(Vec<T>);

impl<T: Copy + Zeroable + Add<Output = T>> SumTree<T> {
    pub fn new(positions: usize) -> Result<Self> {
        Ok(Self(memory::zeroed(2 * positions.next_power_of_two())?))
    }

    /// Adds an amount at a position, and returns the total at greater positions.
    #[inline]
    pub fn add(&mut self, position: usize, amount: T) -> T {
        let mut node = self.0.len() / 2 + position;
        let (mut sum, mut greater) = (self.0[node] + amount, T::zeroed());
        while node > 1 {
            self.0[node] = sum;
            let sibling = self.0[node ^ 1];
            // A branch here would be mispredicted half the time.
            let is_left = node.is_multiple_of(2);
            greater = greater + std::hint::select_unpredictable(is_left, sibling, T::zeroed());
            sum = sum + sibling;
            node /= 2;
        }
        greater
    }
}

/// How many others each element crosses, given its target among `length` positions.
pub(crate) fn counts(targets: &[u32], length: usize, job: Job) -> Result<Vec<u32>> {
    // An element crosses those before it in the first sequence, plus those in the second, less twice those in both.
    let (mut counts, mut seen, mut matched) = (memory::zeroed::<u32>(targets.len())?, Tally::new(length, job)?, 0u32);
    for_each_matched(targets, &mut counts, job, |target, count| {
        *count = matched.wrapping_sub(seen.below(target).wrapping_mul(2));
        seen.insert(target);
        matched += 1;
    })?;
    for_each_matched(targets, &mut counts, job, |target, count| *count = count.wrapping_add(seen.below(target)))?;
    Ok(counts)
}

#[inline(always)]
fn for_each_matched(targets: &[u32], counts: &mut [u32], job: Job, mut visit: impl FnMut(u32, &mut u32)) -> Result<()> {
    job.strides(targets.len(), |range| {
        job.kernel.vectorized(
            #[inline(always)]
            || {
                for (&target, count) in targets[range.clone()].iter().zip(&mut counts[range]) {
                    if target != UNMATCHED {
                        visit(target, count);
                    }
                }
            },
        );
        Ok(())
    })
}

/// The sum, over the inversions of a permutation, of the product of the two weights.
pub(crate) fn weighted(permutation: &[u32], weights: &[f64], job: Job) -> Result<f64> {
    let scaled = |scale: f64| {
        let mut tree = SumTree::new(permutation.len())?;
        let (mut total, mut lost) = (0.0, 0.0);
        for (step, (&target, &weight)) in permutation.iter().zip(weights).enumerate() {
            job.tick(step)?;
            // Kahan's summation.
            let term = tree.add(target as usize, weight * scale) * weight + lost;
            let sum = total + term;
            if !sum.is_finite() {
                return Ok(f64::INFINITY);
            }
            (total, lost) = (sum, term - (sum - total));
        }
        Ok(total / scale)
    };
    // Huge weights can add up to infinity although their products with tiny ones are finite.
    let total = scaled(1.0)?;
    if total.is_finite() { Ok(total) } else { scaled(0.5f64.powi(32)) }
}
