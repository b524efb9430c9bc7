//! The passages that moved.
//!
//! The largest set of matched elements that do not cross *stayed*, and the rest *moved*. The moved elements are taken
//! in the order of the first sequence. Each either joins the passage of an element shortly before it, or starts a new
//! passage.
//!
//! From `abcdef` to `deabcf`, the elements `a`, `b`, `c` and `f` stayed. The `d` starts a passage, and the `e` joins
//! that passage, since it comes right after the `d` in both sequences.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use crate::base::buckets::sizes_to_starts;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::pipeline::matching::uncrossed;

/// The most *strays* between two neighbours of a passage, in each sequence. A stray is a matched element that is not in
/// the passage. Where words repeat, most of a moved paragraph's common words match copies elsewhere, and only its rarer
/// words travel with it.
const MOST_STRAYS_BETWEEN_NEIGHBOURS: usize = 32;

/// The most strays between two neighbours that may be elements that stayed. A few common words of a moved paragraph
/// stay by chance, but more are taken for text that parts two passages.
const MOST_STAYED_BETWEEN_NEIGHBOURS: usize = 3;

/// The most dropped elements between two neighbours of a passage, in each sequence. The limit is wide because the
/// elements may be windows, and one typo drops as many windows as a window has words.
const MOST_DROPPED_BETWEEN_NEIGHBOURS: usize = 100;

/// A passage that moved, from [`Alignment::moves`](crate::Alignment::moves).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Move {
    /// The positions of the passage in the first sequence.
    pub a: Range<usize>,
    /// The positions of the passage in the second sequence.
    pub b: Range<usize>,
    /// The sum of the crossings of the elements that moved with the passage.
    pub swaps: u64,
}

/// Where an element is in one sequence.
#[derive(Clone, Copy)]
struct Place {
    position: usize,
    /// The number of matched elements before `position`.
    matched_before: usize,
    /// The number of elements before `position` that stayed.
    stayed_before: usize,
}

impl Place {
    /// Returns the number of matched elements between two moved elements, at `self` and at `later`. Returns `None`
    /// unless `later` comes after `self`, and soon enough for the two to be neighbours in a passage.
    fn strays_before(self, later: Self) -> Option<usize> {
        let strays = later.matched_before.checked_sub(self.matched_before + 1)?;
        let elements_between = later.position - self.position - 1;
        let dropped = elements_between - strays;
        let stayed = later.stayed_before - self.stayed_before;
        let is_near = strays <= MOST_STRAYS_BETWEEN_NEIGHBOURS
            && dropped <= MOST_DROPPED_BETWEEN_NEIGHBOURS
            && stayed <= MOST_STAYED_BETWEEN_NEIGHBOURS;
        is_near.then_some(strays)
    }
}

/// An element that moved, with its place in each sequence.
#[derive(Clone, Copy)]
struct Moved {
    a: Place,
    b: Place,
    crossings: usize,
}

impl Moved {
    /// Returns the strays between `self` and `later` in both sequences together, or `None` unless the two elements
    /// moved together.
    ///
    /// Only a stray can cross one of the two and not the other. So if the strays are fewer than the crossings of each,
    /// the two have crossed some of the same elements.
    fn gap_before(self, later: Self) -> Option<usize> {
        let strays_in_a = self.a.strays_before(later.a)?;
        let strays_in_b = self.b.strays_before(later.b)?;
        let gap = strays_in_a + strays_in_b;
        let moved_together = gap < self.crossings.min(later.crossings);
        moved_together.then_some(gap)
    }
}

/// A passage that later elements may still join.
struct OpenPassage {
    so_far: Move,
    /// The end that a later element would continue. `end.a` is the passage's last place in the first sequence. The
    /// other fields are those of the element that is last in the second sequence, which may be another element.
    end: Moved,
}

impl OpenPassage {
    /// Makes an empty passage at the places of `moved`, which must be added next.
    fn starting_at(moved: Moved) -> Self {
        let a = moved.a.position..moved.a.position;
        let b = moved.b.position..moved.b.position;
        Self { so_far: Move { a, b, swaps: 0 }, end: moved }
    }

    /// Adds `moved`, which comes after the whole passage in the first sequence.
    fn add(&mut self, moved: Moved) {
        self.so_far.swaps += moved.crossings as u64;
        self.so_far.a.end = moved.a.position + 1;
        self.end.a = moved.a;
        if moved.b.position >= self.so_far.b.end {
            self.so_far.b.end = moved.b.position + 1;
            self.end = moved;
        }
    }
}

