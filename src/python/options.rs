//! Converting the options of a call to the crate's types. The package has their defaults, and words what is wrong.
#![allow(unsafe_code)]

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyString};

use crate::api::ranks::{Alternative, Method, NanPolicy, Variant};
use crate::pipeline::label::Algorithm;
use crate::pipeline::matching::rules::{Rules, Unmatched};

/// The package gets these names as `_core.ALGORITHMS`.
pub(super) static ALGORITHM_CHOICES: Choices<Algorithm, 3> =
    Choices::new([("auto", Algorithm::Hash), ("hash", Algorithm::Hash), ("sort", Algorithm::Sort)]);

/// The package gets these names as `_core.UNMATCHED`.
pub(super) static UNMATCHED_CHOICES: Choices<Unmatched, 4> = Choices::new([
    ("raise", Unmatched::Fail),
    ("drop", Unmatched::Drop),
    ("drop-approx", Unmatched::DropApprox),
    ("drop-last", Unmatched::DropLast),
]);

/// The name of [`Unmatched::Infinite`]. It is not among the [`UNMATCHED_CHOICES`], since only batches accept it.
const UNMATCHED_INFINITE: &str = "inf";

pub(super) static NAN_POLICY_CHOICES: Choices<NanPolicy, 3> =
    Choices::new([("raise", NanPolicy::Fail), ("omit", NanPolicy::Omit), ("propagate", NanPolicy::Propagate)]);

pub(super) static VARIANT_CHOICES: Choices<Variant, 3> =
    Choices::new([("a", Variant::A), ("b", Variant::B), ("c", Variant::C)]);

pub(super) static METHOD_CHOICES: Choices<Method, 3> =
    Choices::new([("auto", Method::Auto), ("exact", Method::Exact), ("asymptotic", Method::Asymptotic)]);

pub(super) static ALTERNATIVE_CHOICES: Choices<Alternative, 3> = Choices::new([
    ("two-sided", Alternative::TwoSided),
    ("less", Alternative::Less),
    ("greater", Alternative::Greater),
]);

/// The values that an option can have, each with its name in Python.
pub(super) struct Choices<T, const COUNT: usize> {
    named: [(&'static str, T); COUNT],
    /// Python's interned copy of each name, made on the first [`read`](Self::read).
    interned: PyOnceLock<[Py<PyString>; COUNT]>,
}

impl<T: Copy, const COUNT: usize> Choices<T, COUNT> {
    const fn new(named: [(&'static str, T); COUNT]) -> Self {
        Self { named, interned: PyOnceLock::new() }
    }

    pub fn names(&self) -> [&'static str; COUNT] {
        self.named.map(|(name, _)| name)
    }

    /// Returns the value of an `option` as the user gave it, or `None` if it is not one of the names.
    #[inline(always)]
    pub fn read(&self, option: &Bound<PyAny>) -> Option<T> {
        let py = option.py();
        let intern_names = || self.names().map(|name| PyString::intern(py, name).unbind());
        let interned = self.interned.get_or_init(py, intern_names);
        // Python keeps one copy of most literals, so an address tells the name faster than its text does.
        if let Some(index) = interned.iter().position(|name| option.is(name)) {
            let (_, value) = self.named[index];
            return Some(value);
        }
        let text = option.cast::<PyString>().ok()?;
        self.find(text.to_str().ok()?)
    }

    /// Returns the value for a `name` that the package has checked. Any other name is a `ValueError`.
    pub fn value_of(&self, name: &str) -> PyResult<T> {
        self.find(name).ok_or_else(|| PyValueError::new_err(format!("no option has the value {name}")))
    }

    fn find(&self, wanted: &str) -> Option<T> {
        self.named.iter().find(|&&(name, _)| name == wanted).map(|&(_, value)| value)
    }
}

/// Returns the value of `option` if it is an exact `int` that a `u64` holds.
#[inline(always)]
pub(super) fn non_negative(option: &Bound<PyAny>) -> Option<u64> {
    let integer = option.cast_exact::<PyInt>().ok()?;
    let mut overflow = 0;
    // SAFETY: `integer` is an int, for which this call cannot fail.
    let value = unsafe { pyo3::ffi::PyLong_AsLongLongAndOverflow(integer.as_ptr(), &mut overflow) };
    // An int that is too large for an `i64` may still fit a `u64`.
    if overflow == 0 { value.try_into().ok() } else { integer.extract().ok() }
}

/// Returns the value of `option` if it is an exact `int` from 1 up that a `usize` holds.
#[inline(always)]
pub(super) fn positive(option: &Bound<PyAny>) -> Option<usize> {
    let number = usize::try_from(non_negative(option)?).ok()?;
    if number > 0 { Some(number) } else { None }
}

pub(super) fn algorithm(sort: bool) -> Algorithm {
    if sort { Algorithm::Sort } else { Algorithm::Hash }
}

/// Returns the rules for values of `unmatched` and `drop_cost` that the package has checked.
pub(super) fn rules(unmatched: &str, drop_cost: u64) -> PyResult<Rules> {
    let unmatched = if unmatched == UNMATCHED_INFINITE {
        Unmatched::Infinite
    } else {
        UNMATCHED_CHOICES.find(unmatched).ok_or_else(|| PyValueError::new_err("unknown value of unmatched"))?
    };
    Ok(Rules { unmatched, drop_cost })
}
