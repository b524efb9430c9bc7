//! The problem that the search solves: the choices that are open, and what each option costs by itself.
//!
//! An option's *own cost* is its crossings with the edges outside the problem, which at first are the fixed edges. The
//! cost of a set of picks is the sum of their own costs, plus the crossings among the picks.
//!
//! The options of all choices are numbered through, and are kept in flat vectors. For `x y x` and `x x y x`:
//!
//! ```text
//! choice    a[0]    a[2]
//! option    0  1    2  3
//! partner   0  1    1  3
//! own cost  0  0    1  0      Option 2 crosses the fixed edge of y.
//! ```
//!
//! Picks are *valid* if the partners ascend along each chain. Here the options 1 and 2 are not valid together.
//!
//! A problem also stores the links and messages of its lower bound, which [`relax`](super::relax) explains. They are
//! kept here so that the parts of a problem can inherit them.

use std::ops::Range;

use super::budget::Budget;
use super::chains::{Chain, Chains, Partners};
use super::edge_crossings;
use super::sides::{Edge, Side};
use crate::base::error::Result;
use crate::base::memory;

/// The words of memory that solving takes for each choice.
const WORDS_PER_CHOICE: usize = 20;
/// The words of memory that solving takes for each option.
const WORDS_PER_OPTION: usize = 8;
/// The words of memory that solving takes for each link, besides its messages.
const WORDS_PER_LINK: usize = 10;

/// The option that each choice takes, as an index among all options of the problem.
pub(super) type Picks = Vec<usize>;

/// A copy on its label's scarce side, which has to pick a partner on the other side.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub side: Side,
    pub position: u32,
    /// The position of the first scarce copy of the same label. Together with `side`, it identifies the chain.
    pub chain_start: u32,
}

impl Choice {
    /// Returns the edge from this copy to `partner`.
    pub fn edge(self, partner: u32) -> Edge {
        Edge::from_side(self.side, self.position, partner)
    }

    pub fn same_chain(self, other: Self) -> bool {
        self.side == other.side && self.chain_start == other.chain_start
    }
}

/// One of the two choices of a link.
#[derive(Clone, Copy)]
pub(super) struct LinkEnd {
    pub choice: usize,
    /// The index in [`Problem::messages`] of the link's message to the first option of `choice`. The others follow it.
    pub first_message: usize,
}

/// Two choices whose crossing the lower bound takes into account. They are named by their order in the problem.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub earlier: LinkEnd,
    pub later: LinkEnd,
}

/// Some choices, with their options.
///
/// The partners of each choice ascend. So do the least partners along a chain, and the greatest ones. Every option is
/// therefore part of some valid set of picks.
#[derive(Default)]
pub(super) struct Problem {
    pub choices: Vec<Choice>,
    /// For each choice, the index where its options end.
    option_ends: Vec<usize>,
    /// For each option, the position of the partner.
    pub partners: Vec<u32>,
    /// For each option, its crossings with the edges outside the problem.
    pub costs: Vec<i64>,
    pub links: Vec<Link>,
    /// For each link, a message to each option of its earlier choice, and then to each option of its later choice.
    pub messages: Vec<i64>,
}

impl Problem {
    /// Makes the problem that has a choice for every scarce copy of `chains`.
    pub fn new(chains: &Chains, budget: &mut Budget) -> Result<Self> {
        budget.check_room(Self::size_for(chains))?;
        let mut choices = memory::collect(chains.list.iter().flat_map(choices_with_partners))?;
        // The choices are sorted by the share of their sequence that precedes them. Neighbours in the text are then
        // neighbours in the relaxation's sweeps, whichever side they are on.
        let lengths = chains.lengths();
        choices.sort_unstable_by_key(|(choice, _)| {
            // This is the share, multiplied by both lengths to make it a whole number.
            let scaled_share = u64::from(choice.position) * lengths[choice.side.other()] as u64;
            (scaled_share, choice.side)
        });
        let mut problem = Self::default();
        for (choice, partners) in choices {
            problem.add_choice(choice, partners.iter().map(|&partner| (partner, 0)))?;
        }
        problem.add_crossings(&chains.fixed, budget)?;
        Ok(problem)
    }

    /// Returns the [`size`](Self::size) that the problem of `chains` would have before any link is added.
    pub fn size_for(chains: &Chains) -> usize {
        let mut words = 0usize;
        for chain in &chains.list {
            let words_per_copy = WORDS_PER_CHOICE + WORDS_PER_OPTION.saturating_mul(chain.options_per_choice());
            words = words.saturating_add(chain.scarce.len().saturating_mul(words_per_copy));
        }
        words
    }

    /// Returns the words of memory that solving this problem takes.
    pub fn size(&self) -> usize {
        WORDS_PER_CHOICE * self.choices.len()
            + WORDS_PER_OPTION * self.partners.len()
            + WORDS_PER_LINK * self.links.len()
            + self.messages.len()
    }

