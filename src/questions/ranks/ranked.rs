//! One rank vector, prepared once for any number of comparisons.
//!
//! A *level* is one distinct value of a vector.

use crate::base::buckets::{histogram, positions_by_label, relabel};
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::label::{Algorithm, Labels, Numbers};

/// The figures of one vector by itself, over the items that count. They sum up its marginal distribution.
#[derive(Clone, Copy)]
pub(crate) struct Marginal {
    pub items: usize,
    /// The number of distinct values.
    pub levels: usize,
    pub tied_pairs: u64,
    /// The number of sets of three items on one level, which the variance of a p-value needs.
    pub tied_triples: u128,
}

impl Marginal {
    pub fn untied(items: usize) -> Self {
        Self { items, levels: items, tied_pairs: 0, tied_triples: 0 }
    }

    /// Makes a marginal from the number of items on each level, which may be 0.
    pub fn of_sizes(sizes: impl Iterator<Item = u32>, job: Job) -> Result<Self> {
        let mut marginal = Self::untied(0);
        for (step, size) in sizes.enumerate() {
            job.tick(step)?;
            marginal.items += size as usize;
            // This counts the level if it has an item, without a branch.
            marginal.levels += usize::from(size > 0);
            if size > 1 {
                marginal.tied_pairs += pairs(size as usize);
                marginal.tied_triples += triples(size as usize);
            }
        }
        Ok(marginal)
    }

    #[inline(always)]
    pub fn has_ties(&self) -> bool {
        self.tied_pairs > 0
    }

    #[inline(always)]
    pub fn untied_pairs(&self) -> u64 {
        pairs(self.items) - self.tied_pairs
    }

    /// Takes in one item, whose level has `others` items already.
    #[inline(always)]
    pub fn take_in(&mut self, others: u32) {
        self.items += 1;
        // This counts the level if it was empty, without a branch.
        self.levels += usize::from(others == 0);
        self.tied_pairs += u64::from(others);
        self.tied_triples += u128::from(pairs(others as usize));
    }

    /// Leaves out one item, whose level keeps `others` items.
    #[inline(always)]
    pub fn leave_out(&mut self, others: u32) {
        self.items -= 1;
        // This takes the level away if it becomes empty, without a branch.
        self.levels -= usize::from(others == 0);
        self.tied_pairs -= u64::from(others);
        self.tied_triples -= u128::from(pairs(others as usize));
    }
}

/// Returns the number of sets of three that can be drawn from `n` things.
pub(crate) fn triples(n: usize) -> u128 {
    u128::from(pairs(n)) * (n as u128).saturating_sub(2) / 3
}

/// Returns labels that are ordered as the values of `vector` are, as [`Ranked::new`] needs them.
#[inline]
pub(super) fn ordered_labels<N: Numbers>(vector: N, job: Job) -> Result<Labels> {
    N::labels(&[vector], Algorithm::Sort, job)
}

/// A vector as levels. For example, 7.5, NaN, 2.0, 7.5 has the levels 1, 2, 0, 1 and the sizes 1, 2, 1.
pub(crate) struct Ranked {
    /// Each item's level, counted from 0 without gaps. A missing item has the level after the last.
    pub levels: Vec<u32>,
    /// The number of items on each level, and then the number of missing items.
    pub sizes: Vec<u32>,
    /// The missing items, in order.
    pub missing: Vec<u32>,
    /// The marginal over all items that are not missing.
    pub marginal: Marginal,
}

impl Ranked {
    /// Ranks a vector, whose `labels` must be ordered as its values are.
    pub fn new(labels: Labels, job: Job) -> Result<Self> {
        let Labels { values: mut levels, alphabet, missing: missing_label, .. } = labels;
        let mut sizes = histogram(&levels, alphabet, job)?;
        let mut missing_count = 0;
        if let Some(label) = missing_label {
            missing_count = std::mem::take(&mut sizes[label as usize]);
        }
        let marginal = Marginal::of_sizes(sizes.iter().copied(), job)?;
        let labels_are_levels = marginal.levels == alphabet;
        if !labels_are_levels {
            let level_of_label = levels_of_labels(&sizes, missing_label)?;
            relabel(&mut levels, &level_of_label, job)?;
            sizes = memory::collect(sizes.into_iter().filter(|&size| size > 0))?;
        }
        sizes.try_reserve_exact(1).map_err(|_| Error::OutOfMemory)?;
        sizes.push(missing_count);

        let missing = (0..).zip(&levels).filter(|&(_, &level)| level as usize == marginal.levels).map(|(item, _)| item);
        // `take` ends the search at the last missing item, so a complete vector is not searched at all.
        let missing = memory::collect(missing.take(missing_count as usize))?;
        Ok(Self { levels, sizes, missing, marginal })
    }

    pub fn has_ties(&self) -> bool {
        self.marginal.has_ties()
    }

    /// Returns whether an item on `level` has a value, and so is not missing.
    #[inline(always)]
    pub fn is_present(&self, level: u32) -> bool {
        (level as usize) < self.marginal.levels
    }

    /// Returns whether a comparison with `other` leaves items out, because either vector lacks them.
    #[inline(always)]
    pub fn omits_items_beside(&self, other: &Self) -> bool {
        !(self.missing.is_empty() && other.missing.is_empty())
    }

    /// Returns the items from the lowest level up, without the missing items.
    pub fn order(&self, job: Job) -> Result<Vec<u32>> {
        let (mut order, _) = positions_by_label(&self.levels, memory::copy(&self.sizes)?, job)?;
        order.truncate(self.marginal.items);
        Ok(order)
    }

    /// Returns the marginal over the items that `other` has too.
    #[inline(always)]
    pub fn marginal_beside(&self, other: &Self, scratch: &mut Vec<u32>) -> Result<Marginal> {
        if other.missing.is_empty() {
            return Ok(self.marginal);
        }
        if self.has_ties() {
            return self.sizes_beside(other, scratch);
        }
        let lost = other.missing.iter().filter(|&&item| self.is_present(self.levels[item as usize])).count();
        Ok(Marginal::untied(self.marginal.items - lost))
    }

    /// Returns the marginal over the items that `other` has too, and fills `sizes` with their number on each level.
    pub fn sizes_beside(&self, other: &Self, sizes: &mut Vec<u32>) -> Result<Marginal> {
        sizes.clear();
        memory::reserve(sizes, self.marginal.levels)?;
        sizes.extend_from_slice(&self.sizes[..self.marginal.levels]);
        let mut marginal = self.marginal;
        for &item in &other.missing {
            let level = self.levels[item as usize];
            // An item that both vectors lack has a level beyond `sizes`, and was never counted.
            if let Some(size) = sizes.get_mut(level as usize) {
                *size -= 1;
                marginal.leave_out(*size);
            }
        }
        Ok(marginal)
    }
}

/// Returns the level of each label, given each label's number of items. The labels of size 0 are skipped, and
/// `missing_label`, whose size must be 0, gets the level after the last.
fn levels_of_labels(sizes: &[u32], missing_label: Option<u32>) -> Result<Vec<u32>> {
    let mut levels = memory::zeroed::<u32>(sizes.len())?;
    let mut next_level = 0;
    for (level, &size) in levels.iter_mut().zip(sizes) {
        *level = next_level;
        // This goes on to the next level if the label has an item, without a branch.
        next_level += u32::from(size > 0);
    }
    if let Some(label) = missing_label {
        levels[label as usize] = next_level;
    }
    Ok(levels)
}
