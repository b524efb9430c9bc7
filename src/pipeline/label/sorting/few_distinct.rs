//! Many copies of few numbers: hashing finds the distinct ones, and only those are sorted.

use super::by_order;
use crate::base::buckets::relabel;
use crate::base::cpu::positions_of;
use crate::base::job::Job;
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::hashing::in_one_table::{self, Gaps};
use crate::pipeline::label::numbers::keys::{Domain, Keys};
use crate::pipeline::label::numbers::source::{Alphabet, Outcome, Source};

/// This many labels are searched at once, with a bit for each.
const SET: usize = u64::BITS as usize;

/// Gives up once it has met more than `most_distinct` numbers.
pub(crate) fn label(
    source: &Source<impl Keys>,
    labels: &mut [u32],
    most_distinct: usize,
    job: Job,
) -> Outcome<Alphabet> {
    let (distinct, _) = in_one_table::label(source, labels, Gaps::Forbidden, most_distinct, job)?;
    let keys = source.keys_at(&first_positions(labels, distinct, job)?, job)?;
    let mut ranks = memory::zeroed(keys.len())?;
    let alphabet = by_order::label(&Source { sequences: &[&keys[..]], domain: Domain::Unsigned }, &mut ranks, job)?;
    relabel(labels, &ranks, job)?;
    job.note(Path::FewDistinct);
    Ok(alphabet)
}

/// Where each label first appears. They must be numbered in that order.
fn first_positions(labels: &[u32], distinct: usize, job: Job) -> Outcome<Vec<usize>> {
    let mut firsts = memory::with_capacity(distinct)?;
    for (start, labels) in (0..).step_by(SET).zip(labels.chunks(SET)) {
        job.tick(start + SET - 1)?;
        while firsts.len() < distinct
            && let found @ 1.. = positions_of(labels, firsts.len() as u32)
        {
            firsts.push(start + found.trailing_zeros() as usize);
        }
        if firsts.len() == distinct {
            break;
        }
    }
    Ok(firsts)
}
