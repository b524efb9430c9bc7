//! The votes, and the *margin* of each item over each other: the weight that puts it first, less the weight that
//! puts it second.
//!
//! Whichever way a pair is ordered, it costs the lesser of those two weights. Going against its margin costs that
//! margin more, and an ordering's *excess* is the sum of the margins that it goes against.
//!
//! For example, if three votes put A before B and one puts B before A, the margin of A over B is 2, and the margin of B
//! over A is −2. The order A B costs 1 and has no excess. The order B A costs 3, of which 2 are excess.

use std::ops::{AddAssign, Mul, Range};
use std::time::Instant;

use super::deadline::has_passed;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::Labels;
use crate::questions::sortedness;

/// The rank of an item that a vote leaves out.
pub(super) const UNRANKED: u16 = u16::MAX;

/// Copying a vote's ranks takes up to 10,000 steps, so this number of votes takes a few milliseconds at most.
const VOTES_BETWEEN_CHECKS: usize = 256;

/// The votes and their weights.
pub(super) struct Profile<'a> {
    pub items: usize,
    /// Each vote's rank for each item, vote by vote.
    pub ranks: &'a [u16],
    /// Each vote's weight, in units.
    pub weights: &'a [i128],
    /// After this moment, a pass over the margins fails with [`Error::SearchLimit`].
    pub cutoff: Option<Instant>,
}

impl Profile<'_> {
    /// Yields the ranks of each vote, or nothing if there are no items.
    fn votes(&self) -> impl Iterator<Item = &[u16]> {
        self.ranks.chunks(self.items.max(1))
    }

    /// Calls `visit` with each index into `items`, and the margins of that item over each of `items`.
    pub fn for_each_row(&self, items: &[u32], job: Job, mut visit: impl FnMut(usize, &[i128])) -> Result<()> {
        let mut margins = Margins::among(self, items, job)?;
        for index in 0..items.len() {
            let row = margins.of(index, 0..items.len(), job)?;
            visit(index, row);
        }
        Ok(())
    }

    /// Returns the sum of the margins that `order` goes against.
    pub fn excess(&self, order: &[u32], job: Job) -> Result<i128> {
        let mut excess = 0;
        self.for_each_row(order, job, |place, row| {
            let over_earlier_items = &row[..place];
            excess += over_earlier_items.iter().map(|&margin| margin.max(0)).sum::<i128>();
        })?;
        Ok(excess)
    }

    /// Returns the items by their mean place in the votes, which takes no pass over the margins.
    pub fn by_mean_place(&self, job: Job) -> Result<Vec<u32>> {
        let mut sums = memory::zeroed::<f64>(self.items)?;
        for (vote, &weight) in self.votes().zip(self.weights) {
            job.check()?;
            // Ranks count from the vote's middle, so an item that the vote leaves out counts as in the middle.
            let last_rank = vote.iter().copied().filter(|&rank| rank != UNRANKED).max().unwrap_or(0);
            let middle = f64::from(last_rank) / 2.0;
            for (sum, &rank) in sums.iter_mut().zip(vote) {
                if rank != UNRANKED {
                    *sum += weight as f64 * (f64::from(rank) - middle);
                }
            }
        }
        let mut items = memory::collect(0..self.items as u32)?;
        items.sort_unstable_by(|&x, &y| sums[x as usize].total_cmp(&sums[y as usize]).then(x.cmp(&y)));
        Ok(items)
    }

    /// Returns whether every vote leaves `item` out.
    pub fn is_unranked(&self, item: u32) -> bool {
        self.votes().all(|vote| vote[item as usize] == UNRANKED)
    }

    /// Returns, for each vote, the number of pairs that it ranks against `order`, which need not have all items.
    pub fn distances(&self, order: &[u32], job: Job) -> Result<Vec<u64>> {
        let mut distances = memory::zeroed(self.weights.len())?;
        for (distance, vote) in distances.iter_mut().zip(self.votes()) {
            job.check()?;
            let ranks = order.iter().map(|&item| vote[item as usize]).filter(|&rank| rank != UNRANKED);
            let ranks = memory::collect(ranks.map(u32::from))?;
            *distance = sortedness::inversions(Labels::new(ranks, self.items), false, job)?;
        }
        Ok(distances)
    }

    /// Returns the margins among `items`, row by row, each passed through `convert`.
    pub fn matrix<T>(&self, items: &[u32], job: Job, convert: impl Fn(i128) -> T) -> Result<Vec<T>> {
        let mut matrix = memory::with_capacity(items.len() * items.len())?;
        self.for_each_row(items, job, |_, row| matrix.extend(row.iter().map(|&margin| convert(margin))))?;
        Ok(matrix)
    }
}

