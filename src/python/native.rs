//! The containers that are read as they are: str, bytes, numeric arrays, and lists and tuples of built-in values.
//!
//! This is the one place that decides whether input is native. If it is not, the package adapts it and asks again.
#![allow(unsafe_code)]

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyInt, PyString, PyTuple};

use super::array::{Array, ArrayRows, pin_all};
use super::items::Items;
use super::labelled::{self, Labelled};
use super::objects;
use super::watch::Watch;
use crate::base::cpu::Kernel;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::numbers::keys::{CHUNK, Domain, Keys, Number};
use crate::pipeline::label::{Algorithm, Labels, total_length};
use crate::questions::rows::Rows;

#[derive(Clone, Copy)]
pub(super) enum Native<'a> {
    Chars(&'a Py<PyString>, usize),
    Bytes(&'a [u8]),
    Array(Array<'a>),
    Items(Items<'a>),
}

impl<'a> Native<'a> {
    /// # Safety
    ///
    /// As for [`Array::new`].
    #[inline]
    pub unsafe fn new(object: &'a Bound<PyAny>) -> Option<Self> {
        if let Ok(text) = object.cast_exact::<PyString>() {
            Some(Self::Chars(text.as_unbound(), text.code_point_len().ok()?))
        } else if let Ok(bytes) = object.cast_exact::<PyBytes>() {
            Some(Self::Bytes(bytes.as_bytes()))
        } else {
            // SAFETY: passed on to the caller.
            Items::new(object).map(Self::Items).or_else(|| unsafe { Array::new(object) }.map(Self::Array))
        }
    }

    pub fn is_chars(&self) -> bool {
        matches!(self, Self::Chars(..))
    }
}

impl Keys for Native<'_> {
    #[inline]
    fn len(&self) -> usize {
        match self {
            Self::Chars(_, length) | Self::Items(Items { length, .. }) => *length,
            Self::Bytes(bytes) => bytes.len(),
            Self::Array(array) => array.len(),
        }
    }

    fn domain(&self) -> Domain {
        match *self {
            Self::Array(array) => array.domain(),
            // A list's first number stands for all.
            Self::Items(_) if self.len() > 0 && !self.read(0, &mut [0], Domain::Signed, Kernel::Portable) => {
                Domain::Float
            }
            _ => Domain::Signed,
        }
    }

    fn read_narrow(&self, start: usize, values: &mut [u32], kernel: Kernel) -> bool {
        match *self {
            Self::Bytes(bytes) => bytes.read_narrow(start, values, kernel),
            Self::Array(array) => array.read_narrow(start, values, kernel),
            // The stable ABI copies only whole strings.
            Self::Chars(text, _) => Python::attach(|py| {
                substring(text.bind(py), start, values.len()).and_then(|piece| copy_code_points(&piece, values)).is_ok()
            }),
            Self::Items(_) => false,
        }
    }

    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool {
        match *self {
            Self::Bytes(bytes) => bytes.read(start, keys, domain, kernel),
            Self::Array(array) => array.read(start, keys, domain, kernel),
            Self::Chars(..) => {
                let points = &mut [0; CHUNK][..keys.len()];
                self.read_narrow(start, points, kernel) && (&*points).read(0, keys, domain, kernel)
            }
            Self::Items(items) => Python::attach(|py| {
                keys.iter_mut().zip(start..).all(|(slot, index)| {
                    // SAFETY: reading a built-in number runs no Python code.
                    let key = unsafe { items.peek(py, index) }.and_then(|item| number_key(&item, domain));
                    key.map(|key| *slot = key).is_some()
                })
            }),
        }
    }
}

fn substring<'py>(text: &Bound<'py, PyAny>, start: usize, length: usize) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: the call checks its arguments, and returns a new reference or null.
    unsafe {
        let piece = ffi::PyUnicode_Substring(text.as_ptr(), start as isize, (start + length) as isize);
        Bound::from_owned_ptr_or_err(text.py(), piece)
    }
}

/// Fails if the text does not fit.
#[inline]
pub(super) fn copy_code_points(text: &Bound<PyAny>, points: &mut [u32]) -> PyResult<()> {
    // SAFETY: the call writes no more than it is told there is room for.
    let copied = unsafe { ffi::PyUnicode_AsUCS4(text.as_ptr(), points.as_mut_ptr(), points.len() as isize, 0) };
    if copied.is_null() { Err(PyErr::fetch(text.py())) } else { Ok(()) }
}

