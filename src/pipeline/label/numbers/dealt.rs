//! Labelling or sorting many distinct numbers without leaving the cache.
//!
//! The keys are dealt into parts of some thousands, such that equal keys share a part, and each part is labelled by
//! itself. Dealing stays within *blocks* of neighbouring positions, so a part has a *run* in each block. Memory is thus
//! only read and written in runs, and threads can take any block or part.

use std::ops::Range;
use std::sync::atomic::AtomicU32;

use super::keys::{CHUNK, Keys};
use super::source::{Alphabet, Outcome, Source};
use crate::base::buckets::{sizes_to_starts, take_place};
use crate::base::error::{Result, check_length};
use crate::base::job::{Job, ranges};
use crate::base::memory::{self, for_each_grouped};
use crate::base::paths::Path;

const BLOCK: usize = 1 << 15;

/// The keys in a part, as long as that makes no more parts than leave the runs worth fetching.
const PART: usize = 8192;
const MOST_PARTS: usize = 1024;

/// A run is fetched so many blocks ahead.
const AHEAD: usize = 4;

pub(crate) fn parts_for(keys: usize) -> usize {
    keys.div_ceil(PART).min(MOST_PARTS)
}

pub(crate) struct Dealt {
    keys: Vec<u64>,
    /// Where in its block each key has come from.
    origins: Vec<u16>,
    /// For each block, where in it each part's run ends.
    ends: Vec<u32>,
    parts: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Numbering {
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
        find_parts: impl Fn(&[u64], &mut [u16]) + Sync,
    ) -> Outcome<Self> {
        job.note(Path::Dealt);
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
                // Its fixed size spares the bounds checks.
                let mut places = [0; MOST_PARTS];
                for (read, found) in read[..keys.len()].chunks_mut(CHUNK).zip(found[..keys.len()].chunks_mut(CHUNK)) {
                    reader.fill(read, job)?;
                    find_parts(read, found);
                    for_each_grouped(found, |_, part| places[usize::from(part) % MOST_PARTS] += 1);
                }
                sizes_to_starts(&mut places[..parts]);
                for_each_grouped(&found[..keys.len()], |origin, part| {
                    origins[take_place(&mut places, u32::from(part) % MOST_PARTS as u32)] = origin as u16
                });
                ends.copy_from_slice(&places[..parts]);
                keys.iter_mut().zip(&*origins).for_each(|(key, &origin)| *key = read[usize::from(origin)]);
            }
            Outcome::Ok(())
        })?;
        Ok(it)
    }

    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        (0..self.parts).map(|number| Part { dealt: self, number })
    }

    /// Moves each of `values` to where the key at its position has gone.
    pub fn arrange<T: Copy + Send>(&self, values: &mut [T], job: Job) -> Result<()> {
        job.sized_for(values.len()).each(
            values.chunks_mut(BLOCK).zip(self.origins.chunks(BLOCK)),
            |job, (values, origins)| {
                let given = memory::copy(values)?;
                values.iter_mut().zip(origins).for_each(|(value, &origin)| *value = given[usize::from(origin)]);
                job.check()
            },
        )
    }

    /// Gives `work` each part with its own of the `outputs`, and scratch space that serves one part after another.
    pub fn each_part<O: Send, S: Default>(
        &self,
        outputs: &mut [O],
        job: Job,
        work: impl Fn(Part, &mut O, &mut S, Job) -> Result<()> + Sync,
    ) -> Result<()> {
        let job = job.sized_for(self.keys.len());
        let parts_each = task_size(self.parts, job);
        job.each(outputs.chunks_mut(parts_each).zip(ranges(0..self.parts, parts_each)), |job, (outputs, numbers)| {
            let mut scratch = S::default();
            for (output, number) in outputs.iter_mut().zip(numbers) {
                job.check()?;
                work(Part { dealt: self, number }, output, &mut scratch, job)?;
            }
            Ok(())
        })
    }

    /// Fills `labels`. `label` labels a part, in the places where its keys have gone, and gets scratch space for that.
    pub fn label<S: Default>(
        self,
        labels: &mut [u32],
        numbering: Numbering,
        job: Job,
        label: impl Fn(Part, &[AtomicU32], &mut S, Job) -> Result<Alphabet> + Sync,
    ) -> Result<Alphabet> {
        let job = job.sized_for(labels.len());
        let shared = memory::shared(labels);
        let mut alphabets = memory::filled((0, None), self.parts)?;
        self.each_part(&mut alphabets, job, |part, alphabet, scratch, job| {
            *alphabet = label(part, shared, scratch, job)?;
            Ok(())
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

#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    dealt: &'a Dealt,
    pub number: usize,
}

/// The keys that a part has from one block, in order of position.
pub(crate) struct Run<'a, T> {
    pub keys: &'a [u64],
    /// What is in the same places of another slice, such as their labels.
    pub beside: &'a [T],
    origins: &'a [u16],
    block: u32,
}

impl<'a> Part<'a> {
    pub fn len(self) -> usize {
        self.ranges().map(|(_, range)| range.len()).sum()
    }

    /// `beside` has a value for each dealt key.
    pub fn runs<T>(self, beside: &'a [T]) -> impl Iterator<Item = Run<'a, T>> {
        let Dealt { keys, origins, .. } = self.dealt;
        let mut later = self.ranges().skip(AHEAD);
        self.ranges().map(move |(block, range)| {
            if let Some((_, range)) = later.next() {
                fetch(&keys[range.clone()]);
                fetch(&origins[range.clone()]);
                fetch(&beside[range]);
            }
            Run { keys: &keys[range.clone()], beside: &beside[range.clone()], origins: &origins[range], block }
        })
    }

    /// Where each block starts, and where its run lies.
    fn ranges(self) -> impl Iterator<Item = (u32, Range<usize>)> {
        self.dealt.ends.chunks(self.dealt.parts).zip((0..).step_by(BLOCK)).map(move |(ends, block)| {
            let start = self.number.checked_sub(1).map_or(0, |lower| ends[lower]);
            (block as u32, block + start as usize..block + ends[self.number] as usize)
        })
    }
}

impl<'a, T> Run<'a, T> {
    pub fn positions(&self) -> impl Iterator<Item = u32> + use<'a, T> {
        let block = self.block;
        self.origins.iter().map(move |&origin| block + u32::from(origin))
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
