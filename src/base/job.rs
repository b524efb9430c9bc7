//! How work runs: on which kernel, on how many threads, and who may stop it.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use bytemuck::Zeroable;

use crate::base::cpu::Kernel;
use crate::base::error::{Error, Result};
use crate::base::helpers::Start;
use crate::base::memory;
use crate::base::paths::Path;

/// Elements between two checks for an interruption: a few milliseconds even if each misses the cache.
pub(crate) const STRIDE: usize = 1 << 16;

/// The fewest elements that repay starting a thread.
const THREAD_SHARE: usize = 1 << 17;

/// So many strides of a table can be faulted in between two checks.
const UNCHECKED_STRIDES: usize = 64;

const MOST_THREADS: usize = 1024;

/// Follows a job from outside, and may stop it.
pub(crate) trait Watcher: Sync {
    /// Fails if the job should stop. `on_caller` is true on the thread that started the job.
    fn check(&self, _on_caller: bool) -> Result<()> {
        Ok(())
    }

    /// Notes that more pairs of a batch are done.
    fn advance(&self, _pairs: u64) {}

    /// Notes that the job has taken a path.
    fn note(&self, path: Path);
}

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub kernel: Kernel,
    pub workers: usize,
    watcher: Option<&'a dyn Watcher>,
    on_caller: bool,
    /// Whether other threads of this job may be running.
    is_beside_work: bool,
}

impl<'a> Job<'a> {
    pub fn new(workers: usize, watcher: Option<&'a dyn Watcher>) -> Self {
        let workers = workers.clamp(1, MOST_THREADS);
        Self { kernel: Kernel::best(), workers, watcher, on_caller: true, is_beside_work: false }
    }

    /// One thread, with nobody watching.
    pub fn plain() -> Self {
        Self::new(1, None)
    }

    pub fn with_workers(self, workers: usize) -> Self {
        Self { workers, ..self }
    }

    /// The same job, with no more threads than so many, and at least one.
    pub fn capped_at(self, threads: usize) -> Self {
        self.with_workers(self.workers.min(threads).max(1))
    }

    /// The same job, with no more threads than so many elements can keep busy.
    pub fn sized_for(self, elements: usize) -> Self {
        self.capped_at(elements / THREAD_SHARE)
    }

    pub fn check(self) -> Result<()> {
        self.watcher.map_or(Ok(()), |watcher| watcher.check(self.on_caller))
    }

    /// A check for each turn of a loop that counts `step` up from 0, and takes an element a turn.
    #[inline]
    pub fn tick(self, step: usize) -> Result<()> {
        self.every(STRIDE, step)
    }

    /// Like [`tick`](Self::tick) for heavier turns: checks once in `period` of them.
    #[inline]
    pub fn every(self, period: usize, step: usize) -> Result<()> {
        if step % period == period - 1 { self.check() } else { Ok(()) }
    }

    /// Zeroed memory that will be written in no order. Its pages are faulted in now, with checks: the first
    /// stride of random writes would fault them all.
    pub fn table<T: Zeroable>(self, length: usize) -> Result<Vec<T>> {
        let mut table = memory::zeroed(length)?;
        for piece in table.chunks_mut(STRIDE).skip(UNCHECKED_STRIDES) {
            *std::hint::black_box(&mut piece[0]) = T::zeroed();
            self.check()?;
        }
        Ok(table)
    }

    /// Collects the items a stride at a time, with checks: filling fresh memory is slow enough to need them.
    pub fn collect<T>(self, mut items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
        let length = items.len();
        let mut vector = memory::with_capacity(length)?;
        self.strides(length, |stride| vector.extend(items.by_ref().take(stride.len())))?;
        Ok(vector)
    }

    #[inline(always)]
    pub fn note(self, path: Path) {
        if let Some(watcher) = self.watcher {
            watcher.note(path);
        }
    }

    pub fn advance(self, pairs: usize) {
        if let Some(watcher) = self.watcher {
            watcher.advance(pairs as u64);
        }
    }

