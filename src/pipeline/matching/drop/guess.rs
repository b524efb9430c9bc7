//! Finding a good matching in near-linear time, by local search.
//!
//! With all other edges held fixed, the best partners of one chain are easy to find: see [`sweep`](super::sweep). So
//! the chains are first added one after another, from the rarest label to the commonest. In a text, "zebra" thus gets
//! its edges early, and then shows "the" where its copies belong.
//!
//! After that, each *round* picks the partners of every chain again, until the rounds gain next to nothing. A sweep
//! takes as long as the sequences are, so the chains share sweeps in *groups*.
//!
//! Where the search ends depends on where it starts, above all with few labels. So the chains are added twice: with the
//! [`anchors`] as a guide, and with only the fixed edges. Both results get a short trial, and are compared with keeping
//! the earliest copies. The best of the three goes on.

use std::ops::Range;

use super::anchors;
use super::chains::{Chain, Chains, Partners};
use super::picker::{Scope, Ties};
use super::sides::{Edge, Side};
use super::sweep::Sweeper;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::{UNMATCHED, count, matching};

/// A round has about this number of groups. The chains of a group move blind to each other, so fewer would do worse.
const GROUPS_PER_ROUND: usize = 32;

/// Beyond this length of `a`, the moves within a group seldom meet, and fewer groups will do.
const LONGEST_WITH_ALL_GROUPS: usize = 1 << 18;
/// A round has about this number of groups if `a` is longer than [`LONGEST_WITH_ALL_GROUPS`].
const GROUPS_PER_LONG_ROUND: usize = GROUPS_PER_ROUND / 4;

/// The rounds that each start gets before the starts are compared.
const TRIAL_ROUNDS: u32 = 2;
/// The most rounds that the best start gets, including its trial. This limit keeps the time near-linear.
const MOST_GUESS_ROUNDS: u32 = 22;

/// A round is *idle* if it saves no more than the remaining crossings divided by this.
const IDLE_GAIN_DIVISOR: u64 = 10_000;
/// This number of idle rounds in a row ends the search. Both ways of breaking ties have then been tried.
const MOST_IDLE_ROUNDS: u32 = 2;

/// A matching that keeps as many copies as can be kept, and the number of its crossings.
pub(super) struct Guess {
    pub partners: Partners,
    pub crossings: u64,
}

/// Returns a matching that never has more crossings than keeping the earliest copies gives.
pub(super) fn find(chains: &Chains, job: Job) -> Result<Guess> {
    let order = memory::collect(&chains.list)?;
    let sweeper = Sweeper::new(chains, job)?;
    let mut guesser = Guesser { chains, sweeper, order, job };
    let mut best = guesser.keep_earliest()?;
    let anchors = anchors::find(chains.open, job)?;
    let no_guide: &[Edge] = &[];
    for guide in [&anchors[..], no_guide] {
        let built = guesser.build(guide)?;
        let tried = guesser.refine(built, 0..TRIAL_ROUNDS)?;
        if tried.crossings < best.crossings {
            best = tried;
        }
    }
    guesser.refine(best, TRIAL_ROUNDS..MOST_GUESS_ROUNDS)
}

struct Guesser<'a> {
    chains: &'a Chains<'a>,
    sweeper: Sweeper<'a>,
    /// The chains in the order of the present round.
    order: Vec<&'a Chain<'a>>,
    job: Job<'a>,
}

