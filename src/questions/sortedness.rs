//! The distance from a sequence to its sorted self.
//!
//! As for a pair, there are two steps. Only [`prepare`] reads the sequence, and [`inversions`] works on labels alone.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use crate::base::buckets::{histogram, labels_to_places, sizes_to_starts};
use crate::base::cpu::lanes::first_where;
use crate::base::error::{Result, check_length};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::count;
use crate::pipeline::label::Labels;
use crate::pipeline::label::numbers::keys::{Domain, KEYS_PER_CHUNK, Keys, NAN_KEY};
use crate::questions::runs;

/// The insertion sort keeps this number of the greatest keys so far, in order. An element that belongs before all of
/// them ends the try. Keeping more would allow later elements, but the kept keys are copied for each chunk.
const KEPT_SORTED_KEYS: usize = 256;

/// The swaps that the insertion sort may make before it has earned any, so that a disturbance at the start can pass.
const FREE_INSERTION_SWAPS: u64 = 64;

/// The insertion sort earns this number of swaps with each element, and gives up once it has made more swaps than it
/// has. That keeps its time linear.
const INSERTION_SWAPS_PER_ELEMENT: u64 = 4;

/// One chunk may use at most this number of the swaps that earlier chunks have saved up. That limits the work between
/// two checks for an interruption.
const MOST_SAVED_SWAPS_PER_CHUNK: u64 = STRIDE as u64;

/// What [`prepare`] has made of a sequence.
pub(crate) enum Prepared {
    /// A shortcut has counted the inversions.
    Counted(u64),
    /// The labels are still to be given to [`inversions`].
    Labelled(Labels),
}

/// Counts the inversions of `sequence` by a shortcut, or else calls `label`, which must label it by sorting. Returns
/// `None` if `label` declines the sequence.
pub(crate) fn prepare(
    sequence: &impl Keys,
    label: impl FnOnce() -> Result<Option<Labels>>,
    reverse: bool,
    job: Job,
) -> Result<Option<Prepared>> {
    if let Some(count) = of_nearly_sorted(sequence, reverse, job)? {
        job.note(Path::NearlySorted);
        return Ok(Some(Prepared::Counted(count)));
    }
    if let Some(count) = runs::inversions(sequence, reverse, job)? {
        return Ok(Some(Prepared::Counted(count)));
    }
    let labels = label()?;
    Ok(labels.map(Prepared::Labelled))
}

/// Returns the inversions of nearly sorted `numbers`, by an insertion sort that keeps only the end of what it has
/// sorted. Returns `None` for other numbers, and if there is a NaN.
///
/// Timestamps of which each arrives up to a few places late are nearly sorted. Two sorted halves that overlap are not.
fn of_nearly_sorted(numbers: &impl Keys, reverse: bool, job: Job) -> Result<Option<u64>> {
    check_length(numbers.len())?;
    let domain = numbers.domain();
    // The buffer has the kept keys, and then a chunk of fresh ones. The kept keys start as zeros, the least key of all.
    let mut buffer = [0; KEPT_SORTED_KEYS + KEYS_PER_CHUNK];
    let mut swaps = 0;
    for (step, chunk) in ranges(0..numbers.len(), KEYS_PER_CHUNK).enumerate() {
        job.every(STRIDE / KEYS_PER_CHUNK, step)?;
        buffer.copy_within(KEYS_PER_CHUNK.., 0);
        let keys = &mut buffer[..KEPT_SORTED_KEYS + chunk.len()];
        if !numbers.read(chunk.start, &mut keys[KEPT_SORTED_KEYS..], domain, job.kernel) {
            return Ok(None);
        }
        let earned_swaps = FREE_INSERTION_SWAPS + INSERTION_SWAPS_PER_ELEMENT * chunk.start as u64;
        let saved_swaps = (earned_swaps - swaps).min(MOST_SAVED_SWAPS_PER_CHUNK);
        let found = job.kernel.vectorized(
            #[inline(always)]
            || sort_chunk(keys, domain, reverse, saved_swaps),
        );
        let Some(swaps_in_chunk) = found else { return Ok(None) };
        swaps += swaps_in_chunk;
    }
    Ok(Some(swaps))
}

/// Sorts the fresh `keys` in among the kept ones, and returns the swaps. Returns `None` if [`insertion_sort`] gives up,
/// or if a fresh key is a NaN.
#[inline(always)]
fn sort_chunk(keys: &mut [u64], domain: Domain, reverse: bool, saved_swaps: u64) -> Option<u64> {
    let fresh = &mut keys[KEPT_SORTED_KEYS..];
    if reverse {
        // Descending keys ascend as their complements.
        fresh.iter_mut().for_each(|key| *key = !*key);
    }
    let nan_key = if reverse { !NAN_KEY } else { NAN_KEY };
    let is_nan = |key: u64| domain == Domain::Float && key == nan_key;
    // A NaN has the greatest key, so it shows at the end after sorting. In reverse it has the least key, and must be
    // searched for. The fold stands for `any`, which would stop early and so not be vectorised.
    let has_reversed_nan = reverse && fresh.iter().fold(false, |any, &key| any | is_nan(key));
    let swaps = insertion_sort(keys, saved_swaps)?;
    if has_reversed_nan || is_nan(keys[keys.len() - 1]) { None } else { Some(swaps) }
}

