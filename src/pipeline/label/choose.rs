//! Choosing the way to label, from the cheapest up.

use std::hash::Hash;

use super::keys::{Domain, Keys, Primitive};
use super::labels::{Algorithm, Labels, total_length};
use super::source::{Source, Stop};
use super::{direct, hashed, radix, searched, sorted};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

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
                    let missing = nan.filter(|_| domain == Domain::Float);
                    return Ok(Some(Self { missing, ..Self::new(values, alphabet) }));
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
}
