//! Hashing very many numbers, which are first [`dealt`](crate::pipeline::label::numbers::dealt) into parts by a hash.
//!
//! A key's label is the position of its first copy. So where the first sequence has no repeats, the labels are the
//! matching already.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use std::iter::once;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use bytemuck::Zeroable;

use super::mixer::Mixer;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::numbers::dealt::{Dealt, Numbering, Portion, parts_for};
use crate::pipeline::label::numbers::keys::{Keys, NAN_KEY};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source};

/// With at least this many slots for each distinct key, few keys have to try again.
const PART_SLOTS_PER_KEY: usize = 4;

/// With [`PART_SLOTS_PER_KEY`], at most about one in this many keys finds its slot taken by another key.
const KEYS_PER_LOSER: usize = 8;

/// Fills `labels`, which must be enough for two parts.
pub(crate) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    let length = labels.len();
    let parts = parts_for(length).next_power_of_two();
    let hasher = Multiplier::random();
    let dealt = Dealt::new(source, length, parts, job, move |keys, part_numbers| {
        for (part_number, &key) in part_numbers.iter_mut().zip(keys) {
            *part_number = hasher.hash_below(parts, key) as u16;
        }
    })?;
    // A part of more than twice the mean size has many copies of one key, which need only one slot.
    let most_distinct_in_part = 2 * length / parts;
    let alphabet = dealt.label(labels, Numbering::Shared, job, |part, dealt_labels, table: &mut PartTable, _| {
        let expected_distinct = part.len().min(most_distinct_in_part);
        table.label(expected_distinct, part.portions(dealt_labels).map(entries_of))
    })?;
    Ok(alphabet)
}

/// A random odd multiplier. Any two keys are unlikely to share the leading bits of their products with it.
#[derive(Clone, Copy)]
struct Multiplier(u64);

impl Multiplier {
    fn random() -> Self {
        let random_bits = Mixer::new().mix(0);
        Self(random_bits | 1)
    }

    /// Returns a hash of `key` that is less than `limit`, which must be a power of two, from 2 up.
    #[inline(always)]
    fn hash_below(self, limit: usize, key: u64) -> usize {
        let hash_bits = limit.trailing_zeros();
        let product = key.wrapping_mul(self.0);
        (product >> (u64::BITS - hash_bits)) as usize
    }
}

/// A key that is to be labelled.
#[derive(Clone, Copy)]
struct Entry<'a> {
    key: u64,
    position: u32,
    /// The place where the key's label is to be written.
    label: &'a AtomicU32,
}

#[inline(always)]
fn entries_of<'a>(portion: Portion<'a, AtomicU32>) -> impl Iterator<Item = Entry<'a>> {
    let keys_and_positions = portion.keys.iter().copied().zip(portion.positions());
    keys_and_positions.zip(portion.beside).map(|((key, position), label)| Entry { key, position, label })
}

/// The first copy of a key that has a slot.
#[derive(Clone, Copy, Zeroable)]
struct Owner {
    key: u64,
    position: u32,
}

/// A slot holds the index of its [`Owner`], with all bits flipped.
///
/// So zeroed memory is an empty table: an empty slot gives the index `u32::MAX`, which no owner has. The bounds check
/// on the owners then also tells whether the slot is empty.
#[derive(Clone, Copy, Zeroable)]
#[repr(transparent)]
struct OwnerSlot(u32);

impl OwnerSlot {
    const EMPTY: Self = Self(0);

    #[inline(always)]
    fn owned_by(owner_index: usize) -> Self {
        Self(!(owner_index as u32))
    }

    /// Returns the slot's owner among `owners`, or `None` if the slot is empty.
    #[inline(always)]
    fn owner(self, owners: &[Owner]) -> Option<&Owner> {
        let owner_index = !self.0;
        owners.get(owner_index as usize)
    }
}

/// A hash table without probing, which serves one part after another.
///
/// The first key to reach a slot owns it. The few keys that find another key there are *losers*, and try again among
/// themselves, with another hash.
#[derive(Default)]
struct PartTable {
    slots: Vec<OwnerSlot>,
    /// The owners of the slots, in order of position. What follows them is unused, and no slot points there.
    owners: Vec<Owner>,
}

impl PartTable {
    /// Labels the entries of `portions`, which come in order of position. `expected_distinct` sizes the table.
    fn label<'a>(
        &mut self,
        expected_distinct: usize,
        portions: impl Iterator<Item: Iterator<Item = Entry<'a>>>,
    ) -> Result<Alphabet> {
        let mut alphabet = Alphabet::EMPTY;
        let mut losers = self.try_once(expected_distinct, portions, &mut alphabet)?;
        while !losers.is_empty() {
            losers = self.try_once(losers.len(), once(losers.into_iter()), &mut alphabet)?;
        }
        Ok(alphabet)
    }

    /// Labels the entries whose keys get a slot, and extends `alphabet` by their labels. Returns the losers.
    #[inline(never)] // The loop needs all the registers.
    fn try_once<'a>(
        &mut self,
        expected_distinct: usize,
        portions: impl Iterator<Item: Iterator<Item = Entry<'a>>>,
        alphabet: &mut Alphabet,
    ) -> Result<Vec<Entry<'a>>> {
        // `hash_below` needs at least 2 slots, even for an empty part.
        let slot_count = (PART_SLOTS_PER_KEY * expected_distinct + 2).next_power_of_two();
        let hasher = Multiplier::random();
        let (slots, owners) = self.emptied(slot_count)?;
        let mut losers = memory::with_capacity(expected_distinct / KEYS_PER_LOSER)?;
        let mut owner_count = 0;
        for portion in portions {
            for entry in portion {
                let slot = &mut slots[hasher.hash_below(slot_count, entry.key)];
                match slot.owner(owners) {
                    Some(owner) if owner.key == entry.key => entry.label.store(owner.position, Relaxed),
                    Some(_) => memory::push(&mut losers, entry)?,
                    None => {
                        *slot = OwnerSlot::owned_by(owner_count);
                        owners[owner_count] = Owner { key: entry.key, position: entry.position };
                        owner_count += 1;
                        entry.label.store(entry.position, Relaxed);
                    }
                }
            }
        }
        // The last owner has the greatest position, which is the greatest label.
        if let Some(last_owner) = owners[..owner_count].last() {
            alphabet.size = alphabet.size.max(last_owner.position as usize + 1);
        }
        let nan_slot = slots[hasher.hash_below(slot_count, NAN_KEY)];
        if let Some(owner) = nan_slot.owner(owners)
            && owner.key == NAN_KEY
        {
            alphabet.nan_label = Some(owner.position);
        }
        Ok(losers)
    }

    /// Returns `slot_count` empty slots, and room for as many owners.
    #[inline(always)]
    fn emptied(&mut self, slot_count: usize) -> Result<(&mut [OwnerSlot], &mut [Owner])> {
        // Only the old slots need emptying, since `grown` gives zeroed memory if it replaces them.
        self.slots.iter_mut().take(slot_count).for_each(|slot| *slot = OwnerSlot::EMPTY);
        let slots = memory::grown(&mut self.slots, slot_count)?;
        let owners = memory::grown(&mut self.owners, slot_count)?;
        Ok((slots, owners))
    }
}
