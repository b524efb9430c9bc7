//! Dealing numbers by their size, into parts that are ranges. A sample says where to cut.
//!
//! Within a part the keys then lie about evenly, so a short radix sort is enough. A value that would fill more than a
//! part, such as the zeros of sparse data, gets a part to itself, which needs no sorting at all.
//!
//! The least key of a part's range is its *bound*. A key's leading bits are its *digit*, by which a table finds the
//! key's part. A binary search among the bounds follows only if some bound lies inside a digit.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use std::hint::select_unpredictable;

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::numbers::dealt::{Dealt, parts_for};
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::numbers::source::{Outcome, Source};

/// The keys of a part lie about evenly, so this many passes of a radix sort tell nearly all of them apart.
pub(super) const PASSES_FOR_PART: usize = 2;

/// Each of the [`PASSES_FOR_PART`] sorts by 10 bits.
pub(super) const BUCKETS_FOR_PART: usize = 1024;

/// This many sampled keys stand for each part. More would make the parts more even, and the sample dearer.
const SAMPLED_KEYS_PER_PART: usize = 8;

/// A digit that holds more cuts than this is too coarse to cut by alone.
const MOST_CUTS_MOVED_TO_DIGIT: usize = 2;

/// There is at most one digit for this many keys, so that filling the digits' table costs little beside dealing.
const FEWEST_KEYS_PER_DIGIT: usize = 8;

/// With more digits than this, their table would leave the cache.
const MOST_DIGITS: usize = 1 << 19;

/// Deals all `length` keys of `source`, such that each part's keys are less than the next part's.
pub(super) fn deal(source: &Source<impl Keys>, length: usize, job: Job) -> Outcome<(Dealt, Cuts)> {
    let sample = source.sample(SAMPLED_KEYS_PER_PART * parts_for(length), length, job)?;
    // These keys would cut the sample into parts of equal size. The first part needs no cut at its start.
    let even_cuts = memory::collect(sample.into_iter().step_by(SAMPLED_KEYS_PER_PART).skip(1))?;
    let most_digits = (length / FEWEST_KEYS_PER_DIGIT).min(MOST_DIGITS);
    let digits = Digits::new(&even_cuts, most_digits);
    let bounds = bounds_from(&even_cuts, digits)?;
    let parts = bounds.len() + 1;
    let cuts = Cuts::new(bounds, digits)?;
    let dealt = Dealt::new(source, length, parts, job, |keys, part_numbers| cuts.find_parts(keys, part_numbers))?;
    Ok((dealt, cuts))
}

/// Returns the bound of each part except the first. There are no more bounds than `even_cuts`, which must be sorted.
fn bounds_from(even_cuts: &[u64], digits: Digits) -> Result<Vec<u64>> {
    let mut bounds = memory::with_capacity(even_cuts.len())?;
    for cuts_in_digit in even_cuts.chunk_by(|&left, &right| digits.of(left) == digits.of(right)) {
        for copies in cuts_in_digit.chunk_by(|left, right| left == right) {
            let key = copies[0];
            if copies.len() > 1 {
                // A key that makes two cuts would fill a whole part, so it gets a part to itself.
                bounds.extend([key, key.saturating_add(1)]);
            } else if cuts_in_digit.len() <= MOST_CUTS_MOVED_TO_DIGIT {
                // A part that starts where a digit does is found without a search.
                bounds.push(digits.round_down(key));
            } else {
                bounds.push(key);
            }
        }
    }
    bounds.dedup();
    Ok(bounds)
}

/// Gives each key a digit, which is its leading bits, counted from `lowest`.
#[derive(Clone, Copy)]
struct Digits {
    /// A key's leading bits are `key >> shift`.
    shift: u32,
    /// The leading bits that have the digit 0. All lower ones have the digit 0 too.
    lowest: u64,
    /// The leading bits that have the last digit. All higher ones have the last digit too.
    highest: u64,
}

