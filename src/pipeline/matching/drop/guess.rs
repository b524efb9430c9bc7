//! A good matching in near-linear time, by local search.
//!
//! With all other edges held fixed, one label's best partners are easy to find: see [`sweep`](super::sweep). So
//! the labels are added from the rarest to the commonest, and are then picked again in rounds, until a round
//! gains next to nothing. A sweep costs as much as the sequences are long, so labels share sweeps in groups.
//!
//! Where the search ends depends on where it starts, above all with few labels. It tries two starts: only the
//! fixed edges, and those with the [`anchors`] as a guide.

use std::ops::Range;

use super::anchors;
use super::chains::{Chain, Chains, Partners};
use super::sides::{Edge, Side};
use super::sweep::{Scope, Sweeper, Ties};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::{UNMATCHED, count, matching};

/// About how many groups a round has. Labels in one group move blind to each other, so fewer would do worse.
const GROUPS: usize = 32;

/// Beyond this length a group's moves seldom meet, and a quarter as many groups will do.
const LONG: usize = 1 << 18;

/// Each start gets so many rounds, and the better one goes on for at most so many in all.
const TRIAL_ROUNDS: u32 = 2;
const MOST_ROUNDS: u32 = 22;

/// A round is idle if it gains no more than one crossing in so many. Two idle rounds in a row end the search.
const IDLE_SHARE: u64 = 10_000;

/// A matching that drops as few copies as can be.
pub(super) struct Guess {
    pub partners: Partners,
    pub crossings: u64,
}

/// Never has more crossings than keeping the earliest copies.
pub(super) fn find(chains: &Chains, job: Job) -> Result<Guess> {
    let order = memory::collect(&chains.chains)?;
    let mut guesser = Guesser { chains, sweeper: Sweeper::new(chains, job)?, order, job };
    let mut best = guesser.earliest()?;
    let anchors = anchors::find(chains.open, job)?;
    for guide in [&anchors[..], &[]] {
        let built = guesser.build(guide)?;
        let tried = guesser.refine(built, 0..TRIAL_ROUNDS)?;
        if tried.crossings < best.crossings {
            best = tried;
        }
    }
    guesser.refine(best, TRIAL_ROUNDS..MOST_ROUNDS)
}

struct Guesser<'a> {
    chains: &'a Chains<'a>,
    sweeper: Sweeper<'a>,
    /// The chains in the order of the present round.
    order: Vec<&'a Chain<'a>>,
    job: Job<'a>,
}

impl Guesser<'_> {
    fn only_fixed(&self) -> Result<Partners> {
        let lengths = self.chains.lengths();
        let mut partners = Partners::try_from_fn(|side| memory::filled(UNMATCHED, lengths[side]))?;
        self.chains.fixed.iter().for_each(|&edge| partners.link(edge));
        self.job.check()?;
        Ok(partners)
    }

    fn earliest(&self) -> Result<Guess> {
        let mut partners = self.only_fixed()?;
        let edges = self.chains.chains.iter().flat_map(|chain| {
            chain.scarce.iter().zip(chain.plenty).map(|(&position, &partner)| Edge::from(chain.side, position, partner))
        });
        for (step, edge) in edges.enumerate() {
            self.job.tick(step)?;
            partners.link(edge);
        }
        Ok(Guess { crossings: self.count(&partners)?, partners })
    }

    /// Adds the chains from the rarest to the commonest. Until its turn, a chain has the guide's edges.
    fn build(&mut self, guide: &[Edge]) -> Result<Guess> {
        let (mut partners, open) = (self.only_fixed()?, self.chains.open);
        for &edge in guide {
            let label = open.a.labels[edge.a as usize] as usize;
            if open.a.copies[label] != open.b.copies[label] {
                partners.link(edge);
            }
        }
        self.order.sort_unstable_by_key(|chain| (chain.plenty.len(), chain.side, chain.scarce[0]));
        self.round(&mut partners, Scope::Afresh, Ties::Earliest)?;
        Ok(Guess { crossings: self.count(&partners)?, partners })
    }

    /// A round can also lose, so the best matching is kept apart from the one that is being changed.
    fn refine(&mut self, mut best: Guess, rounds: Range<u32>) -> Result<Guess> {
        let mut partners = Partners::try_from_fn(|side| memory::copy(&best.partners[side]))?;
        let mut idle = 0;
        for round in rounds {
            if idle == 2 || best.crossings == 0 {
                break;
            }
            // Two labels that undo each other's moves in one group are soon in different groups.
            self.order.sort_unstable_by_key(|chain| (chain.side, scrambled(chain.scarce[0], round)));
            self.round(&mut partners, Scope::Nearby, if round % 2 == 0 { Ties::Latest } else { Ties::Earliest })?;
            let crossings = self.count(&partners)?;
            let gain = best.crossings.saturating_sub(crossings);
            idle = if gain > crossings / IDLE_SHARE { 0 } else { idle + 1 };
            if gain > 0 {
                best.crossings = crossings;
                Side::BOTH.into_iter().for_each(|side| best.partners[side].copy_from_slice(&partners[side]));
            }
        }
        Ok(best)
    }

    /// Picks partners for each chain once, in groups of about equal numbers of copies.
    fn round(&mut self, partners: &mut Partners, scope: Scope, ties: Ties) -> Result<()> {
        let groups = if partners.a.len() > LONG { GROUPS / 4 } else { GROUPS };
        let share = self.order.iter().map(|chain| chain.scarce.len()).sum::<usize>().div_ceil(groups);
        let mut rest = &self.order[..];
        while !rest.is_empty() {
            let mut copies = 0;
            let fitting = rest.iter().take_while(|chain| {
                copies += chain.scarce.len();
                copies <= share
            });
            let group;
            (group, rest) = rest.split_at(fitting.count().max(1));
            for side in Side::BOTH {
                self.sweeper.repick(group.iter().copied().filter(|chain| chain.side == side), partners, scope, ties)?;
            }
        }
        Ok(())
    }

    fn count(&self, partners: &Partners) -> Result<u64> {
        let mut targets = memory::copy(&partners.a)?;
        let mut scratch = memory::zeroed(partners.b.len())?;
        count::inversions(matching::compact(&mut targets, &mut scratch, self.job)?, &mut scratch, self.job)
    }
}

/// A place in an order that looks random, and is another in each round. No two positions share one.
fn scrambled(position: u32, round: u32) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = (u64::from(round) << 32 | u64::from(position)).wrapping_mul(ODD);
    (mixed ^ mixed >> 32).wrapping_mul(ODD)
}
