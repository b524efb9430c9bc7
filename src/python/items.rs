//! Reading the items of a list or tuple, without counting a reference where that can be spared.
//!
//! Only the GIL keeps another thread from freeing an item that is borrowed. On free-threaded Python,
//! [`Items::peek`] therefore takes a reference, and [`Items::lend`] needs the list to be locked.
#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::sync::critical_section::with_critical_section2;
use pyo3::types::{PyList, PyTuple};
use pyo3::{BoundObject, PyTypeInfo, ffi};

/// An item that is looked at briefly.
#[cfg(not(Py_GIL_DISABLED))]
pub(super) type Peeked<'a, 'py> = Borrowed<'a, 'py, PyAny>;
#[cfg(Py_GIL_DISABLED)]
pub(super) type Peeked<'a, 'py> = Bound<'py, PyAny>;

/// A list or tuple. A list may change whenever Python code runs, on any thread, so each access checks its bounds.
#[derive(Clone, Copy)]
pub(super) struct Items<'a> {
    object: &'a Py<PyAny>,
    pub length: usize,
    /// It gives a borrowed reference, or null if the index is out of range.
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

    /// Keeps other threads from changing two lists while `work` runs. With the GIL, that takes nothing more.
    #[inline(always)]
    pub fn hold<T>(py: Python, [a, b]: [Self; 2], work: impl FnOnce() -> T) -> T {
        with_critical_section2(a.object.bind(py), b.object.bind(py), work)
    }

    /// `None` if the list has shrunk.
    ///
    /// # Safety
    ///
    /// While the result is in use, the list must be [held](Self::hold), and this thread may not run Python code,
    /// release the GIL or wait for another of Python's locks.
    #[inline(always)]
    pub unsafe fn lend<'py>(self, py: Python<'py>, index: usize) -> Option<Borrowed<'a, 'py, PyAny>> {
        // SAFETY: `get` suits the object's type, and returns null or an item that the container keeps alive.
        unsafe { Borrowed::from_ptr_or_err(py, (self.get)(self.object.as_ptr(), index as ffi::Py_ssize_t)) }.ok()
    }

    /// `None` if the list has shrunk.
    ///
    /// # Safety
    ///
    /// No Python code may run, and the GIL may not be released, while the result is in use.
    #[cfg(not(Py_GIL_DISABLED))]
    #[inline(always)]
    pub unsafe fn peek<'py>(self, py: Python<'py>, index: usize) -> Option<Peeked<'a, 'py>> {
        // SAFETY: the GIL holds the list, and the rest is passed on to the caller.
        unsafe { self.lend(py, index) }
    }

    /// `None` if the list has shrunk.
    ///
    /// # Safety
    ///
    /// There is no condition, but callers must keep to that of the build with the GIL.
    #[cfg(Py_GIL_DISABLED)]
    #[inline(always)]
    pub unsafe fn peek<'py>(self, py: Python<'py>, index: usize) -> Option<Peeked<'a, 'py>> {
        match self.object.bind(py).cast::<PyList>() {
            Ok(list) => list.get_item(index).ok(),
            // SAFETY: a tuple never lets go of an item.
            Err(_) => unsafe { self.lend(py, index) }.map(Borrowed::to_owned),
        }
    }

    pub fn get<'py>(self, py: Python<'py>, index: usize) -> Option<Bound<'py, PyAny>> {
        // SAFETY: the reference is made an owned one at once.
        unsafe { self.peek(py, index) }.map(BoundObject::into_bound)
    }
}

/// Whether the object's type has the iteration of `base`.
pub(super) fn iterates_like(object: &Bound<PyAny>, base: *mut ffi::PyTypeObject) -> bool {
    // SAFETY: both are live types, and every type has this slot.
    unsafe { ffi::PyType_GetSlot(object.get_type_ptr(), ffi::Py_tp_iter) == ffi::PyType_GetSlot(base, ffi::Py_tp_iter) }
}
