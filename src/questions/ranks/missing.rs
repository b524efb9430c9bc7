//! The missing values of vectors that have not been labelled.

use super::comparison::NanPolicy;
use crate::base::error::{Error, Result};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::pipeline::label::numbers::keys::{CHUNK, Domain, Keys, NAN, has_nan};

/// Whether either vector has a missing value. That is an error if the policy says so.
pub(super) fn check(x: impl Keys, y: impl Keys, nan_policy: NanPolicy, job: Job) -> Result<bool> {
    let found = match first_position(x, job)? {
        None => first_position(y, job)?,
        found => found,
    };
    match found {
        Some(position) if nan_policy == NanPolicy::Fail => Err(Error::Missing { position }),
        found => Ok(found.is_some()),
    }
}

fn first_position(numbers: impl Keys, job: Job) -> Result<Option<usize>> {
    if numbers.domain() != Domain::Float {
        return Ok(None);
    }
    let mut buffer = [0; CHUNK];
    for (step, range) in ranges(0..numbers.len(), CHUNK).enumerate() {
        job.every(STRIDE / CHUNK, step)?;
        let keys = &mut buffer[..range.len()];
        numbers.read(range.start, keys, Domain::Float, job.kernel);
        let is_found = job.kernel.vectorized(
            #[inline(always)]
            || has_nan(keys),
        );
        if is_found {
            return Ok(keys.iter().position(|&key| key == NAN).map(|index| range.start + index));
        }
    }
    Ok(None)
}

/// The keys of the items that both vectors have. `None` if a vector's own domain does not hold its numbers.
pub(super) fn complete_items(x: impl Keys, y: impl Keys, job: Job) -> Result<Option<[Vec<u64>; 2]>> {
    let mut x_keys = memory::zeroed(x.len())?;
    let mut y_keys = memory::zeroed(x.len())?;
    let is_missing = |key: u64, domain: Domain| (key == NAN) & (domain == Domain::Float);
    let domains = [x.domain(), y.domain()];
    let mut kept = 0;
    for (step, range) in ranges(0..x.len(), CHUNK).enumerate() {
        job.every(STRIDE / CHUNK, step)?;
        let fresh = kept..kept + range.len();
        if !x.read(range.start, &mut x_keys[fresh.clone()], domains[0], job.kernel)
            || !y.read(range.start, &mut y_keys[fresh.clone()], domains[1], job.kernel)
        {
            return Ok(None);
        }
        for item in fresh {
            // Every item is written down, and the next one overwrites it unless it is kept. That spares a branch.
            let (x_key, y_key) = (x_keys[item], y_keys[item]);
            x_keys[kept] = x_key;
            y_keys[kept] = y_key;
            kept += usize::from(!(is_missing(x_key, domains[0]) | is_missing(y_key, domains[1])));
        }
    }
    x_keys.truncate(kept);
    y_keys.truncate(kept);
    Ok(Some([x_keys, y_keys]))
}
