//! The steps of a counting sort, which several stages share.

use bytemuck::Zeroable;

use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};
use crate::base::memory::{self, AHEAD, GROUP, for_each_grouped};

/// A table with more entries than this leaves the nearer caches, so its entries are fetched ahead of their use.
const MOST_CACHED: usize = 1 << 17;

/// The hardware follows this many buckets that are filled in order, and needs no hint for them.
const MOST_STREAMS: usize = 32;

/// How many copies of each label a sequence has.
pub(crate) fn histogram(labels: &[u32], alphabet: usize, job: Job) -> Result<Vec<u32>> {
    let mut counts = job.table(alphabet)?;
    job.strides(labels.len(), |range| for_each_grouped(&labels[range], |_, label| counts[label as usize] += 1))?;
    Ok(counts)
}

/// The position of each label that a sequence has exactly once, and `u32::MAX` for the others.
pub(crate) fn places_of_unique(labels: &[u32], alphabet: usize, job: Job) -> Result<Vec<u32>> {
    let (copies, mut places) = (histogram(labels, alphabet, job)?, memory::filled(u32::MAX, alphabet)?);
    job.strides(labels.len(), |range| {
        range.filter(|&at| copies[labels[at] as usize] == 1).for_each(|at| places[labels[at] as usize] = at as u32)
    })?;
    Ok(places)
}

/// Turns the sizes of consecutive buckets into the places where they start.
pub(crate) fn sizes_to_starts<'a>(sizes: impl IntoIterator<Item = &'a mut u32>) {
    let mut start = 0;
    for size in sizes {
        start += std::mem::replace(size, start);
    }
}

/// Takes the next free place in a bucket, given where each bucket's free places start.
#[inline(always)]
pub(crate) fn take_place(starts: &mut [u32], bucket: u32) -> usize {
    let start = &mut starts[bucket as usize];
    *start += 1;
    *start as usize - 1
}

/// The positions of a sequence by label and then in order, given its histogram; and where each label's end.
pub(crate) fn positions_by_label(labels: &[u32], sizes: Vec<u32>, job: Job) -> Result<(Vec<u32>, Vec<u32>)> {
    arranged_by_label(labels, sizes, job, |position| position as u32)
}

/// Like [`positions_by_label`], with the value for each position in its place.
#[inline(always)]
pub(crate) fn arranged_by_label<T: Zeroable>(
    labels: &[u32],
    mut sizes: Vec<u32>,
    job: Job,
    value_at: impl Fn(usize) -> T,
) -> Result<(Vec<T>, Vec<u32>)> {
    sizes_to_starts(&mut sizes);
    let mut values = job.table(labels.len())?;
    let is_scattered = labels.len() > MOST_CACHED && sizes.len() > MOST_STREAMS;
    job.strides(labels.len(), |range| {
        let start = range.start;
        for_each_grouped(&labels[range], |index, label| {
            let position = start + index;
            if is_scattered && let Some(&later) = labels.get(position + AHEAD) {
                memory::prefetch_entry(&sizes, labels.get(position + 2 * AHEAD));
                memory::prefetch_entry(&values, sizes.get(later as usize));
            }
            values[take_place(&mut sizes, label)] = value_at(position);
        })
    })?;
    Ok((values, sizes))
}

/// Replaces each label with its entry in `new_labels`.
pub(crate) fn relabel(labels: &mut [u32], new_labels: &[u32], job: Job) -> Result<()> {
    for (step, labels) in labels.chunks_mut(STRIDE).enumerate() {
        if step > 0 {
            job.check()?;
        }
        let (groups, rest) = labels.as_chunks_mut::<GROUP>();
        groups.iter_mut().for_each(|group| *group = group.map(|label| new_labels[label as usize]));
        rest.iter_mut().for_each(|label| *label = new_labels[*label as usize]);
    }
    Ok(())
}

/// Replaces each label with the next free place in its bucket, given where each bucket's free places start.
pub(crate) fn labels_to_places(labels: &mut [u32], starts: &mut [u32], job: Job) -> Result<()> {
    job.strides(labels.len(), |range| {
        let (groups, rest) = labels[range].as_chunks_mut::<GROUP>();
        for number in 0..groups.len() {
            if starts.len() > MOST_CACHED
                && let Some(later) = groups.get(number + AHEAD / GROUP)
            {
                later.iter().for_each(|label| memory::prefetch_entry(starts, Some(label)));
            }
            groups[number] = groups[number].map(|label| take_place(starts, label) as u32);
        }
        rest.iter_mut().for_each(|label| *label = take_place(starts, *label) as u32);
    })
}

/// Whether each label below their number occurs once. A bit for each stays in the cache where a count would not.
pub(crate) fn is_permutation(labels: &[u32], job: Job) -> Result<bool> {
    let n = labels.len();
    // The last word takes the labels that are out of range.
    let mut seen = memory::zeroed::<u64>(n.div_ceil(64) + 1)?;
    let (last, mut greatest) = (seen.len() - 1, 0);
    job.strides(n, |range| {
        job.kernel.vectorized(
            #[inline(always)]
            || {
                greatest = labels[range.clone()].iter().fold(greatest, |greatest, &label| greatest.max(label));
                memory::for_each_grouped(&labels[range], |_, label| {
                    seen[last.min(label as usize / 64)] |= 1 << (label % 64)
                });
            },
        );
    })?;
    Ok((greatest as usize) < n && seen.iter().map(|word| word.count_ones() as usize).sum::<usize>() == n)
}

/// The first position in `a` of a label that has fewer copies in `b`, and its copies on each side.
#[cfg(feature = "python")]
pub(crate) fn first_surplus(a: &[u32], b: &[u32], alphabet: usize, job: Job) -> Result<Option<(usize, u32, u32)>> {
    let in_a = histogram(a, alphabet, job)?;
    let in_b = histogram(b, alphabet, job)?;
    for (position, label) in a.iter().map(|&label| label as usize).enumerate() {
        job.tick(position)?;
        if in_a[label] > in_b[label] {
            return Ok(Some((position, in_a[label], in_b[label])));
        }
    }
    Ok(None)
}
