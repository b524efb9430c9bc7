//! The votes, and the *margin* of each item over each other: the weight that puts it first, less the weight that
//! puts it second.
//!
//! Whichever way a pair is ordered, it costs the lesser of those two weights. Going against its margin costs that
//! margin more, and an ordering's *excess* is the sum of what it pays so.

use std::ops::{AddAssign, Mul};
use std::time::Instant;

use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::Labels;
use crate::questions::sortedness;

/// The rank of an item that a vote leaves out.
pub(super) const UNRANKED: u16 = u16::MAX;

pub(super) struct Profile<'a> {
    pub items: usize,
    /// Each vote's rank for each item, vote by vote.
    pub ranks: &'a [u16],
    pub weights: &'a [i128],
    /// After this, a pass over the margins fails with [`Error::SearchLimit`].
    pub cutoff: Option<Instant>,
}

impl Profile<'_> {
    /// Gives `visit` each of some items' index among them, and its margin over each of them.
    pub fn for_each_row(&self, items: &[u32], job: Job, mut visit: impl FnMut(usize, &[i128])) -> Result<()> {
        let n = items.len();
        if n == 0 {
            return Ok(());
        }
        let mut ranks = memory::with_capacity(n * self.weights.len())?;
        for (step, vote) in self.ranks.chunks(self.items).enumerate() {
            job.every(256, step)?;
            ranks.extend(items.iter().map(|&item| vote[item as usize]));
        }
        // Small sums are taken in 32 bits, which vectorises.
        let is_small = self.weights.iter().sum::<i128>() <= i32::MAX.into();
        let (mut row, mut small_row) = (memory::zeroed(n)?, memory::zeroed::<i32>(n)?);
        for item in 0..n {
            job.check()?;
            if self.cutoff.is_some_and(|cutoff| Instant::now() >= cutoff) {
                return Err(Error::SearchLimit);
            }
            if is_small {
                sum_votes(&ranks, self.weights.iter().map(|&weight| weight as i32), item, &mut small_row, job);
                row.iter_mut().zip(&small_row).for_each(|(margin, &small)| *margin = small.into());
            } else {
                sum_votes(&ranks, self.weights.iter().copied(), item, &mut row, job);
            }
            visit(item, &row);
        }
        Ok(())
    }

    pub fn excess(&self, order: &[u32], job: Job) -> Result<i128> {
        let mut excess = 0;
        self.for_each_row(order, job, |index, row| excess += row[..index].iter().map(|&it| it.max(0)).sum::<i128>())?;
        Ok(excess)
    }

    /// The items by their mean place in the votes, which takes no pass over the margins.
    pub fn by_mean_place(&self, job: Job) -> Result<Vec<u32>> {
        let mut sums = memory::zeroed::<f64>(self.items)?;
        for (vote, &weight) in self.ranks.chunks(self.items).zip(self.weights) {
            job.check()?;
            let ranked = || vote.iter().enumerate().filter(|&(_, &rank)| rank != UNRANKED);
            let middle = ranked().map(|(_, &rank)| f64::from(rank)).fold(0.0, f64::max) / 2.0;
            ranked().for_each(|(item, &rank)| sums[item] += weight as f64 * (f64::from(rank) - middle));
        }
        let mut items = memory::collect(0..self.items as u32)?;
        items.sort_unstable_by(|&x, &y| sums[x as usize].total_cmp(&sums[y as usize]).then(x.cmp(&y)));
        Ok(items)
    }

    pub fn is_unranked(&self, item: u32) -> bool {
        self.ranks.chunks(self.items).all(|vote| vote[item as usize] == UNRANKED)
    }

    /// For each vote, the pairs that it ranks against this order of some items.
    pub fn distances(&self, order: &[u32], job: Job) -> Result<Vec<u64>> {
        let mut distances = memory::zeroed(self.weights.len())?;
        for (distance, vote) in distances.iter_mut().zip(self.ranks.chunks(self.items.max(1))) {
            job.check()?;
            let ranks = order.iter().map(|&item| vote[item as usize]).filter(|&rank| rank != UNRANKED);
            let labels = Labels::new(memory::collect(ranks.map(u32::from))?, self.items);
            *distance = sortedness::inversions(labels, false, job)?;
        }
        Ok(distances)
    }

    /// The margins among some items, row by row.
    pub fn matrix<T>(&self, items: &[u32], job: Job, convert: impl Fn(i128) -> T) -> Result<Vec<T>> {
        let mut matrix = memory::with_capacity(items.len() * items.len())?;
        self.for_each_row(items, job, |_, row| matrix.extend(row.iter().map(|&margin| convert(margin))))?;
        Ok(matrix)
    }
}

fn sum_votes<T: Copy + From<i8> + AddAssign + Mul<Output = T>>(
    ranks: &[u16],
    weights: impl Iterator<Item = T>,
    item: usize,
    row: &mut [T],
    job: Job,
) {
    row.fill(0.into());
    job.kernel.vectorized(
        #[inline(always)]
        || {
            for (vote, weight) in ranks.chunks(row.len()).zip(weights).filter(|(vote, _)| vote[item] != UNRANKED) {
                let own = vote[item];
                for (margin, &other) in row.iter_mut().zip(vote) {
                    let sign = i8::from((other > own) & (other != UNRANKED)) - i8::from(other < own);
                    *margin += weight * sign.into();
                }
            }
        },
    );
}
