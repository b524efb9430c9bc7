//! Joining seeds into runs, and runs into chains. These are steps 1 to 3 of the rule in docs/rules.md.
//!
//! A *run* is a series of seeds that are consecutive in both sequences. A typo ends a run, so a passage with typos is
//! many runs. A *chain* joins them again: its runs are in the same order in both sequences, and close together in `a`.
//!
//! ```text
//! a   the cat sat in the mat today
//! b   the cat sat on the mat today
//! ```
//!
//! With windows of two words, "the cat" and "cat sat" are one run, and "the mat" and "mat today" are another. The two
//! runs make a chain of four seeds.

use std::cmp::Reverse;

use crate::base::buckets::places_of_unique;
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};
use crate::base::memory;
use crate::pipeline::UNMATCHED;

/// In `a`, a run's first seed may lie at most this far past the last seed of the run that it follows.
const LONGEST_GAP_IN_CHAIN: usize = 100;

/// A gap that is longer on one side costs a chain one seed for each `SHIFT_PER_SEED` elements of the difference.
/// Without that cost, a chain would leave its text for a header that quotes what is soon to come.
const SHIFT_PER_SEED: usize = 4;

/// No gap costs more seeds than this, so that a chain goes on past a lost part of any length.
const MOST_GAP_COST: usize = 25;

/// A run of seeds that are consecutive in both sequences.
#[derive(Clone, Copy)]
pub(super) struct SeedRun {
    /// The position of the first seed in `a`.
    pub start_a: usize,
    /// The position of the first seed in `b`.
    pub start_b: usize,
    /// The number of seeds.
    pub seeds: usize,
    /// The index of this run among all runs, which are in the order of `a`.
    pub index: usize,
}

impl SeedRun {
    /// Returns the positions of the last seed in `a` and in `b`.
    pub fn last_seed(self) -> (usize, usize) {
        (self.start_a + self.seeds - 1, self.start_b + self.seeds - 1)
    }

    /// Returns whether a seed at these positions would come directly after the run in both sequences.
    fn continues_at(self, in_a: usize, in_b: usize) -> bool {
        self.start_a + self.seeds == in_a && self.start_b + self.seeds == in_b
    }
}

/// Runs that are in the same order in both sequences, with gaps of at most [`LONGEST_GAP_IN_CHAIN`] in `a`.
pub(super) struct SeedChain {
    pub runs: Vec<SeedRun>,
    /// The number of seeds in all of `runs`.
    pub seeds: usize,
}

/// For each run, the best chain that could start with that run.
struct BestChains {
    /// The chain's seeds, less the cost of its gaps.
    worths: Vec<usize>,
    /// The index of the chain's second run, if it has one.
    successors: Vec<Option<usize>>,
}

/// Returns the chains of two sequences of windows. The chains with the most seeds come first.
pub(super) fn find(a: &[u32], b: &[u32], alphabet: usize, job: Job) -> Result<Vec<SeedChain>> {
    let runs = find_runs(a, b, alphabet, job)?;
    let best = best_chains(&runs, job)?;
    let mut chains = claim_runs(&runs, &best, job)?;
    chains.sort_unstable_by_key(|chain| (Reverse(chain.seeds), chain.runs[0].index));
    Ok(chains)
}

/// Returns all runs of seeds, in the order of `a`.
fn find_runs(a: &[u32], b: &[u32], alphabet: usize, job: Job) -> Result<Vec<SeedRun>> {
    let places_in_b = places_of_unique(b, alphabet, job)?;
    let mut runs = Vec::<SeedRun>::new();
    for (in_a, &window) in a.iter().enumerate() {
        job.tick(in_a)?;
        let place = places_in_b[window as usize];
        if place == UNMATCHED {
            continue;
        }
        let in_b = place as usize;
        let index = runs.len();
        match runs.last_mut() {
            Some(run) if run.continues_at(in_a, in_b) => run.seeds += 1,
            _ => memory::push(&mut runs, SeedRun { start_a: in_a, start_b: in_b, seeds: 1, index })?,
        }
    }
    Ok(runs)
}

/// Finds the best chain from each run. It works from the last run back, so the worth of every later run is known.
fn best_chains(runs: &[SeedRun], job: Job) -> Result<BestChains> {
    let mut worths = memory::zeroed::<usize>(runs.len())?;
    let mut successors = memory::filled(None, runs.len())?;
    for run in runs.iter().rev() {
        // Each turn may look at as many as `LONGEST_GAP_IN_CHAIN` runs.
        job.every(STRIDE / LONGEST_GAP_IN_CHAIN, run.index)?;
        let (last_a, last_b) = run.last_seed();
        let mut best_gain = 0;
        let nearby = runs[run.index + 1..].iter().take_while(|next| next.start_a <= last_a + LONGEST_GAP_IN_CHAIN);
        for next in nearby.filter(|next| last_b < next.start_b) {
            let gap_a = next.start_a - last_a;
            let gap_b = next.start_b - last_b;
            let cost = MOST_GAP_COST.min(gap_a.abs_diff(gap_b) / SHIFT_PER_SEED);
            if worths[next.index] > best_gain + cost {
                best_gain = worths[next.index] - cost;
                successors[run.index] = Some(next.index);
            }
        }
        worths[run.index] = run.seeds + best_gain;
    }
    Ok(BestChains { worths, successors })
}

/// Lets the best chains claim their runs, in order of their worth. A chain ends where it meets a claimed run.
fn claim_runs(runs: &[SeedRun], best: &BestChains, job: Job) -> Result<Vec<SeedChain>> {
    let mut starts = memory::collect(0..runs.len())?;
    starts.sort_unstable_by_key(|&start| (Reverse(best.worths[start]), start));
    let mut chains = Vec::new();
    let mut is_claimed = memory::zeroed::<bool>(runs.len())?;
    for (step, start) in starts.into_iter().enumerate() {
        job.tick(step)?;
        let whole_chain = std::iter::successors(Some(start), |&index| best.successors[index]);
        let unclaimed = whole_chain.take_while(|&index| !is_claimed[index]);
        let own_runs = memory::collect(unclaimed.map(|index| runs[index]))?;
        if own_runs.is_empty() {
            continue;
        }
        for run in &own_runs {
            is_claimed[run.index] = true;
        }
        let seeds = own_runs.iter().map(|run| run.seeds).sum();
        memory::push(&mut chains, SeedChain { runs: own_runs, seeds })?;
    }
    Ok(chains)
}