/// The key of an exact `int`, `float` or `bool`, or of `None`, which is missing as NaN is.
#[inline(always)]
fn number_key(item: &Bound<PyAny>, domain: Domain) -> Option<u64> {
    let (key, fits) = if item.is_exact_instance_of::<PyInt>() || item.is_exact_instance_of::<PyBool>() {
        let mut overflow = 0;
        // SAFETY: `item` is an int, for which this cannot fail.
        let value = unsafe { ffi::PyLong_AsLongLongAndOverflow(item.as_ptr(), &mut overflow) };
        if overflow == 0 { value.key(domain) } else { item.extract::<u64>().ok()?.key(domain) }
    } else if let Ok(float) = item.cast_exact::<PyFloat>() {
        float.value().key(domain)
    } else if item.is_none() {
        f64::NAN.key(domain)
    } else {
        return None;
    };
    fits.then_some(key)
}

/// A character is never a number, although both are read as keys.
pub(super) fn comparable(sequences: &[Native]) -> bool {
    let mut filled = sequences.iter().filter(|sequence| sequence.len() > 0);
    filled.next().is_none_or(|first| filled.all(|sequence| sequence.is_chars() == first.is_chars()))
}

/// Arrays among the sequences must be pinned if their `size` in all is [long](super::watch::is_long).
pub(super) fn label_native(
    py: Python,
    sequences: &[Native],
    algorithm: Algorithm,
    size: usize,
    workers: usize,
) -> PyResult<Option<Labels>> {
    if !comparable(sequences) {
        return Ok(None);
    }
    let items = |sequence: &_| if let &Native::Items(items) = sequence { Some(items) } else { None };
    if sequences.iter().all(|sequence| items(sequence).is_some()) {
        let lists = memory::collect(sequences.iter().filter_map(items))?;
        if let Some(labels) = objects::label_plain(py, &lists, algorithm)? {
            return Ok(Some(labels));
        }
    }
    read_numbers(py, sequences, size, workers, |job| Labels::of_numbers(sequences, algorithm, job))
}

/// Runs work that reads the sequences as [`Keys`]: with the GIL, if one of them needs that.
pub(super) fn read_numbers<T: Send>(
    py: Python,
    sequences: &[Native],
    size: usize,
    workers: usize,
    work: impl FnOnce(Job) -> Result<T> + Send,
) -> PyResult<T> {
    if sequences.iter().all(|sequence| matches!(sequence, Native::Bytes(_) | Native::Array(_))) {
        Watch::run_on(py, size, workers, work)
    } else {
        Watch::run_attached(py, |_, job| work(job))
    }
}

/// Labels native sequences together. `None` if one is not native, or they are of kinds that do not mix.
#[pyfunction]
pub(super) fn label(sequences: &Bound<PyTuple>, sort: bool, workers: usize) -> PyResult<Option<Labelled>> {
    let py = sequences.py();
    let objects = memory::collect(sequences.iter())?;
    let _pins = pin_all(objects.iter())?;
    // SAFETY: the arrays are pinned.
    let sequences = memory::collect(objects.iter().map_while(|object| unsafe { Native::new(object) }))?;
    if sequences.len() < objects.len() {
        return Ok(None);
    }
    let lengths = memory::collect(sequences.iter().map(Keys::len))?;
    let size = total_length(lengths.iter().copied())?;
    let labels = label_native(py, &sequences, labelled::algorithm(sort), size, workers)?;
    Ok(labels.map(|labels| Labelled::new(labels, lengths)))
}

/// Like [`label`], for the rows of arrays.
#[pyfunction]
pub(super) fn label_rows(arrays: &Bound<PyTuple>, sort: bool, workers: usize) -> PyResult<Option<Labelled>> {
    let objects = memory::collect(arrays.iter())?;
    let _pins = pin_all(objects.iter())?;
    let mut sequences = Vec::new();
    for object in &objects {
        // SAFETY: the arrays are pinned.
        let Some(rows) = (unsafe { ArrayRows::new(object, None) }) else { return Ok(None) };
        memory::reserve(&mut sequences, rows.count())?;
        sequences.extend((0..rows.count()).map(|index| rows.row(index)));
    }
    let lengths = memory::collect(sequences.iter().map(Keys::len))?;
    let work = |job: Job| Labels::of_numbers(&sequences, labelled::algorithm(sort), job);
    let labels = Watch::run_on(arrays.py(), total_length(lengths.iter().copied())?, workers, work)?;
    Ok(labels.map(|labels| Labelled::new(labels, lengths)))
}
