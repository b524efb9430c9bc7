//! The inversions of numbers that are a few sorted *runs*, as logs and time series are.
//!
//! One pass finds the runs of a [`series`]. In a second, a [`merger`] merges them and counts as it goes. It reads the
//! falling ones backwards. It takes a *batch* of the least numbers at a time, so it stays in the cache and copies no
//! run whole. Where the runs do not overlap, a batch comes from one run alone, and there is nothing to merge.

mod merger;
mod series;

use self::merger::Merger;
use self::series::{SHORTEST_MEAN_RUN, Series};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::paths::Path;
use crate::pipeline::label::numbers::keys::{CHUNK, Domain, Keys, has_nan};
use crate::pipeline::label::numbers::source::{Outcome, Stop, in_first_domain};

/// The pairs that are out of ascending order; with `reverse`, out of descending order. `None` unless the numbers are a
/// few runs without a NaN.
pub(crate) fn inversions(numbers: &impl Keys, reverse: bool, job: Job) -> Result<Option<u64>> {
    if numbers.len() < SHORTEST_MEAN_RUN {
        return Ok(None);
    }
    let found = in_first_domain(std::slice::from_ref(numbers), numbers.domain(), |source| {
        let series = Series { numbers, domain: source.domain, is_reversed: reverse };
        let mut merger = Merger::new(series, &series.runs(job)?)?;
        let mut has_missing = false;
        while let Some(batch) = merger.next_batch(job)? {
            // The key of NaN is the greatest, or the least if the order is reversed.
            let ends = [batch[0], batch[batch.len() - 1]];
            has_missing |= source.domain == Domain::Float && has_nan(&ends.map(|key| series.turned(key)));
        }
        if has_missing { Err(Stop::Unsuited) } else { Ok(merger.inversions) }
    })?;
    Ok(found.inspect(|_| job.note(Path::Runs)))
}

/// The distance between two sequences of one length, and which of them is sorted. `None` unless one is sorted either
/// way, and the other is a few runs of the same numbers.
pub(crate) fn distance<K: Keys>(sequences: &[K; 2], job: Job) -> Result<Option<(u64, usize)>> {
    if sequences[0].len() < SHORTEST_MEAN_RUN {
        return Ok(None);
    }
    let found = in_first_domain(sequences, sequences[0].domain(), |source| {
        for sorted_side in [0, 1] {
            let Some(sorted) = Series::if_sorted(&sequences[sorted_side], source.domain, job)? else { continue };
            let other = Series { numbers: &sequences[1 - sorted_side], ..sorted };
            match count_against(sorted, other, job) {
                Err(Stop::Unsuited) => continue,
                outcome => return outcome.map(|swaps| (swaps, sorted_side)),
            }
        }
        Err(Stop::Unsuited)
    })?;
    Ok(found.inspect(|_| job.note(Path::Runs)))
}

/// The inversions of `other`. It gives up unless its merged runs are just `sorted`, which proves that sorted too.
fn count_against<K: Keys>(sorted: Series<K>, other: Series<K>, job: Job) -> Outcome<u64> {
    let mut merger = Merger::new(other, &other.runs(job)?)?;
    let mut buffer = [0; CHUNK];
    let mut position = 0;
    while let Some(batch) = merger.next_batch(job)? {
        for merged in batch.chunks(CHUNK) {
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
