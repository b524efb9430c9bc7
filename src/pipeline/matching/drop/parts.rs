//! Cutting what is left of a problem into parts that can be solved one by one.
//!
//! Whether two choices cross depends on both picks only if each has an option within the span of the other's
//! partners. Otherwise one pick alone decides it, so the other may be taken as fixed, at any of its options.

use std::cmp::Reverse;

use super::budget::Budget;
use super::problem::{Picks, Problem};
use super::sides::{Both, Side};
use crate::base::error::Result;
use crate::base::memory;

/// The steps that a split takes: in any case, and for each word of the problem.
const SPLIT_STEPS: usize = 100;
const WORD_STEPS: usize = 4;
/// The steps that grouping takes for each choice, and for each option of another choice within its span.
const CHOICE_STEPS: usize = 20;
const NEIGHBOUR_STEPS: usize = 8;

/// A problem made of some choices and options of a larger one.
#[derive(Default)]
pub(super) struct Part {
    pub problem: Problem,
    /// For each choice, its index in the whole.
    pub choices: Vec<usize>,
    /// For each option, its index in the whole.
    pub options: Vec<usize>,
}

/// Where a choice of the whole has gone.
#[derive(Clone, Copy)]
struct Place {
    part: usize,
    choice: usize,
}

/// The parts, largest first, with valid picks for the whole that they are stated against: each choice's
/// first option that is `alive`. `None` if the options alive leave no valid picks.
pub(super) fn split(whole: &Problem, alive: &[bool], budget: &mut Budget) -> Result<Option<(Picks, Vec<Part>)>> {
    budget.spend(SPLIT_STEPS + WORD_STEPS * whole.size())?;
    let Some(alive) = in_order(whole, alive)? else { return Ok(None) };
    let picks = memory::collect(alive.iter().map(|options| options[0]))?;
    let mut groups = group(whole, &alive, budget)?;

    // An option's cost gains its crossings with all these picks, and then loses those within its part.
    let crossings = whole.crossings(&whole.edges(&picks)?, budget)?;
    let mut parts: Vec<Part> = Vec::new();
    let mut places: Vec<Option<Place>> = memory::filled(None, alive.len())?;
    for choice in (0..alive.len()).filter(|&choice| alive[choice].len() > 1) {
        let first = groups.first(choice);
        if first == choice {
            memory::push(&mut parts, Part::default())?;
        }
        let index = places[first].map_or(parts.len() - 1, |place| place.part);
        let part = &mut parts[index];
        places[choice] = Some(Place { part: index, choice: part.choices.len() });
        memory::push(&mut part.choices, choice)?;
        alive[choice].iter().try_for_each(|&option| memory::push(&mut part.options, option))?;
        let options = alive[choice].iter().map(|&o| (whole.partners[o], whole.costs[o] + crossings[o]));
        part.problem.push(whole.choices[choice], options)?;
    }
    for Part { problem, .. } in &mut parts {
        problem.add_crossings(&problem.edges(&problem.first_picks()?)?, -1, budget)?;
    }
    // Messages carry over, so that a part's bound starts near where the whole's left off.
    for link in &whole.links {
        if let (Some(earlier), Some(later)) = (places[link.earlier.choice], places[link.later.choice])
            && earlier.part == later.part
        {
            let messages = [link.earlier, link.later].into_iter().flat_map(|end| {
                let start = whole.options(end.choice).start;
                alive[end.choice].iter().map(move |option| whole.messages[end.messages + option - start])
            });
            parts[earlier.part].problem.link(earlier.choice, later.choice, messages)?;
        }
    }
    parts.sort_unstable_by_key(|part| Reverse((part.options.len(), part.choices[0])));
    Ok(Some((picks, parts)))
}

/// Each choice's options that are alive and can keep their chain in order. `None` if a choice has none.
fn in_order(whole: &Problem, alive: &[bool]) -> Result<Option<Vec<Vec<usize>>>> {
    let mut left = memory::with_capacity(whole.choices.len())?;
    for choice in 0..whole.choices.len() {
        left.push(memory::collect(whole.options(choice).filter(|&option| alive[option]))?);
    }
    let steps = whole.chain_steps()?;
    for &(u, v) in &steps {
        let floor = left[u].first().copied();
        left[v].retain(|&option| floor.is_some_and(|floor| whole.partners[floor] < whole.partners[option]));
    }
    for &(u, v) in steps.iter().rev() {
        let ceiling = left[v].last().copied();
        left[u].retain(|&option| ceiling.is_some_and(|ceiling| whole.partners[option] < whole.partners[ceiling]));
    }
    Ok(left.iter().all(|options| !options.is_empty()).then_some(left))
}

/// Disjoint sets of choices, each known by its first.
struct Groups(Vec<usize>);

impl Groups {
    fn first(&mut self, mut choice: usize) -> usize {
        while self.0[choice] != choice {
            self.0[choice] = self.0[self.0[choice]];
            choice = self.0[choice];
        }
        choice
    }
}

/// Groups the choices that affect each other.
fn group(whole: &Problem, alive: &[Vec<usize>], budget: &mut Budget) -> Result<Groups> {
    let open = || (0..alive.len()).filter(|&choice| alive[choice].len() > 1);
    let span =
        |choice: usize| whole.partners[alive[choice][0]]..=whole.partners[alive[choice][alive[choice].len() - 1]];
    // For each sequence, the positions that open choices have there, as their own or as a partner.
    let mut points = Both::<Vec<_>>::default();
    for choice in open() {
        let side = whole.choices[choice].side;
        memory::push(&mut points[side], (whole.choices[choice].position, choice))?;
        alive[choice].iter().try_for_each(|&o| memory::push(&mut points[side.other()], (whole.partners[o], choice)))?;
    }
    Side::BOTH.into_iter().for_each(|side| points[side].sort_unstable());

    let mut groups = Groups(memory::collect(0..alive.len())?);
    for u in open() {
        let (points, within) = (&points[whole.choices[u].side.other()], span(u));
        let start = points.partition_point(|(point, _)| point < within.start());
        let end = points.partition_point(|(point, _)| point <= within.end());
        budget.spend(CHOICE_STEPS + NEIGHBOUR_STEPS * (end - start))?;
        for &(_, v) in &points[start..end] {
            let (first, other) = (groups.first(u), groups.first(v));
            let reaches = || {
                if whole.choices[u].side != whole.choices[v].side {
                    return span(v).contains(&whole.choices[u].position);
                }
                let below = alive[u].partition_point(|&option| whole.partners[option] < *span(v).start());
                alive[u].get(below).is_some_and(|&option| span(v).contains(&whole.partners[option]))
            };
            if first != other && reaches() {
                groups.0[first.max(other)] = first.min(other);
            }
        }
    }
    Ok(groups)
}
