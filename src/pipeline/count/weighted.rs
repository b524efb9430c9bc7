//! The sum, over the inversions of a permutation, of the product of the two elements' weights.
//!
//! Going through the permutation, each element needs the total weight so far at greater targets. That comes from a
//! tree like the [`Tally`](super::tally::Tally)'s: each child has the sum under its later siblings. Nothing is
//! subtracted, and the sums that take many terms are compensated, so the result is good to 14 digits however the
//! magnitudes differ.

use bytemuck::Zeroable;

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory::{self, AHEAD};

const CHILDREN: usize = 8;

/// A sum on the lowest two levels has fewer than 64 terms, and needs no compensation.
const PLAIN_LEVELS: usize = 2;

/// One cache line.
#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
struct Sums([f64; CHILDREN]);

/// Row `child` has a one for each earlier sibling.
static EARLIER: [Sums; CHILDREN] = {
    let mut rows = [Sums([0.0; CHILDREN]); CHILDREN];
    let mut cell = 0;
    while cell < CHILDREN * CHILDREN {
        let (child, sibling) = (cell / CHILDREN, cell % CHILDREN);
        rows[child].0[sibling] = if sibling < child { 1.0 } else { 0.0 };
        cell += 1;
    }
    rows
};

#[derive(Clone, Copy, Zeroable)]
struct Compensated {
    sums: Sums,
    /// What rounding has taken from them.
    lost: Sums,
}

struct Tree {
    plain: [Vec<Sums>; PLAIN_LEVELS],
    upper: Vec<Vec<Compensated>>,
    /// [`EARLIER`], hidden from the compiler as the tally's table is.
    earlier: &'static [Sums; CHILDREN],
}

impl Tree {
    fn new(length: usize, job: Job) -> Result<Self> {
        let mut nodes = length.div_ceil(CHILDREN * CHILDREN);
        let (plain, mut upper) = ([job.table(length.div_ceil(CHILDREN))?, job.table(nodes)?], Vec::new());
        while nodes > 1 {
            nodes = nodes.div_ceil(CHILDREN);
            memory::push(&mut upper, job.table(nodes)?)?;
        }
        Ok(Self { plain, upper, earlier: std::hint::black_box(&EARLIER) })
    }

    /// Adds a weight at a position, and returns the total at greater positions.
    #[inline(always)]
    fn add(&mut self, mut position: usize, weight: f64) -> f64 {
        let mut greater = 0.0;
        for level in &mut self.plain {
            let (Sums(sums), child) = (&mut level[position / CHILDREN], position % CHILDREN);
            greater += sums[child];
            *sums = std::array::from_fn(|sibling| sums[sibling] + weight * self.earlier[child].0[sibling]);
            position /= CHILDREN;
        }
        for level in &mut self.upper {
            let (Compensated { sums, lost }, child) = (&mut level[position / CHILDREN], position % CHILDREN);
            greater += sums.0[child];
            let terms: [f64; CHILDREN] = std::array::from_fn(|sibling| weight * self.earlier[child].0[sibling]);
            for ((sum, lost), term) in sums.0.iter_mut().zip(&mut lost.0).zip(terms) {
                add_compensated(sum, lost, term);
            }
            position /= CHILDREN;
        }
        greater
    }
}

/// Kahan's summation.
#[inline(always)]
fn add_compensated(sum: &mut f64, lost: &mut f64, term: f64) {
    let (term, before) = (term + *lost, *sum);
    *sum = before + term;
    *lost = term - (*sum - before);
}

/// `weight_at` gives the weight at each position of the permutation.
pub(crate) fn inversions(permutation: &[u32], weight_at: impl Fn(usize) -> f64, job: Job) -> Result<f64> {
    let scaled = |scale: f64| {
        let (mut tree, mut total, mut lost) = (Tree::new(permutation.len(), job)?, 0.0, 0.0);
        job.strides(permutation.len(), |range| {
            job.kernel.vectorized(
                #[inline(always)]
                || {
                    for position in range {
                        if let Some(&later) = permutation.get(position + AHEAD) {
                            memory::prefetch(tree.plain[0].as_ptr().wrapping_add(later as usize / CHILDREN));
                            memory::prefetch(tree.plain[1].as_ptr().wrapping_add(later as usize / CHILDREN / CHILDREN));
                        }
                        let weight = weight_at(position);
                        let crossed = tree.add(permutation[position] as usize, weight * scale);
                        add_compensated(&mut total, &mut lost, crossed * weight);
                    }
                },
            );
        })?;
        Ok(if total.is_finite() { total / scale } else { f64::INFINITY })
    };
    // Huge weights can add up to infinity although their products with tiny ones are finite.
    let total = scaled(1.0)?;
    if total.is_finite() { Ok(total) } else { scaled(0.5f64.powi(32)) }
}
