//! Running work that reads native sequences, with their memory kept safe and the GIL held if they need it.
#![allow(unsafe_code)]

use pyo3::prelude::*;

use super::errors::not_native;
use super::native::Native;
use super::pins::{pin_all, pin_for_short_work};
use super::watch::{Watch, is_long};
use crate::base::error::{MAX_LENGTH, Result};
use crate::base::job::Job;
use crate::pipeline::label::numbers::keys::Keys;

/// Runs `work` on one sequence or two, and then `finish` on what that gives. A sequence that is not native, or is too
/// long, is a `Failure`.
///
/// A buffer that is pinned stays so to the end.
pub(super) fn read<T: Send, R, const COUNT: usize>(
    objects: [&Bound<PyAny>; COUNT],
    workers: usize,
    work: impl FnOnce(&[Native; COUNT], &Watch, Job) -> Result<T> + Send,
    finish: impl FnOnce(T) -> PyResult<R>,
) -> PyResult<R> {
    let py = objects[0].py();
    let _short_pins = pin_for_short_work(&objects)?;
    // SAFETY: only short work reads these. It keeps the GIL, and runs no Python code if one is a buffer.
    let sequences = unsafe { look_at(objects) }.ok_or_else(not_native)?;
    if !is_long(total_size(&sequences)) {
        let may_poll = !sequences.iter().any(Native::is_buffer);
        return finish(Watch::run_briefly(py, may_poll, |watch, job| work(&sequences, watch, job))?);
    }
    let _pins = pin_all(objects.into_iter())?;
    // SAFETY: the buffers are pinned. That may have run Python code, so they are looked at again.
    let sequences = unsafe { look_at(objects) }.ok_or_else(not_native)?;
    if sequences.iter().any(|sequence| sequence.len() > MAX_LENGTH) {
        return Err(not_native());
    }
    finish(run_pinned(py, &sequences, workers, |watch, job| work(&sequences, watch, job))?)
}

/// Runs work on sequences whose buffers are pinned: with the GIL, if one of them needs that.
pub(super) fn run_pinned<T: Send>(
    py: Python,
    sequences: &[Native],
    workers: usize,
    work: impl FnOnce(&Watch, Job) -> Result<T> + Send,
) -> PyResult<T> {
    if is_long(total_size(sequences)) && !sequences.iter().any(Native::needs_gil) {
        Watch::default().run_detached(py, workers, work)
    } else {
        Watch::run_attached(py, work)
    }
}

/// # Safety
///
/// As for [`Native::new`].
#[inline(always)]
unsafe fn look_at<'a, const COUNT: usize>(objects: [&'a Bound<PyAny>; COUNT]) -> Option<[Native<'a>; COUNT]> {
    let mut sequences = [Native::Bytes(&[]); COUNT];
    for (sequence, object) in sequences.iter_mut().zip(objects) {
        // SAFETY: passed on to the caller.
        *sequence = unsafe { Native::new(object) }?;
    }
    Some(sequences)
}

#[inline(always)]
fn total_size(sequences: &[Native]) -> usize {
    sequences.iter().fold(0, |size, sequence| size.saturating_add(sequence.len()))
}
