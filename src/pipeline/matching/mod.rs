//! Matching: the k-th copy of a label in one sequence goes to its k-th copy in the other.
//!
//! Equal elements gain nothing by passing each other, so this matching has the fewest inversions. In place of
//! the paper's queues, each label has a head and each position a link to the label's next copy.
//!
//! The k-th copy from the end also goes to the k-th copy from the end, so two threads can start at both ends.

mod distinct;
pub(crate) mod drop;
pub(crate) mod passages;
pub(crate) mod rules;
pub(crate) mod uncrossed;

use super::UNMATCHED;
use crate::base::buckets::sizes_to_starts;
use crate::base::error::{Error, Result};
use crate::base::job::{Job, STRIDE, ranges};
use crate::base::memory::{self, AHEAD, GROUP};
use crate::base::paths::Path;

/// More heads than this do not stay in the nearer caches, and are fetched `AHEAD` elements before their use.
const CACHED: usize = 1 << 17;

/// Threads need more tables and passes, which pay only where one thread would wait for memory.
pub(crate) const SHORTEST_FOR_THREADS: usize = 1 << 22;

/// Replaces each label of `a` with its position in `b`, which is as long, and overwrites `b`.
pub(crate) fn all(a: &mut [u32], b: &mut [u32], alphabet: usize, job: Job) -> Result<()> {
    if job.workers > 1 && a.len() >= SHORTEST_FOR_THREADS {
        job.note(Path::MatchingOnThreads);
        return on_threads(a, b, alphabet, job.sized_for(a.len()));
    }
    Queues::<true>::new(b, 0, alphabet, job)?.serve(a, job, |position, _| Err(Error::Mismatch { position }))
}

/// Like [`all`] for any lengths. The copies that come after `b` has run out are [`UNMATCHED`].
pub(crate) fn earliest(a: &mut [u32], b: &mut [u32], alphabet: usize, job: Job) -> Result<()> {
    Queues::<true>::new(b, 0, alphabet, job)?.serve(a, job, |_, _| Ok(UNMATCHED))
}

fn on_threads(a: &mut [u32], b: &mut [u32], alphabet: usize, job: Job) -> Result<()> {
    let done = alphabet >= a.len() && distinct::try_match(a, b, alphabet, job)?;
    if done { Ok(()) } else { from_both_ends(a, b, alphabet, job) }
}

/// The front halves match forwards and the back halves backwards. What is left over of one half of `a` then
/// carries on in the other half of `b`.
fn from_both_ends(a: &mut [u32], b: &mut [u32], alphabet: usize, job: Job) -> Result<()> {
    let half = a.len() / 2;
    let ((a_front, a_back), (b_front, b_back)) = (a.split_at_mut(half), b.split_at_mut(half));
    let ((front, front_rest), (back, back_rest)) = job.join(
        |job| Queues::<true>::new(b_front, 0, alphabet, job)?.serve_some(a_front, job),
        |job| Queues::<false>::new(b_back, half, alphabet, job)?.serve_some(a_back, job),
    )?;
    job.join(
        |job| back.serve_rest(a_front, 0, &front_rest, job),
        |job| front.serve_rest(a_back, half, &back_rest, job),
    )?;
    Ok(())
}

/// For each label, its positions in part of a sequence: first to last if `FORWARD`, or else last to first.
struct Queues<'a, const FORWARD: bool> {
    /// Heads and links hold the complement of a position, which makes zeroed memory an empty queue.
    heads: Vec<u32>,
    links: &'a [u32],
    /// Where the part starts.
    offset: u32,
}

/// Replaces each label with what `visit` makes of its head, its position and the label itself, in one direction or
/// the other.
#[inline(always)]
fn walk(
    labels: &mut [u32],
    forward: bool,
    heads: &mut [u32],
    job: Job,
    mut visit: impl FnMut(&mut u32, usize, u32) -> Result<u32>,
) -> Result<()> {
    let (n, is_cached) = (labels.len(), heads.len() <= CACHED);
    let nth = |step: usize, of: usize| if forward { step } else { of.wrapping_sub(step + 1) };
    let (groups, rest) = if forward { labels.as_chunks_mut::<GROUP>() } else { swapped(labels.as_rchunks_mut()) };
    let count = groups.len();
    for steps in ranges(0..count, STRIDE / GROUP) {
        if steps.start > 0 {
            job.check()?;
        }
        for step in steps {
            if !is_cached && let Some(later) = groups.get(nth(step + AHEAD / GROUP, count)) {
                later.iter().for_each(|label| memory::prefetch_entry(heads, Some(label)));
            }
            let group = &mut groups[nth(step, count)];
            let labels = *group;
            for index in 0..GROUP {
                let (label, position) = (labels[nth(index, GROUP)], nth(step * GROUP + index, n));
                group[nth(index, GROUP)] = visit(&mut heads[label as usize], position, label)?;
            }
        }
    }
    for index in 0..rest.len() {
        let label = &mut rest[nth(index, rest.len())];
        *label = visit(&mut heads[*label as usize], nth(count * GROUP + index, n), *label)?;
    }
    Ok(())
}

