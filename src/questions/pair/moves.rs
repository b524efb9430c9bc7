//! The passages that moved.
//!
//! The largest set of matched elements that do not cross *stayed*, and the rest *moved*. Going through the moved
//! ones in order, each either continues the passage of one shortly before it, or starts a new passage.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use crate::base::buckets::sizes_to_starts;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::pipeline::matching::uncrossed;

/// What may lie between two neighbours of a passage, in each sequence. Where words repeat, most of a moved
/// paragraph's common words match copies elsewhere, and only its rarer words travel with it.
const MOST_STRAYS: usize = 32;
const MOST_STAYED: usize = 3;
/// One typo drops as many windows as they are wide.
const MOST_DROPPED: usize = 100;

/// A passage that moved, from [`Alignment::moves`](crate::Alignment::moves).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Move {
    /// Where it is in the first sequence.
    pub a: Range<usize>,
    /// Where it is in the second.
    pub b: Range<usize>,
    /// The sum of the crossings of the elements that moved with it.
    pub swaps: u64,
}

/// Where an element is in one sequence, as the number of elements before it.
#[derive(Clone, Copy)]
struct Place {
    position: usize,
    matched: usize,
    stayed: usize,
}

impl Place {
    /// The number of matched elements between this moved one and another, if that comes shortly after.
    fn strays_before(self, later: Self) -> Option<usize> {
        let strays = later.matched.checked_sub(self.matched + 1)?;
        let dropped = later.position - self.position - 1 - strays;
        let is_near = strays <= MOST_STRAYS && dropped <= MOST_DROPPED && later.stayed - self.stayed <= MOST_STAYED;
        is_near.then_some(strays)
    }
}

#[derive(Clone, Copy)]
struct Moved {
    a: Place,
    b: Place,
    crossings: usize,
}

impl Moved {
    /// How many elements part this one from a later one, if the two moved together. Only those can cross one
    /// and not the other, so they must be fewer than the elements that each crosses.
    fn gap_before(self, later: Self) -> Option<usize> {
        let gap = self.a.strays_before(later.a)? + self.b.strays_before(later.b)?;
        (gap < self.crossings.min(later.crossings)).then_some(gap)
    }
}

struct Passage {
    whole: Move,
    last: Moved,
}

/// The moves of a matching, most swaps first.
pub(crate) fn find(targets: &[u32], crossings: &[u32], job: Job) -> Result<Vec<Move>> {
    let mut moves = Vec::new();
    // The passages that can still grow, the latest to have grown last.
    let mut open = VecDeque::<Passage>::with_capacity(MOST_STRAYS + 2);
    for_each_moved(targets, crossings, job, |moved| {
        while open.front().is_some_and(|passage| passage.last.a.strays_before(moved.a).is_none()) {
            open.pop_front().into_iter().try_for_each(|passage| memory::push(&mut moves, passage.whole))?;
        }
        let (i, j) = (moved.a.position, moved.b.position);
        let gaps = open.iter().enumerate().filter_map(|(index, open)| Some((open.last.gap_before(moved)?, index)));
        let continued = gaps.min().map(|(_, index)| index);
        // An element that changed places within a passage moved with it, too.
        let joined = continued.or_else(|| open.iter().rposition(|passage| passage.whole.b.contains(&j)));
        let mut passage = joined
            .and_then(|index| open.remove(index))
            .unwrap_or(Passage { whole: Move { a: i..i, b: j..j, swaps: 0 }, last: moved });
        passage.whole.swaps += moved.crossings as u64;
        (passage.whole.a.end, passage.last.a) = (i + 1, moved.a);
        if j >= passage.whole.b.end {
            (passage.whole.b.end, passage.last) = (j + 1, moved);
        }
        open.push_back(passage);
        Ok(())
    })?;
    open.into_iter().try_for_each(|passage| memory::push(&mut moves, passage.whole))?;
    moves.sort_unstable_by_key(|found| (Reverse(found.swaps), found.a.start));
    Ok(moves)
}

/// Visits the elements that moved, in the order of the first sequence.
fn for_each_moved(
    targets: &[u32],
    crossings: &[u32],
    job: Job,
    mut visit: impl FnMut(Moved) -> Result<()>,
) -> Result<()> {
    let stays = uncrossed::largest(targets, job)?;
    let matched = || targets.iter().enumerate().filter(|&(_, &target)| target != UNMATCHED);
    let length = matched().map(|(_, &target)| target as usize + 1).max().unwrap_or(0);
    let (mut matched_before, mut stayed_before) = (job.table::<u32>(length)?, job.table::<u32>(length)?);
    for (step, (position, &target)) in matched().enumerate() {
        job.tick(step)?;
        (matched_before[target as usize], stayed_before[target as usize]) = (1, stays[position].into());
    }
    sizes_to_starts(&mut matched_before);
    sizes_to_starts(&mut stayed_before);

    let mut stayed = 0;
    for (matched, (position, &target)) in matched().enumerate() {
        job.tick(matched)?;
        if stays[position] {
            stayed += 1;
            continue;
        }
        let target = target as usize;
        visit(Moved {
            a: Place { position, matched, stayed },
            b: Place {
                position: target,
                matched: matched_before[target] as usize,
                stayed: stayed_before[target] as usize,
            },
            crossings: crossings[position] as usize,
        })?;
    }
    Ok(())
}
