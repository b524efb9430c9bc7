//! Turning 64-bit keys into hashes.

use std::hash::BuildHasher;

use foldhash::quality::RandomState;

use crate::base::job::Job;

/// Scrambles keys one to one, so that a hash can stand for its key. Unlike the usual hashers, a mixer vectorises.
#[derive(Clone, Copy)]
pub(super) struct Mixer {
    /// The seed is random, so that no pattern of keys collides reliably.
    seed: u64,
}

impl Mixer {
    pub fn new() -> Self {
        Self { seed: RandomState::default().hash_one(0) }
    }

    /// Returns the hash of `key`. Each step can be undone, since the multipliers are odd, so no two keys share a hash.
    #[inline(always)]
    pub fn mix(self, key: u64) -> u64 {
        let mut hash = key ^ self.seed ^ (key >> 32);
        hash = hash.wrapping_mul(0xbf58_476d_1ce4_e5b9);
        hash ^= hash >> 29;
        hash.wrapping_mul(0x94d0_49bb_1331_11eb)
    }

    /// Replaces each of `keys` with its hash.
    pub fn mix_all(self, keys: &mut [u64], job: Job) {
        job.kernel.vectorized(
            #[inline(always)]
            || keys.iter_mut().for_each(|key| *key = self.mix(*key)),
        );
    }
}
