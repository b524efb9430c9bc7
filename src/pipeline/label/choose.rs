//! Choosing the way to label, from the cheapest up.

use super::hashing::{by_hash, hashed};
use super::labels::{Algorithm, Labels, total_length};
use super::numbers::direct;
use super::numbers::keys::{Domain, Keys, Primitive};
use super::numbers::source::{Alphabet, Outcome, Source, Stop, in_first_domain};
use super::sorting::{by_order, monotone, searched, sorted};
use crate::base::error::{MAX_LENGTH, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;

/// Up to so many keys, even a table of them all stays in the cache.
pub(super) const CACHED: usize = 1 << 19;

/// Dealing pays if the keys have up to about so many copies each. With more, a table of the distinct ones is smaller.
pub(super) const FEW_COPIES: usize = 6;

/// A sequence of numbers that can always be labelled.
pub(crate) trait Numbers: Keys + Copy + Send {
    fn labels(sequences: &[Self], algorithm: Algorithm, job: Job) -> Result<Labels>;
}

impl<T: Primitive> Numbers for &[T] {
    fn labels(sequences: &[Self], algorithm: Algorithm, job: Job) -> Result<Labels> {
        Labels::of_primitives(sequences, algorithm, job)
    }
}

impl Labels {
    /// Labels numbers of any types. `None` if no one domain holds them all.
    pub fn of_numbers(sequences: &[impl Keys], algorithm: Algorithm, job: Job) -> Result<Option<Self>> {
        let mut values = memory::zeroed(total_length(sequences.iter().map(Keys::len))?)?;
        let found = in_first_domain(sequences, |source| {
            let (alphabet, nan) = match (direct::label(source, &mut values, job), algorithm) {
                (Err(Stop::Sparse), Algorithm::Hash) => hash_sparse(source, &mut values, job),
                (Err(Stop::Sparse), Algorithm::Sort) => sort_sparse(source, &mut values, job),
                (outcome, _) => outcome.inspect(|_| job.note(Path::Direct)).map(|alphabet| (alphabet, None)),
            }?;
            // In the other domains, the key of NaN is that of a number.
            let missing = if source.domain == Domain::Float { nan } else { None };
            Ok((alphabet, missing))
        })?;
        Ok(found.map(|(alphabet, missing)| Self { missing, ..Self::new(values, alphabet) }))
    }

    pub fn of_primitives<T: Primitive>(sequences: &[&[T]], algorithm: Algorithm, job: Job) -> Result<Self> {
        if let Some(labels) = Self::of_numbers(sequences, algorithm, job)? {
            return Ok(labels);
        }
        let keys = memory::collect(sequences.iter().copied().flatten().map(|number| number.wide_key()))?;
        match algorithm {
            Algorithm::Hash => hashed::label_values(keys.iter(), keys.len(), job),
            Algorithm::Sort => sorted::label_values(keys.iter(), job),
        }
    }
}

fn hash_sparse(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    let length = labels.len();
    if length > CACHED && length <= MAX_LENGTH && are_mostly_distinct(source, length, job)? {
        return by_hash::label(source, labels, job);
    }
    hashed::label_keys(source, labels, job)
}

fn sort_sparse(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    let length = labels.len();
    let mut outcome = monotone::label(source, labels, job);
    if matches!(outcome, Err(Stop::Sparse)) && length >= searched::LONG && !are_mostly_distinct(source, length, job)? {
        outcome = searched::label(source, labels, job);
    }
    match outcome {
        Err(Stop::Sparse) => by_order::label(source, labels, job),
        outcome => outcome,
    }
}

fn are_mostly_distinct(source: &Source<impl Keys>, length: usize, job: Job) -> Outcome<bool> {
    // A sample of this size has about eight repeats for each further copy that the keys have.
    let sample = source.sample(4 * length.isqrt(), length, job)?;
    let repeats: usize = sample.chunk_by(|x, y| x == y).map(|copies| copies.len() * (copies.len() - 1) / 2).sum();
    Ok(repeats <= 8 * (FEW_COPIES - 1))
}
