//! The one solver behind both kinds of consensus.

use std::time::Instant;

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
    /// The greatest saving, in units, that a proof need not rule out.
    #[cfg(feature = "python")]
    pub(super) negligible: i128,
}

/// Fails unless a consensus of so many votes and items can be had.
pub(super) fn check_size(votes: usize, items: usize) -> Result<()> {
    match (votes, items) {
        (0, _) => Err(Error::NoInput),
        (_, items) if items > MOST_ITEMS => Err(Error::TooManyItems),
        _ => Ok(()),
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
        let mut solver = Self {
            items,
            ranks,
            weights: Weights::new(weights, items)?,
            parts: Vec::new(),
            #[cfg(feature = "python")]
            negligible: 0,
        };
        for component in components::find(&solver.profile(), job)? {
            let part = solver.solve(component, deadline, job)?;
            memory::push(&mut solver.parts, part)?;
        }
        Ok(solver)
    }

    pub(super) fn profile(&self) -> Profile<'_> {
        Profile { items: self.items, ranks: &self.ranks, weights: &self.weights.whole }
    }

    pub(super) fn order(&self) -> impl Iterator<Item = u32> {
        self.parts.iter().flat_map(|part| part.items.iter().copied())
    }

    /// The weighted sum of the votes' distances to an order of some items, in units.
    pub(super) fn cost(&self, order: &[u32], job: Job) -> Result<i128> {
        Ok(self.weights.in_units(&self.profile().distances(order, job)?))
    }

    fn solve(&self, items: Vec<u32>, deadline: Option<Instant>, job: Job) -> Result<Part> {
        let (profile, n) = (self.profile(), items.len());
        let in_order = |order: &[u32]| memory::collect(order.iter().map(|&index| items[index as usize]));
        if n == 1 {
            return Ok(Part { items, gap: 0 });
        } else if n <= SMALL_PART || self.items <= SMALL_INPUT {
            let margins = profile.matrix(&items, job, |margin| margin)?;
            return Ok(Part { items: in_order(&subsets::best_order(&margins, n, job)?)?, gap: 0 });
        }
        // The search reads 32 bits of each margin. Rounding them towards zero keeps the bound true.
        let shift = (self.weights.total().ilog2() + 1).saturating_sub(i32::BITS - 1);
        let margins = profile.matrix(&items, job, |margin| (margin.signum() * (margin.abs() >> shift)) as i32)?;
        let order = search::good_order(&margins, n, deadline, job)?;
        let (items, bound) = (in_order(&order)?, cycles::bound(margins, &order, deadline, job)?);
        Ok(Part { gap: profile.excess(&items, job)? - (i128::from(bound) << shift), items })
    }
}
