//! The one solver behind both kinds of consensus.
//!
//! It cuts the items into parts, and orders each part by itself. A small part is solved exactly. A large part gets a
//! search and a lower bound, and the difference between the two is its *gap*.

use std::time::Instant;

use super::deadline::{unless_late, with_grace};
use super::profile::Profile;
use super::weights::Weights;
use super::{components, cycles, search, subsets};
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;

/// The most items of a consensus. Their margins take 400 MB.
pub(crate) const MOST_ITEMS: usize = 10_000;

/// Parts of up to this number of items are solved exactly, in a millisecond or two each.
const LARGEST_EXACT_PART: usize = 16;

/// An input of up to this number of items has at most one larger part, and can afford to solve that exactly too.
const LARGEST_EXACT_INPUT: usize = 20;

/// Some items that stay together in the result. They are a strong component of the majority graph.
pub(super) struct Part {
    /// The items, in the best order found.
    pub items: Vec<u32>,
    /// The number of units by which the cost of that order may lie above the least. A gap of 0 proves it the best.
    pub gap: i128,
}

pub(crate) struct Solver {
    items: usize,
    /// Each vote's rank for each item, vote by vote.
    ranks: Vec<u16>,
    pub(super) weights: Weights,
    /// The parts, in the order of the result.
    pub(super) parts: Vec<Part>,
    pub(super) deadline: Option<Instant>,
}

/// Fails if there are no `votes`, or too many `items`.
pub(super) fn check_size(votes: usize, items: usize) -> Result<()> {
    if votes == 0 {
        return Err(Error::NoInput);
    }
    if items > MOST_ITEMS {
        return Err(Error::TooManyItems);
    }
    Ok(())
}

impl Solver {
    /// Finds the parts and orders each. `ranks` has each vote's rank for each item, which is below `items` or is
    /// `UNRANKED`. After `deadline`, searches stop early.
    pub(super) fn new(
        ranks: Vec<u16>,
        items: usize,
        weights: Vec<f64>,
        deadline: Option<Instant>,
        job: Job,
    ) -> Result<Self> {
        let weights = Weights::new(weights, items)?;
        let mut solver = Self { items, ranks, weights, parts: Vec::new(), deadline };
        solver.parts = solver.solve_parts(job)?;
        Ok(solver)
    }

    fn solve_parts(&self, job: Job) -> Result<Vec<Part>> {
        let profile = self.profile();
        let components = match unless_late(components::find(&profile, job))? {
            Some(components) => components,
            // There was no time to find the components, so all items make one part.
            None => vec![profile.by_mean_place(job)?],
        };
        // An item that no vote ranks costs nothing anywhere, and belongs at the end.
        let unranked = memory::collect((0..self.items as u32).filter(|&item| profile.is_unranked(item)))?;
        let mut parts = memory::with_capacity(components.len() + 1)?;
        for mut component in components {
            component.retain(|item| unranked.binary_search(item).is_err());
            parts.push(self.solve_part(component, job)?);
        }
        parts.push(Part { items: unranked, gap: 0 });
        Ok(parts)
    }

    pub(super) fn profile(&self) -> Profile<'_> {
        let cutoff = self.deadline.and_then(with_grace);
        Profile { items: self.items, ranks: &self.ranks, weights: &self.weights.whole, cutoff }
    }

    /// Returns the profile for the work on the result. A search may use all the time, so this has a grace of its own.
    pub(super) fn last_profile(&self) -> Profile<'_> {
        let cutoff = self.deadline.and_then(|deadline| with_grace(deadline.max(Instant::now())));
        Profile { cutoff, ..self.profile() }
    }

    /// Yields all items, in the best order found.
    pub(super) fn order(&self) -> impl Iterator<Item = u32> {
        self.parts.iter().flat_map(|part| part.items.iter().copied())
    }

    /// Returns the weighted sum of the votes' distances to `order`, in units. `order` need not have all items.
    pub(super) fn cost(&self, order: &[u32], job: Job) -> Result<i128> {
        let distances = self.profile().distances(order, job)?;
        Ok(self.weights.in_units(&distances))
    }

    /// Returns the number of low bits that a margin must lose to fit an `i32`.
    fn dropped_bits(&self) -> u32 {
        // No margin is greater than the sum of the weights.
        let margin_bits = self.weights.total().max(1).ilog2() + 1;
        let kept_bits = i32::BITS - 1;
        margin_bits.saturating_sub(kept_bits)
    }

    /// Returns the margins among `items` in 32 bits, row by row, for the search, the bound and the annealing.
    pub(super) fn narrow_margins(&self, items: &[u32], job: Job) -> Result<Vec<i32>> {
        let dropped_bits = self.dropped_bits();
        self.profile().matrix(items, job, |margin| {
            // Rounding towards zero keeps a lower bound true.
            let magnitude = margin.abs() >> dropped_bits;
            (margin.signum() * magnitude) as i32
        })
    }

    /// Orders the `items` of one part. If time runs out, the part keeps the best order so far.
    fn solve_part(&self, mut items: Vec<u32>, job: Job) -> Result<Part> {
        let gap = match unless_late(self.order_part(&mut items, job))? {
            Some(gap) => gap,
            // All that is known of the best order is that it costs 0 or more.
            None => self.cost(&items, job)?,
        };
        Ok(Part { items, gap })
    }

    /// Puts `items` in the best order that can be found, and returns the gap.
    fn order_part(&self, items: &mut Vec<u32>, job: Job) -> Result<i128> {
        let n = items.len();
        if n <= 1 {
            return Ok(0);
        }
        let profile = self.profile();
        if n <= LARGEST_EXACT_PART || self.items <= LARGEST_EXACT_INPUT {
            let margins = profile.matrix(items, job, |margin| margin)?;
            let order = subsets::best_order(&margins, n, job)?;
            *items = in_order(items, &order)?;
            return Ok(0);
        }
        let margins = self.narrow_margins(items, job)?;
        let order = search::good_order(&margins, n, self.deadline, job)?;
        *items = in_order(items, &order)?;
        let excess = profile.excess(items, job)?;
        let narrow_bound = cycles::bound(margins, &order, self.deadline, job)?;
        let bound = i128::from(narrow_bound) << self.dropped_bits();
        Ok(excess - bound)
    }
}

/// Returns the `items` at each of the indices in `order`.
pub(super) fn in_order(items: &[u32], order: &[u32]) -> Result<Vec<u32>> {
    memory::collect(order.iter().map(|&index| items[index as usize]))
}
