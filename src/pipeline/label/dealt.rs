//! Labelling many distinct numbers without leaving the cache.
//!
//! The keys are dealt into parts of some thousands, such that equal keys share a part, and each part is labelled by
//! itself. Dealing stays within *blocks* of neighbouring positions, so a part has a *run* in each block. Memory is thus
//! only read and written in runs, and threads can take any block or part.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::keys::{CHUNK, Keys, NAN};
use super::source::{Alphabet, Outcome, Source};
use crate::base::buckets::{sizes_to_starts, take_place};
use crate::base::error::{Result, check_length};
use crate::base::job::{Job, ranges};
use crate::base::memory::{self, for_each_grouped};

const BLOCK: usize = 1 << 15;

/// The keys in a part, as long as that makes no more parts than leave the runs worth fetching.
const PART: usize = 8192;
const MOST_PARTS: usize = 1024;

/// A run is fetched so many blocks ahead.
const AHEAD: usize = 4;

pub(super) fn parts_for(keys: usize) -> usize {
    keys.div_ceil(PART).min(MOST_PARTS)
}

pub(super) struct Dealt {
    keys: Vec<u64>,
    /// Where in its block each key has come from.
    origins: Vec<u16>,
    /// For each block, where in it each part's run ends.
    ends: Vec<u32>,
    parts: usize,
}

/// The keys of one part, in order of position.
#[derive(Default)]
pub(super) struct Part {
    pub keys: Vec<u64>,
    pub positions: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Numbering {
    /// The labels of a part are final.
    Shared,
    /// Each part counts from 0, and its labels are then moved above those of the lower parts.
    ByPart,
}

impl Dealt {
    /// Deals all the keys, of which there are so many. `find_parts` gives the parts of a chunk of them.
    pub fn new(
        source: &Source<impl Keys>,
        length: usize,
        parts: usize,
        job: Job,
        find_parts: impl Fn(&[u64], &mut [u32]) + Sync,
    ) -> Outcome<Self> {
        let (job, blocks) = (job.sized_for(check_length(length)?), length.div_ceil(BLOCK));
        let (keys, origins, ends) = (memory::zeroed(length)?, memory::zeroed(length)?, memory::zeroed(blocks * parts)?);
        let mut it = Self { keys, origins, ends, parts };
        let mut all = it.keys.chunks_mut(BLOCK).zip(it.origins.chunks_mut(BLOCK)).zip(it.ends.chunks_mut(parts));
        let tasks = ranges(0..blocks, task_size(blocks, job))
            .map(|task| (task.start * BLOCK, memory::collect(all.by_ref().take(task.len()))));
        job.each(tasks, |job, (start, blocks)| {
            let (mut read, mut found, mut reader) =
                (memory::zeroed(BLOCK)?, memory::zeroed(BLOCK)?, source.reader(start));
            for ((keys, origins), ends) in blocks? {
                job.check()?;
                for (read, found) in read[..keys.len()].chunks_mut(CHUNK).zip(found[..keys.len()].chunks_mut(CHUNK)) {
                    reader.fill(read, job)?;
                    find_parts(read, found);
                    for_each_grouped(found, |_, part| ends[part as usize] += 1);
                }
                sizes_to_starts(&mut *ends);
                for_each_grouped(&found[..keys.len()], |origin, part| origins[take_place(ends, part)] = origin as u16);
                keys.iter_mut().zip(&*origins).for_each(|(key, &origin)| *key = read[usize::from(origin)]);
            }
            Outcome::Ok(())
        })?;
        Ok(it)
    }

    /// A part's runs, each with the start of its block.
    fn runs(&self, part: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.ends.chunks(self.parts).zip((0..).step_by(BLOCK)).map(move |(ends, block)| {
            let start = part.checked_sub(1).map_or(0, |lower| ends[lower]);
            (block, block + start as usize..block + ends[part] as usize)
        })
    }

