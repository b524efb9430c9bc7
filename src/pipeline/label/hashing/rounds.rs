//! Sending one chunk of hashes through the slots of the hash table.
//!
//! A general table branches on "new or seen?" and on each collision, which random input makes unpredictable, and waits
//! for each cache miss in turn. Here a chunk goes in *rounds*: each hash looks at one slot, and the hashes that get no
//! label there stay *pending* for the next slot. No branch depends on what a slot holds, and slots can be prefetched.

use std::hint::select_unpredictable;

use super::slots::{MOST_CACHED_SLOTS, Slot, home, prefetch_home, probe};
use crate::base::cpu::lanes::positions_of;
use crate::base::sets::members;
use crate::pipeline::label::numbers::keys::KEYS_PER_CHUNK;

/// In a large table, a hash's home is prefetched this many hashes before its turn, which hides the wait for memory.
const HASHES_PREFETCHED_AHEAD: usize = 24;

/// Few hashes lie further from home than this many rounds reach. A look-up leaves them to the loop that inserts.
const MOST_LOOK_UP_ROUNDS: usize = 5;

/// The label of a pending hash. It is what an ordinal of 0 gives when 1 is subtracted.
const NO_LABEL_YET: u32 = u32::MAX;

/// What the rounds are for, which decides when they end.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// New hashes claim empty slots, so the rounds go on until no hash is pending.
    LabelAll,
    /// The rounds only find the hashes that the table has, and end once another round is unlikely to pay.
    LookUp,
    /// An empty table has nothing to find. The first round alone runs, and lists every hash as pending.
    ListAll,
}

impl Goal {
    #[inline(always)]
    fn most_rounds(self) -> usize {
        match self {
            Self::LabelAll => usize::MAX,
            Self::LookUp => MOST_LOOK_UP_ROUNDS,
            Self::ListAll => 1,
        }
    }
}

/// One chunk of hashes on its way through the table. The table must have room for all of them.
pub(super) struct Rounds<'a> {
    slots: &'a mut [Slot],
    hashes: &'a [u64],
    /// The label of each of the `hashes`.
    labels: &'a mut [u32],
    /// The first `pending_count` entries are the indices of the hashes that have no label yet, in order.
    pending: [u16; KEYS_PER_CHUNK],
    pending_count: usize,
}

impl<'a> Rounds<'a> {
    #[inline(always)]
    pub fn new(slots: &'a mut [Slot], hashes: &'a [u64], labels: &'a mut [u32]) -> Self {
        Self { slots, hashes, labels: &mut labels[..hashes.len()], pending: [0; KEYS_PER_CHUNK], pending_count: 0 }
    }

    /// Labels the chunk with gaps, and returns how many hashes were new.
    ///
    /// Each hash has an ordinal set aside, which is `first_ordinal` plus its index, and leaves that unused if it is not
    /// new. So the new hashes can claim their slots in any order.
    #[inline(always)]
    pub fn label_with_gaps(&mut self, first_ordinal: u32) -> usize {
        let mut new_hashes = 0;
        self.run(Goal::LabelAll, |index, hash, slot| {
            // Without a branch, the hash takes the slot if that is empty. A full slot is rewritten as it was.
            let is_new = slot.is_empty();
            let ordinal = select_unpredictable(is_new, first_ordinal + index as u32, slot.ordinal);
            let hash = select_unpredictable(is_new, hash, slot.hash);
            *slot = Slot { hash, ordinal };
            new_hashes += usize::from(is_new);
        });
        new_hashes
    }

    /// Labels the chunk without gaps, and returns how many hashes were new.
    ///
    /// The new hashes get the ordinals from `first_ordinal` on, in order of first appearance.
    #[inline(always)]
    pub fn label_in_order(&mut self, first_ordinal: u32, is_table_empty: bool) -> usize {
        // Most of the hashes that the table has already are found without writing to it.
        let goal = if is_table_empty { Goal::ListAll } else { Goal::LookUp };
        self.run(goal, |_, _, _| {});
        self.insert_pending(first_ordinal)
    }

