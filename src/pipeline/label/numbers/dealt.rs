//! Labelling or sorting many distinct numbers without leaving the cache.
//!
//! The keys are dealt into *parts* of some thousands, such that equal keys share a part, and each part is labelled by
//! itself. Dealing stays within *blocks* of neighbouring positions, so a part has a *portion* in each block. Memory is
//! thus only read and written a portion at a time, and threads can take any block or part.
//!
//! Here, blocks of four keys are dealt into a part for the even keys and a part for the odd ones:
//!
//! ```text
//! as read   7 2 5 4 | 6 3 8 2
//! keys      2 4 7 5 | 6 8 2 3
//! origins   1 3 0 2 | 0 2 3 1
//! ends      2 4     | 3 4
//! ```
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use std::ops::Range;
use std::sync::atomic::AtomicU32;

use super::keys::{KEYS_PER_CHUNK, Keys};
use super::source::{Alphabet, Outcome, Reader, Source};
use crate::base::buckets::{sizes_to_starts, take_place};
use crate::base::error::{Result, check_length};
use crate::base::job::{Job, ranges};
use crate::base::memory::{self, for_each_grouped};
use crate::base::paths::Path;

/// A block of this many keys stays in the cache while it is dealt, and a position within it fits a `u16`.
const KEYS_PER_BLOCK: usize = 1 << 15;

/// A part of about this many keys stays in the cache while it is labelled.
const KEYS_PER_PART: usize = 8192;

/// With more parts than this, the portions would be too short to be worth fetching. The parts grow instead.
const MOST_PARTS: usize = 1024;

/// A part's portions lie far apart, so each is prefetched this many blocks before it is read.
const BLOCKS_PREFETCHED_AHEAD: usize = 4;

/// Only this many cache lines of a portion are prefetched. The hardware then follows by itself.
const MOST_LINES_PREFETCHED: usize = 8;

/// The size of a cache line on most CPUs.
const BYTES_PER_CACHE_LINE: usize = 64;

/// More tasks for each thread share the work more evenly, but each task allocates scratch space of its own.
const DEALING_TASKS_PER_THREAD: usize = 4;

/// Returns the number of parts that `length` keys should be dealt into.
pub(crate) fn parts_for(length: usize) -> usize {
    length.div_ceil(KEYS_PER_PART).min(MOST_PARTS)
}

/// Keys that have been dealt into parts.
pub(crate) struct Dealt {
    /// The keys, which are ordered by part within each block, and by position within each portion.
    keys: Vec<u64>,
    /// For each of the `keys`, the position within its block that it has come from.
    origins: Vec<u16>,
    /// For each block and then each part, the place within the block where the part's portion ends.
    ends: Vec<u32>,
    /// The number of parts.
    parts: usize,
}

/// How the labels of the different parts relate to each other.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Numbering {
    /// The parts take their labels from one alphabet and never clash, so a part's labels are final.
    Shared,
    /// Each part counts from 0, and its labels are then moved above the labels of the lower parts.
    ByPart,
}

