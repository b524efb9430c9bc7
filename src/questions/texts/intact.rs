//! How many words of a reference come through whole and in order.
//!
//! | A word is not intact if it is | Which costs |
//! |---|---|
//! | Lost: unmatched, and no typo | The word itself |
//! | Soon after a break | Up to [`MOST_SPOILT_WORDS`] words |
//! | Soon after an interruption, such as a header in mid-text | Its length, up to [`MOST_SPOILT_WORDS`] words |
//!
//! Published figures depend on every detail, so the rule must never change. docs/rules.md states it in full.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::UNMATCHED;

/// The most words in one typo. A misread word may run into its neighbour, so one typo can take two words with it.
const LONGEST_TYPO: usize = 2;

/// The fewest extra words that count as an interruption. Fewer may be the pieces of a word that a typo has cut apart.
const SHORTEST_INTERRUPTION: usize = 3;

/// The most words that one break or interruption spoils. A reader who has had to jump finds the thread again within a
/// sentence or two.
const MOST_SPOILT_WORDS: usize = 30;

/// One matched word.
#[derive(Clone, Copy)]
struct Match {
    /// The position of the word in the output.
    a: usize,
    /// The position of the word in the reference.
    b: usize,
}

/// What became of a word of the reference. If several fates apply, the word gets the one that is listed last.
///
/// The numbers are those of `Fate` in the package's `_texts/sides.py`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Matched = 0,
    Typo = 1,
    AfterInterruption = 2,
    AfterBreak = 3,
    Lost = 4,
}

/// Counts the intact words. `targets` has the position in the reference of each word of the output, or [`UNMATCHED`].
pub(crate) fn count(targets: &[u32], length_b: usize, job: Job) -> Result<usize> {
    let mut intact = 0;
    judge(targets, length_b, job, |fate| {
        if matches!(fate, Fate::Matched | Fate::Typo) {
            intact += 1;
        }
    })?;
    Ok(intact)
}

/// Calls `record` with the fate of each word of the reference, in order.
pub(crate) fn judge(targets: &[u32], length_b: usize, job: Job, record: impl FnMut(Fate)) -> Result<()> {
    let mut reader = Reader { targets, previous: None, break_spoils_until: 0, interruption_spoils_until: 0, record };
    let partners = partners(targets, length_b, job)?;
    for (b, partner) in partners.into_iter().enumerate() {
        job.tick(b)?;
        if let Some(a) = partner {
            reader.read_up_to(Match { a: a as usize, b });
        }
    }
    reader.read_gap(length_b, None);
    Ok(())
}

/// Returns for each word of the reference its position in the output, if it was matched.
fn partners(targets: &[u32], length_b: usize, job: Job) -> Result<Vec<Option<u32>>> {
    let mut partners = job.collect(std::iter::repeat_n(None, length_b))?;
    for (a, &target) in targets.iter().enumerate() {
        job.tick(a)?;
        if target != UNMATCHED {
            partners[target as usize] = Some(a as u32);
        }
    }
    Ok(partners)
}

/// Goes through the reference from one matched word to the next, and records the fate of each word.
struct Reader<'a, Record> {
    /// For each word of the output, its position in the reference, or [`UNMATCHED`].
    targets: &'a [u32],
    /// The last matched word that was read.
    previous: Option<Match>,
    /// The breaks so far spoil the words of the reference up to this position, exclusive.
    break_spoils_until: usize,
    /// The interruptions so far spoil the words of the reference up to this position, exclusive.
    interruption_spoils_until: usize,
    record: Record,
}

impl<Record: FnMut(Fate)> Reader<'_, Record> {
    /// Reads the unmatched words before `next`, and then `next` itself.
    fn read_up_to(&mut self, next: Match) {
        self.read_gap(next.b, Some(next));
        if let Some(previous) = self.previous {
            self.note_spoilt_words(previous, next);
        }
        self.record_unless_spoilt(next.b, Fate::Matched);
        self.previous = Some(next);
    }

    /// Reads the unmatched words up to `end`, which is where `next` is, or else the end of the reference.
    fn read_gap(&mut self, end: usize, next: Option<Match>) {
        let start = self.previous.map_or(0, |previous| previous.b + 1);
        let length = end - start;
        let is_typo = (1..=LONGEST_TYPO).contains(&length) && self.has_stand_in(next);
        for b in start..end {
            if is_typo {
                self.record_unless_spoilt(b, Fate::Typo);
            } else {
                (self.record)(Fate::Lost);
            }
        }
    }

    /// Returns whether the output has an unmatched word just after the previous match, or just before `next`.
    fn has_stand_in(&self, next: Option<Match>) -> bool {
        let after_previous = self.previous.map(|previous| previous.a + 1);
        let before_next = next.and_then(|next| next.a.checked_sub(1));
        let is_unmatched = |a: usize| self.targets.get(a) == Some(&UNMATCHED);
        after_previous.is_some_and(is_unmatched) || before_next.is_some_and(is_unmatched)
    }

    /// Notes which words from `next` on are spoilt by a break or an interruption. `previous` and `next` are consecutive
    /// matches in the reference.
    fn note_spoilt_words(&mut self, previous: Match, next: Match) {
        let next_in_output = (previous.a + 1..self.targets.len()).find(|&a| self.targets[a] != UNMATCHED);
        let is_break = next_in_output != Some(next.a);
        if is_break {
            self.break_spoils_until = next.b + MOST_SPOILT_WORDS;
            return;
        }
        let step_in_output = next.a - previous.a;
        let step_in_reference = next.b - previous.b;
        let extra_words = step_in_output.saturating_sub(step_in_reference);
        if extra_words >= SHORTEST_INTERRUPTION {
            let end = next.b + extra_words.min(MOST_SPOILT_WORDS);
            self.interruption_spoils_until = self.interruption_spoils_until.max(end);
        }
    }

    /// Records `fate` for the word at position `b`, unless a break or an interruption has spoilt that word.
    fn record_unless_spoilt(&mut self, b: usize, fate: Fate) {
        if b < self.break_spoils_until {
            (self.record)(Fate::AfterBreak);
        } else if b < self.interruption_spoils_until {
            (self.record)(Fate::AfterInterruption);
        } else {
            (self.record)(fate);
        }
    }
}
