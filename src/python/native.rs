//! The containers that are read as they are: str, bytes, ranges, arrays of numbers, and lists and tuples of built-in
//! values.
//!
//! This is the one place that decides whether input is native. If it is not, the package adapts it and asks again.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyInt, PyRange, PyString};
use pyo3::{PyTypeInfo, ffi};

use super::array::Array;
use super::array::rows::ArrayRows;
use super::code_points;
use super::items::Items;
use super::range::Range;
use crate::base::cpu::Kernel;
use crate::pipeline::label::numbers::keys::{Domain, KEYS_PER_CHUNK, Keys, Number};

/// A sequence that the crate can read without the package's help.
///
/// `repr(usize)` gives the tag a word to itself. If the tag were hidden in a spare byte, each copy of the value would
/// wait for the stores before it.
#[derive(Clone, Copy)]
#[repr(usize)]
pub(super) enum Native<'a> {
    /// A `str`, and its length in code points.
    Chars(&'a Py<PyString>, usize),
    /// The contents of a `bytes`.
    Bytes(&'a [u8]),
    /// A NumPy array or an `array.array`.
    Array(Array<'a>),
    /// A list or tuple. Whether its elements are native shows only when they are read.
    Items(Items<'a>),
    Range(Range),
}

impl<'a> Native<'a> {
    /// Returns `None` unless `object` is a native container. Only the case of a `str` is inlined, so that the code that
    /// runs for two words stays short.
    ///
    /// # Safety
    ///
    /// If `object` is an array, the conditions of [`Array::new`] apply.
    #[inline(always)]
    pub unsafe fn new(object: &'a Bound<PyAny>) -> Option<Self> {
        match object.cast_exact::<PyString>() {
            Ok(text) => {
                let length = text.code_point_len().ok()?;
                Some(Self::Chars(text.as_unbound(), length))
            }
            // SAFETY: the caller meets the conditions.
            Err(_) => unsafe { Self::of_container(object) },
        }
    }

    /// Tries each native container except `str`, from the commonest to the rarest.
    ///
    /// # Safety
    ///
    /// If `object` is an array, the conditions of [`Array::new`] apply.
    unsafe fn of_container(object: &'a Bound<PyAny>) -> Option<Self> {
        if let Some(items) = Items::exact(object) {
            return Some(Self::Items(items));
        }
        if let Ok(bytes) = object.cast_exact::<PyBytes>() {
            return Some(Self::Bytes(bytes.as_bytes()));
        }
        // SAFETY: the caller meets the conditions.
        let array = unsafe { Array::new(object).or_else(|| Array::of_standard_array(object)) };
        if let Some(array) = array {
            return Some(Self::Array(array));
        }
        // This finds the subclasses of list and tuple.
        if let Some(items) = Items::new(object) {
            return Some(Self::Items(items));
        }
        Range::new(object).map(Self::Range)
    }

    pub fn is_chars(&self) -> bool {
        matches!(self, Self::Chars(..))
    }

    /// Tells whether this is an array, whose memory Python code may free unless it is pinned.
    #[inline(always)]
    pub fn is_array(&self) -> bool {
        matches!(self, Self::Array(_))
    }

    /// Tells whether reading the elements calls Python's API.
    pub fn needs_gil(&self) -> bool {
        matches!(self, Self::Chars(..) | Self::Items(_))
    }

    pub fn as_items(&self) -> Option<Items<'a>> {
        match *self {
            Self::Items(items) => Some(items),
            _ => None,
        }
    }

    /// Tells whether there is a first element, and it has no key in [`Domain::Signed`].
    fn starts_outside_signed_domain(&self) -> bool {
        let mut first_key = [0];
        self.len() > 0 && !self.read(0, &mut first_key, Domain::Signed, Kernel::Portable)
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
            // A list has no type of element, so its first element stands for all: `[0.5, 1]` is taken for floats, and
            // `[1, 0.5]` for integers. After a wrong guess, `read` returns false.
            Self::Items(_) if self.starts_outside_signed_domain() => Domain::Float,
            _ => Domain::Signed,
        }
    }

    fn read(&self, start: usize, keys: &mut [u64], domain: Domain, kernel: Kernel) -> bool {
        match *self {
            Self::Bytes(bytes) => bytes.read(start, keys, domain, kernel),
            Self::Array(array) => array.read(start, keys, domain, kernel),
            Self::Range(range) => range.read(start, keys, domain, kernel),
            Self::Chars(..) => {
                // The code points are copied out first, and then widened to keys.
                let points = &mut [0; KEYS_PER_CHUNK][..keys.len()];
                self.read_narrow(start, points, kernel) && (&*points).read(0, keys, domain, kernel)
            }
            Self::Items(items) => Python::attach(|py| read_numbers(py, items, start, keys, domain)),
        }
    }

    fn read_narrow(&self, start: usize, values: &mut [u32], kernel: Kernel) -> bool {
        match *self {
            Self::Bytes(bytes) => bytes.read_narrow(start, values, kernel),
            Self::Array(array) => array.read_narrow(start, values, kernel),
            Self::Chars(text, _) => Python::attach(|py| code_points::copy_from(text.bind(py), start, values).is_ok()),
            Self::Items(_) | Self::Range(_) => false,
        }
    }
}

/// Fills `keys` with the keys of the `items` from position `start` on. Returns false if an item has no key in `domain`,
/// or if the list has shrunk.
#[inline(always)]
fn read_numbers(py: Python, items: Items, start: usize, keys: &mut [u64], domain: Domain) -> bool {
    for (slot, index) in keys.iter_mut().zip(start..) {
        // SAFETY: reading a built-in number runs no Python code.
        let Some(item) = (unsafe { items.peek(py, index) }) else { return false };
        let Some(key) = number_key(&item, domain) else { return false };
        *slot = key;
    }
    true
}

/// Returns the key of an exact `int`, `float` or `bool`, or of `None`, which is missing as NaN is. Any other `item` has
/// no key, and nor has a number that `domain` does not hold.
#[inline(always)]
fn number_key(item: &Bound<PyAny>, domain: Domain) -> Option<u64> {
    let (key, fits) = if item.is_exact_instance_of::<PyInt>() || item.is_exact_instance_of::<PyBool>() {
        let mut overflow = 0;
        // SAFETY: `item` is an int, for which this call cannot fail.
        let signed = unsafe { ffi::PyLong_AsLongLongAndOverflow(item.as_ptr(), &mut overflow) };
        if overflow == 0 { signed.key(domain) } else { large_unsigned(item, overflow)?.key(domain) }
    } else if let Ok(float) = item.cast_exact::<PyFloat>() {
        float.value().key(domain)
    } else if item.is_none() {
        f64::NAN.key(domain)
    } else {
        return None;
    };
    fits.then_some(key)
}

/// Python's int for `u64::MAX`.
static GREATEST_U64: PyOnceLock<Py<PyInt>> = PyOnceLock::new();

/// Makes the Python objects that reading needs. It runs at import, since making one on first use would let other
/// threads run while an unpinned array is in use.
pub(super) fn make_constants(py: Python) -> PyResult<()> {
    GREATEST_U64.get_or_init(py, || PyInt::new(py, u64::MAX).unbind());
    // Reading a range interns the names of its fields.
    let empty_range = PyRange::new(py, 0, 0)?;
    Range::new(&empty_range);
    Ok(())
}

/// Returns the value of the exact `int` if it fits a `u64`. `int` does not fit an `i64`, and `sign` is its sign.
///
/// The range is tested first, since a failed conversion would make an exception. On Python 3.11 that can start the
/// garbage collector, and no Python code may run while an unpinned array is in use.
fn large_unsigned(int: &Bound<PyAny>, sign: c_int) -> Option<u64> {
    if sign < 0 {
        return None;
    }
    let greatest = GREATEST_U64.get(int.py())?;
    let py = int.py();
    // SAFETY: the type `int` has this slot, with this signature. Both objects are exact ints, for which the slot gives
    // a new reference to a bool. The general way to compare would fail at Python's limit on recursion.
    let fits = unsafe {
        let slot = ffi::PyType_GetSlot(PyInt::type_object_raw(py), ffi::Py_tp_richcompare);
        let compare = std::mem::transmute::<*mut c_void, ffi::richcmpfunc>(slot);
        let answer = Bound::from_owned_ptr(py, compare(int.as_ptr(), greatest.as_ptr(), ffi::Py_LE));
        answer.is(PyBool::new(py, true))
    };
    if !fits {
        return None;
    }
    // SAFETY: `int` is an int, for which this call cannot fail.
    Some(unsafe { ffi::PyLong_AsUnsignedLongLongMask(int.as_ptr()) })
}

/// Tells whether the keys of the `sequences` may be compared with each other. A character never equals a number,
/// although both are read as keys. So among the sequences that are not empty, either all or none must be a `str`.
pub(super) fn are_comparable(sequences: &[Native]) -> bool {
    let mut non_empty = sequences.iter().filter(|sequence| sequence.len() > 0);
    let Some(first) = non_empty.next() else { return true };
    non_empty.all(|sequence| sequence.is_chars() == first.is_chars())
}

/// Tells whether `object` is a native container. A list counts, but is declined later if its elements are not native.
#[pyfunction]
pub(super) fn is_native(object: &Bound<PyAny>) -> bool {
    // SAFETY: no element is read.
    unsafe { Native::new(object) }.is_some()
}

/// Tells whether `object` is an array, of one dimension or more, whose type of number is native.
#[pyfunction]
pub(super) fn is_native_array(object: &Bound<PyAny>) -> bool {
    // SAFETY: no element is read.
    unsafe { ArrayRows::new(object, None) }.is_some()
}
