//! Counting the crossings of each element. The kernels give only the total.
//!
//! Two matched elements cross if their order differs between the two sequences. So the crossings of an element are the
//! matched elements before it in the first sequence, plus those before it in the second, less twice those that are
//! before it in both. One pass finds the first and the last of these terms, and another pass adds the second. In
//! between, a count may be negative, so the arithmetic wraps.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::pipeline::count::tally::Tally;

/// Returns how many other elements each element crosses. Each target is below `length`, or is [`UNMATCHED`].
pub(crate) fn counts(targets: &[u32], length: usize, job: Job) -> Result<Vec<u32>> {
    let mut counts = memory::zeroed::<u32>(targets.len())?;
    let mut seen = Tally::new(length, job)?;
    let matched = count_along_first(targets, &mut counts, &mut seen, job)?;
    let is_permutation = matched as usize == length && length == targets.len();
    add_before_in_second(targets, &mut counts, &seen, is_permutation, job)?;
    Ok(counts)
}

/// Sets each count to the matched elements that come before in the first sequence, less twice those before in both.
///
/// It inserts every target into `seen`, and returns the number of matched elements.
#[inline(always)]
fn count_along_first(targets: &[u32], counts: &mut [u32], seen: &mut Tally, job: Job) -> Result<u32> {
    let mut matched = 0u32;
    job.strides(targets.len(), |range| {
        let targets = &targets[range.clone()];
        let counts = &mut counts[range];
        let seen = &mut *seen;
        matched = job.kernel.vectorized(
            #[inline(always)]
            move || {
                // The loop counts in a copy, which can stay in a register.
                let mut matched = matched;
                memory::for_each_grouped(
                    targets,
                    #[inline(always)]
                    |index, target| {
                        if target != UNMATCHED {
                            let before_in_both = seen.insert(target);
                            counts[index] = matched.wrapping_sub(before_in_both.wrapping_mul(2));
                            matched += 1;
                        }
                    },
                );
                matched
            },
        );
    })?;
    Ok(matched)
}

/// Adds to each count the matched elements that come before in the second sequence. `seen` holds all targets.
#[inline(always)]
fn add_before_in_second(
    targets: &[u32],
    counts: &mut [u32],
    seen: &Tally,
    is_permutation: bool,
    job: Job,
) -> Result<()> {
    job.strides(targets.len(), |range| {
        let elements = counts[range.clone()].iter_mut().zip(&targets[range]);
        job.kernel.vectorized(
            #[inline(always)]
            || {
                if is_permutation {
                    // Nothing is dropped, so a target is itself the number of targets below it.
                    elements.for_each(|(count, &target)| *count = count.wrapping_add(target));
                } else {
                    for (count, &target) in elements.filter(|&(_, &target)| target != UNMATCHED) {
                        *count = count.wrapping_add(seen.below(target));
                    }
                }
            },
        );
    })
}
