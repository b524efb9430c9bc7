//! The inversions of numbers that are a few sorted *runs*, as logs and time series are.
//!
//! One pass finds the runs of a [`series`]. In a second pass, a [`cursor`] reads each run from its least number up, and
//! the [`merger`] merges the runs and counts as it goes. The merger takes a *portion* of the least numbers at a time,
//! so it stays in the cache and copies no run whole. Where the runs do not overlap, a portion comes from one run alone,
//! and there is nothing to merge.

mod cursor;
mod merger;
mod series;

use self::merger::Merger;
use self::series::{SHORTEST_MEAN_RUN, Series};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::paths::Path;
use crate::pipeline::label::numbers::keys::{Domain, KEYS_PER_CHUNK, Keys, has_nan};
use crate::pipeline::label::numbers::source::{Outcome, Stop, in_first_domain};

/// Returns the number of pairs that are out of ascending order, or with `reverse` out of descending order. Returns
/// `None` unless the `numbers` are a few runs without a NaN.
pub(crate) fn inversions(numbers: &impl Keys, reverse: bool, job: Job) -> Result<Option<u64>> {
    if numbers.len() < SHORTEST_MEAN_RUN {
        return Ok(None);
    }
    let found = in_first_domain(std::slice::from_ref(numbers), numbers.domain(), |source| {
        let series = Series { numbers, domain: source.domain, is_reversed: reverse };
        count_without_nan(series, job)
    })?;
    if found.is_some() {
        job.note(Path::Runs);
    }
    Ok(found)
}

/// Returns the distance between two `sequences` of one length, and the index of the sorted one. Returns `None` unless
/// one is sorted either way, and the other is a few runs of the same numbers.
pub(crate) fn distance<K: Keys>(sequences: &[K; 2], job: Job) -> Result<Option<(u64, usize)>> {
    if sequences[0].len() < SHORTEST_MEAN_RUN {
        return Ok(None);
    }
    let found = in_first_domain(sequences, sequences[0].domain(), |source| {
        for (sorted_side, other_side) in [(0, 1), (1, 0)] {
            let Some(sorted) = Series::if_seems_sorted(&sequences[sorted_side], source.domain, job)? else { continue };
            let other = Series { numbers: &sequences[other_side], ..sorted };
            match count_against(sorted, other, job) {
                Ok(swaps) => return Ok((swaps, sorted_side)),
                Err(Stop::Unsuited) => continue,
                Err(stop) => return Err(stop),
            }
        }
        Err(Stop::Unsuited)
    })?;
    if found.is_some() {
        job.note(Path::Runs);
    }
    Ok(found)
}

/// Returns the inversions of `series`. Gives up if it has a NaN, for which the pipeline has an error.
fn count_without_nan<K: Keys>(series: Series<K>, job: Job) -> Outcome<u64> {
    let mut merger = Merger::new(series, job)?;
    let mut has_missing = false;
    while let Some(portion) = merger.next_portion(job)? {
        // The key of NaN is the greatest, or the least if the order is reversed, so it can only be at an end.
        let first = series.oriented(portion[0]);
        let last = series.oriented(portion[portion.len() - 1]);
        has_missing |= series.domain == Domain::Float && has_nan(&[first, last]);
    }
    if has_missing { Err(Stop::Unsuited) } else { Ok(merger.inversions) }
}

/// Returns the inversions of `other`. Gives up unless the merged runs of `other` equal `sorted`, key by key. That
/// proves both that the two have the same numbers, and that `sorted` is sorted.
fn count_against<K: Keys>(sorted: Series<K>, other: Series<K>, job: Job) -> Outcome<u64> {
    let mut merger = Merger::new(other, job)?;
    let mut buffer = [0; KEYS_PER_CHUNK];
    let mut position = 0;
    while let Some(portion) = merger.next_portion(job)? {
        for merged in portion.chunks(KEYS_PER_CHUNK) {
            let expected = &mut buffer[..merged.len()];
            sorted.read(position, expected, job)?;
            if merged != expected {
                return Err(Stop::Unsuited);
            }
            position += merged.len();
        }
    }
    Ok(merger.inversions)
}

#[cfg(test)]
mod tests;
