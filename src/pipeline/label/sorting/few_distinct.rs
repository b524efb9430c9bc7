//! Sorting many copies of few numbers: hashing finds the distinct numbers, and only they are sorted.

use super::by_radix;
use crate::base::buckets::relabel;
use crate::base::cpu::lanes::positions_of;
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::hashing::in_one_table::{self, Gaps};
use crate::pipeline::label::numbers::keys::{Domain, Keys};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source};

/// This many labels are searched at once, with a bit of one word for each.
const LABELS_SEARCHED_AT_ONCE: usize = u64::BITS as usize;

/// Fills `labels`. Gives up once it has met more than `most_distinct` distinct numbers.
pub(crate) fn label(
    source: &Source<impl Keys>,
    labels: &mut [u32],
    most_distinct: usize,
    job: Job,
) -> Outcome<Alphabet> {
    let distinct = in_one_table::label(source, labels, Gaps::Forbidden, most_distinct, job)?.size;
    let distinct_keys = source.keys_at(&first_positions(labels, distinct, job)?, job)?;

    // In the unsigned domain, a `u64` is its own key.
    let distinct_source = Source { sequences: &[&distinct_keys[..]], domain: Domain::Unsigned };
    let mut ordered_labels = memory::zeroed(distinct_keys.len())?;
    let alphabet = by_radix::label(&distinct_source, &mut ordered_labels, job)?;
    relabel(labels, &ordered_labels, job)?;
    job.note(Path::FewDistinct);
    Ok(alphabet)
}

/// Returns the position at which each of the `distinct` labels first appears. New labels must come in order from 0.
///
/// `Labels::first_positions` does the same for labels in any order, but looks up every label in a table. Here the next
/// new label is known, so one comparison can search a whole vector of labels for it.
fn first_positions(labels: &[u32], distinct: usize, job: Job) -> Outcome<Vec<usize>> {
    let mut positions = memory::with_capacity(distinct)?;
    let group_starts = (0..).step_by(LABELS_SEARCHED_AT_ONCE);
    for (start, group) in group_starts.zip(labels.chunks(LABELS_SEARCHED_AT_ONCE)) {
        job.tick(start + LABELS_SEARCHED_AT_ONCE - 1)?;
        while positions.len() < distinct {
            let next_label = positions.len() as u32;
            let set_of_copies = positions_of(group, next_label);
            if set_of_copies == 0 {
                break;
            }
            positions.push(start + set_of_copies.trailing_zeros() as usize);
        }
        if positions.len() == distinct {
            break;
        }
    }
    Ok(positions)
}
