//! How many words of a reference come through whole and in order.
//!
//! | A word is not intact if it is | Which costs |
//! |---|---|
//! | Lost: unmatched, and no typo | The word itself |
//! | Soon after a break | Up to [`MOST_SPOILT`] words |
//! | Soon after an interruption, such as a header in mid-text | The length of the interruption, up to the same |
//!
//! Published figures depend on every detail, so the rule must never change. docs/architecture.md states it in full.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::UNMATCHED;

/// A misread word may run into its neighbour, so one typo can take two words with it.
const LONGEST_TYPO: usize = 2;

/// Fewer extra words than this may be the pieces of a word that a typo has cut apart.
const SHORTEST_INTERRUPTION: usize = 3;

/// A reader who has had to jump finds the thread again within a sentence or two.
const MOST_SPOILT: usize = 30;

/// The positions of one word in the output and in the reference.
#[derive(Clone, Copy)]
struct Match {
    a: usize,
    b: usize,
}

/// What became of a word of the reference. If several of these apply, the last one is given.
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
    judge(targets, length_b, job, |fate| intact += usize::from(matches!(fate, Fate::Matched | Fate::Typo)))?;
    Ok(intact)
}

/// Calls `record` with the fate of each word of the reference, in order.
pub(crate) fn judge(targets: &[u32], length_b: usize, job: Job, record: impl FnMut(Fate)) -> Result<()> {
    let mut reader = Reader { targets, previous: None, break_spoils_until: 0, interruption_spoils_until: 0, record };
    for (b, &partner) in partners(targets, length_b, job)?.iter().enumerate() {
        job.tick(b)?;
        if let Some(a) = partner {
            reader.read_up_to(Match { a: a as usize, b });
        }
    }
    reader.read_gap(length_b, None);
    Ok(())
}

/// For each word of the reference, its position in the output, if it was matched.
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
    targets: &'a [u32],
    /// The last matched word that was read.
    previous: Option<Match>,
    /// Where the words end that the breaks so far have spoilt.
    break_spoils_until: usize,
    /// Where the words end that the interruptions so far have spoilt.
    interruption_spoils_until: usize,
    record: Record,
}

impl<Record: FnMut(Fate)> Reader<'_, Record> {
    /// Reads the unmatched words before the next matched one, and then that word.
    fn read_up_to(&mut self, next: Match) {
        self.read_gap(next.b, Some(next));
        if let Some(previous) = self.previous {
            self.take_step(previous, next);
        }
        self.record_unless_spoilt(next.b, Fate::Matched);
        self.previous = Some(next);
    }

    /// Reads the unmatched words up to `end`, which is where `next` is, or else the end of the reference.
    fn read_gap(&mut self, end: usize, next: Option<Match>) {
        let start = self.previous.map_or(0, |previous| previous.b + 1);
        let is_typo = (1..=LONGEST_TYPO).contains(&(end - start)) && self.has_stand_in(next);
        for b in start..end {
            if is_typo {
                self.record_unless_spoilt(b, Fate::Typo);
            } else {
                (self.record)(Fate::Lost);
            }
        }
    }

    /// Whether the output has an unmatched word just after the previous match, or just before the next.
    fn has_stand_in(&self, next: Option<Match>) -> bool {
        let after_previous = self.previous.map(|previous| previous.a + 1);
        let before_next = next.and_then(|next| next.a.checked_sub(1));
        [after_previous, before_next].into_iter().flatten().any(|a| self.targets.get(a) == Some(&UNMATCHED))
    }

    /// Notes which words are spoilt, from `next` on, by what the output has between two matches that are consecutive
    /// in the reference.
    fn take_step(&mut self, previous: Match, next: Match) {
        let next_in_output = (previous.a + 1..self.targets.len()).find(|&a| self.targets[a] != UNMATCHED);
        let is_break = next_in_output != Some(next.a);
        if is_break {
            self.break_spoils_until = next.b + MOST_SPOILT;
            return;
        }
        let extra_words = (next.a - previous.a).saturating_sub(next.b - previous.b);
        if extra_words >= SHORTEST_INTERRUPTION {
            let end = next.b + extra_words.min(MOST_SPOILT);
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
