//! An index from each choice to its links, for the sweeps of [`relax`](super::relax).
//!
//! A sweep treats the links that it has passed differently from those to come, so each choice has two *buckets* of
//! links: one for each direction. If link 0 joins the choices 0 and 1, and link 1 joins 0 and 2, the buckets are:
//!
//! ```text
//! choice      0             1             2
//! direction   back  ahead   back  ahead   back  ahead
//! links       -     0 1     0     -       1     -
//! ```

use std::ops::Range;

use super::problem::{Link, LinkEnd, Problem};
use crate::base::buckets::{sizes_to_starts, take_place};
use crate::base::error::Result;
use crate::base::memory;

/// The way that a link leads from a choice, or that a sweep goes, in the problem's order of choices.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Back,
    Ahead,
}

impl Direction {
    pub fn opposite(self) -> Self {
        if self == Self::Back { Self::Ahead } else { Self::Back }
    }

    /// Returns the end that `link` leads away from in this direction, and the end that it leads to.
    #[inline]
    pub fn ends(self, link: &Link) -> (LinkEnd, LinkEnd) {
        if self == Self::Ahead { (link.earlier, link.later) } else { (link.later, link.earlier) }
    }
}

/// The links of each choice in each direction.
#[derive(Default)]
pub(super) struct Incidence {
    /// The indices of the links, bucket by bucket. Each link is here twice, once for each of its ends.
    link_indices: Vec<u32>,
    /// The place in `link_indices` where each bucket ends.
    bucket_ends: Vec<u32>,
}

impl Incidence {
    /// Sorts the links of `problem` into their buckets, by a counting sort.
    pub fn new(problem: &Problem) -> Result<Self> {
        let mut sizes = memory::zeroed(2 * problem.choices.len())?;
        for link in &problem.links {
            for bucket in buckets_of(link) {
                sizes[bucket] += 1;
            }
        }
        sizes_to_starts(&mut sizes);
        let mut free_places = sizes;
        let mut link_indices = memory::zeroed(2 * problem.links.len())?;
        for (index, link) in problem.links.iter().enumerate() {
            for bucket in buckets_of(link) {
                let place = take_place(&mut free_places, bucket as u32);
                link_indices[place] = index as u32;
            }
        }
        // Once a bucket is full, its next free place is its end.
        Ok(Self { link_indices, bucket_ends: free_places })
    }

    /// Returns whether this index is still the empty default, or `problem` has gained links since it was made.
    pub fn is_stale(&self, problem: &Problem) -> bool {
        self.bucket_ends.is_empty() || self.link_indices.len() < 2 * problem.links.len()
    }

    /// Returns the places of the links that lead from `choice` in `direction`, for use with [`link_at`](Self::link_at).
    #[inline]
    pub fn places(&self, choice: usize, direction: Direction) -> Range<usize> {
        let bucket = bucket(choice, direction);
        let start = if bucket == 0 { 0 } else { self.bucket_ends[bucket - 1] };
        start as usize..self.bucket_ends[bucket] as usize
    }

    /// Returns the index in the problem of the link at `place`.
    #[inline]
    pub fn link_at(&self, place: usize) -> usize {
        self.link_indices[place] as usize
    }

    /// Returns, for each link that leads from `choice` in `direction`, the end at `choice` and the other end.
    #[inline]
    pub fn ends<'a>(
        &'a self,
        links: &'a [Link],
        choice: usize,
        direction: Direction,
    ) -> impl ExactSizeIterator<Item = (LinkEnd, LinkEnd)> + Clone + 'a {
        let link_indices = &self.link_indices[self.places(choice, direction)];
        link_indices.iter().map(move |&index| direction.ends(&links[index as usize]))
    }
}

/// Returns the bucket for the links that lead from `choice` in `direction`.
#[inline]
fn bucket(choice: usize, direction: Direction) -> usize {
    2 * choice + direction as usize
}

/// Returns the two buckets that list `link`.
fn buckets_of(link: &Link) -> [usize; 2] {
    [bucket(link.earlier.choice, Direction::Ahead), bucket(link.later.choice, Direction::Back)]
}