fn swapped<A, B>((a, b): (A, B)) -> (B, A) {
    (b, a)
}

impl<'a, const FORWARD: bool> Queues<'a, FORWARD> {
    /// Turns the labels into links.
    fn new(labels: &'a mut [u32], offset: usize, alphabet: usize, job: Job) -> Result<Self> {
        let mut heads = job.table(alphabet)?;
        walk(labels, !FORWARD, &mut heads, job, |head, position, _| Ok(std::mem::replace(head, !(position as u32))))?;
        Ok(Self { heads, links: labels, offset: offset as u32 })
    }

    /// Replaces each label with the next position in its queue, or with what `ran_out(position, label)` gives.
    #[inline(always)]
    fn serve(&mut self, labels: &mut [u32], job: Job, ran_out: impl FnMut(usize, u32) -> Result<u32>) -> Result<()> {
        let links = self.links;
        // An empty queue's position is out of range, so the bounds check is also the test for that.
        let link = |position: usize| links.get(position).copied();
        if links.len() <= CACHED {
            self.serve_by(labels, job, link, ran_out)
        } else if links.iter().all(|&link| link == 0) {
            // Without repeats, no link need be read.
            self.serve_by(labels, job, |position| (position < links.len()).then_some(0), ran_out)
        } else {
            let link_and_fetch = |position| {
                let next = link(position)?;
                memory::prefetch(links.as_ptr().wrapping_add(!next as usize));
                Some(next)
            };
            self.serve_by(labels, job, link_and_fetch, ran_out)
        }
    }

    /// `link` gives what follows a position in its queue, or `None` if that is no position.
    #[inline(always)]
    fn serve_by(
        &mut self,
        labels: &mut [u32],
        job: Job,
        link: impl Fn(usize) -> Option<u32>,
        mut ran_out: impl FnMut(usize, u32) -> Result<u32>,
    ) -> Result<()> {
        let offset = self.offset;
        walk(labels, FORWARD, &mut self.heads, job, |head, position, label| {
            let target = !*head;
            let Some(next) = link(target as usize) else { return ran_out(position, label) };
            *head = next;
            Ok(offset + target)
        })
    }

    /// Leaves the labels that find their queue empty, and lists their positions in order.
    fn serve_some(mut self, labels: &mut [u32], job: Job) -> Result<(Self, Vec<u32>)> {
        let mut rest = Vec::new();
        self.serve(labels, job, |position, label| memory::push(&mut rest, position as u32).map(|()| label))?;
        if !FORWARD {
            rest.reverse();
        }
        Ok((self, rest))
    }

    /// Serves the labels at the positions `rest`, in a part that starts at `start`.
    fn serve_rest(mut self, labels: &mut [u32], start: usize, rest: &[u32], job: Job) -> Result<()> {
        let mut left = memory::collect(rest.iter().map(|&position| labels[position as usize]))?;
        self.serve(&mut left, job, |index, _| Err(Error::Mismatch { position: start + rest[index] as usize }))?;
        rest.iter().zip(left).for_each(|(&position, target)| labels[position as usize] = target);
        Ok(())
    }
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
    job.strides(matched, |range| targets[range].iter_mut().for_each(|target| *target = scratch[*target as usize]))?;
    Ok(&mut targets[..matched])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where each label goes, by pairing the two stable sorts. `None` if the contents differ.
    fn by_sorting(a: &[u32], b: &[u32]) -> Option<Vec<u32>> {
        let [from, to] = [a, b].map(|labels| {
            let mut sorted: Vec<(u32, u32)> = labels.iter().copied().zip(0..).collect();
            sorted.sort_unstable();
            sorted
        });
        let mut targets = vec![0; a.len()];
        for (from, to) in from.into_iter().zip(to) {
            targets[from.1 as usize] = (from.0 == to.0).then_some(to.1)?;
        }
        Some(targets)
    }

    #[test]
    fn threads_match_as_sorting_does() {
        let mut random = fastrand::Rng::with_seed(0);
        for (length, workers) in [(2, 2), (9, 9), (1001, 2), (300_001, 3)] {
            for alphabet in [2, length / 8 + 1, length - 1, length] {
                let mut a: Vec<u32> = (0..length).map(|index| index % alphabet).collect();
                let mut b = a.clone();
                random.shuffle(&mut a);
                random.shuffle(&mut b);
                let changed = |labels: &[u32], label| [&[label], &labels[1..]].concat();
                let unequal = [(changed(&a, a[1]), b.clone()), (a.clone(), changed(&b, b[1]))];
                let foreign = (changed(&a, alphabet), b.clone());
                for (mut a, mut b) in unequal.into_iter().chain([foreign, (a, b)]) {
                    let expected = by_sorting(&a, &b);
                    let outcome = on_threads(&mut a, &mut b, alphabet as usize + 1, Job::new(workers, None));
                    assert_eq!(outcome.ok().map(|()| a), expected, "{length} of {alphabet}");
                }
            }
        }
    }
}
