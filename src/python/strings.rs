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
use crate::pipeline::label::hashing::hashed;
use crate::pipeline::label::sorting::prefixes;
use crate::pipeline::label::{Labels, total_length};

/// A column of strings, in one of two layouts.
#[derive(Clone, Copy)]
enum Text<'a> {
    /// NumPy's: each has so many bytes, and is padded with zeros.
    Padded { bytes: &'a [u8], width: usize },
    /// Arrow's: each lies between two consecutive offsets.
    Offsets { bytes: &'a [u8], offsets: &'a [i64] },
}

impl<'a> Text<'a> {
    /// # Safety
    ///
    /// The arrays must be pinned while the result is in use.
    unsafe fn new(bytes: &'a Bound<PyAny>, layout: &'a Bound<PyAny>) -> Option<Self> {
        // SAFETY: passed on to the caller.
        let (bytes, offsets) = unsafe { (Array::new(bytes)?.as_slice()?, Array::new(layout)) };
        Some(match offsets {
            Some(offsets) => Self::Offsets { bytes, offsets: offsets.as_slice()? },
            None => Self::Padded { bytes, width: layout.extract().ok().filter(|&width| width > 0)? },
        })
    }

    fn len(self) -> usize {
        match self {
            Self::Padded { bytes, width } => bytes.len() / width,
            Self::Offsets { offsets, .. } => offsets.len().saturating_sub(1),
        }
    }

    #[inline(always)]
    fn get(self, index: usize) -> &'a [u8] {
        match self {
            Self::Padded { bytes, width } => {
                let mut padded = &bytes[index * width..][..width];
                while let Some((rest, &[0, 0, 0, 0, 0, 0, 0, 0])) = padded.split_last_chunk() {
                    padded = rest;
                }
                &padded[..padded.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
            }
            Self::Offsets { bytes, offsets } => {
                bytes.get(offsets[index] as usize..offsets[index + 1] as usize).unwrap_or(&[])
            }
        }
    }
}

/// Labels columns of strings in one encoding. `buffers` alternates between a column's bytes and its layout:
/// a width or an array of offsets.
#[pyfunction]
pub(super) fn label_text(buffers: &Bound<PyList>, sort: bool) -> PyResult<Labelled> {
    let objects = memory::collect(buffers.iter())?;
    let _pins = pin_all(objects.iter())?;
    let mut columns = memory::with_capacity(objects.len() / 2)?;
    for [bytes, layout] in objects.as_chunks().0 {
        // SAFETY: the arrays are pinned.
        let column = unsafe { Text::new(bytes, layout) };
        columns.push(column.ok_or_else(|| PyTypeError::new_err("expected contiguous bytes, and a width or offsets"))?);
    }
    let lengths = memory::collect(columns.iter().map(|column| column.len()))?;
    let length = total_length(lengths.iter().copied())?;
    let labels = Watch::run(buffers.py(), length, |job| {
        if sort {
            return by_order(&columns, length, job);
        }
        let strings = columns.iter().flat_map(|&column| (0..column.len()).map(move |index| column.get(index)));
        hashed::label_values(strings, length, job)
    })?;
    Ok(Labelled::new(labels, lengths))
}

/// The columns have `length` strings in all.
fn by_order(columns: &[Text], length: usize, job: Job) -> Result<Labels> {
    let mut strings = memory::with_capacity(length)?;
    for column in columns {
        job.strides(column.len(), |indices| strings.extend(indices.map(|index| column.get(index))))?;
    }
    prefixes::label(length, &|position| strings[position], job)
}
