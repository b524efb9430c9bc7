//! The exact distribution of the number of inversions in a random permutation, which exact p-values need.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;

/// Probabilities are stored times this. Even the smallest that matter then stay normal floats, which keep all their
/// digits and are fast.
const TAIL_SCALE: f64 = 1e250;

/// A scaled tail below this is stored as 0, long before it would become a slow subnormal float.
const LEAST_SCALED_TAIL: f64 = 1e-250;

/// Tail k is the probability that a random permutation has at most k inversions.
///
/// For example, the six permutations of three items have 0, 1, 1, 2, 2 and 3 inversions. Their tails are 1/6, 3/6, 5/6
/// and 1.
pub(super) struct Tails {
    /// The length of the permutation.
    items: usize,
    /// Each tail, times [`TAIL_SCALE`].
    scaled: Vec<f64>,
    /// The scaled tails for one item fewer.
    previous: Vec<f64>,
}

impl Tails {
    /// Makes the tails from 0 to `most_inversions` for a permutation of one item, which are all 1.
    pub fn new(most_inversions: usize) -> Result<Self> {
        let scaled = memory::filled(TAIL_SCALE, most_inversions + 1)?;
        let previous = memory::filled(TAIL_SCALE, most_inversions + 1)?;
        Ok(Self { items: 1, scaled, previous })
    }

    /// Returns `factor` times tail `k`. It multiplies before it takes the scale away, so a tiny result is rounded once.
    pub fn multiple(&self, factor: f64, k: usize) -> f64 {
        factor * self.scaled[k] / TAIL_SCALE
    }

    /// Lengthens the permutation until it has `items`.
    pub fn grow_to(&mut self, items: usize, job: Job) -> Result<()> {
        while self.items < items {
            self.add_item(job)?;
        }
        Ok(())
    }

    /// The j-th item adds from 0 to j − 1 inversions, each as likely. So the probability of exactly k inversions is the
    /// old tail k less the old tail k − j, over j.
    fn add_item(&mut self, job: Job) -> Result<()> {
        self.items += 1;
        let Self { items, scaled, previous } = self;
        std::mem::swap(scaled, previous);
        let share = 1.0 / *items as f64;
        // From the most inversions that there can be on, the tails stay at 1.
        let uncertain_tails = scaled.len().min(pairs(*items) as usize);
        let mut tail = 0.0;
        job.strides(uncertain_tails, |range| {
            for k in range {
                let too_few_to_reach_k = k.checked_sub(*items).map_or(0.0, |below| previous[below]);
                let exactly_k = (previous[k] - too_few_to_reach_k) * share;
                tail += exactly_k;
                scaled[k] = if tail < LEAST_SCALED_TAIL { 0.0 } else { tail };
            }
        })?;
        job.check()
    }
}
