//! Keys in a narrow range are their own labels.
//!
//! That is a perfect hash and the first step of a bucket sort alike, so it serves both algorithms. The range is found
//! while the labels are written, so the input is read once, and sparse input is given up in its first chunk.
//!
//! A label starts as the low half of its key, since twice as many halves as keys fit a vector. Read as an `i32`, that
//! half is the key's distance from the *origin*, which is the multiple of 2³² nearest to the first key.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use std::sync::Mutex;

use super::keys::{Domain, KEYS_PER_CHUNK, Keys, ZERO_KEY};
use super::source::{Outcome, Source, Stop, read};
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE, lock, ranges};

/// A thread takes this many labels at a time. They span several huge pages, or threads would wait on each other's page
/// faults.
const LABELS_PER_PIECE: usize = 16 * STRIDE;

/// A short sequence is a piece that never checks the job by itself, so there is a check after this many pieces.
const PIECES_BETWEEN_CHECKS: usize = 1024;

/// This many labels stay in the nearest cache between being copied from narrow numbers and being measured.
const LABELS_PER_NARROW_READ: usize = 4096;

/// The low half of a key tells its distance from the origin only up to this distance, which is the reach of an `i32`.
const REACH_OF_ORIGIN: u64 = 1 << 31;

/// A range this wide is accepted however short the input is. It weighs clearing a table against setting up hashing.
const RANGE_ALWAYS_DIRECT: u64 = 2048;

/// Each element lets the range be wider by this many labels. It weighs clearing cached entries against hashing a key.
const CACHED_RANGE_PER_ELEMENT: u64 = 32;

/// A table with an entry for each label of a wider range than this leaves the cache.
const WIDEST_CACHED_RANGE: u64 = 1 << 18;

/// This many unused labels below the least key cost less than the pass that would remove them.
const UNUSED_LABELS_ALWAYS_KEPT: u64 = 256;

/// Unused labels are also kept as long as the range has this many labels for each, since tables then grow little.
const RANGE_PER_UNUSED_LABEL: u64 = 8;

/// The least and the greatest of some keys, as distances from the origin.
#[derive(Clone, Copy)]
struct Extent {
    least: i32,
    greatest: i32,
}

impl Extent {
    const EMPTY: Self = Self { least: i32::MAX, greatest: i32::MIN };

    fn of(label: u32) -> Self {
        Self { least: label as i32, greatest: label as i32 }
    }

    fn union(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    /// Returns the number of labels from the least to the greatest, which is 0 for [`Self::EMPTY`].
    fn width(self) -> u64 {
        let width = i64::from(self.greatest) - i64::from(self.least) + 1;
        width.max(0) as u64
    }

    /// Returns whether the labels may stay as they are: none is negative, and few below the least go unused.
    fn starts_near_zero(self) -> bool {
        let most_unused = UNUSED_LABELS_ALWAYS_KEPT.max(self.width() / RANGE_PER_UNUSED_LABEL);
        self.least >= 0 && self.least as u64 <= most_unused
    }
}

/// Returns the widest range of keys that beats hashing, for a pair of sequences that has `elements` in all.
///
/// Later stages clear a table as wide as the range, so the range may far exceed the input only while that table stays
/// in the cache.
pub(crate) fn widest_range(elements: usize) -> u64 {
    let elements = elements as u64;
    let widest_in_cache = (RANGE_ALWAYS_DIRECT + CACHED_RANGE_PER_ELEMENT * elements).min(WIDEST_CACHED_RANGE);
    // Beyond the cache, the range may be one and a half times the length of one sequence of the pair.
    let widest_beyond_cache = elements * 3 / 4;
    widest_in_cache.max(widest_beyond_cache)
}

/// Fills `labels` and returns the alphabet's size. Gives up if the keys span too wide a range.
pub(crate) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<usize> {
    let Some(origin) = find_origin(source, job)? else { return Ok(0) };
    // A single sequence may span as wide a range as a pair of such sequences.
    let elements_of_pair = if source.sequences.len() == 1 { 2 * labels.len() } else { labels.len() };
    let truncator = Truncator { domain: source.domain, origin, widest: widest_range(elements_of_pair) };
    let job = job.capped_at(labels.len() / LABELS_PER_PIECE);

    let extent = truncator.fill_all(source.sequences, labels, job)?;
    // Below an origin of zero lie the greatest keys, which have wrapped around and would get the least labels.
    if origin == 0 && extent.least < 0 {
        return Err(Stop::Unsuited);
    }
    if extent.starts_near_zero() {
        return Ok(extent.greatest as usize + 1);
    }
    subtract(labels, extent.least, job)?;
    Ok(extent.width() as usize)
}

/// Returns the multiple of 2³² nearest to the first key, or `None` if there are no keys.
fn find_origin(source: &Source<impl Keys>, job: Job) -> Outcome<Option<u64>> {
    let Some(sequence) = source.sequences.iter().find(|sequence| sequence.len() > 0) else { return Ok(None) };
    let mut first_key = [0];
    read(sequence, 0, &mut first_key, source.domain, job)?;
    let high_half = first_key[0].wrapping_add(REACH_OF_ORIGIN) >> 32;
    Ok(Some(high_half << 32))
}

/// Subtracts `least` from each of `labels`, so that they start at 0.
fn subtract(labels: &mut [u32], least: i32, job: Job) -> Result<()> {
    job.each(labels.chunks_mut(LABELS_PER_PIECE), |job, piece| {
        job.kernel.vectorized(
            #[inline(always)]
            || piece.iter_mut().for_each(|label| *label = label.wrapping_sub(least as u32)),
        );
        job.check()
    })
}

/// Writes the low halves of keys as their labels, and gives up once the keys lie too far apart.
#[derive(Clone, Copy)]
struct Truncator {
    domain: Domain,
    origin: u64,
    /// The widest range of keys that is accepted.
    widest: u64,
}

impl Truncator {
    /// Fills `labels` from all the `sequences`, in pieces that threads may share, and returns the keys' extent.
    #[inline(always)]
    fn fill_all(self, sequences: &[impl Keys], labels: &mut [u32], job: Job) -> Outcome<Extent> {
        let mut unassigned = labels;
        let pieces = sequences.iter().flat_map(|sequence| {
            let own_labels = unassigned.split_off_mut(..sequence.len()).unwrap_or_default();
            let own_pieces = own_labels.chunks_mut(LABELS_PER_PIECE).enumerate();
            own_pieces.map(move |(number, piece)| (sequence, number * LABELS_PER_PIECE, piece))
        });
        let shared_extent = Mutex::new(Extent::EMPTY);
        job.each(pieces.enumerate(), |job, (step, (sequence, start, piece))| {
            let piece_extent = self.fill_piece(sequence, start, piece, job)?;
            let mut extent = lock(&shared_extent);
            *extent = extent.union(piece_extent);
            self.check_width(*extent)?;
            job.every(PIECES_BETWEEN_CHECKS, step)?;
            Outcome::Ok(())
        })?;
        let extent = *lock(&shared_extent);
        Ok(extent)
    }

