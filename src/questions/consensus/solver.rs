//! The one solver behind both kinds of consensus.

use std::time::{Duration, Instant};

use super::profile::Profile;
use super::weights::Weights;
use super::{components, cycles, search, subsets};
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;

/// The margins of so many take 400 MB.
pub(crate) const MOST_ITEMS: usize = 10_000;

/// Parts of up to so many items are solved exactly, in a millisecond or two each.
const SMALL_PART: usize = 16;
/// An input this small has at most one larger part, and can afford to solve that exactly too.
const SMALL_INPUT: usize = 20;

/// A pass over the margins may go on so long after the deadline, so that a short limit still gets a bound.
const GRACE: Duration = Duration::from_millis(100);

/// One strong component.
pub(super) struct Part {
    /// In the best order found.
    pub items: Vec<u32>,
    /// How far its excess may lie above the least.
    pub gap: i128,
}

pub(crate) struct Solver {
    items: usize,
    ranks: Vec<u16>,
    pub(super) weights: Weights,
    pub(super) parts: Vec<Part>,
    pub(super) deadline: Option<Instant>,
}

/// Fails unless a consensus of so many votes and items can be had.
pub(super) fn check_size(votes: usize, items: usize) -> Result<()> {
    match (votes, items) {
        (0, _) => Err(Error::NoInput),
        (_, items) if items > MOST_ITEMS => Err(Error::TooManyItems),
        _ => Ok(()),
    }
}

/// `None` if a pass over the margins ran out of time.
pub(super) fn unless_late<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::SearchLimit) => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl Solver {
    /// `ranks` has each vote's rank for each item, or `UNRANKED`. After the deadline, searches stop early.
    pub(super) fn new(
        ranks: Vec<u16>,
        items: usize,
        weights: Vec<f64>,
        deadline: Option<Instant>,
        job: Job,
    ) -> Result<Self> {
        let mut solver = Self { items, ranks, weights: Weights::new(weights, items)?, parts: Vec::new(), deadline };
        let profile = solver.profile();
        let components = match unless_late(components::find(&profile, job))? {
            Some(components) => components,
            None => vec![profile.by_mean_place(job)?],
        };
        // An item that no vote ranks costs nothing anywhere, and belongs at the end.
        let unranked = memory::collect((0..items as u32).filter(|&item| profile.is_unranked(item)))?;
        let mut parts = memory::with_capacity(components.len() + 1)?;
        for mut component in components {
            component.retain(|item| unranked.binary_search(item).is_err());
            parts.push(solver.solve(component, job)?);
        }
        parts.push(Part { items: unranked, gap: 0 });
        solver.parts = parts;
        Ok(solver)
    }

    pub(super) fn profile(&self) -> Profile<'_> {
        let cutoff = self.deadline.and_then(|deadline| deadline.checked_add(GRACE));
        Profile { items: self.items, ranks: &self.ranks, weights: &self.weights.whole, cutoff }
    }

    /// For the work on the result. A search may use all the time, so this has a grace of its own.
    pub(super) fn last_profile(&self) -> Profile<'_> {
        let cutoff = self.deadline.and_then(|deadline| deadline.max(Instant::now()).checked_add(GRACE));
        Profile { cutoff, ..self.profile() }
    }

    pub(super) fn order(&self) -> impl Iterator<Item = u32> {
        self.parts.iter().flat_map(|part| part.items.iter().copied())
    }

    /// The weighted sum of the votes' distances to an order of some items, in units.
    pub(super) fn cost(&self, order: &[u32], job: Job) -> Result<i128> {
        Ok(self.weights.in_units(&self.profile().distances(order, job)?))
    }

    /// The search reads 32 bits of each margin, and leaves out so many. Rounding towards zero keeps its bound true.
    fn shift(&self) -> u32 {
        (self.weights.total().max(1).ilog2() + 1).saturating_sub(i32::BITS - 1)
    }

    pub(super) fn narrow_margins(&self, items: &[u32], job: Job) -> Result<Vec<i32>> {
        let shift = self.shift();
        self.profile().matrix(items, job, |margin| (margin.signum() * (margin.abs() >> shift)) as i32)
    }

    /// If time runs out, the part keeps the best order so far, of which it is only known that it costs 0 or more.
    fn solve(&self, mut items: Vec<u32>, job: Job) -> Result<Part> {
        let gap = unless_late(self.order_part(&mut items, job))?.map_or_else(|| self.cost(&items, job), Ok)?;
        Ok(Part { items, gap })
    }

    /// Returns the gap.
    fn order_part(&self, items: &mut Vec<u32>, job: Job) -> Result<i128> {
        let (profile, n) = (self.profile(), items.len());
        let in_order = |order: &[u32]| memory::collect(order.iter().map(|&index| items[index as usize]));
        if n <= 1 {
            return Ok(0);
        } else if n <= SMALL_PART || self.items <= SMALL_INPUT {
            *items = in_order(&subsets::best_order(&profile.matrix(items, job, |margin| margin)?, n, job)?)?;
            return Ok(0);
        }
        let margins = self.narrow_margins(items, job)?;
        let order = search::good_order(&margins, n, self.deadline, job)?;
        *items = in_order(&order)?;
        let excess = profile.excess(items, job)?;
        Ok(excess - (i128::from(cycles::bound(margins, &order, self.deadline, job)?) << self.shift()))
    }
}
