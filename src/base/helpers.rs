//! Starts the threads that help a job. A helper that cannot be started leaves its share to the others.
//!
//! Under a limit on memory the helpers start one by one, each only if it has [`headroom`]. None begins its work until
//! all have started, since that work could take the room that the next helper was promised.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::thread::{self, Scope, ScopedJoinHandle, Thread};

use crate::base::headroom;

/// The state that the starting thread shares with its helpers.
pub(super) struct Start {
    /// This is true if other threads of the job are running already.
    is_beside_work: bool,
    starter: Thread,
    /// The number of helpers that have reported to the starter.
    started: AtomicUsize,
    /// The helpers wait for as long as the starter holds this lock.
    gate: Mutex<()>,
}

impl Start {
    pub fn new(is_beside_work: bool) -> Self {
        Self { is_beside_work, starter: thread::current(), started: AtomicUsize::new(0), gate: Mutex::new(()) }
    }

    /// Starts up to `count` threads, each of which calls `help`.
    pub fn helpers<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        count: usize,
        help: impl Fn() + Copy + Send + 'scope,
    ) -> Vec<ScopedJoinHandle<'scope, ()>> {
        let spawn = || {
            let run = move || {
                self.report_and_wait();
                help();
            };
            thread::Builder::new().stack_size(headroom::STACK).spawn_scoped(scope, run).ok()
        };
        if !headroom::is_limited() {
            return (0..count).map_while(|_| spawn()).collect();
        }
        let _closed = self.gate.lock();
        let mut helpers = Vec::new();
        while helpers.len() < count && headroom::fits_a_thread(self.is_beside_work) {
            let Some(helper) = spawn() else { break };
            helpers.push(helper);
            while self.started.load(SeqCst) < helpers.len() {
                thread::park();
            }
        }
        helpers
    }

    fn report_and_wait(&self) {
        // The system has given this thread its thread-local data by now.
        self.started.fetch_add(1, SeqCst);
        self.starter.unpark();
        // Taking the lock blocks until the starter lets go of it.
        drop(self.gate.lock());
    }
}
