//! How many words of a reference come through whole and in order.
//!
//! | A word is not intact if it is | Which costs |
//! |---|---|
//! | Lost: unmatched, and no typo | The word itself |
//! | Soon after a break | Up to [`MOST_SPOILT`] words |
//! | Soon after an interruption, such as a header in mid-text | The length of the interruption, up to the same |
//!
//! Published figures depend on every detail, so the rule must never change. docs/architecture.md states it in full.

use std::ops::Range;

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

/// `targets` has the position in the reference of each word of the output, or [`UNMATCHED`].
pub(crate) fn count(targets: &[u32], length_b: usize, job: Job) -> Result<usize> {
    let mut reader = Reader { targets, previous: None, spoilt_until: 0, intact: 0 };
    for (b, &partner) in partners(targets, length_b, job)?.iter().enumerate() {
        job.tick(b)?;
        if let Some(a) = partner {
            reader.read_up_to(Match { a: a as usize, b });
        }
    }
    reader.read_gap(length_b, None);
    Ok(reader.intact)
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

/// Goes through the reference from one matched word to the next, and counts the words that are intact.
struct Reader<'a> {
    targets: &'a [u32],
    /// The last matched word that was read.
    previous: Option<Match>,
    /// Where the words end that the breaks and interruptions so far have spoilt.
    spoilt_until: usize,
    intact: usize,
}

impl Reader<'_> {
    /// Reads the unmatched words before the next matched one, and then that word.
    fn read_up_to(&mut self, next: Match) {
        self.read_gap(next.b, Some(next));
        if let Some(previous) = self.previous {
            let spoilt = self.cost_of_step(previous, next);
            self.spoilt_until = self.spoilt_until.max(next.b + spoilt);
        }
        self.count_unspoilt(next.b..next.b + 1);
        self.previous = Some(next);
    }

    /// Reads the unmatched words up to `end`, which is where `next` is, or else the end of the reference.
    fn read_gap(&mut self, end: usize, next: Option<Match>) {
        let start = self.previous.map_or(0, |previous| previous.b + 1);
        if (1..=LONGEST_TYPO).contains(&(end - start)) && self.has_stand_in(next) {
            self.count_unspoilt(start..end);
        }
    }

    /// Whether the output has an unmatched word just after the previous match, or just before the next.
    fn has_stand_in(&self, next: Option<Match>) -> bool {
        let after_previous = self.previous.map(|previous| previous.a + 1);
        let before_next = next.and_then(|next| next.a.checked_sub(1));
        [after_previous, before_next].into_iter().flatten().any(|a| self.targets.get(a) == Some(&UNMATCHED))
    }

    /// How many words are spoilt, from `next` on, by what the output has between two matches that are consecutive in
    /// the reference.
    fn cost_of_step(&self, previous: Match, next: Match) -> usize {
        let next_in_output = (previous.a + 1..self.targets.len()).find(|&a| self.targets[a] != UNMATCHED);
        let is_break = next_in_output != Some(next.a);
        if is_break {
            return MOST_SPOILT;
        }
        let extra_words = (next.a - previous.a).saturating_sub(next.b - previous.b);
        if extra_words >= SHORTEST_INTERRUPTION { extra_words.min(MOST_SPOILT) } else { 0 }
    }

    fn count_unspoilt(&mut self, words: Range<usize>) {
        let first_unspoilt = words.start.max(self.spoilt_until);
        self.intact += words.end.saturating_sub(first_unspoilt);
    }
}
