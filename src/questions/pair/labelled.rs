//! Two labelled sequences, and the ways from their labels to an answer.

use super::question::{Answer, Question, Settings};
use super::score::Score;
use super::sides::Sides;
use super::{settled_start, without_matching};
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

/// The labels of two sequences.
///
/// Every stage works in the memory of the labels: matching puts the targets in the place of the first sequence, and
/// counting uses the place of the second as scratch. So a pair can give only one answer.
pub(crate) struct Pair {
    /// The labels of the first sequence, and then those of the second.
    labels: Labels,
    /// The number of labels that belong to the first sequence.
    length_a: usize,
    /// The position on each side where the labels start that are not settled.
    unsettled_start: usize,
    settled: Settled,
    settings: Settings,
}

/// What is known of the elements that need no more matching. They are the labels before [`Pair::unsettled_start`], and
/// the elements of near copies that were measured without getting a label.
#[derive(Clone, Copy, Default)]
pub(super) struct Settled {
    /// The number of settled elements on each side.
    pub length: usize,
    /// All the swaps that the settled elements take part in.
    pub swaps: u64,
    /// The maximum for the whole sequences, which the unsettled elements alone could not tell. It is `None` until a
    /// path has tried to settle elements, and `Some(0)` if the question needs no maximum.
    pub max_distance: Option<u64>,
}

/// What follows from the numbers of copies of each label, whatever their order.
struct Contents {
    max_distance: u64,
    /// Whether there are several ways to drop the surplus.
    has_choice: bool,
}

/// Returns the number of pairs of unequal elements in the one sequence that `labels` holds.
pub(crate) fn max_distance(labels: &Labels, job: Job) -> Result<u64> {
    max_distance_of_side(&labels.values, labels.alphabet, job)
}

fn max_distance_of_side(labels: &[u32], alphabet: usize, job: Job) -> Result<u64> {
    let copies = histogram(labels, alphabet, job)?;
    Ok(unequal_pairs(copies.into_iter()))
}

impl Pair {
    /// Labels the `sides`, unless their lengths alone are an error. Returns `None` if the `sides` cannot be labelled as
    /// they are.
    #[inline]
    pub fn new(sides: impl Sides, settings: Settings, job: Job) -> Result<Option<Self>> {
        let [length_a, length_b] = sides.lengths();
        if !settings.rules.unmatched.drops() {
            let windows_in_a = windows::count(length_a, settings.ngram);
            let windows_in_b = windows::count(length_b, settings.ngram);
            check_same_length(windows_in_a, windows_in_b)?;
        }
        let Some(labels) = sides.label(settings.algorithm, job)? else { return Ok(None) };
        Ok(Some(Self { labels, length_a, unsettled_start: 0, settled: Settled::default(), settings }))
    }

    /// Labels two sequences of numbers, unless their lengths alone are an error.
    pub fn of_numbers<N: Numbers>(a: N, b: N, settings: Settings, job: Job) -> Result<Self> {
        let pair = Self::new([a, b], settings, job)?;
        Ok(pair.expect("numbers of one type can always be labelled"))
    }

    /// Makes a pair from what is left of two near copies. Each side has half of the `labels`.
    pub(super) fn of_rest(labels: Labels, settled: Settled) -> Self {
        let length_a = labels.values.len() / 2;
        Self { labels, length_a, unsettled_start: 0, settled, settings: Settings::PLAIN }
    }

    /// Returns how much work is left: the number of elements, or of their pairs if dropping takes a search.
    #[cfg(feature = "python")]
    pub fn work_left(&self) -> usize {
        let elements = self.labels.values.len();
        if self.settings.rules.unmatched.searches() { pairs(elements) as usize } else { elements }
    }

    /// Replaces the labels of elements with the labels of their windows, if the settings ask for windows.
    #[inline]
    pub(super) fn take_windows(&mut self, job: Job) -> Result<()> {
        let Settings { ngram, algorithm, .. } = self.settings;
        if ngram != 1 {
            let mut lengths = [self.length_a, self.length_b()];
            let of_elements = std::mem::replace(&mut self.labels, Labels::new(Vec::new(), 0));
            self.labels = windows::label(of_elements, &mut lengths, ngram, algorithm, job)?;
            self.length_a = lengths[0];
        }
        Ok(())
    }

