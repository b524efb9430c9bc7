//! Algorithm 1 for numbers: sort the keys, and number the distinct ones in order.
//!
//! An item is one word: the top 32 bits in which the keys differ, then the position. Radix-sorting by those
//! bits settles nearly everything, and only items that tie are sorted again by the bits that were left out.

use super::keys::{Keys, NAN};
use super::source::{Outcome, Source};
use crate::base::buckets::{sizes_to_starts, take_place};
use crate::base::error::{Result, check_length};
use crate::base::job::Job;
use crate::base::memory;

/// Up to this many items, a comparison sort is done before a radix sort has cleared its counters.
const FEW: usize = 128;

fn item(bits: u64, position: usize) -> u64 {
    bits << 32 | position as u64
}

fn bits(item: u64) -> u64 {
    item >> 32
}

fn position(item: u64) -> usize {
    item as u32 as usize
}

/// Fills `labels`, and returns the alphabet's size and the label of [`NAN`].
pub(super) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<(usize, Option<u32>)> {
    let n = check_length(labels.len())?;
    let mut items = memory::with_capacity(n)?;
    let (mut least, mut greatest) = (u64::MAX, 0);
    source.scan(0, job, |_, keys| {
        items.extend_from_slice(keys);
        (least, greatest) = job.kernel.vectorized(
            #[inline(always)]
            || keys.iter().fold((least, greatest), |(least, greatest), &key| (least.min(key), greatest.max(key))),
        );
        Ok(())
    })?;
    let width = u64::BITS - (greatest - least).leading_zeros();
    let left_out = width.saturating_sub(32);
    // Until a position has its label, `labels` holds the bits left out of its item.
    job.strides(n, |range| {
        for position in range {
            let key = items[position] - least;
            labels[position] = (key & ((1 << left_out) - 1)) as u32;
            items[position] = item(key >> left_out, position);
        }
    })?;
    let mut scratch = job.table(if n > FEW { n } else { 0 })?;
    sort(&mut items, &mut scratch, width - left_out, job)?;

    let (mut alphabet, mut done) = (0, 0);
    for tie in items.chunk_by_mut(|&x, &y| bits(x) == bits(y)) {
        if let [only] = tie {
            labels[position(*only)] = alphabet;
            alphabet += 1;
            done += 1;
            job.tick(done)?;
            continue;
        }
        let mut differing = 0;
        let first = labels[position(tie[0])];
        for (step, entry) in tie.iter_mut().enumerate() {
            job.tick(done + step + 1)?;
            let rest = labels[position(*entry)];
            differing |= rest ^ first;
            *entry = item(rest.into(), position(*entry));
        }
        if differing != 0 {
            sort(tie, &mut scratch, u32::BITS - differing.leading_zeros(), job)?;
        }
        let mut previous = bits(tie[0]);
        for &entry in &*tie {
            done += 1;
            job.tick(done)?;
            alphabet += u32::from(bits(entry) != previous);
            previous = bits(entry);
            labels[position(entry)] = alphabet;
        }
        alphabet += 1;
    }
    Ok((alphabet as usize, (greatest == NAN).then(|| alphabet - 1)))
}

/// Sorts items by their bits, of which only the low `width` differ: least significant digit first.
fn sort(items: &mut [u64], scratch: &mut [u64], width: u32, job: Job) -> Result<()> {
    if items.len() <= FEW {
        items.sort_unstable();
        return Ok(());
    }
    let passes = width.div_ceil(if items.len() < 4096 { 8 } else { 11 }).max(1);
    let digit_width = width.div_ceil(passes);
    let mut starts = memory::zeroed(1 << digit_width)?;
    let (mut from, mut to) = (&mut *items, scratch);
    let n = from.len();
    to = &mut to[..n];
    for pass in 0..passes {
        let digit = |item: u64| (bits(item) >> (pass * digit_width)) as u32 & ((1 << digit_width) - 1);
        starts.fill(0);
        job.strides(n, |range| from[range].iter().for_each(|&item| starts[digit(item) as usize] += 1))?;
        sizes_to_starts(&mut starts);
        job.strides(n, |range| from[range].iter().for_each(|&item| to[take_place(&mut starts, digit(item))] = item))?;
        std::mem::swap(&mut from, &mut to);
    }
    if passes % 2 == 1 {
        job.strides(n, |range| to[range.clone()].copy_from_slice(&from[range]))?;
    }
    Ok(())
}