impl Dealt {
    /// Deals all `length` keys of `source`. `find_parts` gets a chunk of keys, and writes down the part of each.
    pub fn new(
        source: &Source<impl Keys>,
        length: usize,
        parts: usize,
        job: Job,
        find_parts: impl Fn(&[u64], &mut [u16]) + Sync,
    ) -> Outcome<Self> {
        job.note(Path::Dealt);
        check_length(length)?;
        let job = job.sized_for(length);
        let block_count = length.div_ceil(KEYS_PER_BLOCK);
        let mut keys = memory::zeroed(length)?;
        let mut origins = memory::zeroed(length)?;
        let mut ends = memory::zeroed(block_count * parts)?;

        let mut blocks = keys
            .chunks_mut(KEYS_PER_BLOCK)
            .zip(origins.chunks_mut(KEYS_PER_BLOCK))
            .zip(ends.chunks_mut(parts))
            .map(|((keys, origins), ends)| UnfilledBlock { keys, origins, ends });
        let tasks = ranges(0..block_count, task_size(block_count, job)).map(|block_numbers| {
            let start = block_numbers.start * KEYS_PER_BLOCK;
            let own_blocks = memory::collect(blocks.by_ref().take(block_numbers.len()));
            (start, own_blocks)
        });
        job.each(tasks, |job, (start, own_blocks)| {
            let mut undealt_keys = memory::zeroed(KEYS_PER_BLOCK)?;
            let mut part_numbers = memory::zeroed(KEYS_PER_BLOCK)?;
            let mut reader = source.reader(start);
            for block in own_blocks? {
                job.check()?;
                block.deal(&mut reader, &find_parts, &mut undealt_keys, &mut part_numbers, job)?;
            }
            Outcome::Ok(())
        })?;
        Ok(Self { keys, origins, ends, parts })
    }

    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        (0..self.parts).map(|number| Part { dealt: self, number })
    }

    /// Moves each of `values` to the place where the key at its position has gone.
    pub fn arrange<T: Copy + Send>(&self, values: &mut [T], job: Job) -> Result<()> {
        let job = job.sized_for(values.len());
        let blocks = values.chunks_mut(KEYS_PER_BLOCK).zip(self.origins.chunks(KEYS_PER_BLOCK));
        job.each(blocks, |job, (values, origins)| {
            let undealt_values = memory::copy(values)?;
            for (value, &origin) in values.iter_mut().zip(origins) {
                *value = undealt_values[usize::from(origin)];
            }
            job.check()
        })
    }

    /// Calls `work` with each part, the part's entry in `outputs`, and scratch space that serves part after part.
    pub fn each_part<Output: Send, Scratch: Default>(
        &self,
        outputs: &mut [Output],
        job: Job,
        work: impl Fn(Part, &mut Output, &mut Scratch, Job) -> Result<()> + Sync,
    ) -> Result<()> {
        let job = job.sized_for(self.keys.len());
        let parts_per_task = task_size(self.parts, job);
        let tasks = outputs.chunks_mut(parts_per_task).zip(ranges(0..self.parts, parts_per_task));
        job.each(tasks, |job, (outputs, part_numbers)| {
            let mut scratch = Scratch::default();
            for (output, number) in outputs.iter_mut().zip(part_numbers) {
                job.check()?;
                work(Part { dealt: self, number }, output, &mut scratch, job)?;
            }
            Ok(())
        })
    }

    /// Fills `labels` with the label of the key at each position.
    ///
    /// `label_part` labels one part, with scratch space. It writes each label to the place where the key has been dealt
    /// to, so `labels` is in dealt order until the last step.
    pub fn label<Scratch: Default>(
        self,
        labels: &mut [u32],
        numbering: Numbering,
        job: Job,
        label_part: impl Fn(Part, &[AtomicU32], &mut Scratch, Job) -> Result<Alphabet> + Sync,
    ) -> Result<Alphabet> {
        let job = job.sized_for(labels.len());
        let dealt_labels = memory::shared(labels);
        let mut part_alphabets = memory::filled(Alphabet::EMPTY, self.parts)?;
        self.each_part(&mut part_alphabets, job, |part, alphabet, scratch, job| {
            *alphabet = label_part(part, dealt_labels, scratch, job)?;
            Ok(())
        })?;
        let (alphabet, offsets) = join_alphabets(part_alphabets, numbering)?;
        self.undeal_labels(labels, numbering, &offsets, job)?;
        Ok(alphabet)
    }

    /// Moves each of `labels` back to the position that its key has come from, and adds its part's entry in `offsets`.
    fn undeal_labels(&self, labels: &mut [u32], numbering: Numbering, offsets: &[u32], job: Job) -> Result<()> {
        let blocks = labels
            .chunks_mut(KEYS_PER_BLOCK)
            .zip(self.origins.chunks(KEYS_PER_BLOCK))
            .zip(self.ends.chunks(self.parts));
        job.each(blocks, |job, ((labels, origins), ends)| {
            let mut dealt_labels = memory::copy(labels)?;
            // With a shared numbering, all the offsets are 0.
            if numbering == Numbering::ByPart {
                add_offsets(&mut dealt_labels, ends, offsets);
            }
            origins.iter().zip(dealt_labels).for_each(|(&origin, label)| labels[usize::from(origin)] = label);
            job.check()
        })
    }
}

/// Returns the alphabet of all the parts together, and for each part the offset to add to its labels.
fn join_alphabets(part_alphabets: Vec<Alphabet>, numbering: Numbering) -> Result<(Alphabet, Vec<u32>)> {
    let mut joined = Alphabet::EMPTY;
    let mut offsets = memory::with_capacity(part_alphabets.len())?;
    for alphabet in part_alphabets {
        let offset = match numbering {
            Numbering::Shared => 0,
            Numbering::ByPart => joined.size as u32,
        };
        offsets.push(offset);
        joined.size = joined.size.max(offset as usize + alphabet.size);
        if joined.nan_label.is_none() {
            joined.nan_label = alphabet.nan_label.map(|label| offset + label);
        }
    }
    Ok((joined, offsets))
}

/// Adds each part's offset to its portion of one block's `dealt_labels`. `ends` says where the portions end.
#[inline(always)]
fn add_offsets(dealt_labels: &mut [u32], ends: &[u32], offsets: &[u32]) {
    let mut start = 0;
    for (&end, &offset) in ends.iter().zip(offsets) {
        let end = end as usize;
        for label in &mut dealt_labels[start..end] {
            *label += offset;
        }
        start = end;
    }
}

/// One block's share of each field of a [`Dealt`] that is being filled.
struct UnfilledBlock<'a> {
    keys: &'a mut [u64],
    origins: &'a mut [u16],
    ends: &'a mut [u32],
}

