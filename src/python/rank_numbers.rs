//! The numbers of rank vectors. Whatever the package was given, the counting gets arrays.
#![allow(unsafe_code)]

use std::ops::Range;

use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::aliases::Object;
use super::array::Array;
use super::array::rows::ArrayRows;
use super::errors::unless_failed;
use super::native::Native;
use super::pins::pin_all;
use super::reading;
use super::watch::Watch;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::numbers::keys::{Domain, Keys};
use crate::pipeline::label::numbers::source::in_first_domain;
use crate::questions::rows::Rows;

/// Returns a native `sequence` as an array of the same numbers, with NaN for `None`. An array is returned as it is.
///
/// Returns `None` for anything except numbers, and for numbers that no one type holds exactly.
#[pyfunction]
pub(super) fn as_numbers<'py>(sequence: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    let py = sequence.py();
    // SAFETY: no element is read.
    match unsafe { Native::new(sequence) } {
        None | Some(Native::Chars(..)) => return Ok(None),
        Some(Native::Array(_)) => return Ok(Some(sequence.clone())),
        Some(_) => {}
    }
    let copy = |sequences: &[Native; 1], _: &Watch, job: Job| copy_bits(sequences, job);
    let workers = 1;
    let outcome = reading::read([sequence], workers, copy, Ok);
    let Some((domain, bits)) = unless_failed(py, outcome)?.flatten() else { return Ok(None) };
    let array = match domain {
        Domain::Signed => bytemuck::cast_vec::<u64, i64>(bits).into_pyarray(py).into_any(),
        Domain::Unsigned => bits.into_pyarray(py).into_any(),
        Domain::Float => bytemuck::cast_vec::<u64, f64>(bits).into_pyarray(py).into_any(),
    };
    Ok(Some(array))
}

/// Returns the first domain that holds all the numbers, and their bits in that domain's type.
fn copy_bits(sequences: &[Native; 1], job: Job) -> Result<Option<(Domain, Vec<u64>)>> {
    let mut bits = memory::with_capacity(sequences[0].len())?;
    let domain = in_first_domain(sequences, Domain::ALL[0], |source| {
        // A try in an earlier domain may have left some bits.
        bits.clear();
        source.scan(job, |_, keys| {
            bits.extend(keys.iter().map(|&key| source.domain.bits_of(key)));
            Ok(())
        })?;
        Ok(source.domain)
    })?;
    Ok(domain.map(|domain| (domain, bits)))
}

/// The vectors of one argument, as the package passes them. There are three forms:
///
/// | First | Second |
/// |---|---|
/// | An array whose last axis holds the vectors | `None` |
/// | A one-dimensional array | The start and the end of each vector in that array |
/// | A list that has an array for each vector | `None` |
pub(super) type Side<'py> = (Object<'py>, Option<PyReadonlyArray2<'py, i64>>);

/// A side whose arrays are pinned.
pub(super) struct PinnedSide<'a, 'py> {
    side: &'a Side<'py>,
    /// The arrays in the side's list, if it is one. They are held here, since the list may change.
    listed: Option<Vec<Object<'py>>>,
    _pins: Vec<Object<'py>>,
}

impl<'a, 'py> PinnedSide<'a, 'py> {
    pub fn new(side: &'a Side<'py>) -> PyResult<Self> {
        let (container, _) = side;
        let listed = match container.cast::<PyList>() {
            Ok(list) => Some(memory::collect(list.iter())?),
            Err(_) => None,
        };
        let _pins = pin_all(listed.iter().flatten().chain([container]))?;
        Ok(Self { side, listed, _pins })
    }

    /// Returns the vectors. They borrow `self`, so they cannot outlive the pins.
    pub fn vectors(&self) -> PyResult<Vectors<'_>> {
        let not_numbers = || PyTypeError::new_err("expected arrays of numbers");
        if let Some(listed) = &self.listed {
            let mut arrays = memory::with_capacity(listed.len())?;
            for object in listed {
                // SAFETY: the array is pinned for as long as `self` lives.
                let array = unsafe { Array::new(object) };
                arrays.push(array.ok_or_else(not_numbers)?);
            }
            return Ok(Vectors::Apart(arrays));
        }
        let (array, bounds) = self.side;
        let stretches = bounds.as_ref().map(stretches_of).transpose()?;
        // SAFETY: the array is pinned for as long as `self` lives.
        let rows = unsafe { ArrayRows::new(array, stretches) };
        Ok(Vectors::InOneArray(rows.ok_or_else(not_numbers)?))
    }
}

/// Returns a range for each row of `bounds`, which has a start and an end.
fn stretches_of(bounds: &PyReadonlyArray2<i64>) -> Result<Vec<Range<usize>>> {
    let bounds = bounds.as_array();
    memory::collect(bounds.rows().into_iter().map(|ends| ends[0] as usize..ends[1] as usize))
}

/// The vectors of a [`Side`], as the crate reads them.
pub(super) enum Vectors<'a> {
    InOneArray(ArrayRows<'a>),
    Apart(Vec<Array<'a>>),
}

impl<'a> Rows for Vectors<'a> {
    type Row = Array<'a>;

    fn count(&self) -> usize {
        match self {
            Self::InOneArray(rows) => rows.count(),
            Self::Apart(arrays) => arrays.len(),
        }
    }

    #[inline]
    fn row(&self, index: usize) -> Array<'a> {
        match self {
            Self::InOneArray(rows) => rows.row(index),
            Self::Apart(arrays) => arrays[index],
        }
    }
}
