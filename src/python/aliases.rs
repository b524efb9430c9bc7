//! Short names for the Python types that most of the bindings handle.

use numpy::PyArray1;
use pyo3::prelude::*;

/// Any Python object.
pub(super) type Object<'py> = Bound<'py, PyAny>;

/// A one-dimensional NumPy array.
pub(super) type Vector<'py, T> = Bound<'py, PyArray1<T>>;
