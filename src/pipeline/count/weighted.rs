//! The sum, over the inversions of a permutation, of the product of the two elements' weights.
//!
//! Going through the permutation, each element needs the total weight so far at greater targets. That comes from a
//! tree like the [`Tally`](super::tally::Tally)'s: each child has the sum of the weights under its later siblings.
//! Nothing is subtracted, and the sums that take many terms are compensated, so the result is good to 14 digits however
//! much the weights differ in magnitude.

use bytemuck::Zeroable;

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory::{self, AHEAD};

/// A node has a sum for each of its children, and these sums fill one cache line.
const SUMS_PER_NODE: usize = 8;

/// The number of levels without compensation. A sum on the lowest two levels has fewer than 64 terms, and needs none.
const PLAIN_LEVELS: usize = 2;

/// For each child of a node, the sum of the weights under its later siblings.
#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
struct Sums([f64; SUMS_PER_NODE]);

/// Row `child` has a 1 for each earlier sibling of `child`, and a 0 for the others.
static EARLIER: [Sums; SUMS_PER_NODE] = {
    let mut rows = [Sums([0.0; SUMS_PER_NODE]); SUMS_PER_NODE];
    let mut cell = 0;
    while cell < SUMS_PER_NODE * SUMS_PER_NODE {
        let child = cell / SUMS_PER_NODE;
        let sibling = cell % SUMS_PER_NODE;
        rows[child].0[sibling] = if sibling < child { 1.0 } else { 0.0 };
        cell += 1;
    }
    rows
};

/// A node on an upper level, whose sums take many terms.
#[derive(Clone, Copy, Zeroable)]
struct Compensated {
    sums: Sums,
    /// The amount that rounding has taken from each of `sums`.
    lost: Sums,
}

/// The weights that have been added so far, by target.
struct Tree {
    /// The nodes of the lowest levels, from the bottom up.
    plain: [Vec<Sums>; PLAIN_LEVELS],
    /// The nodes of the other levels, from the bottom up.
    upper: Vec<Vec<Compensated>>,
    /// This is [`EARLIER`], hidden from the compiler, which would treat the lane that is always 0 apart from the rest.
    earlier: &'static [Sums; SUMS_PER_NODE],
}

impl Tree {
    fn new(length: usize, job: Job) -> Result<Self> {
        let mut nodes = length.div_ceil(SUMS_PER_NODE * SUMS_PER_NODE);
        let plain = [job.table(length.div_ceil(SUMS_PER_NODE))?, job.table(nodes)?];
        let mut upper = Vec::new();
        while nodes > 1 {
            nodes = nodes.div_ceil(SUMS_PER_NODE);
            memory::push(&mut upper, job.table(nodes)?)?;
        }
        Ok(Self { plain, upper, earlier: std::hint::black_box(&EARLIER) })
    }

    /// Asks for the nodes of `target` on the plain levels, which are the largest, to be brought into the cache.
    #[inline(always)]
    fn prefetch(&self, target: usize) {
        let node = target / SUMS_PER_NODE;
        memory::prefetch(self.plain[0].as_ptr().wrapping_add(node));
        memory::prefetch(self.plain[1].as_ptr().wrapping_add(node / SUMS_PER_NODE));
    }

    /// Adds `weight` at `target`, and returns the total weight at greater targets.
    #[inline(always)]
    fn add(&mut self, target: usize, weight: f64) -> f64 {
        // This is the index, within its level, of the child that leads to `target`.
        let mut index = target;
        let mut greater = 0.0;
        for level in &mut self.plain {
            let Sums(sums) = &mut level[index / SUMS_PER_NODE];
            let child = index % SUMS_PER_NODE;
            greater += sums[child];
            // Multiplying by 0 or 1 stands for `if sibling < child`, and lets all sums be updated as one vector.
            *sums = std::array::from_fn(|sibling| sums[sibling] + weight * self.earlier[child].0[sibling]);
            index /= SUMS_PER_NODE;
        }
        for level in &mut self.upper {
            let Compensated { sums, lost } = &mut level[index / SUMS_PER_NODE];
            let child = index % SUMS_PER_NODE;
            greater += sums.0[child];
            let terms: [f64; SUMS_PER_NODE] = std::array::from_fn(|sibling| weight * self.earlier[child].0[sibling]);
            for ((sum, lost), term) in sums.0.iter_mut().zip(&mut lost.0).zip(terms) {
                add_compensated(sum, lost, term);
            }
            index /= SUMS_PER_NODE;
        }
        greater
    }
}

/// Adds `term` to `sum` by Kahan's summation. `lost` carries the rounding error over to the next addition.
#[inline(always)]
fn add_compensated(sum: &mut f64, lost: &mut f64, term: f64) {
    let term = term + *lost;
    let before = *sum;
    *sum = before + term;
    *lost = term - (*sum - before);
}

/// Returns the weighted sum of the inversions. `weight_at` gives the weight at each position of `permutation`.
pub(crate) fn inversions(permutation: &[u32], weight_at: impl Fn(usize) -> f64, job: Job) -> Result<f64> {
    let total = scaled_inversions(permutation, &weight_at, 1.0, job)?;
    if total.is_finite() {
        return Ok(total);
    }
    // Huge weights can add up to infinity although their products with tiny ones are finite. There are fewer than 2³²
    // weights, so at this scale no sum of them overflows.
    let safe_scale = 0.5f64.powi(32);
    scaled_inversions(permutation, &weight_at, safe_scale, job)
}

/// Does the work of [`inversions`] with the weights in the tree multiplied by `scale`, which is undone in the result.
///
/// Returns infinity if a sum overflows.
fn scaled_inversions(permutation: &[u32], weight_at: &impl Fn(usize) -> f64, scale: f64, job: Job) -> Result<f64> {
    let mut tree = Tree::new(permutation.len(), job)?;
    let mut total = 0.0;
    let mut lost = 0.0;
    job.strides(permutation.len(), |range| {
        job.kernel.vectorized(
            #[inline(always)]
            || {
                for position in range {
                    if let Some(&later_target) = permutation.get(position + AHEAD) {
                        tree.prefetch(later_target as usize);
                    }
                    let weight = weight_at(position);
                    let crossed_weight = tree.add(permutation[position] as usize, weight * scale);
                    add_compensated(&mut total, &mut lost, crossed_weight * weight);
                }
            },
        );
    })?;
    Ok(if total.is_finite() { total / scale } else { f64::INFINITY })
}
