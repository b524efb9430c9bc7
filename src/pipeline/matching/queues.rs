//! For each label, a queue of its positions in one sequence.
//!
//! The paper has a queue object for each label. Here the queues are linked lists in two flat arrays: each label has a
//! *head*, which is the first position in its queue, and each position has a *link* to the label's next copy.
//!
//! ```text
//! labels   x y x x        heads   x: 0, y: 1
//! links    2 - 3 -
//! ```
//!
//! Heads and links hold the complement of a position, `!position`. So 0 means "no position", and zeroed memory is a
//! table of empty queues. The links overwrite the labels, and need no memory of their own.

use crate::base::error::{Error, Result};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory::{self, AHEAD, GROUP};

/// A table of more heads or links than this does not stay in the nearer caches, so its entries are fetched ahead.
const MOST_CACHED_QUEUE_ENTRIES: usize = 1 << 17;

/// The queues of a part of a sequence. They give positions from first to last if `FORWARD`, or else from last to first.
pub(super) struct Queues<'a, const FORWARD: bool> {
    heads: Vec<u32>,
    links: &'a [u32],
    /// The position in the whole sequence where the part starts.
    offset: u32,
}

pub(super) type ForwardQueues<'a> = Queues<'a, true>;
pub(super) type BackwardQueues<'a> = Queues<'a, false>;

impl<'a, const FORWARD: bool> Queues<'a, FORWARD> {
    /// Queues the positions of `labels`, a part that starts at `offset`. It overwrites `labels` with the links.
    pub fn new(labels: &'a mut [u32], offset: usize, alphabet: usize, job: Job) -> Result<Self> {
        let mut heads = job.table(alphabet)?;
        // Each position goes to the front of its queue, so the walk runs against the direction of the queues.
        walk(labels, !FORWARD, &mut heads, job, |head, position, _| {
            let link = *head;
            *head = !(position as u32);
            Ok(link)
        })?;
        Ok(Self { heads, links: labels, offset: offset as u32 })
    }

    /// Replaces each label with the next position in its queue, or with `ran_out(position, label)` if that is empty.
    #[inline(always)]
    pub fn serve(
        &mut self,
        labels: &mut [u32],
        job: Job,
        ran_out: impl FnMut(usize, u32) -> Result<u32>,
    ) -> Result<()> {
        let links = self.links;
        // The head of an empty queue stands for `u32::MAX`, so the bounds check is also the test for an empty queue.
        let link_at = |position: usize| links.get(position).copied();
        if links.len() <= MOST_CACHED_QUEUE_ENTRIES {
            self.serve_by(labels, job, link_at, ran_out)
        } else if links.iter().all(|&link| link == 0) {
            // No label is repeated, so every link is known to be 0, and none has to be read.
            let zero_link_at = |position| (position < links.len()).then_some(0);
            self.serve_by(labels, job, zero_link_at, ran_out)
        } else {
            let link_at_and_fetch_next = |position| {
                let next = link_at(position)?;
                memory::prefetch(links.as_ptr().wrapping_add(!next as usize));
                Some(next)
            };
            self.serve_by(labels, job, link_at_and_fetch_next, ran_out)
        }
    }

    /// Does the work of [`serve`](Self::serve). `link_at` gives a position's link, or `None` for an invalid position.
    #[inline(always)]
    fn serve_by(
        &mut self,
        labels: &mut [u32],
        job: Job,
        link_at: impl Fn(usize) -> Option<u32>,
        mut ran_out: impl FnMut(usize, u32) -> Result<u32>,
    ) -> Result<()> {
        let offset = self.offset;
        walk(labels, FORWARD, &mut self.heads, job, |head, position, label| {
            let target = !*head;
            let Some(next) = link_at(target as usize) else { return ran_out(position, label) };
            *head = next;
            Ok(offset + target)
        })
    }

    /// Serves the labels whose queue is not empty, and leaves the others as they are.
    ///
    /// Returns what remains of the queues, and the positions of the unserved labels in ascending order.
    pub fn serve_some(mut self, labels: &mut [u32], job: Job) -> Result<(Self, Vec<u32>)> {
        let mut unserved = Vec::new();
        self.serve(labels, job, |position, label| {
            memory::push(&mut unserved, position as u32)?;
            Ok(label)
        })?;
        if !FORWARD {
            unserved.reverse();
        }
        Ok((self, unserved))
    }

    /// Serves only the labels at the positions `unserved`, and fails if a queue runs out.
    ///
    /// `labels` is a part that starts at `start` in its sequence, which is needed for the position in the error.
    pub fn serve_rest(mut self, labels: &mut [u32], start: usize, unserved: &[u32], job: Job) -> Result<()> {
        let mut gathered = memory::collect(unserved.iter().map(|&position| labels[position as usize]))?;
        self.serve(&mut gathered, job, |index, _| Err(Error::Mismatch { position: start + unserved[index] as usize }))?;
        for (&position, target) in unserved.iter().zip(gathered) {
            labels[position as usize] = target;
        }
        Ok(())
    }
}

/// Replaces each label with `visit(head, position, label)`, from first to last if `forward`, or else from last to
/// first.
///
/// The labels are read a [`GROUP`] at a time, so that no read has to wait for the store to a head.
#[inline(always)]
fn walk(
    labels: &mut [u32],
    forward: bool,
    heads: &mut [u32],
    job: Job,
    mut visit: impl FnMut(&mut u32, usize, u32) -> Result<u32>,
) -> Result<()> {
    let n = labels.len();
    let are_heads_cached = heads.len() <= MOST_CACHED_QUEUE_ENTRIES;
    // This gives the index that the walk reaches at `step` among `length` items. Past the end, it is out of range.
    let index_at = |step: usize, length: usize| if forward { step } else { length.wrapping_sub(step + 1) };
    // In either direction, the walk ends with `rest`, which is too short for a group.
    let (groups, rest) = if forward {
        labels.as_chunks_mut::<GROUP>()
    } else {
        let (rest, groups) = labels.as_rchunks_mut::<GROUP>();
        (groups, rest)
    };
    let group_count = groups.len();
    for group_steps in ranges(0..group_count, STRIDE / GROUP) {
        if group_steps.start > 0 {
            job.check()?;
        }
        for group_step in group_steps {
            if !are_heads_cached && let Some(later) = groups.get(index_at(group_step + AHEAD / GROUP, group_count)) {
                later.iter().for_each(|label| memory::prefetch_entry(heads, Some(label)));
            }
            let group = &mut groups[index_at(group_step, group_count)];
            let labels = *group;
            for step in 0..GROUP {
                let index = index_at(step, GROUP);
                let label = labels[index];
                let position = index_at(group_step * GROUP + step, n);
                group[index] = visit(&mut heads[label as usize], position, label)?;
            }
        }
    }
    for step in 0..rest.len() {
        let label = &mut rest[index_at(step, rest.len())];
        let position = index_at(group_count * GROUP + step, n);
        *label = visit(&mut heads[*label as usize], position, *label)?;
    }
    Ok(())
}
