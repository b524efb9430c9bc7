//! Records: from the labels of their fields to labels of their own.
//!
//! Two labels side by side are a number of two digits, which names the pair exactly and is ordered as the pair is.

use super::labels::{Algorithm, Labels};
use super::numbers::keys::{Domain, Keys};
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;

/// Labels records by their fields, which have a label for each record. A missing field is a value like any other.
#[cfg(any(feature = "python", test))]
pub(crate) fn label(first: Labels, others: Vec<Labels>, algorithm: Algorithm, job: Job) -> Result<Labels> {
    let mut labels = Labels { missing: None, ..first };
    for field in others {
        // In two halves, since the labellers expect two sequences with the same contents, and size their tables so.
        let middle = labels.values.len() / 2;
        let halves = [0..middle, middle..labels.values.len()].map(|half| Pairs {
            left: &labels.values[half.clone()],
            right: &field.values[half],
            alphabet: field.alphabet as u64,
        });
        labels = label_pairs(&halves, algorithm, job)?;
    }
    Ok(labels)
}

pub(super) fn label_pairs(sequences: &[Pairs], algorithm: Algorithm, job: Job) -> Result<Labels> {
    Ok(Labels::of_numbers(sequences, algorithm, job)?.expect("these keys fit every domain"))
}

/// A sequence of pairs of labels. It is as long as `right`.
pub(super) struct Pairs<'a> {
    pub left: &'a [u32],
    pub right: &'a [u32],
    /// Every label of `right` is less than this.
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
                for ((key, &left), &right) in keys.iter_mut().zip(&self.left[start..]).zip(&self.right[start..]) {
                    *key = u64::from(left) * self.alphabet + u64::from(right);
                }
            },
        );
        true
    }
}
