//! Running a job for Python: the GIL, signals and progress.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::callbacks;
use crate::base::error::{Error, Result};
use crate::base::job::{Job, Watcher, lock};

/// Work on fewer elements than this is over sooner than the GIL could change hands.
pub(super) const LONG: usize = 1 << 13;

/// Taking the GIL from a busy thread costs up to 5 ms, so signals are not looked at more often than this.
const INTERVAL: Duration = Duration::from_millis(50);

#[derive(Default)]
pub(super) struct Watch {
    holds_gil: bool,
    /// Called with the number of pairs done.
    progress: Option<Py<PyAny>>,
    done: AtomicU64,
    next_poll: Mutex<Option<Instant>>,
    stopped: AtomicBool,
    exception: Mutex<Option<PyErr>>,
}

impl Watch {
    /// Runs work that touches no Python object, without the GIL if it is `long`.
    pub fn run<T: Send>(
        py: Python,
        long: bool,
        workers: usize,
        progress: Option<Py<PyAny>>,
        work: impl FnOnce(Job) -> Result<T> + Send,
    ) -> PyResult<T> {
        let watch = Self { holds_gil: !long, progress, ..Self::default() };
        let outcome =
            if long { py.detach(|| work(Job::new(workers, Some(&watch)))) } else { work(Job::new(1, Some(&watch))) };
        watch.settle(outcome)
    }

    /// Runs work that needs the GIL, on this thread alone. Other threads get their turn at each poll.
    pub fn run_attached<T>(_: Python, work: impl FnOnce(&Self, Job) -> Result<T>) -> PyResult<T> {
        let watch = Self { holds_gil: true, ..Self::default() };
        let outcome = work(&watch, Job::new(1, Some(&watch)));
        watch.settle(outcome)
    }

    /// Stops the job; the caller gets this exception.
    pub fn stop(&self, exception: PyErr) -> Error {
        *lock(&self.exception) = Some(exception);
        self.stopped.store(true, Relaxed);
        Error::Interrupted
    }

    #[inline]
    fn settle<T>(&self, outcome: Result<T>) -> PyResult<T> {
        let exception = if self.stopped.load(Relaxed) { lock(&self.exception).take() } else { None };
        exception.map_or_else(|| Ok(outcome?), Err)
    }

    fn poll(&self, py: Python) -> PyResult<()> {
        if self.holds_gil {
            py.detach(|| ());
        }
        callbacks::check_signals(py)?;
        let Some(progress) = &self.progress else { return Ok(()) };
        callbacks::call(progress.bind(py), &PyTuple::new(py, [self.done.load(Relaxed)])?)
    }
}

impl Watcher for Watch {
    fn check(&self, on_caller: bool) -> Result<()> {
        if self.stopped.load(Relaxed) {
            return Err(Error::Interrupted);
        }
        if on_caller {
            let now = Instant::now();
            if now >= *lock(&self.next_poll).get_or_insert(now + INTERVAL) {
                // Attaching fails only while the interpreter shuts down.
                Python::try_attach(|py| self.poll(py)).transpose().map_err(|exception| self.stop(exception))?;
                *lock(&self.next_poll) = None;
            }
        }
        Ok(())
    }

    fn advance(&self, pairs: u64) {
        if self.progress.is_some() {
            self.done.fetch_add(pairs, Relaxed);
        }
    }
}
