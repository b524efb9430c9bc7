//! Labelling numbers by a [`radix`] sort: all at once if they fit the cache, and otherwise in the parts of [`cuts`].

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::{cuts, radix};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::numbers::dealt::{Numbering, Part};
use crate::pipeline::label::numbers::keys::{Keys, NAN, has_nan};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source};

/// Up to this many keys, sorting stays in the cache and needs no dealing.
pub(crate) const MOST_UNDEALT: usize = 1 << 17;

pub(crate) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    job.note(Path::ByOrder);
    let length = labels.len();
    if length <= MOST_UNDEALT {
        let keys = source.all(length, job)?;
        let size = radix::label::<4, 256>(&keys, labels, &mut Vec::new(), job)?;
        return Ok(alphabet(&keys, size, job));
    }
    let (dealt, cuts) = cuts::deal(source, length, job)?;
    Ok(dealt.label(labels, Numbering::ByPart, job, |part, labels, scratch, job| match cuts.only_key(part.number) {
        Some(key) => Ok(label_copies(part, key, labels)),
        None => label_part(part, labels, scratch, job),
    })?)
}

/// For a part that has only copies of `key`.
fn label_copies(part: Part, key: u64, labels: &[AtomicU32]) -> Alphabet {
    for run in part.runs(labels) {
        run.beside.iter().for_each(|label| label.store(0, Relaxed));
    }
    if part.len() == 0 { (0, None) } else { (1, (key == NAN).then_some(0)) }
}

#[derive(Default)]
struct Scratch {
    keys: Vec<u64>,
    labels: Vec<u32>,
    for_radix: Vec<u64>,
}

fn label_part(part: Part, labels: &[AtomicU32], scratch: &mut Scratch, job: Job) -> Result<Alphabet> {
    let keys = &mut scratch.keys;
    keys.clear();
    memory::reserve(keys, part.len())?;
    part.runs(labels).for_each(|run| keys.extend_from_slice(run.keys));
    let own_labels = memory::grown(&mut scratch.labels, keys.len())?;
    let size = radix::label::<2, 1024>(keys, own_labels, &mut scratch.for_radix, job)?;
    let mut rest = own_labels.iter();
    for run in part.runs(labels) {
        run.beside.iter().zip(&mut rest).for_each(|(place, &label)| place.store(label, Relaxed));
    }
    Ok(alphabet(keys, size, job))
}

/// NaN has the greatest key, and so the last label.
fn alphabet(keys: &[u64], size: usize, job: Job) -> Alphabet {
    let has_nan = job.kernel.vectorized(
        #[inline(always)]
        || has_nan(keys),
    );
    (size, has_nan.then(|| size as u32 - 1))
}
