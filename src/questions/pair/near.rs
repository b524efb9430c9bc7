//! Near copies, at about the speed of reading them, and in memory for a window.
//!
//! [`Near::new`] works inwards from both ends, on the numbers themselves:
//!
//! 1. At the start, equal stretches are skipped and short disturbances are settled, by [`settled_start::search`].
//! 2. A common end is skipped.
//! 3. If what is left is sorted on one side, it may be a few [`runs`] on the other.
//! 4. Otherwise one window of each side after another goes through the pipeline, in [`near_window`].
//!
//! Once windows no longer pay, the rest is labelled in one piece, and left to the pipeline.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use std::ops::Range;

use super::labelled::{Pair, Settled, max_distance};
use super::near_window::{self, Window};
use super::question::{Question, Settings};
use super::settled_start::{self, FREE_SEARCH_SWAPS};
use super::sides::Sides;
use crate::base::cpu::Kernel;
use crate::base::cpu::lanes::LANES;
use crate::base::error::{MAX_LENGTH, Result};
use crate::base::job::{Job, STRIDE};
use crate::base::paths::Path;
use crate::pipeline::label::numbers::keys::{Domain, KEYS_PER_CHUNK, Keys};
use crate::pipeline::label::{Algorithm, Labels};
use crate::questions::runs;

/// Shorter sequences are not tried as near copies. A try that fails costs about the same at any length: it clears its
/// buffers, reads a piece at each end and probes for runs. Below this length, that would show in the time of a call.
pub(super) const SHORTEST_NEAR_COPIES: usize = 1 << 12;

/// A shorter rest is not tried by windows. Windows spare memory and cache misses, of which a short rest has few, and a
/// first window that fails is wasted.
pub(super) const SHORTEST_REST_FOR_WINDOWS: usize = 1 << 16;

/// For a distance, the number of measured elements must be at least the length divided by this. A smaller gain does
/// not repay reading the rest through a [`Window`], so the pipeline gets the whole sequences.
const LEAST_GAIN_DIVISOR_FOR_DISTANCE: usize = 16;

/// A score needs a greater gain than a distance, since its maximum takes the labels of one whole side as well.
const LEAST_GAIN_DIVISOR_FOR_SCORE: usize = 2;

/// The keys that are read first at each end. They are few, so that shuffled input is soon given up.
const FIRST_PIECE_AT_AN_END: usize = 128;

/// The search goes on to another piece only if it has settled at least the size of the last piece divided by this.
/// The unsettled part of a piece is read again, so slower progress would read the same keys too often.
const LEAST_PROGRESS_DIVISOR: usize = 4;

/// The fresh elements of the first window. They are few, so that shuffled input is soon given up.
const FRESH_IN_FIRST_WINDOW: usize = 256;

/// The fresh elements of each later window. A window of this size stays in the nearer caches.
const FRESH_IN_LATER_WINDOWS: usize = 1920;

/// The number of keys from which [`Near::seems_narrow`] judges the whole rest.
const NARROW_RANGE_SAMPLE: usize = 128;

/// Up to this length, the tables for whole numbers in a narrow range stay in the cache.
const LONGEST_CACHED_NARROW_REST: usize = 1 << 22;

/// A range counts as narrow if it spans at most this number of values for each element of the rest.
const WIDEST_NARROW_SPAN_PER_ELEMENT: u64 = 2;

/// Measures the stretches in which two near copies are near, and returns what is left of them as a labelled pair.
///
/// Returns `None` if the `sides` are short, or are no near copies, or if no one domain holds their numbers.
#[inline(always)]
pub(super) fn rest(sides: &impl Sides, question: Question, settings: Settings, job: Job) -> Result<Option<Pair>> {
    let [length_a, length_b] = sides.lengths();
    let lengths_suit = (SHORTEST_NEAR_COPIES..=MAX_LENGTH).contains(&length_a) && length_b == length_a;
    // This path keeps no matching for an alignment, and cannot choose what to drop.
    if !lengths_suit || question == Question::Alignment || settings.rules.unmatched.drops() {
        return Ok(None);
    }
    match sides.numbers() {
        Some([a, b]) => rest_of_numbers(a, b, question, job),
        None => Ok(None),
    }
}

