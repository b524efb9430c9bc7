//! Choosing the way to label, from the cheapest up.

use std::ops::Range;

use super::hashing::by_hash;
use super::hashing::hashed;
use super::hashing::in_one_table::{self, Gaps};
use super::labels::{Algorithm, Labels, total_length};
use super::numbers::keys::{Domain, Keys, Primitive};
use super::numbers::source::{Alphabet, Outcome, Source, Stop, in_first_domain};
use super::numbers::{direct, distinct};
use super::sorting::{by_order, few_distinct, monotone, sorted};
use crate::base::error::{MAX_LENGTH, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;

/// Up to so many keys, even a table of them all stays in the cache.
pub(super) const CACHED: usize = 1 << 19;

/// Dealing pays if the keys have up to about so many copies each. With more, a table of the distinct ones is smaller.
pub(super) const MOST_COPIES_TO_DEAL: usize = 6;

/// Hashing before sorting pays if the keys have at least this many copies each.
pub(super) const FEWEST_COPIES_TO_HASH_FIRST: usize = 8;

/// With more distinct keys than this, the hash table leaves the cache, and sorting all the keys is as fast.
const MOST_HASHED_FIRST: usize = 1 << 18;

/// In fewer keys than this, a hash table does not repay setting it up.
pub(super) const SHORTEST_HASHED_FIRST: usize = 256;

/// In fewer keys than this, taking a sample would show in the time, so only the first ones are looked at.
pub(super) const SHORTEST_SAMPLED: usize = 1 << 13;

/// The first keys may be unlike the rest. In more keys than this a sample costs next to nothing, so it alone decides.
const LONGEST_JUDGED_EARLY: usize = 1 << 16;

/// Only one in this many keys is looked at early, or distinct keys would be slower for it.
const KEYS_PER_EARLY_KEY: usize = 16;

/// An estimate may be wrong, so hashing is given up only at this many times the distinct keys that it suits.
const MISJUDGED: usize = 2;

/// A sequence of numbers that can always be labelled.
pub(crate) trait Numbers: Keys + Copy + Send {
    fn labels(sequences: &[Self], algorithm: Algorithm, job: Job) -> Result<Labels>;

    /// The numbers at some positions. Any that lie beyond the end are a panic.
    fn stretch(self, positions: Range<usize>) -> Self;
}

impl<T: Primitive> Numbers for &[T] {
    fn labels(sequences: &[Self], algorithm: Algorithm, job: Job) -> Result<Labels> {
        Labels::of_primitives(sequences, algorithm, job)
    }

    fn stretch(self, positions: Range<usize>) -> Self {
        &self[positions]
    }
}

impl Labels {
    /// Labels numbers of any types. `None` if no one domain holds them all.
    pub fn of_numbers(sequences: &[impl Keys], algorithm: Algorithm, job: Job) -> Result<Option<Self>> {
        Self::directly_or(sequences, job, |source, labels| match algorithm {
            Algorithm::Hash => hash_sparse(source, labels, job),
            Algorithm::Sort => or_else(order_cheaply(source, labels, job), || by_order::label(source, labels, job)),
        })
    }

    /// Labels that are ordered as the numbers are, if they can be had without sorting all of those.
    pub fn without_sorting(numbers: impl Keys, job: Job) -> Result<Option<Self>> {
        Self::directly_or(&[numbers], job, |source, labels| order_cheaply(source, labels, job))
    }

    /// `label_sparse` is for numbers that are not their own labels. `None` if it gives up, or no domain holds them.
    #[inline(always)]
    fn directly_or<K: Keys>(
        sequences: &[K],
        job: Job,
        label_sparse: impl Fn(&Source<K>, &mut [u32]) -> Outcome<Alphabet>,
    ) -> Result<Option<Self>> {
        let mut values = memory::zeroed(total_length(sequences.iter().map(Keys::len))?)?;
        let found = in_first_domain(sequences, Domain::ALL[0], |source| {
            let direct = direct::label(source, &mut values, job).inspect(|_| job.note(Path::Direct));
            let (alphabet, nan) = or_else(direct.map(|size| (size, None)), || label_sparse(source, &mut values))?;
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

/// Tries the `next` way if the `first` does not suit the keys.
#[inline(always)]
fn or_else(first: Outcome<Alphabet>, next: impl FnOnce() -> Outcome<Alphabet>) -> Outcome<Alphabet> {
    match first {
        Err(Stop::Unsuited) => next(),
        outcome => outcome,
    }
}

fn hash_sparse(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    let length = labels.len();
    if length <= CACHED || length > MAX_LENGTH {
        return in_one_table::label(source, labels, Gaps::Allowed, usize::MAX, job);
    }
    let most_distinct = length / MOST_COPIES_TO_DEAL;
    // A sample of this size has about eight equal pairs for each further copy that the keys have.
    if distinct::estimate(source, length, 4 * length.isqrt(), job)? >= most_distinct {
        return by_hash::label(source, labels, job);
    }
    let hashed = in_one_table::label(source, labels, Gaps::Allowed, MISJUDGED * most_distinct, job);
    or_else(hashed, || by_hash::label(source, labels, job))
}

/// Gives up unless the numbers are in order already, or few of them are distinct.
fn order_cheaply(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    or_else(monotone::label(source, labels, job), || {
        let most_distinct = (labels.len() / FEWEST_COPIES_TO_HASH_FIRST).min(MOST_HASHED_FIRST);
        if !are_few_distinct(source, labels.len(), most_distinct, job)? {
            return Err(Stop::Unsuited);
        }
        few_distinct::label(source, labels, MISJUDGED * most_distinct, job)
    })
}

fn are_few_distinct(source: &Source<impl Keys>, length: usize, most_distinct: usize, job: Job) -> Outcome<bool> {
    if (SHORTEST_HASHED_FIRST..=LONGEST_JUDGED_EARLY).contains(&length) {
        let count = (length / KEYS_PER_EARLY_KEY).min(distinct::MOST_EARLY_KEYS);
        if distinct::early_share_of_new(source, count, job)? <= 1.0 / FEWEST_COPIES_TO_HASH_FIRST as f64 {
            return Ok(true);
        }
    }
    // A sample of this size has about two equal pairs for each further copy that the keys have.
    Ok(length >= SHORTEST_SAMPLED && distinct::estimate(source, length, 2 * length.isqrt(), job)? <= most_distinct)
}
