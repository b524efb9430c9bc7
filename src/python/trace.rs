//! Telling the package's tests which paths a call has taken.

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::callbacks;
use crate::base::error::Result;
use crate::base::job::{Job, Watcher, lock};
use crate::base::paths::Path;

/// Whether [`paths_taken`] is running.
static IS_TRACING: AtomicBool = AtomicBool::new(false);

/// The distinct paths that were taken since tracing began, in the order of their first use.
static PATHS_TAKEN: Mutex<Vec<Path>> = Mutex::new(Vec::new());

/// Records `path`, if a test is tracing.
#[inline(always)]
pub(super) fn note(path: Path) {
    if IS_TRACING.load(Relaxed) {
        record(path);
    }
}

#[cold]
fn record(path: Path) {
    let mut taken = lock(&PATHS_TAKEN);
    if !taken.contains(&path) {
        taken.push(path);
    }
}

/// Calls `function`, and names the paths that any thread took meanwhile, in the order of their first use.
#[pyfunction]
pub(super) fn paths_taken(function: &Bound<PyAny>) -> PyResult<Vec<String>> {
    IS_TRACING.store(true, Relaxed);
    let outcome = callbacks::call(function, &PyTuple::empty(function.py()));
    IS_TRACING.store(false, Relaxed);
    // The list is emptied for the next trace, also if `function` has raised.
    let taken = std::mem::take(&mut *lock(&PATHS_TAKEN));
    outcome?;
    Ok(taken.iter().map(|path| format!("{path:?}")).collect())
}

/// A watcher that only records paths.
struct Tracer;

impl Watcher for Tracer {
    /// This must run no Python code, since the job may be reading arrays that are not pinned.
    fn check(&self, _on_caller: bool) -> Result<()> {
        Ok(())
    }

    fn note(&self, path: Path) {
        note(path);
    }
}

/// Returns a job of one thread that never looks for Ctrl-C or lets another thread run. It is like [`Job::plain`],
/// except that its paths are traced.
#[inline(always)]
pub(super) fn job_without_polls() -> Job<'static> {
    Job::new(1, Some(&Tracer))
}
