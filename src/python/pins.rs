//! Keeping the memory of an array in place while it is read.
//!
//! A *pin* is a Python object that makes `resize`, or closing a memory map, fail for as long as the pin lives. Nothing
//! stops another thread's `ndarray.__setstate__`, which frees the memory under every reader, NumPy's own included. On
//! free-threaded Python the same goes for a `resize` that is already under way when the pin is set, since NumPy takes
//! no lock.

use numpy::PyUntypedArray;
use pyo3::exceptions::PyException;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyMemoryView, PyWeakrefReference};

use super::aliases::Object;
use super::array::standard::is_standard_array;
use super::callbacks;
use crate::base::job::STRIDE;
use crate::base::memory;

/// The most owners of one array that are pinned. A chain of owners is far shorter, unless it is a loop.
const MOST_OWNERS: usize = 16;

/// Pins each of the `objects` that is an array, until the result is dropped. Pinning may run Python code.
pub(super) fn pin_all<'a, 'py: 'a>(objects: impl Iterator<Item = &'a Object<'py>>) -> PyResult<Vec<Object<'py>>> {
    let mut pins = Vec::new();
    for (index, object) in objects.enumerate() {
        let ends_a_stride = index % STRIDE == STRIDE - 1;
        if ends_a_stride {
            callbacks::check_signals(object.py())?;
        }
        if object.is_instance_of::<PyUntypedArray>() {
            pin_numpy_array(object, &mut pins)?;
        } else if is_standard_array(object) {
            // An `array.array` cannot be resized while its buffer is exported.
            let export = PyMemoryView::from(object)?;
            memory::push(&mut pins, export.into_any())?;
        }
    }
    Ok(pins)
}

/// Pins the arrays among `objects` on free-threaded Python, and does nothing where there is a GIL.
///
/// Pinning takes longer than comparing two short arrays, and the GIL alone keeps an array in place as long as no Python
/// code runs. So the caller must keep the GIL, and give its work a job that never polls: see [`watch`](super::watch).
#[inline(always)]
pub(super) fn pin_for_short_work<'py>(objects: &[&Object<'py>]) -> PyResult<Vec<Object<'py>>> {
    if cfg!(Py_GIL_DISABLED) { pin_all(objects.iter().copied()) } else { Ok(Vec::new()) }
}

/// Adds to `pins` whatever keeps the memory under `array` in place. The memory's owner may be several views away.
fn pin_numpy_array<'py>(array: &Object<'py>, pins: &mut Vec<Object<'py>>) -> PyResult<()> {
    let py = array.py();
    let mut object = array.clone();
    for _ in 0..MOST_OWNERS {
        let owner = owner_of(&object)?;
        if !object.is_instance_of::<PyUntypedArray>() {
            // A memory map can be closed unless its buffer is exported.
            if let Some(export) = unless_absent(py, PyMemoryView::from(&object))? {
                memory::push(pins, export.into_any())?;
            }
        } else if owner.is_none() {
            // This array owns its memory. `resize(refcheck=False)` ignores references, except weak ones.
            let weak_reference = PyWeakrefReference::new(&object)?;
            memory::push(pins, weak_reference.into_any())?;
        }
        let Some(owner) = owner else { break };
        object = owner;
    }
    Ok(())
}

/// Returns the object from which `view` has its memory, or `None` if `view` names no such object.
fn owner_of<'py>(view: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    let py = view.py();
    let name = if view.is_instance_of::<PyMemoryView>() { intern!(py, "obj") } else { intern!(py, "base") };
    let owner = unless_absent(py, callbacks::attribute(view, name))?;
    Ok(owner.filter(|owner| !owner.is_none()))
}

/// Turns an `Exception` into `None`, since an owner need have neither a base nor a buffer. A `KeyboardInterrupt` is no
/// `Exception`, and gets through.
fn unless_absent<T>(py: Python, outcome: PyResult<T>) -> PyResult<Option<T>> {
    match outcome {
        Err(error) if error.is_instance_of::<PyException>(py) => Ok(None),
        outcome => outcome.map(Some),
    }
}
