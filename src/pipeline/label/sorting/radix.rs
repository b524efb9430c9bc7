//! Sorting numbers that fit the cache, and numbering the distinct ones in order.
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

/// The `PASSES`, into so many `BUCKETS` each, sort by at most 32 bits. The more evenly the keys lie, the fewer will do.
pub(crate) fn label<const PASSES: usize, const BUCKETS: usize>(
    keys: &[u64],
    labels: &mut [u32],
    scratch: &mut Vec<u64>,
    job: Job,
) -> Result<()> {
    let (least, greatest) = job.kernel.vectorized(
        #[inline(always)]
        || keys.iter().fold((u64::MAX, 0), |(least, greatest), &key| (key.min(least), key.max(greatest))),
    );
    if least >= greatest {
        labels.fill(0);
        return Ok(());
    }
    let left_out = ((greatest - least).ilog2() + 1).saturating_sub(PASSES as u32 * BUCKETS.ilog2());
    let (mut items, mut spare) = memory::grown(scratch, 2 * keys.len())?.split_at_mut(keys.len());
    for (position, (item, key)) in items.iter_mut().zip(keys).enumerate() {
        *item = (key - least) >> left_out << 32 | position as u64;
    }
    if keys.len() <= FEW {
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
    let mut label = 0;
    for tie in items.chunk_by_mut(|&x, &y| bits(x) == bits(y)) {
        if let [only] = tie {
            labels[position(*only)] = label;
        } else {
            tie.sort_unstable_by_key(|&item| keys[position(item)]);
            let mut previous = keys[position(tie[0])];
            for at in tie.iter().map(|&item| position(item)) {
                label += u32::from(std::mem::replace(&mut previous, keys[at]) != keys[at]);
                labels[at] = label;
            }
        }
        label += 1;
    }
    Ok(())
}
