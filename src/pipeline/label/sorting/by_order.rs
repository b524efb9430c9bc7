//! Sorting numbers that are few, or [`dealt`](crate::pipeline::label::numbers::dealt) by their size.
//!
//! The parts are ranges, cut by a sample. Within one the keys lie about evenly, so a short [`radix`] sort is enough.

use std::hint::select_unpredictable;
use std::sync::atomic::Ordering::Relaxed;

use super::radix;
use crate::base::buckets::sizes_to_starts;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::numbers::dealt::{Dealt, Numbering, Part, parts_for};
use crate::pipeline::label::numbers::keys::{Keys, NAN, has_nan};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source};

/// Up to so many keys need no dealing.
pub(crate) const FEW: usize = 1 << 17;

/// So many sampled keys stand for each part.
const SAMPLE_EACH: usize = 8;

pub(crate) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    job.note(Path::ByOrder);
    let length = labels.len();
    if length <= FEW {
        let keys = source.all(length, job)?;
        radix::label::<4, 256>(&keys, labels, &mut Vec::new(), job)?;
        return Ok(alphabet(&keys, labels, job));
    }
    let sample = source.sample(SAMPLE_EACH * parts_for(length), length, job)?;
    let cuts = Cuts::new(memory::collect(sample.into_iter().step_by(SAMPLE_EACH).skip(1))?, length)?;
    let dealt = Dealt::new(source, length, cuts.bounds.len() + 1, job, |keys, parts| cuts.find_parts(keys, parts))?;
    Ok(dealt.label(labels, Numbering::ByPart, job, label_part)?)
}

fn label_part(part: Part, (keys, labels, scratch): &mut (Vec<u64>, Vec<u32>, Vec<u64>), job: Job) -> Result<Alphabet> {
    keys.clear();
    memory::reserve(keys, part.len())?;
    part.runs().for_each(|run| keys.extend_from_slice(run.keys));
    let labels = memory::grown(labels, keys.len())?;
    radix::label::<2, 1024>(keys, labels, scratch, job)?;
    let mut rest = labels.iter();
    for run in part.runs() {
        run.labels.iter().zip(&mut rest).for_each(|(place, &label)| place.store(label, Relaxed));
    }
    Ok(alphabet(keys, labels, job))
}

fn alphabet(keys: &[u64], labels: &[u32], job: Job) -> Alphabet {
    job.kernel.vectorized(
        #[inline(always)]
        || {
            let nan = if has_nan(keys) { keys.iter().position(|&key| key == NAN) } else { None };
            (labels.iter().fold(0, |size, &label| size.max(label + 1)) as usize, nan.map(|position| labels[position]))
        },
    )
}

/// The leading bits in which some keys differ.
#[derive(Clone, Copy)]
struct Digit {
    least: u64,
    greatest: u64,
    shift: u32,
}

impl Digit {
    /// It takes more than half of so many values.
    #[inline(always)]
    fn new(keys: &[u64], values: usize) -> Self {
        let (least, greatest) = keys.iter().fold((u64::MAX, 0), |(low, high), &key| (key.min(low), key.max(high)));
        let least = least.min(greatest);
        Self { least, greatest, shift: u64::BITS - ((greatest - least) / values.max(2) as u64).leading_zeros() }
    }

    fn values(self) -> usize {
        self.of(self.greatest) + 1
    }

    #[inline(always)]
    fn of(self, key: u64) -> usize {
        ((key - self.least) >> self.shift) as usize
    }
}

/// Where the parts start.
struct Cuts {
    /// The least key of each part but the first.
    bounds: Vec<u64>,
    /// For each digit, the first part that may have it; and the most parts that one can be in.
    digit: Digit,
    first_parts: Vec<u32>,
    most_parts: usize,
}

impl Cuts {
    fn new(bounds: Vec<u64>, keys: usize) -> Result<Self> {
        let digit = Digit::new(&bounds, (keys / 8).min(1 << 19));
        let mut first_parts = memory::zeroed::<u32>(digit.values())?;
        bounds.iter().for_each(|&bound| first_parts[digit.of(bound)] += 1);
        let most_parts = 1 + first_parts.iter().copied().max().unwrap_or(0) as usize;
        sizes_to_starts(&mut first_parts);
        first_parts.iter_mut().for_each(|first| *first = (*first).min((bounds.len() + 1 - most_parts) as u32));
        Ok(Self { bounds, digit, first_parts, most_parts })
    }

    fn find_parts(&self, keys: &[u64], parts: &mut [u16]) {
        let (digit, mut size) = (self.digit, self.most_parts);
        for (part, &key) in parts.iter_mut().zip(keys) {
            *part = self.first_parts[digit.of(key.max(digit.least).min(digit.greatest))] as u16;
        }
        // Binary searches in step, so that none waits for its own loads.
        while size > 1 {
            let (half, bounds) = ((size / 2) as u16, &self.bounds[size / 2 - 1..]);
            for (part, &key) in parts.iter_mut().zip(keys) {
                *part += select_unpredictable(bounds[*part as usize] <= key, half, 0);
            }
            size -= size / 2;
        }
    }
}
