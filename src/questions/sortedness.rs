//! The distance from a sequence to its sorted self.

use crate::base::buckets::{histogram, sizes_to_starts, take_place};
use crate::base::error::{Result, check_length};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::pipeline::count;
use crate::pipeline::label::Labels;
use crate::pipeline::label::numbers::keys::{CHUNK, Domain, Keys, NAN};
use crate::questions::pair::settle::first_where;

/// So many of the greatest keys so far are kept in order. An element that belongs before them all ends the try.
const KEPT: usize = 256;

/// An insertion sort is given up once it has made more swaps than this, and this many more for each element.
const FREE_SWAPS: u64 = 64;
const SWAPS_EACH: u64 = 4;

/// The inversions of nearly sorted numbers, by an insertion sort that keeps only its end. `None` for other numbers.
pub(crate) fn of_nearly_sorted(numbers: &impl Keys, reverse: bool, job: Job) -> Result<Option<u64>> {
    check_length(numbers.len())?;
    let (mut keys, mut swaps, domain) = ([0; KEPT + CHUNK], 0, numbers.domain());
    for (step, range) in ranges(0..numbers.len(), CHUNK).enumerate() {
        job.every(STRIDE / CHUNK, step)?;
        keys.copy_within(CHUNK.., 0);
        let keys = &mut keys[..KEPT + range.len()];
        if !numbers.read(range.start, &mut keys[KEPT..], domain, job.kernel) {
            return Ok(None);
        }
        let allowed = (FREE_SWAPS + SWAPS_EACH * range.start as u64 - swaps).min(STRIDE as u64);
        let found = job.kernel.vectorized(
            #[inline(always)]
            || {
                if reverse {
                    keys[KEPT..].iter_mut().for_each(|key| *key = !*key);
                }
                // A NaN has the greatest key, and so is sorted to the end, unless the order is reversed.
                let is_nan = |key: u64| domain == Domain::Float && key == if reverse { !NAN } else { NAN };
                let has_nan = reverse && keys[KEPT..].iter().fold(false, |any, &key| any | is_nan(key));
                insertion_sort(keys, allowed).filter(|_| !has_nan && !is_nan(keys[keys.len() - 1]))
            },
        );
        let Some(more) = found else { return Ok(None) };
        swaps += more;
    }
    Ok(Some(swaps))
}

/// Sorts keys of which the first [`KEPT`] are sorted. `None` if it takes too many swaps, or one belongs before them all.
#[inline(always)]
fn insertion_sort(keys: &mut [u64], allowed: u64) -> Option<u64> {
    let (mut at, mut swaps) = (KEPT, 0);
    loop {
        at += first_where(&keys[at - 1..], &keys[at..], |earlier, later| earlier > later);
        if at == keys.len() {
            return Some(swaps);
        }
        while let Some(&key) = keys.get(at).filter(|&&key| key < keys[at - 1]) {
            let mut place = at;
            while key < *keys.get(place.wrapping_sub(1))? {
                keys[place] = keys[place - 1];
                place -= 1;
            }
            keys[place] = key;
            (at, swaps) = (at + 1, swaps + (at - place) as u64);
            if swaps > allowed + SWAPS_EACH * (at - KEPT) as u64 {
                return None;
            }
        }
    }
}

/// The inversions of labels that are ordered as their elements are; with `reverse`, of the opposite order.
pub(crate) fn inversions(mut labels: Labels, reverse: bool, job: Job) -> Result<u64> {
    labels.check_complete()?;
    let mut starts = histogram(&labels.values, labels.alphabet, job)?;
    if reverse {
        sizes_to_starts(starts.iter_mut().rev());
    } else {
        sizes_to_starts(&mut starts);
    }
    // Each label is matched with its place in the sorted sequence.
    let labels = &mut labels.values;
    job.strides(labels.len(), |range| {
        labels[range].iter_mut().for_each(|label| *label = take_place(&mut starts, *label) as u32)
    })?;
    drop(starts);
    let mut scratch = memory::zeroed(labels.len())?;
    count::inversions(labels, &mut scratch, job)
}
