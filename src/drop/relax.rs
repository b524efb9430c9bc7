//! A lower bound on a problem's cost, by message passing.
//!
//! The least cost of each choice, summed, is a lower bound, but a weak one. A link between two choices holds
//! the cost of their crossing, and *messages* move cost between the link and the options of its ends without
//! changing the cost of any set of picks. Sweeping over the choices, each one draws in all the cost that its
//! links can spare, keeps the least, and passes the rest to the links ahead, which only raises the bound. This
//! is sequential tree-reweighted message passing (Kolmogorov, 2006), in exact integers.
//!
//! Leaving a link out loses only cost, so the bound holds for any set of them. Links are added as guesses
//! turn out to cross there, which keeps a long document's links few. Neighbours along a chain are always
//! linked, and their link forbids the picks that are out of order.

use std::collections::HashSet;

use foldhash::fast::RandomState;

use super::problem::{Picks, Problem, cross};
use super::search::Budget;
use crate::buckets::{sizes_to_starts, take_place};
use crate::error::{Error, Result};
use crate::memory;

/// One crossing, in the fixed-point numbers of messages and bounds.
pub(super) const UNIT: i64 = 1 << 16;

/// The link along a chain gets this many times as much as all others together. A lost word shifts every later
/// copy of it, and with equal shares that news takes hundreds of sweeps to travel down the chain.
const CHAIN_WEIGHT: i64 = 12;

const FORBIDDEN: i64 = i64::MAX / 4;

