//! Lets a test see which paths some work takes.

use std::sync::Mutex;

use super::job::{Job, Watcher, lock};
use super::paths::Path;

#[derive(Default)]
struct Trace(Mutex<Vec<Path>>);

impl Watcher for Trace {
    fn note(&self, path: Path) {
        lock(&self.0).push(path);
    }
}

/// Runs `work`, and returns its result and whether it took `path`.
pub(crate) fn takes<T>(path: Path, work: impl FnOnce(Job) -> T) -> (T, bool) {
    let trace = Trace::default();
    let result = work(Job::new(1, Some(&trace)));
    let is_taken = lock(&trace.0).contains(&path);
    (result, is_taken)
}
