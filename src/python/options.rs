//! Converting the options of a call to the crate's types. The package has their defaults, and words what is wrong.
#![allow(unsafe_code)]

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyString};

use crate::pipeline::label::Algorithm;
use crate::pipeline::matching::rules::{Rules, Unmatched};

/// The values that an option can have, by their names. The package gets the names from here.
pub(super) struct Choices<T, const COUNT: usize> {
    named: [(&'static str, T); COUNT],
    interned: PyOnceLock<[Py<PyString>; COUNT]>,
}

pub(super) static ALGORITHMS: Choices<Algorithm, 3> =
    Choices::new([("auto", Algorithm::Hash), ("hash", Algorithm::Hash), ("sort", Algorithm::Sort)]);

pub(super) static UNMATCHED: Choices<Unmatched, 4> = Choices::new([
    ("raise", Unmatched::Fail),
    ("drop", Unmatched::Drop),
    ("drop-approx", Unmatched::DropApprox),
    ("drop-last", Unmatched::DropLast),
]);

/// Only batches have this value of `unmatched`.
pub(super) const INFINITE: &str = "inf";

impl<T: Copy, const COUNT: usize> Choices<T, COUNT> {
    const fn new(named: [(&'static str, T); COUNT]) -> Self {
        Self { named, interned: PyOnceLock::new() }
    }

    pub fn names(&self) -> [&'static str; COUNT] {
        self.named.map(|(name, _)| name)
    }

    fn of_name(&self, wanted: &str) -> Option<T> {
        self.named.iter().find(|&&(name, _)| name == wanted).map(|&(_, value)| value)
    }

    /// `None` unless the option is one of the names.
    #[inline(always)]
    pub fn read(&self, option: &Bound<PyAny>) -> Option<T> {
        // Python keeps one copy of most literals, so an address tells the name faster than its text does.
        let py = option.py();
        let interned = self.interned.get_or_init(py, || self.names().map(|name| PyString::intern(py, name).unbind()));
        match interned.iter().position(|name| option.is(name)) {
            Some(index) => Some(self.named[index].1),
            None => self.of_name(option.cast::<PyString>().ok()?.to_str().ok()?),
        }
    }
}

/// The value of an exact `int` that is not negative.
#[inline(always)]
pub(super) fn count(option: &Bound<PyAny>) -> Option<u64> {
    let integer = option.cast_exact::<PyInt>().ok()?;
    let mut overflow = 0;
    // SAFETY: it is an int, for which this cannot fail.
    let value = unsafe { pyo3::ffi::PyLong_AsLongLongAndOverflow(integer.as_ptr(), &mut overflow) };
    if overflow == 0 { value.try_into().ok() } else { integer.extract().ok() }
}

/// The value of an exact `int` from 1 up.
#[inline(always)]
pub(super) fn positive(option: &Bound<PyAny>) -> Option<usize> {
    usize::try_from(count(option)?).ok().filter(|&number| number > 0)
}

pub(super) fn algorithm(sort: bool) -> Algorithm {
    if sort { Algorithm::Sort } else { Algorithm::Hash }
}

/// For options that the package has checked.
pub(super) fn rules(unmatched: &str, drop_cost: u64) -> PyResult<Rules> {
    let found = if unmatched == INFINITE { Some(Unmatched::Infinite) } else { UNMATCHED.of_name(unmatched) };
    let unmatched = found.ok_or_else(|| PyValueError::new_err("unknown value of unmatched"))?;
    Ok(Rules { unmatched, drop_cost })
}
