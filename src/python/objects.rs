//! Labelling Python objects through their own `__hash__` and `__eq__`, or `__lt__`. `None` is the missing value.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::marker::PhantomData;

use numpy::npyffi::{self, NpyTypes};
use pyo3::PyTypeInfo;
use pyo3::ffi::PyTypeObject;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyInt, PyString, PyTuple};

use super::callbacks;
use super::errors::changed;
use super::items::{Items, Peeked};
use super::labelled::Labelled;
use super::watch::Watch;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::hashing::hashed::{Elements, Labeller};
use crate::pipeline::label::sorting::prefixes;
use crate::pipeline::label::sorting::sorted::{self, Order};
use crate::pipeline::label::{Algorithm, Labels, total_length};

/// Labels lists whose elements need neither the package's shim nor any Python code: `str` alone, or `bytes`
/// alone, besides `None`; or, by hashing, plain tuples. `None` for any others.
pub(super) fn label_plain(
    py: Python,
    lists: &[Items],
    algorithm: Algorithm,
    watch: &Watch,
    job: Job,
) -> Result<Option<Labels>> {
    let Some(first) = lists.iter().find_map(|list| list.get(py, 0).filter(|item| !item.is_none())) else {
        return Ok(None);
    };
    #[cfg(Py_GIL_DISABLED)]
    if algorithm == Algorithm::Hash
        && first.is_exact_instance_of::<PyString>()
        && let Some(labels) = super::copied_strings::label(py, lists, job)?
    {
        return Ok(Some(labels));
    }
    let types = string_types(py).into_iter().find(|types| types.contains(&first.get_type_ptr()));
    let is_string = types.is_some();
    let [pythons, numpys] = types.unwrap_or([std::ptr::null_mut(); 2]);
    let is_like_first =
        |item: &Bound<PyAny>| item.get_type_ptr() == pythons || item.get_type_ptr() == numpys || item.is_none();
    match algorithm {
        Algorithm::Hash if is_string => by_hash(lists, |list, at| Lent::new(py, list, at, is_like_first), watch, job),
        Algorithm::Hash if is_plain_tuple(&first) => {
            by_hash(lists, |list, at| Lent::new(py, list, at, is_plain_tuple), watch, job)
        }
        Algorithm::Sort if is_string => strings_by_order(py, lists, is_like_first, job),
        _ => Ok(None),
    }
}

/// `str` and `bytes`, each with its subclass in NumPy, which is hashed and compared as it is.
#[allow(unsafe_code)]
fn string_types(py: Python) -> [[*mut PyTypeObject; 2]; 2] {
    // SAFETY: NumPy's API was loaded with this module.
    let of_numpy = |kind| unsafe { npyffi::get_type_object(py, kind) };
    [
        [PyString::type_object_raw(py), of_numpy(NpyTypes::PyUnicodeArrType_Type)],
        [PyBytes::type_object_raw(py), of_numpy(NpyTypes::PyStringArrType_Type)],
    ]
}

/// Whether it is an exact tuple of exact strings and numbers, none of them missing.
#[inline(always)]
fn is_plain_tuple(item: &Bound<PyAny>) -> bool {
    item.cast_exact::<PyTuple>().is_ok_and(|tuple| {
        tuple.iter_borrowed().all(|field| {
            field.is_exact_instance_of::<PyString>()
                || field.is_exact_instance_of::<PyInt>()
                || field.cast_exact::<PyFloat>().is_ok_and(|float| !float.value().is_nan())
        })
    })
}

/// Sorts `str` or `bytes` by their bytes, since UTF-8 is ordered as its code points are. `None` if `admits` declines an
/// element, or a string has a lone surrogate, for which UTF-8 has no form.
fn strings_by_order(
    py: Python,
    lists: &[Items],
    admits: impl Fn(&Bound<PyAny>) -> bool,
    job: Job,
) -> Result<Option<Labels>> {
    let Some(mut strings) = owned_items(py, lists, |item| admits(item) && bytes_of(item).is_some(), job)? else {
        return Ok(None);
    };
    let are_missing = memory::collect(strings.iter().map(|item| item.is_none()))?;
    strings.retain(|item| !item.is_none());
    let labels = prefixes::label(strings.len(), &|position| bytes_of(&strings[position]).unwrap_or_default(), job)?;
    if strings.len() == are_missing.len() {
        return Ok(Some(labels));
    }
    // The missing value sorts last.
    let missing = labels.alphabet as u32;
    let mut of_present = labels.values.into_iter();
    let label = |is_missing| if is_missing { missing } else { of_present.next().unwrap_or(missing) };
    let values = memory::collect(are_missing.into_iter().map(label))?;
    Ok(Some(Labels { missing: Some(missing), ..Labels::new(values, labels.alphabet + 1) }))
}

