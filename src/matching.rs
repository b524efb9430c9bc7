//! Matching: the k-th copy of a label in one sequence goes to its k-th copy in the other.
//!
//! Equal elements gain nothing by passing each other, so this matching has the fewest inversions. In place of
//! the paper's queues, each label has a head and each position a link to the label's next copy.

use crate::buckets::sizes_to_starts;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::memory;

/// The target of an element that has none.
pub(crate) const UNMATCHED: u32 = u32::MAX;

/// Replaces each label of `a` with its position in `b`, and overwrites `b`. Fails if `b` runs out of a label.
pub(crate) fn all(a: &mut [u32], b: &mut [u32], alphabet: usize, job: Job) -> Result<()> {
    follow_links(a, b, alphabet, job, |position| Err(Error::Mismatch { position }))
}

/// Like [`all`], but the copies that come after `b` has run out are [`UNMATCHED`].
pub(crate) fn earliest(a: &mut [u32], b: &mut [u32], alphabet: usize, job: Job) -> Result<()> {
    follow_links(a, b, alphabet, job, |_| Ok(()))
}

#[inline(always)]
fn follow_links(
    a: &mut [u32],
    b: &mut [u32],
    alphabet: usize,
    job: Job,
    ran_out: impl Fn(usize) -> Result<()>,
) -> Result<()> {
    // Heads and links hold the complement of a position, which makes zeroed memory `UNMATCHED`.
    let mut heads = memory::zeroed::<u32>(alphabet)?;
    let (heads, n) = (&mut heads[..], b.len());
    job.strides(n, |range| {
        let range = n - range.end..n - range.start;
        for (position, slot) in range.clone().zip(&mut b[range]).rev() {
            *slot = std::mem::replace(&mut heads[*slot as usize], !(position as u32));
        }
        Ok(())
    })?;
    job.strides(a.len(), |range| {
        for (position, slot) in range.clone().zip(&mut a[range]) {
            let head = &mut heads[*slot as usize];
            *slot = !*head;
            match b.get(*slot as usize) {
                Some(&link) => *head = link,
                None => ran_out(position)?,
            }
        }
        Ok(())
    })
}

/// Closes the gaps that unmatched elements leave on both sides, and returns the permutation that remains.
/// `scratch` is as long as the second sequence.
pub(crate) fn compact<'a>(targets: &'a mut [u32], scratch: &mut [u32], job: Job) -> Result<&'a mut [u32]> {
    scratch.fill(0);
    let mut matched = 0;
    for position in 0..targets.len() {
        job.tick(position)?;
        if let Some(taken) = scratch.get_mut(targets[position] as usize) {
            *taken = 1;
            targets[matched] = targets[position];
            matched += 1;
        }
    }
    sizes_to_starts(&mut *scratch);
    job.strides(matched, |range| {
        targets[range].iter_mut().for_each(|target| *target = scratch[*target as usize]);
        Ok(())
    })?;
    Ok(&mut targets[..matched])
}
