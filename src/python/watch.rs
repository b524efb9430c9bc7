//! Running a job for Python: the GIL, signals and progress.
//!
//! There is one rule. A caller gives the *size* of its work: the elements that it reads in all, or their pairs if it
//! searches among them, or [`UNBOUNDED`]. Work of at least [`LONG`] runs without the GIL. Any work that lasts looks
//! for Ctrl-C and lets other threads run once in each [`INTERVAL`], also if it needs the GIL throughout. Only short
//! work on buffers that are not pinned never does.

use std::sync::Mutex;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::{callbacks, trace};
use crate::base::error::{Error, Result};
use crate::base::job::{Job, Watcher, lock};
use crate::base::paths::Path;
use crate::tiles::grid::Shape;

/// Smaller work is over sooner than the GIL could change hands.
const LONG: usize = 1 << 13;

/// The size of work whose input says little of how long it takes.
pub(super) const UNBOUNDED: usize = usize::MAX;

/// Whether work of this size may let other threads run, so that the arrays that it reads must be pinned.
pub(super) fn is_long(size: usize) -> bool {
    size >= LONG
}

/// Taking the GIL from a busy thread costs up to 5 ms, so signals are not looked at more often than this.
const INTERVAL: Duration = Duration::from_millis(50);

/// Whether the program is ending, and how many threads that have helpers are polling.
static IS_EXITING: AtomicBool = AtomicBool::new(false);
static POLLING: AtomicUsize = AtomicUsize::new(0);

/// Lets the polls of threads that have helpers end, and allows no more.
///
/// Before 3.14, Python ends a daemon thread that wants the GIL while the interpreter exits. Some systems, such as
/// Windows, then free the thread's stack without unwinding it, and its helpers would still read there.
#[pyfunction]
pub(super) fn end_polls(py: Python) {
    IS_EXITING.store(true, SeqCst);
    // A progress callback that never returns must not keep the program from ending.
    let deadline = Instant::now() + Duration::from_secs(2);
    while POLLING.load(SeqCst) > 0 && Instant::now() < deadline {
        py.detach(|| std::thread::sleep(Duration::from_millis(1)));
    }
}

#[derive(Default)]
pub(super) struct Watch {
    holds_gil: bool,
    /// Short work reads buffers without pinning them, so no Python code may run meanwhile.
    never_polls: bool,
    has_helpers: bool,
    /// Called with the number of pairs done.
    progress: Option<Py<PyAny>>,
    done: AtomicU64,
    next_poll: Mutex<Option<Instant>>,
    stopped: AtomicBool,
    exception: Mutex<Option<PyErr>>,
}

/// The attributes of the package's `Schedule`: what any batch needs, whatever it measures.
#[derive(FromPyObject)]
pub(super) struct Schedule {
    /// How many of the sequences are rows; `None` for all against all.
    pub rows: Option<usize>,
    workers: usize,
    progress: Option<Py<PyAny>>,
}

impl Watch {
    /// Runs work that touches no Python object.
    pub fn run<T: Send>(py: Python, size: usize, work: impl FnOnce(Job) -> Result<T> + Send) -> PyResult<T> {
        Self::run_on(py, size, 1, work)
    }

    /// Like [`run`](Self::run), on up to so many threads.
    pub fn run_on<T: Send>(
        py: Python,
        size: usize,
        workers: usize,
        work: impl FnOnce(Job) -> Result<T> + Send,
    ) -> PyResult<T> {
        if is_long(size) {
            Self::default().run_detached(py, workers, |_, job| work(job))
        } else {
            Self::run_attached(py, |_, job| work(job))
        }
    }

    /// Runs a batch of so many sequences.
    pub fn run_batch<T: Send>(
        py: Python,
        sequences: usize,
        Schedule { rows, workers, progress }: Schedule,
        work: impl FnOnce(Shape, Job) -> Result<T> + Send,
    ) -> PyResult<T> {
        let shape = rows.map_or(Shape::Triangle, |rows| Shape::Rectangle(rows.min(sequences)));
        Self { progress, ..Self::default() }.run_detached(py, workers, |_, job| work(shape, job))
    }

    pub fn run_detached<T: Send>(
        mut self,
        py: Python,
        workers: usize,
        work: impl FnOnce(&Self, Job) -> Result<T> + Send,
    ) -> PyResult<T> {
        self.has_helpers = workers > 1;
        self.settle(py.detach(|| work(&self, Job::new(workers, Some(&self)))))
    }

    /// Runs work that needs the GIL, on this thread alone. Other threads get their turn at each poll.
    pub fn run_attached<T>(py: Python, work: impl FnOnce(&Self, Job) -> Result<T>) -> PyResult<T> {
        Self::run_briefly(py, true, work)
    }

    /// Like [`run_attached`](Self::run_attached). Unless it `may_poll`, no other thread or signal handler gets a turn.
    #[inline(always)]
    pub fn run_briefly<T>(_: Python, may_poll: bool, work: impl FnOnce(&Self, Job) -> Result<T>) -> PyResult<T> {
        let watch = Self { holds_gil: true, never_polls: !may_poll, ..Self::default() };
        let outcome = work(&watch, Job::new(1, Some(&watch)));
        watch.settle(outcome)
    }

    /// Stops the job; the caller gets this exception.
    pub fn stop(&self, exception: PyErr) -> Error {
        *lock(&self.exception) = Some(exception);
        self.stopped.store(true, Relaxed);
        Error::Interrupted
    }

    #[inline(always)]
    fn settle<T>(&self, outcome: Result<T>) -> PyResult<T> {
        if self.stopped.load(Relaxed)
            && let Some(exception) = lock(&self.exception).take()
        {
            return Err(exception);
        }
        Ok(outcome?)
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
        if on_caller && !self.never_polls {
            let now = Instant::now();
            if now >= *lock(&self.next_poll).get_or_insert(now + INTERVAL) {
                POLLING.fetch_add(self.has_helpers.into(), SeqCst);
                let may_poll = !(self.has_helpers && IS_EXITING.load(SeqCst));
                // Attaching fails only while the interpreter shuts down.
                let outcome = may_poll.then(|| Python::try_attach(|py| self.poll(py))).flatten();
                POLLING.fetch_sub(self.has_helpers.into(), SeqCst);
                outcome.transpose().map_err(|exception| self.stop(exception))?;
                *lock(&self.next_poll) = None;
            }
        }
        Ok(())
    }

    fn note(&self, path: Path) {
        trace::note(path);
    }

    fn advance(&self, pairs: u64) {
        if self.progress.is_some() {
            self.done.fetch_add(pairs, Relaxed);
        }
    }
}
