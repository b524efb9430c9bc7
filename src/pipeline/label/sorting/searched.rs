//! Labelling long sequences of few distinct numbers: a sorted list of those, and a
//! binary search for each element. Unlike dealing, it needs no memory for each element.

use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::numbers::keys::{CHUNK, Keys, NAN};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source, Stop};

/// Below this many elements the memory for dealing is no concern, and a failed try here would show in the time.
pub(crate) const LONG: usize = 1 << 20;

/// With more distinct keys than this, the searches leave the cache.
const MOST_DISTINCT: usize = 1 << 16;

pub(crate) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    // The first `sorted` are distinct and in order. New keys wait behind them until there are as many.
    let (mut known, mut sorted) = (memory::with_capacity::<u64>(2 * (MOST_DISTINCT + CHUNK))?, 0);
    let settle = |known: &mut Vec<u64>| {
        known.sort_unstable();
        known.dedup();
        if known.len() > MOST_DISTINCT { Err(Stop::Sparse) } else { Ok(known.len()) }
    };
    source.scan(job, |_, keys| {
        for &mut key in keys {
            if known[..sorted].binary_search(&key).is_err() {
                known.push(key);
            }
        }
        if known.len() > 2 * sorted {
            sorted = settle(&mut known)?;
        }
        Ok(())
    })?;
    let last = settle(&mut known)? - 1;
    job.note(Path::Searched);
    source.scan(job, |offset, keys| {
        // The minimum holds even if another thread has changed the input since.
        let place = |key| known.partition_point(|&other| other < key).min(last) as u32;
        labels[offset..].iter_mut().zip(keys).for_each(|(label, key)| *label = place(*key));
        Ok(())
    })?;
    Ok((last + 1, (known[last] == NAN).then_some(last as u32)))
}
