//! From lists of items in order to rank vectors over all their items. A missing value is padding, and no item.

use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::UNMATCHED;
use crate::pipeline::label::Labels;

pub(crate) struct Positions {
    /// For each item in order of first appearance, where that is among all the labels.
    pub firsts: Vec<usize>,
    /// Row by row, each item's position among each list's items, or [`UNMATCHED`].
    pub rows: Vec<u32>,
}

/// An error about one list is about the pair of it with itself.
pub(crate) fn positions(labels: &Labels, lengths: &[usize], job: Job) -> Result<Positions> {
    let (mut firsts, mut numbers) = (labels.firsts(labels.values.len(), job)?, job.table::<u32>(labels.alphabet)?);
    let is_item = |label: u32| Some(label) != labels.missing;
    firsts.retain(|&first| is_item(labels.values[first]));
    firsts.iter().zip(0..).for_each(|(&first, number)| numbers[labels.values[first] as usize] = number);
    let (items, mut rest) = (firsts.len(), &labels.values[..]);
    let mut rows = memory::with_capacity(items.checked_mul(lengths.len()).ok_or(Error::OutOfMemory)?)?;
    for (list, &length) in lengths.iter().enumerate() {
        job.check()?;
        rows.resize(rows.len() + items, UNMATCHED);
        let elements = rest.split_off(..length).unwrap_or_default().iter().enumerate();
        for ((position, &label), rank) in elements.filter(|&(_, &label)| is_item(label)).zip(0..) {
            job.tick(position)?;
            let cell = &mut rows[list * items + numbers[label as usize] as usize];
            if std::mem::replace(cell, rank) != UNMATCHED {
                return Err(Error::Repeated { position }.in_pair(list, list));
            }
        }
    }
    Ok(Positions { firsts, rows })
}

/// The greatest distance between top-k lists of these lengths, which disjoint lists have.
pub(crate) fn top_k_maximum(a: usize, b: usize, penalty: f64) -> f64 {
    (a as u64 * b as u64) as f64 + penalty * (pairs(a) + pairs(b)) as f64
}