pub(super) struct Relaxation<'a> {
    pub problem: &'a mut Problem,
    linked: HashSet<[u32; 2], RandomState>,
    /// The links of each choice, as `2 * link + end`: first those to earlier choices, then those to later ones.
    incident: Vec<u32>,
    /// For each choice, where those two runs end.
    runs: Vec<u32>,
    /// Each choice's share of the bound.
    least: Vec<i64>,
    /// No picks cost less than this.
    pub bound: i64,
    /// For each option, the greatest bound found on the picks that include it.
    pub option_bounds: Vec<i64>,
    /// For each option, how much dearer than its choice's best it looked in the last sweep.
    pub regrets: Vec<i64>,
    scratch: Vec<i64>,
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a mut Problem) -> Result<Self> {
        let (choices, options) = (problem.choices.len(), problem.partners.len());
        let mut relaxation = Self {
            linked: HashSet::default(),
            incident: Vec::new(),
            runs: Vec::new(),
            least: memory::zeroed(choices)?,
            bound: 0,
            option_bounds: memory::zeroed(options)?,
            regrets: memory::zeroed(options)?,
            scratch: memory::zeroed(1 + (0..choices).map(|choice| problem.options(choice).len()).max().unwrap_or(0))?,
            problem,
        };
        for link in 0..relaxation.problem.links.len() {
            relaxation.note(relaxation.problem.links[link].ends)?;
        }
        for [u, v] in relaxation.problem.chain_steps()? {
            if relaxation.problem.partners_of(u).last() >= relaxation.problem.partners_of(v).first() {
                relaxation.link([u, v])?;
            }
        }
        Ok(relaxation)
    }

    /// Records that two choices are linked. False if they were already.
    fn note(&mut self, ends: [usize; 2]) -> Result<bool> {
        self.linked.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        Ok(self.linked.insert(ends.map(|end| end as u32)))
    }

    fn link(&mut self, ends: [usize; 2]) -> Result<()> {
        if self.note(ends)? { self.problem.link(ends, std::iter::repeat(0)) } else { Ok(()) }
    }

    pub fn degree(&self, choice: usize) -> usize {
        self.run(choice, 0).len() + self.run(choice, 1).len()
    }

    /// The places in `incident` of a choice's links to earlier choices (0) or later ones (1).
    fn run(&self, choice: usize, which: usize) -> std::ops::Range<usize> {
        let run = 2 * choice + which;
        run.checked_sub(1).map_or(0, |previous| self.runs[previous] as usize)..self.runs[run] as usize
    }

    fn index_links(&mut self) -> Result<()> {
        let ends = || self.problem.links.iter().flat_map(|link| [2 * link.ends[0] + 1, 2 * link.ends[1]]);
        let mut runs = memory::zeroed(2 * self.problem.choices.len())?;
        ends().for_each(|run| runs[run] += 1);
        sizes_to_starts(&mut runs);
        let mut incident = memory::zeroed(2 * self.problem.links.len())?;
        ends().enumerate().for_each(|(end, run)| incident[take_place(&mut runs, run as u32)] = end as u32);
        (self.runs, self.incident) = (runs, incident);
        Ok(())
    }

    /// Sweeps back and forth to raise the bound. Returns a guess and its cost, and links what crosses in it.
    pub fn round(&mut self, budget: &mut Budget) -> Result<(Picks, i64)> {
        if self.runs.is_empty() || self.incident.len() < 2 * self.problem.links.len() {
            self.index_links()?;
        }
        let choices = self.problem.choices.len();
        let mut picks = memory::with_capacity(choices)?;
        for choice in (0..choices).rev() {
            self.visit(choice, 1, budget)?;
        }
        // After a whole sweep no link has a negative cost left, so from here on the bound is sound.
        for choice in 0..choices {
            picks.push(self.pick(choice, &picks));
            self.visit(choice, 0, budget)?;
            for option in self.problem.options(choice) {
                self.option_bounds[option] = self.option_bounds[option].max(self.bound + self.regrets[option]);
            }
        }
        let own: i64 = picks.iter().map(|&option| self.problem.costs[option]).sum();
        let crossings = self.link_crossings(&picks, budget)?;
        Ok((picks, own + crossings))
    }

    /// Draws cost in from the run of links `behind` a choice, and passes it on to the other run.
    fn visit(&mut self, choice: usize, behind: usize, budget: &mut Budget) -> Result<()> {
        let (options, from, to) =
            (self.problem.options(choice), self.run(choice, behind), self.run(choice, 1 - behind));
        let mut steps = 20 + (options.len() + 4) * (2 + from.len() + to.len());
        for place in from.clone() {
            steps += 10 + 2 * self.draw(self.incident[place] as usize);
        }
        let Problem { choices, costs, links, messages, .. } = &mut *self.problem;
        let start = |place: usize| links[self.incident[place] as usize / 2].messages[self.incident[place] as usize % 2];
        let regrets = &mut self.regrets[options.clone()];
        regrets.iter_mut().zip(&costs[options]).for_each(|(regret, cost)| *regret = cost * UNIT);
        for place in from.clone().chain(to.clone()) {
            regrets.iter_mut().zip(&messages[start(place)..]).for_each(|(regret, message)| *regret += message);
        }
        let least = regrets.iter().copied().min().unwrap_or(0);
        self.bound += least - std::mem::replace(&mut self.least[choice], least);

        let chained = |place: &usize| {
            let [u, v] = links[self.incident[*place] as usize / 2].ends;
            choices[u].same_chain(choices[v])
        };
        let chain = to.clone().find(chained);
        let others = from.len().max(to.len()).max(1) as i64;
        let weight = if chain.is_some() { CHAIN_WEIGHT * others } else { 0 };
        let shares = &mut self.scratch[..regrets.len()];
        for (regret, share) in regrets.iter_mut().zip(&mut *shares) {
            *regret -= least;
            *share = *regret / (others + weight);
        }
        for place in to {
            messages[start(place)..].iter_mut().zip(&*shares).for_each(|(message, share)| *message -= share);
        }
        if let Some(place) = chain {
            messages[start(place)..].iter_mut().zip(&*shares).for_each(|(message, share)| *message -= share * weight);
        }
        budget.spend(steps)
    }

    /// Sets the messages to one end of a link to the least that the link costs with each of that end's options.
    /// Returns the number of options at both ends.
    fn draw(&mut self, end: usize) -> usize {
        let link = self.problem.links[end / 2];
        let (here, there) = (link.ends[end % 2], link.ends[1 - end % 2]);
        let (mine, theirs) = (self.problem.options(here), self.problem.options(there));
        let Problem { choices, partners, messages, .. } = &mut *self.problem;
        let (here, there, mine, theirs) = (choices[here], choices[there], &partners[mine], &partners[theirs]);
        let (output, input) = (link.messages[end % 2], link.messages[1 - end % 2]);

        // The other end's options cross one of ours either up to some partner or from there on.
        let from_on = &mut self.scratch[..=theirs.len()];
        from_on[theirs.len()] = FORBIDDEN;
        for option in (0..theirs.len()).rev() {
            from_on[option] = from_on[option + 1].min(-messages[input + option]);
        }
        let (mut up_to, mut cut) = (FORBIDDEN, 0);
        for (option, &partner) in mine.iter().enumerate() {
            let edge = here.edge(partner);
            let (across, along) = (edge[there.side], edge[1 - there.side]);
            while theirs.get(cut).is_some_and(|&other| other < along) {
                up_to = up_to.min(-messages[input + cut]);
                cut += 1;
            }
            let comes_first = there.position < across;
            messages[output + option] = match (here.same_chain(there), comes_first) {
                (false, true) => up_to.min(from_on[cut] + UNIT),
                (false, false) => from_on[cut].min(up_to + UNIT),
                (true, true) => up_to,
                (true, false) => from_on[cut + usize::from(theirs.get(cut) == Some(&along))],
            };
        }
        mine.len() + theirs.len()
    }

    /// The best option given the earlier choices' picks, and what the messages say of the later choices.
    fn pick(&mut self, choice: usize, picks: &[usize]) -> usize {
        let (options, earlier, later) = (self.problem.options(choice), self.run(choice, 0), self.run(choice, 1));
        let Problem { choices, partners, costs, links, messages, .. } = &*self.problem;
        let totals = &mut self.scratch[..options.len()];
        totals.iter_mut().zip(&costs[options.clone()]).for_each(|(total, cost)| *total = cost * UNIT);
        for &end in &self.incident[later] {
            let messages = &messages[links[end as usize / 2].messages[0]..];
            totals.iter_mut().zip(messages).for_each(|(total, message)| *total += message);
        }
        for &end in &self.incident[earlier] {
            let other = links[end as usize / 2].ends[0];
            let taken = partners[picks[other]];
            let (chained, edge) = (choices[other].same_chain(choices[choice]), choices[other].edge(taken));
            for (total, &partner) in totals.iter_mut().zip(&partners[options.clone()]) {
                *total += match chained {
                    true => FORBIDDEN * i64::from(partner <= taken),
                    false => UNIT * i64::from(cross(edge, choices[choice].edge(partner))),
                };
            }
        }
        options.start + (0..totals.len()).min_by_key(|&option| totals[option]).unwrap_or(0)
    }

    /// Links the choices whose picks cross, found as the swaps of an insertion sort, and counts them.
    fn link_crossings(&mut self, picks: &[usize], budget: &mut Budget) -> Result<i64> {
        let mut edges = memory::collect(self.problem.edges(picks)?.into_iter().zip(0..))?;
        edges.sort_unstable();
        let mut crossings = 0;
        for next in 0..edges.len() {
            let mut place = next;
            while place > 0 && edges[place - 1].0[1] > edges[place].0[1] {
                let (u, v): (usize, usize) = (edges[place - 1].1, edges[place].1);
                self.link([u.min(v), u.max(v)])?;
                budget.check_room(self.problem.size())?;
                edges.swap(place - 1, place);
                place -= 1;
            }
            crossings += (next - place) as i64;
            budget.spend(20 + 10 * (next - place))?;
        }
        Ok(crossings)
    }
}
