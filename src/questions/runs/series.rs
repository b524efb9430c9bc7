//! Reading numbers in the order that counts as sorted, and cutting them into runs.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use std::ops::Range;

use crate::base::cpu::lanes::first_where;
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::pipeline::label::numbers::keys::{Domain, KEYS_PER_CHUNK, Keys};
use crate::pipeline::label::numbers::source::{Outcome, Stop, read};

/// Each doubling of the runs adds a round of merging. With more runs than this, sorting is as fast.
pub(super) const MOST_SORTED_RUNS: usize = 64;

/// Runs must have at least this mean length, so that a failed try costs little even in a short sequence.
pub(super) const SHORTEST_MEAN_RUN: usize = 512;

/// This number of keys is looked at to guess whether a side is sorted. A wrong guess costs time, but is always noticed.
const SORTEDNESS_PROBES: usize = 16;

/// Numbers, to be read as keys that ascend in the order that counts as sorted.
pub(super) struct Series<'a, K> {
    pub numbers: &'a K,
    pub domain: Domain,
    /// Whether descending numbers count as sorted.
    pub is_reversed: bool,
}

// Deriving `Clone` and `Copy` would demand them of `K` too, though a series holds only a reference to a `K`.
impl<K> Clone for Series<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Series<'_, K> {}

/// A stretch of keys that never falls, or never rises. A stretch of equal keys counts as rising.
pub(super) struct SortedRun {
    pub positions: Range<usize>,
    pub is_falling: bool,
}

/// Which way the keys of an unfinished run have gone.
#[derive(Clone, Copy, PartialEq)]
enum Slope {
    /// All keys so far are equal, so the run may still go either way.
    Level,
    Rising,
    Falling,
}

impl<'a, K: Keys> Series<'a, K> {
    /// Returns the `numbers` as a series in their own direction, if evenly spaced probes from the first number to the
    /// last are sorted either way. That only suggests that all the numbers are sorted.
    pub fn if_seems_sorted(numbers: &'a K, domain: Domain, job: Job) -> Outcome<Option<Self>> {
        let last_probe = SORTEDNESS_PROBES - 1;
        let last_position = numbers.len() - 1;
        let spacing = last_position / last_probe;
        let mut keys = [0; SORTEDNESS_PROBES];
        for (probe, key) in keys.chunks_mut(1).enumerate() {
            let position = if probe == last_probe { last_position } else { probe * spacing };
            read(numbers, position, key, domain, job)?;
        }
        let series = Self { numbers, domain, is_reversed: keys[0] > keys[last_probe] };
        let seems_sorted = keys.is_sorted_by_key(|&key| series.oriented(key));
        Ok(seems_sorted.then_some(series))
    }

    /// Turns a number's own key into its key in this series, or back. Descending keys ascend as their complements.
    #[inline(always)]
    pub fn oriented(self, key: u64) -> u64 {
        if self.is_reversed { !key } else { key }
    }

    /// Fills `keys` with the oriented keys from position `start` on.
    pub fn read(self, start: usize, keys: &mut [u64], job: Job) -> Outcome<()> {
        read(self.numbers, start, keys, self.domain, job)?;
        if self.is_reversed {
            job.kernel.vectorized(
                #[inline(always)]
                || keys.iter_mut().for_each(|key| *key = !*key),
            );
        }
        Ok(())
    }

    /// Cuts the keys into runs, each as long as it can be. Gives up with [`Stop::Unsuited`] if there are too many.
    ///
    /// The keys 1, 1, 3, 2, 2, 0, 5 are cut into the rising 1, 1, 3, the falling 2, 2, 0, and the 5 by itself.
    pub fn runs(self, job: Job) -> Outcome<Vec<SortedRun>> {
        let length = self.numbers.len();
        let most_runs = MOST_SORTED_RUNS.min(length / SHORTEST_MEAN_RUN);
        let mut runs = memory::with_capacity(most_runs)?;
        let mut run_start = 0;
        let mut slope = Slope::Level;
        let mut buffer = [0; KEYS_PER_CHUNK];
        // Each chunk also has the first key of the next chunk, so that every pair of neighbours lies within a chunk.
        for (step, chunk) in ranges(0..length - 1, KEYS_PER_CHUNK - 1).enumerate() {
            job.every(STRIDE / KEYS_PER_CHUNK, step)?;
            let keys = &mut buffer[..=chunk.len()];
            self.read(chunk.start, keys, job)?;
            let mut index = 0;
            while let Some(turn) = next_turn(keys, index, slope, job) {
                index = turn;
                if slope == Slope::Level {
                    slope = if keys[turn] < keys[turn - 1] { Slope::Falling } else { Slope::Rising };
                    continue;
                }
                let run_end = chunk.start + turn;
                runs.push(SortedRun { positions: run_start..run_end, is_falling: slope == Slope::Falling });
                // Another run starts at the turn, so there must be room for one more.
                if runs.len() == most_runs {
                    return Err(Stop::Unsuited);
                }
                run_start = run_end;
                slope = Slope::Level;
            }
        }
        runs.push(SortedRun { positions: run_start..length, is_falling: slope == Slope::Falling });
        Ok(runs)
    }
}

/// Returns the first index after `index` whose key goes against the `slope`. Any change goes against a level slope.
fn next_turn(keys: &[u64], index: usize, slope: Slope, job: Job) -> Option<usize> {
    let earlier = &keys[index..keys.len() - 1];
    let later = &keys[index + 1..];
    let steady_steps = job.kernel.vectorized(
        #[inline(always)]
        || match slope {
            Slope::Level => first_where(earlier, later, |earlier, later| earlier != later),
            Slope::Rising => first_where(earlier, later, |earlier, later| earlier > later),
            Slope::Falling => first_where(earlier, later, |earlier, later| earlier < later),
        },
    );
    if steady_steps < later.len() { Some(index + 1 + steady_steps) } else { None }
}
