//! How far each item of an ordering can slide at no cost, while the others keep their order.
//!
//! An item that slides past another turns only that pair round, which changes the distance by the pair's margin. So
//! the margins are added up outwards from the item, until their sum would be a loss.
//!
//! For example, take the order A B C D, in which the margins of A over B, C and D are 0, 2 and −2. A passes B for free
//! and stops before C. That passing D would win the loss back does not count.

use std::ops::{Neg, RangeInclusive};

use super::profile::{Margins, Profile};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

/// Most items cannot pass their neighbour, so the margins are worked out in pieces that start this short.
const FIRST_MARGIN_PIECE: usize = 16;

/// Each piece of margins is longer than the piece before it by this factor, so that a long slide takes few pieces.
const MARGIN_PIECE_GROWTH: usize = 4;

/// Returns the first and the last place to which each entry of `order` can slide.
///
/// A loss of up to `allowance` counts as no loss. For sequences, `labels` has each item's label, and an item stops at
/// another copy of its element.
pub(super) fn find(
    profile: &Profile,
    order: &[u32],
    labels: Option<&[u32]>,
    allowance: i128,
    job: Job,
) -> Result<Vec<RangeInclusive<usize>>> {
    let limits = limits(order, labels)?;
    let margins = Margins::among(profile, order, job)?;
    let mut slider = Slider { margins, allowance, job };
    let mut places: Vec<RangeInclusive<usize>> = memory::with_capacity(order.len())?;
    for (place, limits) in limits.into_iter().enumerate() {
        // Neighbours with the same ranks go equally far. Without this, long ties would take quadratic time.
        if place > 0 && slider.margins.are_twins(place - 1, place) {
            places.push(places[place - 1].clone());
            continue;
        }
        let passed_before = slider.slide(place, Towards::Start, place - limits.start())?;
        let passed_after = slider.slide(place, Towards::End, limits.end() - place)?;
        places.push(place - passed_before..=place + passed_after);
    }
    Ok(places)
}

/// Returns the places that each entry of `order` could reach without passing a copy of itself.
fn limits(order: &[u32], labels: Option<&[u32]>) -> Result<Vec<RangeInclusive<usize>>> {
    let mut limits = memory::collect(order.iter().map(|_| 0..=order.len() - 1))?;
    let Some(labels) = labels else { return Ok(limits) };
    let label_at = |place: usize| labels[order[place] as usize];
    let mut places_by_label = memory::collect(0..order.len())?;
    places_by_label.sort_unstable_by_key(|&place| (label_at(place), place));
    for neighbours in places_by_label.windows(2) {
        let earlier = neighbours[0];
        let later = neighbours[1];
        if label_at(earlier) == label_at(later) {
            limits[earlier] = *limits[earlier].start()..=later - 1;
            limits[later] = earlier + 1..=*limits[later].end();
        }
    }
    Ok(limits)
}

/// The end of the order towards which an item slides.
#[derive(Clone, Copy)]
enum Towards {
    Start,
    End,
}

struct Slider<'a> {
    /// The margins among the items, each of which is known by its place in the order.
    margins: Margins<'a>,
    /// The greatest loss that counts as no loss.
    allowance: i128,
    job: Job<'a>,
}

impl Slider<'_> {
    /// Returns the number of items, up to `room`, that the item at `place` can pass without a loss.
    fn slide(&mut self, place: usize, towards: Towards, room: usize) -> Result<usize> {
        let mut passed = 0;
        let mut loss = 0;
        let mut piece_length = FIRST_MARGIN_PIECE;
        while passed < room {
            let passed_after_piece = room.min(passed + piece_length);
            let piece = match towards {
                Towards::Start => place - passed_after_piece..place - passed,
                Towards::End => place + 1 + passed..place + 1 + passed_after_piece,
            };
            if let Some(margins) = self.margins.unless_zero(place, piece, self.job)? {
                // Passing a later item loses the margin over it, and passing an earlier item gains that margin.
                let obstacle = match towards {
                    Towards::Start => add_until_over(&mut loss, margins.iter().rev().map(Neg::neg), self.allowance),
                    Towards::End => add_until_over(&mut loss, margins.iter().copied(), self.allowance),
                };
                if let Some(index) = obstacle {
                    return Ok(passed + index);
                }
            }
            passed = passed_after_piece;
            piece_length *= MARGIN_PIECE_GROWTH;
        }
        Ok(passed)
    }
}

/// Adds the `terms` to `sum` in turn. Stops at the first that takes `sum` over `limit`, and returns its index.
#[inline(always)]
fn add_until_over(sum: &mut i128, terms: impl Iterator<Item = i128>, limit: i128) -> Option<usize> {
    for (index, term) in terms.enumerate() {
        *sum += term;
        if *sum > limit {
            return Some(index);
        }
    }
    None
}
