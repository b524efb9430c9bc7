//! The choices that are open, and what each option costs by itself.

use std::ops::Range;

use super::search::Budget;
use crate::crossings::SumTree;
use crate::error::Result;
use crate::memory;

/// A matched pair of copies: its position in each sequence.
pub(super) type Edge = [u32; 2];

/// The option taken by each choice, as an index among all options of the problem.
pub(super) type Picks = Vec<usize>;

/// A copy on its label's scarcer side, which has to pick a partner on the other.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub side: usize,
    pub position: u32,
    /// With `side`, tells the label. Copies of one label form a chain, whose partners must stay in order.
    pub chain: u32,
}

impl Choice {
    pub fn edge(self, partner: u32) -> Edge {
        if self.side == 0 { [self.position, partner] } else { [partner, self.position] }
    }

    pub fn same_chain(self, other: Self) -> bool {
        (self.side, self.chain) == (other.side, other.chain)
    }
}

/// Two choices whose crossing the lower bound takes into account.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The earlier choice and the later one.
    pub ends: [usize; 2],
    /// Where the messages to each end's options start.
    pub messages: [usize; 2],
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
    /// The words of memory that solving takes for so many choices and options, before any link.
    pub fn size_of(choices: usize, options: usize) -> usize {
        20 * choices + 8 * options
    }

    pub fn size(&self) -> usize {
        Self::size_of(self.choices.len(), self.partners.len()) + 10 * self.links.len() + self.messages.len()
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

    /// Adds a link, with a message to each option of its first end and then of its second.
    pub fn link(&mut self, ends: [usize; 2], messages: impl Iterator<Item = i64>) -> Result<()> {
        let (start, sizes) = (self.messages.len(), ends.map(|end| self.options(end).len()));
        memory::reserve(&mut self.messages, sizes[0] + sizes[1])?;
        self.messages.extend(messages.take(sizes[0] + sizes[1]));
        memory::push(&mut self.links, Link { ends, messages: [start, start + sizes[0]] })
    }

    #[inline]
    pub fn options(&self, choice: usize) -> Range<usize> {
        choice.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[choice]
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

    /// The neighbours along each chain, earlier one first; each chain's pairs are in order.
    pub fn chain_steps(&self) -> Result<Vec<[usize; 2]>> {
        let mut order = memory::collect(0..self.choices.len())?;
        order.sort_unstable_by_key(|&choice| (self.choices[choice].side, self.choices[choice].chain, choice));
        let steps = order.windows(2).map(|step| [step[0], step[1]]);
        memory::collect(steps.filter(|&[u, v]| self.choices[u].same_chain(self.choices[v])))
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

#[inline]
pub(super) fn cross(x: Edge, y: Edge) -> bool {
    (x[0] > y[0]) != (x[1] > y[1])
}

/// For each query, how many of `edges` it crosses.
fn count_crossings(queries: &[Edge], edges: &[Edge], budget: &mut Budget) -> Result<Vec<i64>> {
    if edges.len() <= 256 {
        budget.spend(queries.len() * (1 + edges.len() / 4))?;
        return memory::collect(
            queries
                .iter()
                .map(|&query| i64::from(edges.iter().map(|&edge| u32::from(cross(query, edge))).sum::<u32>())),
        );
    }
    // Sweep along the first sequence, with a tree over the second.
    let length = queries.iter().chain(edges).map(|edge| edge[1] as usize + 1).max().unwrap_or(0);
    let mut events = memory::collect(queries.iter().enumerate().map(|(index, query)| (query[0], index)))?;
    events.sort_unstable();
    let mut edges = memory::collect(edges.iter().copied())?;
    edges.sort_unstable();
    let (mut tree, mut passed) = (SumTree::<u32>::new(length)?, 0);
    // Mirrored, so that the tree counts the edges before this one in the second sequence.
    let mut add = |edge: Edge, amount| i64::from(tree.add(length - 1 - edge[1] as usize, amount));
    // Those before a query in one sequence, plus those in the other, less twice those in both.
    let mut counts = memory::zeroed(queries.len())?;
    for (first, index) in events.into_iter().chain([(u32::MAX, usize::MAX)]) {
        while let Some(&edge) = edges.get(passed).filter(|edge| edge[0] < first) {
            budget.job.tick(passed)?;
            add(edge, 1);
            passed += 1;
        }
        if let Some(count) = counts.get_mut(index) {
            budget.spend(64)?;
            *count = passed as i64 - 2 * add(queries[index], 0);
        }
    }
    counts.iter_mut().zip(queries).for_each(|(count, &query)| *count += add(query, 0));
    Ok(counts)
}
