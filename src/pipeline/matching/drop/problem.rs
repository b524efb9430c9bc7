//! The choices that are open, and what each option costs by itself.

use std::ops::Range;

use super::budget::Budget;
use super::chains::{Chains, Partners};
use super::sides::{Edge, Side};
use crate::base::error::Result;
use crate::base::memory;
use crate::pipeline::count::tally::Tally;

/// The words of memory that solving takes for each of these.
const CHOICE_WORDS: usize = 20;
const OPTION_WORDS: usize = 8;
const LINK_WORDS: usize = 10;

/// Up to so many edges, testing each one beats a sweep.
const FEW_EDGES: usize = 256;
/// How many of those tests a step pays for, as they are vectorised.
const TESTS_A_STEP: usize = 4;
/// What a query costs in a sweep, with its share of the sorting.
const QUERY_STEPS: usize = 64;

/// The option taken by each choice, as an index among all options of the problem.
pub(super) type Picks = Vec<usize>;

/// A copy on its label's scarcer side, which has to pick a partner on the other.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub side: Side,
    pub position: u32,
    /// The position of its chain's first copy. With `side`, that tells the label.
    pub chain: u32,
}

impl Choice {
    pub fn edge(self, partner: u32) -> Edge {
        Edge::from(self.side, self.position, partner)
    }

    pub fn same_chain(self, other: Self) -> bool {
        (self.side, self.chain) == (other.side, other.chain)
    }
}

/// One of the two choices of a link.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub choice: usize,
    /// Where the messages to its options start.
    pub messages: usize,
}

/// Two choices whose crossing the lower bound takes into account.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub earlier: End,
    pub later: End,
}

/// The cost of some picks is the sum of their own costs, plus the crossings among them.
///
/// Each choice's partners ascend, and so do the least and the greatest partners along a chain: every option
/// is part of some valid set of picks.
#[derive(Default)]
pub(super) struct Problem {
    pub choices: Vec<Choice>,
    /// Where each choice's options end.
    ends: Vec<usize>,
    pub partners: Vec<u32>,
    /// For each option, its crossings with the edges outside the problem.
    pub costs: Vec<i64>,
    pub links: Vec<Link>,
    pub messages: Vec<i64>,
}

impl Problem {
    pub fn new(chains: &Chains, budget: &mut Budget) -> Result<Self> {
        budget.check_room(Self::size_for(chains))?;
        let mut choices = memory::collect(chains.chains.iter().flat_map(|chain| {
            let options = chain.plenty.windows(chain.surplus() + 1);
            let choice = |&position| Choice { side: chain.side, position, chain: chain.scarce[0] };
            chain.scarce.iter().map(choice).zip(options)
        }))?;
        // By the share of its sequence that precedes it, so that neighbours in the text are neighbours in the
        // relaxation's sweeps, whichever side they are on.
        let lengths = chains.lengths();
        choices.sort_unstable_by_key(|(choice, _)| {
            (u64::from(choice.position) * lengths[choice.side.other()] as u64, choice.side)
        });
        let mut problem = Self::default();
        for (choice, partners) in choices {
            problem.push(choice, partners.iter().map(|&partner| (partner, 0)))?;
        }
        problem.add_crossings(&chains.fixed, 1, budget)?;
        Ok(problem)
    }

    /// The words of memory that solving the chains' problem takes, before any link.
    pub fn size_for(chains: &Chains) -> usize {
        let sizes = chains.chains.iter().map(|chain| {
            chain.scarce.len().saturating_mul(CHOICE_WORDS + OPTION_WORDS.saturating_mul(chain.surplus() + 1))
        });
        sizes.fold(0, usize::saturating_add)
    }

    pub fn size(&self) -> usize {
        CHOICE_WORDS * self.choices.len()
            + OPTION_WORDS * self.partners.len()
            + LINK_WORDS * self.links.len()
            + self.messages.len()
    }

    /// Adds a choice with its partners and their costs.
    pub fn push(&mut self, choice: Choice, options: impl Iterator<Item = (u32, i64)>) -> Result<()> {
        for (partner, cost) in options {
            memory::push(&mut self.partners, partner)?;
            memory::push(&mut self.costs, cost)?;
        }
        memory::push(&mut self.choices, choice)?;
        memory::push(&mut self.ends, self.partners.len())
    }

    /// Links two choices, with a message to each option of the earlier one and then of the later.
    pub fn link(&mut self, earlier: usize, later: usize, messages: impl Iterator<Item = i64>) -> Result<()> {
        let earlier = End { choice: earlier, messages: self.messages.len() };
        let later = End { choice: later, messages: earlier.messages + self.options(earlier.choice).len() };
        let count = self.options(earlier.choice).len() + self.options(later.choice).len();
        memory::reserve(&mut self.messages, count)?;
        self.messages.extend(messages.take(count));
        memory::push(&mut self.links, Link { earlier, later })
    }

