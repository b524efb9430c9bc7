//! Near copies among columns of numbers that have nulls, read in place beside their masks.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.
#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::types::PyType;

use super::aliases::Object;
use super::array::Array;
use super::errors::not_native;
use super::pins::pin_all;
use super::wanted::Wanted;
use super::watch::Watch;
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::pipeline::label::numbers::keys::{Domain, Keys, NAN_KEY, has_nan};
use crate::pipeline::label::{Algorithm, Labels};
use crate::questions::pair;
use crate::questions::pair::question::Settings;
use crate::questions::pair::sides::Sides;

/// Numbers of which some are missing. A missing number has the key of NaN in every domain.
#[derive(Clone, Copy)]
struct Masked<'a> {
    numbers: Array<'a>,
    /// A flag for each number, which is not 0 if the number is missing. It is `None` if no number is missing.
    mask: Option<&'a [u8]>,
}

impl<'a> Masked<'a> {
    /// Returns `None` unless `numbers` is a native array, and `mask` is Python's `None` or has a byte for each number.
    ///
    /// # Safety
    ///
    /// The arrays must be pinned while the result is in use.
    unsafe fn new(numbers: &'a Bound<PyAny>, mask: &'a Bound<PyAny>) -> Option<Self> {
        // SAFETY: the caller has pinned `numbers`.
        let numbers = unsafe { Array::new(numbers) }?;
        if mask.is_none() {
            return Some(Self { numbers, mask: None });
        }
        // SAFETY: the caller has pinned `mask`.
        let mask = unsafe { Array::new(mask) }?.as_slice()?;
        if mask.len() != numbers.len() {
            return None;
        }
        Some(Self { numbers, mask: Some(mask) })
    }
}

impl Keys for Masked<'_> {
    fn len(&self) -> usize {
        self.numbers.len()
    }

    fn domain(&self) -> Domain {
        self.numbers.domain()
    }

    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool {
        if !self.numbers.read(start, keys, domain, kernel) {
            return false;
        }
        kernel.vectorized(
            #[inline(always)]
            || {
                // The greatest integer has the key of NaN too, and must not pass for missing.
                if domain != Domain::Float && has_nan(keys) {
                    return false;
                }
                let Some(mask) = self.mask else { return true };
                let flags = &mask[start..][..keys.len()];
                // Most chunks have no null, and a look at their flags is far faster than a pass over their keys. The
                // fold stands for `any`, which may stop early and so is not vectorised.
                let has_null = flags.iter().fold(0, |union, flag| union | flag) != 0;
                if !has_null {
                    return true;
                }
                // Every key is written, changed or not, so that the loop has no branch.
                for (key, &flag) in keys.iter_mut().zip(flags) {
                    *key = if flag == 0 { *key } else { NAN_KEY };
                }
                true
            },
        )
    }
}

impl<'a> Sides for [Masked<'a>; 2] {
    type Numbers = Masked<'a>;

    fn lengths(&self) -> [usize; 2] {
        self.map(|side| side.len())
    }

    fn numbers(&self) -> Option<Self> {
        Some(*self)
    }

    /// Always declines. The key of a null would keep whole numbers from being their own labels, so the package takes
    /// the nulls out before labelling.
    fn label(self, _: Algorithm, _: Job) -> Result<Option<Labels>> {
        Ok(None)
    }
}

/// Does what [`compare`](super::pair::compare) does with its default options, for two `arrays` that are near copies.
/// `masks` has a mask or `None` for each array.
///
/// Arrays that are short, or are no near copies, are left to the package by a `Failure` with the fault `NOT_NATIVE`.
#[pyfunction]
pub(super) fn compare_masked<'py>(
    wanted: &Bound<'py, PyType>,
    arrays: [Object<'py>; 2],
    masks: [Object<'py>; 2],
    workers: usize,
) -> PyResult<Object<'py>> {
    let py = wanted.py();
    let wanted = Wanted::new(wanted);
    let _pins = pin_all(arrays.iter().chain(&masks))?;
    // SAFETY: the arrays are pinned.
    let sides = unsafe { Masked::new(&arrays[0], &masks[0]).zip(Masked::new(&arrays[1], &masks[1])) };
    let (a, b) = sides.ok_or_else(not_native)?;
    let question = wanted.question;
    let prepare = |job: Job| pair::prepare([a, b], question, Settings::PLAIN, job);
    let prepared = Watch::run_on(py, a.len() + b.len(), workers, prepare)?;
    wanted.finish(prepared, workers)
}
