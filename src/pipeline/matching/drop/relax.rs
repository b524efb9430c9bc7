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
use std::hint::select_unpredictable;
use std::ops::Range;

use foldhash::fast::RandomState;

use super::budget::Budget;
use super::problem::{End, Link, Picks, Problem};
use crate::base::buckets::{sizes_to_starts, take_place};
use crate::base::error::{Error, Result};
use crate::base::memory;

/// One crossing, in the fixed-point numbers of messages and bounds.
pub(super) const UNIT: i64 = 1 << 16;

/// The link along a chain gets this many times as much as all others together. A lost word shifts every later
/// copy of it, and with equal shares that news takes hundreds of sweeps to travel down the chain.
const CHAIN_WEIGHT: i64 = 12;

const FORBIDDEN: i64 = i64::MAX / 4;

/// The steps that it takes to begin on a choice, on a link, and on a loop over options, which then take one each.
const CHOICE_STEPS: usize = 20;
const LINK_STEPS: usize = 10;
const LOOP_STEPS: usize = 4;

/// Which way a link leads from a choice, in the problem's order of choices.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Back,
    Ahead,
}

impl Direction {
    fn opposite(self) -> Self {
        if self == Self::Back { Self::Ahead } else { Self::Back }
    }

    /// The end of a link that it leads away from in this direction, and the end that it leads to.
    fn ends(self, link: &Link) -> (End, End) {
        if self == Self::Ahead { (link.earlier, link.later) } else { (link.later, link.earlier) }
    }
}

/// The links of each choice in each direction, as consecutive runs of one vector.
#[derive(Default)]
struct Incidence {
    links: Vec<u32>,
    run_ends: Vec<u32>,
}

impl Incidence {
    fn new(problem: &Problem) -> Result<Self> {
        let runs = |link: &Link| [Direction::Ahead, Direction::Back].map(|way| Self::run(way.ends(link).0.choice, way));
        let mut run_ends = memory::zeroed(2 * problem.choices.len())?;
        problem.links.iter().flat_map(runs).for_each(|run| run_ends[run] += 1);
        sizes_to_starts(&mut run_ends);
        let mut links = memory::zeroed(2 * problem.links.len())?;
        for (index, link) in problem.links.iter().enumerate() {
            runs(link).into_iter().for_each(|run| links[take_place(&mut run_ends, run as u32)] = index as u32);
        }
        Ok(Self { links, run_ends })
    }

    fn run(choice: usize, direction: Direction) -> usize {
        2 * choice + direction as usize
    }

    /// The places in `links` of a choice's links in one direction.
    fn places(&self, choice: usize, direction: Direction) -> Range<usize> {
        let run = Self::run(choice, direction);
        let start = if run == 0 { 0 } else { self.run_ends[run - 1] };
        start as usize..self.run_ends[run] as usize
    }

    /// For each of those links, the choice's own end and the other.
    fn ends<'a>(
        &'a self,
        links: &'a [Link],
        choice: usize,
        direction: Direction,
    ) -> impl ExactSizeIterator<Item = (End, End)> + Clone + 'a {
        self.links[self.places(choice, direction)].iter().map(move |&link| direction.ends(&links[link as usize]))
    }
}

