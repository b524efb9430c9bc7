//! A [`Job`] says how work runs: on which kernel, on how many threads, and who may stop it.
//!
//! Long loops call [`Job::check`] now and then. That is a *check*, and it fails once the job should stop, as on Ctrl-C.

use std::iter::Enumerate;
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

/// A loop handles this number of elements between two checks. That takes a few milliseconds even if every element
/// misses the cache.
pub(crate) const STRIDE: usize = 1 << 16;

/// A thread needs at least this number of elements to repay the cost of starting it.
const FEWEST_ELEMENTS_PER_THREAD: usize = 1 << 17;

/// A table's first strides are left to fault in by themselves, since that is quick enough to need no check.
const UNCHECKED_STRIDES: usize = 64;

/// A larger number of workers is cut to this one, so that a slip cannot exhaust the system's threads.
const MOST_THREADS: usize = 1024;

/// While the caller waits for its helpers, it checks this often, so that Ctrl-C feels immediate.
const WAIT_BETWEEN_CHECKS: Duration = Duration::from_millis(10);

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
    /// This is true on the thread that started the job, which alone can see a signal.
    on_caller: bool,
    /// This is true if other threads of the job may be running.
    is_beside_work: bool,
}

impl<'a> Job<'a> {
    pub fn new(workers: usize, watcher: Option<&'a dyn Watcher>) -> Self {
        let workers = workers.clamp(1, MOST_THREADS);
        Self { kernel: Kernel::best(), workers, watcher, on_caller: true, is_beside_work: false }
    }

    /// Returns a job of one thread that nobody watches, so its checks never fail.
    pub fn plain() -> Self {
        Self::new(1, None)
    }

    pub fn with_workers(self, workers: usize) -> Self {
        Self { workers, ..self }
    }

    /// Returns the same job with at most `threads` workers, but at least one.
    pub fn capped_at(self, threads: usize) -> Self {
        self.with_workers(self.workers.min(threads).max(1))
    }

    /// Returns the same job with no more workers than `elements` can keep busy.
    pub fn sized_for(self, elements: usize) -> Self {
        self.capped_at(elements / FEWEST_ELEMENTS_PER_THREAD)
    }

    /// Fails if the job should stop.
    pub fn check(self) -> Result<()> {
        match self.watcher {
            Some(watcher) => watcher.check(self.on_caller),
            None => Ok(()),
        }
    }

    /// Checks once in [`STRIDE`] turns. It suits a loop that counts `step` up from 0, and handles one element a turn.
    #[inline]
    pub fn tick(self, step: usize) -> Result<()> {
        self.every(STRIDE, step)
    }

    /// Checks once in `period` turns, for a loop whose turns are heavier than those of [`tick`](Self::tick).
    #[inline]
    pub fn every(self, period: usize, step: usize) -> Result<()> {
        if step % period == period - 1 { self.check() } else { Ok(()) }
    }

