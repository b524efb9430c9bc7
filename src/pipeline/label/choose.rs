//! Choosing the way to label numbers, from the cheapest up.
//!
//! Either algorithm first tries [`direct`], and then the ways of its column, until a way does not give up.
//!
//! | Hashing | Sorting |
//! |---|---|
//! | [`in_one_table`], unless very many keys seem distinct | [`monotone`] |
//! | [`in_parts`] | [`few_distinct`], if few keys seem distinct |
//! | | [`by_radix`] |
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use std::ops::Range;

use super::hashing::in_one_table::{self, Gaps};
use super::hashing::{any_hashable, in_parts};
use super::labels::{Algorithm, Labels, total_length};
use super::numbers::keys::{Domain, Keys, Primitive};
use super::numbers::source::{Alphabet, Outcome, Source, Stop, in_first_domain};
use super::numbers::{direct, distinct};
use super::sorting::{by_merging, by_radix, few_distinct, monotone};
use crate::base::error::{MAX_LENGTH, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;

/// Up to this many keys, even a hash table of them all stays in the cache, so they are never dealt for hashing.
pub(super) const LONGEST_ALWAYS_IN_ONE_TABLE: usize = 1 << 19;

/// Dealing pays if the keys have up to about this many copies each. With more, one table of the distinct keys is small.
pub(super) const MOST_COPIES_TO_DEAL: usize = 6;

/// The sample that decides on dealing is this many times the square root of the length. It then has about eight equal
/// pairs for each further copy that the keys have.
const ROOTS_SAMPLED_TO_DEAL: usize = 4;

/// Hashing before sorting pays if the keys have at least this many copies each.
pub(super) const FEWEST_COPIES_TO_HASH_FIRST: usize = 8;

/// The sample that decides on hashing before sorting is this many times the square root of the length. It then has
/// about two equal pairs for each further copy that the keys have.
const ROOTS_SAMPLED_TO_HASH_FIRST: usize = 2;

/// With more distinct keys than this, the hash table leaves the cache, and sorting all the keys is as fast.
const MOST_HASHED_FIRST: usize = 1 << 18;

/// For fewer keys than this, hashing before sorting does not repay setting up the table.
pub(super) const SHORTEST_HASHED_FIRST: usize = 256;

/// For fewer keys than this, taking a sample would show in the time, so only the first keys are looked at.
pub(super) const SHORTEST_SAMPLED: usize = 1 << 13;

/// The first keys may be unlike the rest. For more keys than this a sample costs next to nothing, so it alone decides.
const LONGEST_JUDGED_EARLY: usize = 1 << 16;

/// Only one in this many keys is looked at early, or the look would slow down input whose keys are distinct.
const KEYS_PER_EARLY_KEY: usize = 16;

/// An estimate may be wrong, so hashing is given up only at this many times the distinct keys that it suits.
const MISJUDGEMENT_FACTOR: usize = 2;

/// A sequence of numbers that can always be labelled.
pub(crate) trait Numbers: Keys + Copy + Send {
    fn labels(sequences: &[Self], algorithm: Algorithm, job: Job) -> Result<Labels>;

    /// Returns the numbers at `positions`. Panics if a position lies beyond the end.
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
    /// Labels numbers of any types. Returns `None` if no single domain holds them all.
    pub fn of_numbers(sequences: &[impl Keys], algorithm: Algorithm, job: Job) -> Result<Option<Self>> {
        Self::directly_or(sequences, job, |source, labels| match algorithm {
            Algorithm::Hash => hash_sparse(source, labels, job),
            Algorithm::Sort => sort_sparse(source, labels, job),
        })
    }

    /// Returns labels that are ordered as the `numbers` are, or `None` if that takes sorting all the numbers.
    pub fn without_sorting(numbers: impl Keys, job: Job) -> Result<Option<Self>> {
        Self::directly_or(&[numbers], job, |source, labels| order_cheaply(source, labels, job))
    }

    /// Labels numbers of one type, which always succeeds.
    pub fn of_primitives<T: Primitive>(sequences: &[&[T]], algorithm: Algorithm, job: Job) -> Result<Self> {
        if let Some(labels) = Self::of_numbers(sequences, algorithm, job)? {
            return Ok(labels);
        }
        // Only 128-bit integers can fit no domain. They are labelled as any other values are.
        let numbers = sequences.iter().copied().flatten();
        let wide_keys = memory::collect(numbers.map(|number| number.wide_key()))?;
        match algorithm {
            Algorithm::Hash => any_hashable::label_values(wide_keys.iter(), wide_keys.len(), job),
            Algorithm::Sort => by_merging::label_values(wide_keys.iter(), job),
        }
    }

    /// Labels the numbers by [`direct`], or by `label_sparse` if they lie too far apart for that.
    ///
    /// Returns `None` if `label_sparse` gives up, or if no single domain holds all the numbers.
    #[inline(always)]
    fn directly_or<K: Keys>(
        sequences: &[K],
        job: Job,
        label_sparse: impl Fn(&Source<K>, &mut [u32]) -> Outcome<Alphabet>,
    ) -> Result<Option<Self>> {
        let length = total_length(sequences.iter().map(Keys::len))?;
        let mut values = memory::zeroed(length)?;
        let alphabet = in_first_domain(sequences, Domain::ALL[0], |source| {
            let outcome = label_directly(source, &mut values, job);
            let alphabet = or_if_unsuited(outcome, || label_sparse(source, &mut values))?;
            // In the other domains, the key of NaN is the key of an ordinary number.
            if source.domain == Domain::Float { Ok(alphabet) } else { Ok(Alphabet::without_nan(alphabet.size)) }
        })?;
        let Some(alphabet) = alphabet else { return Ok(None) };
        Ok(Some(Self { missing: alphabet.nan_label, ..Self::new(values, alphabet.size) }))
    }
}

/// Returns the `outcome` of one way, or tries `next_way` if the keys did not suit the first way.
#[inline(always)]
fn or_if_unsuited(outcome: Outcome<Alphabet>, next_way: impl FnOnce() -> Outcome<Alphabet>) -> Outcome<Alphabet> {
    match outcome {
        Err(Stop::Unsuited) => next_way(),
        _ => outcome,
    }
}

/// Gives up unless the keys lie in a narrow range.
#[inline(always)]
fn label_directly(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    let size = direct::label(source, labels, job)?;
    job.note(Path::Direct);
    Ok(Alphabet::without_nan(size))
}

/// Labels by hashing the keys that lie too far apart to be their own labels.
fn hash_sparse(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    let length = labels.len();
    // Dealing counts the positions of all the sequences together in 32 bits.
    let is_too_long_to_deal = length > MAX_LENGTH;
    if length <= LONGEST_ALWAYS_IN_ONE_TABLE || is_too_long_to_deal {
        return in_one_table::label(source, labels, Gaps::Allowed, usize::MAX, job);
    }
    let fewest_distinct_to_deal = length / MOST_COPIES_TO_DEAL;
    let sample_size = ROOTS_SAMPLED_TO_DEAL * length.isqrt();
    if distinct::estimate(source, length, sample_size, job)? >= fewest_distinct_to_deal {
        return in_parts::label(source, labels, job);
    }
    let most_distinct = MISJUDGEMENT_FACTOR * fewest_distinct_to_deal;
    let outcome = in_one_table::label(source, labels, Gaps::Allowed, most_distinct, job);
    or_if_unsuited(outcome, || in_parts::label(source, labels, job))
}

/// Labels by sorting the keys that lie too far apart to be their own labels.
#[inline(always)]
fn sort_sparse(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    let outcome = order_cheaply(source, labels, job);
    or_if_unsuited(outcome, || by_radix::label(source, labels, job))
}

/// Fills `labels` in the keys' order. Gives up unless the keys are in order already, or few of them are distinct.
fn order_cheaply(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    let outcome = monotone::label(source, labels, job);
    or_if_unsuited(outcome, || {
        let most_distinct = (labels.len() / FEWEST_COPIES_TO_HASH_FIRST).min(MOST_HASHED_FIRST);
        if !seem_few_distinct(source, labels.len(), most_distinct, job)? {
            return Err(Stop::Unsuited);
        }
        few_distinct::label(source, labels, MISJUDGEMENT_FACTOR * most_distinct, job)
    })
}

/// Guesses whether at most `most_distinct` of the `length` keys are distinct, from the first keys or from a sample.
///
/// For example, the first keys are enough to tell that there are only 3 values. To tell that there are 400 takes a
/// sample, and so at least [`SHORTEST_SAMPLED`] keys.
fn seem_few_distinct(source: &Source<impl Keys>, length: usize, most_distinct: usize, job: Job) -> Outcome<bool> {
    if (SHORTEST_HASHED_FIRST..=LONGEST_JUDGED_EARLY).contains(&length) {
        let early_keys = (length / KEYS_PER_EARLY_KEY).min(distinct::MOST_EARLY_KEYS);
        let share_of_new = distinct::early_share_of_new(source, early_keys, job)?;
        if share_of_new <= 1.0 / FEWEST_COPIES_TO_HASH_FIRST as f64 {
            return Ok(true);
        }
    }
    if length < SHORTEST_SAMPLED {
        return Ok(false);
    }
    let sample_size = ROOTS_SAMPLED_TO_HASH_FIRST * length.isqrt();
    Ok(distinct::estimate(source, length, sample_size, job)? <= most_distinct)
}
