//! The hash table, which gives each 64-bit hash a label.
//!
//! The table takes a chunk of hashes at a time, and [`rounds`](super::rounds) does the probing. This file makes the two
//! guesses about the hashes that are still to come. A wrong guess costs time or memory, but never gives a wrong label.
//!
//! | Guess | From | Decides |
//! |---|---|---|
//! | The next chunk is mostly new | The last chunk, or a sample of the first | Whether to label with gaps |
//! | No hash will repeat | All the hashes so far | Whether to grow to the final size at once |

use super::rounds::Rounds;
use super::slots::{MOST_CACHED_SLOTS, Slot, probe};
use crate::base::cpu::lanes::{LANES, equal_lanes};
use crate::base::error::{Result, check_length};
use crate::base::job::{Job, STRIDE};
use crate::base::memory;
use crate::base::sets::members;

/// Up to this many distinct hashes, the manual promises 16 bytes an element, so the table must not grow far ahead.
const LARGEST_SMALL_ALPHABET: usize = 1 << 16;

/// A table in the cache has this many slots for each hash, since each collision costs a round.
const CACHED_SLOTS_PER_HASH: usize = 5;

/// This many of the first hashes are searched for a repeat. The search compares each with each, so they are few.
const HASHES_SEARCHED_FOR_REPEAT: usize = 32;

/// The guess that no hash will repeat waits until the table has read one in this many of the expected hashes.
const EXPECTED_PER_HASH_READ: usize = 32;

/// The guess that no hash will repeat overlooks one repeat in this many hashes.
const HASHES_PER_OVERLOOKED_REPEAT: usize = 256;

pub(super) struct HashTable {
    /// The slots are probed linearly. They are mostly under half full, and never all full.
    slots: Vec<Slot>,
    /// The number of distinct hashes so far.
    pub distinct: usize,
    /// Every label is less than this size, which exceeds `distinct` only if there are gaps.
    pub alphabet: usize,
    /// Some labels may go unused if this is true.
    allows_gaps: bool,
    /// The guess whether most hashes of the next chunk will be new.
    expects_mostly_new: bool,
    /// The number of hashes that room has been reserved for so far, with their repeats.
    hashes_read: usize,
    /// The most distinct hashes that there can be, if the sequences have the same contents.
    most_expected: usize,
}

impl HashTable {
    /// Returns an empty table, which labels hashes in order of first appearance and without gaps.
    pub fn new(most_expected: usize) -> Self {
        Self {
            slots: Vec::new(),
            distinct: 0,
            alphabet: 0,
            allows_gaps: false,
            expects_mostly_new: false,
            hashes_read: 0,
            most_expected,
        }
    }

    /// Lets some labels go unused, which is faster where most hashes are new. `first_chunk` hints whether they are.
    pub fn allow_gaps(&mut self, first_chunk: &[u64]) {
        self.allows_gaps = true;
        self.expects_mostly_new = starts_without_repeats(first_chunk);
    }

    /// Returns the label of `hash`, if the table has it.
    pub fn find(&self, hash: u64) -> Option<u32> {
        if self.slots.is_empty() {
            return None;
        }
        let slot = self.slots[probe(&self.slots, hash)];
        if slot.is_empty() { None } else { Some(slot.ordinal - 1) }
    }

    /// Fills `labels` with the labels of `hashes`, which are at most one chunk. Room must have been reserved for them.
    pub fn label(&mut self, hashes: &[u64], labels: &mut [u32]) {
        let first_ordinal = self.alphabet as u32 + 1;
        let new_hashes;
        if self.expects_mostly_new && self.allows_gaps {
            new_hashes = Rounds::new(&mut self.slots, hashes, labels).label_with_gaps(first_ordinal);
            // The chunk where the second sequence begins has nothing new, and would only widen the alphabet.
            if new_hashes > 0 {
                self.alphabet += hashes.len();
            }
        } else {
            let is_table_empty = self.distinct == 0;
            new_hashes = Rounds::new(&mut self.slots, hashes, labels).label_in_order(first_ordinal, is_table_empty);
            self.alphabet += new_hashes;
        }
        self.distinct += new_hashes;
        // The next chunk is guessed to be like this chunk. If seven in eight hashes are new, few labels go unused.
        let was_mostly_new = 8 * new_hashes >= 7 * hashes.len();
        self.expects_mostly_new = was_mostly_new;
    }

