//! Two labelled sequences, and the ways from their labels to an answer.

use super::question::{Answer, Question, Settings};
use super::score::Score;
use super::sides::Sides;
use super::{settle, without_matching};
use crate::base::buckets::histogram;
use crate::base::error::{Error, Result, check_same_length};
use crate::base::job::Job;
use crate::base::pairs::{pairs, unequal_pairs};
use crate::base::paths::Path;
use crate::pipeline::count::{crossings, weighted};
use crate::pipeline::label::{Labels, Numbers, windows};
use crate::pipeline::matching::drop;
use crate::pipeline::matching::rules::Unmatched;
use crate::pipeline::{UNMATCHED, count, matching};

/// Every stage works in the memory of the labels, so each answer consumes the pair.
pub(crate) struct Pair {
    labels: Labels,
    /// The length of the first sequence.
    split: usize,
    /// The labels before this position, on both sides, are dealt with.
    start: usize,
    settled: Settled,
    settings: Settings,
}

/// What is known of the elements that need no more matching.
#[derive(Clone, Copy, Default)]
pub(super) struct Settled {
    /// Their number on each side.
    pub length: usize,
    /// All the swaps that they take part in.
    pub swaps: u64,
    /// The maximum for the whole sequences, which the other elements alone could not tell. It is 0 if it is not wanted.
    pub max_distance: Option<u64>,
}

/// What follows from the copies of each label, whatever their order.
struct Contents {
    max_distance: u64,
    /// Whether there are several ways to drop the surplus.
    has_choice: bool,
}

pub(crate) fn max_distance(labels: &Labels, job: Job) -> Result<u64> {
    maximum_for(&labels.values, labels.alphabet, job)
}

fn maximum_for(labels: &[u32], alphabet: usize, job: Job) -> Result<u64> {
    Ok(unequal_pairs(histogram(labels, alphabet, job)?.into_iter()))
}

impl Pair {
    /// Labels the sides, unless their lengths alone are an error. `None` if they cannot be labelled as they are.
    #[inline]
    pub fn new(sides: impl Sides, settings: Settings, job: Job) -> Result<Option<Self>> {
        let [a, b] = sides.lengths();
        if !settings.rules.unmatched.drops() {
            check_same_length(windows::count(a, settings.ngram), windows::count(b, settings.ngram))?;
        }
        let labels = sides.label(settings.algorithm, job)?;
        Ok(labels.map(|labels| Self { labels, split: a, start: 0, settled: Settled::default(), settings }))
    }

    pub fn of_numbers<N: Numbers>(a: N, b: N, settings: Settings, job: Job) -> Result<Self> {
        Ok(Self::new([a, b], settings, job)?.expect("numbers of one type can always be labelled"))
    }

    /// What is left of two near copies, with the same length on each side.
    pub(super) fn of_rest(labels: Labels, settled: Settled) -> Self {
        Self { split: labels.values.len() / 2, labels, start: 0, settled, settings: Settings::PLAIN }
    }

    /// How much work is left: the elements, or their pairs if it takes a search.
    #[cfg(feature = "python")]
    pub fn size(&self) -> usize {
        let elements = self.labels.values.len();
        if self.settings.rules.unmatched.searches() { pairs(elements) as usize } else { elements }
    }

    /// Goes from the labels of elements to those of their windows.
    #[inline]
    pub(super) fn take_windows(&mut self, job: Job) -> Result<()> {
        let Settings { ngram, algorithm, .. } = self.settings;
        if ngram != 1 {
            let mut lengths = [self.split, self.labels.values.len() - self.split];
            let of_elements = std::mem::replace(&mut self.labels, Labels::new(Vec::new(), 0));
            self.labels = windows::label(of_elements, &mut lengths, ngram, algorithm, job)?;
            self.split = lengths[0];
        }
        Ok(())
    }

    /// `None` unless two labels make up both sides, as many times in each.
    pub(super) fn by_two_labels(&self, job: Job) -> Result<Option<Score>> {
        let (a, b) = self.labels.values.split_at(self.split);
        let Some(found) = without_matching::of_two_labels(a, b, job)? else { return Ok(None) };
        job.note(Path::TwoLabels);
        let max_distance = found.copies_of_first * (a.len() as u64 - found.copies_of_first);
        self.score(found.distance, a.len(), Contents { max_distance, has_choice: false }, true).map(Some)
    }

    /// `None` unless the first side counts up from 0, and the second is an arrangement of it.
    pub(super) fn by_numbering_in_order(&mut self, job: Job) -> Result<Option<Score>> {
        let (a, b) = self.labels.values.split_at_mut(self.split);
        if !without_matching::are_numbered_in_order(a, b, job)? {
            return Ok(None);
        }
        job.note(Path::NumberedInOrder);
        let swaps = count::inversions(b, a, job)?;
        self.score(swaps, self.split, Contents { max_distance: pairs(self.split), has_choice: false }, true).map(Some)
    }

