//! Sorting numbers that fit the cache.
//!
//! An item is one word: the leading bits in which the keys differ, then the position. Radix-sorting by those bits
//! settles nearly everything, and only items that tie are sorted again by their whole keys.

use crate::base::buckets::{sizes_to_starts, take_place};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory::{self, for_each_grouped};

/// Up to this many items, a comparison sort is done before a radix sort has cleared its counters.
const FEW: usize = 128;

fn bits(item: u64) -> u64 {
    item >> 32
}

fn position(item: u64) -> usize {
    item as u32 as usize
}

/// Numbers the distinct keys in their order, and returns how many there are.
pub(crate) fn label<const PASSES: usize, const BUCKETS: usize>(
    keys: &[u64],
    labels: &mut [u32],
    scratch: &mut Vec<u64>,
    job: Job,
) -> Result<usize> {
    let mut distinct = 0;
    sort::<PASSES, BUCKETS>(keys, Ties::InAnyOrder, scratch, job, |position, is_tied| {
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

/// Gives `visit` the position of each key in order, and whether the key equals the one before.
///
/// The `PASSES`, into `BUCKETS` each, sort by at most 32 bits. The more evenly the keys lie, the fewer will do.
#[inline(always)]
pub(crate) fn sort<const PASSES: usize, const BUCKETS: usize>(
    keys: &[u64],
    ties: Ties,
    scratch: &mut Vec<u64>,
    job: Job,
    mut visit: impl FnMut(usize, bool),
) -> Result<()> {
    for tie in by_leading_bits::<PASSES, BUCKETS>(keys, scratch, job)?.chunk_by_mut(|&x, &y| bits(x) == bits(y)) {
        if let [only] = tie {
            visit(position(*only), false);
            continue;
        }
        let key_of = |item: &u64| keys[position(*item)];
        if !tie.is_sorted_by_key(key_of) {
            tie.sort_unstable_by_key(key_of);
            if ties == Ties::ByPosition {
                tie.chunk_by_mut(|x, y| key_of(x) == key_of(y)).for_each(<[u64]>::sort_unstable);
            }
        }
        let mut previous = None;
        for at in tie.iter().map(|&item| position(item)) {
            visit(at, previous == Some(keys[at]));
            previous = Some(keys[at]);
        }
    }
    Ok(())
}

/// An item for each key, in the order of their leading bits and then of their positions.
fn by_leading_bits<'a, const PASSES: usize, const BUCKETS: usize>(
    keys: &[u64],
    scratch: &'a mut Vec<u64>,
    job: Job,
) -> Result<&'a mut [u64]> {
    let (least, greatest) = job.kernel.vectorized(
        #[inline(always)]
        || keys.iter().fold((u64::MAX, 0), |(least, greatest), &key| (key.min(least), key.max(greatest))),
    );
    let differing_bits = u64::BITS - greatest.saturating_sub(least).leading_zeros();
    let left_out = differing_bits.saturating_sub(PASSES as u32 * BUCKETS.ilog2());
    let (mut items, mut spare) = memory::grown(scratch, 2 * keys.len())?.split_at_mut(keys.len());
    for (position, (item, key)) in items.iter_mut().zip(keys).enumerate() {
        *item = (key - least) >> left_out << 32 | position as u64;
    }
    if keys.len() <= FEW || differing_bits == 0 {
        items.sort_unstable();
    } else {
        let digit = |item: u64, pass: usize| (bits(item) >> (pass as u32 * BUCKETS.ilog2())) as u32 % BUCKETS as u32;
        let mut sizes = [[0; BUCKETS]; PASSES];
        job.strides(keys.len(), |range| {
            for_each_grouped(&items[range], |_, item| {
                (0..PASSES).for_each(|pass| sizes[pass][digit(item, pass) as usize] += 1);
            })
        })?;
        for (pass, starts) in sizes.iter_mut().enumerate() {
            sizes_to_starts(&mut *starts);
            job.strides(keys.len(), |range| {
                for_each_grouped(&items[range], |_, item| spare[take_place(starts, digit(item, pass))] = item)
            })?;
            std::mem::swap(&mut items, &mut spare);
        }
    }
    Ok(items)
}
