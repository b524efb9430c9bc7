//! Running work that reads native sequences, with their memory kept safe and the GIL held if they need it.
//!
//! | Work | Its arrays are | The GIL is | It polls |
//! |---|---|---|---|
//! | Short | Not pinned, unless there is no GIL | Held | Only if it reads no array |
//! | Long | Pinned | Held only to read a str, list or tuple | Always |
#![allow(unsafe_code)]

use pyo3::prelude::*;

use super::errors::not_native;
use super::native::Native;
use super::pins::{pin_all, pin_for_short_work};
use super::watch::{Polling, Watch, is_long};
use crate::base::error::{MAX_LENGTH, Result};
use crate::base::job::Job;
use crate::pipeline::label::numbers::keys::Keys;

/// Runs `work` on the sequences in `objects`, and then `finish` on its result. Fails with [`not_native`] if a sequence
/// is not native, or is too long.
///
/// `work` must check only the job that it is given. `finish` cannot reach the sequences, so it may poll or release the
/// GIL. An array that was pinned stays pinned until `finish` has returned.
pub(super) fn read<T: Send, R, const COUNT: usize>(
    objects: [&Bound<PyAny>; COUNT],
    workers: usize,
    work: impl FnOnce(&[Native; COUNT], &Watch, Job) -> Result<T> + Send,
    finish: impl FnOnce(T) -> PyResult<R>,
) -> PyResult<R> {
    let py = objects[0].py();
    let _short_pins = pin_for_short_work(&objects)?;
    // SAFETY: only the short work below reads these sequences. It keeps the GIL, and cannot poll if one is an array.
    let sequences = unsafe { as_native(objects) }.ok_or_else(not_native)?;
    if !is_long(total_size(&sequences)) {
        let polling = if sequences.iter().any(Native::is_array) { Polling::Never } else { Polling::Allowed };
        let found = Watch::run_attached_with(py, polling, |watch, job| work(&sequences, watch, job))?;
        return finish(found);
    }

    let _pins = pin_all(objects.into_iter())?;
    // Pinning may have run Python code that changed the objects, so they are looked at again.
    // SAFETY: the arrays are pinned.
    let sequences = unsafe { as_native(objects) }.ok_or_else(not_native)?;
    if sequences.iter().any(|sequence| sequence.len() > MAX_LENGTH) {
        return Err(not_native());
    }
    let found = run_pinned(py, &sequences, workers, |watch, job| work(&sequences, watch, job))?;
    finish(found)
}

/// Runs `work` on `sequences` whose arrays are pinned. Long work releases the GIL, unless a sequence needs it.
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

/// Returns `None` unless all the `objects` are native.
///
/// # Safety
///
/// The conditions of [`Native::new`] apply to each object.
#[inline(always)]
unsafe fn as_native<'a, const COUNT: usize>(objects: [&'a Bound<PyAny>; COUNT]) -> Option<[Native<'a>; COUNT]> {
    let placeholder = Native::Bytes(&[]);
    let mut sequences = [placeholder; COUNT];
    for (sequence, object) in sequences.iter_mut().zip(objects) {
        // SAFETY: the caller meets the conditions.
        *sequence = unsafe { Native::new(object) }?;
    }
    Some(sequences)
}

/// Returns the number of elements in all the `sequences`. The sum saturates, since a `range` may have any length.
#[inline(always)]
fn total_size(sequences: &[Native]) -> usize {
    sequences.iter().fold(0, |size, sequence| size.saturating_add(sequence.len()))
}
