//! Lists of items in order, as rank vectors over all their items. A missing value is padding, and not an item.

use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::label::Labels;
use crate::pipeline::{UNMATCHED, count, matching};

/// Where each list has each item. The items are numbered in order of their first appearance.
///
/// For example, the lists "abc" and "cd" have the `firsts` 0, 1, 2, 4, and the rows 0, 1, 2, – and –, –, 0, 1.
pub(crate) struct Positions {
    /// The position of each item's first appearance, with the lists laid end to end.
    pub firsts: Vec<usize>,
    /// One row for each list, with each item's position among that list's items, or [`UNMATCHED`].
    pub rows: Vec<u32>,
}

/// Finds the items' positions in lists of the given `lengths`, which lie end to end in `labels`.
pub(crate) fn positions(labels: &Labels, lengths: &[usize], job: Job) -> Result<Positions> {
    let mut firsts = labels.first_positions(labels.values.len(), job)?;
    let mut item_of_label = job.table::<u32>(labels.alphabet)?;
    firsts.retain(|&first| Some(labels.values[first]) != labels.missing);
    for (&first, item) in firsts.iter().zip(0..) {
        item_of_label[labels.values[first] as usize] = item;
    }

    let items = firsts.len();
    let cells = items.checked_mul(lengths.len()).ok_or(Error::OutOfMemory)?;
    let mut rows = memory::with_capacity(cells)?;
    let mut unread = &labels.values[..];
    for (list, &length) in lengths.iter().enumerate() {
        job.check()?;
        rows.resize(rows.len() + items, UNMATCHED);
        let list_labels = unread.split_off(..length).unwrap_or_default();
        for ((position, label), rank) in without_padding(list_labels, labels.missing).zip(0..) {
            job.tick(position)?;
            let item = item_of_label[label as usize] as usize;
            let cell = &mut rows[list * items + item];
            if *cell != UNMATCHED {
                return Err(repeated(list, position));
            }
            *cell = rank;
        }
    }
    Ok(Positions { firsts, rows })
}

/// Yields the position and the label of each element of `list` that is an item.
fn without_padding(list: &[u32], missing: Option<u32>) -> impl Iterator<Item = (usize, u32)> {
    list.iter().copied().enumerate().filter(move |&(_, label)| Some(label) != missing)
}

/// Makes the error for a repeated item. An error about one list names the pair of that list with itself.
fn repeated(list: usize, position: usize) -> Error {
    Error::Repeated { position }.in_pair(list, list)
}

/// Returns Fagin's distance between two top-k lists, which lie end to end in `labels`. The first ends at `split`.
///
/// A `normalized` distance is divided by the greatest possible, which is that of disjoint lists of the same lengths.
pub(crate) fn top_k_distance(labels: Labels, split: usize, penalty: f64, normalized: bool, job: Job) -> Result<f64> {
    let Labels { mut values, alphabet, missing, .. } = labels;
    let (a, b) = values.split_at_mut(split);
    let (ranks, lengths) = ranks_in_both([a, b], alphabet, missing, job)?;

    // The labels are done with. So `a` is reused for each element's rank in the second list, and `b` as scratch space.
    let targets = a;
    let scratch = b;
    // This adds up, over the shared items and both lists, the number of items that are ahead.
    let mut items_ahead = 0;
    job.strides(targets.len(), |range| {
        for entry in &mut targets[range] {
            let [rank_in_a, rank_in_b] = ranks[*entry as usize];
            *entry = rank_in_b.checked_sub(1).unwrap_or(UNMATCHED);
            items_ahead += if rank_in_b == 0 { 0 } else { u64::from(rank_in_a - 1) + u64::from(rank_in_b - 1) };
        }
    })?;
    let shared = matching::compact(targets, scratch, job)?;

    // A shared item disagrees with each item ahead of it that the other list lacks, and so puts last. The rest of
    // `items_ahead` is the pairs of shared items, once for each list.
    let unshared_ahead = items_ahead - 2 * pairs(shared.len());
    let discordant = unshared_ahead + count::inversions(shared, scratch, job)?;
    let unshared = lengths.map(|length| length - shared.len());
    let distance = fagins_distance(discordant, unshared, penalty);
    if normalized { Ok(distance / fagins_distance(0, lengths, penalty)) } else { Ok(distance) }
}

/// Returns each label's rank in each of two `lists`, and each list's number of items. Ranks start at 1, and 0 means
/// that the list lacks the label.
fn ranks_in_both(
    lists: [&[u32]; 2],
    alphabet: usize,
    missing: Option<u32>,
    job: Job,
) -> Result<(Vec<[u32; 2]>, [usize; 2])> {
    let mut ranks = job.table::<[u32; 2]>(alphabet)?;
    let mut lengths = [0; 2];
    for (list, labels) in lists.into_iter().enumerate() {
        for (position, label) in without_padding(labels, missing) {
            job.tick(position)?;
            let rank = &mut ranks[label as usize][list];
            if *rank != 0 {
                return Err(repeated(list, position));
            }
            lengths[list] += 1;
            *rank = lengths[list] as u32;
        }
    }
    Ok((ranks, lengths))
}

/// Adds the cost of the pairs of unshared items to `discordant`, which counts the pairs that have a shared item.
fn fagins_distance(discordant: u64, [only_in_a, only_in_b]: [usize; 2], penalty: f64) -> f64 {
    // Each list puts its own items before the items that it lacks, so these pairs are all discordant.
    let across_lists = only_in_a as u64 * only_in_b as u64;
    // A list ties the items that it lacks, so these pairs are tied on one side.
    let within_lists = pairs(only_in_a) + pairs(only_in_b);
    (discordant + across_lists) as f64 + penalty * within_lists as f64
}