pub(super) struct Relaxation<'a> {
    pub problem: &'a mut Problem,
    /// The earlier and the later choice of each link.
    linked: HashSet<(u32, u32), RandomState>,
    incidence: Incidence,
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
            incidence: Incidence::default(),
            least: memory::zeroed(choices)?,
            bound: 0,
            option_bounds: memory::zeroed(options)?,
            regrets: memory::zeroed(options)?,
            scratch: memory::zeroed(1 + (0..choices).map(|choice| problem.options(choice).len()).max().unwrap_or(0))?,
            problem,
        };
        for index in 0..relaxation.problem.links.len() {
            let Link { earlier, later } = relaxation.problem.links[index];
            relaxation.note(earlier.choice, later.choice)?;
        }
        for (earlier, later) in relaxation.problem.chain_steps()? {
            if relaxation.problem.partners_of(earlier).last() >= relaxation.problem.partners_of(later).first() {
                relaxation.link(earlier, later)?;
            }
        }
        Ok(relaxation)
    }

    /// Records that two choices are linked. False if they were already.
    fn note(&mut self, earlier: usize, later: usize) -> Result<bool> {
        self.linked.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        Ok(self.linked.insert((earlier as u32, later as u32)))
    }

    fn link(&mut self, earlier: usize, later: usize) -> Result<()> {
        if self.note(earlier, later)? { self.problem.link(earlier, later, std::iter::repeat(0)) } else { Ok(()) }
    }

    pub fn degree(&self, choice: usize) -> usize {
        self.incidence.places(choice, Direction::Back).len() + self.incidence.places(choice, Direction::Ahead).len()
    }

    /// Sweeps back and forth to raise the bound. Returns a guess and its cost, and links what crosses in it.
    pub fn round(&mut self, budget: &mut Budget) -> Result<(Picks, i64)> {
        if self.incidence.run_ends.is_empty() || self.incidence.links.len() < 2 * self.problem.links.len() {
            self.incidence = Incidence::new(self.problem)?;
        }
        let choices = self.problem.choices.len();
        let mut picks = memory::with_capacity(choices)?;
        for choice in (0..choices).rev() {
            self.visit(choice, Direction::Back, budget)?;
        }
        // After a whole sweep no link has a negative cost left, so from here on the bound is sound.
        for choice in 0..choices {
            picks.push(self.pick(choice, &picks));
            self.visit(choice, Direction::Ahead, budget)?;
            for option in self.problem.options(choice) {
                self.option_bounds[option] = self.option_bounds[option].max(self.bound + self.regrets[option]);
            }
        }
        let own: i64 = picks.iter().map(|&option| self.problem.costs[option]).sum();
        let crossings = self.link_crossings(&picks, budget)?;
        Ok((picks, own + crossings))
    }

    /// Draws cost in from the links that the sweep has passed, and passes it on to those in its direction.
    fn visit(&mut self, choice: usize, onward: Direction, budget: &mut Budget) -> Result<()> {
        let options = self.problem.options(choice);
        // There is a loop over the options for each link, one to start and one to finish.
        let mut steps = CHOICE_STEPS + (LOOP_STEPS + options.len()) * (self.degree(choice) + 2);
        for place in self.incidence.places(choice, onward.opposite()) {
            let (here, there) = onward.opposite().ends(&self.problem.links[self.incidence.links[place] as usize]);
            self.draw(here, there);
            steps += LINK_STEPS + 2 * (options.len() + self.problem.options(there.choice).len());
        }
        let Problem { choices, costs, links, messages, .. } = &mut *self.problem;
        let [from, to] = [onward.opposite(), onward].map(|direction| self.incidence.ends(links, choice, direction));
        let regrets = &mut self.regrets[options.clone()];
        regrets.iter_mut().zip(&costs[options]).for_each(|(regret, cost)| *regret = cost * UNIT);
        for (here, _) in from.clone().chain(to.clone()) {
            regrets.iter_mut().zip(&messages[here.messages..]).for_each(|(regret, message)| *regret += message);
        }
        let least = regrets.iter().copied().min().unwrap_or(0);
        self.bound += least - std::mem::replace(&mut self.least[choice], least);

        let chained = to.clone().find(|(_, there)| choices[choice].same_chain(choices[there.choice]));
        let others = from.len().max(to.len()).max(1) as i64;
        let weight = if chained.is_some() { CHAIN_WEIGHT * others } else { 0 };
        let shares = &mut self.scratch[..regrets.len()];
        for (regret, share) in regrets.iter_mut().zip(&mut *shares) {
            *regret -= least;
            *share = *regret / (others + weight);
        }
        let mut pass_on = |here: End, times: i64| {
            messages[here.messages..].iter_mut().zip(&*shares).for_each(|(message, share)| *message -= share * times);
        };
        to.for_each(|(here, _)| pass_on(here, 1));
        if let Some((here, _)) = chained {
            pass_on(here, weight);
        }
        budget.spend(steps)
    }

    /// Sets the messages to one end of a link to the least that the link costs with each of that end's options.
    fn draw(&mut self, here: End, there: End) {
        let (own_options, other_options) = (self.problem.options(here.choice), self.problem.options(there.choice));
        let Problem { choices, partners, messages, .. } = &mut *self.problem;
        let (own, other) = (choices[here.choice], choices[there.choice]);
        let (own_partners, other_partners) = (&partners[own_options], &partners[other_options]);

        // Each of our options cuts the other end's in two, and crosses those on one side of the cut. So the least
        // cost that the link holds before the cut, and from the cut on, is all that matters.
        let least_from = &mut self.scratch[..=other_partners.len()];
        least_from[other_partners.len()] = FORBIDDEN;
        for option in (0..other_partners.len()).rev() {
            least_from[option] = least_from[option + 1].min(-messages[there.messages + option]);
        }
        let (mut least_before, mut cut) = (FORBIDDEN, 0);
        for (option, &partner) in own_partners.iter().enumerate() {
            let edge = own.edge(partner);
            let among_their_partners = edge[other.side.other()];
            while other_partners.get(cut).is_some_and(|&theirs| theirs < among_their_partners) {
                least_before = least_before.min(-messages[there.messages + cut]);
                cut += 1;
            }
            let other_comes_first = other.position < edge[other.side];
            messages[here.messages + option] = match (own.same_chain(other), other_comes_first) {
                (false, true) => least_before.min(least_from[cut] + UNIT),
                (false, false) => least_from[cut].min(least_before + UNIT),
                (true, true) => least_before,
                // Two copies of a chain cannot share a partner either.
                (true, false) if other_partners.get(cut) == Some(&partner) => least_from[cut + 1],
                (true, false) => least_from[cut],
            };
        }
    }

    /// The best option given the earlier choices' picks, and what the messages say of the later choices.
    fn pick(&mut self, choice: usize, picks: &[usize]) -> usize {
        let options = self.problem.options(choice);
        let Problem { choices, partners, costs, links, messages, .. } = &*self.problem;
        let totals = &mut self.scratch[..options.len()];
        totals.iter_mut().zip(&costs[options.clone()]).for_each(|(total, cost)| *total = cost * UNIT);
        for (here, _) in self.incidence.ends(links, choice, Direction::Ahead) {
            totals.iter_mut().zip(&messages[here.messages..]).for_each(|(total, message)| *total += message);
        }
        for (_, there) in self.incidence.ends(links, choice, Direction::Back) {
            let (other, taken) = (choices[there.choice], partners[picks[there.choice]]);
            let (chained, edge) = (other.same_chain(choices[choice]), other.edge(taken));
            for (total, &partner) in totals.iter_mut().zip(&partners[options.clone()]) {
                *total += if chained {
                    select_unpredictable(partner <= taken, FORBIDDEN, 0)
                } else {
                    select_unpredictable(edge.crosses(choices[choice].edge(partner)), UNIT, 0)
                };
            }
        }
        options.start + (0..totals.len()).min_by_key(|&option| totals[option]).unwrap_or(0)
    }

    /// Links the choices whose picks cross, found as the swaps of an insertion sort, and counts them.
    fn link_crossings(&mut self, picks: &[usize], budget: &mut Budget) -> Result<i64> {
        let mut edges = memory::collect(self.problem.edges(picks)?.into_iter().zip(0usize..))?;
        edges.sort_unstable();
        let mut crossings = 0;
        for next in 0..edges.len() {
            let (mut place, (edge, choice)) = (next, edges[next]);
            while let [.., (before, other)] = edges[..place]
                && before.b > edge.b
            {
                self.link(choice.min(other), choice.max(other))?;
                budget.check_room(self.problem.size())?;
                edges.swap(place - 1, place);
                place -= 1;
            }
            crossings += (next - place) as i64;
            budget.spend(CHOICE_STEPS + LINK_STEPS * (next - place))?;
        }
        Ok(crossings)
    }
}
