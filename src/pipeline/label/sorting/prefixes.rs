//! Sorting strings by the first eight bytes in which they differ, which are sorted as numbers.
//!
//! That tells most strings apart without comparing any two. Those that tie are sorted again by what follows.

use super::sorted;
use crate::base::buckets::{histogram, positions_by_label};
use crate::base::error::{Result, check_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::labels::{Algorithm, Labels};

/// Up to this many strings, comparing them is faster than setting up the sort of numbers.
pub(crate) const FEW_STRINGS: usize = 24;

/// Strings that still tie after this many rounds are compared. That bounds the recursion, and ends it for strings that
/// differ only in trailing zeros.
const MOST_ROUNDS: usize = 8;

/// A string may be long, so checks come often.
const CHECK_EVERY: usize = 1 << 10;

/// Labels `length` strings in the order of their bytes. `string` gives the one at a position.
pub(crate) fn label<'a>(length: usize, string: &dyn Fn(usize) -> &'a [u8], job: Job) -> Result<Labels> {
    label_in_rounds(check_length(length)?, string, MOST_ROUNDS, job)
}

fn label_in_rounds<'a>(length: usize, string: &dyn Fn(usize) -> &'a [u8], rounds: usize, job: Job) -> Result<Labels> {
    if length <= FEW_STRINGS || rounds == 0 {
        return sorted::label(length, |i, j| Ok(compare(string(i), string(j))), job);
    }
    job.note(Path::Prefixes);
    let shared = shared_start(length, string, job)?;
    let mut labels = label_by_eight_bytes(length, |position| &string(position)[shared..], job)?;
    let sizes = histogram(&labels.values, labels.alphabet, job)?;
    if sizes.iter().all(|&size| size <= 1) {
        return Ok(labels);
    }
    let (positions, ends) = positions_by_label(&labels.values, sizes, job)?;
    let mut start = 0;
    let mut next_label = 0;
    for (step, end) in ends.into_iter().enumerate() {
        job.every(CHECK_EVERY, step)?;
        let tied = &positions[start..end as usize];
        let tied_string = |index: usize| string(tied[index] as usize);
        start = end as usize;
        if are_all_equal(tied.len(), tied_string, job)? {
            tied.iter().for_each(|&position| labels.values[position as usize] = next_label);
            next_label += u32::from(!tied.is_empty());
        } else {
            let within = label_in_rounds(tied.len(), &tied_string, rounds - 1, job)?;
            let dense = without_gaps(within, job)?;
            for (&position, label) in tied.iter().zip(dense.values) {
                labels.values[position as usize] = next_label + label;
            }
            next_label += dense.alphabet as u32;
        }
    }
    Ok(Labels::new(labels.values, next_label as usize))
}

/// Lists often hold one string many times, and then its address tells that it is equal.
fn compare(x: &[u8], y: &[u8]) -> std::cmp::Ordering {
    if std::ptr::eq(x, y) { std::cmp::Ordering::Equal } else { x.cmp(y) }
}

/// The number of leading bytes that all the strings have in common.
fn shared_start<'a>(length: usize, string: impl Fn(usize) -> &'a [u8], job: Job) -> Result<usize> {
    let mut shared = string(0);
    for position in 1..length {
        job.every(CHECK_EVERY, position)?;
        if shared.is_empty() {
            break;
        }
        let other = string(position);
        if !other.starts_with(shared) {
            shared = &shared[..shared.iter().zip(other).take_while(|(x, y)| x == y).count()];
        }
    }
    Ok(shared.len())
}

fn label_by_eight_bytes<'a>(length: usize, string: impl Fn(usize) -> &'a [u8], job: Job) -> Result<Labels> {
    let mut keys = memory::with_capacity(length)?;
    job.strides(length, |positions| keys.extend(positions.map(|position| first_eight(string(position)))))?;
    Labels::of_primitives(&[&keys], Algorithm::Sort, job)
}

/// The first eight bytes as a number that is ordered as they are. A shorter string is padded with zeros.
fn first_eight(string: &[u8]) -> u64 {
    match string.first_chunk() {
        Some(&bytes) => u64::from_be_bytes(bytes),
        None => (0..).zip(string).fold(0, |number, (place, &byte)| number | u64::from(byte) << (56 - 8 * place)),
    }
}

fn are_all_equal<'a>(length: usize, string: impl Fn(usize) -> &'a [u8], job: Job) -> Result<bool> {
    if length < 2 {
        return Ok(true);
    }
    let first = string(0);
    for position in 1..length {
        job.every(CHECK_EVERY, position)?;
        if compare(first, string(position)).is_ne() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Numbers in a narrow range leave labels unused, and those gaps would add up over all the ties.
fn without_gaps(mut labels: Labels, job: Job) -> Result<Labels> {
    if labels.alphabet <= labels.values.len() {
        return Ok(labels);
    }
    let mut new_labels = histogram(&labels.values, labels.alphabet, job)?;
    let mut used = 0;
    for entry in &mut new_labels {
        let is_used = *entry > 0;
        *entry = used;
        used += u32::from(is_used);
    }
    labels.values.iter_mut().for_each(|label| *label = new_labels[*label as usize]);
    Ok(Labels::new(labels.values, used as usize))
}
