//! The pipeline's stages one by one, for the benchmarks. No promise of stability covers this.
#![expect(clippy::missing_errors_doc, reason = "this is no API")]

use crate::base::error::Error;
use crate::base::job::Job;
use crate::pipeline::label::{Algorithm, Labels};
use crate::pipeline::{count, matching};

/// Returns the labels of both sequences end to end, and the size of their alphabet.
pub fn label(a: &[u64], b: &[u64], sort: bool) -> Result<(Vec<u32>, usize), Error> {
    let algorithm = if sort { Algorithm::Sort } else { Algorithm::Hash };
    let labels = Labels::of_primitives(&[a, b], algorithm, Job::plain())?;
    Ok((labels.values, labels.alphabet))
}

/// Turns the first half of `labels` into the permutation.
pub fn match_copies(labels: &mut [u32], alphabet: usize) -> Result<(), Error> {
    let (a, b) = labels.split_at_mut(labels.len() / 2);
    matching::all(a, b, alphabet, Job::plain())
}

/// Counts the inversions of the permutation in the first half of `matched`.
pub fn count(matched: &mut [u32]) -> Result<u64, Error> {
    let (permutation, scratch) = matched.split_at_mut(matched.len() / 2);
    count::inversions(permutation, scratch, Job::plain())
}
