//! Labelling records, from the labels of their fields.
//!
//! Two labels side by side are a number of two digits, which names the pair exactly and is ordered as the pair is.

use super::labels::{Algorithm, Labels};
use super::numbers::keys::{Domain, Keys};
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;

/// Labels records by their `first` field and their `others`, each of which has a label for each record.
///
/// A missing field is a value like any other.
#[cfg(any(feature = "python", test))]
pub(crate) fn label(first: Labels, others: Vec<Labels>, algorithm: Algorithm, job: Job) -> Result<Labels> {
    let mut labels = Labels { missing: None, ..first };
    for field in others {
        // The records go in as two halves, since the labellers size their tables for two sequences of equal contents.
        let length = labels.values.len();
        let middle = length / 2;
        let halves = [0..middle, middle..length].map(|half| Pairs {
            left: &labels.values[half.clone()],
            right: &field.values[half],
            alphabet: field.alphabet as u64,
        });
        labels = label_pairs(&halves, algorithm, job)?;
    }
    Ok(labels)
}

/// Labels the pairs in `sequences` as numbers.
pub(super) fn label_pairs(sequences: &[Pairs], algorithm: Algorithm, job: Job) -> Result<Labels> {
    let labels = Labels::of_numbers(sequences, algorithm, job)?;
    Ok(labels.expect("these keys fit every domain"))
}

/// A sequence of pairs of labels. The sequence is as long as `right`, and `left` may be longer.
pub(super) struct Pairs<'a> {
    pub left: &'a [u32],
    pub right: &'a [u32],
    /// Every label of `right` is less than this size, which is the base of the two digits.
    pub alphabet: u64,
}

impl Keys for Pairs<'_> {
    fn len(&self) -> usize {
        self.right.len()
    }

    fn read(&self, start: usize, keys: &mut [u64], _: Domain, kernel: Kernel) -> bool {
        kernel.vectorized(
            #[inline(always)]
            || {
                let lefts = &self.left[start..];
                let rights = &self.right[start..];
                for ((key, &left), &right) in keys.iter_mut().zip(lefts).zip(rights) {
                    *key = u64::from(left) * self.alphabet + u64::from(right);
                }
            },
        );
        true
    }
}
