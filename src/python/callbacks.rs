//! The calls from Rust that are meant to run Python code.
//!
//! Python code may give up the GIL. Before 3.14, a daemon thread that wants it back while the interpreter exits is
//! ended with `pthread_exit`, which unwinds its stack. The process then aborts at the first Rust frame that does not
//! expect unwinding. The calls in this file do expect it, and put the thread to sleep for good, as Python 3.14 does.
//!
//! Two things may run Python code unguarded: dropping the last reference to an object that has a `__del__`, and
//! exporting the buffer of an owner that has a `__buffer__`.
#![allow(unsafe_code)]

use std::ffi::c_int;

use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

/// A guard that puts its thread to sleep for good when it is dropped. A call that returns forgets its guard.
struct SleepIfUnwound;

impl Drop for SleepIfUnwound {
    fn drop(&mut self) {
        loop {
            std::thread::park();
        }
    }
}

/// Calls a function of the C API under a [`SleepIfUnwound`]. Each argument is given with its type.
///
/// The function is called as `extern "C-unwind"`, which is sound since that differs from `extern "C"` only in allowing
/// unwinding. The caller must meet the conditions of the function itself.
macro_rules! guarded {
    ($function:path, ($($argument:expr => $type:ty),*) -> $result:ty) => {{
        // The function is hidden from the optimiser, which would otherwise trust its declaration never to unwind.
        let function = std::hint::black_box($function as unsafe extern "C" fn($($type),*) -> $result);
        let function = std::mem::transmute::<
            unsafe extern "C" fn($($type),*) -> $result,
            unsafe extern "C-unwind" fn($($type),*) -> $result,
        >(function);
        let guard = SleepIfUnwound;
        let result = function($($argument),*);
        std::mem::forget(guard);
        result
    }};
}

type Pointer = *mut PyObject;

/// Returns `hash(object)`.
#[inline(always)]
pub(super) fn hash(object: &Bound<PyAny>) -> PyResult<u64> {
    // SAFETY: `object` is alive, and the GIL is held.
    let hash = unsafe { guarded!(ffi::PyObject_Hash, (object.as_ptr() => Pointer) -> ffi::Py_hash_t) };
    if hash == -1 { Err(PyErr::fetch(object.py())) } else { Ok(hash as u64) }
}

/// Returns `x == y`. As in a dict, an object equals itself whatever its `__eq__` says.
#[inline]
pub(super) fn equal(x: &Bound<PyAny>, y: &Bound<PyAny>) -> PyResult<bool> {
    if x.is(y) {
        Ok(true)
    } else if x.is_exact_instance_of::<PyString>() && y.is_exact_instance_of::<PyString>() {
        // Comparing two strings directly spares Python's general dispatch.
        // SAFETY: both are live strings, for which this call cannot fail.
        let ordering = unsafe { ffi::PyUnicode_Compare(x.as_ptr(), y.as_ptr()) };
        Ok(ordering == 0)
    } else {
        compare(x, y, ffi::Py_EQ)
    }
}

/// Returns `x < y`.
pub(super) fn less(x: &Bound<PyAny>, y: &Bound<PyAny>) -> PyResult<bool> {
    compare(x, y, ffi::Py_LT)
}

fn compare(x: &Bound<PyAny>, y: &Bound<PyAny>, operator: c_int) -> PyResult<bool> {
    let py = x.py();
    let x = x.as_ptr();
    let y = y.as_ptr();
    // SAFETY: both objects are alive, and the GIL is held.
    let outcome =
        unsafe { guarded!(ffi::PyObject_RichCompareBool, (x => Pointer, y => Pointer, operator => c_int) -> c_int) };
    if outcome == -1 { Err(PyErr::fetch(py)) } else { Ok(outcome == 1) }
}

/// Calls `function` with `arguments`, and discards its result.
pub(super) fn call(function: &Bound<PyAny>, arguments: &Bound<PyTuple>) -> PyResult<()> {
    let py = function.py();
    let function = function.as_ptr();
    let arguments = arguments.as_ptr();
    // SAFETY: both objects are alive, and the GIL is held.
    let result = unsafe { guarded!(ffi::PyObject_CallObject, (function => Pointer, arguments => Pointer) -> Pointer) };
    // Releasing the result may run its `__del__`, so that is guarded too.
    // SAFETY: `result` is a new reference or null, and `Py_DecRef` takes either.
    unsafe { guarded!(ffi::Py_DecRef, (result => Pointer) -> ()) };
    if result.is_null() { Err(PyErr::fetch(py)) } else { Ok(()) }
}

/// Returns `getattr(object, name)`.
pub(super) fn attribute<'py>(object: &Bound<'py, PyAny>, name: &Bound<PyString>) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: both objects are alive, and the GIL is held. The result is a new reference or null.
    unsafe {
        let found = guarded!(ffi::PyObject_GetAttr, (object.as_ptr() => Pointer, name.as_ptr() => Pointer) -> Pointer);
        Bound::from_owned_ptr_or_err(object.py(), found)
    }
}

/// Runs the handlers of any signals that have arrived. From Python 3.12 on this also collects garbage, and so may run
/// a `__del__` on any thread.
pub(super) fn check_signals(py: Python) -> PyResult<()> {
    // SAFETY: the GIL is held.
    let status = unsafe { guarded!(ffi::PyErr_CheckSignals, () -> c_int) };
    if status == -1 { Err(PyErr::fetch(py)) } else { Ok(()) }
}