/// The contents of `bytes` or `str`; and none for any other object.
fn bytes_of<'a>(item: &'a Bound<PyAny>) -> Option<&'a [u8]> {
    match item.cast::<PyString>() {
        Ok(text) => text.to_str().ok().map(str::as_bytes),
        Err(_) => Some(item.cast::<PyBytes>().map_or(&[], |bytes| bytes.as_bytes())),
    }
}

/// Labels lists of any objects: by hashing, or by sorting if `on_conflict` is given. That is called with two
/// elements on which `<` and `==` disagree, and may raise.
#[pyfunction]
pub(super) fn label_objects(lists: &Bound<PyAny>, on_conflict: Option<&Bound<PyAny>>) -> PyResult<Labelled> {
    let py = lists.py();
    let objects = memory::collect(lists.cast::<pyo3::types::PyList>()?.iter())?;
    let lists = memory::collect(objects.iter().filter_map(Items::new))?;
    let labels = Watch::run_attached(py, |watch, job| {
        let Some(on_conflict) = on_conflict else {
            return by_hash(&lists, |list, index| list.get(py, index), watch, job);
        };
        by_order(&lists, on_conflict, watch, job)
    })?;
    let labels = labels.ok_or_else(changed)?;
    Ok(Labelled::new(labels, memory::collect(lists.iter().map(|list| list.length))?))
}

/// `None` if `read` declines an element, as it must if a list has shrunk.
fn by_hash<'a, 'py, T: Borrow<Bound<'py, PyAny>>>(
    lists: &[Items<'a>],
    read: impl Fn(Items<'a>, usize) -> Option<T>,
    watch: &Watch,
    job: Job,
) -> Result<Option<Labels>> {
    let length = total_length(lists.iter().map(|list| list.length))?;
    let (mut missing, mut position) = (None, 0);
    let mut items = lists.iter().flat_map(|&list| (0..list.length).map(move |index| (list, index)));
    let labels = Labeller::run(
        Objects(watch, PhantomData),
        length,
        job,
        #[inline(always)]
        || {
            let Some(item) = items.next().and_then(|(list, index)| read(list, index)) else { return Ok(None) };
            let hash = callbacks::hash(item.borrow()).map_err(|error| watch.stop(error))?;
            if item.borrow().is_none() {
                missing = Some(position);
            }
            position += 1;
            Ok(Some((item, hash)))
        },
    )?;
    Ok(labels.map(|labels| Labels { missing: missing.map(|position| labels.values[position]), ..labels }))
}

/// An item that waits in the labeller. With the GIL it has no reference of its own, which saves two calls through the
/// stable ABI. Its list then keeps it alive, since no Python code runs until its chunk is labelled.
struct Lent<'a, 'py>(Peeked<'a, 'py>, PhantomData<Items<'a>>);

impl<'a, 'py> Lent<'a, 'py> {
    /// `admits` must accept only objects that are hashed and compared without running Python code.
    #[inline(always)]
    #[allow(unsafe_code)]
    fn new(py: Python<'py>, list: Items<'a>, index: usize, admits: impl Fn(&Bound<PyAny>) -> bool) -> Option<Self> {
        // SAFETY: see above.
        unsafe { list.peek(py, index) }.filter(|item| admits(item)).map(|item| Self(item, PhantomData))
    }
}

impl<'py> Borrow<Bound<'py, PyAny>> for Lent<'_, 'py> {
    fn borrow(&self) -> &Bound<'py, PyAny> {
        &self.0
    }
}

struct Objects<'w, 'py, T>(&'w Watch, PhantomData<(T, Python<'py>)>);

