//! Hashing numbers, all in one [`table`](super::table).
//!
//! No two keys share a hash, so the table's labels need no confirming.
//!
//! A *key* is a number in a 64-bit form that compares as the number does.

use super::mixer::Mixer;
use super::table::HashTable;
use crate::base::job::Job;
use crate::base::paths::Path;
use crate::pipeline::label::numbers::keys::{Keys, NAN_KEY};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source, Stop};

/// Says whether some labels may go unused.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gaps {
    /// Some labels may go unused, which is faster where most keys are new.
    Allowed,
    /// The keys get the labels 0, 1, 2 and so on, in order of first appearance.
    Forbidden,
}

/// Fills `labels`. Gives up once it has met more than `most_distinct` distinct keys.
pub(crate) fn label(
    source: &Source<impl Keys>,
    labels: &mut [u32],
    gaps: Gaps,
    most_distinct: usize,
    job: Job,
) -> Outcome<Alphabet> {
    job.note(Path::Hashed);
    let mixer = Mixer::new();
    // If the sequences have the same contents, the first has all the distinct keys.
    let first_length = source.sequences.first().map_or(0, Keys::len);
    let mut table = HashTable::new(first_length.min(most_distinct));
    source.scan(job, |start, keys| {
        mixer.mix_all(keys, job);
        let hashes = &*keys;
        if start == 0 && gaps == Gaps::Allowed {
            table.allow_gaps(hashes);
        }
        table.reserve(hashes.len(), job)?;
        table.label(hashes, &mut labels[start..]);
        if table.distinct > most_distinct { Err(Stop::Unsuited) } else { Ok(()) }
    })?;
    Ok(Alphabet { size: table.alphabet, nan_label: table.find(mixer.mix(NAN_KEY)) })
}
