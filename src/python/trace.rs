//! Telling the package's tests which paths a call has taken.

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::callbacks;
use crate::base::job::{Job, Watcher, lock};
use crate::base::paths::Path;

static IS_TRACING: AtomicBool = AtomicBool::new(false);
static TAKEN: Mutex<Vec<Path>> = Mutex::new(Vec::new());

#[inline(always)]
pub(super) fn note(path: Path) {
    if IS_TRACING.load(Relaxed) {
        record(path);
    }
}

#[cold]
fn record(path: Path) {
    let mut taken = lock(&TAKEN);
    if !taken.contains(&path) {
        taken.push(path);
    }
}

/// Calls a function, and names the paths that any thread took meanwhile, in the order of their first use.
#[pyfunction]
pub(super) fn paths_taken(function: &Bound<PyAny>) -> PyResult<Vec<String>> {
    IS_TRACING.store(true, Relaxed);
    let outcome = callbacks::call(function, &PyTuple::empty(function.py()));
    IS_TRACING.store(false, Relaxed);
    let taken = std::mem::take(&mut *lock(&TAKEN));
    outcome.map(|()| taken.iter().map(|path| format!("{path:?}")).collect())
}

struct Tracer;

impl Watcher for Tracer {
    fn note(&self, path: Path) {
        note(path);
    }
}

/// A job of one thread that is traced, but never looks for Ctrl-C or lets another thread run.
#[inline(always)]
pub(super) fn unwatched() -> Job<'static> {
    Job::new(1, Some(&Tracer))
}
