//! From the labels of a column's values to those of its elements, which codes pick from them.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::array::Array;
use super::pins::pin_all;
use super::watch::Watch;
use crate::base::error::{Result, check_length};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::pipeline::label::numbers::keys::{CHUNK, Domain, Keys, ZERO};
use crate::pipeline::label::{Labels, total_length};

/// `codes` has an integer array or `None` for each of the sequences, whose `lengths` are brought up to date.
#[allow(unsafe_code)]
pub(super) fn expand(values: Labels, lengths: &mut [usize], codes: &Bound<PyList>) -> PyResult<Labels> {
    let objects = memory::collect(codes.iter())?;
    let _pins = pin_all(objects.iter())?;
    // SAFETY: the arrays are pinned.
    let arrays = memory::collect(objects.iter().map(|object| unsafe { Array::new(object) }))?;
    if objects.iter().zip(&arrays).any(|(object, array)| array.is_none() && !object.is_none()) {
        return Err(PyTypeError::new_err("expected arrays of codes"));
    }
    let total = total_length(arrays.iter().zip(&*lengths).map(|(array, &length)| array.map_or(length, |it| it.len())))?;
    let arrays = &arrays[..];
    Watch::run(codes.py(), total, |job| pick(values, lengths, arrays, total, job))
}

fn pick(values: Labels, lengths: &mut [usize], codes: &[Option<Array>], total: usize, job: Job) -> Result<Labels> {
    // A new label for the missing value comes last, as sorting puts it.
    let absent = values.missing.unwrap_or(check_length(values.alphabet + 1)? as u32 - 1);
    let alphabet = values.alphabet.max(absent as usize + 1);
    let mut picked = Labels { missing: values.missing, ..Labels::new(memory::with_capacity(total)?, alphabet) };
    let (mut rest, mut buffer) = (&values.values[..], [0; CHUNK]);
    for (length, codes) in lengths.iter_mut().zip(codes) {
        let labels = rest.split_off(..*length).unwrap_or_default();
        let Some(codes) = codes else {
            picked.values.extend_from_slice(labels);
            continue;
        };
        *length = codes.len();
        for (step, range) in ranges(0..*length, CHUNK).enumerate() {
            job.every(STRIDE / CHUNK, step)?;
            let keys = &mut buffer[..range.len()];
            codes.read(range.start, keys, Domain::Signed, job.kernel);
            picked.values.extend(keys.iter().map(|key| {
                let label = usize::try_from(key.wrapping_sub(ZERO)).ok().and_then(|code| labels.get(code));
                *label.unwrap_or_else(|| picked.missing.insert(absent))
            }));
        }
    }
    Ok(picked)
}
