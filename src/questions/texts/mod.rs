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
    /// Where the passage is in the output.
    pub a: Range<usize>,
    /// Where the passage is in the reference.
    pub b: Range<usize>,
    /// How many words of the passage were matched.
    pub matched: usize,
    /// Whether the passage moved. The passages that do not cross and have the most words stayed, and the rest moved.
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
    /// The number of words in the reference.
    length_b: usize,
    /// For each word of the output, its position in the reference, or [`UNMATCHED`].
    targets: Vec<u32>,
}

impl TextComparison {
    /// Returns the share of the reference that comes through whole and in order. Rank outputs by this.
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

    /// Returns how often the next matched word of the output is not the next matched word of the reference.
    pub fn breaks(&self) -> usize {
        self.passages.len().saturating_sub(1)
    }

    /// Returns the breaks divided by the number of steps from one matched word to the next.
    pub fn break_rate(&self) -> f64 {
        let steps = self.matched.saturating_sub(1);
        self.breaks() as f64 / steps as f64
    }

    /// Returns the distance divided by the number of pairs of matched words.
    pub fn normalized(&self) -> f64 {
        self.distance as f64 / pairs(self.matched) as f64
    }

    /// Returns the matched share of the output, and that of the reference.
    pub fn coverage(&self) -> [f64; 2] {
        [self.targets.len(), self.length_b].map(|length| self.matched as f64 / length as f64)
    }

    /// Returns for each word of the output its position in the reference, if it was matched.
    pub fn mapping(&self) -> impl ExactSizeIterator<Item = Option<usize>> {
        self.targets.iter().map(|&target| (target != UNMATCHED).then_some(target as usize))
    }
}

/// Compares an output with its reference. The first `length_a` of the `labels` are the output's, and the rest are the
/// reference's.
pub(crate) fn compare(mut labels: Labels, length_a: usize, ngram: usize, job: Job) -> Result<TextComparison> {
    let targets = passages::targets(&labels, length_a, ngram, job)?;

    // The labels are no longer needed, so their memory is reused. The output's part takes a copy of the targets, which
    // is compacted into the permutation, and the reference's part is scratch.
    let (copy_of_targets, scratch) = labels.values.split_at_mut(length_a);
    let length_b = scratch.len();
    copy_of_targets.copy_from_slice(&targets);
    let permutation = matching::compact(copy_of_targets, scratch, job)?;
    let matched = permutation.len();

    // Counting overwrites the permutation, so the passages are cut first.
    let passages = cut_at_breaks(&targets, permutation, job)?;
    let distance = count::inversions(permutation, scratch, job)?;
    let intact_words = intact::count(&targets, length_b, job)?;
    Ok(TextComparison { passages, distance, matched, intact_words, length_b, targets })
}

/// Cuts the matched words of the output into passages. `permutation` is `targets` without the gaps that unmatched words
/// leave on both sides.
fn cut_at_breaks(targets: &[u32], permutation: &[u32], job: Job) -> Result<Vec<Passage>> {
    // A word crosses whatever its passage crosses, so a passage stays or moves as a whole.
    let stays = uncrossed::largest(permutation, job)?;
    let matches = targets.iter().enumerate().filter(|&(_, &target)| target != UNMATCHED);
    let mut passages = Vec::<Passage>::new();
    for (index, (position, &target)) in matches.enumerate() {
        job.tick(index)?;
        let a = position..position + 1;
        let b = target as usize..target as usize + 1;
        if let Some(passage) = passages.last_mut()
            && permutation[index] == permutation[index - 1] + 1
        {
            // The word follows the previous matched word in the reference too, so there is no break.
            passage.a.end = a.end;
            passage.b.end = b.end;
            passage.matched += 1;
        } else {
            memory::push(&mut passages, Passage { a, b, matched: 1, moved: !stays[index] })?;
        }
    }
    Ok(passages)
}
