//! Numbers that are in order already, such as a time axis, need no sorting.

use crate::base::job::Job;
use crate::base::paths::Path;
use crate::pipeline::label::numbers::keys::{Keys, NAN};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source, Stop};

pub(crate) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    let (1, Some(last)) = (source.sequences.len(), labels.len().checked_sub(1)) else { return Err(Stop::Unsuited) };
    let mut ends = [0; 2];
    source.reader(0).fill(&mut ends[..1], job)?;
    source.reader(last).fill(&mut ends[1..], job)?;
    // Descending keys ascend as their complements, and are numbered from the top down.
    let (flip, step) = if ends[0] > ends[1] { (u64::MAX, -1) } else { (0, 1) };
    let first = last as u32 & flip as u32;
    let (mut label, mut previous) = (first, ends[0] ^ flip);
    source.scan(job, |offset, keys| {
        for (slot, key) in labels[offset..].iter_mut().zip(keys.iter().map(|key| key ^ flip)) {
            if key < previous {
                return Err(Stop::Unsuited);
            }
            (label, previous) = (label.saturating_add_signed(if key == previous { 0 } else { step }), key);
            *slot = label;
        }
        Ok(())
    })?;
    job.note(Path::Monotone);
    let greatest = label.max(first);
    Ok((greatest as usize + 1, ends.contains(&NAN).then_some(greatest)))
}