impl UnfilledBlock<'_> {
    /// Fills the block with the next keys of `reader`, by a counting sort on their parts.
    ///
    /// `undealt_keys` and `part_numbers` are scratch space, with room for a whole block.
    #[inline(always)]
    fn deal(
        self,
        reader: &mut Reader<impl Keys>,
        find_parts: &impl Fn(&[u64], &mut [u16]),
        undealt_keys: &mut [u64],
        part_numbers: &mut [u16],
        job: Job,
    ) -> Outcome<()> {
        let Self { keys, origins, ends } = self;
        let undealt_keys = &mut undealt_keys[..keys.len()];
        let part_numbers = &mut part_numbers[..keys.len()];
        let parts = ends.len();

        // A part's counter first has the size of its portion, and then the portion's next free place. No part reaches
        // `MOST_PARTS`, so `% MOST_PARTS` changes nothing, and only spares the bounds checks.
        let mut counters = [0; MOST_PARTS];
        for (chunk, chunk_parts) in undealt_keys.chunks_mut(KEYS_PER_CHUNK).zip(part_numbers.chunks_mut(KEYS_PER_CHUNK))
        {
            reader.fill(chunk, job)?;
            find_parts(chunk, chunk_parts);
            for_each_grouped(chunk_parts, |_, part| counters[usize::from(part) % MOST_PARTS] += 1);
        }
        sizes_to_starts(&mut counters[..parts]);
        for_each_grouped(part_numbers, |origin, part| {
            let place = take_place(&mut counters, u32::from(part) % MOST_PARTS as u32);
            origins[place] = origin as u16;
        });
        // Every place has been taken, so each counter stands at the end of its portion.
        ends.copy_from_slice(&counters[..parts]);
        for (key, &origin) in keys.iter_mut().zip(&*origins) {
            *key = undealt_keys[usize::from(origin)];
        }
        Ok(())
    }
}

/// One of the parts of a [`Dealt`].
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    dealt: &'a Dealt,
    pub number: usize,
}

impl<'a> Part<'a> {
    /// Returns the number of keys in the part.
    pub fn len(self) -> usize {
        self.places().map(|(_, places)| places.len()).sum()
    }

    /// Returns the part's portions, in order of position. `beside` has a value for each dealt key, in dealt order.
    pub fn portions<T>(self, beside: &'a [T]) -> impl Iterator<Item = Portion<'a, T>> {
        let Dealt { keys, origins, .. } = self.dealt;
        let mut upcoming = self.places().skip(BLOCKS_PREFETCHED_AHEAD);
        self.places().map(move |(block_start, places)| {
            if let Some((_, upcoming_places)) = upcoming.next() {
                prefetch_start(&keys[upcoming_places.clone()]);
                prefetch_start(&origins[upcoming_places.clone()]);
                prefetch_start(&beside[upcoming_places]);
            }
            Portion {
                keys: &keys[places.clone()],
                beside: &beside[places.clone()],
                origins: &origins[places],
                block_start,
            }
        })
    }

    /// Returns, for each block, the block's start and the places of the part's portion among all the dealt keys.
    fn places(self) -> impl Iterator<Item = (u32, Range<usize>)> {
        let ends_by_block = self.dealt.ends.chunks(self.dealt.parts);
        let block_starts = (0..).step_by(KEYS_PER_BLOCK);
        ends_by_block.zip(block_starts).map(move |(ends, block_start)| {
            let start = if self.number == 0 { 0 } else { ends[self.number - 1] };
            let end = ends[self.number];
            (block_start as u32, block_start + start as usize..block_start + end as usize)
        })
    }
}

/// The keys that a part has from one block, in order of position.
pub(crate) struct Portion<'a, T> {
    pub keys: &'a [u64],
    /// The values that another slice has in the same places as the `keys`, such as their labels.
    pub beside: &'a [T],
    origins: &'a [u16],
    block_start: u32,
}

impl<'a, T> Portion<'a, T> {
    /// Returns the position that each key had before it was dealt.
    pub fn positions(&self) -> impl Iterator<Item = u32> + use<'a, T> {
        let block_start = self.block_start;
        self.origins.iter().map(move |&origin| block_start + u32::from(origin))
    }
}

/// Returns how many of `count` blocks or parts go into one task.
fn task_size(count: usize, job: Job) -> usize {
    count.div_ceil(DEALING_TASKS_PER_THREAD * job.workers)
}

/// Asks for the first cache lines of `values` to be brought into the cache.
fn prefetch_start<T>(values: &[T]) {
    let values_per_line = BYTES_PER_CACHE_LINE / size_of::<T>();
    let one_in_each_line = values.iter().step_by(values_per_line);
    one_in_each_line.take(MOST_LINES_PREFETCHED).for_each(|value| memory::prefetch(value));
}
