//! Windows: from the labels of elements to the labels of their overlapping runs of some width.
//!
//! Two windows that overlap or touch make up a wider one, so the pair of their labels names it exactly. Labelling
//! those pairs as numbers doubles the width at each pass. No hash ever stands for a window.

use super::hashing::hashed;
use super::labels::{Algorithm, Labels, Windowless};
use super::records::{Pairs, label_pairs};
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;

/// How many windows a sequence has.
pub(crate) fn count(length: usize, width: usize) -> usize {
    length.saturating_sub(width.saturating_sub(1))
}

/// Labels the windows of the sequences, whose `lengths` are brought up to date.
pub(crate) fn label(
    mut labels: Labels,
    lengths: &mut [usize],
    width: usize,
    algorithm: Algorithm,
    job: Job,
) -> Result<Labels> {
    if width == 0 {
        return Err(Error::EmptyWindow);
    }
    if width == 1 {
        return Ok(labels);
    }
    let (windowless, mut reached) = (label_windowless(&labels, lengths, width, job)?, 1);
    while reached < width {
        let shift = reached.min(width - reached);
        labels = widen(&labels, lengths, shift, algorithm, job)?;
        reached += shift;
    }
    Ok(Labels { windowless, ..labels })
}

fn label_windowless(labels: &Labels, lengths: &[usize], width: usize, job: Job) -> Result<Windowless> {
    if lengths.iter().all(|&length| length >= width) {
        return Ok(Windowless::default());
    }
    let mut rest = &labels.values[..];
    let short = memory::collect(lengths.iter().map(|&length| rest.split_off(..length).filter(|_| length < width)))?;
    Ok(Windowless(hashed::label_values(short.iter(), short.len(), job)?.values))
}

/// Widens each window by `shift`, which is no more than the present width.
pub(crate) fn widen(
    labels: &Labels,
    lengths: &mut [usize],
    shift: usize,
    algorithm: Algorithm,
    job: Job,
) -> Result<Labels> {
    let (mut sequences, mut rest) = (memory::with_capacity(lengths.len())?, &labels.values[..]);
    for length in lengths {
        let sequence = rest.split_off(..*length).unwrap_or_default();
        let right = sequence.get(shift..).unwrap_or_default();
        sequences.push(Pairs { left: sequence, right, alphabet: labels.alphabet as u64 });
        *length = right.len();
    }
    label_pairs(&sequences, algorithm, job)
}
