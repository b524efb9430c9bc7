//! Crossings element by element, where the kernels give only their total.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::pipeline::count::tally::Tally;

/// How many others each element crosses, given its target among `length` positions.
pub(crate) fn counts(targets: &[u32], length: usize, job: Job) -> Result<Vec<u32>> {
    // An element crosses those before it in the first sequence, plus those in the second, less twice those in both.
    let (mut counts, mut seen, mut matched) = (memory::zeroed::<u32>(targets.len())?, Tally::new(length, job)?, 0u32);
    job.strides(targets.len(), |range| {
        let (targets, counts, seen) = (&targets[range.clone()], &mut counts[range], &mut seen);
        matched = job.kernel.vectorized(
            #[inline(always)]
            move || {
                let mut matched = matched;
                memory::for_each_grouped(
                    targets,
                    #[inline(always)]
                    |index, target| {
                        if target != UNMATCHED {
                            counts[index] = matched.wrapping_sub(seen.insert(target).wrapping_mul(2));
                            matched += 1;
                        }
                    },
                );
                matched
            },
        );
    })?;
    // If nothing is dropped, a target is itself the number of those before it.
    let is_complete = matched as usize == length && length == targets.len();
    job.strides(targets.len(), |range| {
        let pairs = counts[range.clone()].iter_mut().zip(&targets[range]);
        job.kernel.vectorized(
            #[inline(always)]
            || {
                if is_complete {
                    return pairs.for_each(|(count, &target)| *count = count.wrapping_add(target));
                }
                for (count, &target) in pairs.filter(|&(_, &target)| target != UNMATCHED) {
                    *count = count.wrapping_add(seen.below(target));
                }
            },
        );
    })?;
    Ok(counts)
}
