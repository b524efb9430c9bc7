//! Merging runs a batch at a time, and counting their inversions on the way.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::series::{Run, Series};
use crate::base::cpu::first_where;
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::label::numbers::keys::{CHUNK, Keys};
use crate::pipeline::label::numbers::source::Outcome;

/// Reads a run from its least key up.
struct Cursor {
    unread: Range<usize>,
    is_falling: bool,
    buffer: [u64; CHUNK],
    /// The part of the buffer that has not been merged yet.
    ready: Range<usize>,
    /// For a falling run: the last key that was read, and how many copies of it were.
    last_key: u64,
    copies: u64,
}

impl Cursor {
    fn ready(&self) -> &[u64] {
        &self.buffer[self.ready.clone()]
    }

    /// The keys that have not been merged.
    fn left(&self) -> usize {
        self.ready.len() + self.unread.len()
    }

    /// Tops the buffer up. For a falling run, it returns the tied pairs that the new keys make.
    fn refill(&mut self, series: Series<impl Keys>, job: Job) -> Outcome<u64> {
        if self.ready.len() > CHUNK / 2 || self.unread.is_empty() {
            return Ok(0);
        }
        let kept = self.ready.len();
        self.buffer.copy_within(self.ready.clone(), 0);
        self.ready = 0..CHUNK.min(self.left());
        let fresh = &mut self.buffer[kept..self.ready.end];
        if !self.is_falling {
            series.read(self.unread.start, fresh, job)?;
            self.unread.start += fresh.len();
            return Ok(0);
        }
        self.unread.end -= fresh.len();
        series.read(self.unread.end, fresh, job)?;
        Ok(job.kernel.vectorized(
            #[inline(always)]
            || {
                self.buffer[kept..self.ready.end].reverse();
                self.count_ties(kept)
            },
        ))
    }

    /// The tied pairs that the ready keys from `start` on make, with each other and with those that were read before.
    #[inline(always)]
    fn count_ties(&mut self, start: usize) -> u64 {
        let fresh = &self.buffer[start..self.ready.end];
        let later = &fresh[1..];
        if fresh[0] != self.last_key && first_where(fresh, later, |earlier, later| earlier == later) >= later.len() {
            self.last_key = fresh[fresh.len() - 1];
            self.copies = 1;
            return 0;
        }
        let mut tied_pairs = 0;
        for &key in fresh {
            let earlier_copies = select_unpredictable(key == self.last_key, self.copies, 0);
            tied_pairs += earlier_copies;
            self.copies = earlier_copies + 1;
            self.last_key = key;
        }
        tied_pairs
    }
}

pub(super) struct Merger<'a, K> {
    series: Series<'a, K>,
    /// For each run that has keys left, in their order.
    cursors: Vec<Cursor>,
    /// The batch, as the sorted pieces that are still to be merged, end to end; and where each of those ends.
    batch: Vec<u64>,
    ends: Vec<usize>,
    spare: Vec<u64>,
    batches: usize,
    /// It is final once there is no more batch.
    pub inversions: u64,
}

impl<'a, K: Keys> Merger<'a, K> {
    pub fn new(series: Series<'a, K>, runs: &[Run]) -> Result<Self> {
        let cursor = |run: &Run| Cursor {
            unread: run.positions.clone(),
            is_falling: run.is_falling,
            buffer: [0; CHUNK],
            ready: 0..0,
            last_key: 0,
            copies: 0,
        };
        // Each pair within a falling run is an inversion. The tied ones are taken off as they are read.
        let inversions = runs.iter().filter(|run| run.is_falling).map(|run| pairs(run.positions.len())).sum();
        Ok(Self {
            series,
            cursors: memory::collect(runs.iter().map(cursor))?,
            batch: memory::zeroed(runs.len() * CHUNK)?,
            ends: memory::with_capacity(runs.len())?,
            spare: memory::zeroed(runs.len() * CHUNK)?,
            batches: 0,
            inversions,
        })
    }

