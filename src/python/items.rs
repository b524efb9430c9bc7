//! Reading the items of a list or tuple, without counting a reference where that can be spared.
#![allow(unsafe_code)]

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

/// An exact list or tuple. A list may change whenever Python code runs, so each access checks its bounds.
#[derive(Clone, Copy)]
pub(super) struct Items<'a> {
    object: &'a Py<PyAny>,
    pub length: usize,
    get: unsafe extern "C" fn(*mut ffi::PyObject, ffi::Py_ssize_t) -> *mut ffi::PyObject,
}

impl<'a> Items<'a> {
    pub fn new(object: &'a Bound<PyAny>) -> Option<Self> {
        if let Ok(list) = object.cast_exact::<PyList>() {
            return Some(Self { object: object.as_unbound(), length: list.len(), get: ffi::PyList_GetItem });
        }
        let length = object.cast_exact::<PyTuple>().ok()?.len();
        Some(Self { object: object.as_unbound(), length, get: ffi::PyTuple_GetItem })
    }

    /// `None` if the list has shrunk.
    ///
    /// # Safety
    ///
    /// No Python code may run, and the GIL may not be released, while the result is in use.
    #[inline(always)]
    pub unsafe fn peek<'py>(self, py: Python<'py>, index: usize) -> Option<Borrowed<'a, 'py, PyAny>> {
        // SAFETY: `get` suits the object's type, and returns null or an item that the container keeps alive.
        unsafe { Borrowed::from_ptr_or_err(py, (self.get)(self.object.as_ptr(), index as ffi::Py_ssize_t)) }.ok()
    }

    pub fn get<'py>(self, py: Python<'py>, index: usize) -> Option<Bound<'py, PyAny>> {
        // SAFETY: the reference is made an owned one at once.
        unsafe { self.peek(py, index) }.map(Borrowed::to_owned)
    }
}
