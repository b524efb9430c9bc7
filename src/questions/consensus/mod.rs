//! Consensus: the ordering with the least total distance to some votes, which is Kemeny's median.
//!
//! A vote gives each item a rank, or none. A rank vector is one already. In sequences, "the k-th copy of x" is an
//! item: the median of those votes, with the copies' numbers stripped, is the median of the sequences, since
//! uncrossing equal elements never costs more.
//!
//! | Module | Job |
//! |---|---|
//! | this one | The two fronts, and the result. |
//! | [`solver`] | Runs the rest, on the [`profile`] of the votes and their [`weights`]. |
//! | [`components`] | Cuts the items into parts. |
//! | [`subsets`] | Solves a small part. |
//! | [`search`], [`cycles`] | A good order of a large part, and a bound on the best. |
//! | [`places`] | Finds how far each item of the result can slide. |
//! | `proof` | Hands a large part to an exact solver outside the crate. |
//! | `anneal` | Uses the time that cannot buy a proof. |

#[cfg(any(test, feature = "python"))]
mod anneal;
mod components;
mod cycles;
mod places;
mod profile;
#[cfg(feature = "python")]
pub(crate) mod proof;
mod search;
pub(crate) mod solver;
mod subsets;
#[cfg(test)]
mod tests;
mod weights;

use std::ops::RangeInclusive;
use std::time::Instant;

use self::profile::UNRANKED;
use self::solver::{Solver, check_size, unless_late};
use self::weights::NOTICED_BITS;
use crate::base::error::{Result, check_same_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::Labels;
use crate::questions::pair::Pair;
use crate::questions::pair::question::Settings;
use crate::questions::ranks::ranked::Ranked;

/// The ordering nearest to many, from [`consensus`](crate::consensus) or [`ranks::consensus`](crate::ranks::consensus).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Consensus<T> {
    /// The elements, or the items' positions, in order.
    pub ordering: Vec<T>,
    /// The sum of the distances, each times its weight.
    pub distance: f64,
    /// The distance to each input.
    pub distances: Vec<u64>,
    /// No ordering has a lower `distance` than this.
    pub lower_bound: f64,
    /// Whether the bound is met.
    pub optimal: bool,
    /// For each entry of `ordering`, the places to which it can slide while the others keep their order, without
    /// `distance` being greater at any place on the way. Copies of one element do not pass each other. It takes no
    /// part in equality.
    pub places: Vec<RangeInclusive<usize>>,
}

impl<T: PartialEq> PartialEq for Consensus<T> {
    fn eq(&self, other: &Self) -> bool {
        let figures = |it: &Self| (it.distance, it.lower_bound, it.optimal);
        self.ordering == other.ordering && self.distances == other.distances && figures(self) == figures(other)
    }
}

/// The weights of so many inputs, which by default are all 1.
pub(crate) fn weights_or_ones(weights: Option<&[f64]>, inputs: usize) -> Result<Vec<f64>> {
    weights.map_or_else(|| memory::filled(1.0, inputs), memory::copy)
}

/// A consensus that has been searched for, and may yet be improved.
pub(crate) struct Draft {
    pub solver: Solver,
    /// For sequences, the labels of the first, whose positions are the items.
    labels: Option<Vec<u32>>,
}

impl Draft {
    /// The sequences lie end to end in `labels`.
    pub fn of_sequences(
        labels: &Labels,
        lengths: &[usize],
        weights: Vec<f64>,
        deadline: Option<Instant>,
        job: Job,
    ) -> Result<Self> {
        let items = lengths.first().copied().unwrap_or(0);
        check_size(lengths.len(), items)?;
        check_same_length(lengths.len(), weights.len())?;
        let (first, mut rest) = (&labels.values[..items], &labels.values[..]);
        let mut ranks = memory::with_capacity(labels.values.len())?;
        for (index, &length) in lengths.iter().enumerate() {
            job.check()?;
            let targets = matching(first, rest.split_off(..length).unwrap_or_default(), job);
            ranks.extend(targets.map_err(|error| error.in_pair(0, index))?.into_iter().map(|target| target as u16));
        }
        let labels = Some(memory::copy(first)?);
        Ok(Self { solver: Solver::new(ranks, items, weights, deadline, job)?, labels })
    }

    /// The labels of each vector must be ordered as its values are.
    pub fn of_ranks(
        vectors: Vec<Labels>,
        descending: bool,
        weights: Vec<f64>,
        deadline: Option<Instant>,
        job: Job,
    ) -> Result<Self> {
        let items = vectors.first().map_or(0, |labels| labels.values.len());
        check_size(vectors.len(), items)?;
        check_same_length(vectors.len(), weights.len())?;
        let mut ranks = memory::with_capacity(items * vectors.len())?;
        for (index, labels) in vectors.into_iter().enumerate() {
            job.check()?;
            check_same_length(items, labels.values.len()).map_err(|error| error.in_pair(0, index))?;
            let Ranked { levels, marginal, .. } = Ranked::new(labels, job)?;
            ranks.extend(levels.iter().map(|&level| match level as usize {
                level if level == marginal.levels => UNRANKED,
                level if descending => (marginal.levels - 1 - level) as u16,
                level => level as u16,
            }));
        }
        Ok(Self { solver: Solver::new(ranks, items, weights, deadline, job)?, labels: None })
    }

    /// `at` gives what the ordering lists for a position in the first sequence, or in the vectors. There are no
    /// `places` if the deadline has left no time for them.
    pub fn finish<T>(&self, at: impl Fn(usize) -> T, job: Job) -> Result<Consensus<T>> {
        let mut order = memory::collect(self.solver.order())?;
        let (weights, mut gap) = (&self.solver.weights, self.solver.parts.iter().map(|part| part.gap).sum::<i128>());
        if let Some(labels) = &self.labels {
            // A search may leave equal elements crossed, and what uncrossing them saves narrows the gap.
            let uncrossed = matching(&memory::collect(order.iter().map(|&item| labels[item as usize]))?, labels, job)?;
            if uncrossed != order {
                gap -= self.solver.cost(&order, job)? - self.solver.cost(&uncrossed, job)?;
                order = uncrossed;
            }
        }
        let distances = self.solver.profile().distances(&order, job)?;
        let units = weights.in_units(&distances);
        // Each rounded weight has lost less than a unit.
        let lost: i128 = distances.iter().zip(&weights.is_rounded).filter(|it| *it.1).map(|it| i128::from(*it.0)).sum();
        let distance = if lost == 0 {
            weights.as_float(units)
        } else {
            weights.given.iter().zip(&distances).map(|(&weight, &it)| weight * it as f64).sum()
        };
        let optimal = gap == 0 && lost <= units >> NOTICED_BITS;
        let lower_bound =
            if optimal { distance } else { weights.as_float_below(units - gap).min(distance.next_down()).max(0.0) };
        // Weights such as 0.1 and 0.2 are rounded, and would otherwise not balance one of 0.3.
        let allowance = if weights.has_fractions() { units >> NOTICED_BITS } else { 0 };
        let places = places::find(&self.solver.last_profile(), &order, self.labels.as_deref(), allowance, job);
        let places = unless_late(places)?.unwrap_or_default();
        let ordering = memory::collect(order.into_iter().map(|item| at(item as usize)))?;
        Ok(Consensus { ordering, distance, distances, lower_bound, optimal, places })
    }
}

fn matching(a: &[u32], b: &[u32], job: Job) -> Result<Vec<u32>> {
    Pair::of_numbers(a, b, Settings::PLAIN, job)?.permutation(job)
}