    /// Fills `labels` from position `start` of `sequence` on, and returns the extent of the keys that it has read.
    fn fill_piece(self, sequence: &impl Keys, start: usize, labels: &mut [u32], job: Job) -> Outcome<Extent> {
        let (filled, mut extent) = self.copy_narrow_numbers(sequence, start, labels, job)?;
        if filled == labels.len() {
            return Ok(extent);
        }
        let mut buffer = [0; KEYS_PER_CHUNK];
        for range in ranges(filled..labels.len(), KEYS_PER_CHUNK) {
            job.tick(range.end - 1)?;
            let keys = &mut buffer[..range.len()];
            read(sequence, start + range.start, keys, self.domain, job)?;
            let chunk_extent = self.truncate_chunk(keys, &mut labels[range], job)?;
            extent = extent.union(chunk_extent);
            self.check_width(extent)?;
        }
        Ok(extent)
    }

    /// Copies numbers straight into `labels`, without making keys, for as long as `sequence` can read them narrow.
    ///
    /// Returns how many labels it has filled, and their extent.
    #[inline(always)]
    fn copy_narrow_numbers(
        self,
        sequence: &impl Keys,
        start: usize,
        labels: &mut [u32],
        job: Job,
    ) -> Outcome<(usize, Extent)> {
        let mut filled = 0;
        let mut extent = Extent::EMPTY;
        let is_origin_the_number_zero = self.domain == Domain::Signed && self.origin == ZERO_KEY;
        if !is_origin_the_number_zero {
            return Ok((filled, extent));
        }
        while filled < labels.len() {
            // The first read is short, so that numbers which lie far apart are soon given up.
            let read_length = if filled == 0 { KEYS_PER_CHUNK } else { LABELS_PER_NARROW_READ };
            let end = labels.len().min(filled + read_length);
            let stretch = &mut labels[filled..end];
            if !sequence.read_narrow(start + filled, stretch, job.kernel) {
                break;
            }
            extent = job.kernel.vectorized(
                #[inline(always)]
                || stretch.iter().fold(extent, |extent, &label| extent.union(Extent::of(label))),
            );
            self.check_width(extent)?;
            filled = end;
            job.every(STRIDE / LABELS_PER_NARROW_READ, filled / LABELS_PER_NARROW_READ)?;
        }
        Ok((filled, extent))
    }

    /// Fills `labels` with the low halves of `keys`, and returns their extent. Gives up if a key is out of reach.
    #[inline(always)]
    fn truncate_chunk(self, keys: &[u64], labels: &mut [u32], job: Job) -> Outcome<Extent> {
        let lowest_in_reach = self.origin.wrapping_sub(REACH_OF_ORIGIN);
        let (is_any_out_of_reach, extent) = job.kernel.vectorized(
            #[inline(always)]
            || {
                let mut distance_bits = 0;
                let mut extent = Extent::EMPTY;
                for (label, &key) in labels.iter_mut().zip(keys) {
                    // A key that is out of reach leaves a bit in the high half, so the loop needs no branch.
                    distance_bits |= key.wrapping_sub(lowest_in_reach);
                    *label = key as u32;
                    extent = extent.union(Extent::of(*label));
                }
                (distance_bits >> 32 != 0, extent)
            },
        );
        if is_any_out_of_reach { Err(Stop::Unsuited) } else { Ok(extent) }
    }

    /// Gives up if `extent` is too wide.
    #[inline(always)]
    fn check_width(self, extent: Extent) -> Outcome<()> {
        if extent.width() > self.widest { Err(Stop::Unsuited) } else { Ok(()) }
    }
}
