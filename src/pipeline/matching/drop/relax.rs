//! A lower bound on a problem's cost, by message passing.
//!
//! Adding up the least own cost of each choice gives a lower bound, but a weak one, since it ignores the crossings
//! among the picks. Take `x y` and `y y x x`. No option has an own cost, so that bound is 0, although `x` and `y` must
//! cross.
//!
//! A *link* between two choices holds the cost of their crossing, for each pair of their options. A *message* is an
//! amount that has been moved from a link to one option of one of its ends:
//!
//! ```text
//! an option's total         = its own cost + the messages to it
//! what a link still holds   = the crossing of the two picks − the messages to these two picks
//! ```
//!
//! So messages never change the cost of any set of picks. As long as no link holds a negative amount, the least totals
//! of all choices add up to a lower bound. In the example, the link holds one crossing for every pair of options. It
//! can send that to both options of `y`, which raises the bound to 1.
//!
//! A *sweep* visits the choices in order, or in reverse. Each choice draws in all the cost that the links behind it can
//! spare, and keeps its least total. What an option costs beyond that is its *regret*, which is passed to the links
//! ahead. That can only raise the bound. This is sequential tree-reweighted message passing (Kolmogorov, 2006), in
//! exact integers.
//!
//! Leaving a link out loses only cost, so the bound holds for any set of links. Two choices are linked once their picks
//! cross in a guess, which keeps a long document's links few. Neighbours along a chain are linked from the start if
//! they could get out of order, and their link forbids that.

use std::collections::HashSet;
use std::hint::select_unpredictable;

use foldhash::fast::RandomState;

use super::budget::Budget;
use super::incidence::{Direction, Incidence};
use super::problem::{Link, LinkEnd, Picks, Problem};
use crate::base::error::{Error, Result};
use crate::base::memory;

/// The cost of one crossing, in the fixed-point numbers of messages, totals and bounds.
pub(super) const ONE_CROSSING: i64 = 1 << 16;

/// Of a regret that is passed on, the link along the chain gets this many times as much as all others together. A lost
/// word shifts every later copy of it, and with equal shares that news takes hundreds of sweeps to travel down the
/// chain.
const CHAIN_LINK_WEIGHT: i64 = 12;

/// The cost of picks that put a chain out of order. It stands for infinity, but leaves room to add to it.
const FORBIDDEN_COST: i64 = i64::MAX / 4;

/// The steps that it takes to begin on a choice.
const STEPS_TO_BEGIN_CHOICE: usize = 20;
/// The steps that it takes to begin on a link.
const STEPS_TO_BEGIN_LINK: usize = 10;
/// The steps that it takes to begin a loop over options. Each option then takes one step.
const STEPS_TO_BEGIN_LOOP: usize = 4;
/// The steps that drawing from a link takes for each option of its two ends.
const DRAWING_STEPS_PER_OPTION: usize = 2;

