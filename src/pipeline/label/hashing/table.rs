//! The hash table, which gives each 64-bit hash a small number.
//!
//! A general table branches on "new or seen?" and on each collision, which random input makes unpredictable, and
//! waits for each cache miss in turn. This one takes a chunk of hashes in *rounds*: each hash looks at one slot, and
//! those that are not settled there are listed for the next slot. No branch depends on what a slot holds, and slots
//! can be fetched ahead of use.

use std::hash::BuildHasher;
use std::hint::select_unpredictable;

use bytemuck::Zeroable;
use foldhash::quality::RandomState;

use crate::base::cpu::{LANES, equal_lanes, positions_of};
use crate::base::error::{Result, check_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::sets::members;
use crate::pipeline::label::numbers::keys::CHUNK;

/// Tables with more slots than this do not stay in the nearer caches.
pub(crate) const CACHED: usize = 1 << 15;

/// Up to so many distinct keys, the manual promises 16 bytes an element.
const SMALL_ALPHABET: usize = 1 << 16;

/// How many hashes ahead a slot is fetched.
const AHEAD: usize = 24;

/// Hashes that are further from home than this are left to the loop that inserts.
const LOOK_UP_ROUNDS: usize = 5;

/// What an ordinal of 0 gives.
const NO_NUMBER: u32 = u32::MAX;

/// So many hashes are searched for a repeat before the first table is made.
const SAMPLE: usize = 32;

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
pub(crate) struct Mixer(u64);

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

pub(crate) struct Table {
    /// Probed linearly. Mostly under half full, and never full.
    slots: Vec<Slot>,
    pub distinct: usize,
    /// Every number is less than this.
    pub numbers: usize,
    /// Whether some numbers may go unused.
    may_skip: bool,
    /// Whether the last chunk was.
    is_mostly_new: bool,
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
    /// Each collision costs a round, so a table is kept as empty as the cache allows.
    fn slots_for(keys: usize) -> usize {
        let (roomy, tight) = (keys * 5, keys * 5 / 2);
        roomy.min(CACHED).max(tight)
    }

    /// Numbers the hashes in order of first appearance, without gaps.
    pub fn new(expected: usize) -> Self {
        Self { slots: Vec::new(), distinct: 0, numbers: 0, may_skip: false, is_mostly_new: false, read: 0, expected }
    }

    /// Lets a few numbers go unused, which is faster where most hashes are new. The first hashes hint whether they are.
    pub fn allow_gaps(&mut self, first: &[u64]) {
        let mut sample = [[0; LANES]; SAMPLE / LANES];
        sample.as_flattened_mut().iter_mut().zip(first).for_each(|(low, &hash)| *low = hash as u32);
        let copies = |&hash: &u64| sample.iter().map(|lanes| equal_lanes(lanes, hash as u32).count_ones()).sum::<u32>();
        (self.may_skip, self.is_mostly_new) = (true, first.iter().take(SAMPLE).all(|hash| copies(hash) == 1));
    }

    pub fn find(&self, hash: u64) -> Option<u32> {
        if self.slots.is_empty() { None } else { self.slots[probe(&self.slots, hash)].ordinal.checked_sub(1) }
    }

    /// Makes room for `more` new hashes.
    pub fn reserve(&mut self, more: usize, job: Job) -> Result<()> {
        check_length(self.numbers + more + 1)?;
        let needed = self.distinct + more;
        self.read += more;
        let is_roomy = self.slots.len() >= Self::slots_for(self.distinct) * 7 / 8;
        if self.slots.len() > needed && is_roomy {
            return Ok(());
        }
        let size = Self::slots_for(self.planned(needed).max(needed)).max(1);
        // Homes ascend with the hashes, so this goes through both tables in order.
        for (step, slots) in std::mem::replace(&mut self.slots, memory::zeroed(size)?).chunks(64).enumerate() {
            job.every(1024, step)?;
            // A set of the full slots spares an unpredictable branch on each.
            for slot in members(slots.iter().rev().fold(0, |full, slot| 2 * full + u64::from(slot.ordinal != 0))) {
                let index = probe(&self.slots, slots[slot].hash);
                self.slots[index] = slots[slot];
            }
        }
        Ok(())
    }

    /// How many hashes the next table is for: a few times as many as now, or at once all that are expected.
    fn planned(&self, needed: usize) -> usize {
        if self.distinct > self.expected {
            return 2 * self.distinct;
        }
        // If hardly a hash has come twice, the rest will not either, and growing step by step would be wasted.
        let has_seen_enough = self.read > self.expected / 32;
        let hardly_repeats = self.is_mostly_new && needed >= self.read - self.read / 256;
        // That bet is placed only if the table is small anyway, or the alphabet is not.
        let risks_little = self.expected <= 2 * SMALL_ALPHABET || self.distinct > SMALL_ALPHABET;
        if has_seen_enough && hardly_repeats && risks_little {
            return self.expected;
        }
        self.expected.min((4 * self.distinct).min(SMALL_ALPHABET).max(2 * self.distinct))
    }

    /// Gives the number of each of at most [`CHUNK`] hashes, for which room has been reserved.
    pub fn number(&mut self, hashes: &[u64], numbers: &mut [u32]) {
        let (before, first) = (self.distinct, self.numbers as u32 + 1);
        if self.is_mostly_new && self.may_skip {
            // Each hash has a number set aside, which it leaves unused if it is not new. So the rounds need no order.
            let mut new = 0;
            Rounds::new(&mut self.slots, hashes, numbers).run(usize::MAX, |index, hash, slot| {
                let is_new = slot.ordinal == 0;
                let ordinal = select_unpredictable(is_new, first + index as u32, slot.ordinal);
                *slot = Slot { hash: select_unpredictable(is_new, hash, slot.hash), ordinal };
                new += usize::from(is_new);
            });
            self.distinct += new;
            // The chunk where the second sequence begins has nothing new, and would only widen the alphabet.
            self.numbers += if new > 0 { hashes.len() } else { 0 };
        } else {
            // Most of the hashes that the table has already are found without writing to it.
            let mut rounds = Rounds::new(&mut self.slots, hashes, numbers);
            rounds.run(if before == 0 { 1 } else { LOOK_UP_ROUNDS }, |_, _, _| {});
            let new = rounds.insert_the_rest(first);
            (self.distinct, self.numbers) = (self.distinct + new, self.numbers + new);
        }
        self.is_mostly_new = 8 * (self.distinct - before) >= 7 * hashes.len();
    }
}

/// One chunk on its way through the table.
struct Rounds<'a> {
    slots: &'a mut [Slot],
    hashes: &'a [u64],
    numbers: &'a mut [u32],
    /// The first so many are the indices of the hashes that have no number yet, in order.
    pending: [u16; CHUNK],
    left: usize,
}

