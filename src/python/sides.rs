//! Two native sequences, as the dispatcher reads them.
#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::types::PyString;

use super::callbacks;
use super::items::Items;
use super::labelling::label_native;
use super::native::{Native, comparable, copy_code_points};
use super::watch::Watch;
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::{Algorithm, Labels};
use crate::questions::pair::key_block::KeyBlock;
use crate::questions::pair::sides::Sides;

pub(super) struct NativeSides<'a> {
    pub sequences: &'a [Native<'a>; 2],
    pub watch: &'a Watch,
}

impl<'a> Sides for NativeSides<'a> {
    type Numbers = Native<'a>;

    #[inline(always)]
    fn lengths(&self) -> [usize; 2] {
        [self.sequences[0].len(), self.sequences[1].len()]
    }

    fn numbers(&self) -> Option<[Native<'a>; 2]> {
        comparable(self.sequences).then_some(*self.sequences)
    }

    #[inline(always)]
    fn fill(&self, x: &mut KeyBlock, y: &mut KeyBlock, kernel: Kernel) -> bool {
        if let [Native::Chars(a, _), Native::Chars(b, _)] = *self.sequences {
            // SAFETY: work that reads a `str` keeps the GIL.
            let py = unsafe { Python::assume_attached() };
            return copy_code_points(a.bind(py), x.keys_mut()).is_ok()
                && copy_code_points(b.bind(py), y.keys_mut()).is_ok();
        }
        fill_from_containers(self.sequences, x, y, kernel)
    }

    fn label(self, algorithm: Algorithm, job: Job) -> Result<Option<Labels>> {
        label_native(self.sequences, algorithm, self.watch, job)
    }
}

/// It is kept out of line, so that the way of two words stays short.
#[inline(never)]
fn fill_from_containers(sequences: &[Native; 2], x: &mut KeyBlock, y: &mut KeyBlock, kernel: Kernel) -> bool {
    if let [Native::Items(a), Native::Items(b)] = *sequences {
        // SAFETY: work that reads a list keeps the GIL.
        let py = unsafe { Python::assume_attached() };
        if let Some(are_filled) = fill_from_words(py, [a, b], x, y) {
            return are_filled;
        }
    }
    comparable(sequences) && x.read_pair(y, &sequences[0], &sequences[1], kernel)
}

/// `None` unless all are exact strings, and false if two only share a hash.
#[inline(always)]
fn fill_from_words<'a>(py: Python, [a, b]: [Items<'a>; 2], x: &mut KeyBlock, y: &mut KeyBlock) -> Option<bool> {
    let word = |list: Items<'a>, index| {
        // SAFETY: this is only called below, where the lists are held. Hashing or comparing exact strings runs no
        // Python code, and takes no lock.
        unsafe { list.lend(py, index) }.filter(|item| item.is_exact_instance_of::<PyString>())
    };
    Items::hold(py, [a, b], || {
        for (list, block) in [(a, &mut *x), (b, &mut *y)] {
            for (index, key) in block.keys_mut().iter_mut().enumerate() {
                *key = callbacks::hash(&*word(list, index)?).ok()? as u32;
            }
        }
        let are_equal = |here, there| callbacks::equal(&*word(a, here)?, &*word(b, there)?).ok();
        Some(x.confirm(y, |here, there| are_equal(here, there) == Some(true)))
    })
}
