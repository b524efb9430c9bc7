//! Labelling columns of strings straight from their buffers, with no Python object for any string.
#![allow(unsafe_code)]

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::array::{Array, pin_all};
use super::labelled::{self, Labelled};
use super::watch::{LONG, Watch};
use crate::base::memory;
use crate::pipeline::label::{Labels, total_length};

/// Where the strings lie in the bytes.
#[derive(Clone, Copy)]
enum Layout<'a> {
    /// NumPy's: each has so many bytes, and is padded with zeros.
    Width(usize),
    /// Arrow's: each lies between two consecutive offsets.
    Offsets(&'a [i64]),
}

#[derive(Clone, Copy)]
struct Text<'a> {
    bytes: &'a [u8],
    layout: Layout<'a>,
}

impl<'a> Text<'a> {
    /// # Safety
    ///
    /// The arrays must be pinned while the result is in use.
    unsafe fn new(bytes: &'a Bound<PyAny>, layout: &'a Bound<PyAny>) -> Option<Self> {
        // SAFETY: passed on to the caller.
        let (bytes, offsets) = unsafe { (Array::new(bytes)?, Array::new(layout)) };
        let layout = match offsets {
            Some(offsets) => Layout::Offsets(offsets.as_slice()?),
            None => Layout::Width(layout.extract().ok().filter(|&width| width > 0)?),
        };
        Some(Self { bytes: bytes.as_slice()?, layout })
    }

    fn len(self) -> usize {
        match self.layout {
            Layout::Width(width) => self.bytes.len() / width,
            Layout::Offsets(offsets) => offsets.len().saturating_sub(1),
        }
    }

    #[inline]
    fn get(self, index: usize) -> &'a [u8] {
        match self.layout {
            Layout::Width(width) => {
                let mut padded = &self.bytes[index * width..][..width];
                while let Some((rest, &[0, 0, 0, 0, 0, 0, 0, 0])) = padded.split_last_chunk() {
                    padded = rest;
                }
                &padded[..padded.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
            }
            Layout::Offsets(offsets) => {
                self.bytes.get(offsets[index] as usize..offsets[index + 1] as usize).unwrap_or(&[])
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
    let strings = columns.iter().flat_map(|&column| (0..column.len()).map(move |index| column.get(index)));
    let labels = Watch::run(buffers.py(), length >= LONG / 8, 1, None, |job| {
        Labels::of_values(strings, length, labelled::algorithm(sort), job)
    })?;
    Ok(Labelled::new(labels, lengths))
}