/// Sorts `keys`, of which the first [`KEPT_SORTED_KEYS`] are sorted already, and returns the swaps.
///
/// Returns `None` if a key belongs before all the others, or once the swaps exceed `saved_swaps` and those earned here.
#[inline(always)]
fn insertion_sort(keys: &mut [u64], saved_swaps: u64) -> Option<u64> {
    let mut position = KEPT_SORTED_KEYS;
    let mut swaps = 0;
    loop {
        // A sorted stretch is skipped a vector at a time.
        position += first_where(&keys[position - 1..], &keys[position..], |earlier, later| earlier > later);
        if position == keys.len() {
            return Some(swaps);
        }
        while position < keys.len() && keys[position] < keys[position - 1] {
            let key = keys[position];
            let mut place = position;
            // At place 0 the index wraps out of range, so the bounds check also stands for `if place == 0`, and gives
            // up.
            while key < *keys.get(place.wrapping_sub(1))? {
                keys[place] = keys[place - 1];
                place -= 1;
            }
            keys[place] = key;
            swaps += (position - place) as u64;
            position += 1;
            let earned_swaps = INSERTION_SWAPS_PER_ELEMENT * (position - KEPT_SORTED_KEYS) as u64;
            if swaps > saved_swaps + earned_swaps {
                return None;
            }
        }
    }
}

/// Returns the inversions of `labels` that are ordered as their elements are. With `reverse`, an inversion is a pair
/// that is out of descending order.
pub(crate) fn inversions(labels: Labels, reverse: bool, job: Job) -> Result<u64> {
    labels.check_complete()?;
    let mut permutation = places_when_sorted(labels, reverse, job)?;
    let mut scratch = memory::zeroed(permutation.len())?;
    count::inversions(&mut permutation, &mut scratch, job)
}

/// Replaces each of the `labels` with its place in the sorted sequence. Equal labels keep their order.
fn places_when_sorted(mut labels: Labels, reverse: bool, job: Job) -> Result<Vec<u32>> {
    // The table has the number of copies of each label at first, and then the place of the first copy.
    let mut starts = histogram(&labels.values, labels.alphabet, job)?;
    if reverse {
        sizes_to_starts(starts.iter_mut().rev());
    } else {
        sizes_to_starts(&mut starts);
    }
    labels_to_places(&mut labels.values, &mut starts, job)?;
    Ok(labels.values)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::error::Error;
    use crate::base::trace::takes;
    use crate::pipeline::label::Algorithm;
    use crate::pipeline::paper::algorithm_1;

    /// Returns the inversions, and whether the insertion sort counted them.
    fn count(numbers: &[f64], reverse: bool) -> (Result<u64>, bool) {
        takes(Path::NearlySorted, |job| {
            let label = || Labels::of_numbers(&[numbers], Algorithm::Sort, job);
            match prepare(&numbers, label, reverse, job)?.unwrap() {
                Prepared::Counted(count) => Ok(count),
                Prepared::Labelled(labels) => inversions(labels, reverse, job),
            }
        })
    }

    /// Checks the count for the permutation `order`, in both directions and with a NaN. Returns whether the insertion
    /// sort counted it.
    fn is_nearly_sorted(order: &[u32]) -> bool {
        let sorted: Vec<_> = (0..order.len() as u32).collect();
        let expected = algorithm_1(order, &sorted).unwrap().distance;
        let mut numbers: Vec<_> = order.iter().map(|&place| f64::from(place)).collect();
        let negated: Vec<_> = numbers.iter().map(|number| -number).collect();
        let (found, is_taken) = count(&numbers, false);
        assert_eq!(found, Ok(expected));
        assert_eq!(count(&negated, true), (Ok(expected), is_taken));
        for position in [order.len() - 1, KEYS_PER_CHUNK - 1] {
            numbers[position] = f64::NAN;
            let (outcome, _) = count(&numbers, false);
            assert_eq!(outcome, Err(Error::Missing { position }));
        }
        is_taken
    }

    #[test]
    fn an_element_may_be_late_by_what_is_kept() {
        for (lateness, is_expected) in [(KEPT_SORTED_KEYS - 1, true), (KEPT_SORTED_KEYS, false)] {
            // The late element is the first of its chunk, so only the kept keys are before it.
            let mut order: Vec<_> = (0..4 * KEYS_PER_CHUNK as u32).collect();
            order[2 * KEYS_PER_CHUNK - lateness..=2 * KEYS_PER_CHUNK].rotate_left(1);
            assert_eq!(is_nearly_sorted(&order), is_expected);
        }
    }

    #[test]
    fn each_element_may_take_a_few_swaps() {
        // A reversed stretch has (width − 1) / 2 inversions for each of its elements.
        let widest = 2 * INSERTION_SWAPS_PER_ELEMENT as usize + 1;
        for (width, is_expected) in [(widest, true), (widest + 1, false)] {
            let mut order: Vec<_> = (0..300 * width as u32).collect();
            for stretch in order.chunks_mut(width) {
                stretch.reverse();
            }
            assert_eq!(is_nearly_sorted(&order), is_expected);
        }
    }
}
