//! Reading one run from its least key up, through a small buffer. A falling run is read backwards.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::series::{Series, SortedRun};
use crate::base::cpu::lanes::first_where;
use crate::base::job::Job;
use crate::pipeline::label::numbers::keys::{KEYS_PER_CHUNK, Keys};
use crate::pipeline::label::numbers::source::Outcome;

/// A buffer is topped up once it has no more ready keys than this. Doing so earlier would move many keys to read few,
/// and doing so later would make the merger's portions small.
const MOST_READY_BEFORE_REFILL: usize = KEYS_PER_CHUNK / 2;

/// How far one run has been read and merged.
pub(super) struct Cursor {
    /// The positions of the run that have not been in the buffer yet.
    unread: Range<usize>,
    is_falling: bool,
    buffer: [u64; KEYS_PER_CHUNK],
    /// The part of `buffer` that has been read and not yet merged. Its keys ascend.
    ready: Range<usize>,
    /// In a falling run, the last key that was read.
    last_key: u64,
    /// In a falling run, the number of copies of `last_key` that were read.
    copies_of_last_key: u64,
}

impl Cursor {
    pub fn new(run: &SortedRun) -> Self {
        Self {
            unread: run.positions.clone(),
            is_falling: run.is_falling,
            buffer: [0; KEYS_PER_CHUNK],
            ready: 0..0,
            last_key: 0,
            copies_of_last_key: 0,
        }
    }

    /// Returns the keys that have been read and not yet merged, in ascending order.
    #[inline]
    pub fn ready(&self) -> &[u64] {
        &self.buffer[self.ready.clone()]
    }

    /// Returns the greatest ready key. There must be one.
    #[inline]
    pub fn last_ready(&self) -> u64 {
        self.buffer[self.ready.end - 1]
    }

    /// Notes that the first `count` ready keys have been merged.
    #[inline]
    pub fn advance(&mut self, count: usize) {
        self.ready.start += count;
    }

    /// Returns the number of the run's keys that have not been merged.
    #[inline]
    pub fn unmerged(&self) -> usize {
        self.ready.len() + self.unread.len()
    }

    /// Tops the buffer up, if it runs low. Returns the number of tied pairs that the new keys make in a falling run,
    /// and 0 for a rising run.
    pub fn refill(&mut self, series: Series<impl Keys>, job: Job) -> Outcome<u64> {
        if self.ready.len() > MOST_READY_BEFORE_REFILL || self.unread.is_empty() {
            return Ok(0);
        }
        let kept = self.ready.len();
        self.buffer.copy_within(self.ready.clone(), 0);
        self.ready = 0..KEYS_PER_CHUNK.min(self.unmerged());
        let fresh = &mut self.buffer[kept..self.ready.end];
        if !self.is_falling {
            series.read(self.unread.start, fresh, job)?;
            self.unread.start += fresh.len();
            return Ok(0);
        }
        self.unread.end -= fresh.len();
        series.read(self.unread.end, fresh, job)?;
        let tied_pairs = job.kernel.vectorized(
            #[inline(always)]
            || {
                self.buffer[kept..self.ready.end].reverse();
                self.count_ties(kept)
            },
        );
        Ok(tied_pairs)
    }

    /// Returns the number of tied pairs that the ready keys from `start` on make, with each other and with the keys
    /// that were read before.
    #[inline(always)]
    fn count_ties(&mut self, start: usize) -> u64 {
        let fresh = &self.buffer[start..self.ready.end];
        let successors = &fresh[1..];
        // Looking for a tie is vectorised, and counting ties is not, so keys without any tie take a shortcut.
        let has_ties = fresh[0] == self.last_key
            || first_where(fresh, successors, |key, successor| key == successor) < successors.len();
        if !has_ties {
            self.last_key = fresh[fresh.len() - 1];
            self.copies_of_last_key = 1;
            return 0;
        }
        let mut tied_pairs = 0;
        for &key in fresh {
            let earlier_copies = select_unpredictable(key == self.last_key, self.copies_of_last_key, 0);
            tied_pairs += earlier_copies;
            self.copies_of_last_key = earlier_copies + 1;
            self.last_key = key;
        }
        tied_pairs
    }
}
