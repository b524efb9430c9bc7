//! Making a `tauseq.Alignment`, and what it computes on demand.

use numpy::npyffi::NPY_ARRAY_WRITEABLE;
use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, PyTypeInfo, ffi, intern};

use super::watch::Watch;
use crate::base::error::check_same_length;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::questions::pair::alignment;
use crate::questions::pair::moves::{self, Move};
use crate::questions::pair::question::Answer;

type Integers<'py> = Bound<'py, PyArray1<i64>>;

/// Up to this length NumPy allocates an array, which is faster than wrapping a vector. For longer ones that does not
/// show, and running out of memory must be an error and no panic.
const LONGEST_FILLED: usize = 64;

/// In a mapping, `UNMATCHED` becomes −1. No count of crossings is that large.
#[allow(unsafe_code)]
fn widened<'py>(py: Python<'py>, numbers: &[u32]) -> PyResult<Integers<'py>> {
    let widen = |&number: &u32| if number == UNMATCHED { -1 } else { i64::from(number) };
    if numbers.len() > LONGEST_FILLED {
        let wide = Watch::run(py, numbers.len(), |_| memory::collect(numbers.iter().map(widen)))?;
        return Ok(wide.into_pyarray(py));
    }
    // SAFETY: the array is new and contiguous, and each of its cells is written before anything can read it.
    unsafe {
        let array = PyArray1::<i64>::new(py, numbers.len(), false);
        let cells = array.data();
        numbers.iter().enumerate().for_each(|(index, number)| cells.add(index).write(widen(number)));
        Ok(array)
    }
}

/// The frozen class's own constructor would take longer than aligning two words, so this does what that does: it sets
/// the fields, and makes the arrays read-only.
#[allow(unsafe_code)]
pub(super) fn new<'py>(class: &Bound<'py, PyType>, answer: Answer) -> PyResult<Bound<'py, PyAny>> {
    let py = class.py();
    let score = answer.score;
    let mapping = widened(py, &answer.targets)?;
    let crossings = widened(py, &answer.crossings)?;
    // SAFETY: the pointers are those of live arrays, which nobody else has seen. The slot is `object.__new__`, and
    // the class is a plain one.
    let alignment = unsafe {
        [&mapping, &crossings].iter().for_each(|array| (*array.as_array_ptr()).fields.flags &= !NPY_ARRAY_WRITEABLE);
        let new: ffi::newfunc = std::mem::transmute(ffi::PyType_GetSlot(PyAny::type_object_raw(py), ffi::Py_tp_new));
        Bound::from_owned_ptr_or_err(py, new(class.as_type_ptr(), PyTuple::empty(py).as_ptr(), std::ptr::null_mut()))?
    };
    let set = |name: &Bound<PyString>, value: Bound<PyAny>| {
        // SAFETY: all three are alive. This is `object.__setattr__`.
        let status = unsafe { ffi::PyObject_GenericSetAttr(alignment.as_ptr(), name.as_ptr(), value.as_ptr()) };
        if status == 0 { Ok(()) } else { Err(PyErr::fetch(py)) }
    };
    set(intern!(py, "distance"), score.distance.into_bound_py_any(py)?)?;
    set(intern!(py, "max_distance"), score.max_distance.into_bound_py_any(py)?)?;
    set(intern!(py, "normalized"), score.normalized().into_bound_py_any(py)?)?;
    set(intern!(py, "matched"), score.matched.into_bound_py_any(py)?)?;
    set(intern!(py, "mapping"), mapping.into_any())?;
    set(intern!(py, "crossings"), crossings.into_any())?;
    set(intern!(py, "optimal"), score.optimal.into_bound_py_any(py)?)?;
    Ok(alignment)
}

#[pyclass(module = "tauseq._core")]
pub(super) struct Swaps(alignment::Swaps);

#[pymethods]
impl Swaps {
    #[new]
    fn new(mapping: PyReadonlyArray1<i64>) -> PyResult<Self> {
        Ok(Self(alignment::Swaps::new(narrowed(&mapping)?)))
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self) -> Option<usize> {
        self.0.next()
    }
}

/// In a mapping, −1 becomes `UNMATCHED`.
fn narrowed(numbers: &PyReadonlyArray1<i64>) -> PyResult<Vec<u32>> {
    Ok(memory::collect(numbers.as_array().iter().map(|&number| number as u32))?)
}

/// The five fields of each move, end to end.
#[pyfunction]
pub(super) fn find_moves<'py>(
    mapping: PyReadonlyArray1<'py, i64>,
    crossings: PyReadonlyArray1<i64>,
) -> PyResult<Bound<'py, PyArray1<u64>>> {
    let (py, targets, crossings) = (mapping.py(), narrowed(&mapping)?, narrowed(&crossings)?);
    let fields = Watch::run(py, targets.len(), |job| {
        check_same_length(targets.len(), crossings.len())?;
        let fields = |Move { a, b, swaps }| [a.start as u64, a.end as u64, b.start as u64, b.end as u64, swaps];
        memory::collect(moves::find(&targets, &crossings, job)?.into_iter().flat_map(fields))
    })?;
    Ok(fields.into_pyarray(py))
}
