//! Cutting what is left of a problem into parts that can be solved one by one.
//!
//! The search has ruled some options out, and the others are *alive*. A choice is *undecided* if it has more than one
//! option alive. Its *span* is the range from the least to the greatest partner of these options.
//!
//! Whether two choices cross depends on both picks only if each has an option within the span of the other. Otherwise
//! one pick alone decides it, so the other pick may be taken as fixed, at any of its options.
//!
//! | `a` | `b` | Span of `x` | Span of `y` | Parts |
//! |---|---|---|---|---|
//! | `x y` | `y y x x` | 2 to 3 | 0 to 1 | Two, since `x` and `y` cross whatever they pick |
//! | `x y` | `y x y x` | 1 to 3 | 0 to 2 | One, since they cross unless `x` picks 1 and `y` picks 2 |
//!
//! The *base picks* are each choice's first option that is alive. A part is stated against them: its costs take the
//! choices outside it to have their base picks. So what a part saves on its base picks is saved for the whole problem.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::budget::Budget;
use super::problem::{Picks, Problem};
use super::sides::{Both, Side};
use crate::base::error::Result;
use crate::base::memory;

/// The steps that a split takes in any case.
const STEPS_PER_SPLIT: usize = 100;
/// The steps that a split takes for each word of the problem.
const SPLIT_STEPS_PER_WORD: usize = 4;
/// The steps that grouping takes for each undecided choice.
const GROUPING_STEPS_PER_CHOICE: usize = 20;
/// The steps that grouping takes for each [`Point`] within a choice's span.
const GROUPING_STEPS_PER_POINT: usize = 8;

/// A problem that is made of some choices and options of a larger one, the *whole*.
#[derive(Default)]
pub(super) struct Part {
    pub problem: Problem,
    /// For each choice of the part, its index in the whole.
    pub choices: Vec<usize>,
    /// For each option of the part, its index in the whole.
    pub options: Vec<usize>,
}

/// The place where a choice of the whole has gone.
#[derive(Clone, Copy)]
struct Place {
    /// The index of the part.
    part: usize,
    /// The index of the choice within that part.
    choice: usize,
}

/// Returns the base picks and the parts, with the largest part first. `is_alive` has a flag for each option of `whole`.
///
/// Returns `None` if the options that are alive allow no valid picks.
pub(super) fn split(whole: &Problem, is_alive: &[bool], budget: &mut Budget) -> Result<Option<(Picks, Vec<Part>)>> {
    budget.spend(STEPS_PER_SPLIT + SPLIT_STEPS_PER_WORD * whole.size())?;
    let Some(alive) = Alive::new(whole, is_alive)? else { return Ok(None) };
    let base_picks = memory::collect(alive.options.iter().map(|options| options[0]))?;
    let groups = group(&alive, budget)?;

    // An option's cost first gains its crossings with all base picks, and then loses those with its own part's.
    let base_crossings = whole.crossings(&whole.edges(&base_picks)?, budget)?;
    let (mut parts, places) = make_parts(&alive, groups, &base_crossings)?;
    for Part { problem, .. } in &mut parts {
        let own_base_edges = problem.edges(&problem.first_picks()?)?;
        problem.subtract_crossings(&own_base_edges, budget)?;
    }

    inherit_links(&alive, &places, &mut parts)?;
    parts.sort_unstable_by_key(|part| Reverse((part.options.len(), part.choices[0])));
    Ok(Some((base_picks, parts)))
}

/// Makes a part of each group. An option costs what it costs in the whole, plus its entry in `base_crossings`.
///
/// Also returns the place of each choice of the whole. A choice that is already decided has none.
fn make_parts(alive: &Alive, mut groups: Groups, base_crossings: &[i64]) -> Result<(Vec<Part>, Vec<Option<Place>>)> {
    let whole = alive.whole;
    let mut parts: Vec<Part> = Vec::new();
    let mut places: Vec<Option<Place>> = memory::filled(None, whole.choices.len())?;
    for choice in alive.undecided() {
        let first_of_group = groups.first(choice);
        let index = match places[first_of_group] {
            Some(place) => place.part,
            // The choices come in order, so a group without a part is one that starts with this choice.
            None => {
                memory::push(&mut parts, Part::default())?;
                parts.len() - 1
            }
        };
        let part = &mut parts[index];
        places[choice] = Some(Place { part: index, choice: part.choices.len() });
        memory::push(&mut part.choices, choice)?;
        for &option in &alive.options[choice] {
            memory::push(&mut part.options, option)?;
        }
        let partner_and_cost = |&option: &usize| (whole.partners[option], whole.costs[option] + base_crossings[option]);
        part.problem.add_choice(whole.choices[choice], alive.options[choice].iter().map(partner_and_cost))?;
    }
    Ok((parts, places))
}

/// Copies each link that lies within one part, with its messages. A part's bound then starts near the whole's last one.
fn inherit_links(alive: &Alive, places: &[Option<Place>], parts: &mut [Part]) -> Result<()> {
    let whole = alive.whole;
    for link in &whole.links {
        if let (Some(earlier), Some(later)) = (places[link.earlier.choice], places[link.later.choice])
            && earlier.part == later.part
        {
            let messages = [link.earlier, link.later].into_iter().flat_map(|end| {
                let first_option = whole.options(end.choice).start;
                let options = alive.options[end.choice].iter();
                options.map(move |option| whole.messages[end.first_message + option - first_option])
            });
            parts[earlier.part].problem.add_link(earlier.choice, later.choice, messages)?;
        }
    }
    Ok(())
}