    /// Runs the rounds. `claim` gets a hash's index, the hash, and the slot that it has reached, and may put it there.
    #[inline(always)]
    fn run(&mut self, goal: Goal, mut claim: impl FnMut(usize, u64, &mut Slot)) {
        let mut visit = |index: usize, hash: u64, slot: &mut Slot| {
            claim(index, hash, slot);
            // Without a branch, this gives the slot's label if the slot has `hash`, and otherwise `NO_LABEL_YET`.
            let ordinal = select_unpredictable(slot.hash == hash, slot.ordinal, 0);
            ordinal.wrapping_sub(1)
        };
        self.visit_homes(&mut visit);
        self.list_pending();
        for distance in 1..goal.most_rounds().min(self.slots.len()) {
            let pending_before = self.pending_count;
            self.visit_past_homes(distance, &mut visit);
            // If a round finds no more than a quarter of its hashes, the rest are mostly new, and cannot be found.
            let found_few = 4 * self.pending_count >= 3 * pending_before;
            if self.pending_count == 0 || (goal == Goal::LookUp && found_few) {
                break;
            }
        }
    }

    /// Runs the first round, in which every hash gets the label that `visit` returns for its home.
    #[inline(always)]
    fn visit_homes(&mut self, visit: &mut impl FnMut(usize, u64, &mut Slot) -> u32) {
        let Self { slots, hashes, labels, .. } = self;
        let slot_count = slots.len();
        if slot_count <= MOST_CACHED_SLOTS {
            for (index, (label, &hash)) in labels.iter_mut().zip(*hashes).enumerate() {
                *label = visit(index, hash, &mut slots[home(hash, slot_count)]);
            }
            return;
        }
        for &hash in hashes.iter().take(HASHES_PREFETCHED_AHEAD) {
            prefetch_home(slots, hash);
        }
        for (index, (label, &hash)) in labels.iter_mut().zip(*hashes).enumerate() {
            if let Some(&upcoming) = hashes.get(index + HASHES_PREFETCHED_AHEAD) {
                prefetch_home(slots, upcoming);
            }
            *label = visit(index, hash, &mut slots[home(hash, slot_count)]);
        }
    }

    /// Lists the hashes that the first round has left without a label.
    ///
    /// The first round does not list them itself, since its later loads would then wait for a store whose address
    /// depends on a slot.
    #[inline(always)]
    fn list_pending(&mut self) {
        let set_size = u64::BITS as usize;
        for (start, labels) in (0..).step_by(set_size).zip(self.labels.chunks(set_size)) {
            for index in members(positions_of(labels, NO_LABEL_YET)) {
                // `% KEYS_PER_CHUNK` changes nothing, and only spares the bounds check.
                self.pending[self.pending_count % KEYS_PER_CHUNK] = start + index as u16;
                self.pending_count += 1;
            }
        }
    }

    /// Runs a later round, in which each pending hash visits the slot that lies `distance` past its home.
    #[inline(always)]
    fn visit_past_homes(&mut self, distance: usize, visit: &mut impl FnMut(usize, u64, &mut Slot) -> u32) {
        let Self { slots, hashes, labels, pending, pending_count } = self;
        let slot_count = slots.len();
        let pending_before = std::mem::take(pending_count);
        for place in 0..pending_before {
            let index = usize::from(pending[place]);
            let unwrapped = home(hashes[index], slot_count) + distance;
            let slot_index = if unwrapped < slot_count { unwrapped } else { unwrapped - slot_count };
            labels[index] = visit(index, hashes[index], &mut slots[slot_index]);
            // Without a branch, `index` is always written down, but is counted only if its hash still has no label.
            pending[*pending_count] = index as u16;
            *pending_count += usize::from(labels[index] == NO_LABEL_YET);
        }
    }

    /// Labels the pending hashes one by one, with new ordinals from `first_ordinal` on. Returns how many were new.
    #[inline(always)]
    fn insert_pending(&mut self, first_ordinal: u32) -> usize {
        let mut next_ordinal = first_ordinal;
        for &index in &self.pending[..self.pending_count] {
            let index = usize::from(index);
            let hash = self.hashes[index];
            let slot = &mut self.slots[probe(self.slots, hash)];
            // A hash that is not new rewrites its slot too, so that nothing branches on `is_new`.
            let is_new = slot.is_empty();
            let ordinal = select_unpredictable(is_new, next_ordinal, slot.ordinal);
            *slot = Slot { hash, ordinal };
            next_ordinal += u32::from(is_new);
            self.labels[index] = ordinal - 1;
        }
        (next_ordinal - first_ordinal) as usize
    }
}
