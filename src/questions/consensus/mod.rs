//! Consensus: the ordering with the least total distance to some votes, which is Kemeny's median.
//!
//! A vote gives each item a rank, or none. A rank vector is a vote already. In sequences, "the k-th copy of x" is an
//! item. The median of those votes, with the copies' numbers stripped, is the median of the sequences, since
//! uncrossing equal elements never costs more.
//!
//! | Module | Job |
//! |---|---|
//! | This module | Turns sequences or rank vectors into votes, and the solver's order into the result. |
//! | [`solver`] | Runs the rest, on the [`profile`] of the votes and their [`weights`]. |
//! | [`components`] | Cuts the items into parts. |
//! | [`subsets`] | Solves a small part. |
//! | [`search`] | Finds a good order of a large part. |
//! | [`cycles`] | Bounds the cost of the best order of a large part. |
//! | [`places`] | Finds how far each item of the result can slide. |
//! | [`deadline`] | Keeps a time limit. |
//! | `proof` | Hands a large part to an exact solver outside the crate. |
//! | `anneal` | Improves a large part meanwhile, in case the proof does not end in time. |

#[cfg(any(test, feature = "python"))]
mod anneal;
mod components;
mod cycles;
mod deadline;
mod places;
mod profile;
#[cfg(any(test, feature = "python"))]
#[cfg_attr(not(feature = "python"), expect(dead_code, reason = "only the bindings call the exact solver"))]
pub(crate) mod proof;
mod search;
pub(crate) mod solver;
mod subsets;
#[cfg(test)]
mod tests;
mod weights;

use std::ops::RangeInclusive;
use std::time::Instant;

use self::deadline::unless_late;
use self::profile::UNRANKED;
use self::solver::{Solver, check_size};
use self::weights::lost_in_rounding;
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
    /// Whether `distance` meets `lower_bound`, which proves that no ordering is nearer.
    pub optimal: bool,
    /// For each entry of `ordering`, the places to which it can slide while the others keep their order, without
    /// `distance` being greater at any place on the way. Copies of one element do not pass each other. This field takes
    /// no part in equality.
    pub places: Vec<RangeInclusive<usize>>,
}

impl<T: PartialEq> PartialEq for Consensus<T> {
    fn eq(&self, other: &Self) -> bool {
        let figures = |consensus: &Self| (consensus.distance, consensus.lower_bound, consensus.optimal);
        self.ordering == other.ordering && self.distances == other.distances && figures(self) == figures(other)
    }
}

/// Returns a copy of `weights`, or by default a weight of 1 for each of the `inputs`.
pub(crate) fn weights_or_ones(weights: Option<&[f64]>, inputs: usize) -> Result<Vec<f64>> {
    match weights {
        Some(weights) => memory::copy(weights),
        None => memory::filled(1.0, inputs),
    }
}

/// A consensus that has been searched for, and may yet be improved.
pub(crate) struct Draft {
    pub solver: Solver,
    /// The labels of the first sequence, whose positions are the items. It is `None` for rank vectors.
    labels: Option<Vec<u32>>,
}

impl Draft {
    /// Searches for the consensus of sequences with the given `lengths`, which lie end to end in `labels`.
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
        let first = &labels.values[..items];
        let mut unread = &labels.values[..];
        let mut ranks = memory::with_capacity(labels.values.len())?;
        for (index, &length) in lengths.iter().enumerate() {
            job.check()?;
            let sequence = unread.split_off(..length).unwrap_or_default();
            // An item's rank in a sequence is the position that it is matched to.
            let targets = matching(first, sequence, job).map_err(|error| error.in_pair(0, index))?;
            ranks.extend(targets.into_iter().map(|target| target as u16));
        }
        let labels = Some(memory::copy(first)?);
        let solver = Solver::new(ranks, items, weights, deadline, job)?;
        Ok(Self { solver, labels })
    }

    /// Searches for the consensus of rank vectors. The labels of each vector must be ordered as its values are.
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
            let vector = Ranked::new(labels, job)?;
            ranks.extend(vector.levels.iter().map(|&level| rank_in_vote(&vector, level, descending)));
        }
        let solver = Solver::new(ranks, items, weights, deadline, job)?;
        Ok(Self { solver, labels: None })
    }

    /// Makes the result. `entry_at` gives what the ordering lists for a position in the first sequence, or in the
    /// vectors. The result has no `places` if the deadline has left no time for them.
    pub fn finish<T>(&self, entry_at: impl Fn(usize) -> T, job: Job) -> Result<Consensus<T>> {
        let weights = &self.solver.weights;
        let (order, gap) = self.order_and_gap(job)?;
        let distances = self.solver.profile().distances(&order, job)?;

        let cost = weights.in_units(&distances);
        let most_uncounted = weights.most_uncounted(&distances);
        let distance = if most_uncounted == 0 { weights.as_float(cost) } else { weights.as_given(&distances) };
        let optimal = gap == 0 && most_uncounted <= lost_in_rounding(cost);
        let lower_bound = if optimal {
            distance
        } else {
            // The bound stays below `distance`, so that rounding cannot make the order look proven.
            weights.as_float_below(cost - gap).min(distance.next_down()).max(0.0)
        };

        // Weights such as 0.1 and 0.2 are rounded, and would otherwise not balance a weight of 0.3.
        let allowance = if weights.has_fractions() { lost_in_rounding(cost) } else { 0 };
        let places = places::find(&self.solver.last_profile(), &order, self.labels.as_deref(), allowance, job);
        let places = unless_late(places)?.unwrap_or_default();
        let ordering = memory::collect(order.into_iter().map(|item| entry_at(item as usize)))?;
        Ok(Consensus { ordering, distance, distances, lower_bound, optimal, places })
    }

    /// Returns the final order of the items, and how many units its cost may lie above the least.
    fn order_and_gap(&self, job: Job) -> Result<(Vec<u32>, i128)> {
        let order = memory::collect(self.solver.order())?;
        let gap: i128 = self.solver.parts.iter().map(|part| part.gap).sum();
        let Some(labels) = &self.labels else { return Ok((order, gap)) };

        // A search may leave equal elements crossed, and what uncrossing them saves narrows the gap.
        let sequence = memory::collect(order.iter().map(|&item| labels[item as usize]))?;
        let uncrossed = matching(&sequence, labels, job)?;
        if uncrossed == order {
            return Ok((order, gap));
        }
        let saved = self.solver.cost(&order, job)? - self.solver.cost(&uncrossed, job)?;
        Ok((uncrossed, gap - saved))
    }
}

/// Returns the rank that `vector`, as a vote, gives to the items on `level`.
fn rank_in_vote(vector: &Ranked, level: u32, descending: bool) -> u16 {
    if !vector.is_present(level) {
        UNRANKED
    } else if descending {
        let highest_level = vector.marginal.levels - 1;
        (highest_level - level as usize) as u16
    } else {
        level as u16
    }
}

/// Returns the position in `b` of each element of `a`. The k-th copy of an element goes to its k-th copy.
fn matching(a: &[u32], b: &[u32], job: Job) -> Result<Vec<u32>> {
    Pair::of_numbers(a, b, Settings::PLAIN, job)?.permutation(job)
}