impl Guesser<'_> {
    /// Returns a matching that has only the fixed edges.
    fn only_fixed(&self) -> Result<Partners> {
        let lengths = self.chains.lengths();
        let mut partners = Partners::try_from_fn(|side| memory::filled(UNMATCHED, lengths[side]))?;
        for &edge in &self.chains.fixed {
            partners.add_edge(edge);
        }
        self.job.check()?;
        Ok(partners)
    }

    /// Returns the matching that keeps the earliest copies of each chain.
    fn keep_earliest(&self) -> Result<Guess> {
        let mut partners = self.only_fixed()?;
        let mut step = 0;
        for chain in &self.chains.list {
            for (&position, &partner) in chain.scarce.iter().zip(chain.plenty) {
                self.job.tick(step)?;
                step += 1;
                partners.add_edge(Edge::from_side(chain.side, position, partner));
            }
        }
        let crossings = self.count_crossings(&partners)?;
        Ok(Guess { partners, crossings })
    }

    /// Adds the chains from the rarest to the commonest. Until its turn comes, a chain has the edges of `guide`.
    fn build(&mut self, guide: &[Edge]) -> Result<Guess> {
        let mut partners = self.only_fixed()?;
        let open = self.chains.open;
        for &edge in guide {
            let label = open.a.labels[edge.a as usize] as usize;
            let is_in_chain = open.a.copies[label] != open.b.copies[label];
            if is_in_chain {
                partners.add_edge(edge);
            }
        }
        self.order.sort_unstable_by_key(|chain| (chain.plenty.len(), chain.side, chain.scarce[0]));
        self.round(&mut partners, Scope::Afresh, Ties::Earliest)?;
        let crossings = self.count_crossings(&partners)?;
        Ok(Guess { partners, crossings })
    }

    /// Improves `best` with the rounds that have the numbers `rounds`, and stops early if they are idle.
    fn refine(&mut self, mut best: Guess, rounds: Range<u32>) -> Result<Guess> {
        // A round can also add crossings, so the rounds work on a copy of the best matching.
        let mut partners = Partners::try_from_fn(|side| memory::copy(&best.partners[side]))?;
        let mut idle_rounds = 0;
        for round in rounds {
            if idle_rounds == MOST_IDLE_ROUNDS || best.crossings == 0 {
                break;
            }
            // Each round has a new order, so two chains that undo each other's moves are soon in different groups.
            self.order.sort_unstable_by_key(|chain| (chain.side, scrambled(chain.scarce[0], round)));
            let ties = if round % 2 == 0 { Ties::Latest } else { Ties::Earliest };
            self.round(&mut partners, Scope::Nearby, ties)?;

            let crossings = self.count_crossings(&partners)?;
            let gain = best.crossings.saturating_sub(crossings);
            let is_idle = gain <= crossings / IDLE_GAIN_DIVISOR;
            idle_rounds = if is_idle { idle_rounds + 1 } else { 0 };
            if gain > 0 {
                best.crossings = crossings;
                best.partners.a.copy_from_slice(&partners.a);
                best.partners.b.copy_from_slice(&partners.b);
            }
        }
        Ok(best)
    }

    /// Picks partners for each chain once, in groups that have about equal numbers of scarce copies.
    fn round(&mut self, partners: &mut Partners, scope: Scope, ties: Ties) -> Result<()> {
        let groups = if partners.a.len() > LONGEST_WITH_ALL_GROUPS { GROUPS_PER_LONG_ROUND } else { GROUPS_PER_ROUND };
        let scarce_copies: usize = self.order.iter().map(|chain| chain.scarce.len()).sum();
        let copies_per_group = scarce_copies.div_ceil(groups);
        let mut waiting = &self.order[..];
        while !waiting.is_empty() {
            let (group, rest) = waiting.split_at(next_group_length(waiting, copies_per_group));
            waiting = rest;
            for side in Side::BOTH {
                let scarce_on_side = group.iter().copied().filter(|chain| chain.side == side);
                self.sweeper.repick(scarce_on_side, partners, scope, ties)?;
            }
        }
        Ok(())
    }

    fn count_crossings(&self, partners: &Partners) -> Result<u64> {
        let mut targets = memory::copy(&partners.a)?;
        let mut scratch = memory::zeroed(partners.b.len())?;
        let permutation = matching::compact(&mut targets, &mut scratch, self.job)?;
        count::inversions(permutation, &mut scratch, self.job)
    }
}

/// Returns how many of the first `chains` have at most `most_copies` scarce copies together, but at least 1.
fn next_group_length(chains: &[&Chain], most_copies: usize) -> usize {
    let mut copies = 0;
    for (index, chain) in chains.iter().enumerate() {
        copies += chain.scarce.len();
        if copies > most_copies {
            return index.max(1);
        }
    }
    chains.len()
}

/// Returns a sort key for `position` that looks random, and is another in each `round`.
///
/// Each step can be undone, so no two positions get the same key.
fn scrambled(position: u32, round: u32) -> u64 {
    /// This is 2⁶⁴ divided by the golden ratio. It is odd, so multiplying by it loses nothing.
    const SCRAMBLING_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
    let combined = (u64::from(round) << 32) | u64::from(position);
    let multiplied = combined.wrapping_mul(SCRAMBLING_FACTOR);
    let folded = multiplied ^ (multiplied >> 32);
    folded.wrapping_mul(SCRAMBLING_FACTOR)
}
