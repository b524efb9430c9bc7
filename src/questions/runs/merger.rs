//! Merging runs a portion at a time, and counting their inversions on the way.
//!
//! A *portion* is the least keys that are left, and each run gives one sorted *piece* of it. Every inversion is counted
//! in one of three places:
//!
//! | Its two keys are | Counted by |
//! |---|---|
//! | In one run, which then falls | [`Merger::new`], less the ties that the cursor finds |
//! | In two runs, and in different portions | [`Merger::take_pieces`] |
//! | In two runs, and in one portion | [`merge`] |
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use std::hint::select_unpredictable;

use super::cursor::Cursor;
use super::series::Series;
use crate::base::job::{Job, STRIDE};
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::label::numbers::keys::{KEYS_PER_CHUNK, Keys};
use crate::pipeline::label::numbers::source::Outcome;

pub(super) struct Merger<'a, K> {
    series: Series<'a, K>,
    /// A cursor for each run that has keys left, in the order of the runs.
    cursors: Vec<Cursor>,
    /// The current portion, as the sorted pieces that are still to be merged, end to end.
    portion: Vec<u64>,
    /// Where each piece ends in `portion`.
    piece_ends: Vec<usize>,
    /// The buffer that a round of merging writes to. It then changes places with `portion`.
    merged: Vec<u64>,
    portions_so_far: usize,
    /// The count of inversions. It is right only once [`Self::next_portion`] has returned `None`.
    pub inversions: u64,
}

impl<'a, K: Keys> Merger<'a, K> {
    /// Cuts the `series` into runs, and gets ready to merge them. Gives up if there are too many runs.
    pub fn new(series: Series<'a, K>, job: Job) -> Outcome<Self> {
        let runs = series.runs(job)?;
        // Each pair within a falling run is counted as an inversion. The tied pairs are taken off as they are read.
        let falling_runs = runs.iter().filter(|run| run.is_falling);
        let inversions = falling_runs.map(|run| pairs(run.positions.len())).sum();
        let longest_portion = runs.len() * KEYS_PER_CHUNK;
        Ok(Self {
            series,
            cursors: memory::collect(runs.iter().map(Cursor::new))?,
            portion: memory::zeroed(longest_portion)?,
            piece_ends: memory::with_capacity(runs.len())?,
            merged: memory::zeroed(longest_portion)?,
            portions_so_far: 0,
            inversions,
        })
    }

    /// Returns the next keys in ascending order, or `None` once all have been returned. A portion is never empty.
    pub fn next_portion(&mut self, job: Job) -> Outcome<Option<&[u64]>> {
        job.every(STRIDE / KEYS_PER_CHUNK, self.portions_so_far)?;
        self.portions_so_far += 1;
        self.cursors.retain(|cursor| cursor.unmerged() > 0);
        for cursor in &mut self.cursors {
            let tied_pairs = cursor.refill(self.series, job)?;
            self.inversions -= tied_pairs;
        }
        // The portion ends at the least of the runs' last ready keys, since no unread key can come before that key.
        // Of equal keys, those of the earlier run come first.
        let last_ready_keys = self.cursors.iter().map(Cursor::last_ready);
        let Some((limit, limiting_run)) = last_ready_keys.zip(0..).min() else { return Ok(None) };
        self.take_pieces(limit, limiting_run);
        while self.piece_ends.len() > 1 {
            self.merge_neighbours();
        }
        Ok(Some(&self.portion[..self.piece_ends[0]]))
    }

    /// Moves the keys up to `limit` into the portion, and counts their inversions with the keys that stay behind. Keys
    /// that equal `limit` are taken only from `limiting_run` and the runs before it.
    fn take_pieces(&mut self, limit: u64, limiting_run: usize) {
        self.piece_ends.clear();
        let mut end = 0;
        let mut left_in_earlier_runs = 0;
        for (run, cursor) in self.cursors.iter_mut().enumerate() {
            let ready = cursor.ready();
            let is_taken = |key: &u64| (*key, run) <= (limit, limiting_run);
            // The limiting run gives all its ready keys without a search. That way the work goes on even if another
            // thread has changed the numbers, so that they are no longer in order.
            let length = if run == limiting_run { ready.len() } else { ready.partition_point(is_taken) };
            if length > 0 {
                self.portion[end..end + length].copy_from_slice(&ready[..length]);
                end += length;
                self.piece_ends.push(end);
            }
            cursor.advance(length);
            // Each key that stays behind in an earlier run is greater than each key of this piece.
            self.inversions += length as u64 * left_in_earlier_runs;
            left_in_earlier_runs += cursor.unmerged() as u64;
        }
    }

