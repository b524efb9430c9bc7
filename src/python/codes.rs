//! From the labels of a column's values to the labels of its elements.
//!
//! A column may have *codes*, as a categorical one does. Its elements are then the values that the codes pick: the
//! values `["a", "b"]` with the codes `[1, 1, -1, 0]` stand for the elements `["b", "b", None, "a"]`.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::array::Array;
use super::pins::pin_all;
use super::watch::Watch;
use crate::base::error::{Result, check_length};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::pipeline::label::numbers::keys::{Domain, KEYS_PER_CHUNK, Keys, ZERO_KEY};
use crate::pipeline::label::{Labels, total_length};

/// Returns the labels of the columns' elements. `codes` has an integer array or `None` for each column.
///
/// `lengths` has each column's number of values before the call, and its number of elements afterwards.
#[allow(unsafe_code)]
pub(super) fn expand(value_labels: Labels, lengths: &mut [usize], codes: &Bound<PyList>) -> PyResult<Labels> {
    let objects = memory::collect(codes.iter())?;
    let _pins = pin_all(objects.iter())?;
    // SAFETY: the arrays are pinned.
    let arrays = memory::collect(objects.iter().map(|object| unsafe { Array::new(object) }))?;
    for (object, array) in objects.iter().zip(&arrays) {
        if array.is_none() && !object.is_none() {
            return Err(PyTypeError::new_err("expected arrays of codes"));
        }
    }
    let new_lengths = arrays.iter().zip(&*lengths).map(|(array, &length)| array.map_or(length, |array| array.len()));
    let total = total_length(new_lengths)?;
    Watch::run(codes.py(), total, |job| pick(value_labels, lengths, &arrays, total, job))
}

/// Does the work of [`expand`], for columns that have `total` elements in all.
fn pick(
    value_labels: Labels,
    lengths: &mut [usize],
    codes: &[Option<Array>],
    total: usize,
    job: Job,
) -> Result<Labels> {
    // If no value is missing, a missing element gets a new label. That comes last, where sorting would put it.
    let new_label = check_length(value_labels.alphabet + 1)? as u32 - 1;
    let missing_label = value_labels.missing.unwrap_or(new_label);
    let alphabet = value_labels.alphabet.max(missing_label as usize + 1);
    let mut picked = Labels::new(memory::with_capacity(total)?, alphabet);
    picked.missing = value_labels.missing;

    let mut later_columns = &value_labels.values[..];
    let mut key_buffer = [0; KEYS_PER_CHUNK];
    for (length, codes) in lengths.iter_mut().zip(codes) {
        let column = later_columns.split_off(..*length).unwrap_or_default();
        let Some(codes) = codes else {
            picked.values.extend_from_slice(column);
            continue;
        };
        *length = codes.len();
        for (step, chunk) in ranges(0..codes.len(), KEYS_PER_CHUNK).enumerate() {
            job.every(STRIDE / KEYS_PER_CHUNK, step)?;
            let keys = &mut key_buffer[..chunk.len()];
            codes.read(chunk.start, keys, Domain::Signed, job.kernel);
            picked.values.extend(keys.iter().map(|&key| match label_for_code(key, column) {
                Some(&label) => label,
                None => {
                    picked.missing = Some(missing_label);
                    missing_label
                }
            }));
        }
    }
    Ok(picked)
}

/// Returns the label that the code with this `key` picks from `column`, or `None` if the code is out of range.
#[inline(always)]
fn label_for_code(key: u64, column: &[u32]) -> Option<&u32> {
    // A negative code wraps around to an index beyond any column.
    let code = usize::try_from(key.wrapping_sub(ZERO_KEY)).ok()?;
    column.get(code)
}
