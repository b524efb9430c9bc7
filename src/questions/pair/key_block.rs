//! A word or a sentence as keys, in which a set of positions is one machine word.

use crate::base::cpu::{Kernel, LANES, equal_lanes};
use crate::base::sets::members;
use crate::pipeline::label::numbers::keys::Keys;

/// A set of positions.
pub(super) type Set = u64;

pub(super) const LONGEST: usize = Set::BITS as usize;

/// A short sequence of keys, which are equal where its elements are.
pub(crate) struct KeyBlock {
    pub(super) keys: [u32; LONGEST],
    pub(super) length: usize,
}

/// It is filled in place, since moving it would cost as much as comparing two words.
impl KeyBlock {
    /// `length` is at most [`LONGEST`].
    #[inline(always)]
    pub(super) fn blank(length: usize) -> Self {
        Self { keys: [0; LONGEST], length }
    }

    /// The keys to fill in.
    #[inline(always)]
    pub fn keys_mut(&mut self) -> &mut [u32] {
        &mut self.keys[..self.length]
    }

    /// Fills this block and the other. False if the numbers are of two kinds, or if two only share a hash.
    #[inline]
    pub fn read_pair(&mut self, other: &mut Self, a: &impl Keys, b: &impl Keys, kernel: Kernel) -> bool {
        let wide = &mut [0; 2 * LONGEST][..self.length + other.length];
        let domain = a.domain();
        let (wide_x, wide_y) = wide.split_at_mut(self.length);
        if !(a.read(0, wide_x, domain, kernel) && b.read(0, wide_y, domain, kernel)) {
            return false;
        }
        kernel.vectorized(
            #[inline(always)]
            || {
                let (wide_x, wide_y) = wide.split_at(self.length);
                let fold = |key: &u64| (key ^ key >> 32) as u32;
                self.keys.iter_mut().zip(wide_x).for_each(|(key, wide)| *key = fold(wide));
                other.keys.iter_mut().zip(wide_y).for_each(|(key, wide)| *key = fold(wide));
                // Folding loses nothing if the upper halves are all the same.
                wide.iter().fold(0, |differing, key| differing | key ^ wide[0]) >> 32 == 0
                    || self.confirm(other, |here, there| wide_x[here] == wide_y[there])
            },
        )
    }

    #[inline(always)]
    pub(super) fn all(&self) -> Set {
        Set::MAX.unbounded_shr((LONGEST - self.length) as u32)
    }

    /// The positions that have this key, and perhaps some beyond the end.
    #[inline(always)]
    pub(super) fn copies_of(&self, key: u32) -> Set {
        let groups = self.keys.as_chunks().0;
        let mut copies = equal_lanes(&groups[0], key);
        for (group, keys) in groups.iter().enumerate().skip(1) {
            if self.length > LANES * group {
                copies |= equal_lanes(keys, key) << (LANES * group);
            }
        }
        copies
    }

    /// For keys that are only hashes: whether the elements that share a key, here and there, are equal.
    ///
    /// Equality is transitive, so each element there is compared once, and each one here with its first copy there.
    #[inline(always)]
    pub fn confirm(&self, other: &Self, are_equal: impl Fn(usize, usize) -> bool) -> bool {
        let mut unseen = other.all();
        for position in 0..self.length {
            let copies = other.copies_of(self.keys[position]) & other.all();
            let first = copies & copies.wrapping_neg();
            if !members(first | (copies & unseen)).all(|copy| are_equal(position, copy)) {
                return false;
            }
            unseen &= !copies;
        }
        true
    }
}
