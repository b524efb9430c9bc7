//! Labelling numbers by a [`radix`] sort: all at once if they fit the cache, and otherwise in the parts of [`cuts`].
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::cuts::{self, BUCKETS_FOR_PART, PASSES_FOR_PART};
use super::radix;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::numbers::dealt::{Numbering, Part};
use crate::pipeline::label::numbers::keys::{Keys, NAN_KEY, has_nan};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source};

/// Up to this many keys, sorting stays in the cache and needs no dealing.
pub(crate) const MOST_UNDEALT: usize = 1 << 17;

/// Keys that have not been dealt may lie unevenly, so these passes sort them by all the 32 bits that [`radix`] can.
const PASSES_FOR_UNDEALT: usize = 4;

/// Each of the [`PASSES_FOR_UNDEALT`] sorts by 8 bits.
const BUCKETS_FOR_UNDEALT: usize = 256;

/// Fills `labels`, which are then ordered as the keys are, and have no gaps.
pub(crate) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    job.note(Path::ByRadix);
    let length = labels.len();
    if length <= MOST_UNDEALT {
        let keys = source.all(length, job)?;
        let distinct = radix::label::<PASSES_FOR_UNDEALT, BUCKETS_FOR_UNDEALT>(&keys, labels, &mut Vec::new(), job)?;
        return Ok(alphabet_of(&keys, distinct, job));
    }
    let (dealt, cuts) = cuts::deal(source, length, job)?;
    let alphabet = dealt.label(labels, Numbering::ByPart, job, |part, dealt_labels, scratch, job| {
        match cuts.only_key(part.number) {
            Some(key) => Ok(label_copies(part, key, dealt_labels)),
            None => label_part(part, dealt_labels, scratch, job),
        }
    })?;
    Ok(alphabet)
}

/// Labels a `part` that has only copies of `key`, if it has any keys.
fn label_copies(part: Part, key: u64, dealt_labels: &[AtomicU32]) -> Alphabet {
    for portion in part.portions(dealt_labels) {
        for place in portion.beside {
            place.store(0, Relaxed);
        }
    }
    if part.len() == 0 { Alphabet::EMPTY } else { Alphabet::ordered(1, key == NAN_KEY) }
}

/// The buffers that [`label_part`] uses for one part after another.
#[derive(Default)]
struct LabellingScratch {
    keys: Vec<u64>,
    labels: Vec<u32>,
    for_radix: Vec<u64>,
}

/// Gathers the keys of `part`, labels them from 0 up, and writes the labels to the part's places in `dealt_labels`.
fn label_part(part: Part, dealt_labels: &[AtomicU32], scratch: &mut LabellingScratch, job: Job) -> Result<Alphabet> {
    let keys = &mut scratch.keys;
    keys.clear();
    memory::reserve(keys, part.len())?;
    for portion in part.portions(dealt_labels) {
        keys.extend_from_slice(portion.keys);
    }

    let labels = memory::grown(&mut scratch.labels, keys.len())?;
    let distinct = radix::label::<PASSES_FOR_PART, BUCKETS_FOR_PART>(keys, labels, &mut scratch.for_radix, job)?;

    let mut unwritten = labels.iter();
    for portion in part.portions(dealt_labels) {
        portion.beside.iter().zip(&mut unwritten).for_each(|(place, &label)| place.store(label, Relaxed));
    }
    Ok(alphabet_of(keys, distinct, job))
}

/// Returns the alphabet of `keys`, which have been given `distinct` labels in their order.
fn alphabet_of(keys: &[u64], distinct: usize, job: Job) -> Alphabet {
    let has_nan = job.kernel.vectorized(
        #[inline(always)]
        || has_nan(keys),
    );
    Alphabet::ordered(distinct, has_nan)
}
