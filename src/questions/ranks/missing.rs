//! The missing values of vectors that have not been labelled.

use std::ops::Range;

use super::comparison::NanPolicy;
use crate::base::error::{Error, Result};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::pipeline::label::numbers::keys::{Domain, KEYS_PER_CHUNK, Keys, NAN_KEY, has_nan};
use crate::pipeline::label::numbers::source::{Source, Stop, unless_given_up};

/// Returns whether either vector has a missing value, or fails for the first if `nan_policy` says so.
pub(super) fn check(x: impl Keys, y: impl Keys, nan_policy: NanPolicy, job: Job) -> Result<bool> {
    let mut first_missing = first_position(x, job)?;
    if first_missing.is_none() {
        first_missing = first_position(y, job)?;
    }
    match first_missing {
        Some(position) if nan_policy == NanPolicy::Fail => Err(Error::Missing { position }),
        Some(_) => Ok(true),
        None => Ok(false),
    }
}

/// Returns the position of the first NaN in `numbers`.
fn first_position(numbers: impl Keys, job: Job) -> Result<Option<usize>> {
    if numbers.domain() != Domain::Float {
        return Ok(None);
    }
    let source = Source { sequences: &[numbers], domain: Domain::Float };
    let mut position = None;
    let outcome = source.scan(job, |offset, keys| {
        let is_found = job.kernel.vectorized(
            #[inline(always)]
            || has_nan(keys),
        );
        if is_found {
            position = keys.iter().position(|&key| key == NAN_KEY).map(|index| offset + index);
            // Giving up is the way to end a scan early.
            return Err(Stop::Unsuited);
        }
        Ok(())
    });
    unless_given_up(outcome)?;
    Ok(position)
}

/// Returns the keys of the items that both vectors have, or `None` if a vector's own domain does not hold its numbers.
pub(super) fn complete_items(x: impl Keys, y: impl Keys, job: Job) -> Result<Option<[Vec<u64>; 2]>> {
    let mut x_keys = memory::zeroed(x.len())?;
    let mut y_keys = memory::zeroed(x.len())?;
    let x_domain = x.domain();
    let y_domain = y.domain();
    let mut kept = 0;
    for (step, range) in ranges(0..x.len(), KEYS_PER_CHUNK).enumerate() {
        job.every(STRIDE / KEYS_PER_CHUNK, step)?;
        let fresh = kept..kept + range.len();
        if !x.read(range.start, &mut x_keys[fresh.clone()], x_domain, job.kernel) {
            return Ok(None);
        }
        if !y.read(range.start, &mut y_keys[fresh.clone()], y_domain, job.kernel) {
            return Ok(None);
        }
        kept = keep_complete(&mut x_keys, x_domain, &mut y_keys, y_domain, fresh);
    }
    x_keys.truncate(kept);
    y_keys.truncate(kept);
    Ok(Some([x_keys, y_keys]))
}

/// Moves the items that both vectors have to the start of the range `items`, in order. Returns where they end.
#[inline(always)]
pub(super) fn keep_complete(
    x_keys: &mut [u64],
    x_domain: Domain,
    y_keys: &mut [u64],
    y_domain: Domain,
    items: Range<usize>,
) -> usize {
    // In the other domains, the key of NaN is that of the greatest integer.
    let is_missing = |key: u64, domain: Domain| (key == NAN_KEY) & (domain == Domain::Float);
    let mut end = items.start;
    for item in items {
        let x_key = x_keys[item];
        let y_key = y_keys[item];
        let is_complete = !(is_missing(x_key, x_domain) | is_missing(y_key, y_domain));
        // Every item is written down, and the next item overwrites an incomplete one. That spares a branch.
        x_keys[end] = x_key;
        y_keys[end] = y_key;
        end += usize::from(is_complete);
    }
    end
}
