//! Labelling Python objects through their own `__hash__` and `__eq__`, or `__lt__`. `None` is the missing value.

use std::cmp::Ordering;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyTuple};

use super::callbacks;
use super::items::Items;
use super::labelled::Labelled;
use super::watch::Watch;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::hashed::{Element, Labeller};
use crate::pipeline::label::{Algorithm, Labels, sorted, total_length};

/// Labels lists that hold exact `str` alone, or exact `bytes` alone, besides `None`. `None` if they do not.
pub(super) fn label_strings(py: Python, lists: &[Items], algorithm: Algorithm) -> PyResult<Option<Labels>> {
    let Some(first) = lists.iter().find_map(|list| list.get(py, 0).filter(|item| !item.is_none())) else {
        return Ok(None);
    };
    if !(first.is_exact_instance_of::<PyString>() || first.is_exact_instance_of::<PyBytes>()) {
        return Ok(None);
    }
    let admits = |item: &Bound<PyAny>| item.get_type_ptr() == first.get_type_ptr() || item.is_none();
    Watch::run_attached(py, |watch, job| match algorithm {
        Algorithm::Hash => by_hash(py, lists, admits, watch, job),
        Algorithm::Sort => by_order(py, lists, admits, compare_strings, watch, job),
    })
}

/// Orders two `bytes` or two `str` in one step, where `<` and `==` would take up to three.
#[allow(unsafe_code)]
fn compare_strings(x: &Bound<PyAny>, y: &Bound<PyAny>) -> PyResult<Ordering> {
    if let (Ok(x), Ok(y)) = (x.cast_exact::<PyBytes>(), y.cast_exact::<PyBytes>()) {
        return Ok(x.as_bytes().cmp(y.as_bytes()));
    }
    // SAFETY: both are live objects, and the call fails only on one that is not a str.
    Ok(unsafe { pyo3::ffi::PyUnicode_Compare(x.as_ptr(), y.as_ptr()) }.cmp(&0))
}

/// Labels lists of any objects: by hashing, or by sorting if `on_conflict` is given. That is called with two
/// elements on which `<` and `==` disagree, and may raise.
#[pyfunction]
pub(super) fn label_objects(lists: &Bound<PyAny>, on_conflict: Option<&Bound<PyAny>>) -> PyResult<Labelled> {
    let py = lists.py();
    let objects = memory::collect(lists.cast::<pyo3::types::PyList>()?.iter())?;
    let lists = memory::collect(objects.iter().filter_map(Items::new))?;
    let labels = Watch::run_attached(py, |watch, job| {
        let Some(on_conflict) = on_conflict else { return by_hash(py, &lists, |_| true, watch, job) };
        let compare = |x: &Bound<PyAny>, y: &Bound<PyAny>| {
            let order = if callbacks::less(x, y)? {
                Ordering::Less
            } else if callbacks::less(y, x)? {
                Ordering::Greater
            } else {
                Ordering::Equal
            };
            if order.is_eq() != callbacks::equal(x, y)? {
                callbacks::call(on_conflict, &PyTuple::new(py, [x, y])?)?;
            }
            Ok(order)
        };
        by_order(py, &lists, |_| true, compare, watch, job)
    })?;
    let labels = labels.ok_or_else(|| PyRuntimeError::new_err("a list changed size during the call"))?;
    Ok(Labelled::new(labels, memory::collect(lists.iter().map(|list| list.length))?))
}

/// `None` if an element is not admitted, or a list has shrunk.
fn by_hash(
    py: Python,
    lists: &[Items],
    admits: impl Fn(&Bound<PyAny>) -> bool,
    watch: &Watch,
    job: Job,
) -> Result<Option<Labels>> {
    let mut labeller = Labeller::new(total_length(lists.iter().map(|list| list.length))?, job)?;
    let (mut missing, mut start) = (None, 0);
    for list in lists {
        for index in 0..list.length {
            let Some(item) = list.get(py, index).filter(&admits) else { return Ok(None) };
            let hash = callbacks::hash(&item).map_err(|error| watch.stop(error))?;
            if item.is_none() {
                missing = Some(start + index);
            }
            labeller.push(Object { item, watch }, hash)?;
        }
        start += list.length;
    }
    let labels = labeller.finish()?;
    Ok(Some(Labels { missing: missing.map(|position| labels.values[position]), ..labels }))
}

struct Object<'a, 'py> {
    item: Bound<'py, PyAny>,
    watch: &'a Watch,
}

impl Element for Object<'_, '_> {
    #[inline]
    fn equals(&self, other: &Self) -> Result<bool> {
        callbacks::equal(&self.item, &other.item).map_err(|error| self.watch.stop(error))
    }

    /// The header, and a short string's text.
    fn prefetch(&self) {
        memory::prefetch(self.item.as_ptr());
        memory::prefetch(self.item.as_ptr().wrapping_byte_add(64));
    }
}

/// As [`by_hash`]. The missing value sorts last.
fn by_order(
    py: Python,
    lists: &[Items],
    admits: impl Fn(&Bound<PyAny>) -> bool,
    compare: impl Fn(&Bound<PyAny>, &Bound<PyAny>) -> PyResult<Ordering>,
    watch: &Watch,
    job: Job,
) -> Result<Option<Labels>> {
    let mut items = memory::with_capacity(total_length(lists.iter().map(|list| list.length))?)?;
    let mut any_missing = false;
    for list in lists {
        for index in 0..list.length {
            job.tick(items.len())?;
            let Some(item) = list.get(py, index).filter(&admits) else { return Ok(None) };
            any_missing |= item.is_none();
            items.push(item);
        }
    }
    let order = |i: usize, j: usize| match (&items[i], &items[j]) {
        (x, y) if x.is(y) || x.is_none() || y.is_none() => Ok(x.is_none().cmp(&y.is_none())),
        (x, y) => compare(x, y).map_err(|error| watch.stop(error)),
    };
    let labels = sorted::label(items.len(), order, job)?;
    Ok(Some(Labels { missing: any_missing.then(|| labels.alphabet as u32 - 1), ..labels }))
}
