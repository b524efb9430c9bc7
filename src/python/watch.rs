//! Running a job for Python: the GIL, signals and progress.
//!
//! To *poll* is to let other threads run, look for Ctrl-C, and report progress. Any of these may run Python code.
//!
//! There is one rule. A caller gives the *size* of its work: the elements that it reads in all, or their pairs if it
//! searches among them, or [`UNBOUNDED`]. Work of at least [`SMALLEST_LONG_WORK`] runs without the GIL. Any work that
//! lasts polls once in each [`POLL_INTERVAL`], also if it is short or needs the GIL throughout.
//!
//! The exception is work on arrays that are not pinned, since Python code could free them. Such work gets a job that
//! cannot poll, however long it takes: one with [`Polling::Never`], or [`trace::job_without_polls`]. Its safety
//! therefore depends on no threshold, here or in the crate.

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::{callbacks, exiting, trace};
use crate::base::error::{Error, Result};
use crate::base::job::{Job, Watcher, lock};
use crate::base::paths::Path;
use crate::tiles::grid::Shape;

/// The smallest size of work that releases the GIL. A pair reaches it with 4,096 elements a side.
///
/// Smaller work is over sooner than the GIL could change hands. A lower value would make more calls pay for pinning
/// and for winning the GIL back, and a higher one would keep other threads waiting longer. No threshold in the crate
/// needs to agree with this one.
const SMALLEST_LONG_WORK: usize = 1 << 13;

/// The size of work whose input says little of how long it takes.
pub(super) const UNBOUNDED: usize = usize::MAX;

/// The least time between two polls. Taking the GIL from a busy thread costs up to 5 ms, so polls must be rare.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Tells whether work of this `size` is worth releasing the GIL for.
pub(super) fn is_long(size: usize) -> bool {
    size >= SMALLEST_LONG_WORK
}

/// Whether a job may poll.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Polling {
    /// The job polls if it lasts, so any array that it reads must be pinned.
    #[default]
    Allowed,
    /// No other thread and no signal handler gets a turn, so the GIL keeps an unpinned array in place.
    Never,
}

/// The attributes of the package's `Schedule`, which every batch needs, whatever it measures.
#[derive(FromPyObject)]
pub(super) struct Schedule {
    /// How many of the sequences are rows, or `None` if all are compared with all.
    pub rows: Option<usize>,
    workers: usize,
    progress: Option<Py<PyAny>>,
}

/// The watcher of one job. It polls, and keeps the Python exception that stopped the job.
#[derive(Default)]
pub(super) struct Watch {
    /// Whether the job keeps the GIL between its polls.
    holds_gil: bool,
    polling: Polling,
    /// Whether the job may run on more threads than the caller's.
    has_helpers: bool,
    /// The function that each poll calls with `pairs_done`.
    progress: Option<Py<PyAny>>,
    pairs_done: AtomicU64,
    /// When the next poll is due. It is `None` until the first check, and again after each poll.
    next_poll: Mutex<Option<Instant>>,
    is_stopped: AtomicBool,
    exception: Mutex<Option<PyErr>>,
}

impl Watch {
    /// Runs `work` on one thread. It must touch no Python object, and any array that it reads must be pinned.
    pub fn run<T: Send>(py: Python, size: usize, work: impl FnOnce(Job) -> Result<T> + Send) -> PyResult<T> {
        Self::run_on(py, size, 1, work)
    }

    /// Does what [`run`](Self::run) does, on up to `workers` threads.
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

    /// Runs a batch without the GIL, and reports its progress. At most `most_rows` of its sequences can be rows.
    pub fn run_batch<T: Send>(
        py: Python,
        most_rows: usize,
        schedule: Schedule,
        work: impl FnOnce(Shape, Job) -> Result<T> + Send,
    ) -> PyResult<T> {
        let shape = match schedule.rows {
            Some(rows) => Shape::Rectangle(rows.min(most_rows)),
            None => Shape::Triangle,
        };
        let watch = Self { progress: schedule.progress, ..Self::default() };
        watch.run_detached(py, schedule.workers, |_, job| work(shape, job))
    }