impl Digits {
    /// Chooses the shift so that the `sorted_keys` span between `most_digits / 2` and `most_digits` digits.
    fn new(sorted_keys: &[u64], most_digits: usize) -> Self {
        let least = sorted_keys.first().copied().unwrap_or(0);
        let greatest = sorted_keys.last().copied().unwrap_or(0);
        // Dividing by at least 2 keeps the shift below 64.
        let span_per_digit = (greatest - least) / most_digits.max(2) as u64;
        let shift = u64::BITS - span_per_digit.leading_zeros();
        // One more digit at each end takes the keys that lie beyond the `sorted_keys`.
        let lowest = (least >> shift).saturating_sub(1);
        let highest = (greatest >> shift).saturating_add(1);
        Self { shift, lowest, highest }
    }

    /// Returns the number of different digits.
    fn count(self) -> usize {
        (self.highest - self.lowest) as usize + 1
    }

    /// Returns the digit of `key`.
    #[inline(always)]
    fn of(self, key: u64) -> usize {
        let leading_bits = key >> self.shift;
        let clamped = leading_bits.max(self.lowest).min(self.highest);
        (clamped - self.lowest) as usize
    }

    /// Returns the least key with the same leading bits as `key`.
    fn round_down(self, key: u64) -> u64 {
        (key >> self.shift) << self.shift
    }

    /// Returns whether `bound` lies inside its digit, so that the digit's keys are on both sides of it.
    fn is_inside_digit(self, bound: u64) -> bool {
        bound != self.round_down(bound)
    }
}

/// Where the parts start, and the table that finds a key's part.
pub(super) struct Cuts {
    /// The bound of each part except the first, so that `bounds[part]` is where `part` ends.
    bounds: Vec<u64>,
    digits: Digits,
    /// For each digit, the part at which the search for the digit's keys starts.
    search_starts: Vec<u16>,
    /// The number of parts that each search covers, which is the most parts that the keys of one digit can be in.
    search_width: usize,
}

impl Cuts {
    fn new(bounds: Vec<u64>, digits: Digits) -> Result<Self> {
        let inner_bounds = memory::collect(bounds.iter().copied().filter(|&bound| digits.is_inside_digit(bound)))?;
        let inner_bounds_by_digit = inner_bounds.chunk_by(|&left, &right| digits.of(left) == digits.of(right));
        let most_in_one_digit = inner_bounds_by_digit.map(<[u64]>::len).max().unwrap_or(0);
        let search_width = most_in_one_digit + 1;

        // A search that started later than `latest_start` would run past the last part.
        let latest_start = bounds.len() + 1 - search_width;
        let mut search_starts = memory::with_capacity(digits.count() + 1)?;
        for (part, &end) in bounds.iter().enumerate() {
            // Each digit that has a key below `end`, and no key in an earlier part, starts its search at `part`.
            let digits_reached = if digits.is_inside_digit(end) { digits.of(end) + 1 } else { digits.of(end) };
            search_starts.resize(digits_reached, part.min(latest_start) as u16);
        }
        search_starts.resize(digits.count(), latest_start as u16);
        Ok(Self { bounds, digits, search_starts, search_width })
    }

    /// Returns the only key that `part` can have, if its range has no room for another.
    pub fn only_key(&self, part: usize) -> Option<u64> {
        let least = if part == 0 { 0 } else { self.bounds[part - 1] };
        let greatest = self.bounds.get(part).map_or(u64::MAX, |end| end.saturating_sub(1));
        if least == greatest { Some(least) } else { None }
    }

    /// Fills `part_numbers` with the part of each of `keys`.
    fn find_parts(&self, keys: &[u64], part_numbers: &mut [u16]) {
        let digits = self.digits;
        for (part, &key) in part_numbers.iter_mut().zip(keys) {
            *part = self.search_starts[digits.of(key)];
        }
        // The binary searches of all the keys go in step, so that none waits for its own loads.
        let mut width = self.search_width;
        while width > 1 {
            let half = width / 2;
            // `bounds_ahead[part]` is the bound of the part `part + half`.
            let bounds_ahead = &self.bounds[half - 1..];
            for (part, &key) in part_numbers.iter_mut().zip(keys) {
                let is_in_upper_half = bounds_ahead[*part as usize] <= key;
                *part += select_unpredictable(is_in_upper_half, half as u16, 0);
            }
            width -= half;
        }
    }
}
