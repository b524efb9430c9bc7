//! What the ways of labelling numbers share: their input, and how they give up.

use super::keys::{CHUNK, Domain, Keys};
use crate::base::error::{Error, Result};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;

/// What a way of labelling returns, once it has filled the labels: the alphabet's size, and the label of NaN.
pub(crate) type Alphabet = (usize, Option<u32>);

/// Why a way of labelling or counting numbers gave up.
pub(crate) enum Stop {
    /// A number is outside the domain. It comes with the next domain that holds this number and its neighbours, if any.
    Unfit(Option<Domain>),
    /// The keys do not suit this way. They may be too far apart, too many, or out of order.
    Unsuited,
    Failed(Error),
}

pub(crate) type Outcome<T> = Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// `None` if the numbers did not suit the way that was tried.
pub(crate) fn unless_given_up<T>(outcome: Outcome<T>) -> Result<Option<T>> {
    match outcome {
        Ok(result) => Ok(Some(result)),
        Err(Stop::Failed(error)) => Err(error),
        Err(Stop::Unsuited | Stop::Unfit(_)) => Ok(None),
    }
}

/// Sequences of numbers, to be read as keys of one domain.
pub(crate) struct Source<'a, K> {
    pub sequences: &'a [K],
    pub domain: Domain,
}

/// Does `work` in the first domain, from `first` on, that holds all the numbers. The result is `None` if none does, or
/// if `work` gives up.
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

/// Fills `keys` from position `start` of a sequence.
#[inline(always)]
pub(crate) fn read(sequence: &impl Keys, start: usize, keys: &mut [u64], domain: Domain, job: Job) -> Outcome<()> {
    if sequence.read(start, keys, domain, job.kernel) {
        return Ok(());
    }
    // Asking here spares a pass up to this place for each domain that would fail too.
    let mut later = Domain::ALL.into_iter().skip_while(|&other| other != domain).skip(1);
    Err(Stop::Unfit(later.find(|&other| sequence.read(start, keys, other, job.kernel))))
}

impl<K: Keys> Source<'_, K> {
    /// Hands over the keys chunk by chunk, each with its offset from the start of the first sequence.
    #[inline(always)]
    pub fn scan(&self, job: Job, mut take: impl FnMut(usize, &mut [u64]) -> Outcome<()>) -> Outcome<()> {
        let (mut buffer, mut chunks, mut offset) = ([0; CHUNK], 0, 0);
        for sequence in self.sequences {
            for range in ranges(0..sequence.len(), CHUNK) {
                job.every(STRIDE / CHUNK, chunks)?;
                let keys = &mut buffer[..range.len()];
                read(sequence, range.start, keys, self.domain, job)?;
                take(offset, keys)?;
                offset += range.len();
                chunks += 1;
            }
        }
        Ok(())
    }

    pub fn reader(&self, start: usize) -> Reader<'_, K> {
        Reader { rest: self.sequences, at: start, domain: self.domain }
    }

    /// A copy of the keys, of which there are `length`.
    pub fn all(&self, length: usize, job: Job) -> Outcome<Vec<u64>> {
        let mut keys = memory::zeroed(length)?;
        let mut reader = self.reader(0);
        for (step, keys) in keys.chunks_mut(STRIDE).enumerate() {
            if step > 0 {
                job.check()?;
            }
            reader.fill(keys, job)?;
        }
        Ok(keys)
    }

    /// The keys at about so many random positions among the first `length`, sorted.
    pub fn sample(&self, size: usize, length: usize, job: Job) -> Outcome<Vec<u64>> {
        let mut random = fastrand::Rng::with_seed(0);
        let mut positions = memory::collect((0..size).map(|_| random.usize(..length)))?;
        positions.sort_unstable();
        positions.dedup();
        let mut keys = self.keys_at(&positions, job)?;
        keys.sort_unstable();
        Ok(keys)
    }

    /// The keys at some positions, which ascend.
    pub fn keys_at(&self, positions: &[usize], job: Job) -> Outcome<Vec<u64>> {
        let mut keys = memory::zeroed(positions.len())?;
        let mut reader = self.reader(0);
        let mut next = 0;
        for (key, &position) in keys.chunks_mut(1).zip(positions) {
            reader.at += position - next;
            reader.fill(key, job)?;
            next = position + 1;
        }
        Ok(keys)
    }
}

/// Reads on through the sequences, as if they were one.
pub(crate) struct Reader<'a, K> {
    rest: &'a [K],
    /// Counted from the start of `rest`.
    at: usize,
    domain: Domain,
}

impl<K: Keys> Reader<'_, K> {
    pub fn fill(&mut self, mut keys: &mut [u64], job: Job) -> Outcome<()> {
        while !keys.is_empty() {
            while self.at >= self.rest[0].len() {
                (self.at, self.rest) = (self.at - self.rest[0].len(), &self.rest[1..]);
            }
            let (chunk, later) = keys.split_at_mut(keys.len().min(CHUNK).min(self.rest[0].len() - self.at));
            read(&self.rest[0], self.at, chunk, self.domain, job)?;
            (self.at, keys) = (self.at + chunk.len(), later);
        }
        Ok(())
    }
}
