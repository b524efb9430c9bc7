//! The distance from a sequence to its sorted self.

use crate::base::buckets::{histogram, labels_to_places, sizes_to_starts};
use crate::base::cpu::first_where;
use crate::base::error::{Result, check_length};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::count;
use crate::pipeline::label::Labels;
use crate::pipeline::label::numbers::keys::{CHUNK, Domain, Keys, NAN};
use crate::questions::runs;

/// So many of the greatest keys so far are kept in order. An element that belongs before them all ends the try.
const KEPT: usize = 256;

/// An insertion sort is given up once it has made more swaps than this, and this many more for each element.
const FREE_SWAPS: u64 = 64;
const SWAPS_EACH: u64 = 4;

/// As for a pair, the first step is all that reads the sequence, and [`inversions`] is the second.
pub(crate) enum Prepared {
    Counted(u64),
    Labelled(Labels),
}

/// `label` labels the sequence by sorting. `None` if that declines it.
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
    Ok(label()?.map(Prepared::Labelled))
}

/// The inversions of nearly sorted numbers, by an insertion sort that keeps only its end. `None` for other numbers.
fn of_nearly_sorted(numbers: &impl Keys, reverse: bool, job: Job) -> Result<Option<u64>> {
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
    labels_to_places(labels, &mut starts, job)?;
    drop(starts);
    let mut scratch = memory::zeroed(labels.len())?;
    count::inversions(labels, &mut scratch, job)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::error::Error;
    use crate::base::trace::takes;
    use crate::pipeline::label::Algorithm;
    use crate::pipeline::paper::algorithm_1;

    fn count(numbers: &[f64], reverse: bool) -> (Result<u64>, bool) {
        takes(Path::NearlySorted, |job| {
            let label = || Labels::of_numbers(&[numbers], Algorithm::Sort, job);
            match prepare(&numbers, label, reverse, job)?.unwrap() {
                Prepared::Counted(count) => Ok(count),
                Prepared::Labelled(labels) => inversions(labels, reverse, job),
            }
        })
    }

    fn is_nearly_sorted(order: &[u32]) -> bool {
        let sorted: Vec<_> = (0..order.len() as u32).collect();
        let expected = algorithm_1(order, &sorted).unwrap().distance;
        let mut numbers: Vec<_> = order.iter().map(|&place| f64::from(place)).collect();
        let negated: Vec<_> = numbers.iter().map(|number| -number).collect();
        let (found, is_taken) = count(&numbers, false);
        assert_eq!(found, Ok(expected));
        assert_eq!(count(&negated, true), (Ok(expected), is_taken));
        for position in [order.len() - 1, CHUNK - 1] {
            numbers[position] = f64::NAN;
            assert_eq!(count(&numbers, false).0, Err(Error::Missing { position }));
        }
        is_taken
    }

    #[test]
    fn an_element_may_be_late_by_what_is_kept() {
        for (lateness, is_expected) in [(KEPT - 1, true), (KEPT, false)] {
            // The late element is the first of its chunk, where the least is kept.
            let mut order: Vec<_> = (0..4 * CHUNK as u32).collect();
            order[2 * CHUNK - lateness..=2 * CHUNK].rotate_left(1);
            assert_eq!(is_nearly_sorted(&order), is_expected);
        }
    }

    #[test]
    fn each_element_may_take_a_few_swaps() {
        // A stretch that is turned round has (width − 1) / 2 inversions for each of its elements.
        for (width, is_expected) in [(2 * SWAPS_EACH + 1, true), (2 * SWAPS_EACH + 2, false)] {
            let width = width as u32;
            let order: Vec<_> = (0..300 * width).map(|at| at / width * width + width - 1 - at % width).collect();
            assert_eq!(is_nearly_sorted(&order), is_expected);
        }
    }
}
