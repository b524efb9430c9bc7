//! Copying the code points out of a `str`. The stable ABI does not let us read them in place.
#![allow(unsafe_code)]

use pyo3::ffi;
use pyo3::prelude::*;

/// Copies all the code points of `text` into `points`. Fails if they do not fit.
#[inline]
pub(super) fn copy_all(text: &Bound<PyAny>, points: &mut [u32]) -> PyResult<()> {
    let adds_null = 0;
    // SAFETY: the call writes no more than `points.len()` code points.
    let copied = unsafe { ffi::PyUnicode_AsUCS4(text.as_ptr(), points.as_mut_ptr(), points.len() as isize, adds_null) };
    if copied.is_null() { Err(PyErr::fetch(text.py())) } else { Ok(()) }
}

/// Fills `points` with the code points of `text` from position `start` on.
pub(super) fn copy_from(text: &Bound<PyAny>, start: usize, points: &mut [u32]) -> PyResult<()> {
    // The stable ABI copies only whole strings, so the piece first becomes a string of its own.
    let end = start + points.len();
    // SAFETY: the call checks its arguments, and returns a new reference or null.
    let piece = unsafe {
        let pointer = ffi::PyUnicode_Substring(text.as_ptr(), start as isize, end as isize);
        Bound::from_owned_ptr_or_err(text.py(), pointer)
    }?;
    copy_all(&piece, points)
}
