//! The containers that are read as they are: str, bytes, ranges, arrays of numbers, and lists and tuples of built-in
//! values.
//!
//! This is the one place that decides whether input is native. If it is not, the package adapts it and asks again.
#![allow(unsafe_code)]

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyInt, PyString};

use super::array::Array;
use super::array::rows::ArrayRows;
use super::items::Items;
use super::range::Range;
use crate::base::cpu::Kernel;
use crate::pipeline::label::numbers::keys::{CHUNK, Domain, Keys, Number};

/// Its tag has a word to itself. Hidden in a spare byte, it makes each copy wait for the stores before it.
#[derive(Clone, Copy)]
#[repr(usize)]
pub(super) enum Native<'a> {
    Chars(&'a Py<PyString>, usize),
    Bytes(&'a [u8]),
    Array(Array<'a>),
    Items(Items<'a>),
    Range(Range),
}

impl<'a> Native<'a> {
    /// # Safety
    ///
    /// As for [`Array::new`].
    #[inline(always)]
    pub unsafe fn new(object: &'a Bound<PyAny>) -> Option<Self> {
        match object.cast_exact::<PyString>() {
            Ok(text) => Some(Self::Chars(text.as_unbound(), text.code_point_len().ok()?)),
            // SAFETY: passed on to the caller.
            Err(_) => unsafe { Self::of_container(object) },
        }
    }

    /// The commonest containers are tried first.
    ///
    /// # Safety
    ///
    /// As for [`Array::new`].
    unsafe fn of_container(object: &'a Bound<PyAny>) -> Option<Self> {
        if let Some(items) = Items::exact(object) {
            return Some(Self::Items(items));
        }
        if let Ok(bytes) = object.cast_exact::<PyBytes>() {
            return Some(Self::Bytes(bytes.as_bytes()));
        }
        // SAFETY: passed on to the caller.
        if let Some(array) = unsafe { Array::new(object).or_else(|| Array::of_standard_array(object)) } {
            return Some(Self::Array(array));
        }
        Items::new(object).map(Self::Items).or_else(|| Range::new(object).map(Self::Range))
    }

    pub fn is_chars(&self) -> bool {
        matches!(self, Self::Chars(..))
    }

    /// Whether its memory may be freed by Python code, unless it is pinned.
    #[inline(always)]
    pub fn is_array(&self) -> bool {
        matches!(self, Self::Array(_))
    }

    pub fn needs_gil(&self) -> bool {
        matches!(self, Self::Chars(..) | Self::Items(_))
    }

    pub fn as_items(&self) -> Option<Items<'a>> {
        if let &Self::Items(items) = self { Some(items) } else { None }
    }
}

impl Keys for Native<'_> {
    #[inline]
    fn len(&self) -> usize {
        match self {
            Self::Chars(_, length) | Self::Items(Items { length, .. }) => *length,
            Self::Bytes(bytes) => bytes.len(),
            Self::Array(array) => array.len(),
            Self::Range(range) => range.len(),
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
            Self::Items(_) | Self::Range(_) => false,
        }
    }

    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool {
        match *self {
            Self::Bytes(bytes) => bytes.read(start, keys, domain, kernel),
            Self::Array(array) => array.read(start, keys, domain, kernel),
            Self::Range(range) => range.read(start, keys, domain, kernel),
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

/// Whether the container is native. A list still is not if it holds other objects than numbers or strings.
#[pyfunction]
pub(super) fn is_native(object: &Bound<PyAny>) -> bool {
    // SAFETY: the result is not read.
    unsafe { Native::new(object) }.is_some()
}

/// Whether it is an array, of any dimensions, whose type of number is native.
#[pyfunction]
pub(super) fn is_native_array(object: &Bound<PyAny>) -> bool {
    // SAFETY: the result is not read.
    unsafe { ArrayRows::new(object, None) }.is_some()
}
