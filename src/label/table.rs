//! The hash table of Algorithm 2. It numbers 64-bit hashes as they first appear.
//!
//! A general table branches on "new or seen?", which random input makes unpredictable, and waits for each
//! cache miss in turn. This one does neither: a hit and an empty slot take the same path, and hashes come a
//! chunk at a time, so that their slots can be fetched ahead of use.

use std::hash::BuildHasher;

use foldhash::quality::RandomState;

use crate::error::{Result, check_length};
use crate::job::Job;
use crate::keys::CHUNK;
use crate::memory;

/// Tables with more slots than this do not stay in the nearer caches.
pub(super) const CACHED: usize = 1 << 15;

/// How many hashes ahead a slot is fetched.
const AHEAD: usize = 24;

/// A hash in two halves, then its number plus one; 0 there is an empty slot.
type Slot = [u32; 3];

fn hash_in(slot: Slot) -> u64 {
    u64::from(slot[0]) | u64::from(slot[1]) << 32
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

#[inline(always)]
fn home(hash: u64, slots: usize) -> usize {
    ((u128::from(hash) * slots as u128) >> 64) as usize
}

/// The slot that has the hash, or else the empty one where it belongs.
#[inline(always)]
fn probe(slots: &[Slot], hash: u64) -> usize {
    let mut index = home(hash, slots.len());
    loop {
        // One branch for both tests.
        let slot = slots[index];
        if (hash_in(slot) ^ hash).min(slot[2].into()) == 0 {
            return index;
        }
        index = if index + 1 == slots.len() { 0 } else { index + 1 };
    }
}

impl Table {
    /// Collisions are mispredicted branches, so a table is kept as empty as the cache allows.
    fn slots_for(keys: usize) -> usize {
        (keys * 6).min(CACHED).max(keys * 5 / 2)
    }

    pub fn new(expected: usize) -> Self {
        Self { slots: Vec::new(), distinct: 0, read: 0, expected }
    }

    pub fn find(&self, hash: u64) -> Option<u32> {
        if self.slots.is_empty() { None } else { self.slots[probe(&self.slots, hash)][2].checked_sub(1) }
    }

    /// Makes room for `more` new hashes.
    fn reserve(&mut self, more: usize, job: Job) -> Result<()> {
        let needed = check_length(self.distinct + more)?;
        self.read += more;
        if self.slots.len() > needed && self.slots.len() >= Self::slots_for(self.distinct) * 7 / 8 {
            return Ok(());
        }
        // If hardly a hash has come twice, the rest will not either, and growing step by step would be wasted.
        // That bet is placed only if the table is small anyway, or the alphabet is not.
        let all_new = self.read > self.expected / 32 && needed >= self.read - self.read / 256;
        let planned = match self.distinct {
            distinct if distinct > self.expected => 2 * distinct,
            distinct if all_new && (self.expected <= 1 << 17 || distinct > 1 << 16) => self.expected,
            distinct => (2 * distinct).min(self.expected),
        };
        let size = Self::slots_for(planned.max(needed)).max(1);
        // Homes ascend with the hashes, so this goes through both tables in order.
        for (step, slot) in std::mem::replace(&mut self.slots, memory::zeroed(size)?).into_iter().enumerate() {
            job.tick(step)?;
            if slot[2] != 0 {
                let index = probe(&self.slots, hash_in(slot));
                self.slots[index] = slot;
            }
        }
        Ok(())
    }

    /// Gives `take` the index and the number of each of at most [`CHUNK`] hashes.
    #[inline(always)]
    pub fn number(&mut self, hashes: &[u64], job: Job, mut take: impl FnMut(usize, u32)) -> Result<()> {
        self.reserve(hashes.len(), job)?;
        let (slots, mut fresh) = (&mut self.slots[..], (self.distinct as u32).wrapping_add(1));
        let ahead = if slots.len() > CACHED { AHEAD } else { CHUNK };
        let fetch = |slots: &[Slot], hash: u64| {
            let index = home(hash, slots.len());
            memory::prefetch(slots.as_ptr().wrapping_add(index));
            memory::prefetch(slots.as_ptr().wrapping_add(index + 2));
        };
        hashes.iter().take(ahead % CHUNK).for_each(|&hash| fetch(slots, hash));
        for (index, &hash) in hashes.iter().enumerate() {
            if let Some(&later) = hashes.get(index + ahead) {
                fetch(slots, later);
            }
            let slot = &mut slots[probe(slots, hash)];
            let is_new = slot[2] == 0;
            let number = std::hint::select_unpredictable(is_new, fresh, slot[2]);
            *slot = [hash as u32, (hash >> 32) as u32, number];
            fresh = fresh.wrapping_add(is_new.into());
            take(index, number - 1);
        }
        self.distinct = fresh.wrapping_sub(1) as usize;
        Ok(())
    }
}
