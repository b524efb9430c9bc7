//! What can be decided without a search, and turning the decisions into labels.

use std::ops::Range;

use super::chains::Open;
use super::sides::{Both, Edge, Side};
use crate::base::buckets::histogram;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

/// One sequence, whose dropped copies get a new label.
pub(super) struct Sequence<'a> {
    labels: &'a mut [u32],
    /// What is still undecided.
    open: Range<usize>,
    /// The copies of each label in `open`.
    copies: Vec<u32>,
    /// The label for dropped copies, which the other side lacks.
    dropped: u32,
}

impl<'a> Sequence<'a> {
    pub fn new(labels: &'a mut [u32], alphabet: usize, dropped: u32, job: Job) -> Result<Self> {
        let copies = histogram(labels, alphabet, job)?;
        Ok(Self { open: 0..labels.len(), labels, copies, dropped })
    }

    pub fn open(&self) -> Open<'_> {
        Open { labels: &self.labels[self.open.clone()], copies: &self.copies }
    }

    /// Of the labels that this side has more of than `other`, drops every open copy but those `kept`.
    pub fn keep(&mut self, other: &Self, kept: impl Iterator<Item = u32>, job: Job) -> Result<()> {
        let mut is_kept = memory::zeroed::<bool>(self.open.len())?;
        kept.for_each(|position| is_kept[position as usize] = true);
        for (position, label) in self.labels[self.open.clone()].iter_mut().enumerate() {
            job.tick(position)?;
            if self.copies[*label as usize] > other.copies[*label as usize] && !is_kept[position] {
                *label = self.dropped;
            }
        }
        Ok(())
    }
}

/// Settles the end that `take` takes from: equal elements there match each other at no cost, and one that the
/// other side lacks goes.
pub(super) fn trim(
    sequences: &mut Both<Sequence>,
    take: impl Fn(&mut Range<usize>) -> Option<usize>,
    job: Job,
) -> Result<()> {
    for step in 0.. {
        job.tick(step)?;
        let Both { a: Some(a), b: Some(b) } = Both::from_fn(|side| take(&mut sequences[side].open.clone())) else {
            break;
        };
        let ends = Both { a, b };
        let labels = Both::from_fn(|side| sequences[side].labels[ends[side]] as usize);
        let is_lacking = Both::from_fn(|side| sequences[side.other()].copies[labels[side]] == 0);
        let is_match = labels.a == labels.b;
        if !(is_match || is_lacking.a || is_lacking.b) {
            break;
        }
        for side in Side::BOTH.into_iter().filter(|&side| is_match || is_lacking[side]) {
            let sequence = &mut sequences[side];
            sequence.copies[labels[side]] -= 1;
            take(&mut sequence.open);
            if is_lacking[side] {
                sequence.labels[ends[side]] = sequence.dropped;
            }
        }
    }
    Ok(())
}

/// A greedy try for a matching without crossings. If one side is a subsequence of the other it succeeds,
/// at any size.
pub(super) fn without_crossings(Both { a, b }: Both<Open>, job: Job) -> Result<Option<Vec<Edge>>> {
    let mut surplus = memory::collect(a.copies.iter().zip(b.copies).map(|(&a, &b)| i64::from(a) - i64::from(b)))?;
    let (mut i, mut j, mut kept) = (0, 0, Vec::new());
    for step in 0.. {
        job.tick(step)?;
        let (Some(&x), Some(&y)) = (a.labels.get(i), b.labels.get(j)) else { break };
        if x == y {
            memory::push(&mut kept, Edge { a: i as u32, b: j as u32 })?;
            (i, j) = (i + 1, j + 1);
        } else if surplus[x as usize] > 0 {
            surplus[x as usize] -= 1;
            i += 1;
        } else if surplus[y as usize] < 0 {
            surplus[y as usize] += 1;
            j += 1;
        } else {
            return Ok(None);
        }
    }
    Ok(Some(kept))
}
