//! Lists of items in order, as rank vectors over all their items. A missing value is padding, and no item.

use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::label::Labels;
use crate::pipeline::{UNMATCHED, count, matching};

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

/// Fagin's distance between two top-k lists, labelled together, of which the first ends at `split`. Normalized, it is
/// over the distance between disjoint lists of their lengths, which is the greatest.
pub(crate) fn top_k_distance(labels: Labels, split: usize, penalty: f64, normalized: bool, job: Job) -> Result<f64> {
    let Labels { mut values, alphabet, missing, .. } = labels;
    let (a, b) = values.split_at_mut(split);
    // Each item's rank in each list, plus 1.
    let (mut ranks, mut lengths) = (job.table::<[u32; 2]>(alphabet)?, [0; 2]);
    for (list, labels) in [&*a, &*b].into_iter().enumerate() {
        for (position, &label) in labels.iter().enumerate().filter(|&(_, &label)| Some(label) != missing) {
            job.tick(position)?;
            lengths[list] += 1;
            if std::mem::replace(&mut ranks[label as usize][list], lengths[list] as u32) != 0 {
                return Err(Error::Repeated { position }.in_pair(list, list));
            }
        }
    }
    let mut items_ahead = 0;
    job.strides(a.len(), |range| {
        for label in &mut a[range] {
            let [in_a, in_b] = ranks[*label as usize];
            *label = in_b.checked_sub(1).unwrap_or(UNMATCHED);
            items_ahead += if in_b == 0 { 0 } else { u64::from(in_a - 1) + u64::from(in_b - 1) };
        }
    })?;
    let shared = matching::compact(a, b, job)?;
    // A shared item disagrees with each item ahead of it that the other list lacks, and so puts last.
    let discordant = items_ahead - 2 * pairs(shared.len()) + count::inversions(shared, b, job)?;
    let apart = |discordant: u64, [a, b]: [usize; 2]| {
        (discordant + a as u64 * b as u64) as f64 + penalty * (pairs(a) + pairs(b)) as f64
    };
    let distance = apart(discordant, lengths.map(|length| length - shared.len()));
    Ok(if normalized { distance / apart(0, lengths) } else { distance })
}
