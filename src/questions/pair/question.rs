//! What can be asked of a pair, under which settings, and the answer.

use std::borrow::Cow;

use super::alignment::Alignment;
use super::score::Score;
use crate::pipeline::label::Algorithm;
use crate::pipeline::matching::rules::Rules;

/// Each question takes more work than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    Distance,
    /// The distance, with its maximum.
    Score,
    Alignment,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub algorithm: Algorithm,
    /// The width of the windows that are compared.
    pub ngram: usize,
    pub rules: Rules,
}

impl Settings {
    /// Single elements, by hashing, with the same contents on both sides.
    pub const PLAIN: Self = Self { algorithm: Algorithm::Hash, ngram: 1, rules: Rules::STRICT };

    /// The paths that go without labels only test single elements for equality. They cannot stand in for sorting, or
    /// for windows.
    #[inline(always)]
    pub fn needs_labels(self) -> bool {
        self.algorithm == Algorithm::Sort || self.ngram != 1
    }
}

/// It has what was asked for. For a distance the score's maximum may be missing, and only an alignment has the lists.
/// Those of a short pair are borrowed from the stack.
pub(crate) struct Answer<'a> {
    pub score: Score,
    pub targets: Cow<'a, [u32]>,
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
    /// What must be asked to get it.
    const QUESTION: Question;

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