/// The options of a problem that are alive, and that can keep their chain in order.
struct Alive<'a> {
    whole: &'a Problem,
    /// For each choice, the indices of these options in ascending order. No list is empty.
    options: Vec<Vec<usize>>,
}

impl<'a> Alive<'a> {
    /// Returns `None` if a choice is left without an option.
    fn new(whole: &'a Problem, is_alive: &[bool]) -> Result<Option<Self>> {
        let mut options = memory::with_capacity(whole.choices.len())?;
        for choice in 0..whole.choices.len() {
            let alive = memory::collect(whole.options(choice).filter(|&option| is_alive[option]))?;
            options.push(alive);
        }
        let neighbours = whole.chain_neighbours()?;
        // Going along a chain, each partner must lie after the least partner of the choice before.
        for &(earlier, later) in &neighbours {
            let Some(&floor) = options[earlier].first() else { return Ok(None) };
            options[later].retain(|&option| whole.partners[floor] < whole.partners[option]);
        }
        // Going back, each partner must lie before the greatest partner of the choice after.
        for &(earlier, later) in neighbours.iter().rev() {
            let Some(&ceiling) = options[later].last() else { return Ok(None) };
            options[earlier].retain(|&option| whole.partners[option] < whole.partners[ceiling]);
        }
        if options.iter().any(Vec::is_empty) {
            return Ok(None);
        }
        Ok(Some(Self { whole, options }))
    }

    /// Returns the choices that have more than one option left, in order.
    fn undecided(&self) -> impl Iterator<Item = usize> {
        (0..self.options.len()).filter(|&choice| self.options[choice].len() > 1)
    }

    /// Returns the range from the least to the greatest partner of `choice`.
    #[inline]
    fn span(&self, choice: usize) -> RangeInclusive<u32> {
        let options = &self.options[choice];
        self.whole.partners[options[0]]..=self.whole.partners[options[options.len() - 1]]
    }

    /// Returns whether `choice` has a [`Point`] within the span of `other`.
    #[inline]
    fn reaches_into(&self, choice: usize, other: usize) -> bool {
        let Problem { choices, partners, .. } = self.whole;
        let span = self.span(other);
        if choices[choice].side != choices[other].side {
            // The span lies in the sequence where `choice` itself stands.
            return span.contains(&choices[choice].position);
        }
        let options = &self.options[choice];
        let before_span = options.partition_point(|&option| partners[option] < *span.start());
        options.get(before_span).is_some_and(|&option| span.contains(&partners[option]))
    }
}

/// A position that a choice has in one sequence, either as its own or as a partner, and the index of that choice.
type Point = (u32, usize);

/// Returns the points of all undecided choices in each sequence, sorted by position.
fn sorted_points(alive: &Alive) -> Result<Both<Vec<Point>>> {
    let whole = alive.whole;
    let mut points = Both::<Vec<Point>>::default();
    for choice in alive.undecided() {
        let side = whole.choices[choice].side;
        memory::push(&mut points[side], (whole.choices[choice].position, choice))?;
        for &option in &alive.options[choice] {
            memory::push(&mut points[side.other()], (whole.partners[option], choice))?;
        }
    }
    for side in Side::BOTH {
        points[side].sort_unstable();
    }
    Ok(points)
}

/// Puts two undecided choices into one group if each has a point within the span of the other.
fn group(alive: &Alive, budget: &mut Budget) -> Result<Groups> {
    let points = sorted_points(alive)?;
    let mut groups = Groups::singletons(alive.options.len())?;
    for choice in alive.undecided() {
        let partner_side = alive.whole.choices[choice].side.other();
        let points = &points[partner_side];
        let span = alive.span(choice);
        let start = points.partition_point(|(position, _)| position < span.start());
        let end = points.partition_point(|(position, _)| position <= span.end());
        budget.spend(GROUPING_STEPS_PER_CHOICE + GROUPING_STEPS_PER_POINT * (end - start))?;
        // Each `other` has a point within the span of `choice`, so only the converse is left to test.
        for &(_, other) in &points[start..end] {
            let own_group = groups.first(choice);
            let other_group = groups.first(other);
            if own_group != other_group && alive.reaches_into(choice, other) {
                groups.merge(own_group, other_group);
            }
        }
    }
    Ok(groups)
}

/// Disjoint sets of choices, as a union-find forest. Each group is known by its first choice.
struct Groups {
    /// For each choice, an earlier choice of its group. The first choice of a group has itself.
    parents: Vec<usize>,
}

impl Groups {
    fn singletons(choices: usize) -> Result<Self> {
        Ok(Self { parents: memory::collect(0..choices)? })
    }

    /// Returns the first choice of the group that has `choice`, and shortens the path to it for later calls.
    fn first(&mut self, mut choice: usize) -> usize {
        while self.parents[choice] != choice {
            let grandparent = self.parents[self.parents[choice]];
            self.parents[choice] = grandparent;
            choice = grandparent;
        }
        choice
    }

    /// Merges two groups, given the first choice of each.
    fn merge(&mut self, first: usize, other_first: usize) {
        self.parents[first.max(other_first)] = first.min(other_first);
    }
}
