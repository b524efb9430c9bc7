//! Keys in a narrow range are their own labels.
//!
//! That is a perfect hash and the first step of a bucket sort alike, so it serves both algorithms. The range
//! is found while the labels are written, which reads the input once; sparse input gives up at its first chunk.

use std::sync::Mutex;

use super::keys::{CHUNK, Domain, Keys, ZERO};
use super::source::{Outcome, Source, Stop, read};
use crate::base::job::{Job, STRIDE, lock, ranges};

/// What a thread takes at a time. It spans several huge pages, or threads would wait on each other's page faults.
const PIECE: usize = 16 * STRIDE;

/// So many labels stay in the nearest cache between being written and being measured.
const NARROW_PIECE: usize = 4096;

/// The least and the greatest of some keys, relative to the origin.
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

    fn len(self) -> u64 {
        (i64::from(self.greatest) - i64::from(self.least) + 1).max(0) as u64
    }
}

/// The widest range that beats hashing. Later stages clear a table of this size, so it may far exceed the
/// input only while it stays in the cache.
pub(crate) fn widest(elements: usize) -> u64 {
    let elements = elements as u64;
    (elements * 32 + 2048).min(1 << 18).max(elements * 3 / 4)
}

/// Fills `labels` and returns the alphabet's size.
pub(crate) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<usize> {
    let Some(origin) = origin(source, job)? else { return Ok(0) };
    let widest = widest(labels.len() * 2 / source.sequences.len().min(2));
    let job = job.capped_at(labels.len() / PIECE);

    let mut rest = &mut *labels;
    let pieces = source.sequences.iter().flat_map(|sequence| {
        let labels = rest.split_off_mut(..sequence.len()).unwrap_or_default();
        labels.chunks_mut(PIECE).enumerate().map(move |(piece, labels)| (sequence, piece * PIECE, labels))
    });
    let found = Mutex::new(Extent::EMPTY);
    job.each(pieces.enumerate(), |job, (step, (sequence, start, labels))| {
        let piece = truncate(source, sequence, start, labels, origin, widest, job)?;
        let mut found = lock(&found);
        *found = found.union(piece);
        if found.len() > widest { Err(Stop::Unsuited) } else { Ok(job.every(1024, step)?) }
    })?;
    let extent = *lock(&found);
    // Around an origin of zero, the greatest keys would wrap to below the least.
    if origin == 0 && extent.least < 0 {
        return Err(Stop::Unsuited);
    }
    // A few unused labels cost less than another pass.
    if extent.least >= 0 && extent.least as u64 <= 256.max(extent.len() / 8) {
        return Ok(extent.greatest as usize + 1);
    }
    job.each(labels.chunks_mut(PIECE), |job, labels| {
        job.kernel.vectorized(
            #[inline(always)]
            || labels.iter_mut().for_each(|label| *label = label.wrapping_sub(extent.least as u32)),
        );
        job.check()
    })?;
    Ok(extent.len() as usize)
}

/// The multiple of 2³² nearest to the first key, if there is one. Keys around it are told apart by their low
/// 32 bits, and twice as many of those fit a vector.
fn origin(source: &Source<impl Keys>, job: Job) -> Outcome<Option<u64>> {
    let Some(sequence) = source.sequences.iter().find(|sequence| sequence.len() > 0) else { return Ok(None) };
    let mut first = [0];
    read(sequence, 0, &mut first, source.domain, job)?;
    Ok(Some(first[0].wrapping_add(1 << 31) >> 32 << 32))
}

/// Fills `labels` with the low halves of the keys from `start` on.
fn truncate<K: Keys>(
    source: &Source<K>,
    sequence: &K,
    start: usize,
    labels: &mut [u32],
    origin: u64,
    widest: u64,
    job: Job,
) -> Outcome<Extent> {
    let (mut extent, mut done) = (Extent::EMPTY, 0);
    // The first piece is short, so that sparse input is soon given up.
    while done < labels.len() && (source.domain, origin) == (Domain::Signed, ZERO) {
        let piece = done..labels.len().min(done + if done == 0 { CHUNK } else { NARROW_PIECE });
        if !sequence.read_narrow(start + done, &mut labels[piece.clone()], job.kernel) {
            break;
        }
        extent = job.kernel.vectorized(
            #[inline(always)]
            || labels[piece.clone()].iter().fold(extent, |extent, &label| extent.union(Extent::of(label))),
        );
        if extent.len() > widest {
            return Err(Stop::Unsuited);
        }
        done = piece.end;
        job.every(STRIDE / NARROW_PIECE, done / NARROW_PIECE)?;
    }
    if done == labels.len() {
        return Ok(extent);
    }
    let mut buffer = [0; CHUNK];
    for range in ranges(done..labels.len(), CHUNK) {
        job.tick(range.end - 1)?;
        let keys = &mut buffer[..range.len()];
        read(sequence, start + range.start, keys, source.domain, job)?;
        let labels = &mut labels[range];
        let (far, chunk) = job.kernel.vectorized(
            #[inline(always)]
            || {
                let (mut far, mut chunk) = (0, Extent::EMPTY);
                for (label, &key) in labels.iter_mut().zip(&*keys) {
                    // Any key more than 2³¹ from the origin leaves a high bit here, and no branch is needed.
                    far |= key.wrapping_sub(origin.wrapping_sub(1 << 31));
                    *label = key as u32;
                    chunk = chunk.union(Extent::of(*label));
                }
                (far >> 32 != 0, chunk)
            },
        );
        extent = extent.union(chunk);
        if far || extent.len() > widest {
            return Err(Stop::Unsuited);
        }
    }
    Ok(extent)
}
