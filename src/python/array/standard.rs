//! Reading the standard library's `array.array` in place.
#![allow(unsafe_code)]

use std::marker::PhantomData;

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;

use super::Array;
use crate::python::items::iterates_like;

/// The type `array.array`.
static STANDARD_ARRAY: PyOnceLock<Py<PyType>> = PyOnceLock::new();

/// Looks up the type `array.array`. This is done once, at import, so that [`is_standard_array`] runs no Python code.
pub(in crate::python) fn import_type(py: Python) -> PyResult<()> {
    let class = py.import("array")?.getattr("array")?.cast_into()?;
    STANDARD_ARRAY.get_or_init(py, || class.unbind());
    Ok(())
}

/// Tells whether `object` is an `array.array`. A subclass counts if it iterates over the numbers that it stores, and
/// exports them as its buffer.
pub(in crate::python) fn is_standard_array(object: &Bound<PyAny>) -> bool {
    let Some(base) = STANDARD_ARRAY.get(object.py()) else { return false };
    let base = base.as_ptr().cast();
    // SAFETY: both pointers are those of live types.
    let is_subclass = unsafe { ffi::PyType_IsSubtype(object.get_type_ptr(), base) } != 0;
    is_subclass && iterates_like(object, base) && exports_like(object, base)
}

/// Tells whether the type of `object` exports its buffer with the same function as the type `base`.
fn exports_like(object: &Bound<PyAny>, base: *mut ffi::PyTypeObject) -> bool {
    // SAFETY: both pointers are those of live types, and every type has this slot.
    let export_of = |class| unsafe { ffi::PyType_GetSlot(class, ffi::Py_bf_getbuffer) };
    export_of(object.get_type_ptr()) == export_of(base)
}

/// Returns NumPy's letter for the kind of number that has `type_code`, or `None` if the code is not that of a number.
fn kind_of_number(type_code: u8) -> Option<u8> {
    match type_code {
        b'b' | b'h' | b'i' | b'l' | b'q' => Some(b'i'),
        b'B' | b'H' | b'I' | b'L' | b'Q' => Some(b'u'),
        b'f' | b'd' => Some(b'f'),
        _ => None,
    }
}

impl<'a> Array<'a> {
    /// Returns `None` unless `object` is an `array.array` of numbers.
    ///
    /// # Safety
    ///
    /// The conditions of [`new`](Self::new) apply.
    pub unsafe fn of_standard_array(object: &'a Bound<PyAny>) -> Option<Self> {
        if !is_standard_array(object) {
            return None;
        }
        let mut view = ffi::Py_buffer::new();
        // SAFETY: `object` is alive, and the export of an `array.array` runs no Python code.
        let status = unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut view, ffi::PyBUF_FORMAT) };
        if status != 0 {
            // SAFETY: this thread is attached to Python.
            unsafe { ffi::PyErr_Clear() };
            return None;
        }
        let data = view.buf;
        let total_bytes = view.len;
        let element_bytes = view.itemsize;
        // SAFETY: the export has a format, since `PyBUF_FORMAT` asked for it.
        let type_code = unsafe { view.format.cast::<u8>().read() };
        // SAFETY: `view` is a live export. After its release, `data` stays valid until the array is resized.
        unsafe { ffi::PyBuffer_Release(&mut view) };

        let kind = kind_of_number(type_code)?;
        Some(Self {
            data: data.cast(),
            length: (total_bytes / element_bytes) as usize,
            stride: element_bytes,
            dtype: (kind, element_bytes as usize),
            is_byte_swapped: false,
            owner: PhantomData,
        })
    }
}