    fn gather(&self, number: usize, part: &mut Part) -> Result<()> {
        part.keys.clear();
        part.positions.clear();
        let mut later = self.runs(number).skip(AHEAD);
        for (block, run) in self.runs(number) {
            if let Some((_, run)) = later.next() {
                fetch(&self.keys[run.clone()]);
                fetch(&self.origins[run]);
            }
            memory::reserve(&mut part.keys, run.len())?;
            memory::reserve(&mut part.positions, run.len())?;
            part.keys.extend_from_slice(&self.keys[run.clone()]);
            part.positions.extend(self.origins[run].iter().map(|&origin| block as u32 + u32::from(origin)));
        }
        Ok(())
    }

    /// Fills `labels`. `label` gets a part, room for its labels, and scratch space that serves one part after another.
    pub fn label<S: Default>(
        self,
        labels: &mut [u32],
        numbering: Numbering,
        job: Job,
        label: impl Fn(&Part, &mut [u32], &mut S, Job) -> Result<()> + Sync,
    ) -> Result<Alphabet> {
        let (job, dealt) = (job.sized_for(labels.len()), memory::shared(labels));
        let (mut alphabets, each) = (memory::filled((0, None), self.parts)?, task_size(self.parts, job));
        job.each(alphabets.chunks_mut(each).zip(ranges(0..self.parts, each)), |job, (alphabets, numbers)| {
            let (mut part, mut labels, mut scratch) = Default::default();
            for (own, number) in alphabets.iter_mut().zip(numbers) {
                job.check()?;
                self.gather(number, &mut part)?;
                let labels = memory::grown(&mut labels, part.keys.len())?;
                label(&part, labels, &mut scratch, job)?;
                *own = alphabet(&part.keys, labels, job);
                let (mut rest, mut later) = (labels.iter(), self.runs(number).skip(AHEAD));
                for (_, run) in self.runs(number) {
                    later.next().inspect(|(_, run)| fetch(&dealt[run.clone()]));
                    dealt[run].iter().zip(&mut rest).for_each(|(place, &label)| place.store(label, Relaxed));
                }
            }
            Result::<()>::Ok(())
        })?;
        let mut whole: Alphabet = (0, None);
        let firsts = memory::collect(alphabets.into_iter().map(|(size, nan)| {
            let first = if numbering == Numbering::ByPart { whole.0 as u32 } else { 0 };
            whole = (whole.0.max(first as usize + size), whole.1.or(nan.map(|label| first + label)));
            first
        }))?;
        let blocks = labels.chunks_mut(BLOCK).zip(self.origins.chunks(BLOCK)).zip(self.ends.chunks(self.parts));
        job.each(blocks, |job, ((labels, origins), ends)| {
            let (mut dealt, mut start) = (memory::copy(labels)?, 0);
            for (&end, &first) in ends.iter().zip(&firsts).filter(|_| numbering == Numbering::ByPart) {
                dealt[std::mem::replace(&mut start, end) as usize..end as usize].iter_mut().for_each(|it| *it += first);
            }
            origins.iter().zip(dealt).for_each(|(&origin, label)| labels[usize::from(origin)] = label);
            job.check()
        })?;
        Ok(whole)
    }
}

/// Each thread takes its blocks or parts in a few tasks.
fn task_size(count: usize, job: Job) -> usize {
    count.div_ceil(4 * job.workers)
}

/// Asks for the start of a run, after which the hardware follows.
fn fetch<T>(run: &[T]) {
    run.iter().step_by(64 / size_of::<T>()).take(8).for_each(|value| memory::prefetch(value));
}

pub(super) fn alphabet(keys: &[u64], labels: &[u32], job: Job) -> Alphabet {
    job.kernel.vectorized(
        #[inline(always)]
        || {
            let has_nan = keys.iter().fold(0, |nans, &key| nans + u64::from(key == NAN)) > 0;
            let nan = has_nan.then(|| keys.iter().zip(labels).find(|&(&key, _)| key == NAN)).flatten();
            (labels.iter().fold(0, |size, &label| size.max(label + 1)) as usize, nan.map(|(_, &label)| label))
        },
    )
}
