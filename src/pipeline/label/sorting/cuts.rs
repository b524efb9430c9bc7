//! Dealing numbers by their size, into parts that are ranges. A sample says where to cut.
//!
//! Within a part the keys then lie about evenly, so a short radix sort is enough. A value that would fill more than a
//! part, such as the zeros of sparse data, gets a part to itself, which needs no sorting at all.

use std::hint::select_unpredictable;

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::numbers::dealt::{Dealt, parts_for};
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::numbers::source::{Outcome, Source};

/// This many sampled keys stand for each part.
const SAMPLE_EACH: usize = 8;

/// A digit that holds more bounds than this is too coarse to cut by alone.
const MOST_BOUNDS_IN_A_DIGIT: usize = 2;

/// With more digits than this, their table would leave the cache.
const MOST_DIGITS: usize = 1 << 19;

/// Deals all the keys, of which there are `length`.
pub(super) fn deal(source: &Source<impl Keys>, length: usize, job: Job) -> Outcome<(Dealt, Cuts)> {
    let sample = source.sample(SAMPLE_EACH * parts_for(length), length, job)?;
    let even_cuts = memory::collect(sample.into_iter().step_by(SAMPLE_EACH).skip(1))?;
    let digit = Digit::new(&even_cuts, (length / 8).min(MOST_DIGITS));
    let cuts = Cuts::new(bounds_from(&even_cuts, digit)?, digit)?;
    let dealt = Dealt::new(source, length, cuts.bounds.len() + 1, job, |keys, parts| cuts.find_parts(keys, parts))?;
    Ok((dealt, cuts))
}

/// The least key of each part but the first. There are no more of those than `even_cuts`, which are sorted.
fn bounds_from(even_cuts: &[u64], digit: Digit) -> Result<Vec<u64>> {
    let mut bounds = memory::with_capacity(even_cuts.len())?;
    for in_one_digit in even_cuts.chunk_by(|&x, &y| digit.of(x) == digit.of(y)) {
        for copies in in_one_digit.chunk_by(|x, y| x == y) {
            let key = copies[0];
            if copies.len() > 1 {
                bounds.extend([key, key.saturating_add(1)]);
            } else if in_one_digit.len() <= MOST_BOUNDS_IN_A_DIGIT {
                // A part that starts where a digit does is found without a search.
                bounds.push(digit.start_of(key));
            } else {
                bounds.push(key);
            }
        }
    }
    bounds.dedup();
    Ok(bounds)
}

/// The leading bits in which some keys differ, counted from just below the least of them.
#[derive(Clone, Copy)]
struct Digit {
    shift: u32,
    /// The leading bits that have the first digit, and the last one. All that are lower or higher have the same.
    lowest: u64,
    highest: u64,
}

impl Digit {
    /// Chooses the shift so that the sorted `keys` span between `values / 2` and `values` digits.
    fn new(keys: &[u64], values: usize) -> Self {
        let least = keys.first().copied().unwrap_or(0);
        let greatest = keys.last().copied().unwrap_or(0);
        let shift = u64::BITS - ((greatest - least) / values.max(2) as u64).leading_zeros();
        Self { shift, lowest: (least >> shift).saturating_sub(1), highest: (greatest >> shift).saturating_add(1) }
    }

    fn values(self) -> usize {
        (self.highest - self.lowest) as usize + 1
    }

    #[inline(always)]
    fn of(self, key: u64) -> usize {
        ((key >> self.shift).max(self.lowest).min(self.highest) - self.lowest) as usize
    }

    /// The least key with the same leading bits.
    fn start_of(self, key: u64) -> u64 {
        key >> self.shift << self.shift
    }
}

/// Where the parts start.
pub(super) struct Cuts {
    /// The least key of each part but the first.
    bounds: Vec<u64>,
    digit: Digit,
    /// For each digit, the part at which the search for its keys starts.
    first_parts: Vec<u16>,
    /// The most parts that the keys of one digit can be in.
    most_parts: usize,
}

impl Cuts {
    fn new(bounds: Vec<u64>, digit: Digit) -> Result<Self> {
        let within_digits = memory::collect(bounds.iter().copied().filter(|&bound| bound != digit.start_of(bound)))?;
        let most_within = within_digits.chunk_by(|&x, &y| digit.of(x) == digit.of(y)).map(<[u64]>::len).max();
        let most_parts = 1 + most_within.unwrap_or(0);
        // A search that started later would run past the last part.
        let last_start = bounds.len() + 1 - most_parts;
        let mut first_parts = memory::with_capacity(digit.values() + 1)?;
        for (part, &bound) in bounds.iter().enumerate() {
            let first_digit_beyond = digit.of(bound) + usize::from(bound != digit.start_of(bound));
            first_parts.resize(first_digit_beyond, part.min(last_start) as u16);
        }
        first_parts.resize(digit.values(), last_start as u16);
        Ok(Self { bounds, digit, first_parts, most_parts })
    }

    /// The key of a part whose range has no room for another.
    pub fn only_key(&self, part: usize) -> Option<u64> {
        let least = if part == 0 { 0 } else { self.bounds[part - 1] };
        let greatest = self.bounds.get(part).map_or(u64::MAX, |next| next.saturating_sub(1));
        (least == greatest).then_some(least)
    }

    fn find_parts(&self, keys: &[u64], parts: &mut [u16]) {
        let digit = self.digit;
        for (part, &key) in parts.iter_mut().zip(keys) {
            *part = self.first_parts[digit.of(key)];
        }
        // The binary searches go in step, so that none waits for its own loads.
        let mut size = self.most_parts;
        while size > 1 {
            let half = size / 2;
            let bounds = &self.bounds[half - 1..];
            for (part, &key) in parts.iter_mut().zip(keys) {
                *part += select_unpredictable(bounds[*part as usize] <= key, half as u16, 0);
            }
            size -= half;
        }
    }
}