    /// The next keys in order, of which there is at least one.
    pub fn next_batch(&mut self, job: Job) -> Outcome<Option<&[u64]>> {
        job.every(STRIDE / CHUNK, self.batches)?;
        self.batches += 1;
        self.cursors.retain(|cursor| cursor.left() > 0);
        for cursor in &mut self.cursors {
            self.inversions -= cursor.refill(self.series, job)?;
        }
        // No key that is still unread can come before this one. Of equal keys, those of the earlier run come first.
        let last_ready = self.cursors.iter().map(|cursor| cursor.buffer[cursor.ready.end - 1]);
        let Some((limit, limiting_run)) = last_ready.zip(0..).min() else { return Ok(None) };
        self.take_pieces(limit, limiting_run);
        while self.ends.len() > 1 {
            self.merge_neighbours();
        }
        Ok(Some(&self.batch[..self.ends[0]]))
    }

    /// Moves the keys up to `limit` into the batch, and counts their inversions with the keys that stay behind.
    fn take_pieces(&mut self, limit: u64, limiting_run: usize) {
        self.ends.clear();
        let mut end = 0;
        let mut left_in_earlier_runs = 0;
        for (run, cursor) in self.cursors.iter_mut().enumerate() {
            let ready = cursor.ready();
            let is_taken = |key: &u64| (*key, run) <= (limit, limiting_run);
            // The limiting run gives all, so that the work goes on even if another thread has changed the numbers.
            let length = if run == limiting_run { ready.len() } else { ready.partition_point(is_taken) };
            if length > 0 {
                self.batch[end..end + length].copy_from_slice(&ready[..length]);
                end += length;
                self.ends.push(end);
            }
            cursor.ready.start += length;
            self.inversions += length as u64 * left_in_earlier_runs;
            left_in_earlier_runs += cursor.left() as u64;
        }
    }

    /// Halves the number of pieces.
    fn merge_neighbours(&mut self) {
        let mut start = 0;
        for ends in self.ends.chunks(2) {
            let end = ends[ends.len() - 1];
            let (earlier, later) = self.batch[start..end].split_at(ends[0] - start);
            self.inversions += merge(earlier, later, &mut self.spare[start..end]);
            start = end;
        }
        std::mem::swap(&mut self.batch, &mut self.spare);
        let pieces = self.ends.len();
        for merged in 0..pieces.div_ceil(2) {
            self.ends[merged] = self.ends[(2 * merged + 1).min(pieces - 1)];
        }
        self.ends.truncate(pieces.div_ceil(2));
    }
}

/// Merges two sorted pieces, and returns how many pairs have the greater key in `earlier`.
///
/// Each step of a merge waits for the one before, so this works from both ends at once.
fn merge(earlier: &[u64], later: &[u64], merged: &mut [u64]) -> u64 {
    // What is still to be merged of each.
    let mut x = 0..earlier.len();
    let mut y = 0..later.len();
    // For each merged key of `later`, this has the keys of `earlier` that are not greater.
    let mut in_order = 0;
    while x.len() > 1 && y.len() > 1 {
        // In this many steps the two ends cannot meet in either piece.
        for _ in 0..x.len().min(y.len()) / 2 {
            let takes_later = later[y.start] < earlier[x.start];
            merged[x.start + y.start] = later[y.start].min(earlier[x.start]);
            in_order += select_unpredictable(takes_later, x.start, 0);
            x.start += usize::from(!takes_later);
            y.start += usize::from(takes_later);

            let takes_later = later[y.end - 1] >= earlier[x.end - 1];
            merged[x.end + y.end - 1] = later[y.end - 1].max(earlier[x.end - 1]);
            in_order += select_unpredictable(takes_later, x.end, 0);
            x.end -= usize::from(!takes_later);
            y.end -= usize::from(takes_later);
        }
    }
    // One piece has at most one key left, so it is enough to find out where that goes.
    let (x_keys, y_keys) = (&earlier[x.clone()], &later[y.clone()]);
    let middle = &mut merged[x.start + y.start..x.end + y.end];
    in_order += x.start * y.len();
    if let [key] = *x_keys {
        let place = y_keys.partition_point(|&other| other < key);
        in_order += y.len() - place;
        insert(y_keys, key, place, middle);
    } else if let [key] = *y_keys {
        let place = x_keys.partition_point(|&other| other <= key);
        in_order += place;
        insert(x_keys, key, place, middle);
    } else {
        middle.copy_from_slice(if x_keys.is_empty() { y_keys } else { x_keys });
    }
    (earlier.len() * later.len() - in_order) as u64
}

fn insert(keys: &[u64], key: u64, place: usize, merged: &mut [u64]) {
    merged[..place].copy_from_slice(&keys[..place]);
    merged[place] = key;
    merged[place + 1..].copy_from_slice(&keys[place..]);
}
