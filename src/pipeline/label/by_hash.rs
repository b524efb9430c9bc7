//! Algorithm 2 for numbers that are few, or [`dealt`](super::dealt) by their hash.
//!
//! A key's label is the position of a copy: of the first, if the first sequence has one. So where that sequence has no
//! repeats, the labels are the matching already.

use super::dealt::{Dealt, Numbering, alphabet, parts_for};
use super::keys::Keys;
use super::source::{Alphabet, Outcome, Source};
use super::table::Mixer;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

/// Up to so many keys need no dealing.
pub(super) const FEW: usize = 1 << 14;

/// With so many slots for each key, few keys have to try again.
const SLOTS_EACH: usize = 8;

pub(super) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    let first = source.sequences.first().map_or(0, Keys::len);
    if labels.len() <= FEW {
        let keys = source.all(labels.len(), job)?;
        find_firsts(&keys, first, labels, &mut Vec::new())?;
        return Ok(alphabet(&keys, labels, job));
    }
    let (parts, hash) = (parts_for(labels.len()).next_power_of_two(), Hash::new());
    let dealt = Dealt::new(source, labels.len(), parts, job, |keys, found| {
        found.iter_mut().zip(keys).for_each(|(part, &key)| *part = hash.below(parts, key) as u32)
    })?;
    Ok(dealt.label(labels, Numbering::Shared, job, |part, labels, slots, _| {
        find_firsts(&part.keys, part.positions.partition_point(|&at| (at as usize) < first), labels, slots)?;
        labels.iter_mut().for_each(|label| *label = part.positions[*label as usize]);
        Ok(())
    })?)
}

/// A random odd multiplier. Any two keys are then unlikely to share the leading bits of their products.
#[derive(Clone, Copy)]
struct Hash(u64);

impl Hash {
    fn new() -> Self {
        Self(Mixer::new().mix(0) | 1)
    }

    /// `limit` is a power of two, from 2 up.
    #[inline(always)]
    fn below(self, limit: usize, key: u64) -> usize {
        (key.wrapping_mul(self.0) >> (u64::BITS - limit.ilog2())) as usize
    }
}

/// Gives each key the index of one of its copies: of the first, if that is among the `leading` keys.
///
/// Each leading key writes its index to its slot, the earliest last, and then all keys read their slots. That needs no
/// probing, and no clearing. The few that find another key there try again among themselves, with another hash.
fn find_firsts(keys: &[u64], leading: usize, firsts: &mut [u32], scratch: &mut Vec<u32>) -> Result<()> {
    let size = (SLOTS_EACH * leading + 2).next_power_of_two();
    let (slots, hash, mut losers) =
        (memory::grown(scratch, size)?, Hash::new(), memory::with_capacity(keys.len() / 8)?);
    for (index, &key) in keys[..leading].iter().enumerate().rev() {
        slots[hash.below(size, key)] = index as u32;
    }
    for (index, (&key, first)) in keys.iter().zip(&mut *firsts).enumerate() {
        *first = slots[hash.below(size, key)];
        if keys.get(*first as usize) != Some(&key) {
            memory::push(&mut losers, index)?;
        }
    }
    if !losers.is_empty() {
        let (keys, mut again) =
            (memory::collect(losers.iter().map(|&index| keys[index]))?, memory::zeroed(losers.len())?);
        find_firsts(&keys, keys.len(), &mut again, scratch)?;
        losers.iter().zip(again).for_each(|(&index, first)| firsts[index] = losers[first as usize] as u32);
    }
    Ok(())
}
