//! The slots of the hash table, and where among them a hash belongs.
//!
//! A hash belongs in its *home* slot, or if another hash has taken that, in the first free slot after it.

use bytemuck::Zeroable;

use crate::base::memory;

/// A table with more slots than this does not stay in the nearer caches.
pub(super) const MOST_CACHED_SLOTS: usize = 1 << 15;

/// Few hashes lie further from home than this many slots, so prefetching reaches no further.
const SLOTS_PREFETCHED_PAST_HOME: usize = 2;

/// A slot is packed, since 12 bytes in place of 16 keep more of the table in the cache.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, packed(4))]
pub(super) struct Slot {
    pub hash: u64,
    /// The hash's label plus one, or 0 in an empty slot. So zeroed memory is an empty table.
    pub ordinal: u32,
}

impl Slot {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.ordinal == 0
    }
}

/// Returns the index of the home of `hash`. A multiplication scales the hash to `slot_count`, and spares a division.
#[inline(always)]
pub(super) fn home(hash: u64, slot_count: usize) -> usize {
    let scaled = u128::from(hash) * slot_count as u128;
    (scaled >> u64::BITS) as usize
}

/// Returns the index of the slot that has `hash`, or else of the empty slot where `hash` belongs.
#[inline(always)]
pub(super) fn probe(slots: &[Slot], hash: u64) -> usize {
    let mut index = home(hash, slots.len());
    loop {
        let slot = slots[index];
        // This stands for `slot.hash == hash || slot.is_empty()`, with one branch in place of two.
        if (slot.hash ^ hash).min(slot.ordinal.into()) == 0 {
            return index;
        }
        index = if index + 1 == slots.len() { 0 } else { index + 1 };
    }
}

/// Asks for the home of `hash` and the slots just after it to be brought into the cache.
#[inline(always)]
pub(super) fn prefetch_home(slots: &[Slot], hash: u64) {
    let index = home(hash, slots.len());
    // The slots may span two cache lines, so both ends are asked for. An address beyond the table does no harm.
    memory::prefetch(slots.as_ptr().wrapping_add(index));
    memory::prefetch(slots.as_ptr().wrapping_add(index + SLOTS_PREFETCHED_PAST_HOME));
}
