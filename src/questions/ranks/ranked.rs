//! One rank vector, prepared once for any number of comparisons.

use crate::base::buckets::{histogram, positions_by_label, relabel};
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::label::Labels;

/// What one vector says by itself, over the items that count.
#[derive(Clone, Copy)]
pub(crate) struct Marginal {
    pub items: usize,
    /// The number of distinct values.
    pub levels: usize,
    pub tied_pairs: u64,
    pub tied_triples: u128,
}

impl Marginal {
    pub fn untied(items: usize) -> Self {
        Self { items, levels: items, tied_pairs: 0, tied_triples: 0 }
    }

    /// From the number of items on each level, which may be 0.
    pub fn of_sizes(sizes: impl Iterator<Item = u32>, job: Job) -> Result<Self> {
        let mut marginal = Self::untied(0);
        for (step, size) in sizes.enumerate() {
            job.tick(step)?;
            marginal.items += size as usize;
            marginal.levels += usize::from(size > 0);
            if size > 1 {
                marginal.tied_pairs += pairs(size as usize);
                marginal.tied_triples += triples(size as usize);
            }
        }
        Ok(marginal)
    }

    /// Takes in one item, whose level has `others` already.
    #[inline(always)]
    pub fn take_in(&mut self, others: u32) {
        self.items += 1;
        self.levels += usize::from(others == 0);
        self.tied_pairs += u64::from(others);
        self.tied_triples += u128::from(pairs(others as usize));
    }

    /// Leaves out one item, whose level keeps `others`.
    #[inline(always)]
    pub fn leave_out(&mut self, others: u32) {
        self.items -= 1;
        self.levels -= usize::from(others == 0);
        self.tied_pairs -= u64::from(others);
        self.tied_triples -= u128::from(pairs(others as usize));
    }
}

pub(crate) fn triples(n: usize) -> u128 {
    u128::from(pairs(n)) * (n as u128).saturating_sub(2) / 3
}

pub(crate) struct Ranked {
    /// Each item's level, counted from 0 without gaps. A missing item has the level after the last.
    pub levels: Vec<u32>,
    /// The number of items on each level, and then of the missing ones.
    pub sizes: Vec<u32>,
    pub missing: Vec<u32>,
    pub marginal: Marginal,
}

impl Ranked {
    /// The labels must be ordered as the values are.
    pub fn new(labels: Labels, job: Job) -> Result<Self> {
        let Labels { values: mut levels, alphabet, missing, .. } = labels;
        let mut sizes = histogram(&levels, alphabet, job)?;
        let absent = missing.map_or(0, |label| std::mem::take(&mut sizes[label as usize]));
        let marginal = Marginal::of_sizes(sizes.iter().copied(), job)?;
        if marginal.levels < alphabet {
            let mut level_of = memory::zeroed::<u32>(alphabet)?;
            let mut next = 0;
            for (level, &size) in level_of.iter_mut().zip(&sizes) {
                *level = next;
                next += u32::from(size > 0);
            }
            if let Some(label) = missing {
                level_of[label as usize] = next;
            }
            relabel(&mut levels, &level_of, job)?;
            sizes = memory::collect(sizes.into_iter().filter(|&size| size > 0))?;
        }
        sizes.try_reserve_exact(1).map_err(|_| Error::OutOfMemory)?;
        sizes.push(absent);
        let missing = (0..).zip(&levels).filter(|&(_, &level)| level as usize == marginal.levels).map(|(item, _)| item);
        Ok(Self { missing: memory::collect(missing.take(absent as usize))?, levels, sizes, marginal })
    }

    pub fn has_ties(&self) -> bool {
        self.marginal.tied_pairs > 0
    }

    /// The items from the lowest level up, without the missing ones.
    pub fn order(&self, job: Job) -> Result<Vec<u32>> {
        let (mut order, _) = positions_by_label(&self.levels, memory::copy(&self.sizes)?, job)?;
        order.truncate(self.marginal.items);
        Ok(order)
    }

    /// The marginal over the items that the other vector has too. `sizes` is only scratch space.
    #[inline(always)]
    pub fn marginal_beside(&self, other: &Self, sizes: &mut Vec<u32>) -> Result<Marginal> {
        if other.missing.is_empty() {
            return Ok(self.marginal);
        }
        if self.has_ties() {
            return self.sizes_beside(other, sizes);
        }
        let is_lost = |&&item: &&u32| (self.levels[item as usize] as usize) < self.marginal.levels;
        let items = self.marginal.items - other.missing.iter().filter(is_lost).count();
        Ok(Marginal { items, levels: items, ..self.marginal })
    }

    /// Like [`marginal_beside`](Self::marginal_beside), and leaves the size of each level over those items in `sizes`.
    pub fn sizes_beside(&self, other: &Self, sizes: &mut Vec<u32>) -> Result<Marginal> {
        sizes.clear();
        memory::reserve(sizes, self.marginal.levels)?;
        sizes.extend_from_slice(&self.sizes[..self.marginal.levels]);
        let mut marginal = self.marginal;
        for &item in &other.missing {
            if let Some(size) = sizes.get_mut(self.levels[item as usize] as usize) {
                *size -= 1;
                marginal.leave_out(*size);
            }
        }
        Ok(marginal)
    }
}