    /// Returns the score if two labels make up both sides, with as many copies in each, and otherwise `None`.
    pub(super) fn by_two_labels(&self, job: Job) -> Result<Option<Score>> {
        let (a, b) = self.labels.values.split_at(self.length_a);
        let Some(found) = without_matching::of_two_labels(a, b, job)? else { return Ok(None) };
        job.note(Path::TwoLabels);
        let copies_of_second = a.len() as u64 - found.copies_of_first;
        let max_distance = found.copies_of_first * copies_of_second;
        self.score_without_surplus(found.distance, max_distance).map(Some)
    }

    /// Returns the score if the first side counts up from 0 and the second is an arrangement of the first, and
    /// otherwise `None`.
    pub(super) fn by_numbering_in_order(&mut self, job: Job) -> Result<Option<Score>> {
        let (a, b) = self.labels.values.split_at_mut(self.length_a);
        if !without_matching::are_numbered_in_order(a, b, job)? {
            return Ok(None);
        }
        job.note(Path::NumberedInOrder);
        // `b` is the permutation to count. `a` is no longer needed, and serves as scratch.
        let swaps = count::inversions(b, a, job)?;
        self.score_without_surplus(swaps, pairs(self.length_a)).map(Some)
    }

    /// Settles the start by a plain search, as far as the two sides are equal there or nearly so.
    pub(super) fn settle_start(&mut self, question: Question, job: Job) -> Result<()> {
        // Which copies to drop depends on the whole sequences, so no start can be settled by itself.
        if self.settings.rules.unmatched.drops() {
            return Ok(());
        }
        let contents = self.contents(question, job)?;
        self.settled.max_distance = Some(contents.max_distance);

        let (a, b) = self.labels.values.split_at_mut(self.length_a);
        let start = settled_start::settle_start(a, b, job)?;
        let has_reached_the_end = start.length > 0 && start.length == self.length_a;
        if has_reached_the_end {
            job.note(Path::SettledStart);
        }
        self.unsettled_start = start.length;
        self.settled.length += start.length;
        self.settled.swaps += start.swaps;
        Ok(())
    }

