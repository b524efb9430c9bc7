//! The calls from Rust that are meant to run Python code.
//!
//! Python code may give up the GIL. Before 3.14, a daemon thread that wants it back while the interpreter exits is
//! ended with `pthread_exit`, which unwinds its stack; and that aborts the process at the first Rust frame that
//! does not expect it. These calls do expect it, and put the thread to sleep for good, as Python 3.14 does.
//!
//! Two things may run Python code unguarded: dropping the last reference to an object that has a `__del__`, and
//! exporting the buffer of an owner that has a `__buffer__`.
#![allow(unsafe_code)]

use std::ffi::c_int;

use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

struct SleepIfUnwound;

impl Drop for SleepIfUnwound {
    fn drop(&mut self) {
        loop {
            std::thread::park();
        }
    }
}

/// Calls a function of the C API, given each argument with its type.
macro_rules! guarded {
    ($function:path, ($($argument:expr => $type:ty),*) -> $result:ty) => {{
        // Hidden from the optimiser, which would otherwise go by the declaration that says it never unwinds.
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

type Object = *mut PyObject;

#[inline(always)]
pub(super) fn hash(object: &Bound<PyAny>) -> PyResult<u64> {
    // SAFETY: the object is alive and the GIL is held. The two calling conventions differ only in unwinding.
    match unsafe { guarded!(ffi::PyObject_Hash, (object.as_ptr() => Object) -> ffi::Py_hash_t) } {
        -1 => Err(PyErr::fetch(object.py())),
        hash => Ok(hash as u64),
    }
}

/// As in a dict, an object equals itself whatever its `__eq__` says.
#[inline]
pub(super) fn equal(x: &Bound<PyAny>, y: &Bound<PyAny>) -> PyResult<bool> {
    if x.is(y) {
        Ok(true)
    } else if x.is_exact_instance_of::<PyString>() && y.is_exact_instance_of::<PyString>() {
        // SAFETY: both are live strings, for which this cannot fail. It spares the general dispatch.
        Ok(unsafe { ffi::PyUnicode_Compare(x.as_ptr(), y.as_ptr()) } == 0)
    } else {
        compare(x, y, ffi::Py_EQ)
    }
}

pub(super) fn less(x: &Bound<PyAny>, y: &Bound<PyAny>) -> PyResult<bool> {
    compare(x, y, ffi::Py_LT)
}

fn compare(x: &Bound<PyAny>, y: &Bound<PyAny>, operator: c_int) -> PyResult<bool> {
    let (py, x, y) = (x.py(), x.as_ptr(), y.as_ptr());
    // SAFETY: as in `hash`.
    match unsafe { guarded!(ffi::PyObject_RichCompareBool, (x => Object, y => Object, operator => c_int) -> c_int) } {
        -1 => Err(PyErr::fetch(py)),
        outcome => Ok(outcome == 1),
    }
}

/// Calls a function and discards its result.
pub(super) fn call(function: &Bound<PyAny>, arguments: &Bound<PyTuple>) -> PyResult<()> {
    let (py, function, arguments) = (function.py(), function.as_ptr(), arguments.as_ptr());
    // SAFETY: as in `hash`. The result is a new reference or null, and `Py_DecRef` takes either.
    unsafe {
        let result = guarded!(ffi::PyObject_CallObject, (function => Object, arguments => Object) -> Object);
        guarded!(ffi::Py_DecRef, (result => Object) -> ());
        if result.is_null() { Err(PyErr::fetch(py)) } else { Ok(()) }
    }
}

pub(super) fn attribute<'py>(object: &Bound<'py, PyAny>, name: &Bound<PyString>) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: as in `hash`. The result is a new reference or null.
    unsafe {
        let found = guarded!(ffi::PyObject_GetAttr, (object.as_ptr() => Object, name.as_ptr() => Object) -> Object);
        Bound::from_owned_ptr_or_err(object.py(), found)
    }
}

/// From Python 3.12 on this also collects garbage, and so may run a `__del__` on any thread.
pub(super) fn check_signals(py: Python) -> PyResult<()> {
    // SAFETY: as in `hash`.
    match unsafe { guarded!(ffi::PyErr_CheckSignals, () -> c_int) } {
        -1 => Err(PyErr::fetch(py)),
        _ => Ok(()),
    }
}