    #[inline]
    pub fn options(&self, choice: usize) -> Range<usize> {
        let start = if choice == 0 { 0 } else { self.ends[choice - 1] };
        start..self.ends[choice]
    }

    #[inline]
    pub fn partners_of(&self, choice: usize) -> &[u32] {
        &self.partners[self.options(choice)]
    }

    pub fn edges(&self, picks: &[usize]) -> Result<Vec<Edge>> {
        memory::collect(self.choices.iter().zip(picks).map(|(choice, &option)| choice.edge(self.partners[option])))
    }

    /// Each choice's first option, which is always valid.
    pub fn first_picks(&self) -> Result<Picks> {
        memory::collect((0..self.choices.len()).map(|choice| self.options(choice).start))
    }

    /// The picks that make a matching, which must keep each chain in order.
    pub fn picks_of(&self, matching: &Partners) -> Result<Picks> {
        memory::collect(self.choices.iter().enumerate().map(|(index, choice)| {
            let partner = matching[choice.side][choice.position as usize];
            self.options(index).start + self.partners_of(index).partition_point(|&other| other < partner)
        }))
    }

    /// The neighbours along each chain, earlier one first; each chain's pairs are in order.
    pub fn chain_steps(&self) -> Result<Vec<(usize, usize)>> {
        let mut order = memory::collect(0..self.choices.len())?;
        order.sort_unstable_by_key(|&choice| (self.choices[choice].side, self.choices[choice].chain, choice));
        let steps = order.windows(2).map(|step| (step[0], step[1]));
        memory::collect(steps.filter(|&(earlier, later)| self.choices[earlier].same_chain(self.choices[later])))
    }

    pub fn cost(&self, picks: &[usize], budget: &mut Budget) -> Result<i64> {
        let edges = self.edges(picks)?;
        let twice_among: i64 = count_crossings(&edges, &edges, budget)?.iter().sum();
        Ok(picks.iter().map(|&option| self.costs[option]).sum::<i64>() + twice_among / 2)
    }

    /// For each option, its crossings with `edges`.
    pub fn crossings(&self, edges: &[Edge], budget: &mut Budget) -> Result<Vec<i64>> {
        let mut options = memory::with_capacity(self.partners.len())?;
        for (index, choice) in self.choices.iter().enumerate() {
            options.extend(self.partners_of(index).iter().map(|&partner| choice.edge(partner)));
        }
        count_crossings(&options, edges, budget)
    }

    /// Adds each option's crossings with `edges` to its cost, `times` over.
    pub fn add_crossings(&mut self, edges: &[Edge], times: i64, budget: &mut Budget) -> Result<()> {
        let crossings = self.crossings(edges, budget)?;
        self.costs.iter_mut().zip(crossings).for_each(|(cost, crossings)| *cost += times * crossings);
        Ok(())
    }
}

/// For each query, how many of `edges` it crosses.
fn count_crossings(queries: &[Edge], edges: &[Edge], budget: &mut Budget) -> Result<Vec<i64>> {
    if edges.len() <= FEW_EDGES {
        budget.spend(queries.len() * (1 + edges.len() / TESTS_A_STEP))?;
        let count = |query: &Edge| edges.iter().map(|&edge| u32::from(query.crosses(edge))).sum::<u32>();
        return memory::collect(queries.iter().map(count).map(i64::from));
    }
    // A query crosses the edges before it in one sequence, plus those in the other, less twice those in both.
    // Those are counted by a sweep along the first sequence, with a tally of the positions in the second.
    budget.spend(QUERY_STEPS * queries.len())?;
    let job = budget.job;
    let mut order = memory::collect(queries.iter().enumerate().map(|(index, query)| (query.a, index)))?;
    order.sort_unstable();
    let mut edges = memory::copy(edges)?;
    edges.sort_unstable();
    let length = queries.iter().chain(&edges).map(|edge| edge.b as usize + 1).max().unwrap_or(0);
    let (mut tally, mut passed) = (Tally::new(length, job)?, 0);
    let mut counts = memory::zeroed(queries.len())?;
    for (step, (position, index)) in order.into_iter().enumerate() {
        job.tick(step)?;
        while let Some(edge) = edges.get(passed).filter(|edge| edge.a < position) {
            job.tick(passed)?;
            tally.insert(edge.b);
            passed += 1;
        }
        counts[index] = passed as i64 - 2 * i64::from(tally.below(queries[index].b));
    }
    for (step, edge) in edges[passed..].iter().enumerate() {
        job.tick(step)?;
        tally.insert(edge.b);
    }
    counts.iter_mut().zip(queries).for_each(|(count, query)| *count += i64::from(tally.below(query.b)));
    Ok(counts)
}
