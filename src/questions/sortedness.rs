//! The distance from a sequence to its sorted self.

use crate::base::buckets::{histogram, sizes_to_starts, take_place};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::count;
use crate::pipeline::label::Labels;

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
