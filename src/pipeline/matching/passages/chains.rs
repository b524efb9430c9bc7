//! From seeds to runs, and from runs to chains.

use std::cmp::Reverse;

use crate::base::buckets::places_of_unique;
use crate::base::error::Result;
use crate::base::job::{Job, STRIDE};
use crate::base::memory;
use crate::pipeline::UNMATCHED;

/// How far a run's first seed may lie past the last seed of the run that it follows, in the first sequence.
const REACH: usize = 100;

/// A chain is worth its seeds, less one for so many elements by which a gap is longer on one side. Without that cost,
/// it would leave its text for a header that quotes what is soon to come.
const SHIFT_PER_SEED: usize = 4;
/// No gap costs more, so that a chain goes on past a lost part of any length.
const MOST_COST: usize = 25;

/// Seeds that are consecutive in both sequences. The first is at `a` and `b`.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub a: usize,
    pub b: usize,
    pub seeds: usize,
    /// Which of all the runs this is, in the order of the first sequence.
    pub number: usize,
}

impl Run {
    pub fn last_seed(self) -> (usize, usize) {
        (self.a + self.seeds - 1, self.b + self.seeds - 1)
    }
}

/// Runs in the same order in both sequences, each within reach of the one before.
pub(super) struct Chain {
    pub runs: Vec<Run>,
    pub seeds: usize,
}

/// The chains of two sequences of windows, those with the most seeds first.
pub(super) fn find(a: &[u32], b: &[u32], alphabet: usize, job: Job) -> Result<Vec<Chain>> {
    let runs = runs(a, b, alphabet, job)?;
    // The best chain that each run could start: its worth, and the run that comes second in it.
    let mut worths = memory::zeroed::<usize>(runs.len())?;
    let mut successors = memory::filled(None, runs.len())?;
    for run in runs.iter().rev() {
        job.every(STRIDE / REACH, run.number)?;
        let ((last_a, last_b), mut best) = (run.last_seed(), 0);
        let near = runs[run.number + 1..].iter().take_while(|next| next.a <= last_a + REACH);
        for next in near.filter(|next| last_b < next.b) {
            let cost = MOST_COST.min((next.a - last_a).abs_diff(next.b - last_b) / SHIFT_PER_SEED);
            if worths[next.number] > best + cost {
                (best, successors[run.number]) = (worths[next.number] - cost, Some(next.number));
            }
        }
        worths[run.number] = run.seeds + best;
    }

    let mut starts = memory::collect(0..runs.len())?;
    starts.sort_unstable_by_key(|&start| (Reverse(worths[start]), start));
    let (mut chains, mut is_used) = (Vec::new(), memory::zeroed::<bool>(runs.len())?);
    for (step, start) in starts.into_iter().enumerate() {
        job.tick(step)?;
        let best = std::iter::successors(Some(start), |&number| successors[number]);
        let runs = memory::collect(best.take_while(|&number| !is_used[number]).map(|number| runs[number]))?;
        runs.iter().for_each(|run| is_used[run.number] = true);
        if !runs.is_empty() {
            memory::push(&mut chains, Chain { seeds: runs.iter().map(|run| run.seeds).sum(), runs })?;
        }
    }
    chains.sort_unstable_by_key(|chain| (Reverse(chain.seeds), chain.runs[0].number));
    Ok(chains)
}

fn runs(a: &[u32], b: &[u32], alphabet: usize, job: Job) -> Result<Vec<Run>> {
    let (places, mut runs) = (places_of_unique(b, alphabet, job)?, Vec::<Run>::new());
    for (i, &window) in a.iter().enumerate() {
        job.tick(i)?;
        if places[window as usize] == UNMATCHED {
            continue;
        }
        let (j, number) = (places[window as usize] as usize, runs.len());
        match runs.last_mut() {
            Some(run) if (run.a + run.seeds, run.b + run.seeds) == (i, j) => run.seeds += 1,
            _ => memory::push(&mut runs, Run { a: i, b: j, seeds: 1, number })?,
        }
    }
    Ok(runs)
}
