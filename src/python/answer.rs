//! The end of every call on one pair: from its labels to the Python object that was asked for.

use numpy::npyffi::NPY_ARRAY_WRITEABLE;
use numpy::{IntoPyArray, PyArray1, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyString, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, PyTypeInfo, ffi, intern};

use super::watch::{LONG, Watch};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::Labels;
use crate::pipeline::matching::rules::{Rules, Unmatched};
use crate::questions::pair::Pair;
use crate::questions::pair::score::Score;

/// From this many elements on, a search may take long.
const LONG_SEARCH: usize = 128;

#[derive(Clone, Copy)]
pub(super) enum Wanted<'a, 'py> {
    Distance,
    Normalized,
    /// An instance of this class, which is `tauseq.Alignment`.
    Alignment(&'a Bound<'py, PyType>),
}

impl<'a, 'py> Wanted<'a, 'py> {
    /// The package says what it wants by the type of the answer.
    #[inline(always)]
    pub fn new(kind: &'a Bound<'py, PyType>) -> Self {
        if kind.as_type_ptr() == PyInt::type_object_raw(kind.py()) {
            Self::Distance
        } else if kind.as_type_ptr() == PyFloat::type_object_raw(kind.py()) {
            Self::Normalized
        } else {
            Self::Alignment(kind)
        }
    }
}

/// `None` if that is no value of `unmatched`.
#[inline]
pub(super) fn rules(unmatched: &str, drop_cost: u64) -> Option<Rules> {
    let unmatched = match unmatched {
        "raise" => Unmatched::Fail,
        "drop" => Unmatched::Drop,
        "drop-approx" => Unmatched::DropApprox,
        "drop-last" => Unmatched::DropLast,
        "inf" => Unmatched::Infinite,
        _ => return None,
    };
    Some(Rules { unmatched, drop_cost })
}

/// Two labelled sequences, and how to compare them.
pub(super) struct Question {
    pub labels: Labels,
    pub lengths: (usize, usize),
    pub rules: Rules,
    pub workers: usize,
}

impl Question {
    pub fn run<T: Send>(self, py: Python, work: impl FnOnce(Pair) -> Result<T> + Send) -> PyResult<T> {
        let Self { labels, lengths, rules, workers } = self;
        let long = labels.values.len() >= if rules.unmatched.searches() { LONG_SEARCH } else { LONG };
        Watch::run(py, long, workers, None, |job: Job| work(Pair::new(lengths, rules, job, || Ok(labels))?))
    }

    pub fn answer<'py>(self, py: Python<'py>, wanted: Wanted<'_, 'py>) -> PyResult<Bound<'py, PyAny>> {
        match wanted {
            Wanted::Distance => self.run(py, |pair| pair.distance())?.into_bound_py_any(py),
            Wanted::Normalized => self.run(py, |pair| pair.score())?.normalized().into_bound_py_any(py),
            Wanted::Alignment(class) => {
                let (score, mapping, crossings) = self.run(py, |pair| {
                    let alignment = pair.align()?;
                    let mapping = alignment.mapping().map(|target| target.map_or(-1, |target| target as i64));
                    let crossings = alignment.crossings().map(|count| count as i64);
                    Ok((alignment.score(), memory::collect(mapping)?, memory::collect(crossings)?))
                })?;
                alignment(class, score, mapping.into_pyarray(py), crossings.into_pyarray(py))
            }
        }
    }
}

type Integers<'py> = Bound<'py, PyArray1<i64>>;

/// The arrays must be new. The frozen class's own constructor would take longer than aligning two words, so this
/// does what that does: it sets the fields, and makes the arrays read-only.
#[allow(unsafe_code)]
pub(super) fn alignment<'py>(
    class: &Bound<'py, PyType>,
    score: Score,
    mapping: Integers<'py>,
    crossings: Integers<'py>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = class.py();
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