    /// Covers `0..length` in order, with checks between the ranges so that tight loops need none.
    #[inline(always)]
    pub fn strides(self, length: usize, mut work: impl FnMut(Range<usize>)) -> Result<()> {
        for range in ranges(0..length, STRIDE) {
            if range.start > 0 {
                self.check()?;
            }
            work(range);
        }
        Ok(())
    }

    /// Runs every task, each with a job of one thread. The error returned is that of the earliest task
    /// that fails, however the threads were scheduled.
    #[inline]
    pub fn each<T, E: From<Error> + Send>(
        self,
        mut tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(Self, T) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        match self.workers.min(tasks.size_hint().1.unwrap_or(usize::MAX)) {
            0 | 1 => tasks.try_for_each(|task| work(self.with_workers(1), task)),
            threads => self.with_workers(1).each_on_threads(threads, tasks, work),
        }
    }

    /// Runs two tasks, side by side if there are threads for it, which they then divide between them.
    pub fn join<A: Send, B: Send>(
        self,
        first: impl FnOnce(Self) -> Result<A> + Send,
        second: impl FnOnce(Self) -> Result<B> + Send,
    ) -> Result<(A, B)> {
        let (mut a, mut b, [for_a, for_b]) = (None, None, self.halves());
        let first = |job: Self| first(job.with_workers(for_a)).map(|result| a = Some(result));
        let second = |job: Self| second(job.with_workers(for_b)).map(|result| b = Some(result));
        // The two closures differ in type, so each task has a place for either.
        let tasks = [(Some(first), None), (None, Some(second))];
        self.each(tasks.into_iter(), |job, (first, second)| {
            first.into_iter().try_for_each(|task| task(job))?;
            second.into_iter().try_for_each(|task| task(job))
        })?;
        Ok(a.zip(b).expect("both tasks ran"))
    }

    /// The threads that [`join`](Self::join) gives each task.
    pub fn halves(self) -> [usize; 2] {
        [(self.workers / 2).max(1), self.workers.div_ceil(2)]
    }

    /// The threads end with the call: a pool that outlived it would hang in a forked child.
    fn each_on_threads<T, E: From<Error> + Send>(
        self,
        threads: usize,
        tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(Self, T) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let queue = Mutex::new(Some(tasks.enumerate()));
        let failure = Mutex::new(None);
        let next = || lock(&queue).as_mut()?.next();
        let fail = |index, error| {
            *lock(&queue) = None;
            let mut failure = lock(&failure);
            if failure.as_ref().is_none_or(|&(earliest, _)| index < earliest) {
                *failure = Some((index, error));
            }
        };
        let drain = |job| {
            while let Some((index, task)) = next() {
                work(job, task).unwrap_or_else(|error| fail(index, error));
            }
        };
        let beside_others = Self { is_beside_work: true, ..self };
        let caller = thread::current();
        let finished = AtomicUsize::new(0);
        let start = Start::new(self.is_beside_work);
        thread::scope(|scope| {
            let helpers = start.helpers(scope, threads - 1, || {
                drain(Self { on_caller: false, ..beside_others });
                finished.fetch_add(1, Relaxed);
                caller.unpark();
            });
            drain(beside_others);
            // Only the caller can see a signal, so it keeps checking while it waits.
            while finished.load(Relaxed) < helpers.len() && !helpers.iter().all(|helper| helper.is_finished()) {
                thread::park_timeout(Duration::from_millis(10));
                self.check().unwrap_or_else(|error| fail(usize::MAX, error.into()));
            }
        });
        lock(&failure).take().map_or(Ok(()), |(_, error)| Err(error))
    }
}

/// Cuts a range into pieces of `size`; the last may be shorter.
pub(crate) fn ranges(whole: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let end = whole.end;
    whole.step_by(size).map(move |start| start..end.min(start + size))
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The threads that so many workers stand for: 0 is every core that this process may use.
pub(crate) fn threads(workers: usize) -> usize {
    if workers == 0 { thread::available_parallelism().map_or(1, NonZero::get) } else { workers }
}