/// The lower bound of one problem, which rises from round to round. Its fields count a crossing as [`ONE_CROSSING`].
pub(super) struct Relaxation<'a> {
    pub problem: &'a mut Problem,
    /// The earlier and the later choice of each link, so that no two choices are linked twice.
    linked: HashSet<(u32, u32), RandomState>,
    incidence: Incidence,
    /// For each choice, the least total of its options at its last visit. These add up to `bound`.
    least_totals: Vec<i64>,
    /// No picks cost less than this.
    pub bound: i64,
    /// For each option, the greatest lower bound so far on the cost of the picks that include that option.
    pub option_bounds: Vec<i64>,
    /// For each option, by how much its total exceeded the least total of its choice in the last sweep.
    pub regrets: Vec<i64>,
    /// Room for one number more than any choice has options. `visit`, `draw` and `best_option` each use it under a name
    /// of their own, and keep nothing in it between calls.
    scratch: Vec<i64>,
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a mut Problem) -> Result<Self> {
        let choices = problem.choices.len();
        let options = problem.partners.len();
        let most_options = (0..choices).map(|choice| problem.options(choice).len()).max().unwrap_or(0);
        let mut relaxation = Self {
            linked: HashSet::default(),
            incidence: Incidence::default(),
            least_totals: memory::zeroed(choices)?,
            bound: 0,
            option_bounds: memory::zeroed(options)?,
            regrets: memory::zeroed(options)?,
            scratch: memory::zeroed(most_options + 1)?,
            problem,
        };
        relaxation.record_inherited_links()?;
        relaxation.link_chain_neighbours()?;
        Ok(relaxation)
    }

    /// Records the links that the problem has taken over from a larger problem.
    fn record_inherited_links(&mut self) -> Result<()> {
        for index in 0..self.problem.links.len() {
            let Link { earlier, later } = self.problem.links[index];
            self.record_link(earlier.choice, later.choice)?;
        }
        Ok(())
    }

    /// Links the neighbours along each chain that could get out of order.
    fn link_chain_neighbours(&mut self) -> Result<()> {
        for (earlier, later) in self.problem.chain_neighbours()? {
            let do_partners_overlap =
                self.problem.partners_of(earlier).last() >= self.problem.partners_of(later).first();
            if do_partners_overlap {
                self.link(earlier, later)?;
            }
        }
        Ok(())
    }

    /// Records that two choices are linked. Returns whether that is new.
    fn record_link(&mut self, earlier: usize, later: usize) -> Result<bool> {
        self.linked.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        Ok(self.linked.insert((earlier as u32, later as u32)))
    }

    /// Links two choices with messages of 0, unless they are linked already.
    fn link(&mut self, earlier: usize, later: usize) -> Result<()> {
        let is_new = self.record_link(earlier, later)?;
        if is_new {
            self.problem.add_link(earlier, later, std::iter::repeat(0))?;
        }
        Ok(())
    }

    /// Returns the number of links that `choice` had when the last round began.
    pub fn degree(&self, choice: usize) -> usize {
        self.incidence.places(choice, Direction::Back).len() + self.incidence.places(choice, Direction::Ahead).len()
    }

    /// Sweeps back and then ahead to raise the bound, and makes a guess on the way.
    ///
    /// Returns the guess and its cost in whole crossings. The choices that cross in the guess are linked.
    pub fn round(&mut self, budget: &mut Budget) -> Result<(Picks, i64)> {
        if self.incidence.is_stale(self.problem) {
            self.incidence = Incidence::new(self.problem)?;
        }
        let choices = self.problem.choices.len();
        let mut picks = memory::with_capacity(choices)?;
        for choice in (0..choices).rev() {
            self.visit(choice, Direction::Back, budget)?;
        }
        // After a whole sweep no link holds a negative amount, so from here on the bound is sound.
        for choice in 0..choices {
            let pick = self.best_option(choice, &picks);
            picks.push(pick);
            self.visit(choice, Direction::Ahead, budget)?;
            // Picks that include an option pay its regret on top of the bound.
            for option in self.problem.options(choice) {
                self.option_bounds[option] = self.option_bounds[option].max(self.bound + self.regrets[option]);
            }
        }
        let own_cost = self.problem.own_cost(&picks);
        let crossings = self.link_crossing_picks(&picks, budget)?;
        Ok((picks, own_cost + crossings))
    }

    /// Draws cost in from the links that the sweep has passed, and passes the regrets on to the links that lead
    /// `onward`.
    fn visit(&mut self, choice: usize, onward: Direction, budget: &mut Budget) -> Result<()> {
        let options = self.problem.options(choice);
        // There is a loop over the options for each link, one to start and one to finish.
        let loops = self.degree(choice) + 2;
        let own_steps = STEPS_TO_BEGIN_CHOICE + (STEPS_TO_BEGIN_LOOP + options.len()) * loops;
        let drawing_steps = self.draw_from_links(choice, options.len(), onward.opposite());

        // The least total goes into the bound. The totals are kept where the regrets will be.
        let Problem { choices, costs, links, messages, .. } = &mut *self.problem;
        let passed_links = self.incidence.ends(links, choice, onward.opposite());
        let onward_links = self.incidence.ends(links, choice, onward);
        let totals = &mut self.regrets[options.clone()];
        add_up_totals(totals, &costs[options], messages, passed_links.clone().chain(onward_links.clone()));
        let least_total = totals.iter().copied().min().unwrap_or(0);
        self.bound += least_total - self.least_totals[choice];
        self.least_totals[choice] = least_total;

        // Each regret is cut into shares: one for each link in the busier direction, and more for the chain's link.
        let chain_link = onward_links.clone().find(|(_, there)| choices[choice].same_chain(choices[there.choice]));
        let plain_shares = passed_links.len().max(onward_links.len()).max(1) as i64;
        let chain_shares = if chain_link.is_some() { CHAIN_LINK_WEIGHT * plain_shares } else { 0 };
        let regrets = totals;
        let shares = &mut self.scratch[..regrets.len()];
        for (regret, share) in regrets.iter_mut().zip(&mut *shares) {
            *regret -= least_total;
            *share = *regret / (plain_shares + chain_shares);
        }

        onward_links.for_each(|(here, _)| pass_to_link(messages, here, shares, 1));
        if let Some((here, _)) = chain_link {
            pass_to_link(messages, here, shares, chain_shares);
        }
        budget.spend(own_steps + drawing_steps)
    }

    /// Draws from each link that leads from `choice` in `direction`. Returns the steps that this took.
    #[inline(always)]
    fn draw_from_links(&mut self, choice: usize, own_options: usize, direction: Direction) -> usize {
        let mut steps = 0;
        for place in self.incidence.places(choice, direction) {
            let link = &self.problem.links[self.incidence.link_at(place)];
            let (here, there) = direction.ends(link);
            self.draw(here, there);
            let options = own_options + self.problem.options(there.choice).len();
            steps += STEPS_TO_BEGIN_LINK + DRAWING_STEPS_PER_OPTION * options;
        }
        steps
    }

    /// Moves all the cost that a link can spare to its end `here`.
    ///
    /// The message to each option of `here` becomes the least, over the options of `there`, of their crossing less the
    /// message to the option of `there`. Trying all pairs would take quadratic time. But each option of `here` *cuts*
    /// the options of `there` in two, and crosses exactly those on one side of the cut. So all that matters is the
    /// least negated message before the cut, and the least from the cut on.
    fn draw(&mut self, here: LinkEnd, there: LinkEnd) {
        let own_options = self.problem.options(here.choice);
        let other_options = self.problem.options(there.choice);
        let Problem { choices, partners, messages, .. } = &mut *self.problem;
        let own = choices[here.choice];
        let other = choices[there.choice];
        let own_partners = &partners[own_options];
        let other_partners = &partners[other_options];

        let least_from = &mut self.scratch[..=other_partners.len()];
        least_from[other_partners.len()] = FORBIDDEN_COST;
        for option in (0..other_partners.len()).rev() {
            least_from[option] = least_from[option + 1].min(-messages[there.first_message + option]);
        }

        let mut least_before = FORBIDDEN_COST;
        let mut cut = 0;
        for (option, &partner) in own_partners.iter().enumerate() {
            // The cut is where this edge ends in the sequence that has the partners of `other`. It only moves on.
            let edge = own.edge(partner);
            let cut_position = edge[other.side.other()];
            while other_partners.get(cut).is_some_and(|&other_partner| other_partner < cut_position) {
                least_before = least_before.min(-messages[there.first_message + cut]);
                cut += 1;
            }
            let other_comes_first = other.position < edge[other.side];
            messages[here.first_message + option] = match (own.same_chain(other), other_comes_first) {
                // If `other` comes first, it crosses with its options from the cut on, and otherwise with those before.
                (false, true) => least_before.min(least_from[cut] + ONE_CROSSING),
                (false, false) => least_from[cut].min(least_before + ONE_CROSSING),
                // Within a chain, the options that would cross are forbidden. So is an option with the same partner.
                (true, true) => least_before,
                (true, false) if other_partners.get(cut) == Some(&partner) => least_from[cut + 1],
                (true, false) => least_from[cut],
            };
        }
    }

    /// Returns the best option of `choice`, given the earlier choices' `picks` and the later choices' messages.
    fn best_option(&mut self, choice: usize, picks: &[usize]) -> usize {
        let options = self.problem.options(choice);
        let Problem { choices, partners, costs, links, messages, .. } = &*self.problem;
        let totals = &mut self.scratch[..options.len()];
        add_up_totals(totals, &costs[options.clone()], messages, self.incidence.ends(links, choice, Direction::Ahead));
        // The earlier choices have picked, so their true crossings take the place of their messages.
        for (_, there) in self.incidence.ends(links, choice, Direction::Back) {
            let other = choices[there.choice];
            let other_partner = partners[picks[there.choice]];
            let is_same_chain = other.same_chain(choices[choice]);
            let other_edge = other.edge(other_partner);
            for (total, &partner) in totals.iter_mut().zip(&partners[options.clone()]) {
                // `select_unpredictable` is an `if` without a branch, since these conditions follow no pattern.
                *total += if is_same_chain {
                    select_unpredictable(partner <= other_partner, FORBIDDEN_COST, 0)
                } else {
                    select_unpredictable(other_edge.crosses(choices[choice].edge(partner)), ONE_CROSSING, 0)
                };
            }
        }
        let cheapest = (0..totals.len()).min_by_key(|&option| totals[option]).unwrap_or(0);
        options.start + cheapest
    }

    /// Links each two choices whose `picks` cross, and returns the number of these crossings.
    ///
    /// The edges are put in the order of `a`, and are then sorted by `b` with an insertion sort. Each swap is a
    /// crossing.
    fn link_crossing_picks(&mut self, picks: &[usize], budget: &mut Budget) -> Result<i64> {
        let mut edges_with_choices = memory::collect(self.problem.edges(picks)?.into_iter().zip(0usize..))?;
        edges_with_choices.sort_unstable();
        let mut crossings = 0;
        for next in 0..edges_with_choices.len() {
            let (edge, choice) = edges_with_choices[next];
            let mut place = next;
            while let [.., (edge_before, other)] = edges_with_choices[..place]
                && edge_before.b > edge.b
            {
                self.link(choice.min(other), choice.max(other))?;
                budget.check_room(self.problem.size())?;
                edges_with_choices.swap(place - 1, place);
                place -= 1;
            }
            let swaps = next - place;
            crossings += swaps as i64;
            budget.spend(STEPS_TO_BEGIN_CHOICE + STEPS_TO_BEGIN_LINK * swaps)?;
        }
        Ok(crossings)
    }
}

/// Sets the total of each option of one choice to its own cost, plus its messages from `links`.
///
/// Each of `links` is given as the end at that choice and the other end.
#[inline(always)]
fn add_up_totals(
    totals: &mut [i64],
    own_costs: &[i64],
    messages: &[i64],
    links: impl Iterator<Item = (LinkEnd, LinkEnd)>,
) {
    totals.iter_mut().zip(own_costs).for_each(|(total, cost)| *total = cost * ONE_CROSSING);
    for (here, _) in links {
        totals.iter_mut().zip(&messages[here.first_message..]).for_each(|(total, message)| *total += message);
    }
}

/// Moves `share_count` times its entry in `shares` from each option of the end `here` to the link.
#[inline(always)]
fn pass_to_link(messages: &mut [i64], here: LinkEnd, shares: &[i64], share_count: i64) {
    let messages = &mut messages[here.first_message..];
    messages.iter_mut().zip(shares).for_each(|(message, share)| *message -= share * share_count);
}
