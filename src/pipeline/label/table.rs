//! The hash table of Algorithm 2. It numbers 64-bit hashes as they first appear.
//!
//! A general table branches on "new or seen?", which random input makes unpredictable, and waits for each
//! cache miss in turn. This one does neither: a hit and an empty slot take the same path, and hashes come a
//! chunk at a time, so that their slots can be fetched ahead of use.

use std::hash::BuildHasher;

use bytemuck::Zeroable;
use foldhash::quality::RandomState;

use crate::base::error::{Result, check_length};
use crate::base::job::Job;
use crate::base::memory;

/// Tables with more slots than this do not stay in the nearer caches.
pub(super) const CACHED: usize = 1 << 15;

/// Up to so many distinct keys, the manual promises 16 bytes an element.
const SMALL_ALPHABET: usize = 1 << 16;

/// How many hashes ahead a slot is fetched.
const AHEAD: usize = 24;

/// Packed, since 12 bytes a slot in place of 16 keep more of the table in the cache.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, packed(4))]
struct Slot {
    hash: u64,
    /// One more than the hash's number, so that zeroed memory is an empty table.
    ordinal: u32,
}

/// Scrambles keys one to one, so that a hash can stand for its key. The seed keeps any pattern of keys from
/// colliding reliably. Unlike the usual hashers, it vectorises.
#[derive(Clone, Copy)]
pub(super) struct Mixer(u64);

impl Mixer {
    pub fn new() -> Self {
        Self(RandomState::default().hash_one(0))
    }

    #[inline(always)]
    pub fn mix(self, key: u64) -> u64 {
        let mixed = (key ^ self.0 ^ key >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (mixed ^ mixed >> 29).wrapping_mul(0x94d0_49bb_1331_11eb)
    }

    pub fn mix_all(self, keys: &mut [u64], job: Job) {
        job.kernel.vectorized(
            #[inline(always)]
            || keys.iter_mut().for_each(|key| *key = self.mix(*key)),
        );
    }
}

pub(super) struct Table {
    /// Probed linearly. Mostly under half full, and never full.
    slots: Vec<Slot>,
    pub distinct: usize,
    read: usize,
    /// The most distinct hashes that sequences with the same contents would have.
    expected: usize,
}

/// Scales a hash to a slot, by a multiplication in place of a division.
#[inline(always)]
fn home(hash: u64, slots: usize) -> usize {
    ((u128::from(hash) * slots as u128) >> 64) as usize
}

/// The slot that has the hash, or else the empty one where it belongs.
#[inline(always)]
fn probe(slots: &[Slot], hash: u64) -> usize {
    let mut index = home(hash, slots.len());
    loop {
        let slot = slots[index];
        // The minimum is 0 if the hash matches or the slot is empty: one branch serves both tests.
        if (slot.hash ^ hash).min(slot.ordinal.into()) == 0 {
            return index;
        }
        index = if index + 1 == slots.len() { 0 } else { index + 1 };
    }
}

/// Asks for a hash's first few slots, which may span two cache lines.
#[inline(always)]
fn fetch(slots: &[Slot], hash: u64) {
    let index = home(hash, slots.len());
    memory::prefetch(slots.as_ptr().wrapping_add(index));
    memory::prefetch(slots.as_ptr().wrapping_add(index + 2));
}

impl Table {
    /// Collisions are mispredicted branches, so a table is kept as empty as the cache allows.
    fn slots_for(keys: usize) -> usize {
        let (roomy, tight) = (keys * 6, keys * 5 / 2);
        roomy.min(CACHED).max(tight)
    }

    pub fn new(expected: usize) -> Self {
        Self { slots: Vec::new(), distinct: 0, read: 0, expected }
    }

    pub fn find(&self, hash: u64) -> Option<u32> {
        if self.slots.is_empty() { None } else { self.slots[probe(&self.slots, hash)].ordinal.checked_sub(1) }
    }

    /// Makes room for `more` new hashes.
    fn reserve(&mut self, more: usize, job: Job) -> Result<()> {
        let needed = check_length(self.distinct + more)?;
        self.read += more;
        let is_roomy = self.slots.len() >= Self::slots_for(self.distinct) * 7 / 8;
        if self.slots.len() > needed && is_roomy {
            return Ok(());
        }
        let size = Self::slots_for(self.planned(needed).max(needed)).max(1);
        // Homes ascend with the hashes, so this goes through both tables in order.
        for (step, slot) in std::mem::replace(&mut self.slots, memory::zeroed(size)?).into_iter().enumerate() {
            job.tick(step)?;
            if slot.ordinal != 0 {
                let index = probe(&self.slots, slot.hash);
                self.slots[index] = slot;
            }
        }
        Ok(())
    }

    /// How many hashes the next table is for: twice as many as now, or at once all that are expected.
    fn planned(&self, needed: usize) -> usize {
        if self.distinct > self.expected {
            return 2 * self.distinct;
        }
        // If hardly a hash has come twice, the rest will not either, and growing step by step would be wasted.
        let has_seen_enough = self.read > self.expected / 32;
        let hardly_repeats = needed >= self.read - self.read / 256;
        // That bet is placed only if the table is small anyway, or the alphabet is not.
        let risks_little = self.expected <= 2 * SMALL_ALPHABET || self.distinct > SMALL_ALPHABET;
        if has_seen_enough && hardly_repeats && risks_little {
            self.expected
        } else {
            self.expected.min(2 * self.distinct)
        }
    }

    /// Gives `take` the index and the number of each of a chunk of hashes.
    #[inline(always)]
    pub fn number(&mut self, hashes: &[u64], job: Job, mut take: impl FnMut(usize, u32)) -> Result<()> {
        self.reserve(hashes.len(), job)?;
        let (slots, mut fresh) = (&mut self.slots[..], (self.distinct as u32).wrapping_add(1));
        // A table that is in the cache needs nothing fetched.
        let to_fetch = if slots.len() > CACHED { hashes } else { &[] };
        to_fetch.iter().take(AHEAD).for_each(|&hash| fetch(slots, hash));
        for (index, &hash) in hashes.iter().enumerate() {
            if let Some(&later) = to_fetch.get(index + AHEAD) {
                fetch(slots, later);
            }
            // A hit rewrites its slot too, so that nothing branches on whether the hash is new.
            let slot = &mut slots[probe(slots, hash)];
            let is_new = slot.ordinal == 0;
            let ordinal = std::hint::select_unpredictable(is_new, fresh, slot.ordinal);
            *slot = Slot { hash, ordinal };
            fresh = fresh.wrapping_add(is_new.into());
            take(index, ordinal - 1);
        }
        self.distinct = fresh.wrapping_sub(1) as usize;
        Ok(())
    }
}
