//! Reading one NumPy array in place as many sequences.
#![allow(unsafe_code)]

use std::ops::Range;

use numpy::{PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;

use super::Array;
use crate::pipeline::label::Numbers;
use crate::questions::rows::Rows;

/// The rows of an array. They are the vectors along its last axis, in the order of its other axes, or else some
/// stretches of a one-dimensional array.
pub(in crate::python) struct ArrayRows<'a> {
    /// The first vector along the last axis.
    first: Array<'a>,
    /// The axes except the last, from the innermost outwards.
    outer_axes: Vec<Axis>,
    /// The positions of each row in `first`, if the rows are stretches.
    stretches: Option<Vec<Range<usize>>>,
}

struct Axis {
    length: usize,
    /// The distance in bytes from one index to the next.
    stride: isize,
}

impl<'a> ArrayRows<'a> {
    /// Returns `None` unless `object` is a plain array of numbers that [`Array::new`] takes. If there are any
    /// `stretches`, the array must be one-dimensional, and they must lie within it.
    ///
    /// # Safety
    ///
    /// `object` must be pinned while the result is in use.
    pub unsafe fn new(object: &'a Bound<PyAny>, stretches: Option<Vec<Range<usize>>>) -> Option<Self> {
        let array = object.cast_exact::<PyUntypedArray>().ok()?;
        let first = Array::first_row(array)?;
        let axes = array.shape().iter().zip(array.strides()).map(|(&length, &stride)| Axis { length, stride });
        let outer_axes: Vec<_> = axes.rev().skip(1).collect();
        for stretch in stretches.iter().flatten() {
            let lies_within = stretch.start <= stretch.end && stretch.end <= first.length;
            if !outer_axes.is_empty() || !lies_within {
                return None;
            }
        }
        Some(Self { first, outer_axes, stretches })
    }
}

impl<'a> Rows for ArrayRows<'a> {
    type Row = Array<'a>;

    fn count(&self) -> usize {
        match &self.stretches {
            Some(stretches) => stretches.len(),
            None => self.outer_axes.iter().map(|axis| axis.length).product(),
        }
    }

    /// Whatever `index` is, the row lies within the array, or else this panics.
    #[inline]
    fn row(&self, index: usize) -> Array<'a> {
        let mut row = self.first;
        if let Some(stretches) = &self.stretches {
            row = row.stretch(stretches[index].clone());
        }
        // `index` is a number with one digit for each outer axis, and the innermost axis has the lowest digit.
        let mut digits = index;
        for axis in &self.outer_axes {
            let index_on_axis = digits % axis.length;
            row.data = row.data.wrapping_offset(index_on_axis as isize * axis.stride);
            digits /= axis.length;
        }
        row
    }
}