    /// Allocates a zeroed table that will be written in no order.
    ///
    /// With huge pages, one write to each stride faults its memory in now, with checks in between. Otherwise the first
    /// stride of random writes would fault all of it in, with no check for a long time.
    pub fn table<T: Zeroable>(self, length: usize) -> Result<Vec<T>> {
        let mut table = memory::zeroed(length)?;
        for piece in table.chunks_mut(STRIDE).skip(UNCHECKED_STRIDES) {
            // The optimiser would remove a write of zero to zeroed memory.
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

    /// Tells the watcher that the job has taken `path`.
    #[inline(always)]
    pub fn note(self, path: Path) {
        if let Some(watcher) = self.watcher {
            watcher.note(path);
        }
    }

    /// Tells the watcher that `pairs` more pairs of a batch are done.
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
        let most_tasks = tasks.size_hint().1.unwrap_or(usize::MAX);
        match self.workers.min(most_tasks) {
            0 | 1 => tasks.try_for_each(|task| work(self.with_workers(1), task)),
            threads => self.with_workers(1).each_on_threads(threads, tasks, work),
        }
    }

    /// Runs two tasks. If the job has several workers, the tasks run side by side and get half of the workers each.
    pub fn join<A: Send, B: Send>(
        self,
        first: impl FnOnce(Self) -> Result<A> + Send,
        second: impl FnOnce(Self) -> Result<B> + Send,
    ) -> Result<(A, B)> {
        let [first_workers, second_workers] = self.halves();
        let mut first_result = None;
        let mut second_result = None;
        let run_first = |job: Self| -> Result<()> {
            first_result = Some(first(job.with_workers(first_workers))?);
            Ok(())
        };
        let run_second = |job: Self| -> Result<()> {
            second_result = Some(second(job.with_workers(second_workers))?);
            Ok(())
        };
        let tasks = [Either::First(run_first), Either::Second(run_second)];
        self.each(tasks.into_iter(), |job, task| match task {
            Either::First(run) => run(job),
            Either::Second(run) => run(job),
        })?;
        Ok(first_result.zip(second_result).expect("both tasks ran"))
    }

    /// Returns the number of workers that [`join`](Self::join) gives each task.
    pub fn halves(self) -> [usize; 2] {
        [(self.workers / 2).max(1), self.workers.div_ceil(2)]
    }

    /// Runs the tasks on the calling thread and on `threads - 1` helpers.
    ///
    /// The helpers end with the call, since a pool that outlived it would hang in a forked child.
    fn each_on_threads<T, E: From<Error> + Send>(
        self,
        threads: usize,
        tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(Self, T) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let queue = Queue::new(tasks);
        let work_until_empty = |job| {
            while let Some((index, task)) = queue.take() {
                if let Err(error) = work(job, task) {
                    queue.fail(index, error);
                }
            }
        };
        let beside_others = Self { is_beside_work: true, ..self };
        let caller = thread::current();
        let finished = AtomicUsize::new(0);
        let start = Start::new(self.is_beside_work);
        thread::scope(|scope| {
            let helpers = start.helpers(scope, threads - 1, || {
                work_until_empty(Self { on_caller: false, ..beside_others });
                finished.fetch_add(1, Relaxed);
                caller.unpark();
            });
            work_until_empty(beside_others);
            // A helper that panics never counts itself as finished, so its handle is asked as well.
            let are_all_done =
                || finished.load(Relaxed) >= helpers.len() || helpers.iter().all(|helper| helper.is_finished());
            // Only the caller can see a signal, so it keeps checking while it waits.
            while !are_all_done() {
                thread::park_timeout(WAIT_BETWEEN_CHECKS);
                if let Err(error) = self.check() {
                    // The greatest index lets the error of any task take precedence.
                    queue.fail(usize::MAX, error.into());
                }
            }
        });
        queue.outcome()
    }
}

/// Lets two closures of different types stand in one list of tasks.
enum Either<A, B> {
    First(A),
    Second(B),
}

/// The tasks that several threads take in turn, and the earliest failure among them.
struct Queue<I, E> {
    /// This becomes `None` after a failure, so that no further task starts.
    tasks: Mutex<Option<Enumerate<I>>>,
    /// The index and the error of the earliest task that has failed.
    failure: Mutex<Option<(usize, E)>>,
}

impl<I: Iterator, E> Queue<I, E> {
    fn new(tasks: I) -> Self {
        Self { tasks: Mutex::new(Some(tasks.enumerate())), failure: Mutex::new(None) }
    }

    /// Takes the next task, with its index.
    fn take(&self) -> Option<(usize, I::Item)> {
        lock(&self.tasks).as_mut()?.next()
    }

    /// Drops the tasks that have not started, and keeps `error` unless an earlier task has failed too.
    fn fail(&self, index: usize, error: E) {
        *lock(&self.tasks) = None;
        let mut failure = lock(&self.failure);
        if failure.as_ref().is_none_or(|&(earliest, _)| index < earliest) {
            *failure = Some((index, error));
        }
    }

    fn outcome(&self) -> Result<(), E> {
        match lock(&self.failure).take() {
            Some((_, error)) => Err(error),
            None => Ok(()),
        }
    }
}

/// Cuts a range into pieces of `size`; the last may be shorter.
pub(crate) fn ranges(whole: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let end = whole.end;
    whole.step_by(size).map(move |start| start..end.min(start + size))
}

/// Locks `mutex` even if a thread panicked while holding it, since that panic reaches the caller anyway.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Turns a user's `workers` into a number of threads, where 0 means every core that this process may use.
pub(crate) fn threads(workers: usize) -> usize {
    if workers == 0 { thread::available_parallelism().map_or(1, NonZero::get) } else { workers }
}
