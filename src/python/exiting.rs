//! Keeping a thread that has helpers away from the GIL while the interpreter exits.
//!
//! Before 3.14, Python ends a daemon thread that wants the GIL while the interpreter exits. Some systems, such as
//! Windows, then free the thread's stack without unwinding it, and the thread's helpers would still read there.
//!
//! *Helpers* are the further threads of a job with several workers. The job's own thread wants the GIL whenever it
//! *polls*, which is to look for Ctrl-C and report progress.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// The longest that the exit waits for polls. A progress callback that never returns must not keep the program alive.
const LONGEST_WAIT_AT_EXIT: Duration = Duration::from_secs(2);

/// How long the exiting thread gives up the GIL before it looks again whether the polls have ended.
const PAUSE_AT_EXIT: Duration = Duration::from_millis(1);

/// Whether the program is ending.
static IS_EXITING: AtomicBool = AtomicBool::new(false);

/// The number of threads that are inside [`unless_exiting`].
static POLLS_UNDER_WAY: AtomicUsize = AtomicUsize::new(0);

/// Allows no more polls by threads that have helpers, and waits for the polls that are under way. `atexit` calls this.
#[pyfunction]
pub(super) fn end_polls(py: Python) {
    IS_EXITING.store(true, SeqCst);
    let deadline = Instant::now() + LONGEST_WAIT_AT_EXIT;
    while POLLS_UNDER_WAY.load(SeqCst) > 0 && Instant::now() < deadline {
        py.detach(|| std::thread::sleep(PAUSE_AT_EXIT));
    }
}

/// Runs `poll`, and makes the program's exit wait for it. If the program is ending already, `poll` is skipped.
pub(super) fn unless_exiting(poll: impl FnOnce() -> PyResult<()>) -> PyResult<()> {
    // The count goes up before the flag is read, so either `end_polls` sees this poll or this poll sees the flag.
    POLLS_UNDER_WAY.fetch_add(1, SeqCst);
    let outcome = if IS_EXITING.load(SeqCst) { Ok(()) } else { poll() };
    POLLS_UNDER_WAY.fetch_sub(1, SeqCst);
    outcome
}