    /// Deals with the start by a plain search, as far as the two sides are equal there or nearly so.
    pub(super) fn settle_start(&mut self, question: Question, job: Job) -> Result<()> {
        // Which copies to drop depends on the whole.
        if self.settings.rules.unmatched.drops() {
            return Ok(());
        }
        self.settled.max_distance = Some(self.contents(question, job)?.max_distance);
        let (a, b) = self.labels.values.split_at_mut(self.split);
        let (length, swaps) = settle::settle_start(a, b, job)?;
        if length > 0 && length == self.split {
            job.note(Path::SettledStart);
        }
        self.start = length;
        self.settled.length += length;
        self.settled.swaps += swaps;
        Ok(())
    }

    /// The plain way, which answers every question for any labels.
    pub(super) fn match_and_count(&mut self, question: Question, job: Job) -> Result<Answer<'static>> {
        let contents = self.contents(question, job)?;
        let is_best = self.match_copies(job)?;
        if question != Question::Alignment {
            let (swaps, matched) = self.count(job)?;
            return Ok(self.score(swaps, matched, contents, is_best)?.into());
        }
        let targets = &self.labels.values[..self.split];
        let crossings = crossings::counts(targets, self.labels.values.len() - self.split, job)?;
        let swaps = crossings.iter().map(|&count| u64::from(count)).sum::<u64>() / 2;
        let matched = targets.iter().filter(|&&target| target != UNMATCHED).count();
        let score = self.score(swaps, matched, contents, is_best)?;
        self.labels.values.truncate(self.split);
        self.labels.values.shrink_to_fit();
        Ok(Answer { score, targets: std::mem::take(&mut self.labels.values).into(), crossings: crossings.into() })
    }

    /// The sum over all crossings of the product of their two weights, which must be finite and not negative.
    /// `weight_at` follows the first sequence.
    pub fn weighted_distance(self, weight_at: impl Fn(usize) -> f64, job: Job) -> Result<f64> {
        weighted::inversions(&self.permutation(job)?, weight_at, job)
    }

    /// Where each element of the first sequence goes, for a pair that drops nothing.
    pub fn permutation(mut self, job: Job) -> Result<Vec<u32>> {
        self.match_copies(job)?;
        self.labels.values.truncate(self.split);
        Ok(self.labels.values)
    }

    /// The labels on each side that are not settled.
    fn open(&mut self) -> (&mut [u32], &mut [u32]) {
        let (a, b) = self.labels.values.split_at_mut(self.split);
        (&mut a[self.start..], &mut b[self.start..])
    }

    fn contents(&self, question: Question, job: Job) -> Result<Contents> {
        let (a, b) = self.labels.values.split_at(self.split);
        if !self.settings.rules.unmatched.drops() {
            let max_distance = match self.settled.max_distance {
                Some(known) => known,
                None if question == Question::Distance => 0,
                None => maximum_for(a, self.labels.alphabet, job)?,
            };
            return Ok(Contents { max_distance, has_choice: false });
        }
        let in_a = histogram(a, self.labels.alphabet, job)?;
        let in_b = histogram(b, self.labels.alphabet, job)?;
        let max_distance = unequal_pairs(in_a.iter().zip(&in_b).map(|(&a, &b)| a.min(b)));
        Ok(Contents { max_distance, has_choice: drop::has_choice(&in_a, &in_b) })
    }

    /// Replaces the first sequence's labels with their targets. Returns whether a search has proven them the best.
    fn match_copies(&mut self, job: Job) -> Result<bool> {
        let Self { start, settings, labels: Labels { alphabet, .. }, .. } = *self;
        let (a, b) = self.open();
        if a.is_empty() && !settings.rules.unmatched.drops() {
            return Ok(false);
        }
        job.note(Path::Matching);
        match settings.rules.unmatched {
            Unmatched::Fail | Unmatched::Infinite => match matching::all(a, b, alphabet, job) {
                Err(Error::Mismatch { position }) => Err(Error::Mismatch { position: start + position }),
                outcome => outcome.map(|()| false),
            },
            Unmatched::DropLast => matching::earliest(a, b, alphabet, job).map(|()| false),
            way @ (Unmatched::Drop | Unmatched::DropApprox) => {
                let relabelled = drop::relabel_surplus(a, b, alphabet, way, job)?;
                matching::earliest(a, b, relabelled.alphabet, job).map(|()| relabelled.optimal)
            }
        }
    }

    /// The inversions of the matching, and its size.
    fn count(&mut self, job: Job) -> Result<(u64, usize)> {
        let drops = self.settings.rules.unmatched.drops();
        let (mut targets, scratch) = self.open();
        if drops {
            targets = matching::compact(targets, scratch, job)?;
        }
        Ok((count::inversions(targets, scratch, job)?, targets.len()))
    }

    /// The score of the whole, from the `swaps` of the elements that were `matched` on each side after the settled ones.
    fn score(&self, swaps: u64, matched: usize, contents: Contents, is_best: bool) -> Result<Score> {
        let distance = self.settled.swaps + swaps;
        let score = Score {
            distance,
            max_distance: self.settled.max_distance.unwrap_or(contents.max_distance),
            matched: self.settled.length + matched,
            dropped: self.labels.values.len() - 2 * (self.start + matched),
            optimal: is_best || !contents.has_choice || distance == 0,
            differs_unseen: self.labels.windowless.differ(0, 1),
        };
        score.with_drop_cost(self.settings.rules.drop_cost)
    }
}
