//! The steps of a counting sort, which several stages share.
//!
//! Each label has a *bucket*: the consecutive places that its copies take in the sorted order. For the labels
//! `[1, 0, 1]`, the buckets have the sizes `[1, 2]` and start at the places `[0, 1]`.

use bytemuck::Zeroable;

use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};
use crate::base::memory::{self, AHEAD, GROUP, for_each_grouped};

/// A table with more entries than this leaves the nearer caches, so its entries are fetched ahead of their use.
const MOST_CACHED_ENTRIES: usize = 1 << 17;

/// The hardware needs no hint to follow up to this number of buckets, since each one is filled in order.
const MOST_STREAMS: usize = 32;

/// Counts the copies of each label below `alphabet`.
pub(crate) fn histogram(labels: &[u32], alphabet: usize, job: Job) -> Result<Vec<u32>> {
    let mut counts = job.table(alphabet)?;
    job.strides(labels.len(), |range| for_each_grouped(&labels[range], |_, label| counts[label as usize] += 1))?;
    Ok(counts)
}

/// Returns the position of each label that occurs exactly once, and `u32::MAX` for every other label.
pub(crate) fn places_of_unique(labels: &[u32], alphabet: usize, job: Job) -> Result<Vec<u32>> {
    let copies = histogram(labels, alphabet, job)?;
    let mut places = memory::filled(u32::MAX, alphabet)?;
    job.strides(labels.len(), |range| {
        for position in range {
            let label = labels[position] as usize;
            if copies[label] == 1 {
                places[label] = position as u32;
            }
        }
    })?;
    Ok(places)
}

/// Turns the sizes of consecutive buckets into the places where they start.
pub(crate) fn sizes_to_starts<'a>(sizes: impl IntoIterator<Item = &'a mut u32>) {
    let mut start = 0;
    for entry in sizes {
        let size = *entry;
        *entry = start;
        start += size;
    }
}

/// Takes the next free place in a bucket, given where each bucket's free places start.
#[inline(always)]
pub(crate) fn take_place(starts: &mut [u32], bucket: u32) -> usize {
    let start = &mut starts[bucket as usize];
    *start += 1;
    *start as usize - 1
}

/// Sorts the positions of `labels` by their label, and keeps the copies of one label in order.
///
/// `sizes` is the [`histogram`] of `labels`. Returns the sorted positions, and the place where each bucket ends.
pub(crate) fn positions_by_label(labels: &[u32], sizes: Vec<u32>, job: Job) -> Result<(Vec<u32>, Vec<u32>)> {
    arranged_by_label(labels, sizes, job, |position| position as u32)
}

/// Does what [`positions_by_label`] does, but stores `value_at(position)` in place of each position.
#[inline(always)]
pub(crate) fn arranged_by_label<T: Zeroable>(
    labels: &[u32],
    mut sizes: Vec<u32>,
    job: Job,
    value_at: impl Fn(usize) -> T,
) -> Result<(Vec<T>, Vec<u32>)> {
    sizes_to_starts(&mut sizes);
    let mut values = job.table(labels.len())?;
    let is_scattered = labels.len() > MOST_CACHED_ENTRIES && sizes.len() > MOST_STREAMS;
    job.strides(labels.len(), |range| {
        let start = range.start;
        for_each_grouped(&labels[range], |index, label| {
            let position = start + index;
            if is_scattered && let Some(&later) = labels.get(position + AHEAD) {
                // A value's address depends on its bucket's entry, so that entry is fetched twice as early.
                memory::prefetch_entry(&sizes, labels.get(position + 2 * AHEAD));
                memory::prefetch_entry(&values, sizes.get(later as usize));
            }
            let value = value_at(position);
            let place = take_place(&mut sizes, label);
            values[place] = value;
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
            if starts.len() > MOST_CACHED_ENTRIES
                && let Some(later) = groups.get(number + AHEAD / GROUP)
            {
                later.iter().for_each(|label| memory::prefetch_entry(starts, Some(label)));
            }
            groups[number] = groups[number].map(|label| take_place(starts, label) as u32);
        }
        rest.iter_mut().for_each(|label| *label = take_place(starts, *label) as u32);
    })
}

/// Tells whether `labels` has each number below its length exactly once.
pub(crate) fn is_permutation(labels: &[u32], job: Job) -> Result<bool> {
    let n = labels.len();
    // A bit for each label stays in the cache where a count would not.
    let mut seen = memory::zeroed::<u64>(n.div_ceil(64) + 1)?;
    // A spare word takes the labels that are out of range, so that the loop needs no branch for them.
    let spare_word = seen.len() - 1;
    let mut greatest = 0;
    job.strides(n, |range| {
        job.kernel.vectorized(
            #[inline(always)]
            || {
                greatest = labels[range.clone()].iter().fold(greatest, |greatest, &label| greatest.max(label));
                memory::for_each_grouped(&labels[range], |_, label| {
                    seen[spare_word.min(label as usize / 64)] |= 1 << (label % 64)
                });
            },
        );
    })?;
    if greatest as usize >= n {
        return Ok(false);
    }
    let distinct: usize = seen.iter().map(|word| word.count_ones() as usize).sum();
    Ok(distinct == n)
}

/// Finds the first label of `a` that has fewer copies in `b`. Returns its position, and its copies in `a` and in `b`.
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