    /// Adds `choice`. Each of its `options` is a partner and its own cost.
    pub fn add_choice(&mut self, choice: Choice, options: impl Iterator<Item = (u32, i64)>) -> Result<()> {
        for (partner, cost) in options {
            memory::push(&mut self.partners, partner)?;
            memory::push(&mut self.costs, cost)?;
        }
        memory::push(&mut self.choices, choice)?;
        memory::push(&mut self.option_ends, self.partners.len())
    }

    /// Links two choices. `messages` gives a message for each option of `earlier`, and then for each option of `later`.
    pub fn add_link(&mut self, earlier: usize, later: usize, messages: impl Iterator<Item = i64>) -> Result<()> {
        let earlier_options = self.options(earlier).len();
        let message_count = earlier_options + self.options(later).len();
        let link = Link {
            earlier: LinkEnd { choice: earlier, first_message: self.messages.len() },
            later: LinkEnd { choice: later, first_message: self.messages.len() + earlier_options },
        };
        memory::reserve(&mut self.messages, message_count)?;
        self.messages.extend(messages.take(message_count));
        memory::push(&mut self.links, link)
    }

    /// Returns the indices of the options of `choice`.
    #[inline]
    pub fn options(&self, choice: usize) -> Range<usize> {
        let start = if choice == 0 { 0 } else { self.option_ends[choice - 1] };
        start..self.option_ends[choice]
    }

    #[inline]
    pub fn partners_of(&self, choice: usize) -> &[u32] {
        &self.partners[self.options(choice)]
    }

    /// Returns the edge that each choice has with `picks`.
    pub fn edges(&self, picks: &[usize]) -> Result<Vec<Edge>> {
        memory::collect(self.choices.iter().zip(picks).map(|(choice, &option)| choice.edge(self.partners[option])))
    }

    /// Returns each choice's first option. These picks are always valid.
    pub fn first_picks(&self) -> Result<Picks> {
        memory::collect((0..self.choices.len()).map(|choice| self.options(choice).start))
    }

    /// Returns the picks that give `matching`, which must keep each chain in order.
    pub fn picks_of(&self, matching: &Partners) -> Result<Picks> {
        memory::collect(self.choices.iter().enumerate().map(|(index, choice)| {
            let partner = matching[choice.side][choice.position as usize];
            let options_before = self.partners_of(index).partition_point(|&other| other < partner);
            self.options(index).start + options_before
        }))
    }

    /// Returns each two choices that are neighbours along a chain, the earlier first. Each chain's pairs are in order.
    pub fn chain_neighbours(&self) -> Result<Vec<(usize, usize)>> {
        let mut by_chain = memory::collect(0..self.choices.len())?;
        by_chain.sort_unstable_by_key(|&choice| (self.choices[choice].side, self.choices[choice].chain_start, choice));
        let neighbours = by_chain.windows(2).map(|pair| (pair[0], pair[1]));
        memory::collect(neighbours.filter(|&(earlier, later)| self.choices[earlier].same_chain(self.choices[later])))
    }

    /// Returns the own costs of `picks`, plus the crossings among them.
    pub fn cost(&self, picks: &[usize], budget: &mut Budget) -> Result<i64> {
        let edges = self.edges(picks)?;
        // Each crossing is counted from both of its edges.
        let twice_the_crossings: i64 = edge_crossings::count(&edges, &edges, budget)?.iter().sum();
        Ok(self.own_cost(picks) + twice_the_crossings / 2)
    }

    /// Returns the sum of the own costs of `picks`.
    pub fn own_cost(&self, picks: &[usize]) -> i64 {
        picks.iter().map(|&option| self.costs[option]).sum()
    }

    /// Returns, for each option, its crossings with `edges`.
    pub fn crossings(&self, edges: &[Edge], budget: &mut Budget) -> Result<Vec<i64>> {
        let mut option_edges = memory::with_capacity(self.partners.len())?;
        for (index, choice) in self.choices.iter().enumerate() {
            option_edges.extend(self.partners_of(index).iter().map(|&partner| choice.edge(partner)));
        }
        edge_crossings::count(&option_edges, edges, budget)
    }

    /// Adds each option's crossings with `edges` to its own cost.
    fn add_crossings(&mut self, edges: &[Edge], budget: &mut Budget) -> Result<()> {
        let crossings = self.crossings(edges, budget)?;
        self.costs.iter_mut().zip(crossings).for_each(|(cost, crossings)| *cost += crossings);
        Ok(())
    }

    /// Takes each option's crossings with `edges` off its own cost.
    pub fn subtract_crossings(&mut self, edges: &[Edge], budget: &mut Budget) -> Result<()> {
        let crossings = self.crossings(edges, budget)?;
        self.costs.iter_mut().zip(crossings).for_each(|(cost, crossings)| *cost -= crossings);
        Ok(())
    }
}

/// Returns the choices of `chain`, each with the partners that it could take.
fn choices_with_partners<'a>(chain: &Chain<'a>) -> impl Iterator<Item = (Choice, &'a [u32])> {
    let choices =
        chain.scarce.iter().map(|&position| Choice { side: chain.side, position, chain_start: chain.scarce[0] });
    choices.zip(chain.plenty.windows(chain.options_per_choice()))
}
