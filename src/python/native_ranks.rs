//! Rank vectors of native numbers, which need none of the package's adapters.
#![allow(unsafe_code)]

use pyo3::prelude::*;

use super::array::{Array, pin_all};
use super::errors::unless_failed;
use super::labelled::Labelled;
use super::native::Native;
use super::ranks::RankCounts;
use super::trace::unwatched;
use super::watch::{Watch, is_long};
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::{Algorithm, Labels};
use crate::questions::ranks;
use crate::questions::ranks::comparison::NanPolicy;

type Object<'py> = Bound<'py, PyAny>;

/// The counts behind `tauseq.ranks` in one call, for numbers in arrays or in short native vectors. `None` for other
/// input, and where there is an error to word.
#[pyfunction]
pub(super) fn native_rank_counts(x: &Object, y: &Object, omit: bool, workers: usize) -> PyResult<Option<RankCounts>> {
    let py = x.py();
    let nan_policy = if omit { NanPolicy::Omit } else { NanPolicy::Fail };
    // SAFETY: short work keeps the GIL and never polls.
    let Some((first, second)) = (unsafe { Native::new(x).zip(Native::new(y)) }) else { return Ok(None) };
    if first.is_chars() || second.is_chars() {
        return Ok(None);
    }
    if let Some(found) = ranks::compare_short(&first, &second, nan_policy, unwatched()) {
        return Ok(Some(RankCounts(found)));
    }
    if let Some((x, y)) = short_numbers(x)?.zip(short_numbers(y)?) {
        return Ok(ranks::compare(x, y, nan_policy, unwatched()).ok().map(RankCounts));
    }
    let _pins = pin_all([x, y].into_iter())?;
    // SAFETY: the arrays are pinned.
    let Some((x, y)) = (unsafe { Array::new(x).zip(Array::new(y)) }) else { return Ok(None) };
    let found = Watch::run_on(py, x.len(), workers, |job| ranks::compare_numbers(x, y, nan_policy, job));
    Ok(unless_failed(py, found)?.map(RankCounts))
}

/// Labels a short native vector of numbers in their order, which spares each row of a table the package's adapters.
#[pyfunction]
pub(super) fn label_numbers(vector: &Bound<PyAny>) -> PyResult<Option<Labelled>> {
    let Some(labels) = short_numbers(vector)? else { return Ok(None) };
    let lengths = vec![labels.values.len()];
    Ok(Some(Labelled::new(labels, lengths)))
}

fn short_numbers(vector: &Bound<PyAny>) -> PyResult<Option<Labels>> {
    // SAFETY: this keeps the GIL and never polls.
    match unsafe { Native::new(vector) } {
        Some(numbers) if !numbers.is_chars() && !is_long(numbers.len()) => {
            Ok(Labels::of_numbers(&[numbers], Algorithm::Sort, unwatched())?)
        }
        _ => Ok(None),
    }
}
