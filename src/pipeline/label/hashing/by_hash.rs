//! Hashing very many numbers, which are first [`dealt`](crate::pipeline::label::numbers::dealt) by their hash.
//!
//! A key's label is the position of its first copy. So where the first sequence has no repeats, the labels are the
//! matching already.

use std::iter::once;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::mixer::Mixer;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::numbers::dealt::{Dealt, Numbering, parts_for};
use crate::pipeline::label::numbers::keys::{Keys, NAN};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source};

/// With so many slots for each key, few keys have to try again.
const SLOTS_EACH: usize = 4;

pub(crate) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    let length = labels.len();
    let (parts, hash) = (parts_for(length).next_power_of_two(), Hash::new());
    let dealt = Dealt::new(source, length, parts, job, move |keys, found| {
        found.iter_mut().zip(keys).for_each(|(part, &key)| *part = hash.below(parts, key) as u16)
    })?;
    // A part that is far larger than the others has many copies of one key, which need only one slot.
    let most_distinct = 2 * length / parts;
    Ok(dealt.label(labels, Numbering::Shared, job, |part, labels, firsts: &mut Firsts, _| {
        let runs = part.runs(labels).map(|run| run.keys.iter().copied().zip(run.positions()).zip(run.beside));
        firsts.label(part.len().min(most_distinct), runs)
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
        (key.wrapping_mul(self.0) >> (u64::BITS - limit.trailing_zeros())) as usize
    }
}

/// A key with its position, and the place for its label.
type Entry<'a> = ((u64, u32), &'a AtomicU32);

/// A table without probing. The first key to reach a slot keeps it, and the few that find another key there try again
/// among themselves, with another hash.
#[derive(Default)]
struct Firsts {
    /// The complement of an index into `owners`, or 0.
    slots: Vec<u32>,
    /// The keys that have a slot, each with its position.
    owners: Vec<(u64, u32)>,
}

impl Firsts {
    /// Labels some entries, which come in order of position. About `count` of them are distinct, or fewer.
    fn label<'a>(&mut self, count: usize, runs: impl Iterator<Item: Iterator<Item = Entry<'a>>>) -> Result<Alphabet> {
        let mut alphabet = (0, None);
        let mut losers = self.try_once(count, runs, &mut alphabet)?;
        while !losers.is_empty() {
            losers = self.try_once(losers.len(), once(losers.into_iter()), &mut alphabet)?;
        }
        Ok(alphabet)
    }

    /// Returns the entries that must try again.
    #[inline(never)] // Its loop needs all the registers.
    fn try_once<'a>(
        &mut self,
        count: usize,
        runs: impl Iterator<Item: Iterator<Item = Entry<'a>>>,
        (labels, nan): &mut Alphabet,
    ) -> Result<Vec<Entry<'a>>> {
        let (size, hash) = ((SLOTS_EACH * count + 2).next_power_of_two(), Hash::new());
        self.slots.iter_mut().take(size).for_each(|slot| *slot = 0);
        let (slots, owners) = (memory::grown(&mut self.slots, size)?, memory::grown(&mut self.owners, size)?);
        let (mut losers, mut taken) = (memory::with_capacity(count / 8)?, 0);
        for run in runs {
            for entry @ ((key, position), label) in run {
                let slot = &mut slots[hash.below(size, key)];
                match owners.get(!*slot as usize) {
                    Some(&(owner, first)) if owner == key => label.store(first, Relaxed),
                    Some(_) => memory::push(&mut losers, entry)?,
                    None => {
                        (*slot, owners[taken]) = (!(taken as u32), (key, position));
                        taken += 1;
                        label.store(position, Relaxed);
                    }
                }
            }
        }
        *labels = owners[..taken].last().map_or(0, |&(_, last)| last as usize + 1).max(*labels);
        if let Some(&(NAN, position)) = owners.get(!slots[hash.below(size, NAN)] as usize) {
            *nan = Some(position);
        }
        Ok(losers)
    }
}
