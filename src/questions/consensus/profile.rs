//! The votes, and the *margin* of each item over each other: the weight that puts it first, less the weight that
//! puts it second.
//!
//! Whichever way a pair is ordered, it costs the lesser of those two weights. Going against its margin costs that
//! margin more, and an ordering's *excess* is the sum of what it pays so.

use std::ops::{AddAssign, Mul, Range};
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
        let mut margins = Margins::among(self, items, job)?;
        for item in 0..items.len() {
            visit(item, margins.of(item, 0..items.len(), job)?);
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

/// Works out the margins among some items, a piece of a row at a time. An item is known by its index among them.
pub(super) struct Margins<'a> {
    items: usize,
    /// Each vote's rank for each of these items, vote by vote.
    ranks: Vec<u16>,
    weights: &'a [i128],
    cutoff: Option<Instant>,
    /// The last item whose margins were asked for, and the votes that rank it.
    item: Option<usize>,
    voters: Vec<usize>,
    row: Vec<i128>,
    /// Small sums are taken in 32 bits, which vectorises. This is `None` if the weights are too large for that.
    small_row: Option<Vec<i32>>,
}

impl<'a> Margins<'a> {
    pub fn among(profile: &Profile<'a>, items: &[u32], job: Job) -> Result<Self> {
        let Profile { weights, cutoff, .. } = *profile;
        let mut ranks = memory::with_capacity(items.len() * weights.len())?;
        for (step, vote) in profile.ranks.chunks(profile.items.max(1)).enumerate() {
            job.every(256, step)?;
            ranks.extend(items.iter().map(|&item| vote[item as usize]));
        }
        let is_small = weights.iter().sum::<i128>() <= i32::MAX.into();
        let small_row = if is_small { Some(memory::zeroed(items.len())?) } else { None };
        let row = memory::zeroed(items.len())?;
        let voters = memory::with_capacity(weights.len())?;
        Ok(Self { items: items.len(), ranks, weights, cutoff, item: None, voters, row, small_row })
    }

    /// The margin of `item` over each of `others`.
    pub fn of(&mut self, item: usize, others: Range<usize>, job: Job) -> Result<&[i128]> {
        self.add_up(item, others.clone(), job)?;
        Ok(self.widened(others.len()))
    }

    /// Like [`of`](Self::of), but it may give `None` if they are all 0. That takes a fraction of the time.
    pub fn unless_zero(&mut self, item: usize, others: Range<usize>, job: Job) -> Result<Option<&[i128]>> {
        self.add_up(item, others.clone(), job)?;
        // The fold is `all` without its early exit, which would keep it from being vectorised.
        let is_zero = |row: &Vec<i32>| row[..others.len()].iter().fold(0, |bits, margin| bits | margin) == 0;
        Ok(if self.small_row.as_ref().is_some_and(is_zero) { None } else { Some(self.widened(others.len())) })
    }

    fn add_up(&mut self, item: usize, others: Range<usize>, job: Job) -> Result<()> {
        job.check()?;
        if self.cutoff.is_some_and(|cutoff| Instant::now() >= cutoff) {
            return Err(Error::SearchLimit);
        }
        if self.item != Some(item) {
            self.item = Some(item);
            self.voters.clear();
            self.voters.extend((0..self.weights.len()).filter(|vote| self.ranks[vote * self.items + item] != UNRANKED));
        }
        let votes = self.voters.iter().map(|&vote| {
            let ranks = &self.ranks[vote * self.items..];
            (self.weights[vote], ranks[item], &ranks[others.clone()])
        });
        if let Some(small_row) = &mut self.small_row {
            let votes = votes.map(|(weight, own, others)| (weight as i32, own, others));
            sum_votes(votes, &mut small_row[..others.len()], job);
        } else {
            sum_votes(votes, &mut self.row[..others.len()], job);
        }
        Ok(())
    }

    /// The first `length` sums in 128 bits.
    fn widened(&mut self, length: usize) -> &[i128] {
        let row = &mut self.row[..length];
        if let Some(small_row) = &self.small_row {
            row.iter_mut().zip(small_row).for_each(|(margin, &small)| *margin = small.into());
        }
        row
    }

    /// Whether each vote gives both items the same rank, or leaves both out.
    pub fn are_twins(&self, first: usize, second: usize) -> bool {
        self.ranks.chunks(self.items).all(|vote| vote[first] == vote[second])
    }
}

/// Each of the `votes` is its weight, its rank for one item, and its ranks for the others.
fn sum_votes<'a, T: Copy + From<i8> + AddAssign + Mul<Output = T>>(
    votes: impl Iterator<Item = (T, u16, &'a [u16])>,
    row: &mut [T],
    job: Job,
) {
    row.fill(0.into());
    job.kernel.vectorized(
        #[inline(always)]
        || {
            for (weight, own, others) in votes {
                for (margin, &other) in row.iter_mut().zip(others) {
                    let sign = i8::from((other > own) & (other != UNRANKED)) - i8::from(other < own);
                    *margin += weight * sign.into();
                }
            }
        },
    );
}