    /// Merges the pieces two by two, which halves their number. An odd last piece is merged with an empty one.
    fn merge_neighbours(&mut self) {
        let mut start = 0;
        for ends in self.piece_ends.chunks(2) {
            let middle = ends[0];
            let end = ends[ends.len() - 1];
            let (earlier, later) = self.portion[start..end].split_at(middle - start);
            self.inversions += merge(earlier, later, &mut self.merged[start..end]);
            start = end;
        }
        std::mem::swap(&mut self.portion, &mut self.merged);

        let old_pieces = self.piece_ends.len();
        let new_pieces = old_pieces.div_ceil(2);
        for piece in 0..new_pieces {
            let last_old_piece = (2 * piece + 1).min(old_pieces - 1);
            self.piece_ends[piece] = self.piece_ends[last_old_piece];
        }
        self.piece_ends.truncate(new_pieces);
    }
}

/// Merges two sorted pieces into `merged`, and returns the number of pairs that have the greater key in `earlier`.
///
/// Each step of a merge waits for the step before, so this works from both ends at once.
fn merge(earlier: &[u64], later: &[u64], merged: &mut [u64]) -> u64 {
    // These are the indices of each piece that are still to be merged.
    let mut in_earlier = 0..earlier.len();
    let mut in_later = 0..later.len();
    // For each merged key of `later`, this sum has the number of keys of `earlier` that are not greater.
    let mut pairs_in_order = 0;
    while in_earlier.len() > 1 && in_later.len() > 1 {
        // Within this number of steps, the two ends cannot meet in either piece.
        let safe_steps = in_earlier.len().min(in_later.len()) / 2;
        // Each half of a step stands for an `if takes_later`, which would be unpredictable. It advances in the piece
        // that gave the key by adding 1, and in the other piece by adding 0.
        for _ in 0..safe_steps {
            // The least key goes to the front.
            let takes_later = later[in_later.start] < earlier[in_earlier.start];
            merged[in_earlier.start + in_later.start] = later[in_later.start].min(earlier[in_earlier.start]);
            pairs_in_order += select_unpredictable(takes_later, in_earlier.start, 0);
            in_earlier.start += usize::from(!takes_later);
            in_later.start += usize::from(takes_later);

            // The greatest key goes to the back.
            let takes_later = later[in_later.end - 1] >= earlier[in_earlier.end - 1];
            merged[in_earlier.end + in_later.end - 1] = later[in_later.end - 1].max(earlier[in_earlier.end - 1]);
            pairs_in_order += select_unpredictable(takes_later, in_earlier.end, 0);
            in_earlier.end -= usize::from(!takes_later);
            in_later.end -= usize::from(takes_later);
        }
    }
    // The keys of `earlier` that went to the front are in order with all that is left of `later`.
    pairs_in_order += in_earlier.start * in_later.len();
    let middle = &mut merged[in_earlier.start + in_later.start..in_earlier.end + in_later.end];
    pairs_in_order += merge_last_key(&earlier[in_earlier], &later[in_later], middle);
    (earlier.len() * later.len() - pairs_in_order) as u64
}

/// Merges two sorted pieces of which one has at most one key, so that it is enough to find out where that key goes.
/// Returns the number of pairs in which the key of `earlier` is not the greater.
#[inline(always)]
fn merge_last_key(earlier: &[u64], later: &[u64], merged: &mut [u64]) -> usize {
    if let [key] = *earlier {
        let place = later.partition_point(|&other| other < key);
        copy_with_inserted(later, key, place, merged);
        later.len() - place
    } else if let [key] = *later {
        let place = earlier.partition_point(|&other| other <= key);
        copy_with_inserted(earlier, key, place, merged);
        place
    } else {
        let only_piece = if earlier.is_empty() { later } else { earlier };
        merged.copy_from_slice(only_piece);
        0
    }
}

/// Copies `keys` to `merged`, with `key` put in at `place`.
fn copy_with_inserted(keys: &[u64], key: u64, place: usize, merged: &mut [u64]) {
    merged[..place].copy_from_slice(&keys[..place]);
    merged[place] = key;
    merged[place + 1..].copy_from_slice(&keys[place..]);
}
