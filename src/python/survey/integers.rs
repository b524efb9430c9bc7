//! Copying Python's ints into 64 bits each.
#![allow(unsafe_code)]

use pyo3::ffi;
use pyo3::prelude::*;

use crate::base::error::Result;
use crate::base::memory;

/// Some ints, each as the bits of an `i64` or each as those of a `u64`.
#[derive(Default)]
pub(super) struct Integers {
    /// The bits of each int, or 0 for an int that does not fit.
    pub bits: Vec<u64>,
    /// The indices in `bits` of the ints that do not fit.
    pub unfit: Vec<usize>,
}

impl Integers {
    pub fn with_capacity(capacity: usize) -> Result<Self> {
        Ok(Self { bits: memory::with_capacity(capacity)?, unfit: Vec::new() })
    }

    /// Appends `element` as an `i64` if `signed`, and otherwise as a `u64`. It must be an int, and there must be
    /// capacity left for it.
    #[inline(always)]
    pub fn push(&mut self, element: &Bound<PyAny>, signed: bool) -> Result<()> {
        let mut overflow = 0;
        // SAFETY: `element` is an int, for which this call cannot fail.
        let value = unsafe { ffi::PyLong_AsLongLongAndOverflow(element.as_ptr(), &mut overflow) };
        if overflow == 0 && (signed || value >= 0) {
            self.bits.push(value as u64);
            return Ok(());
        }
        // An int that is too large for an `i64` may still fit a `u64`.
        if overflow > 0
            && !signed
            && let Ok(unsigned) = element.extract()
        {
            self.bits.push(unsigned);
            return Ok(());
        }
        memory::push(&mut self.unfit, self.bits.len())?;
        self.bits.push(0);
        Ok(())
    }
}
