//! Knight's method for one long pair without missing values, in passes that never look an item up.
//!
//! 1. Sort by y, carrying x along. Equal neighbours are the ties in y, and give each item its level of y.
//! 2. Sort that by x, carrying the level. Equal neighbours are the ties in x, and the ties in both.
//! 3. In this order, give each item the next free place of its level. The inversions are the discordant pairs.
//!
//! So a tie costs next to nothing, where [`knight`](super::knight) takes several scattered passes over memory for one.
//!
//! Buffers are reused or dropped as soon as they are done with, since each fresh page costs a fault.
//!
//! A *key* is a number in a 64-bit form that compares as the number does. A *level* is one distinct value of a vector.

use std::hint::select_unpredictable;

use bytemuck::Zeroable;

use super::comparison::Comparison;
use super::ranked::{Marginal, Ranked};
use crate::base::buckets::{arranged_by_label, labels_to_places, sizes_to_starts};
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::count;
use crate::pipeline::label::Labels;
use crate::pipeline::label::numbers::keys::{Domain, Keys};
use crate::pipeline::label::numbers::source::{Outcome, Source, unless_given_up};
use crate::pipeline::label::sorting::by_radix::MOST_UNDEALT;
use crate::pipeline::label::sorting::carrying::{self, Sorted};

/// Shorter vectors stay in the cache, where looking an item up is cheap.
pub(super) const SHORTEST_SORTED_TWICE: usize = MOST_UNDEALT + 1;

/// Items are searched for a tie in groups of this size, so that a vector with few ties takes little time.
const TIE_SEARCH_GROUP: usize = 32;

/// Compares two ranked vectors, for which both sorts are counting sorts.
pub(super) fn of_ranked(x: Ranked, y: Ranked, job: Job) -> Result<Comparison> {
    let x_by_y = counting_sort(&y.levels, &y.sizes, &x.levels, job)?;
    drop(x.levels);
    let y_levels = SortedLevels::of_ranked(y, job)?;
    let y_by_x = counting_sort(&x_by_y, &x.sizes, &y_levels.of_items, job)?;

    // The buffer of `x_by_y` is reused for the sorted levels of x, and then as scratch space.
    let mut sorted_x = x_by_y;
    fill_in_order(&mut sorted_x, &x.sizes, job)?;
    let tied_both = tied_in_both(|item| sorted_x[item - 1] == sorted_x[item], &y_by_x, job)?;
    let mut scratch = sorted_x;
    count_discordant(y_by_x, &mut scratch, x.marginal, y_levels, tied_both, job)
}

/// Compares numbers with a labelled vector. Returns `None` if the domain of `x` does not hold its numbers.
pub(super) fn of_numbers_and_labels(x: impl Keys, y: Labels, job: Job) -> Result<Option<Comparison>> {
    let y = Ranked::new(y, job)?;
    let Some(x_keys) = unless_given_up(keys_of(x, job))? else { return Ok(None) };
    let x_by_y = counting_sort(&y.levels, &y.sizes, &x_keys, job)?;
    drop(x_keys);
    let y_levels = SortedLevels::of_ranked(y, job)?;
    unless_given_up(sort_by_x_and_count(x_by_y, y_levels, job))
}

/// Compares two vectors of numbers. Returns `None` if a vector's own domain does not hold its numbers.
pub(super) fn of_numbers(x: impl Keys, y: impl Keys, job: Job) -> Result<Option<Comparison>> {
    let sort_twice = || {
        let domain = y.domain();
        let y_source = Source { sequences: &[y], domain };
        let x_keys = keys_of(x, job)?;
        let Sorted { carried: x_by_y, is_tied } = carrying::sort(&y_source, x_keys, job)?;
        let y_levels = SortedLevels::of_ties(&is_tied, job)?;
        sort_by_x_and_count(x_by_y, y_levels, job)
    };
    unless_given_up(sort_twice())
}

fn keys_of(numbers: impl Keys, job: Job) -> Outcome<Vec<u64>> {
    let length = numbers.len();
    let domain = numbers.domain();
    Source { sequences: &[numbers], domain }.all(length, job)
}

/// Returns the `carried` values, sorted by their items' `levels`. `sizes` has the number of items on each level.
fn counting_sort<T: Zeroable + Copy>(levels: &[u32], sizes: &[u32], carried: &[T], job: Job) -> Result<Vec<T>> {
    let (sorted, _) = arranged_by_label(levels, memory::copy(sizes)?, job, |item| carried[item])?;
    Ok(sorted)
}

/// Takes steps 2 and 3, given the keys of x in the order of y.
fn sort_by_x_and_count(mut x_by_y: Vec<u64>, mut y: SortedLevels, job: Job) -> Outcome<Comparison> {
    // The key of an unsigned number is the number itself, so keys can be read again in that domain.
    let x_source = Source { sequences: &[&x_by_y[..]], domain: Domain::Unsigned };
    let y_levels = std::mem::take(&mut y.of_items);
    let Sorted { carried: y_by_x, is_tied } = carrying::sort(&x_source, y_levels, job)?;
    let x_marginal = marginal_of_ties(&is_tied, job)?;
    let may_tie_in_both = x_marginal.has_ties() && y.marginal.has_ties();
    let tied_both = if may_tie_in_both { tied_in_both(|item| is_tied[item], &y_by_x, job)? } else { 0 };

    // The keys of x are done with, so their buffer is reused as scratch space.
    let scratch = bytemuck::cast_slice_mut(&mut x_by_y);
    Ok(count_discordant(y_by_x, scratch, x_marginal, y, tied_both, job)?)
}

