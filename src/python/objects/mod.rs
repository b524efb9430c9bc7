//! Labelling Python objects through their own `__hash__` and `__eq__`, or `__lt__`. `None` is the missing value.
//!
//! This file chooses the way for the elements at hand, and [`by_hash`] and [`by_order`] label them.
#![allow(unsafe_code)]

mod by_hash;
mod by_order;

use numpy::npyffi::{self, NpyTypes};
use pyo3::PyTypeInfo;
use pyo3::ffi::PyTypeObject;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyInt, PyList, PyString, PyTuple};

use super::aliases::Object;
use super::errors::changed;
use super::items::Items;
use super::labelled::Labelled;
use super::watch::Watch;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::{Algorithm, Labels};

/// Labels `lists` of any objects: by sorting if `on_conflict` is given, and otherwise by hashing.
///
/// `on_conflict` is called with two elements on which `<` and `==` disagree, and may raise.
#[pyfunction]
pub(super) fn label_objects(lists: &Bound<PyAny>, on_conflict: Option<&Bound<PyAny>>) -> PyResult<Labelled> {
    let py = lists.py();
    let containers = memory::collect(lists.cast::<PyList>()?.iter())?;
    let lists = memory::collect(containers.iter().filter_map(Items::new))?;
    let labels = Watch::run_attached(py, |watch, job| match on_conflict {
        Some(on_conflict) => by_order::label_any(&lists, on_conflict, watch, job),
        None => by_hash::label_any(py, &lists, watch, job),
    })?;
    let labels = labels.ok_or_else(changed)?;
    let lengths = memory::collect(lists.iter().map(|list| list.length))?;
    Ok(Labelled::new(labels, lengths))
}

/// Labels `lists` whose elements need neither the package's conversions nor any Python code. Returns `None` unless the
/// elements are one of these:
///
/// - `str` alone, or `bytes` alone, besides `None`.
/// - [Plain tuples](is_plain_tuple) alone, if the `algorithm` is hashing.
pub(super) fn label_plain(
    py: Python,
    lists: &[Items],
    algorithm: Algorithm,
    watch: &Watch,
    job: Job,
) -> Result<Option<Labels>> {
    let Some(first) = first_present(py, lists) else { return Ok(None) };
    #[cfg(Py_GIL_DISABLED)]
    if algorithm == Algorithm::Hash
        && first.is_exact_instance_of::<PyString>()
        && let Some(labels) = super::copied_strings::label(py, lists, job)?
    {
        return Ok(Some(labels));
    }
    if let Some([python_type, numpy_type]) = string_types_of(&first) {
        let is_like_first = |item: &Bound<PyAny>| {
            item.get_type_ptr() == python_type || item.get_type_ptr() == numpy_type || item.is_none()
        };
        return match algorithm {
            // SAFETY: strings and `None` are hashed and compared without running Python code.
            Algorithm::Hash => unsafe { by_hash::label_lent(py, lists, is_like_first, watch, job) },
            Algorithm::Sort => by_order::label_strings(py, lists, is_like_first, job),
        };
    }
    if algorithm == Algorithm::Hash && is_plain_tuple(&first) {
        // SAFETY: plain tuples are hashed and compared without running Python code.
        return unsafe { by_hash::label_lent(py, lists, is_plain_tuple, watch, job) };
    }
    Ok(None)
}

/// Returns the first element of the first list that starts with anything except Python's `None`.
fn first_present<'py>(py: Python<'py>, lists: &[Items]) -> Option<Object<'py>> {
    let mut first_elements = lists.iter().filter_map(|list| list.get(py, 0));
    first_elements.find(|element| !element.is_none())
}

/// If `element` is a string, returns the two types that may be mixed with it: `str` or `bytes`, and that type's
/// subclass in NumPy, which is hashed and compared in the same way.
fn string_types_of(element: &Bound<PyAny>) -> Option<[*mut PyTypeObject; 2]> {
    let py = element.py();
    // SAFETY: NumPy's API was loaded when the extension was imported.
    let numpy_type = |name| unsafe { npyffi::get_type_object(py, name) };
    let str_types = [PyString::type_object_raw(py), numpy_type(NpyTypes::PyUnicodeArrType_Type)];
    let bytes_types = [PyBytes::type_object_raw(py), numpy_type(NpyTypes::PyStringArrType_Type)];
    [str_types, bytes_types].into_iter().find(|types| types.contains(&element.get_type_ptr()))
}

/// Tells whether `item` is an exact tuple of exact strings, ints and floats, none of which is NaN.
#[inline(always)]
fn is_plain_tuple(item: &Bound<PyAny>) -> bool {
    let Ok(tuple) = item.cast_exact::<PyTuple>() else { return false };
    tuple.iter_borrowed().all(|field| {
        field.is_exact_instance_of::<PyString>()
            || field.is_exact_instance_of::<PyInt>()
            || field.cast_exact::<PyFloat>().is_ok_and(|float| !float.value().is_nan())
    })
}
