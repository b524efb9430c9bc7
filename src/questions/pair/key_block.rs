//! A word or a sentence as keys, in which a set of positions is one machine word.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use crate::base::cpu::Kernel;
use crate::base::cpu::lanes::{LANES, equal_lanes};
use crate::base::sets::members;
use crate::pipeline::label::numbers::keys::Keys;

/// A set of positions, with one bit for each.
pub(super) type Set = u64;

/// The most keys that a [`KeyBlock`] holds, since each position needs a bit of a [`Set`].
pub(super) const LONGEST_KEY_BLOCK: usize = Set::BITS as usize;

/// A short sequence of keys, which are equal where the elements are equal.
///
/// A block is made blank and then filled in place, since moving it would cost as much as comparing two words.
pub(crate) struct KeyBlock {
    pub(super) keys: [u32; LONGEST_KEY_BLOCK],
    pub(super) length: usize,
}

impl KeyBlock {
    /// Makes a block of zeros. `length` must be at most [`LONGEST_KEY_BLOCK`].
    #[inline(always)]
    pub(super) fn blank(length: usize) -> Self {
        Self { keys: [0; LONGEST_KEY_BLOCK], length }
    }

    /// Returns the keys to fill in, one for each element.
    #[inline(always)]
    pub fn keys_mut(&mut self) -> &mut [u32] {
        &mut self.keys[..self.length]
    }

    /// Fills this block from `a`, and `other` from `b`. Each number's key of 64 bits is folded to 32.
    ///
    /// Returns false if the domain of `a` does not hold all the numbers, or if unequal numbers of `a` and `b` fold to
    /// the same key.
    #[inline]
    pub fn read_pair(&mut self, other: &mut Self, a: &impl Keys, b: &impl Keys, kernel: Kernel) -> bool {
        let wide_keys = &mut [0; 2 * LONGEST_KEY_BLOCK][..self.length + other.length];
        let domain = a.domain();
        let (wide_a, wide_b) = wide_keys.split_at_mut(self.length);
        if !(a.read(0, wide_a, domain, kernel) && b.read(0, wide_b, domain, kernel)) {
            return false;
        }
        kernel.vectorized(
            #[inline(always)]
            || {
                let (wide_a, wide_b) = wide_keys.split_at(self.length);
                let folded = |wide: &u64| (wide ^ (wide >> 32)) as u32;
                self.keys.iter_mut().zip(wide_a).for_each(|(key, wide)| *key = folded(wide));
                other.keys.iter_mut().zip(wide_b).for_each(|(key, wide)| *key = folded(wide));

                // Folding loses nothing if the upper halves are all the same.
                let differing_bits = wide_keys.iter().fold(0, |bits, wide| bits | (wide ^ wide_keys[0]));
                let upper_halves_agree = differing_bits >> 32 == 0;
                upper_halves_agree || self.confirm(other, |in_a, in_b| wide_a[in_a] == wide_b[in_b])
            },
        )
    }

    /// Returns the set of the positions that have an element.
    #[inline(always)]
    pub(super) fn all_positions(&self) -> Set {
        Set::MAX.unbounded_shr((LONGEST_KEY_BLOCK - self.length) as u32)
    }

    /// Returns the positions that have `key`. Whole vectors are compared, so the set may also have positions beyond the
    /// end, which [`Self::all_positions`] masks off.
    #[inline(always)]
    pub(super) fn copies_of(&self, key: u32) -> Set {
        let vectors = self.keys.as_chunks().0;
        let mut copies = equal_lanes(&vectors[0], key);
        for (number, vector) in vectors.iter().enumerate().skip(1) {
            let start = LANES * number;
            if self.length > start {
                copies |= equal_lanes(vector, key) << start;
            }
        }
        copies
    }

    /// Returns whether the elements of this block equal the elements of `other` that have the same key. Keys that are
    /// only hashes need this check. `are_equal` takes a position in this block and a position in `other`.
    ///
    /// Equality is transitive, so not every pair is compared. Each element of this block is compared with its first
    /// copy in `other`, and each further copy in `other` is compared only once.
    #[inline(always)]
    pub fn confirm(&self, other: &Self, are_equal: impl Fn(usize, usize) -> bool) -> bool {
        let mut uncompared = other.all_positions();
        for position in 0..self.length {
            let copies = other.copies_of(self.keys[position]) & other.all_positions();
            // This keeps only the lowest bit.
            let first_copy = copies & copies.wrapping_neg();
            let to_compare = first_copy | (copies & uncompared);
            if !members(to_compare).all(|copy| are_equal(position, copy)) {
                return false;
            }
            uncompared &= !copies;
        }
        true
    }
}
