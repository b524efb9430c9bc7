//! The largest part of a matching in which nothing crosses: a longest increasing subsequence, by patience sorting.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;

/// For each element, whether it belongs to that part.
pub(crate) fn largest(targets: &[u32], job: Job) -> Result<Vec<bool>> {
    // The least target that ends an increasing run of each length, and the longest run that each element ends.
    let (mut ends, mut lengths) = (Vec::new(), memory::zeroed::<u32>(targets.len())?);
    for (position, &target) in targets.iter().enumerate() {
        job.tick(position)?;
        if target == UNMATCHED {
            continue;
        }
        if ends.last().is_none_or(|&end| end < target) {
            memory::push(&mut ends, target)?;
            lengths[position] = ends.len() as u32;
        } else {
            let shorter = ends.partition_point(|&end| end < target);
            (ends[shorter], lengths[position]) = (target, shorter as u32 + 1);
        }
    }
    // Going back, the first element that ends a run of the length wanted is the one that the run was built on.
    let (mut belongs, mut wanted) = (memory::zeroed(targets.len())?, ends.len() as u32);
    for (belongs, &length) in belongs.iter_mut().zip(&lengths).rev() {
        *belongs = wanted > 0 && length == wanted;
        wanted -= u32::from(*belongs);
    }
    Ok(belongs)
}
