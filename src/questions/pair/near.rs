//! Near copies, at about the speed of reading them, and in memory for a window.
//!
//! While both sides have had the same contents, equal stretches are skipped, and a short disturbance is [`settle`]d by
//! a plain search. If what is left is sorted on one side, it may be a few [`runs`] on the other.
//!
//! Otherwise a window of each side goes through the pipeline. What finds no partner there has it further on, so it
//! crosses every matched element after it, and is carried to the front of the next window. If too much is carried, the
//! rest is left to the pipeline in one piece.

use std::ops::Range;

use super::labelled::{Pair, Settled, max_distance};
use super::question::{Question, Settings};
use super::settle::{FREE_SWAPS, common_end, settle};
use super::sides::Sides;
use crate::base::cpu::{Kernel, positions_of};
use crate::base::error::{MAX_LENGTH, Result};
use crate::base::job::{Job, STRIDE};
use crate::base::memory;
use crate::base::paths::Path;
use crate::base::sets::members;
use crate::pipeline::label::numbers::keys::{CHUNK, Domain, Keys};
use crate::pipeline::label::{Algorithm, Labels};
use crate::pipeline::{UNMATCHED, count, matching};
use crate::questions::runs;

/// In shorter sequences a failed try would show in the time.
pub(super) const SHORTEST: usize = 1 << 12;
pub(super) const SHORTEST_FOR_WINDOWS: usize = 1 << 16;

/// Up to this length, the tables for whole numbers in a narrow range stay in the cache.
const CACHED: usize = 1 << 22;

/// The fresh elements of a window. It stays in the nearer caches.
const WINDOW: usize = 1920;

/// With fewer labels, the general method is cheap, and even shuffled sequences would carry little for a long way.
const FEWEST_LABELS: usize = 64;

/// The first try is short, so that shuffled input is soon given up.
const FIRST_WINDOW: usize = 256;
const FIRST_PIECE: usize = 128;

/// What is left of two near copies, once the stretches in which they are near have been measured. `None` if they are
/// short, or no near copies, or if no one domain holds their numbers.
#[inline(always)]
pub(super) fn rest(sides: &impl Sides, question: Question, settings: Settings, job: Job) -> Result<Option<Pair>> {
    let [length, other_length] = sides.lengths();
    let is_long_enough = (SHORTEST..=MAX_LENGTH).contains(&length) && other_length == length;
    // This keeps no matching, and cannot choose what to drop.
    if !is_long_enough || question == Question::Alignment || settings.rules.unmatched.drops() {
        return Ok(None);
    }
    sides.numbers().map_or(Ok(None), |[a, b]| rest_of_numbers(a, b, question, job))
}

#[inline(never)]
fn rest_of_numbers<K: Keys + Copy>(a: K, b: K, question: Question, job: Job) -> Result<Option<Pair>> {
    let near = Near::new(a, b, job)?;
    let length = a.len() - near.left();
    // The maximum takes labels of its own, so more must have been gained.
    let least_gain = if question == Question::Score { a.len() / 2 } else { a.len() / 16 };
    if length < least_gain {
        return Ok(None);
    }
    let Some(labels) = near.label_rest(job)? else { return Ok(None) };
    let mut maximum = 0;
    if question == Question::Score {
        let whole = match near.sorted_side {
            Some(side) => Labels::of_numbers(&[near.sequences[side]], Algorithm::Sort, job)?,
            None => Labels::of_numbers(&[a], Algorithm::Hash, job)?,
        };
        let Some(whole) = whole else { return Ok(None) };
        maximum = max_distance(&whole, job)?;
    }
    job.note(Path::NearCopies);
    Ok(Some(Pair::of_rest(labels, Settled { length, swaps: near.swaps, max_distance: Some(maximum) })))
}

/// How far two sequences of one length have been compared.
struct Near<K> {
    sequences: [K; 2],
    /// The positions on each side that still wait for a partner, and those that have not been looked at.
    carried: [Vec<u32>; 2],
    unread: Range<usize>,
    /// The swaps of all other positions.
    swaps: u64,
    /// The side that was found to be sorted, between the common ends.
    sorted_side: Option<usize>,
}

