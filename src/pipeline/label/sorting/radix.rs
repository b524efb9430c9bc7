//! Sorting numbers that fit the cache.
//!
//! Each key becomes an *item* of one word. Its high half has the leading bits in which the keys differ, and its low
//! half has the key's position. A radix sort by the leading bits settles nearly everything, and only the items that
//! share their leading bits are sorted again by their whole keys.

use crate::base::buckets::{sizes_to_starts, take_place};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory::{self, for_each_grouped};

/// Up to this many items, a comparison sort is done before a radix sort has cleared its counters.
const MOST_ITEMS_COMPARED: usize = 128;

#[inline(always)]
fn new_item(leading_bits: u64, position: usize) -> u64 {
    (leading_bits << 32) | position as u64
}

fn leading_bits_of(item: u64) -> u64 {
    item >> 32
}

fn position_of(item: u64) -> usize {
    item as u32 as usize
}

/// Fills `labels` by numbering the distinct `keys` in their order, and returns how many are distinct.
pub(crate) fn label<const PASSES: usize, const BUCKETS: usize>(
    keys: &[u64],
    labels: &mut [u32],
    scratch: &mut Vec<u64>,
    job: Job,
) -> Result<usize> {
    let mut distinct = 0;
    sort::<PASSES, BUCKETS>(keys, Ties::InAnyOrder, scratch, job, |position, is_tied| {
        // Without a branch, a key that is not tied starts a new label.
        distinct += u32::from(!is_tied);
        labels[position] = distinct - 1;
    })?;
    Ok(distinct as usize)
}

/// How equal keys come out of a sort.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ties {
    InAnyOrder,
    ByPosition,
}

/// Calls `visit` for each of `keys`, from the least up, with the key's position and whether it equals the key before.
///
/// The `PASSES`, into `BUCKETS` each, may sort by at most 32 bits. The more evenly the keys lie, the fewer will do.
#[inline(always)]
pub(crate) fn sort<const PASSES: usize, const BUCKETS: usize>(
    keys: &[u64],
    ties: Ties,
    scratch: &mut Vec<u64>,
    job: Job,
    mut visit: impl FnMut(usize, bool),
) -> Result<()> {
    let items = sort_by_leading_bits::<PASSES, BUCKETS>(keys, scratch, job)?;
    for group in items.chunk_by_mut(|&left, &right| leading_bits_of(left) == leading_bits_of(right)) {
        if let [only_item] = group {
            visit(position_of(*only_item), false);
            continue;
        }
        sort_by_whole_keys(group, keys, ties);
        let mut previous_key = None;
        for &item in &*group {
            let position = position_of(item);
            let key = keys[position];
            visit(position, previous_key == Some(key));
            previous_key = Some(key);
        }
    }
    Ok(())
}

/// Sorts a `group` of items that share their leading bits, and that come in order of position.
#[inline(always)]
fn sort_by_whole_keys(group: &mut [u64], keys: &[u64], ties: Ties) {
    let key_of = |item: &u64| keys[position_of(*item)];
    if group.is_sorted_by_key(key_of) {
        return;
    }
    group.sort_unstable_by_key(key_of);
    if ties == Ties::ByPosition {
        for copies in group.chunk_by_mut(|left, right| key_of(left) == key_of(right)) {
            // These items differ only in their positions.
            copies.sort_unstable();
        }
    }
}

/// Returns an item for each of `keys`, sorted by leading bits and then by position. The items lie in `scratch`.
fn sort_by_leading_bits<'a, const PASSES: usize, const BUCKETS: usize>(
    keys: &[u64],
    scratch: &'a mut Vec<u64>,
    job: Job,
) -> Result<&'a mut [u64]> {
    let (least, greatest) = job.kernel.vectorized(
        #[inline(always)]
        || keys.iter().fold((u64::MAX, 0), |(least, greatest), &key| (key.min(least), key.max(greatest))),
    );
    // Without any keys, `least` is the greater of the two.
    let span = greatest.saturating_sub(least);
    let differing_bits = u64::BITS - span.leading_zeros();
    let sorted_bits = PASSES as u32 * BUCKETS.ilog2();
    let dropped_bits = differing_bits.saturating_sub(sorted_bits);

    let (items, spare) = memory::grown(scratch, 2 * keys.len())?.split_at_mut(keys.len());
    for (position, (item, key)) in items.iter_mut().zip(keys).enumerate() {
        *item = new_item((key - least) >> dropped_bits, position);
    }
    // If all keys are equal, the items are in order already, which a comparison sort sees in one pass.
    if keys.len() <= MOST_ITEMS_COMPARED || differing_bits == 0 {
        items.sort_unstable();
        return Ok(items);
    }
    sort_in_passes::<PASSES, BUCKETS>(items, spare, job)
}

/// Sorts `items` stably by their leading bits, one digit a pass, from the lowest digit up.
///
/// The passes go back and forth between `items` and `spare`, which is as long. Returns whichever has the result.
#[inline(always)]
fn sort_in_passes<'a, const PASSES: usize, const BUCKETS: usize>(
    mut items: &'a mut [u64],
    mut spare: &'a mut [u64],
    job: Job,
) -> Result<&'a mut [u64]> {
    let digit_of = |item: u64, pass: usize| {
        let lower_bits = pass as u32 * BUCKETS.ilog2();
        (leading_bits_of(item) >> lower_bits) as u32 % BUCKETS as u32
    };
    // A bucket's counter first has the bucket's size, and then its next free place.
    let mut counters_by_pass = [[0; BUCKETS]; PASSES];
    job.strides(items.len(), |range| {
        for_each_grouped(&items[range], |_, item| {
            (0..PASSES).for_each(|pass| counters_by_pass[pass][digit_of(item, pass) as usize] += 1);
        })
    })?;
    for (pass, counters) in counters_by_pass.iter_mut().enumerate() {
        sizes_to_starts(&mut *counters);
        job.strides(items.len(), |range| {
            for_each_grouped(&items[range], |_, item| {
                let place = take_place(counters, digit_of(item, pass));
                spare[place] = item;
            })
        })?;
        std::mem::swap(&mut items, &mut spare);
    }
    Ok(items)
}
