//! Reading numbers in the order that counts as sorted, and cutting them into runs.

use std::ops::Range;

use crate::base::cpu::first_where;
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::pipeline::label::numbers::keys::{CHUNK, Domain, Keys};
use crate::pipeline::label::numbers::source::{Outcome, Stop, read};

/// Each doubling of the runs adds a round of merging. With more than this, sorting is as fast.
pub(super) const MOST_RUNS: usize = 64;

/// Runs must have this mean length, so that a failed try costs little even in a short sequence.
pub(super) const SHORTEST_MEAN_RUN: usize = 512;

/// This many numbers are looked at to tell which side is sorted.
const PROBES: usize = 16;

/// Numbers whose keys ascend in the order that counts as sorted.
pub(super) struct Series<'a, K> {
    pub numbers: &'a K,
    pub domain: Domain,
    pub is_reversed: bool,
}

// Deriving these would ask the same of `K`.
impl<K> Clone for Series<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Series<'_, K> {}

/// A stretch that never falls, or never rises.
pub(super) struct Run {
    pub positions: Range<usize>,
    pub is_falling: bool,
}

impl<'a, K: Keys> Series<'a, K> {
    /// `None` unless a few numbers, from the first to the last, suggest that all are sorted either way.
    pub fn if_sorted(numbers: &'a K, domain: Domain, job: Job) -> Outcome<Option<Self>> {
        let mut keys = [0; PROBES];
        let spacing = (numbers.len() - 1) / (PROBES - 1);
        for (number, key) in keys.chunks_mut(1).enumerate() {
            let position = if number == PROBES - 1 { numbers.len() - 1 } else { number * spacing };
            read(numbers, position, key, domain, job)?;
        }
        let series = Self { numbers, domain, is_reversed: keys[0] > keys[PROBES - 1] };
        Ok(keys.is_sorted_by_key(|&key| series.turned(key)).then_some(series))
    }

    /// Descending keys ascend as their complements.
    #[inline(always)]
    pub fn turned(self, key: u64) -> u64 {
        if self.is_reversed { !key } else { key }
    }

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

    /// Cuts the numbers into runs, each as long as it can be. It gives up if there are too many.
    pub fn runs(self, job: Job) -> Outcome<Vec<Run>> {
        let length = self.numbers.len();
        let most_runs = MOST_RUNS.min(length / SHORTEST_MEAN_RUN);
        let mut runs = memory::with_capacity(most_runs)?;
        let mut start = 0;
        // Whether the last run falls. That is open for as long as all its keys are equal.
        let mut is_falling = None;
        let mut buffer = [0; CHUNK];
        // Two chunks share a key, so that each pair of neighbours lies within one.
        for (step, range) in ranges(0..length - 1, CHUNK - 1).enumerate() {
            job.every(STRIDE / CHUNK, step)?;
            let keys = &mut buffer[..=range.len()];
            self.read(range.start, keys, job)?;
            let mut index = 0;
            while let Some(next) = next_turn(keys, index, is_falling, job) {
                index = next;
                let Some(has_fallen) = is_falling.take() else {
                    is_falling = Some(keys[index] < keys[index - 1]);
                    continue;
                };
                runs.push(Run { positions: start..range.start + index, is_falling: has_fallen });
                start = range.start + index;
                if runs.len() == most_runs {
                    return Err(Stop::Unsuited);
                }
            }
        }
        runs.push(Run { positions: start..length, is_falling: is_falling.unwrap_or(false) });
        Ok(runs)
    }
}

/// The first index after `index` whose key goes against the run's direction, or gives it one.
fn next_turn(keys: &[u64], index: usize, is_falling: Option<bool>, job: Job) -> Option<usize> {
    let earlier = &keys[index..keys.len() - 1];
    let later = &keys[index + 1..];
    let steady = job.kernel.vectorized(
        #[inline(always)]
        || match is_falling {
            None => first_where(earlier, later, |earlier, later| earlier != later),
            Some(false) => first_where(earlier, later, |earlier, later| earlier > later),
            Some(true) => first_where(earlier, later, |earlier, later| earlier < later),
        },
    );
    (steady < later.len()).then_some(index + 1 + steady)
}
