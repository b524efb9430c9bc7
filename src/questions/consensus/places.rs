//! How far each item of an ordering can slide at no cost, while the others keep their order.
//!
//! An item that slides past another turns only that pair round, which changes the distance by the pair's margin. So
//! the margins are added up outwards from the item, until their sum would be a loss.

use std::ops::RangeInclusive;

use super::profile::{Margins, Profile};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;

/// Most items cannot pass their neighbour, so the margins are worked out in pieces that start this short.
const FIRST_PIECE: usize = 16;

/// Each piece is this many times as long as the one before.
const GROWTH: usize = 4;

/// The first and the last place of each entry of `order`. A loss of up to `allowance` is none. For sequences, `labels`
/// has each item's label, and an item stops at another copy of its element.
pub(super) fn find(
    profile: &Profile,
    order: &[u32],
    labels: Option<&[u32]>,
    allowance: i128,
    job: Job,
) -> Result<Vec<RangeInclusive<usize>>> {
    let limits = limits(order, labels)?;
    let mut slider = Slider { margins: Margins::among(profile, order, job)?, allowance, job };
    let mut places: Vec<RangeInclusive<usize>> = memory::with_capacity(order.len())?;
    for (place, limits) in limits.into_iter().enumerate() {
        // Neighbours with the same ranks go equally far. Without this, long ties would take quadratic time.
        if place > 0 && slider.margins.are_twins(place - 1, place) {
            places.push(places[place - 1].clone());
        } else {
            places.push(slider.first_place(place, *limits.start())?..=slider.last_place(place, *limits.end())?);
        }
    }
    Ok(places)
}

/// The places that each entry could reach without passing a copy of itself.
fn limits(order: &[u32], labels: Option<&[u32]>) -> Result<Vec<RangeInclusive<usize>>> {
    let mut limits = memory::collect(order.iter().map(|_| 0..=order.len() - 1))?;
    let Some(labels) = labels else { return Ok(limits) };
    let label_at = |place: usize| labels[order[place] as usize];
    let mut by_label = memory::collect(0..order.len())?;
    by_label.sort_unstable_by_key(|&place| (label_at(place), place));
    for neighbours in by_label.windows(2) {
        let (earlier, later) = (neighbours[0], neighbours[1]);
        if label_at(earlier) == label_at(later) {
            limits[earlier] = *limits[earlier].start()..=later - 1;
            limits[later] = earlier + 1..=*limits[later].end();
        }
    }
    Ok(limits)
}

struct Slider<'a> {
    margins: Margins<'a>,
    allowance: i128,
    job: Job<'a>,
}

impl Slider<'_> {
    fn first_place(&mut self, place: usize, limit: usize) -> Result<usize> {
        let mut reached = place;
        let mut piece = FIRST_PIECE;
        let mut loss = 0;
        while reached > limit {
            let start = reached.saturating_sub(piece).max(limit);
            let margins = self.margins.unless_zero(place, start..reached, self.job)?;
            for &margin in margins.unwrap_or_default().iter().rev() {
                loss -= margin;
                if loss > self.allowance {
                    return Ok(reached);
                }
                reached -= 1;
            }
            reached = start;
            piece *= GROWTH;
        }
        Ok(reached)
    }

    fn last_place(&mut self, place: usize, limit: usize) -> Result<usize> {
        let mut reached = place;
        let mut piece = FIRST_PIECE;
        let mut loss = 0;
        while reached < limit {
            let end = (reached + piece).min(limit);
            let margins = self.margins.unless_zero(place, reached + 1..end + 1, self.job)?;
            for &margin in margins.unwrap_or_default() {
                loss += margin;
                if loss > self.allowance {
                    return Ok(reached);
                }
                reached += 1;
            }
            reached = end;
            piece *= GROWTH;
        }
        Ok(reached)
    }
}
