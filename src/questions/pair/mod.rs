//! The pipeline for two labelled sequences: matching, then counting.

pub(crate) mod alignment;
pub(crate) mod bitset;
pub(crate) mod moves;
mod near;
pub(crate) mod score;
pub(crate) mod settle;
mod without_matching;

use self::alignment::Alignment;
use self::near::Near;
use self::score::Score;
use self::settle::settle_start;
use crate::base::buckets::histogram;
use crate::base::error::{Error, MAX_LENGTH, Result, check_same_length};
use crate::base::job::Job;
use crate::base::pairs::unequal_pairs;
use crate::pipeline::UNMATCHED;
use crate::pipeline::count::{crossings, weighted};
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::{Algorithm, Labels, Numbers};
use crate::pipeline::matching::drop;
use crate::pipeline::matching::rules::{Rules, Unmatched};
use crate::pipeline::{count, matching};

/// Two labelled sequences. Every stage works in their memory, so each result consumes the pair.
pub(crate) struct Pair<'a> {
    labels: Labels,
    /// The length of the first sequence.
    split: usize,
    rules: Rules,
    job: Job<'a>,
}

/// What follows from the copies of each label, whatever their order.
struct Contents {
    max_distance: u64,
    /// Whether there are several ways to drop the surplus.
    has_choice: bool,
}

/// The distance between two sequences of numbers.
pub(crate) fn distance<N: Numbers>(a: N, b: N, rules: Rules, job: Job) -> Result<u64> {
    if let Some(score) = bitset::score_numbers(&a, &b, rules, job.kernel) {
        return Ok(score.distance);
    }
    match Rest::of(a, b, rules, false, job)? {
        Some(rest) => rest.score(job).map(|score| score.distance),
        None => Pair::of_numbers(a, b, rules, job)?.distance(),
    }
    .map_err(|error| first_mismatch(error, a, b, rules, job))
}

/// The score of two sequences of numbers.
pub(crate) fn score<N: Numbers>(a: N, b: N, rules: Rules, job: Job) -> Result<Score> {
    if let Some(score) = bitset::score_numbers(&a, &b, rules, job.kernel) {
        return Ok(score);
    }
    match Rest::of(a, b, rules, true, job)? {
        Some(rest) => rest.score(job),
        None => Pair::of_numbers(a, b, rules, job)?.score(),
    }
    .map_err(|error| first_mismatch(error, a, b, rules, job))
}

/// Long sequences have several paths, each of which may come upon another surplus copy. This names the first.
fn first_mismatch<N: Numbers>(error: Error, a: N, b: N, rules: Rules, job: Job) -> Error {
    if !matches!(error, Error::Mismatch { .. }) || rules.unmatched != Unmatched::Fail || a.len() < near::SHORTEST {
        return error;
    }
    Pair::of_numbers(a, b, rules, job.with_workers(1)).and_then(Pair::permutation).err().unwrap_or(error)
}

/// What is left of two near copies, once the stretches in which they are near have been measured.
pub(crate) struct Rest {
    labels: Labels,
    /// Its `max_distance` is that of the whole, or 0 if it was not asked for.
    so_far: Score,
}

impl Rest {
    /// `None` if they are short, or no near copies, or if no one domain holds their numbers.
    pub fn of<K: Keys + Copy>(a: K, b: K, rules: Rules, wants_maximum: bool, job: Job) -> Result<Option<Self>> {
        let length = a.len();
        if !(near::SHORTEST..=MAX_LENGTH).contains(&length) || b.len() != length || rules.unmatched.drops() {
            return Ok(None);
        }
        let near = Near::new(a, b, job)?;
        // The maximum takes labels of its own, so more must have been gained.
        if near.left() > length - length / if wants_maximum { 2 } else { 16 } {
            return Ok(None);
        }
        let mut so_far = Score { distance: near.swaps, matched: length, ..Score::EMPTY };
        if wants_maximum {
            let Some(labels) = Labels::of_numbers(&[a], Algorithm::Hash, job)? else { return Ok(None) };
            so_far.max_distance = max_distance(&labels, job)?;
        }
        Ok(near.label_rest(job)?.map(|labels| Self { labels, so_far }))
    }

    pub fn score(self, job: Job) -> Result<Score> {
        let pair = Pair { split: self.labels.values.len() / 2, labels: self.labels, rules: Rules::STRICT, job };
        Ok(Score { distance: self.so_far.distance + pair.distance()?, ..self.so_far })
    }
}

pub(crate) fn max_distance(labels: &Labels, job: Job) -> Result<u64> {
    Ok(unequal_pairs(histogram(&labels.values, labels.alphabet, job)?.into_iter()))
}

/// The first position in `a` of a label that has fewer copies in `b`, and its copies on each side.
#[cfg(feature = "python")]
pub(crate) fn first_surplus(a: &[u32], b: &[u32], alphabet: usize, job: Job) -> Result<Option<(usize, u32, u32)>> {
    let (in_a, in_b) = (histogram(a, alphabet, job)?, histogram(b, alphabet, job)?);
    for (position, label) in a.iter().map(|&label| label as usize).enumerate() {
        job.tick(position)?;
        if in_a[label] > in_b[label] {
            return Ok(Some((position, in_a[label], in_b[label])));
        }
    }
    Ok(None)
}

