//! Walking through long lists a stretch at a time, with polls only between the stretches.

use std::ops::Range;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::base::error::Result;
use crate::base::job::{STRIDE, ranges};
use crate::python::items::Items;
use crate::python::watch::Watch;

/// The most elements in a stretch. The shorter the stretches are, the more of them lack a rare type and can be skipped.
const LONGEST_SURVEY_STRETCH: usize = STRIDE / 64;

/// Returns the items of `list`, or a `TypeError` if it is no list or tuple.
pub(super) fn items_of<'a>(list: &'a Bound<PyAny>) -> PyResult<Items<'a>> {
    Items::new(list).ok_or_else(|| PyTypeError::new_err("expected lists or tuples"))
}

/// Cuts each of the `lists` into stretches, up to its entry in `lengths`, and calls `visit` with each in order.
///
/// Python code and other threads may run between two stretches, so a list may have changed when `visit` reads it.
#[inline(always)]
pub(super) fn for_each_stretch(
    py: Python,
    lists: &[Bound<PyAny>],
    lengths: &[usize],
    mut visit: impl FnMut(Items, Range<usize>) -> PyResult<()>,
) -> PyResult<()> {
    Watch::run_attached(py, |watch, job| -> Result<()> {
        let mut step = 0;
        for (list, &length) in lists.iter().zip(lengths) {
            let items = items_of(list).map_err(|error| watch.stop(error))?;
            for stretch in ranges(0..length, LONGEST_SURVEY_STRETCH) {
                job.every(STRIDE / LONGEST_SURVEY_STRETCH, step)?;
                visit(items, stretch).map_err(|error| watch.stop(error))?;
                step += 1;
            }
        }
        Ok(())
    })
}