/// Takes step 3, given the levels of y in the order of x.
fn count_discordant(
    y_by_x: Vec<u32>,
    scratch: &mut [u32],
    x_marginal: Marginal,
    mut y: SortedLevels,
    tied_both: u64,
    job: Job,
) -> Result<Comparison> {
    job.note(Path::TwoSorts);
    let mut permutation = y_by_x;
    // Without ties, each level is its item's place already.
    if y.marginal.has_ties() {
        let starts = match &mut y.starts {
            Some(starts) => &mut starts[..],
            // Each level starts at its own number. `scratch` is free to hold that table until the count.
            None => fill_with_indices(&mut scratch[..permutation.len()]),
        };
        labels_to_places(&mut permutation, starts, job)?;
    }
    let discordant = count::inversions(&mut permutation, scratch, job)?;
    let arranged = Comparison::without_discordant(x_marginal, y.marginal, tied_both, false);
    Ok(arranged.with_discordant(discordant))
}

fn fill_with_indices(numbers: &mut [u32]) -> &mut [u32] {
    numbers.iter_mut().enumerate().for_each(|(index, number)| *number = index as u32);
    numbers
}

/// Counts the pairs that are tied in both vectors, for items that are sorted by x and then by y.
/// `is_tied_in_x` compares an item with the item before it.
fn tied_in_both(is_tied_in_x: impl Fn(usize) -> bool, y_levels: &[u32], job: Job) -> Result<u64> {
    let mut tied_pairs = 0;
    // Twins are items that are tied in both vectors. The sorts have made them neighbours.
    let mut earlier_twins = 0;
    job.strides(y_levels.len(), |items| {
        for item in items.start.max(1)..items.end {
            // `&` stands for `&&`, and spares its branch.
            let is_twin = is_tied_in_x(item) & (y_levels[item - 1] == y_levels[item]);
            earlier_twins = select_unpredictable(is_twin, earlier_twins + 1, 0);
            tied_pairs += earlier_twins;
        }
    })?;
    Ok(tied_pairs)
}

/// Returns the marginal of a sorted vector. `is_tied` says for each item whether it equals the item before it.
fn marginal_of_ties(is_tied: &[bool], job: Job) -> Result<Marginal> {
    let mut marginal = Marginal::untied(0);
    let mut earlier_on_level = 0;
    for (step, group) in is_tied.chunks(TIE_SEARCH_GROUP).enumerate() {
        job.every(STRIDE / TIE_SEARCH_GROUP, step)?;
        if !has_ties(group) {
            marginal.items += group.len();
            marginal.levels += group.len();
            earlier_on_level = 0;
            continue;
        }
        for &is_tied in group {
            earlier_on_level = select_unpredictable(is_tied, earlier_on_level + 1, 0);
            marginal.take_in(earlier_on_level);
        }
    }
    Ok(marginal)
}

fn has_ties(is_tied: &[bool]) -> bool {
    // The fold stands for `any`, whose early exit would keep the loop from being vectorised.
    is_tied.iter().fold(false, |any, &is_tied| any | is_tied)
}

/// The levels of a sorted vector.
struct SortedLevels {
    marginal: Marginal,
    /// The level of each item, in sorted order.
    of_items: Vec<u32>,
    /// The place where each level starts. It is `None` if each level's number is that place.
    starts: Option<Vec<u32>>,
}

impl SortedLevels {
    /// Numbers the levels without gaps: the values 5, 5, 7, 9 get 0, 0, 1, 2. It reuses the buffers of `vector`.
    fn of_ranked(vector: Ranked, job: Job) -> Result<Self> {
        let Ranked { levels: mut of_items, sizes, marginal, .. } = vector;
        fill_in_order(&mut of_items, &sizes, job)?;
        let mut starts = sizes;
        sizes_to_starts(&mut starts);
        Ok(Self { marginal, of_items, starts: Some(starts) })
    }

    /// Numbers each level by the place where it starts: the values 5, 5, 7, 9 get 0, 0, 2, 3. `is_tied` says for each
    /// item whether it equals the item before it.
    fn of_ties(is_tied: &[bool], job: Job) -> Result<Self> {
        let marginal = marginal_of_ties(is_tied, job)?;
        // Each item begins with its own place as its level, so that a group without ties needs no change.
        let mut of_items = memory::collect(0..is_tied.len() as u32)?;
        let mut level_start = 0;
        let groups = of_items.chunks_mut(TIE_SEARCH_GROUP).zip(is_tied.chunks(TIE_SEARCH_GROUP));
        for (step, (levels, group)) in groups.enumerate() {
            job.every(STRIDE / TIE_SEARCH_GROUP, step)?;
            if has_ties(group) {
                for (level, &is_tied) in levels.iter_mut().zip(group) {
                    level_start = select_unpredictable(is_tied, level_start, *level);
                    *level = level_start;
                }
            }
            level_start = levels[levels.len() - 1];
        }
        Ok(Self { marginal, of_items, starts: None })
    }
}

/// Fills `levels` with the levels of a sorted vector. For example, the `sizes` 2, 1, 3 give 0, 0, 1, 2, 2, 2.
fn fill_in_order(mut levels: &mut [u32], sizes: &[u32], job: Job) -> Result<()> {
    for (level, &size) in sizes.iter().enumerate() {
        job.tick(level)?;
        let on_level = levels.split_off_mut(..size as usize).unwrap_or_default();
        on_level.fill(level as u32);
    }
    Ok(())
}
