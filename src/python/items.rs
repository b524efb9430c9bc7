//! Reading the items of a list or tuple, without counting a reference where that can be spared.
#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use pyo3::{PyTypeInfo, ffi};

/// A list or tuple. A list may change whenever Python code runs, so each access checks its bounds.
#[derive(Clone, Copy)]
pub(super) struct Items<'a> {
    object: &'a Py<PyAny>,
    pub length: usize,
    get: unsafe extern "C" fn(*mut ffi::PyObject, ffi::Py_ssize_t) -> *mut ffi::PyObject,
}

impl<'a> Items<'a> {
    /// It also takes a subclass, unless that has an iteration of its own: then the items that it stores may not be
    /// the ones that it gives. Iterating over a list or tuple never calls `__getitem__`.
    pub fn new(object: &'a Bound<PyAny>) -> Option<Self> {
        let py = object.py();
        if let Ok(list) = object.cast::<PyList>() {
            let items = Self { object: object.as_unbound(), length: list.len(), get: ffi::PyList_GetItem };
            return iterates_like(object, PyList::type_object_raw(py)).then_some(items);
        }
        let length = object.cast::<PyTuple>().ok()?.len();
        let items = Self { object: object.as_unbound(), length, get: ffi::PyTuple_GetItem };
        iterates_like(object, PyTuple::type_object_raw(py)).then_some(items)
    }

    /// Like [`new`](Self::new) without the subclasses, which takes no call.
    #[inline(always)]
    pub fn exact(object: &'a Bound<PyAny>) -> Option<Self> {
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

/// Whether the object's type has the iteration of `base`.
pub(super) fn iterates_like(object: &Bound<PyAny>, base: *mut ffi::PyTypeObject) -> bool {
    // SAFETY: both are live types, and every type has this slot.
    unsafe { ffi::PyType_GetSlot(object.get_type_ptr(), ffi::Py_tp_iter) == ffi::PyType_GetSlot(base, ffi::Py_tp_iter) }
}
