//! Checks the search, the guess, the parts and the bounds against every way to pick, on small random sequences.

use fastrand::Rng;

use super::budget::Budget;
use super::chains::Chains;
use super::problem::{Picks, Problem};
use super::relax::{ONE_CROSSING, Relaxation};
use super::sequence::Open;
use super::sides::{Both, Edge};
use super::{EXACT_LIMITS, guess, parts, search, with_chains};
use crate::base::buckets::histogram;
use crate::base::error::Result;
use crate::base::job::Job;

/// With this few labels, most of them are repeated, and have copies to choose among.
const TEST_ALPHABET: u32 = 4;
/// The number of random pairs of sequences.
const TEST_PAIRS: usize = 300;
/// The rounds that the relaxation gets for each pair.
const TEST_RELAXATION_ROUNDS: usize = 8;
/// The bound must be tight for more pairs than this. Otherwise a bound of 0, which is sound, would pass.
const TIGHT_BOUNDS_TO_EXCEED: usize = 270;

/// Returns every set of picks that keeps the chains in order. The first set has each choice's first option.
fn all_picks(problem: &Problem) -> Vec<Picks> {
    let mut all: Vec<Picks> = vec![Vec::new()];
    for choice in 0..problem.choices.len() {
        let mut extended = Vec::new();
        for start in &all {
            for option in problem.options(choice) {
                extended.push([&start[..], &[option]].concat());
            }
        }
        all = extended;
    }
    for (earlier, later) in problem.chain_neighbours().unwrap() {
        all.retain(|picks| problem.partners[picks[earlier]] < problem.partners[picks[later]]);
    }
    all
}

fn naive_crossings(edges: &[Edge]) -> i64 {
    let mut crossings = 0;
    for edge in edges {
        crossings += edges.iter().filter(|other| edge.a < other.a && edge.b > other.b).count() as i64;
    }
    crossings
}

/// Returns the crossings that `edges` add to those among the fixed edges.
fn naive_cost(chains: &Chains, edges: &[Edge]) -> i64 {
    let with_fixed = [edges, &chains.fixed].concat();
    naive_crossings(&with_fixed) - naive_crossings(&chains.fixed)
}

/// Every valid set of picks of a problem, with its cost.
struct Enumeration {
    picks_and_costs: Vec<(Picks, i64)>,
    least_cost: i64,
}

impl Enumeration {
    fn new(chains: &Chains, problem: &Problem) -> Result<Self> {
        let mut picks_and_costs = Vec::new();
        for picks in all_picks(problem) {
            let cost = naive_cost(chains, &problem.edges(&picks)?);
            picks_and_costs.push((picks, cost));
        }
        let least_cost = picks_and_costs.iter().map(|&(_, cost)| cost).min().unwrap();
        Ok(Self { picks_and_costs, least_cost })
    }
}

fn check_search_and_guess(chains: &Chains, least_cost: i64, job: Job) -> Result<()> {
    let best_edges = search::from_scratch(chains, EXACT_LIMITS, job)?.unwrap();
    assert_eq!(naive_cost(chains, &best_edges), least_cost);
    let guess = guess::find(chains, job)?;
    assert!(guess.crossings as i64 >= least_cost + naive_crossings(&chains.fixed));
    Ok(())
}

/// Solves each part by itself, and checks that the parts' savings add up to the saving of the whole.
fn check_parts(chains: &Chains, problem: &Problem, least_cost: i64, budget: &mut Budget) -> Result<()> {
    let all_alive = vec![true; problem.partners.len()];
    let (base_picks, parts) = parts::split(problem, &all_alive, budget)?.unwrap();
    let mut savings = 0;
    for part in &parts {
        let mut costs = Vec::new();
        for picks in all_picks(&part.problem) {
            costs.push(part.problem.cost(&picks, budget)?);
        }
        savings += costs[0] - costs.iter().min().unwrap();
    }
    let base_cost = naive_cost(chains, &problem.edges(&base_picks)?);
    assert_eq!(base_cost - savings, least_cost);
    Ok(())
}

/// Checks each round's guess and bounds. Returns whether the last bound is tight, so that it proves the least cost.
fn check_relaxation(problem: &mut Problem, enumeration: &Enumeration, budget: &mut Budget) -> Result<bool> {
    let mut relaxation = Relaxation::new(problem)?;
    for _ in 0..TEST_RELAXATION_ROUNDS {
        let guess_and_cost = relaxation.round(budget)?;
        assert!(enumeration.picks_and_costs.contains(&guess_and_cost));
        assert!(relaxation.bound <= enumeration.least_cost * ONE_CROSSING);
        for (picks, cost) in &enumeration.picks_and_costs {
            assert!(picks.iter().all(|&option| relaxation.option_bounds[option] <= cost * ONE_CROSSING));
        }
    }
    Ok(relaxation.bound > (enumeration.least_cost - 1) * ONE_CROSSING)
}

/// Runs all checks on one pair of sequences. Returns whether the relaxation's bound is tight.
fn check_pair(chains: &Chains, job: Job) -> Result<bool> {
    let mut budget = Budget::new(EXACT_LIMITS, job);
    let mut problem = Problem::new(chains, &mut budget)?;
    let enumeration = Enumeration::new(chains, &problem)?;
    check_search_and_guess(chains, enumeration.least_cost, job)?;
    check_parts(chains, &problem, enumeration.least_cost, &mut budget)?;
    check_relaxation(&mut problem, &enumeration, &mut budget)
}

fn random_labels(rng: &mut Rng) -> Vec<u32> {
    let length = rng.usize(6..13);
    (0..length).map(|_| rng.u32(..TEST_ALPHABET)).collect()
}

#[test]
fn no_bound_cuts_off_the_best_picks() {
    let mut rng = Rng::with_seed(1);
    let job = Job::plain();
    let mut tight_bounds = 0;
    for _ in 0..TEST_PAIRS {
        let labels = Both::from_fn(|_| random_labels(&mut rng));
        let copies = Both::from_fn(|side| histogram(&labels[side], TEST_ALPHABET as usize, job).unwrap());
        let open = Both::from_fn(|side| Open { labels: &labels[side], copies: &copies[side] });
        let is_tight = with_chains(open, job, |chains| check_pair(chains, job)).unwrap();
        if is_tight {
            tight_bounds += 1;
        }
    }
    assert!(tight_bounds > TIGHT_BOUNDS_TO_EXCEED, "the bound proves only {tight_bounds} of {TEST_PAIRS}");
}