impl<'a> Rounds<'a> {
    #[inline(always)]
    fn new(slots: &'a mut [Slot], hashes: &'a [u64], numbers: &'a mut [u32]) -> Self {
        Self { slots, hashes, numbers: &mut numbers[..hashes.len()], pending: [0; CHUNK], left: 0 }
    }

    /// Runs at most so many rounds. `claim` may put a hash, given with its index, into the slot that it has reached.
    #[inline(always)]
    fn run(&mut self, most: usize, mut claim: impl FnMut(usize, u64, &mut Slot)) {
        let mut visit = |index: usize, hash: u64, slot: &mut Slot| {
            claim(index, hash, slot);
            select_unpredictable(slot.hash == hash, slot.ordinal, 0).wrapping_sub(1)
        };
        let Self { slots, hashes, numbers, pending, left } = self;
        let size = slots.len();
        if size <= CACHED {
            for (index, (number, &hash)) in numbers.iter_mut().zip(*hashes).enumerate() {
                *number = visit(index, hash, &mut slots[home(hash, size)]);
            }
        } else {
            hashes.iter().take(AHEAD).for_each(|&hash| fetch(slots, hash));
            for (index, (number, &hash)) in numbers.iter_mut().zip(*hashes).enumerate() {
                if let Some(&later) = hashes.get(index + AHEAD) {
                    fetch(slots, later);
                }
                *number = visit(index, hash, &mut slots[home(hash, size)]);
            }
        }
        // Listed apart, since later loads would wait for a store whose address depends on a slot.
        for (start, numbers) in (0..).step_by(64).zip(numbers.chunks(64)) {
            for index in members(positions_of(numbers, NO_NUMBER)) {
                pending[*left % CHUNK] = start + index as u16;
                *left += 1;
            }
        }
        for round in 1..most.min(size) {
            let before = std::mem::take(left);
            for place in 0..before {
                let index = usize::from(pending[place]);
                let slot = home(hashes[index], size) + round;
                numbers[index] = visit(index, hashes[index], &mut slots[if slot < size { slot } else { slot - size }]);
                // Each is written down again, and only one without a number is kept.
                pending[*left] = index as u16;
                *left += usize::from(numbers[index] == NO_NUMBER);
            }
            // If a look-up finds few, the rest are mostly new.
            if *left == 0 || (most == LOOK_UP_ROUNDS && 4 * *left >= 3 * before) {
                break;
            }
        }
    }

    /// Numbers the new hashes in order, with ordinals from `first` on. Returns how many there are.
    #[inline(always)]
    fn insert_the_rest(&mut self, first: u32) -> usize {
        let mut fresh = first;
        for index in self.pending[..self.left].iter().map(|&index| usize::from(index)) {
            // A hit rewrites its slot too, so that nothing branches on whether the hash is new.
            let slot = &mut self.slots[probe(self.slots, self.hashes[index])];
            let is_new = slot.ordinal == 0;
            *slot = Slot { hash: self.hashes[index], ordinal: select_unpredictable(is_new, fresh, slot.ordinal) };
            fresh += u32::from(is_new);
            self.numbers[index] = slot.ordinal - 1;
        }
        (fresh - first) as usize
    }
}
