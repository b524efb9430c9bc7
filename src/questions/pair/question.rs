//! What can be asked of a pair, under which settings, and the answer.

use std::borrow::Cow;

use super::alignment::Alignment;
use super::score::Score;
use crate::pipeline::label::Algorithm;
use crate::pipeline::matching::rules::Rules;

/// What a caller wants to know of a pair. Each question takes more work than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    /// The distance alone.
    Distance,
    /// The distance, with its maximum.
    Score,
    /// The score, with the target and the crossings of each element.
    Alignment,
}

/// How the elements of a pair are labelled and matched.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub algorithm: Algorithm,
    /// The width of the windows that are compared.
    pub ngram: usize,
    pub rules: Rules,
}

impl Settings {
    /// The settings that compare single elements, label them by hashing, and demand the same contents on both sides.
    pub const PLAIN: Self = Self { algorithm: Algorithm::Hash, ngram: 1, rules: Rules::STRICT };

    /// Returns whether these settings rule out the paths that go without labels. Those paths only test single elements
    /// for equality, so they cannot stand in for sorting, or for windows.
    #[inline(always)]
    pub fn needs_labels(self) -> bool {
        self.algorithm == Algorithm::Sort || self.ngram != 1
    }
}

/// The answer to a [`Question`]. The two lists are empty except for an alignment, and a short pair lends them from the
/// stack.
pub(crate) struct Answer<'a> {
    /// The score. Its `max_distance` may be missing if the question was [`Question::Distance`].
    pub score: Score,
    /// For each element of the first sequence, its position in the second, or `UNMATCHED`.
    pub targets: Cow<'a, [u32]>,
    /// For each element of the first sequence, the number of swaps that it takes part in.
    pub crossings: Cow<'a, [u32]>,
}

impl From<Score> for Answer<'_> {
    #[inline(always)]
    fn from(score: Score) -> Self {
        Self { score, targets: Cow::Borrowed(&[]), crossings: Cow::Borrowed(&[]) }
    }
}

/// What a caller keeps of an answer.
pub(crate) trait Reply {
    /// The question that must be asked to get this reply.
    const QUESTION: Question;

    /// Takes the reply out of the `answer` to [`Self::QUESTION`].
    fn of(answer: Answer) -> Self;
}

impl Reply for u64 {
    const QUESTION: Question = Question::Distance;

    #[inline(always)]
    fn of(answer: Answer) -> Self {
        answer.score.distance
    }
}

impl Reply for Score {
    const QUESTION: Question = Question::Score;

    #[inline(always)]
    fn of(answer: Answer) -> Self {
        answer.score
    }
}

impl Reply for Alignment {
    const QUESTION: Question = Question::Alignment;

    fn of(answer: Answer) -> Self {
        Self { score: answer.score, targets: answer.targets.into_owned(), crossings: answer.crossings.into_owned() }
    }
}