#[inline(never)]
fn rest_of_numbers<K: Keys + Copy>(a: K, b: K, question: Question, job: Job) -> Result<Option<Pair>> {
    let near = Near::new(a, b, job)?;
    let measured_length = a.len() - near.rest_length();
    let wants_maximum = question == Question::Score;
    let divisor = if wants_maximum { LEAST_GAIN_DIVISOR_FOR_SCORE } else { LEAST_GAIN_DIVISOR_FOR_DISTANCE };
    if measured_length < a.len() / divisor {
        return Ok(None);
    }

    let Some(labels) = Labels::of_numbers(&near.rest(), Algorithm::Hash, job)? else { return Ok(None) };
    let mut maximum = 0;
    if wants_maximum {
        let Some(whole_side) = near.label_one_side(job)? else { return Ok(None) };
        maximum = max_distance(&whole_side, job)?;
    }
    job.note(Path::NearCopies);
    let settled = Settled { length: measured_length, swaps: near.swaps, max_distance: Some(maximum) };
    Ok(Some(Pair::of_rest(labels, settled)))
}

/// Two sequences of one length, and how far they have been compared. The *rest* is what is carried or unread.
struct Near<K> {
    sequences: [K; 2],
    /// For each side, the positions that were in a window and still wait for a partner. Both sides have equally many.
    carried: [Vec<u32>; 2],
    /// The positions that have not been dealt with at all, which are the same on both sides.
    unread: Range<usize>,
    /// All the swaps that the elements outside the rest take part in.
    swaps: u64,
    /// The side that was found to be sorted between the common ends, if there is one.
    sorted_side: Option<usize>,
}

impl<K: Keys + Copy> Near<K> {
    /// Compares `a` and `b` as far as they are near copies, on one thread.
    fn new(a: K, b: K, job: Job) -> Result<Self> {
        let job = job.with_workers(1);
        let unread = 0..a.len();
        let mut near = Self { sequences: [a, b], carried: Default::default(), unread, swaps: 0, sorted_side: None };
        near.settle_start(job)?;
        near.skip_common_end(job)?;
        near.merge_runs(job)?;
        if near.unread.len() >= SHORTEST_REST_FOR_WINDOWS && !near.seems_narrow(job.kernel) {
            near.match_by_windows(job)?;
        }
        Ok(near)
    }

    /// Returns the length of the rest on each side.
    fn rest_length(&self) -> usize {
        self.carried[0].len() + self.unread.len()
    }

    /// Returns the whole rest of each side, as one window.
    fn rest(&self) -> [Window<'_, K>; 2] {
        self.next_windows(self.unread.len())
    }

    /// Returns for each side what is carried, followed by the first `fresh` unread elements.
    fn next_windows(&self, fresh: usize) -> [Window<'_, K>; 2] {
        let start = self.unread.start;
        [0, 1].map(|side| Window { whole: &self.sequences[side], carried: &self.carried[side], start, fresh })
    }

    /// Labels one whole side, which tells the maximum. Returns `None` if no one domain holds its numbers.
    fn label_one_side(&self, job: Job) -> Result<Option<Labels>> {
        match self.sorted_side {
            // Numbers that are in order already are cheaper to label by sorting than by hashing.
            Some(side) => Labels::of_numbers(&[self.sequences[side]], Algorithm::Sort, job),
            None => Labels::of_numbers(&[self.sequences[0]], Algorithm::Hash, job),
        }
    }

