//! Two native sequences, as the dispatcher reads them.
#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::types::PyString;

use super::items::Items;
use super::labelling::label_native;
use super::native::{Native, are_comparable};
use super::watch::Watch;
use super::{callbacks, code_points};
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::{Algorithm, Labels};
use crate::questions::pair::key_block::KeyBlock;
use crate::questions::pair::sides::Sides;

pub(super) struct NativeSides<'a> {
    pub sequences: &'a [Native<'a>; 2],
    /// The watch that gets any exception that Python raises during labelling.
    pub watch: &'a Watch,
}

impl<'a> Sides for NativeSides<'a> {
    type Numbers = Native<'a>;

    #[inline(always)]
    fn lengths(&self) -> [usize; 2] {
        [self.sequences[0].len(), self.sequences[1].len()]
    }

    fn numbers(&self) -> Option<[Native<'a>; 2]> {
        are_comparable(self.sequences).then_some(*self.sequences)
    }

    #[inline(always)]
    fn fill(&self, block_a: &mut KeyBlock, block_b: &mut KeyBlock, kernel: Kernel) -> bool {
        if let [Native::Chars(a, _), Native::Chars(b, _)] = *self.sequences {
            // SAFETY: work that reads a `str` keeps the GIL.
            let py = unsafe { Python::assume_attached() };
            return code_points::copy_all(a.bind(py), block_a.keys_mut()).is_ok()
                && code_points::copy_all(b.bind(py), block_b.keys_mut()).is_ok();
        }
        fill_from_containers(self.sequences, block_a, block_b, kernel)
    }

    fn label(self, algorithm: Algorithm, job: Job) -> Result<Option<Labels>> {
        label_native(self.sequences, algorithm, self.watch, job)
    }
}

/// Does the work of [`Sides::fill`] for any `sequences` except two of the type `str`.
///
/// This is kept out of line, so that the code that runs for two words stays short.
#[inline(never)]
fn fill_from_containers(
    sequences: &[Native; 2],
    block_a: &mut KeyBlock,
    block_b: &mut KeyBlock,
    kernel: Kernel,
) -> bool {
    if let [Native::Items(a), Native::Items(b)] = *sequences {
        // SAFETY: work that reads a list keeps the GIL.
        let py = unsafe { Python::assume_attached() };
        if let Some(are_filled) = fill_from_words(py, [a, b], block_a, block_b) {
            return are_filled;
        }
    }
    are_comparable(sequences) && block_a.read_pair(block_b, &sequences[0], &sequences[1], kernel)
}

/// Fills the blocks with the hashes of the words in the lists `a` and `b`.
///
/// Returns `None` unless all elements are exact strings, and `Some(false)` if two unequal words share a hash.
#[inline(always)]
fn fill_from_words<'a>(
    py: Python,
    [a, b]: [Items<'a>; 2],
    block_a: &mut KeyBlock,
    block_b: &mut KeyBlock,
) -> Option<bool> {
    let word_at = |list: Items<'a>, index| {
        // SAFETY: `word_at` is only called while the lists are held. Hashing or comparing exact strings runs no Python
        // code, and takes no lock.
        let item = unsafe { list.lend(py, index) };
        item.filter(|item| item.is_exact_instance_of::<PyString>())
    };
    Items::hold(py, [a, b], || {
        for (list, block) in [(a, &mut *block_a), (b, &mut *block_b)] {
            for (index, key) in block.keys_mut().iter_mut().enumerate() {
                let word = word_at(list, index)?;
                *key = callbacks::hash(&word).ok()? as u32;
            }
        }
        let are_equal = |index_a, index_b| {
            let Some(word_a) = word_at(a, index_a) else { return false };
            let Some(word_b) = word_at(b, index_b) else { return false };
            callbacks::equal(&word_a, &word_b).unwrap_or(false)
        };
        Some(block_a.confirm(block_b, are_equal))
    })
}
