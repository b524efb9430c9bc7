//! Labelling columns of strings straight from their buffers, with no Python object for any string.
#![allow(unsafe_code)]

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::array::Array;
use super::labelled::Labelled;
use super::pins::pin_all;
use super::watch::Watch;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::hashing::any_hashable;
use crate::pipeline::label::sorting::prefixes;
use crate::pipeline::label::{Labels, total_length};

/// A column of strings, in one of two layouts.
#[derive(Clone, Copy)]
enum StringColumn<'a> {
    /// In NumPy's layout, each string is padded with zeros to `width` bytes.
    Padded { bytes: &'a [u8], width: usize },
    /// In Arrow's layout, each string lies between two consecutive `offsets`.
    Offsets { bytes: &'a [u8], offsets: &'a [i64] },
}

impl<'a> StringColumn<'a> {
    /// Returns `None` unless `bytes` is a contiguous array of bytes, and `layout` is either a contiguous array of
    /// offsets or a positive width.
    ///
    /// # Safety
    ///
    /// The arrays must be pinned while the result is in use.
    unsafe fn new(bytes: &'a Bound<PyAny>, layout: &'a Bound<PyAny>) -> Option<Self> {
        // SAFETY: the caller has pinned `bytes`.
        let bytes = unsafe { Array::new(bytes) }?.as_slice()?;
        // SAFETY: the caller has pinned `layout`, if it is an array.
        if let Some(offsets) = unsafe { Array::new(layout) } {
            return Some(Self::Offsets { bytes, offsets: offsets.as_slice()? });
        }
        let width = layout.extract().ok()?;
        if width > 0 { Some(Self::Padded { bytes, width }) } else { None }
    }

    fn len(self) -> usize {
        match self {
            Self::Padded { bytes, width } => bytes.len() / width,
            Self::Offsets { offsets, .. } => offsets.len().saturating_sub(1),
        }
    }

    /// Returns the string at `index`. It is empty if its offsets do not lie in order within the bytes.
    #[inline(always)]
    fn get(self, index: usize) -> &'a [u8] {
        match self {
            Self::Padded { bytes, width } => without_padding(&bytes[index * width..][..width]),
            Self::Offsets { bytes, offsets } => {
                let start = offsets[index] as usize;
                let end = offsets[index + 1] as usize;
                bytes.get(start..end).unwrap_or(&[])
            }
        }
    }
}

/// Returns `padded` without the zeros at its end.
#[inline(always)]
fn without_padding(mut padded: &[u8]) -> &[u8] {
    // Long padding is dropped eight bytes at a time, which takes one comparison for all eight.
    while let Some((rest, &[0, 0, 0, 0, 0, 0, 0, 0])) = padded.split_last_chunk() {
        padded = rest;
    }
    let length = padded.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    &padded[..length]
}

/// Labels columns of strings that share one encoding. `buffers` has two entries for each column: its bytes, and then
/// its layout, which is a width or an array of offsets.
#[pyfunction]
pub(super) fn label_text(buffers: &Bound<PyList>, sort: bool) -> PyResult<Labelled> {
    let objects = memory::collect(buffers.iter())?;
    let _pins = pin_all(objects.iter())?;
    let mut columns = memory::with_capacity(objects.len() / 2)?;
    let (pairs, _) = objects.as_chunks();
    for [bytes, layout] in pairs {
        // SAFETY: the arrays are pinned.
        let column = unsafe { StringColumn::new(bytes, layout) };
        let column = column.ok_or_else(|| PyTypeError::new_err("expected contiguous bytes, and a width or offsets"))?;
        columns.push(column);
    }
    let lengths = memory::collect(columns.iter().map(|column| column.len()))?;
    let length = total_length(lengths.iter().copied())?;
    let labels = Watch::run(buffers.py(), length, |job| {
        if sort { label_by_order(&columns, length, job) } else { label_by_hash(&columns, length, job) }
    })?;
    Ok(Labelled::new(labels, lengths))
}

/// Labels `columns` that have `length` strings in all, by hashing.
fn label_by_hash(columns: &[StringColumn], length: usize, job: Job) -> Result<Labels> {
    let strings = columns.iter().flat_map(|&column| (0..column.len()).map(move |index| column.get(index)));
    any_hashable::label_values(strings, length, job)
}

/// Labels `columns` that have `length` strings in all, by sorting.
fn label_by_order(columns: &[StringColumn], length: usize, job: Job) -> Result<Labels> {
    let mut strings = memory::with_capacity(length)?;
    for column in columns {
        job.strides(column.len(), |indices| strings.extend(indices.map(|index| column.get(index))))?;
    }
    prefixes::label(length, &|position| strings[position], job)
}