impl<K: Keys> Near<K> {
    /// Compares them as far as they are near copies.
    fn new(a: K, b: K, job: Job) -> Result<Self> {
        let (length, job) = (a.len(), job.with_workers(1));
        let mut it =
            Self { sequences: [a, b], carried: Default::default(), unread: 0..length, swaps: 0, sorted_side: None };
        it.settle_start(job)?;
        it.skip_common_end(job)?;
        it.merge_runs(job)?;
        if it.unread.len() >= SHORTEST_FOR_WINDOWS && !it.is_narrow(job.kernel) {
            let mut size = FIRST_WINDOW;
            while !it.unread.is_empty() && it.match_window(size, job)? {
                job.note(Path::NearWindows);
                job.check()?;
                size = WINDOW;
                if it.carried[0].is_empty() {
                    it.settle_start(job)?;
                }
            }
        }
        Ok(it)
    }

    /// The length of what is left on each side.
    fn left(&self) -> usize {
        self.carried[0].len() + self.unread.len()
    }

    /// The labels of what is left. `None` if no one domain holds its numbers.
    fn label_rest(&self, job: Job) -> Result<Option<Labels>> {
        Labels::of_numbers(&self.window(self.unread.len()), Algorithm::Hash, job)
    }

    fn window(&self, fresh: usize) -> [Window<'_, K>; 2] {
        let start = self.unread.start;
        [0, 1].map(|side| Window { whole: &self.sequences[side], carried: &self.carried[side], start, fresh })
    }

    /// Hands `work` the keys of both sides at these positions, unless one domain does not hold them.
    #[inline(always)]
    fn with_keys<T>(
        &self,
        range: Range<usize>,
        buffers: &mut [[u64; CHUNK]; 2],
        kernel: Kernel,
        work: impl FnOnce(&[u64], &mut [u64]) -> T,
    ) -> Option<T> {
        let ([a, b], [x, y]) = (&self.sequences, buffers.each_mut().map(|buffer| &mut buffer[..range.len()]));
        let mut read = |domain| a.read(range.start, x, domain, kernel) && b.read(range.start, y, domain, kernel);
        (read(a.domain()) || read(Domain::Float)).then(|| work(x, y))
    }

    fn settle_start(&mut self, job: Job) -> Result<()> {
        let (buffers, mut size) = (&mut [[0; CHUNK]; 2], FIRST_PIECE);
        for step in 0.. {
            job.every(STRIDE / CHUNK, step)?;
            let piece = self.unread.start..self.unread.end.min(self.unread.start + size);
            let found = self.with_keys(piece, buffers, job.kernel, |a, b| settle(a, b, FREE_SWAPS, job.kernel).clean);
            let (length, swaps) = found.unwrap_or_default();
            (self.unread.start, self.swaps) = (self.unread.start + length, self.swaps + swaps);
            if length < size / 4 {
                break;
            }
            size = CHUNK;
        }
        Ok(())
    }

    fn skip_common_end(&mut self, job: Job) -> Result<()> {
        let (buffers, mut size) = (&mut [[0; CHUNK]; 2], FIRST_PIECE);
        for step in 0.. {
            job.every(STRIDE / CHUNK, step)?;
            let piece = self.unread.end - self.unread.len().min(size)..self.unread.end;
            let Some(length @ 1..) = self.with_keys(piece, buffers, job.kernel, |a, b| common_end(a, b)) else { break };
            (self.unread.end, size) = (self.unread.end - length, CHUNK);
        }
        Ok(())
    }

    /// Finishes the comparison if one side of what is left is sorted, and the other is a few runs.
    fn merge_runs(&mut self, job: Job) -> Result<()> {
        if let Some((swaps, side)) = runs::distance(&self.window(self.unread.len()), job)? {
            self.swaps += swaps;
            self.unread.start = self.unread.end;
            self.sorted_side = Some(side);
        }
        Ok(())
    }

