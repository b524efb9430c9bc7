//! Knight's method for one long pair without missing values, in passes that never look an item up.
//!
//! 1. Sort by y, carrying x along. Equal neighbours are the ties in y, and give each item its level of y.
//! 2. Sort that by x, carrying the level. Equal neighbours are the ties in x, and those in both.
//! 3. In this order, give each item the next free place of its level. The inversions are the discordant pairs.
//!
//! So a tie costs next to nothing, where [`knight`](super::knight) takes several scattered passes over memory for one.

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
use crate::pipeline::label::sorting::by_order::MOST_UNDEALT;
use crate::pipeline::label::sorting::carrying::{self, Sorted};

/// Shorter vectors stay in the cache, where looking an item up is cheap.
pub(super) const SHORTEST_SORTED_TWICE: usize = MOST_UNDEALT + 1;

/// Items are searched for a tie this many at a time, so that a vector with few ties takes little time.
const GROUP: usize = 32;

// Buffers are reused or dropped as soon as they are done with, since each fresh page costs a fault.

/// Both sorts are counting sorts.
pub(super) fn of_ranked(x: Ranked, y: Ranked, job: Job) -> Result<Comparison> {
    let x_by_y = counting_sort(&y.levels, &y.sizes, &x.levels, job)?;
    drop(x.levels);
    let y_levels = Levels::of_ranked(y, job)?;
    let y_by_x = counting_sort(&x_by_y, &x.sizes, &y_levels.of_items, job)?;
    let mut x_levels = x_by_y;
    fill_in_order(&mut x_levels, &x.sizes, job)?;
    let tied_both = tied_in_both(|item| x_levels[item - 1] == x_levels[item], &y_by_x, job)?;
    finish(y_by_x, &mut x_levels, x.marginal, y_levels, tied_both, job)
}

/// `None` if the domain of `x` does not hold its numbers.
pub(super) fn of_numbers_and_labels(x: impl Keys, y: Labels, job: Job) -> Result<Option<Comparison>> {
    let y = Ranked::new(y, job)?;
    let Some(x_keys) = unless_given_up(keys_of(x, job))? else { return Ok(None) };
    let x_by_y = counting_sort(&y.levels, &y.sizes, &x_keys, job)?;
    drop(x_keys);
    unless_given_up(sort_by_x(x_by_y, Levels::of_ranked(y, job)?, job))
}

/// `None` if the domain of either does not hold its numbers.
pub(super) fn of_numbers(x: impl Keys, y: impl Keys, job: Job) -> Result<Option<Comparison>> {
    let sort_twice = || {
        let domain = y.domain();
        let by_y = carrying::sort(&Source { sequences: &[y], domain }, keys_of(x, job)?, job)?;
        sort_by_x(by_y.carried, Levels::of_ties(&by_y.is_tied, job)?, job)
    };
    unless_given_up(sort_twice())
}

fn keys_of(numbers: impl Keys, job: Job) -> Outcome<Vec<u64>> {
    let length = numbers.len();
    let domain = numbers.domain();
    Source { sequences: &[numbers], domain }.all(length, job)
}

/// The `carried` values in the order of `levels`, which have these `sizes`.
fn counting_sort<T: Zeroable + Copy>(levels: &[u32], sizes: &[u32], carried: &[T], job: Job) -> Result<Vec<T>> {
    let (sorted, _) = arranged_by_label(levels, memory::copy(sizes)?, job, |item| carried[item])?;
    Ok(sorted)
}

/// The second sort, for the keys of x in the order of y.
fn sort_by_x(mut x_by_y: Vec<u64>, mut y: Levels, job: Job) -> Outcome<Comparison> {
    let source = Source { sequences: &[&x_by_y[..]], domain: Domain::Unsigned };
    let Sorted { carried, is_tied } = carrying::sort(&source, std::mem::take(&mut y.of_items), job)?;
    let x = marginal_of_ties(&is_tied, job)?;
    let may_tie_in_both = x.tied_pairs > 0 && y.marginal.tied_pairs > 0;
    let tied_both = if may_tie_in_both { tied_in_both(|item| is_tied[item], &carried, job)? } else { 0 };
    Ok(finish(carried, bytemuck::cast_slice_mut(&mut x_by_y), x, y, tied_both, job)?)
}