impl<'a> Pair<'a> {
    /// `label` labels sequences of these two lengths. It is not called if the lengths alone are an error.
    #[inline]
    pub fn new(
        (a, b): (usize, usize),
        rules: Rules,
        job: Job<'a>,
        label: impl FnOnce() -> Result<Labels>,
    ) -> Result<Self> {
        if !rules.unmatched.drops() {
            check_same_length(a, b)?;
        }
        Ok(Self { labels: label()?, split: a, rules, job })
    }

    pub fn of_numbers<N: Numbers>(a: N, b: N, rules: Rules, job: Job<'a>) -> Result<Self> {
        Self::new((a.len(), b.len()), rules, job, || N::labels(&[a, b], Algorithm::Hash, job))
    }

    pub fn distance(mut self) -> Result<u64> {
        if self.rules.unmatched.drops() {
            return Ok(self.score()?.distance);
        }
        let (a, b) = self.labels.values.split_at_mut(self.split);
        if let Some(distance) = without_matching::of_two_labels(a, b, self.job)? {
            return Ok(distance);
        }
        if without_matching::are_numbered_in_order(a, b, self.job)? {
            return count::inversions(b, a, self.job);
        }
        let (start, swaps) = settle_start(a, b, self.job)?;
        let (a, b) = (&mut a[start..], &mut b[start..]);
        matching::all(a, b, self.labels.alphabet, self.job).map_err(|error| match error {
            Error::Mismatch { position } => Error::Mismatch { position: start + position },
            other => other,
        })?;
        Ok(swaps + count::inversions(a, b, self.job)?)
    }

    pub fn score(mut self) -> Result<Score> {
        let contents = self.contents()?;
        let is_best = self.match_copies()?;
        let (swaps, matched) = self.count()?;
        self.finish(contents, is_best, swaps, matched)
    }

    pub fn align(mut self) -> Result<Alignment> {
        let contents = self.contents()?;
        let is_best = self.match_copies()?;
        let targets = &self.labels.values[..self.split];
        let crossings = crossings::counts(targets, self.labels.values.len() - self.split, self.job)?;
        let swaps = crossings.iter().map(|&count| u64::from(count)).sum::<u64>() / 2;
        let matched = targets.iter().filter(|&&target| target != UNMATCHED).count();
        let score = self.finish(contents, is_best, swaps, matched)?;
        self.labels.values.truncate(self.split);
        self.labels.values.shrink_to_fit();
        Ok(Alignment { score, targets: self.labels.values, crossings })
    }

    /// The sum over all crossings of the product of their two weights, which must be finite and not negative.
    /// `weight_at` follows the first sequence.
    pub fn weighted_distance(self, weight_at: impl Fn(usize) -> f64) -> Result<f64> {
        let job = self.job;
        weighted::inversions(&self.permutation()?, weight_at, job)
    }

    /// Where each element of the first sequence goes, for a pair that drops nothing.
    pub fn permutation(mut self) -> Result<Vec<u32>> {
        self.match_copies()?;
        self.labels.values.truncate(self.split);
        Ok(self.labels.values)
    }

    fn contents(&self) -> Result<Contents> {
        let (a, b) = self.labels.values.split_at(self.split);
        let in_a = histogram(a, self.labels.alphabet, self.job)?;
        if !self.rules.unmatched.drops() {
            return Ok(Contents { max_distance: unequal_pairs(in_a.into_iter()), has_choice: false });
        }
        let in_b = histogram(b, self.labels.alphabet, self.job)?;
        let max_distance = unequal_pairs(in_a.iter().zip(&in_b).map(|(&a, &b)| a.min(b)));
        Ok(Contents { max_distance, has_choice: drop::has_choice(&in_a, &in_b) })
    }

    /// Replaces the first sequence's labels with their targets. Returns whether a search has proven them the best.
    fn match_copies(&mut self) -> Result<bool> {
        let ((a, b), alphabet, job) = (self.labels.values.split_at_mut(self.split), self.labels.alphabet, self.job);
        match self.rules.unmatched {
            Unmatched::Fail | Unmatched::Infinite => matching::all(a, b, alphabet, job).map(|()| false),
            Unmatched::DropLast => matching::earliest(a, b, alphabet, job).map(|()| false),
            way @ (Unmatched::Drop | Unmatched::DropApprox) => {
                let relabelled = drop::relabel_surplus(a, b, alphabet, way, job)?;
                matching::earliest(a, b, relabelled.alphabet, job).map(|()| relabelled.optimal)
            }
        }
    }

    /// The inversions of the matching, and its size.
    fn count(&mut self) -> Result<(u64, usize)> {
        let (mut targets, scratch) = self.labels.values.split_at_mut(self.split);
        if self.rules.unmatched.drops() {
            targets = matching::compact(targets, scratch, self.job)?;
        }
        Ok((count::inversions(targets, scratch, self.job)?, targets.len()))
    }

    fn finish(&self, contents: Contents, is_best: bool, distance: u64, matched: usize) -> Result<Score> {
        let dropped = self.labels.values.len() - 2 * matched;
        let optimal = is_best || !contents.has_choice || distance == 0;
        let differs_unseen = self.labels.windowless.differ(0, 1);
        Score { distance, max_distance: contents.max_distance, matched, dropped, optimal, differs_unseen }
            .with_drop_cost(self.rules.drop_cost)
    }
}
