//! Labelling windows, which are the overlapping stretches of some width, from the labels of their elements.
//!
//! Two windows that overlap or touch make up a wider window, which the pair of their labels names exactly. Labelling
//! such pairs as numbers can double the width at each pass: a width of 7 is reached by way of 2 and 4. No hash ever
//! stands for a window.

use super::hashing::any_hashable;
use super::labels::{Algorithm, Labels, Windowless};
use super::records::{Pairs, label_pairs};
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;

/// Returns how many windows of `width` a sequence of `length` elements has.
pub(crate) fn count(length: usize, width: usize) -> usize {
    length.saturating_sub(width.saturating_sub(1))
}

/// Labels the windows of some sequences from their elements' `labels`. Each of `lengths` becomes a number of windows.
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
    let windowless = label_windowless(&labels, lengths, width, job)?;
    let mut width_so_far = 1;
    while width_so_far < width {
        let shift = width_so_far.min(width - width_so_far);
        labels = widen(&labels, lengths, shift, algorithm, job)?;
        width_so_far += shift;
    }
    Ok(Labels { windowless, ..labels })
}

/// Labels the sequences that are shorter than `width` as wholes.
fn label_windowless(labels: &Labels, lengths: &[usize], width: usize, job: Job) -> Result<Windowless> {
    if lengths.iter().all(|&length| length >= width) {
        return Ok(Windowless::default());
    }
    let mut rest = &labels.values[..];
    // Every sequence that has a window is `None` here, so all such sequences get the same label.
    let mut short_sequences = memory::with_capacity(lengths.len())?;
    for &length in lengths {
        let sequence = rest.split_off(..length);
        short_sequences.push(if length < width { sequence } else { None });
    }
    let sequence_labels = any_hashable::label_values(short_sequences.iter(), short_sequences.len(), job)?;
    Ok(Windowless(sequence_labels.values))
}

/// Labels the windows that are wider by `shift` than the windows of `labels`, and updates `lengths` to their numbers.
///
/// Each window is paired with the window `shift` places on. So `shift` must not exceed the present width.
pub(crate) fn widen(
    labels: &Labels,
    lengths: &mut [usize],
    shift: usize,
    algorithm: Algorithm,
    job: Job,
) -> Result<Labels> {
    let mut sequences = memory::with_capacity(lengths.len())?;
    let mut rest = &labels.values[..];
    for length in lengths {
        let sequence = rest.split_off(..*length).unwrap_or_default();
        let right = sequence.get(shift..).unwrap_or_default();
        sequences.push(Pairs { left: sequence, right, alphabet: labels.alphabet as u64 });
        *length = right.len();
    }
    label_pairs(&sequences, algorithm, job)
}
