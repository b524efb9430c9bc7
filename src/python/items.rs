//! Reading the items of a list or tuple, without counting a reference where that can be spared.
//!
//! Only the GIL keeps another thread from freeing an item that is borrowed. On free-threaded Python,
//! [`Items::peek`] therefore takes a reference, and [`Items::lend`] needs the list to be locked.
#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::sync::critical_section::with_critical_section2;
use pyo3::types::{PyList, PyTuple};
use pyo3::{BoundObject, PyTypeInfo, ffi};

/// An item that is looked at briefly. With the GIL, it is borrowed from its list.
#[cfg(not(Py_GIL_DISABLED))]
pub(super) type Peeked<'a, 'py> = Borrowed<'a, 'py, PyAny>;
/// An item that is looked at briefly. Without the GIL, it needs a reference of its own.
#[cfg(Py_GIL_DISABLED)]
pub(super) type Peeked<'a, 'py> = Bound<'py, PyAny>;

/// A list or tuple. A list may change whenever Python code runs, on any thread, so each access checks its bounds.
#[derive(Clone, Copy)]
pub(super) struct Items<'a> {
    object: &'a Py<PyAny>,
    /// The length that the list had when it was first looked at.
    pub length: usize,
    /// `PyList_GetItem` or `PyTuple_GetItem`. Both return a borrowed reference, or null if the index is out of range.
    get_item: unsafe extern "C" fn(*mut ffi::PyObject, ffi::Py_ssize_t) -> *mut ffi::PyObject,
}

impl<'a> Items<'a> {
    /// Returns `None` unless `object` is a list or tuple.
    ///
    /// A subclass counts unless it has an iteration of its own, which may give other items than it stores. A
    /// `__getitem__` of its own does no harm, since iterating over a list or tuple never calls that.
    pub fn new(object: &'a Bound<PyAny>) -> Option<Self> {
        let py = object.py();
        if let Ok(list) = object.cast::<PyList>() {
            let items = Self { object: object.as_unbound(), length: list.len(), get_item: ffi::PyList_GetItem };
            return iterates_like(object, PyList::type_object_raw(py)).then_some(items);
        }
        let length = object.cast::<PyTuple>().ok()?.len();
        let items = Self { object: object.as_unbound(), length, get_item: ffi::PyTuple_GetItem };
        iterates_like(object, PyTuple::type_object_raw(py)).then_some(items)
    }

    /// Does what [`new`](Self::new) does, but declines all subclasses. That spares the calls that look into the type.
    #[inline(always)]
    pub fn exact(object: &'a Bound<PyAny>) -> Option<Self> {
        if let Ok(list) = object.cast_exact::<PyList>() {
            return Some(Self { object: object.as_unbound(), length: list.len(), get_item: ffi::PyList_GetItem });
        }
        let length = object.cast_exact::<PyTuple>().ok()?.len();
        Some(Self { object: object.as_unbound(), length, get_item: ffi::PyTuple_GetItem })
    }

    /// Keeps other threads from changing the lists `a` and `b` while `work` runs. With the GIL, this only calls `work`.
    #[inline(always)]
    pub fn hold<T>(py: Python, [a, b]: [Self; 2], work: impl FnOnce() -> T) -> T {
        with_critical_section2(a.object.bind(py), b.object.bind(py), work)
    }

    /// Returns the item at `index` without counting a reference, or `None` if the list has shrunk.
    ///
    /// # Safety
    ///
    /// While the result is in use, the list must be [held](Self::hold), and this thread may not run Python code,
    /// release the GIL or wait for another of Python's locks.
    #[inline(always)]
    pub unsafe fn lend<'py>(self, py: Python<'py>, index: usize) -> Option<Borrowed<'a, 'py, PyAny>> {
        // SAFETY: `get_item` suits the object's type, and checks the index.
        let item = unsafe { (self.get_item)(self.object.as_ptr(), index as ffi::Py_ssize_t) };
        // SAFETY: `item` is null, or an item that the container keeps alive.
        unsafe { Borrowed::from_ptr_or_err(py, item) }.ok()
    }

    /// Returns the item at `index` for a brief look, or `None` if the list has shrunk.
    ///
    /// # Safety
    ///
    /// No Python code may run, and the GIL may not be released, while the result is in use.
    #[cfg(not(Py_GIL_DISABLED))]
    #[inline(always)]
    pub unsafe fn peek<'py>(self, py: Python<'py>, index: usize) -> Option<Peeked<'a, 'py>> {
        // SAFETY: the GIL holds the list, and the caller meets the other conditions of `lend`.
        unsafe { self.lend(py, index) }
    }

    /// Returns the item at `index` for a brief look, or `None` if the list has shrunk.
    ///
    /// # Safety
    ///
    /// This build has no condition. Callers are also compiled with the GIL, and must meet the condition of that build.
    #[cfg(Py_GIL_DISABLED)]
    #[inline(always)]
    pub unsafe fn peek<'py>(self, py: Python<'py>, index: usize) -> Option<Peeked<'a, 'py>> {
        match self.object.bind(py).cast::<PyList>() {
            Ok(list) => list.get_item(index).ok(),
            // SAFETY: a tuple never lets go of an item.
            Err(_) => unsafe { self.lend(py, index) }.map(Borrowed::to_owned),
        }
    }

    /// Returns a reference to the item at `index`, or `None` if the list has shrunk.
    pub fn get<'py>(self, py: Python<'py>, index: usize) -> Option<Bound<'py, PyAny>> {
        // SAFETY: the item gets a reference of its own before any Python code can run.
        unsafe { self.peek(py, index) }.map(BoundObject::into_bound)
    }
}

/// Tells whether the type of `object` iterates with the same function as the type `base`.
pub(super) fn iterates_like(object: &Bound<PyAny>, base: *mut ffi::PyTypeObject) -> bool {
    // SAFETY: both pointers are those of live types, and every type has this slot.
    let iteration_of = |class| unsafe { ffi::PyType_GetSlot(class, ffi::Py_tp_iter) };
    iteration_of(object.get_type_ptr()) == iteration_of(base)
}
