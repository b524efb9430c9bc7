//! Sorting strings by the first eight bytes in which they differ, which are sorted as numbers.
//!
//! Those bytes tell most strings apart without comparing any two. Strings that tie are sorted in another *round*, by
//! the bytes that follow.

use std::cmp::Ordering;

use super::by_merging;
use crate::base::buckets::{histogram, positions_by_label};
use crate::base::error::{Result, check_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::labels::{Algorithm, Labels};

/// Up to this many strings, comparing them is faster than setting up the sort of numbers.
pub(crate) const MOST_STRINGS_COMPARED: usize = 24;

/// Strings that still tie after this many rounds are compared. The limit bounds the recursion, and ends it for strings
/// that differ only in trailing zeros.
const MOST_PREFIX_ROUNDS: usize = 8;

/// A string may be long, so the job is checked after as few strings as this.
const STRINGS_BETWEEN_CHECKS: usize = 1 << 10;

/// Labels `length` strings in the order of their bytes. `string_at` gives the string at a position.
pub(crate) fn label<'a>(length: usize, string_at: &dyn Fn(usize) -> &'a [u8], job: Job) -> Result<Labels> {
    check_length(length)?;
    label_in_rounds(length, string_at, MOST_PREFIX_ROUNDS, job)
}

fn label_in_rounds<'a>(
    length: usize,
    string_at: &dyn Fn(usize) -> &'a [u8],
    rounds_left: usize,
    job: Job,
) -> Result<Labels> {
    if length <= MOST_STRINGS_COMPARED || rounds_left == 0 {
        return by_merging::label(length, |left, right| Ok(compare(string_at(left), string_at(right))), job);
    }
    job.note(Path::Prefixes);
    let shared_length = length_of_shared_start(length, string_at, job)?;
    let labels = label_by_eight_bytes(length, |position| &string_at(position)[shared_length..], job)?;
    break_ties(labels, string_at, rounds_left - 1, job)
}

/// Refines `labels`, which order the strings only by eight bytes, so that they order the whole strings.
fn break_ties<'a>(
    mut labels: Labels,
    string_at: &dyn Fn(usize) -> &'a [u8],
    rounds_left: usize,
    job: Job,
) -> Result<Labels> {
    let copies = histogram(&labels.values, labels.alphabet, job)?;
    if copies.iter().all(|&count| count <= 1) {
        return Ok(labels);
    }
    let (positions, ends) = positions_by_label(&labels.values, copies, job)?;
    let mut start = 0;
    let mut next_label = 0;
    for (old_label, end) in ends.into_iter().enumerate() {
        job.every(STRINGS_BETWEEN_CHECKS, old_label)?;
        let tied_positions = &positions[start..end as usize];
        let tied_string_at = |index: usize| string_at(tied_positions[index] as usize);
        start = end as usize;
        if are_all_equal(tied_positions.len(), tied_string_at, job)? {
            for &position in tied_positions {
                labels.values[position as usize] = next_label;
            }
            // An old label that no string has takes no new label.
            if !tied_positions.is_empty() {
                next_label += 1;
            }
        } else {
            let tied_labels = label_in_rounds(tied_positions.len(), &tied_string_at, rounds_left, job)?;
            let tied_labels = without_gaps(tied_labels, job)?;
            for (&position, label) in tied_positions.iter().zip(tied_labels.values) {
                labels.values[position as usize] = next_label + label;
            }
            next_label += tied_labels.alphabet as u32;
        }
    }
    Ok(Labels::new(labels.values, next_label as usize))
}

/// Compares two strings. Lists often hold one string many times, and then its address tells that it is equal.
fn compare(left: &[u8], right: &[u8]) -> Ordering {
    if std::ptr::eq(left, right) { Ordering::Equal } else { left.cmp(right) }
}

/// Returns the number of leading bytes that all `length` strings have in common. There must be at least one string.
fn length_of_shared_start<'a>(length: usize, string_at: impl Fn(usize) -> &'a [u8], job: Job) -> Result<usize> {
    let mut shared = string_at(0);
    for position in 1..length {
        job.every(STRINGS_BETWEEN_CHECKS, position)?;
        if shared.is_empty() {
            break;
        }
        let string = string_at(position);
        if !string.starts_with(shared) {
            let equal_bytes = shared.iter().zip(string).take_while(|(left, right)| left == right).count();
            shared = &shared[..equal_bytes];
        }
    }
    Ok(shared.len())
}

/// Labels `length` strings in the order of their first eight bytes.
fn label_by_eight_bytes<'a>(length: usize, string_at: impl Fn(usize) -> &'a [u8], job: Job) -> Result<Labels> {
    let mut keys = memory::with_capacity(length)?;
    job.strides(length, |positions| {
        keys.extend(positions.map(|position| first_eight_bytes(string_at(position))));
    })?;
    Labels::of_primitives(&[&keys], Algorithm::Sort, job)
}

/// Returns the first eight bytes of `string` as a number that is ordered as they are. Missing bytes count as zeros.
fn first_eight_bytes(string: &[u8]) -> u64 {
    if let Some(&bytes) = string.first_chunk() {
        return u64::from_be_bytes(bytes);
    }
    let mut number = 0;
    for (index, &byte) in (0..).zip(string) {
        let bytes_below = 7 - index;
        number |= u64::from(byte) << (u8::BITS * bytes_below);
    }
    number
}

fn are_all_equal<'a>(length: usize, string_at: impl Fn(usize) -> &'a [u8], job: Job) -> Result<bool> {
    if length < 2 {
        return Ok(true);
    }
    let first = string_at(0);
    for position in 1..length {
        job.every(STRINGS_BETWEEN_CHECKS, position)?;
        if compare(first, string_at(position)).is_ne() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Closes the gaps in `labels`, if their alphabet is larger than their number.
///
/// Numbers in a narrow range leave labels unused, and such gaps would add up over all the ties.
fn without_gaps(mut labels: Labels, job: Job) -> Result<Labels> {
    if labels.alphabet <= labels.values.len() {
        return Ok(labels);
    }
    // An old label's entry first has its number of copies, and then its new label.
    let mut new_labels = histogram(&labels.values, labels.alphabet, job)?;
    let mut next_label = 0;
    for entry in &mut new_labels {
        let is_used = *entry > 0;
        *entry = next_label;
        // Without a branch, only a label that is used takes a new label.
        next_label += u32::from(is_used);
    }
    for label in &mut labels.values {
        *label = new_labels[*label as usize];
    }
    Ok(Labels::new(labels.values, next_label as usize))
}