    /// Makes room for `more` hashes, all of which may be new.
    pub fn reserve(&mut self, more: usize, job: Job) -> Result<()> {
        check_length(self.alphabet + more + 1)?;
        self.hashes_read += more;
        let needed = self.distinct + more;
        // Probing ends only at an empty slot, so one must always be left.
        let keeps_an_empty_slot = self.slots.len() > needed;
        // The table may fall an eighth short of its ideal size, so that a few hashes beyond the plan do not rebuild it.
        let is_roomy = self.slots.len() >= slots_for(self.distinct) * 7 / 8;
        if keeps_an_empty_slot && is_roomy {
            return Ok(());
        }
        let capacity = self.planned_capacity(needed).max(needed);
        self.rebuild(slots_for(capacity).max(1), job)
    }

    /// Returns how many hashes the next table is for: a few times as many as it has, or at once all that are expected.
    fn planned_capacity(&self, needed: usize) -> usize {
        let doubled = 2 * self.distinct;
        let do_contents_differ = self.distinct > self.most_expected;
        if do_contents_differ {
            return doubled;
        }
        if self.bets_on_no_repeats(needed) {
            return self.most_expected;
        }
        // Quadrupling spares rebuilds, but must not take a small alphabet beyond the memory that is promised for it.
        let quadrupled = (4 * self.distinct).min(LARGEST_SMALL_ALPHABET);
        quadrupled.max(doubled).min(self.most_expected)
    }

    /// Guesses that the rest of the first sequence has no repeats, in which case growing step by step would be wasted.
    ///
    /// For example, 100,000 distinct strings get their final table the first time that it grows after 3,125 of them.
    fn bets_on_no_repeats(&self, needed: usize) -> bool {
        let has_read_enough = self.hashes_read > self.most_expected / EXPECTED_PER_HASH_READ;
        let repeats = self.hashes_read.saturating_sub(needed);
        let hardly_repeats = self.expects_mostly_new && repeats <= self.hashes_read / HASHES_PER_OVERLOOKED_REPEAT;
        // A lost bet wastes memory, which matters only if it makes a large table for a small alphabet.
        let stays_small_anyway = self.most_expected <= 2 * LARGEST_SMALL_ALPHABET;
        let is_alphabet_large = self.distinct > LARGEST_SMALL_ALPHABET;
        has_read_enough && hardly_repeats && (stays_small_anyway || is_alphabet_large)
    }

    /// Moves all the hashes to a new table of `slot_count` slots.
    #[inline(always)]
    fn rebuild(&mut self, slot_count: usize, job: Job) -> Result<()> {
        let new_slots = memory::zeroed(slot_count)?;
        let old_slots = std::mem::replace(&mut self.slots, new_slots);
        let set_size = u64::BITS as usize;
        // Homes ascend with the hashes, so this loop goes through both tables in order.
        for (step, group) in old_slots.chunks(set_size).enumerate() {
            job.every(STRIDE / set_size, step)?;
            // A set with a bit for each full slot spares an unpredictable branch on each slot.
            let full_slots = group.iter().rev().fold(0, |set, slot| 2 * set + u64::from(!slot.is_empty()));
            for old_index in members(full_slots) {
                let new_index = probe(&self.slots, group[old_index].hash);
                self.slots[new_index] = group[old_index];
            }
        }
        Ok(())
    }
}

/// Returns the ideal number of slots for `hash_count` hashes: the table is kept as empty as the cache allows.
fn slots_for(hash_count: usize) -> usize {
    let roomy = hash_count * CACHED_SLOTS_PER_HASH;
    // A table that does not fit the cache anyway is twice as full.
    let tight = roomy / 2;
    roomy.min(MOST_CACHED_SLOTS).max(tight)
}

/// Guesses whether the first few of `hashes` are all different. Their low halves stand for them, to fit a vector.
#[inline(always)]
fn starts_without_repeats(hashes: &[u64]) -> bool {
    let mut low_halves = [[0; LANES]; HASHES_SEARCHED_FOR_REPEAT / LANES];
    for (low_half, &hash) in low_halves.as_flattened_mut().iter_mut().zip(hashes) {
        *low_half = hash as u32;
    }
    let count_copies = |hash: u64| -> u32 {
        let copies_by_vector = low_halves.iter().map(|lanes| equal_lanes(lanes, hash as u32).count_ones());
        copies_by_vector.sum()
    };
    hashes.iter().take(HASHES_SEARCHED_FOR_REPEAT).all(|&hash| count_copies(hash) == 1)
}