impl<'py, T: Borrow<Bound<'py, PyAny>>> Elements for Objects<'_, 'py, T> {
    type Waiting = T;
    type Kept = Bound<'py, PyAny>;

    #[inline(always)]
    fn are_equal(&self, x: &Self::Kept, y: &Self::Kept) -> Result<bool> {
        callbacks::equal(x, y).map_err(|error| self.0.stop(error))
    }

    /// The header, and a short string's text.
    fn prefetch(&self, kept: &Self::Kept) {
        memory::prefetch(kept.as_ptr());
        memory::prefetch(kept.as_ptr().wrapping_byte_add(64));
    }
}

/// A reference to each element, which keeps it alive whatever happens to its list. `None` if `admits` declines one.
fn owned_items<'py>(
    py: Python<'py>,
    lists: &[Items],
    admits: impl Fn(&Bound<PyAny>) -> bool,
    job: Job,
) -> Result<Option<Vec<Bound<'py, PyAny>>>> {
    let mut items = memory::with_capacity(total_length(lists.iter().map(|list| list.length))?)?;
    for list in lists {
        for index in 0..list.length {
            job.tick(items.len())?;
            let Some(item) = list.get(py, index).filter(&admits) else { return Ok(None) };
            items.push(item);
        }
    }
    Ok(Some(items))
}

/// As [`by_hash`]. The missing value sorts last.
fn by_order(lists: &[Items], on_conflict: &Bound<PyAny>, watch: &Watch, job: Job) -> Result<Option<Labels>> {
    let Some(items) = owned_items(on_conflict.py(), lists, |_| true, job)? else { return Ok(None) };
    let order = ByLess { items: &items, on_conflict, watch };
    let labels = sorted::label_by(items.len(), order, job)?;
    // The sort has checked `==` on the elements that it found the same. Those next to each other must be unequal.
    let mut examples = memory::zeroed::<u32>(labels.alphabet)?;
    labels.values.iter().zip(0..).for_each(|(&label, position)| examples[label as usize] = position);
    let any_missing = examples.pop_if(|last| items[*last as usize].is_none()).is_some();
    for neighbours in examples.windows(2) {
        job.check()?;
        order.expect_equality(neighbours[0] as usize, neighbours[1] as usize, false)?;
    }
    Ok(Some(Labels { missing: any_missing.then(|| labels.alphabet as u32 - 1), ..labels }))
}

/// The order of objects by their `__lt__`.
#[derive(Clone, Copy)]
struct ByLess<'a, 'py> {
    items: &'a [Bound<'py, PyAny>],
    on_conflict: &'a Bound<'py, PyAny>,
    watch: &'a Watch,
}

impl ByLess<'_, '_> {
    fn is_less(&self, x: usize, y: usize) -> Result<bool> {
        callbacks::less(&self.items[x], &self.items[y]).map_err(|error| self.watch.stop(error))
    }

    /// Calls `on_conflict` unless `==` gives what `<` has led to expect.
    fn expect_equality(&self, x: usize, y: usize, is_expected: bool) -> Result<()> {
        let pair = [&self.items[x], &self.items[y]];
        let check = || {
            if callbacks::equal(pair[0], pair[1])? == is_expected {
                return Ok(());
            }
            callbacks::call(self.on_conflict, &PyTuple::new(self.on_conflict.py(), pair)?)
        };
        check().map_err(|error| self.watch.stop(error))
    }
}

impl Order for ByLess<'_, '_> {
    fn compare(&mut self, x: usize, y: usize) -> Result<Option<Ordering>> {
        let [first, second] = [&self.items[x], &self.items[y]];
        if first.is(second) || first.is_none() || second.is_none() {
            return Ok(Some(first.is_none().cmp(&second.is_none())));
        }
        Ok(self.is_less(y, x)?.then_some(Ordering::Greater))
    }

    fn are_tied(&mut self, x: usize, y: usize) -> Result<bool> {
        if self.is_less(x, y)? {
            return Ok(false);
        }
        self.expect_equality(x, y, true)?;
        Ok(true)
    }
}