/// Works out the margins among some items, a piece of a row at a time. An item is known by its index among them.
pub(super) struct Margins<'a> {
    items: usize,
    /// Each vote's rank for each of the chosen items, vote by vote.
    ranks: Vec<u16>,
    weights: &'a [i128],
    cutoff: Option<Instant>,
    /// The last item whose margins were asked for.
    current_item: Option<usize>,
    /// The votes that rank `current_item`. No other vote adds to its margins.
    current_votes: Vec<usize>,
    /// The margins that were last asked for.
    row: Vec<i128>,
    /// If the weights are small enough, the margins are first added up here, since sums of 32 bits vectorise.
    small_row: Option<Vec<i32>>,
}

impl<'a> Margins<'a> {
    pub fn among(profile: &Profile<'a>, items: &[u32], job: Job) -> Result<Self> {
        let Profile { weights, cutoff, .. } = *profile;
        let mut ranks = memory::with_capacity(items.len() * weights.len())?;
        for (step, vote) in profile.votes().enumerate() {
            job.every(VOTES_BETWEEN_CHECKS, step)?;
            ranks.extend(items.iter().map(|&item| vote[item as usize]));
        }
        let total_weight: i128 = weights.iter().sum();
        let sums_fit_32_bits = total_weight <= i32::MAX.into();
        let small_row = if sums_fit_32_bits { Some(memory::zeroed(items.len())?) } else { None };
        let row = memory::zeroed(items.len())?;
        let current_votes = memory::with_capacity(weights.len())?;
        Ok(Self { items: items.len(), ranks, weights, cutoff, current_item: None, current_votes, row, small_row })
    }

    /// Returns the margin of `item` over each of `others`.
    pub fn of(&mut self, item: usize, others: Range<usize>, job: Job) -> Result<&[i128]> {
        self.add_up(item, others.clone(), job)?;
        Ok(self.widened(others.len()))
    }

    /// Works as [`of`](Self::of) does, but may return `None` if the margins are all 0, in a fraction of the time.
    pub fn unless_zero(&mut self, item: usize, others: Range<usize>, job: Job) -> Result<Option<&[i128]>> {
        self.add_up(item, others.clone(), job)?;
        if let Some(small_row) = &self.small_row {
            // The fold stands for `all`, whose early exit would keep the loop from being vectorised.
            let are_all_zero = small_row[..others.len()].iter().fold(0, |bits, margin| bits | margin) == 0;
            if are_all_zero {
                return Ok(None);
            }
        }
        Ok(Some(self.widened(others.len())))
    }

    /// Writes the margins of `item` over `others` to the start of `small_row` if there is one, and otherwise of `row`.
    fn add_up(&mut self, item: usize, others: Range<usize>, job: Job) -> Result<()> {
        job.check()?;
        if has_passed(self.cutoff) {
            return Err(Error::SearchLimit);
        }
        if self.current_item != Some(item) {
            self.current_item = Some(item);
            let ranks_the_item = |&vote: &usize| self.ranks[vote * self.items + item] != UNRANKED;
            self.current_votes.clear();
            self.current_votes.extend((0..self.weights.len()).filter(ranks_the_item));
        }
        let votes = self.current_votes.iter().map(|&vote| {
            let ranks = &self.ranks[vote * self.items..];
            (self.weights[vote], ranks[item], &ranks[others.clone()])
        });
        if let Some(small_row) = &mut self.small_row {
            let votes = votes.map(|(weight, own_rank, other_ranks)| (weight as i32, own_rank, other_ranks));
            sum_votes(votes, &mut small_row[..others.len()], job);
        } else {
            sum_votes(votes, &mut self.row[..others.len()], job);
        }
        Ok(())
    }

    /// Returns the first `length` margins that [`add_up`](Self::add_up) has written, in 128 bits.
    fn widened(&mut self, length: usize) -> &[i128] {
        let row = &mut self.row[..length];
        if let Some(small_row) = &self.small_row {
            row.iter_mut().zip(small_row).for_each(|(margin, &small)| *margin = small.into());
        }
        row
    }

    /// Returns whether each vote gives the items `first` and `second` the same rank, or leaves both out.
    pub fn are_twins(&self, first: usize, second: usize) -> bool {
        self.ranks.chunks(self.items).all(|vote| vote[first] == vote[second])
    }
}

/// Fills `row` with one item's margins over some others. Each of the `votes` comes as its weight, its rank for that
/// item, and its ranks for the others.
fn sum_votes<'a, T: Copy + From<i8> + AddAssign + Mul<Output = T>>(
    votes: impl Iterator<Item = (T, u16, &'a [u16])>,
    row: &mut [T],
    job: Job,
) {
    row.fill(0.into());
    job.kernel.vectorized(
        #[inline(always)]
        || {
            for (weight, own_rank, other_ranks) in votes {
                for (margin, &other_rank) in row.iter_mut().zip(other_ranks) {
                    let is_ahead = (other_rank > own_rank) & (other_rank != UNRANKED);
                    let is_behind = other_rank < own_rank;
                    // This adds the weight if the item is ahead, and subtracts it if it is behind, without a branch.
                    let sign = i8::from(is_ahead) - i8::from(is_behind);
                    *margin += weight * sign.into();
                }
            }
        },
    );
}
