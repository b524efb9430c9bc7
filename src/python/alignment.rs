//! Making a `tauseq.Alignment`.
//!
//! The frozen class's own constructor would take longer than aligning two words. So this file does the same work: it
//! sets the fields, and makes the arrays read-only.
#![allow(unsafe_code)]

use numpy::npyffi::NPY_ARRAY_WRITEABLE;
use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, PyTypeInfo, ffi, intern};

use super::aliases::{Object, Vector};
use super::watch::Watch;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::questions::pair::question::Answer;

/// The longest array that NumPy allocates for us, which is faster than wrapping a `Vec`. For a longer array the gain
/// does not show, and running out of memory must be an error and no panic.
const LONGEST_ALLOCATED_BY_NUMPY: usize = 64;

/// Returns `answer` as an instance of `class`, which is `tauseq.Alignment`.
pub(super) fn new<'py>(class: &Bound<'py, PyType>, answer: Answer) -> PyResult<Object<'py>> {
    let py = class.py();
    let score = answer.score;
    let mapping = widened(py, &answer.targets)?;
    let crossings = widened(py, &answer.crossings)?;
    for array in [&mapping, &crossings] {
        // SAFETY: the pointer is that of a live array, which no other code has seen.
        unsafe { (*array.as_array_ptr()).fields.flags &= !NPY_ARRAY_WRITEABLE };
    }
    let alignment = blank_instance(class)?;
    set_field(&alignment, intern!(py, "distance"), score.distance.into_bound_py_any(py)?)?;
    set_field(&alignment, intern!(py, "max_distance"), score.max_distance.into_bound_py_any(py)?)?;
    set_field(&alignment, intern!(py, "normalized"), score.normalized().into_bound_py_any(py)?)?;
    set_field(&alignment, intern!(py, "matched"), score.matched.into_bound_py_any(py)?)?;
    set_field(&alignment, intern!(py, "mapping"), mapping.into_any())?;
    set_field(&alignment, intern!(py, "crossings"), crossings.into_any())?;
    set_field(&alignment, intern!(py, "optimal"), score.optimal.into_bound_py_any(py)?)?;
    Ok(alignment)
}

/// Returns `numbers` as a new array of `int64`, in which [`UNMATCHED`] becomes −1. That is meant for a mapping, and
/// does no harm to counts of crossings, which are never so large.
fn widened<'py>(py: Python<'py>, numbers: &[u32]) -> PyResult<Vector<'py, i64>> {
    let widen = |&number: &u32| if number == UNMATCHED { -1 } else { i64::from(number) };
    if numbers.len() > LONGEST_ALLOCATED_BY_NUMPY {
        let wide = Watch::run(py, numbers.len(), |_| memory::collect(numbers.iter().map(widen)))?;
        return Ok(wide.into_pyarray(py));
    }
    let is_fortran = false;
    // SAFETY: the array is new and contiguous, and each of its cells is written before anything can read it.
    unsafe {
        let array = PyArray1::<i64>::new(py, numbers.len(), is_fortran);
        let cells = array.data();
        for (index, number) in numbers.iter().enumerate() {
            cells.add(index).write(widen(number));
        }
        Ok(array)
    }
}

/// Does what `object.__new__(class)` does: returns an instance whose fields are not set.
#[inline(always)]
fn blank_instance<'py>(class: &Bound<'py, PyType>) -> PyResult<Object<'py>> {
    let py = class.py();
    let no_arguments = PyTuple::empty(py);
    let no_keywords = std::ptr::null_mut();
    // SAFETY: the slot holds `object.__new__`, which suits a plain class, and returns a new reference or null.
    unsafe {
        let slot = ffi::PyType_GetSlot(PyAny::type_object_raw(py), ffi::Py_tp_new);
        let object_new: ffi::newfunc = std::mem::transmute(slot);
        let instance = object_new(class.as_type_ptr(), no_arguments.as_ptr(), no_keywords);
        Bound::from_owned_ptr_or_err(py, instance)
    }
}

/// Does what `object.__setattr__(instance, name, value)` does, which also works on a frozen class.
#[inline(always)]
fn set_field(instance: &Object, name: &Bound<PyString>, value: Object) -> PyResult<()> {
    // SAFETY: all three objects are alive.
    let status = unsafe { ffi::PyObject_GenericSetAttr(instance.as_ptr(), name.as_ptr(), value.as_ptr()) };
    if status == 0 { Ok(()) } else { Err(PyErr::fetch(instance.py())) }
}
