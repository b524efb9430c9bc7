//! The one pass over all elements that finds their types.
//!
//! Each element gets a *code* of one byte, which names its type. The pass reads a *stretch* of many elements at a time,
//! and lets Python code run only between two stretches.
#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::types::{PyInt, PyType};

use super::integers::Integers;
use super::stretches::for_each_stretch;
use crate::base::memory;
use crate::pipeline::label::total_length;
use crate::python::errors::changed;

/// The code of the elements whose type first appears when all other codes are taken.
const UNLISTED_TYPE: u8 = u8::MAX;

/// What the pass has found.
pub(super) struct Census {
    /// The first 255 distinct types, in order of first appearance.
    pub types: Vec<Py<PyType>>,
    /// For each element, the index of its type in `types`, or [`UNLISTED_TYPE`].
    pub codes: Vec<u8>,
    /// The elements of the exact type `int`, as signed numbers. They are copied on the way, since they are so cheap to
    /// label that a second pass over them would show.
    pub exact_ints: Integers,
}

impl Census {
    /// Looks at each element of the `lists`, which have these `lengths`.
    pub fn take(py: Python, lists: &[Bound<PyAny>], lengths: &[usize]) -> PyResult<Self> {
        let total = total_length(lengths.iter().copied())?;
        let mut codes = memory::zeroed(total)?;
        let mut types = Vec::new();
        let mut exact_ints = Integers::default();
        let mut unwritten_codes = &mut codes[..];
        for_each_stretch(py, lists, lengths, |list, stretch| {
            let stretch_codes = unwritten_codes.split_off_mut(..stretch.len()).unwrap_or_default();
            // Neighbours mostly share their type, so `types` is searched only where the type changes.
            let mut last_type = std::ptr::null_mut();
            let mut last_code = UNLISTED_TYPE;
            for (code, index) in stretch_codes.iter_mut().zip(stretch) {
                // SAFETY: no Python code runs within a stretch.
                let element = unsafe { list.peek(py, index) }.ok_or_else(changed)?;
                if element.get_type_ptr() != last_type {
                    last_type = element.get_type_ptr();
                    last_code = code_of(&element, &mut types);
                }
                *code = last_code;
                if element.is_exact_instance_of::<PyInt>() {
                    // The first int reserves room for all elements, so lists without ints cost no memory.
                    if exact_ints.bits.capacity() == 0 {
                        exact_ints.bits = memory::with_capacity(total)?;
                    }
                    let signed = true;
                    exact_ints.push(&element, signed)?;
                }
            }
            Ok(())
        })?;
        Ok(Self { types, codes, exact_ints })
    }
}

/// Returns the code for the type of `element`. A new type is added to `types`, if there is a code left for it.
#[inline(never)]
fn code_of(element: &Bound<PyAny>, types: &mut Vec<Py<PyType>>) -> u8 {
    if let Some(code) = types.iter().position(|known| known.as_ptr() == element.get_type_ptr().cast()) {
        return code as u8;
    }
    let code = types.len() as u8;
    if code != UNLISTED_TYPE {
        types.push(element.get_type().unbind());
    }
    code
}
