//! One of the two sequences, while its copies are being dropped.
//!
//! An element is *settled* once it is known whether it is kept or dropped, and until then it is *open*. Elements are
//! settled from both ends, so the open ones are a range in the middle.
//!
//! A dropped copy stays in its place, and gets a label that the other side lacks. If `x x y x` drops its second `x`, it
//! becomes `x # y x`, and the ordinary matching then leaves `#` unmatched.

use std::ops::Range;

use crate::base::buckets::histogram;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

pub(super) struct Sequence<'a> {
    pub labels: &'a mut [u32],
    /// The positions of the elements that are still open.
    pub open_range: Range<usize>,
    /// The number of copies of each label within `open_range`.
    pub copies: Vec<u32>,
    /// The label for dropped copies, which the other side lacks.
    pub dropped_label: u32,
}

/// A view of the open elements of one sequence. The positions in all edges count from its start.
#[derive(Clone, Copy)]
pub(super) struct Open<'a> {
    pub labels: &'a [u32],
    /// The number of copies of each label in `labels`.
    pub copies: &'a [u32],
}

impl<'a> Sequence<'a> {
    /// Starts with all elements open.
    pub fn new(labels: &'a mut [u32], alphabet: usize, dropped_label: u32, job: Job) -> Result<Self> {
        let copies = histogram(labels, alphabet, job)?;
        Ok(Self { open_range: 0..labels.len(), labels, copies, dropped_label })
    }

    pub fn open(&self) -> Open<'_> {
        Open { labels: &self.labels[self.open_range.clone()], copies: &self.copies }
    }

    /// Drops the open copies of each label that this side has more of than `other`, except at the positions `kept`.
    pub fn drop_surplus(&mut self, other: &Self, kept: impl Iterator<Item = u32>, job: Job) -> Result<()> {
        let mut is_kept = memory::zeroed::<bool>(self.open_range.len())?;
        kept.for_each(|position| is_kept[position as usize] = true);
        for (position, label) in self.labels[self.open_range.clone()].iter_mut().enumerate() {
            job.tick(position)?;
            let has_surplus = self.copies[*label as usize] > other.copies[*label as usize];
            if has_surplus && !is_kept[position] {
                *label = self.dropped_label;
            }
        }
        Ok(())
    }
}