    /// Reads the keys of both sides at the positions of `piece` into the `buffers`, and returns the filled parts.
    /// Returns `None` if neither the first side's domain nor that of floats holds all the numbers.
    #[inline(always)]
    fn read_piece<'b>(
        &self,
        piece: Range<usize>,
        buffers: &'b mut [[u64; KEYS_PER_CHUNK]; 2],
        kernel: Kernel,
    ) -> Option<[&'b mut [u64]; 2]> {
        let [a, b] = &self.sequences;
        let [keys_a, keys_b] = buffers.each_mut().map(|buffer| &mut buffer[..piece.len()]);
        for domain in [a.domain(), Domain::Float] {
            if a.read(piece.start, keys_a, domain, kernel) && b.read(piece.start, keys_b, domain, kernel) {
                return Some([keys_a, keys_b]);
            }
        }
        None
    }

    /// Settles the start of the unread part by a plain search, a piece at a time. Nothing may be carried.
    fn settle_start(&mut self, job: Job) -> Result<()> {
        let mut buffers = [[0; KEYS_PER_CHUNK]; 2];
        let mut piece_size = FIRST_PIECE_AT_AN_END;
        for step in 0.. {
            job.every(STRIDE / KEYS_PER_CHUNK, step)?;
            let start = self.unread.start;
            let end = self.unread.end.min(start + piece_size);
            let Some([keys_a, keys_b]) = self.read_piece(start..end, &mut buffers, job.kernel) else { break };
            // The search rearranges only the buffer, so the next piece must start at a place that no fetch has crossed.
            let settled = settled_start::search(keys_a, keys_b, FREE_SEARCH_SWAPS, job.kernel).uncrossed;
            self.unread.start += settled.length;
            self.swaps += settled.swaps;
            if settled.length < piece_size / LEAST_PROGRESS_DIVISOR {
                break;
            }
            piece_size = KEYS_PER_CHUNK;
        }
        Ok(())
    }

    /// Takes the end that both sides have in common off the unread part, a piece at a time.
    fn skip_common_end(&mut self, job: Job) -> Result<()> {
        let mut buffers = [[0; KEYS_PER_CHUNK]; 2];
        let mut piece_size = FIRST_PIECE_AT_AN_END;
        for step in 0.. {
            job.every(STRIDE / KEYS_PER_CHUNK, step)?;
            let end = self.unread.end;
            let start = end - self.unread.len().min(piece_size);
            let Some([keys_a, keys_b]) = self.read_piece(start..end, &mut buffers, job.kernel) else { break };
            let common_length = common_end(keys_a, keys_b);
            if common_length == 0 {
                break;
            }
            self.unread.end -= common_length;
            piece_size = KEYS_PER_CHUNK;
        }
        Ok(())
    }

    /// Finishes the comparison if one side of the rest is sorted, and the other side is a few runs.
    fn merge_runs(&mut self, job: Job) -> Result<()> {
        if let Some((swaps, sorted_side)) = runs::distance(&self.rest(), job)? {
            self.swaps += swaps;
            self.unread.start = self.unread.end;
            self.sorted_side = Some(sorted_side);
        }
        Ok(())
    }

    /// Guesses from its first keys whether the rest is whole numbers in a narrow range. Such numbers are their own
    /// labels, and windows would not speed them up.
    ///
    /// A permutation of the first million whole numbers is narrow, and so are zeros and ones of any length. Random ids
    /// of 64 bits are not.
    fn seems_narrow(&self, kernel: Kernel) -> bool {
        let mut sample = [0; NARROW_RANGE_SAMPLE];
        let are_whole = self.sequences[0].read(self.unread.start, &mut sample, Domain::Signed, kernel);
        if !are_whole {
            return false;
        }
        let greatest = sample.iter().max().unwrap_or(&0);
        let least = sample.iter().min().unwrap_or(&0);
        let span = greatest - least;
        let length = self.unread.len();

        // Two labels have a path of their own, which needs no tables at any length.
        let has_two_values_at_most = span < 2;
        let tables_stay_cached =
            length <= LONGEST_CACHED_NARROW_REST && span <= WIDEST_NARROW_SPAN_PER_ELEMENT * length as u64;
        has_two_values_at_most || tables_stay_cached
    }

    /// Matches one pair of windows after another, until nothing is unread or a pair of windows does not pay.
    fn match_by_windows(&mut self, job: Job) -> Result<()> {
        let mut most_fresh = FRESH_IN_FIRST_WINDOW;
        while !self.unread.is_empty() {
            let fresh = most_fresh.min(self.unread.len());
            let Some(measured) = near_window::measure(&self.next_windows(fresh), job)? else { break };
            self.carried = measured.carried;
            self.swaps += measured.swaps;
            self.unread.start += fresh;
            job.note(Path::NearWindows);
            job.check()?;

            // With nothing carried, both sides have had the same contents so far, and the cheaper search can go on.
            if self.carried[0].is_empty() {
                self.settle_start(job)?;
            }
            most_fresh = FRESH_IN_LATER_WINDOWS;
        }
        Ok(())
    }
}

/// Returns the length of the end that `a` and `b` have in common, rounded down to whole vectors.
fn common_end(a: &[u64], b: &[u64]) -> usize {
    let vectors_from_end = a.rchunks_exact(LANES).zip(b.rchunks_exact(LANES));
    let equal_vectors = vectors_from_end.take_while(|(vector_a, vector_b)| vector_a == vector_b).count();
    LANES * equal_vectors
}