    /// Runs `work` without the GIL, on up to `workers` threads.
    pub fn run_detached<T: Send>(
        mut self,
        py: Python,
        workers: usize,
        work: impl FnOnce(&Self, Job) -> Result<T> + Send,
    ) -> PyResult<T> {
        self.has_helpers = workers > 1;
        let outcome = py.detach(|| work(&self, Job::new(workers, Some(&self))));
        self.result_for_python(outcome)
    }

    /// Runs `work` with the GIL, on this thread alone. Other threads get their turn at each poll.
    pub fn run_attached<T>(py: Python, work: impl FnOnce(&Self, Job) -> Result<T>) -> PyResult<T> {
        Self::run_attached_with(py, Polling::Allowed, work)
    }

    /// Does what [`run_attached`](Self::run_attached) does, but polls only if `polling` allows it.
    #[inline(always)]
    pub fn run_attached_with<T>(
        _: Python,
        polling: Polling,
        work: impl FnOnce(&Self, Job) -> Result<T>,
    ) -> PyResult<T> {
        let watch = Self { holds_gil: true, polling, ..Self::default() };
        let outcome = work(&watch, Job::new(1, Some(&watch)));
        watch.result_for_python(outcome)
    }

    /// Stops the job, whose caller will get `exception`. Returns the error for the work to pass up meanwhile.
    pub fn stop(&self, exception: PyErr) -> Error {
        *lock(&self.exception) = Some(exception);
        self.is_stopped.store(true, Relaxed);
        Error::Interrupted
    }

    /// Returns the exception that stopped the job if there is one, and otherwise the job's own `outcome`.
    #[inline(always)]
    fn result_for_python<T>(&self, outcome: Result<T>) -> PyResult<T> {
        if self.is_stopped.load(Relaxed)
            && let Some(exception) = lock(&self.exception).take()
        {
            return Err(exception);
        }
        Ok(outcome?)
    }

    /// Tells whether it is time to poll. The first call, and the first after each poll, starts a [`POLL_INTERVAL`].
    fn is_poll_due(&self) -> bool {
        let now = Instant::now();
        let due = *lock(&self.next_poll).get_or_insert(now + POLL_INTERVAL);
        now >= due
    }

    /// Takes the GIL if the job does not hold it, and polls.
    fn attach_and_poll(&self) -> PyResult<()> {
        // Attaching fails only while the interpreter shuts down.
        Python::try_attach(|py| self.poll(py)).unwrap_or(Ok(()))
    }

    fn poll(&self, py: Python) -> PyResult<()> {
        if self.holds_gil {
            // Releasing the GIL for a moment gives other threads their turn.
            py.detach(|| ());
        }
        callbacks::check_signals(py)?;
        let Some(progress) = &self.progress else { return Ok(()) };
        let arguments = PyTuple::new(py, [self.pairs_done.load(Relaxed)])?;
        callbacks::call(progress.bind(py), &arguments)
    }
}

impl Watcher for Watch {
    fn check(&self, on_caller: bool) -> Result<()> {
        if self.is_stopped.load(Relaxed) {
            return Err(Error::Interrupted);
        }
        let may_poll = on_caller && self.polling == Polling::Allowed;
        if !may_poll || !self.is_poll_due() {
            return Ok(());
        }
        let poll = || self.attach_and_poll();
        let outcome = if self.has_helpers { exiting::unless_exiting(poll) } else { poll() };
        outcome.map_err(|exception| self.stop(exception))?;
        *lock(&self.next_poll) = None;
        Ok(())
    }

    fn note(&self, path: Path) {
        trace::note(path);
    }

    fn advance(&self, pairs: u64) {
        if self.progress.is_some() {
            self.pairs_done.fetch_add(pairs, Relaxed);
        }
    }
}
