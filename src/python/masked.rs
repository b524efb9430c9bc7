//! Near copies among columns of numbers that have nulls, read in place beside their masks.
#![allow(unsafe_code)]

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyType;

use super::array::{Array, pin_all};
use super::errors::unless_failed;
use super::pair::Wanted;
use super::watch::Watch;
use crate::base::cpu::Kernel;
use crate::base::job::Job;
use crate::pipeline::label::numbers::keys::{Domain, Keys, NAN, has_nan};
use crate::pipeline::matching::rules::Rules;
use crate::questions::pair::Rest;

/// Numbers of which some are missing. Those have the key of NaN in every domain.
#[derive(Clone, Copy)]
struct Masked<'a> {
    numbers: Array<'a>,
    /// It is not 0 where a number is missing. `None` if none is.
    mask: Option<&'a [u8]>,
}

impl<'a> Masked<'a> {
    /// # Safety
    ///
    /// The arrays must be pinned while the result is in use.
    unsafe fn new(numbers: &'a Bound<PyAny>, mask: &'a Bound<PyAny>) -> Option<Self> {
        // SAFETY: passed on to the caller.
        let numbers = unsafe { Array::new(numbers) }?;
        if mask.is_none() {
            return Some(Self { numbers, mask: None });
        }
        // SAFETY: as above.
        let mask = unsafe { Array::new(mask) }?.as_slice()?;
        (mask.len() == numbers.len()).then_some(Self { numbers, mask: Some(mask) })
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
                // The greatest integer has that key too, and must not pass for missing.
                if domain != Domain::Float && has_nan(keys) {
                    return false;
                }
                let Some(mask) = self.mask else { return true };
                for (key, &flag) in keys.iter_mut().zip(&mask[start..]) {
                    *key = if flag == 0 { *key } else { NAN };
                }
                true
            },
        )
    }
}

/// What is wanted of two arrays, each with a mask or `None`. `None` unless they are near copies.
#[pyfunction]
pub(super) fn compare_masked<'py>(
    wanted: &Bound<'py, PyType>,
    arrays: [Bound<'py, PyAny>; 2],
    masks: [Bound<'py, PyAny>; 2],
    workers: usize,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let py = wanted.py();
    let normalized = match Wanted::new(wanted) {
        Wanted::Distance => false,
        Wanted::Normalized => true,
        Wanted::Alignment(_) => return Ok(None),
    };
    let _pins = pin_all(arrays.iter().chain(&masks))?;
    // SAFETY: the arrays are pinned.
    let Some((a, b)) = (unsafe { Masked::new(&arrays[0], &masks[0]).zip(Masked::new(&arrays[1], &masks[1])) }) else {
        return Ok(None);
    };
    let work = |job: Job| Rest::of(a, b, Rules::STRICT, normalized, job)?.map(|rest| rest.score(job)).transpose();
    let Some(score) = unless_failed(py, Watch::run_on(py, 2 * a.len(), workers, work))?.flatten() else {
        return Ok(None);
    };
    if normalized { score.normalized().into_bound_py_any(py) } else { score.distance.into_bound_py_any(py) }.map(Some)
}