/// Returns the moves of a matching, most swaps first. `targets` and `crossings` follow the first sequence.
pub(crate) fn find(targets: &[u32], crossings: &[u32], job: Job) -> Result<Vec<Move>> {
    let mut moves = Vec::new();
    // The open passages are ordered by when they last grew. Each ends at one of the last few matched elements, so the
    // queue never outgrows this capacity.
    let mut open = VecDeque::with_capacity(MOST_STRAYS_BETWEEN_NEIGHBOURS + 2);
    for_each_moved(targets, crossings, job, |moved| {
        close_passages_out_of_reach(&mut open, moved, &mut moves)?;
        let joined = passage_to_join(&open, moved).and_then(|index| open.remove(index));
        let mut passage = joined.unwrap_or(OpenPassage::starting_at(moved));
        passage.add(moved);
        open.push_back(passage);
        Ok(())
    })?;
    for passage in open {
        memory::push(&mut moves, passage.so_far)?;
    }
    moves.sort_unstable_by_key(|found| (Reverse(found.swaps), found.a.start));
    Ok(moves)
}

/// Takes the passages that end too far before `moved` in the first sequence out of `open`, and adds them to `moves`.
#[inline]
fn close_passages_out_of_reach(open: &mut VecDeque<OpenPassage>, moved: Moved, moves: &mut Vec<Move>) -> Result<()> {
    while let Some(oldest) = open.front() {
        let is_in_reach = oldest.end.a.strays_before(moved.a).is_some();
        if is_in_reach {
            break;
        }
        memory::push(moves, oldest.so_far.clone())?;
        open.pop_front();
    }
    Ok(())
}

/// Returns the index in `open` of the passage that `moved` belongs to, if there is one.
#[inline]
fn passage_to_join(open: &VecDeque<OpenPassage>, moved: Moved) -> Option<usize> {
    let gaps_and_indices = open.iter().enumerate().filter_map(|(index, passage)| {
        let gap = passage.end.gap_before(moved)?;
        Some((gap, index))
    });
    if let Some((_, nearest)) = gaps_and_indices.min() {
        return Some(nearest);
    }
    // An element that changed places within a passage continues nothing, but it moved with that passage too.
    open.iter().rposition(|passage| passage.so_far.b.contains(&moved.b.position))
}

/// Calls `visit` with each element that moved, in the order of the first sequence.
fn for_each_moved(
    targets: &[u32],
    crossings: &[u32],
    job: Job,
    mut visit: impl FnMut(Moved) -> Result<()>,
) -> Result<()> {
    let stays = uncrossed::largest(targets, job)?;
    let places_in_b = PlacesInB::new(targets, &stays, job)?;
    let mut stayed_before = 0;
    for (matched_before, (position, target)) in matches(targets).enumerate() {
        job.tick(matched_before)?;
        if stays[position] {
            stayed_before += 1;
            continue;
        }
        let a = Place { position, matched_before, stayed_before };
        let b = places_in_b.at(target);
        visit(Moved { a, b, crossings: crossings[position] as usize })?;
    }
    Ok(())
}

/// Returns the position and the target of each matched element of the first sequence, in order.
fn matches(targets: &[u32]) -> impl Iterator<Item = (usize, usize)> {
    let matched = targets.iter().enumerate().filter(|&(_, &target)| target != UNMATCHED);
    matched.map(|(position, &target)| (position, target as usize))
}

/// The counts of a [`Place`] for each position of the second sequence, up to the last matched one.
struct PlacesInB {
    matched_before: Vec<u32>,
    stayed_before: Vec<u32>,
}

impl PlacesInB {
    /// Counts the places. `stays` says for each element of the first sequence whether it stayed.
    fn new(targets: &[u32], stays: &[bool], job: Job) -> Result<Self> {
        let length = matches(targets).map(|(_, target)| target + 1).max().unwrap_or(0);
        // Each table first gets a 1 at the positions that it counts, and is then summed up in place.
        let mut matched_before = job.table::<u32>(length)?;
        let mut stayed_before = job.table::<u32>(length)?;
        for (step, (position, target)) in matches(targets).enumerate() {
            job.tick(step)?;
            matched_before[target] = 1;
            stayed_before[target] = u32::from(stays[position]);
        }
        sizes_to_starts(&mut matched_before);
        sizes_to_starts(&mut stayed_before);
        Ok(Self { matched_before, stayed_before })
    }

    fn at(&self, position: usize) -> Place {
        let matched_before = self.matched_before[position] as usize;
        let stayed_before = self.stayed_before[position] as usize;
        Place { position, matched_before, stayed_before }
    }
}