    /// Whether what is left seems to be whole numbers that are their own labels, which no window would speed up.
    fn is_narrow(&self, kernel: Kernel) -> bool {
        let (keys, length) = (&mut [0; FIRST_PIECE], self.unread.len());
        let are_whole = self.sequences[0].read(self.unread.start, keys, Domain::Signed, kernel);
        let span = keys.iter().max().unwrap_or(&0) - keys.iter().min().unwrap_or(&0);
        are_whole && (span < 2 || (length <= CACHED && span <= 2 * length as u64))
    }

    /// False if the window is not worth its while, and then nothing has changed.
    fn match_window(&mut self, fresh: usize, job: Job) -> Result<bool> {
        let window = self.window(fresh.min(self.unread.len()));
        let (length, fresh) = (window[0].len(), window[0].fresh);
        let Some(Labels { mut values, alphabet, .. }) = Labels::of_numbers(&window, Algorithm::Hash, job)? else {
            return Ok(false);
        };
        let (a, b) = values.split_at_mut(length);
        matching::earliest(a, b, alphabet, job)?;
        b.fill(UNMATCHED);
        for &target in &*a {
            if let Some(taken) = b.get_mut(target as usize) {
                *taken = 0;
            }
        }
        let [late, spare] = [unmatched(a)?, unmatched(b)?];
        if 6 * late.len() > length || alphabet < FEWEST_LABELS {
            return Ok(false);
        }
        // The late ones go beyond the end, and the spare places are filled from there. That makes a permutation with
        // all the crossings, and with one more for each late element and each spare place.
        let size = length + late.len();
        values.truncate(length);
        values.extend(&spare); // It had room for twice the length.
        late.iter().zip(length as u32..).for_each(|(&position, target)| values[position as usize] = target);
        let swaps = count::inversions(&mut values, &mut memory::zeroed(size)?, job)? - (late.len() as u64).pow(2);
        let mut carried = [late, spare];
        for (positions, window) in carried.iter_mut().zip(window) {
            positions.iter_mut().for_each(|position| *position = window.position(*position as usize) as u32);
        }
        (self.carried, self.swaps, self.unread.start) = (carried, self.swaps + swaps, self.unread.start + fresh);
        Ok(true)
    }
}

fn unmatched(targets: &[u32]) -> Result<Vec<u32>> {
    let mut positions = Vec::new();
    for (start, targets) in (0..).step_by(64).zip(targets.chunks(64)) {
        for index in members(positions_of(targets, UNMATCHED)) {
            memory::push(&mut positions, start + index as u32)?;
        }
    }
    Ok(positions)
}

/// Part of a sequence: the carried positions, and then so many fresh ones from `start` on.
struct Window<'a, K> {
    whole: &'a K,
    carried: &'a [u32],
    start: usize,
    fresh: usize,
}

impl<K> Window<'_, K> {
    fn position(&self, index: usize) -> usize {
        self.carried.get(index).map_or_else(|| self.start + index - self.carried.len(), |&position| position as usize)
    }
}

impl<K: Keys> Keys for Window<'_, K> {
    fn len(&self) -> usize {
        self.carried.len() + self.fresh
    }

    fn domain(&self) -> Domain {
        self.whole.domain()
    }

    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool {
        let (carried, fresh) = keys.split_at_mut(keys.len().min(self.carried.len().saturating_sub(start)));
        let read = |index, keys: &mut [u64]| self.whole.read(self.position(index), keys, domain, kernel);
        (fresh.is_empty() || read(start + carried.len(), fresh))
            && carried.chunks_mut(1).zip(start..).all(|(key, index)| read(index, key))
    }

    fn read_narrow(&self, start: usize, values: &mut [u32], kernel: Kernel) -> bool {
        self.carried.is_empty() && self.whole.read_narrow(self.start + start, values, kernel)
    }
}
