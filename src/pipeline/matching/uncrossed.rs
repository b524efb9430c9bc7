//! The largest part of a matching in which nothing crosses.
//!
//! That part is a longest increasing subsequence of the targets, which patience sorting finds. Of the targets
//! `1 2 0 3`, for example, it is `1 2 3`.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;

/// Returns, for each element, whether it belongs to the largest part of the matching in which nothing crosses.
pub(crate) fn largest(targets: &[u32], job: Job) -> Result<Vec<bool>> {
    // `least_ends[k]` is the least target so far that ends an increasing subsequence of length `k + 1`.
    let mut least_ends = Vec::new();
    // Each element has the length of the longest increasing subsequence that it ends, or 0 if it is unmatched.
    let mut lengths = memory::zeroed::<u32>(targets.len())?;
    for (position, &target) in targets.iter().enumerate() {
        job.tick(position)?;
        if target == UNMATCHED {
            continue;
        }
        if least_ends.last().is_none_or(|&end| end < target) {
            memory::push(&mut least_ends, target)?;
            lengths[position] = least_ends.len() as u32;
        } else {
            let length_before = least_ends.partition_point(|&end| end < target);
            least_ends[length_before] = target;
            lengths[position] = length_before as u32 + 1;
        }
    }

    // Going back, the first element that has the wanted length is the one on which the subsequence was built.
    let mut belongs = memory::zeroed(targets.len())?;
    let mut wanted_length = least_ends.len() as u32;
    for (belongs, &length) in belongs.iter_mut().zip(&lengths).rev() {
        *belongs = wanted_length > 0 && length == wanted_length;
        // This stands for `if *belongs { wanted_length -= 1 }`, without a branch that depends on the input.
        wanted_length -= u32::from(*belongs);
    }
    Ok(belongs)
}
