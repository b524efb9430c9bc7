//! Algorithm 2 for numbers: a hash table that numbers keys in order of first appearance.
//!
//! A general table branches on "new or seen?", which random input makes unpredictable, and waits for each
//! cache miss in turn. This one does neither. The key is first written where a new key would go, so that an
//! empty slot looks like a hit; and a chunk's slots are fetched together before any of them is used.

use std::hash::BuildHasher;
use std::hint::black_box;

use foldhash::quality::RandomState;

use super::{Source, Stop};
use crate::error::{Result, check_length};
use crate::job::{Job, ranges};
use crate::keys::{CHUNK, Keys, NAN};
use crate::memory;

/// Tables with more slots than this do not stay in the nearer caches.
const CACHED: usize = 1 << 17;

struct Table {
    /// Seeded, so that no pattern of keys collides reliably.
    hasher: RandomState,
    /// The complement of a label, which makes zeroed memory empty. Probed linearly.
    slots: Vec<u32>,
    /// The key of each label, then room for a chunk of new ones.
    keys: Vec<u64>,
    distinct: usize,
}

/// Fills `labels`, and returns the alphabet's size and the label of [`NAN`].
pub(super) fn label(
    source: &Source<impl Keys>,
    labels: &mut [u32],
    job: Job,
) -> std::result::Result<(usize, Option<u32>), Stop> {
    let mut table = Table { hasher: RandomState::default(), slots: Vec::new(), keys: Vec::new(), distinct: 0 };
    let expected = source.sequences.first().map_or(0, Keys::len);
    source.scan(job, |offset, keys| {
        table.reserve(keys.len(), offset, expected, job)?;
        table.label(keys, &mut labels[offset..]);
        Ok(())
    })?;
    Ok((table.distinct, table.find(NAN)))
}

impl Table {
    /// Collisions are mispredicted branches, so a table is kept as empty as the cache allows.
    fn slots_for(keys: usize) -> usize {
        (keys * 8).min(CACHED).max(keys * 2).next_power_of_two()
    }

    #[inline(always)]
    fn home(&self, key: u64) -> usize {
        self.hasher.hash_one(key) as usize & (self.slots.len() - 1)
    }

    /// Makes room for `more` new keys. `read` keys have been seen, and the first sequence has `expected`.
    fn reserve(&mut self, more: usize, read: usize, expected: usize, job: Job) -> Result<()> {
        let needed = check_length(self.distinct + more)?;
        // If hardly a key has come twice, the rest will not either, and growing step by step would be wasted.
        let all_new = read >= expected / 64 && self.distinct >= read - read / 1024;
        let planned = if all_new { needed.max(expected + more) } else { needed };
        if self.keys.len() < needed {
            let mut keys = memory::zeroed(planned.max(self.keys.len() * 2))?;
            keys[..self.distinct].copy_from_slice(&self.keys[..self.distinct]);
            self.keys = keys;
        }
        if self.slots.len() >= Self::slots_for(self.distinct).max(needed * 2) {
            return Ok(());
        }
        // The keys are enough to rebuild from, so the two tables never exist at once.
        self.slots = Vec::new();
        self.slots = memory::zeroed(Self::slots_for(planned))?;
        let mask = self.slots.len() - 1;
        for range in ranges(0..self.distinct, CHUNK) {
            job.tick(range.end - 1)?;
            self.warm(&self.keys[range.clone()]);
            for label in range {
                let mut slot = self.home(self.keys[label]);
                while self.slots[slot] != 0 {
                    slot = (slot + 1) & mask;
                }
                self.slots[slot] = !(label as u32);
            }
        }
        Ok(())
    }

    /// Brings what these keys will need into the cache, with loads that can overlap.
    fn warm(&self, keys: &[u64]) {
        if self.slots.len() > CACHED {
            let mut homes = [0; CHUNK];
            let homes = &mut homes[..keys.len()];
            homes.iter_mut().zip(keys).for_each(|(home, &key)| *home = self.home(key));
            homes.iter_mut().for_each(|home| *home = !self.slots[*home] as usize);
            black_box(homes.iter().fold(0, |all, &label| all ^ self.keys[label.min(self.distinct - 1)]));
        }
    }

    fn label(&mut self, keys: &[u64], labels: &mut [u32]) {
        if self.distinct > 0 {
            self.warm(keys);
        }
        let (mask, mut fresh) = (self.slots.len() - 1, self.distinct as u32);
        let (hasher, slots, known) = (self.hasher.clone(), &mut self.slots[..=mask], &mut self.keys[..]);
        for (&key, out) in keys.iter().zip(labels) {
            known[fresh as usize] = key;
            let mut slot = hasher.hash_one(key) as usize & mask;
            let label = loop {
                let label = fresh.min(!slots[slot]);
                if known[label as usize] == key {
                    break label;
                }
                slot = (slot + 1) & mask;
            };
            slots[slot] = !label;
            fresh += u32::from(label == fresh);
            *out = label;
        }
        self.distinct = fresh as usize;
    }

    fn find(&self, key: u64) -> Option<u32> {
        let (before, from_home) = self.slots.split_at(self.home(key));
        let labels = from_home.iter().chain(before).take_while(|&&slot| slot != 0).map(|slot| !slot);
        labels.into_iter().find(|&label| self.keys[label as usize] == key)
    }
}
