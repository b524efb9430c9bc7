//! What the ways of labelling numbers share: their input, their result, and how they give up.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use super::keys::{Domain, KEYS_PER_CHUNK, Keys};
use crate::base::error::{Error, Result};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;

/// What a way of labelling returns, once it has filled the labels.
#[derive(Clone, Copy)]
pub(crate) struct Alphabet {
    /// Every label is less than this size.
    pub size: usize,
    /// The label of the key [`NAN_KEY`](super::keys::NAN_KEY), if that key occurs.
    pub nan_label: Option<u32>,
}

impl Alphabet {
    pub const EMPTY: Self = Self::without_nan(0);

    pub const fn without_nan(size: usize) -> Self {
        Self { size, nan_label: None }
    }

    /// Returns the alphabet of labels that are ordered as their keys. NaN has the greatest key, and so the last label.
    pub fn ordered(size: usize, has_nan: bool) -> Self {
        let nan_label = if has_nan { Some((size - 1) as u32) } else { None };
        Self { size, nan_label }
    }
}

/// Why a way of labelling or counting numbers gave up.
pub(crate) enum Stop {
    /// A number is outside the domain. The field is the next domain that holds the number's whole chunk, if any does.
    Unfit(Option<Domain>),
    /// The keys do not suit the way that was tried. They may be too far apart, too many, or out of order.
    Unsuited,
    /// An error ends the whole job, so no other way is tried.
    Failed(Error),
}

pub(crate) type Outcome<T> = Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Returns the result in `outcome`, or `None` if the numbers did not suit the way that was tried.
pub(crate) fn unless_given_up<T>(outcome: Outcome<T>) -> Result<Option<T>> {
    match outcome {
        Ok(result) => Ok(Some(result)),
        Err(Stop::Failed(error)) => Err(error),
        Err(Stop::Unsuited | Stop::Unfit(_)) => Ok(None),
    }
}

/// Sequences of numbers, to be read as keys of one domain. Positions count through the sequences, end to end.
pub(crate) struct Source<'a, K> {
    pub sequences: &'a [K],
    pub domain: Domain,
}

/// Does `work` in the first domain, from `first` on, that holds all the numbers.
///
/// Returns `None` if no domain holds them all, or if `work` gives up.
#[inline(always)]
pub(crate) fn in_first_domain<K, T>(
    sequences: &[K],
    first: Domain,
    mut work: impl FnMut(&Source<K>) -> Outcome<T>,
) -> Result<Option<T>> {
    let mut next_domain = Some(first);
    while let Some(domain) = next_domain {
        match work(&Source { sequences, domain }) {
            Ok(result) => return Ok(Some(result)),
            Err(Stop::Failed(error)) => return Err(error),
            Err(Stop::Unfit(next)) => next_domain = next,
            Err(Stop::Unsuited) => break,
        }
    }
    Ok(None)
}

/// Fills `keys` from position `start` of `sequence`. Stops with [`Stop::Unfit`] if a number is outside `domain`.
#[inline(always)]
pub(crate) fn read(sequence: &impl Keys, start: usize, keys: &mut [u64], domain: Domain, job: Job) -> Outcome<()> {
    if sequence.read(start, keys, domain, job.kernel) {
        return Ok(());
    }
    // Trying the later domains on this chunk alone spares a pass up to here for each domain that would fail too.
    let mut later_domains = Domain::ALL.into_iter().skip_while(|&other| other != domain).skip(1);
    let next_domain = later_domains.find(|&later| sequence.read(start, keys, later, job.kernel));
    Err(Stop::Unfit(next_domain))
}

impl<K: Keys> Source<'_, K> {
    /// Calls `visit` with each chunk of keys in turn, and with the position at which the chunk starts.
    #[inline(always)]
    pub fn scan(&self, job: Job, mut visit: impl FnMut(usize, &mut [u64]) -> Outcome<()>) -> Outcome<()> {
        let mut buffer = [0; KEYS_PER_CHUNK];
        let mut chunks_done = 0;
        let mut position = 0;
        for sequence in self.sequences {
            for range in ranges(0..sequence.len(), KEYS_PER_CHUNK) {
                job.every(STRIDE / KEYS_PER_CHUNK, chunks_done)?;
                let keys = &mut buffer[..range.len()];
                read(sequence, range.start, keys, self.domain, job)?;
                visit(position, keys)?;
                position += range.len();
                chunks_done += 1;
            }
        }
        Ok(())
    }

    /// Returns a reader whose first key is the key at position `start`.
    pub fn reader(&self, start: usize) -> Reader<'_, K> {
        Reader { sequences: self.sequences, position: start, domain: self.domain }
    }

    /// Returns a copy of all the keys, of which there are `length`.
    pub fn all(&self, length: usize, job: Job) -> Outcome<Vec<u64>> {
        let mut keys = memory::zeroed(length)?;
        let mut reader = self.reader(0);
        for (step, stride) in keys.chunks_mut(STRIDE).enumerate() {
            if step > 0 {
                job.check()?;
            }
            reader.fill(stride, job)?;
        }
        Ok(keys)
    }

    /// Returns the keys at `size` random positions below `length`, sorted.
    ///
    /// A position that is drawn twice counts once, so the sample may be a little smaller than `size`.
    pub fn sample(&self, size: usize, length: usize, job: Job) -> Outcome<Vec<u64>> {
        let mut random = fastrand::Rng::with_seed(0);
        let mut positions = memory::collect((0..size).map(|_| random.usize(..length)))?;
        positions.sort_unstable();
        positions.dedup();
        let mut keys = self.keys_at(&positions, job)?;
        keys.sort_unstable();
        Ok(keys)
    }

    /// Returns the keys at `positions`, which must ascend without repeats.
    pub fn keys_at(&self, positions: &[usize], job: Job) -> Outcome<Vec<u64>> {
        let mut keys = memory::zeroed(positions.len())?;
        let mut reader = self.reader(0);
        let mut next_position = 0;
        for (key, &position) in keys.iter_mut().zip(positions) {
            reader.skip(position - next_position);
            *key = reader.next_key(job)?;
            next_position = position + 1;
        }
        Ok(keys)
    }
}

/// Reads on through the sequences of a [`Source`], as if they were one.
pub(crate) struct Reader<'a, K> {
    /// The sequences that the reader has not left behind.
    sequences: &'a [K],
    /// The position of the next key, counted from the start of `sequences`. It may lie beyond the first of them.
    position: usize,
    domain: Domain,
}

impl<K: Keys> Reader<'_, K> {
    /// Fills `keys` with the next keys. Reading beyond the last sequence is a panic.
    pub fn fill(&mut self, mut keys: &mut [u64], job: Job) -> Outcome<()> {
        while !keys.is_empty() {
            while self.position >= self.sequences[0].len() {
                self.position -= self.sequences[0].len();
                self.sequences = &self.sequences[1..];
            }
            let sequence = &self.sequences[0];
            let left_in_sequence = sequence.len() - self.position;
            let chunk_length = keys.len().min(KEYS_PER_CHUNK).min(left_in_sequence);
            let (chunk, unfilled) = keys.split_at_mut(chunk_length);
            read(sequence, self.position, chunk, self.domain, job)?;
            self.position += chunk_length;
            keys = unfilled;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn next_key(&mut self, job: Job) -> Outcome<u64> {
        let mut key = [0];
        self.fill(&mut key, job)?;
        Ok(key[0])
    }

    fn skip(&mut self, count: usize) {
        self.position += count;
    }
}