    /// Takes the plain path, which answers every question for any labels.
    pub(super) fn match_and_count(&mut self, question: Question, job: Job) -> Result<Answer<'static>> {
        // Matching overwrites the labels, so their contents are looked at first.
        let contents = self.contents(question, job)?;
        let is_proven_best = self.match_copies(job)?;
        if question == Question::Alignment {
            return self.align(contents, is_proven_best, job);
        }
        let (swaps, matched) = self.count(job)?;
        let score = self.score(swaps, matched, contents, is_proven_best)?;
        Ok(score.into())
    }

    /// Returns the sum over all crossings of the product of their two weights, which must be finite and not negative.
    /// `weight_at` takes a position in the first sequence.
    pub fn weighted_distance(self, weight_at: impl Fn(usize) -> f64, job: Job) -> Result<f64> {
        let permutation = self.permutation(job)?;
        weighted::inversions(&permutation, weight_at, job)
    }

    /// Returns where each element of the first sequence goes, for a pair that drops nothing.
    pub fn permutation(mut self, job: Job) -> Result<Vec<u32>> {
        self.match_copies(job)?;
        self.labels.values.truncate(self.length_a);
        Ok(self.labels.values)
    }

    /// Returns the number of labels that belong to the second sequence.
    #[inline]
    fn length_b(&self) -> usize {
        self.labels.values.len() - self.length_a
    }

    /// Returns the part of each side that is not settled.
    fn unsettled(&mut self) -> (&mut [u32], &mut [u32]) {
        let (a, b) = self.labels.values.split_at_mut(self.length_a);
        (&mut a[self.unsettled_start..], &mut b[self.unsettled_start..])
    }

    /// Counts the copies of each label, as far as `question` and the rules for dropping need that.
    fn contents(&self, question: Question, job: Job) -> Result<Contents> {
        let (a, b) = self.labels.values.split_at(self.length_a);
        if !self.settings.rules.unmatched.drops() {
            let max_distance = match self.settled.max_distance {
                Some(known) => known,
                None if question == Question::Distance => 0,
                None => max_distance_of_side(a, self.labels.alphabet, job)?,
            };
            return Ok(Contents { max_distance, has_choice: false });
        }
        let copies_in_a = histogram(a, self.labels.alphabet, job)?;
        let copies_in_b = histogram(b, self.labels.alphabet, job)?;
        let matched_copies = copies_in_a.iter().zip(&copies_in_b).map(|(&in_a, &in_b)| in_a.min(in_b));
        let max_distance = unequal_pairs(matched_copies);
        let has_choice = drop::has_choice(&copies_in_a, &copies_in_b);
        Ok(Contents { max_distance, has_choice })
    }

    /// Replaces the unsettled labels of the first sequence with their targets. Returns whether a search has proven
    /// that no other way of dropping is better.
    fn match_copies(&mut self, job: Job) -> Result<bool> {
        let start = self.unsettled_start;
        let unmatched = self.settings.rules.unmatched;
        let alphabet = self.labels.alphabet;
        let (a, b) = self.unsettled();
        if a.is_empty() && !unmatched.drops() {
            return Ok(false);
        }
        job.note(Path::Matching);
        match unmatched {
            Unmatched::Fail | Unmatched::Infinite => match matching::all(a, b, alphabet, job) {
                Ok(()) => Ok(false),
                // The matching counts its positions from the end of the settled start.
                Err(Error::Mismatch { position }) => Err(Error::Mismatch { position: start + position }),
                Err(error) => Err(error),
            },
            Unmatched::DropLast => {
                matching::earliest(a, b, alphabet, job)?;
                Ok(false)
            }
            Unmatched::Drop | Unmatched::DropApprox => {
                let relabelled = drop::relabel_surplus(a, b, alphabet, unmatched, job)?;
                matching::earliest(a, b, relabelled.alphabet, job)?;
                Ok(relabelled.optimal)
            }
        }
    }

    /// Returns the inversions and the size of the matching that [`Self::match_copies`] has made.
    fn count(&mut self, job: Job) -> Result<(u64, usize)> {
        let drops = self.settings.rules.unmatched.drops();
        let (targets, scratch) = self.unsettled();
        let permutation = if drops { matching::compact(targets, scratch, job)? } else { targets };
        let swaps = count::inversions(permutation, scratch, job)?;
        Ok((swaps, permutation.len()))
    }

    /// Returns the matching that [`Self::match_copies`] has made, with the crossings of each element and the score.
    fn align(&mut self, contents: Contents, is_proven_best: bool, job: Job) -> Result<Answer<'static>> {
        let targets = &self.labels.values[..self.length_a];
        let crossings = crossings::counts(targets, self.length_b(), job)?;
        // Each swap is a crossing of both of its elements.
        let swaps = crossings.iter().map(|&count| u64::from(count)).sum::<u64>() / 2;
        let matched = targets.iter().filter(|&&target| target != UNMATCHED).count();
        let score = self.score(swaps, matched, contents, is_proven_best)?;

        // The caller keeps the targets, so the memory of the second sequence is given back.
        let mut targets = std::mem::take(&mut self.labels.values);
        targets.truncate(self.length_a);
        targets.shrink_to_fit();
        Ok(Answer { score, targets: targets.into(), crossings: crossings.into() })
    }

    /// Returns the score of the whole sequences, if every label has found a partner.
    fn score_without_surplus(&self, swaps: u64, max_distance: u64) -> Result<Score> {
        let contents = Contents { max_distance, has_choice: false };
        let is_proven_best = true;
        self.score(swaps, self.length_a, contents, is_proven_best)
    }

    /// Returns the score of the whole sequences. `swaps` and `matched` are those of the unsettled elements alone.
    fn score(&self, swaps: u64, matched: usize, contents: Contents, is_proven_best: bool) -> Result<Score> {
        let distance = self.settled.swaps + swaps;
        let labels_with_partner = 2 * (self.unsettled_start + matched);
        let score = Score {
            distance,
            max_distance: self.settled.max_distance.unwrap_or(contents.max_distance),
            matched: self.settled.length + matched,
            dropped: self.labels.values.len() - labels_with_partner,
            optimal: is_proven_best || !contents.has_choice || distance == 0,
            differs_unseen: self.labels.windowless.differ(0, 1),
        };
        score.with_drop_cost(self.settings.rules.drop_cost)
    }
}
