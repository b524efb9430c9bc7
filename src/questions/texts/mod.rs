//! Comparing an output with its reference: match by passages, and then count the breaks, the inversions and the
//! [`intact`] words.

pub(crate) mod intact;

use std::ops::Range;

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::label::Labels;
use crate::pipeline::matching::{self, passages, uncrossed};
use crate::pipeline::{UNMATCHED, count};

/// A stretch between two breaks. It starts and ends with a matched word on both sides.
///
/// Its ranges slice what was compared, so for strings they count bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Passage {
    /// Where it is in the output.
    pub a: Range<usize>,
    /// Where it is in the reference.
    pub b: Range<usize>,
    /// How many of its words were matched.
    pub matched: usize,
    /// The passages that do not cross and have the most words stayed, and the rest moved.
    pub moved: bool,
}

/// How the order of an output differs from its reference's, from [`compare_texts`](crate::compare_texts).
///
/// A ratio whose divisor is 0 is NaN, so an empty output never scores as perfect.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TextComparison {
    /// The stretches between breaks, in the order of the output.
    pub passages: Vec<Passage>,
    /// Kendall's distance between the two orders of the matched words, each taken as a distinct item.
    pub distance: u64,
    /// How many words of each side were matched.
    pub matched: usize,
    /// How many words of the reference are [intact](Self::intact). Over several documents, add these up.
    pub intact_words: usize,
    length_b: usize,
    targets: Vec<u32>,
}

impl TextComparison {
    /// The share of the reference that comes through whole and in order. Rank outputs by this.
    ///
    /// A lone typo costs nothing, a header in mid-text its own length, a break at most 30 words, and text that is lost
    /// or scrambled all of its words.
    ///
    /// ```
    /// assert_eq!(tauseq::compare_texts(b"abcdeX", b"abcdef", 3)?.intact(), 1.0);
    /// assert_eq!(tauseq::compare_texts(b"defabc", b"abcdef", 3)?.intact(), 0.5);
    /// assert_eq!(tauseq::compare_texts(b"fedcba", b"abcdef", 3)?.intact(), 0.0);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    pub fn intact(&self) -> f64 {
        self.intact_words as f64 / self.length_b as f64
    }

    /// How often the next matched word of the output is not the next matched word of the reference.
    pub fn breaks(&self) -> usize {
        self.passages.len().saturating_sub(1)
    }

    /// The breaks over the steps from one matched word to the next.
    pub fn break_rate(&self) -> f64 {
        self.breaks() as f64 / self.matched.saturating_sub(1) as f64
    }

    /// The distance over the number of pairs of matched words.
    pub fn normalized(&self) -> f64 {
        self.distance as f64 / pairs(self.matched) as f64
    }

    /// The matched share of the output, and of the reference.
    pub fn coverage(&self) -> [f64; 2] {
        [self.targets.len(), self.length_b].map(|length| self.matched as f64 / length as f64)
    }

    /// For each word of the output, its position in the reference, if it was matched.
    pub fn mapping(&self) -> impl ExactSizeIterator<Item = Option<usize>> {
        self.targets.iter().map(|&target| (target != UNMATCHED).then_some(target as usize))
    }
}

/// The first `split` labels are the output's, and the rest the reference's.
pub(crate) fn compare(mut labels: Labels, split: usize, ngram: usize, job: Job) -> Result<TextComparison> {
    let targets = passages::targets(&labels, split, ngram, job)?;
    let (room, scratch) = labels.values.split_at_mut(split);
    room.copy_from_slice(&targets);
    let permutation = matching::compact(room, scratch, job)?;
    let passages = cut_at_breaks(&targets, permutation, job)?;
    let distance = count::inversions(permutation, scratch, job)?;
    let matched = permutation.len();
    let length_b = scratch.len();
    let intact_words = intact::count(&targets, length_b, job)?;
    Ok(TextComparison { passages, distance, matched, intact_words, length_b, targets })
}

/// `permutation` is `targets` without the gaps that unmatched words leave on both sides.
fn cut_at_breaks(targets: &[u32], permutation: &[u32], job: Job) -> Result<Vec<Passage>> {
    // A word crosses whatever its passage crosses, so a passage stays or moves as a whole.
    let stays = uncrossed::largest(permutation, job)?;
    let matches = targets.iter().enumerate().filter(|&(_, &target)| target != UNMATCHED);
    let mut passages = Vec::<Passage>::new();
    for (step, (i, &target)) in matches.enumerate() {
        job.tick(step)?;
        let j = target as usize;
        match passages.last_mut() {
            Some(passage) if permutation[step] == permutation[step - 1] + 1 => {
                (passage.a.end, passage.b.end) = (i + 1, j + 1);
                passage.matched += 1;
            }
            _ => memory::push(&mut passages, Passage { a: i..i + 1, b: j..j + 1, matched: 1, moved: !stays[step] })?,
        }
    }
    Ok(passages)
}
