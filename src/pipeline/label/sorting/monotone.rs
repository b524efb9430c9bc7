//! Numbers that are in order already, such as a time axis, need no sorting.
//!
//! Ascending keys are labelled from 0 up, so `2 5 5 9` gets `0 1 1 2`. Descending keys are labelled from the last
//! position down, since the number of distinct keys is not known at the start. So `9 5 5 2` gets `3 2 2 1`.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use crate::base::job::Job;
use crate::base::paths::Path;
use crate::pipeline::label::numbers::keys::{Keys, NAN_KEY};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source, Stop};

/// How ascending or descending keys are labelled, so that one loop serves both.
struct Slope {
    /// The bits to flip in each key so that the keys ascend. Descending keys ascend once all their bits are flipped.
    flipped_bits: u64,
    first_label: u32,
    /// The change of the label from one distinct key to the next.
    step: i32,
}

/// Fills `labels`. Gives up unless `source` is one sequence that is not empty, and whose keys ascend or descend.
pub(crate) fn label(source: &Source<impl Keys>, labels: &mut [u32], job: Job) -> Outcome<Alphabet> {
    if source.sequences.len() != 1 || labels.is_empty() {
        return Err(Stop::Unsuited);
    }
    let last_position = labels.len() - 1;
    // A reader starts at the position that it is given.
    let first_key = source.reader(0).next_key(job)?;
    let last_key = source.reader(last_position).next_key(job)?;
    let is_descending = first_key > last_key;
    let Slope { flipped_bits, first_label, step } = if is_descending {
        Slope { flipped_bits: u64::MAX, first_label: last_position as u32, step: -1 }
    } else {
        Slope { flipped_bits: 0, first_label: 0, step: 1 }
    };

    let mut label = first_label;
    let mut previous = first_key ^ flipped_bits;
    source.scan(job, |start, keys| {
        for (place, &key) in labels[start..].iter_mut().zip(&*keys) {
            let current = key ^ flipped_bits;
            if current < previous {
                return Err(Stop::Unsuited);
            }
            let change = if current == previous { 0 } else { step };
            // The label would pass 0 only if another thread changed the first key, and that must not cause a panic.
            label = label.saturating_add_signed(change);
            *place = label;
            previous = current;
        }
        Ok(())
    })?;
    job.note(Path::Monotone);
    let greatest_label = label.max(first_label);
    // NaN has the greatest key, so it can only be at an end.
    let has_nan = first_key == NAN_KEY || last_key == NAN_KEY;
    Ok(Alphabet::ordered(greatest_label as usize + 1, has_nan))
}