/// The third step, for the levels of y in the order of x.
fn finish(
    y_by_x: Vec<u32>,
    scratch: &mut [u32],
    x: Marginal,
    mut y: Levels,
    tied_both: u64,
    job: Job,
) -> Result<Comparison> {
    job.note(Path::TwoSorts);
    let mut permutation = y_by_x;
    // Without ties, each level is its item's place already.
    if y.marginal.tied_pairs > 0 {
        let starts = y.starts.as_deref_mut().unwrap_or_else(|| counting_up(&mut scratch[..permutation.len()]));
        labels_to_places(&mut permutation, starts, job)?;
    }
    let discordant = count::inversions(&mut permutation, scratch, job)?;
    Ok(Comparison::without_discordant(x, y.marginal, tied_both, false).with_discordant(discordant))
}

fn counting_up(numbers: &mut [u32]) -> &mut [u32] {
    numbers.iter_mut().enumerate().for_each(|(index, number)| *number = index as u32);
    numbers
}

/// For items in the order of x and then of y. `is_tied_in_x` compares an item with the one before.
fn tied_in_both(is_tied_in_x: impl Fn(usize) -> bool, y_levels: &[u32], job: Job) -> Result<u64> {
    let mut tied_pairs = 0;
    let mut earlier_twins = 0;
    job.strides(y_levels.len(), |items| {
        for item in items.start.max(1)..items.end {
            let is_twin = is_tied_in_x(item) & (y_levels[item - 1] == y_levels[item]);
            earlier_twins = select_unpredictable(is_twin, earlier_twins + 1, 0);
            tied_pairs += earlier_twins;
        }
    })?;
    Ok(tied_pairs)
}

/// `is_tied` says for each item of a sorted vector whether it equals the one before.
fn marginal_of_ties(is_tied: &[bool], job: Job) -> Result<Marginal> {
    let mut marginal = Marginal::untied(0);
    let mut others = 0;
    for (step, group) in is_tied.chunks(GROUP).enumerate() {
        job.every(STRIDE / GROUP, step)?;
        if !has_ties(group) {
            marginal.items += group.len();
            marginal.levels += group.len();
            others = 0;
            continue;
        }
        for &is_tied in group {
            others = select_unpredictable(is_tied, others + 1, 0);
            marginal.take_in(others);
        }
    }
    Ok(marginal)
}

/// It is `any` without the early exit, which would keep it from being vectorised.
fn has_ties(is_tied: &[bool]) -> bool {
    is_tied.iter().fold(false, |any, &is_tied| any | is_tied)
}

/// The levels of a sorted vector.
struct Levels {
    marginal: Marginal,
    of_items: Vec<u32>,
    /// Where each level starts. It is `None` if each level is known by that place.
    starts: Option<Vec<u32>>,
}

impl Levels {
    fn of_ranked(vector: Ranked, job: Job) -> Result<Self> {
        let Ranked { levels: mut of_items, sizes: mut starts, marginal, .. } = vector;
        fill_in_order(&mut of_items, &starts, job)?;
        sizes_to_starts(&mut starts);
        Ok(Self { marginal, of_items, starts: Some(starts) })
    }

    fn of_ties(is_tied: &[bool], job: Job) -> Result<Self> {
        let marginal = marginal_of_ties(is_tied, job)?;
        let mut of_items = memory::collect(0..is_tied.len() as u32)?;
        let mut start = 0;
        for (step, (levels, group)) in of_items.chunks_mut(GROUP).zip(is_tied.chunks(GROUP)).enumerate() {
            job.every(STRIDE / GROUP, step)?;
            if has_ties(group) {
                for (level, &is_tied) in levels.iter_mut().zip(group) {
                    start = select_unpredictable(is_tied, start, *level);
                    *level = start;
                }
            }
            start = levels[levels.len() - 1];
        }
        Ok(Self { marginal, of_items, starts: None })
    }
}

/// Fills in the levels of a sorted vector, which have these `sizes`.
fn fill_in_order(mut levels: &mut [u32], sizes: &[u32], job: Job) -> Result<()> {
    for (level, &size) in sizes.iter().enumerate() {
        job.tick(level)?;
        levels.split_off_mut(..size as usize).unwrap_or_default().fill(level as u32);
    }
    Ok(())
}
