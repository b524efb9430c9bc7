//! Labelling: giving equal elements the same small integer, and unequal ones different integers.
//!
//! The paper's two algorithms differ in this stage alone.
//!
//! | Elements | Algorithm 2, hashing | Algorithm 1, sorting |
//! |---|---|---|
//! | Numbers in a narrow range | [`direct`] | [`direct`] |
//! | Other numbers | [`hashed`] | [`searched`] or [`radix`] |
//! | Anything else | [`hashed`] | [`sorted`] |

mod direct;
pub(crate) mod hashed;
mod radix;
mod searched;
pub(crate) mod sorted;
mod table;
pub(crate) mod windows;

use std::hash::Hash;

use crate::error::{Error, Result, check_length};
use crate::job::{Job, STRIDE, ranges};
use crate::keys::{CHUNK, Domain, Keys, Primitive};
use crate::memory;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Algorithm {
    Hash,
    /// Its labels are also ordered as the elements are.
    Sort,
}

/// The labels of one or more sequences, end to end.
pub(crate) struct Labels {
    pub values: Vec<u32>,
    /// Every label is less than this. Some below it may be unused.
    pub alphabet: usize,
    /// The label of the missing value, if that occurs.
    pub missing: Option<u32>,
}

/// Why a way of labelling numbers gave up.
enum Stop {
    /// A number is outside the domain.
    Unfit,
    /// The keys are too far apart, or too many, for this way.
    Sparse,
    Failed(Error),
}

type Outcome<T> = Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Sequences of numbers, to be read as keys of one domain.
struct Source<'a, K> {
    sequences: &'a [K],
    domain: Domain,
}

impl<K: Keys> Source<'_, K> {
    /// Hands over the keys chunk by chunk, each with its offset from the start of the first sequence. It begins
    /// at sequence number `first`, and wraps around.
    #[inline(always)]
    fn scan(&self, first: usize, job: Job, mut take: impl FnMut(usize, &mut [u64]) -> Outcome<()>) -> Outcome<()> {
        let (mut buffer, mut chunks) = ([0; CHUNK], 0);
        let mut offset = self.sequences[..first].iter().map(Keys::len).sum();
        for index in (first..self.sequences.len()).chain(0..first) {
            let sequence = &self.sequences[index];
            if index == 0 {
                offset = 0;
            }
            for range in ranges(0..sequence.len(), CHUNK) {
                job.every(STRIDE / CHUNK, chunks)?;
                let keys = &mut buffer[..range.len()];
                if !sequence.read(range.start, keys, self.domain, job.kernel) {
                    return Err(Stop::Unfit);
                }
                take(offset, keys)?;
                offset += range.len();
                chunks += 1;
            }
        }
        Ok(())
    }
}

impl Labels {
    /// Labels numbers of any types. `None` if no one domain holds them all.
    pub fn of_numbers(sequences: &[impl Keys], algorithm: Algorithm, job: Job) -> Result<Option<Self>> {
        let mut values = memory::zeroed(total_length(sequences.iter().map(Keys::len))?)?;
        for domain in Domain::ALL {
            let source = Source { sequences, domain };
            let outcome = match (direct::label(&source, &mut values, job), algorithm) {
                (Err(Stop::Sparse), Algorithm::Hash) => hashed::label_keys(&source, &mut values, job),
                (Err(Stop::Sparse), Algorithm::Sort) => match searched::label(&source, &mut values, job) {
                    Err(Stop::Sparse) => radix::label(&source, &mut values, job),
                    outcome => outcome,
                },
                (outcome, _) => outcome.map(|alphabet| (alphabet, None)),
            };
            match outcome {
                Ok((alphabet, nan)) => {
                    return Ok(Some(Self { values, alphabet, missing: nan.filter(|_| domain == Domain::Float) }));
                }
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::Unfit | Stop::Sparse) => {}
            }
        }
        Ok(None)
    }

    pub fn of_primitives<T: Primitive>(sequences: &[&[T]], algorithm: Algorithm, job: Job) -> Result<Self> {
        if let Some(labels) = Self::of_numbers(sequences, algorithm, job)? {
            return Ok(labels);
        }
        let keys = memory::collect(sequences.iter().copied().flatten().map(|number| number.wide_key()))?;
        Self::of_values(keys.iter(), keys.len(), algorithm, job)
    }

    /// Labels `length` values that support both algorithms.
    pub fn of_values<'a, T: Hash + Ord + ?Sized + 'a>(
        values: impl Iterator<Item = &'a T>,
        length: usize,
        algorithm: Algorithm,
        job: Job,
    ) -> Result<Self> {
        match algorithm {
            Algorithm::Hash => hashed::label_values(values, length, job),
            Algorithm::Sort => sorted::label_values(values, job),
        }
    }

    /// Fails on a missing value, for callers that need an order.
    pub fn check_complete(&self) -> Result<()> {
        let position = self.missing.and_then(|missing| self.values.iter().position(|&label| label == missing));
        position.map_or(Ok(()), |position| Err(Error::Missing { position }))
    }
}

/// The sum of the lengths of some sequences, none of which may be too long.
pub(crate) fn total_length(mut lengths: impl Iterator<Item = usize>) -> Result<usize> {
    lengths.try_fold(0usize, |total, length| total.checked_add(check_length(length)?).ok_or(Error::TooLong))
}
