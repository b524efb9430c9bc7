//! Branch and bound, within a fixed number of steps and a fixed amount of memory.
//!
//! Each node raises its bound until that meets the best guess or stalls. It then discards the options that
//! cannot beat the guess. If enough went, it solves the remaining parts one by one; if not, it branches.

use super::parts;
use super::problem::{Edge, Picks, Problem};
use super::relax::{Relaxation, UNIT};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::memory;

/// A step is about one operation on one option: a nanosecond or two.
const STEPS: u64 = 1_500_000_000;
/// In words of eight bytes.
const MEMORY: usize = 32 << 20;
/// Keeps the recursion within a small thread's stack.
const DEPTH: usize = 200;

/// Rounds of sweeps between two looks at how the bound is doing.
const ROUNDS: usize = 3;

pub(super) struct Budget<'a> {
    pub job: Job<'a>,
    steps: u64,
    /// The memory and the number of the nodes above the current one.
    held: usize,
    depth: usize,
}

impl<'a> Budget<'a> {
    pub fn new(job: Job<'a>) -> Self {
        Self { job, steps: 0, held: 0, depth: 0 }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        let before = self.steps;
        self.steps += steps as u64;
        match self.steps {
            now if now > STEPS => Err(Error::SearchLimit),
            now if now >> 20 != before >> 20 => self.job.check(),
            _ => Ok(()),
        }
    }

    /// Fails unless the current node may have this size.
    pub fn check_room(&self, size: usize) -> Result<()> {
        if self.held + size <= MEMORY && self.depth <= DEPTH { Ok(()) } else { Err(Error::SearchLimit) }
    }
}

/// The edges of the cheapest picks.
pub(super) fn solve(mut problem: Problem, budget: &mut Budget) -> Result<Vec<Edge>> {
    // Leaves the fixed-point sums ample room.
    let dearest = problem.costs.iter().fold(0i64, |total, &cost| total.saturating_add(cost));
    if dearest > 1 << 44 {
        return Err(Error::SearchLimit);
    }
    let picks = problem.first_picks()?;
    let mut best = Best { cost: problem.cost(&picks, budget)?, picks };
    improve(&mut problem, &mut best, budget)?;
    problem.edges(&best.picks)
}

/// The cost to beat, and the picks that have it. Those are empty while the cost is only a limit from above.
struct Best {
    cost: i64,
    picks: Picks,
}

impl Best {
    fn offer(&mut self, picks: Picks, cost: i64) {
        if cost < self.cost {
            *self = Self { cost, picks };
        }
    }

    /// Whether picks with this lower bound could be cheaper. Costs are whole numbers.
    fn may_lose_to(&self, bound: i64) -> bool {
        bound <= (self.cost - 1) * UNIT
    }
}

/// Replaces `best` with the problem's cheapest picks, if they beat it.
fn improve(problem: &mut Problem, best: &mut Best, budget: &mut Budget) -> Result<()> {
    budget.check_room(problem.size())?;
    budget.spend(500 + 2 * problem.size())?;
    for alive in narrow(problem, best, budget)? {
        let size = problem.size();
        (budget.held, budget.depth) = (budget.held + size, budget.depth + 1);
        improve_within(problem, &alive, best, budget)?;
        (budget.held, budget.depth) = (budget.held - size, budget.depth - 1);
    }
    Ok(())
}

/// Bounds the problem and guesses at it. Returns the sets of options still to search: none, one or two.
fn narrow(problem: &mut Problem, best: &mut Best, budget: &mut Budget) -> Result<Vec<Vec<bool>>> {
    let mut relaxation = Relaxation::new(problem)?;
    let (choices, options) = (relaxation.problem.choices.len(), relaxation.problem.partners.len());
    let mut previous = i64::MIN / 2;
    loop {
        for _ in 0..ROUNDS {
            let (picks, cost) = relaxation.round(budget)?;
            best.offer(picks, cost);
            if !best.may_lose_to(relaxation.bound) {
                return Ok(Vec::new());
            }
        }
        let alive = memory::collect(relaxation.option_bounds.iter().map(|&bound| best.may_lose_to(bound)))?;
        // The share that is left of the options beyond each choice's one.
        let left = alive.iter().filter(|&&alive| alive).count().saturating_sub(choices);
        let percent_left = 100 * left / (options - choices).max(1);
        let gap = (best.cost - 1) * UNIT - relaxation.bound;
        let stalled = relaxation.bound - previous <= (gap / 16).max(UNIT / 64);
        match percent_left {
            0..60 => return Ok(vec![alive]),
            60..90 if stalled => return Ok(vec![alive]),
            _ if stalled => return branch(&relaxation, alive),
            _ => previous = relaxation.bound,
        }
    }
}

/// Divides the options of the most contested choice between its two favourites, the better side first.
fn branch(relaxation: &Relaxation, alive: Vec<bool>) -> Result<Vec<Vec<bool>>> {
    let Relaxation { problem, regrets, .. } = relaxation;
    let contested = (0..problem.choices.len()).filter_map(|choice| {
        let options = problem.options(choice).filter(|&option| alive[option]);
        let first = options.clone().min_by_key(|&option| regrets[option])?;
        let second = options.filter(|&option| option != first).min_by_key(|&option| regrets[option])?;
        let urgency = (relaxation.degree(choice) as i64 + 1) * UNIT * UNIT / (regrets[second] + UNIT / 8);
        Some((urgency, choice, first, second))
    });
    let Some((_, choice, first, second)) = contested.max() else { return Ok(vec![alive]) };
    let (options, cut) = (problem.options(choice), (first + second).div_ceil(2));
    let mut sides = vec![memory::collect(alive.iter().copied())?, alive];
    sides[usize::from(first >= cut)][cut..options.end].fill(false);
    sides[usize::from(first < cut)][options.start..cut].fill(false);
    Ok(sides)
}

/// Like [`improve`], with only the options that are `alive`.
fn improve_within(whole: &Problem, alive: &[bool], best: &mut Best, budget: &mut Budget) -> Result<()> {
    let Some((mut picks, parts)) = parts::split(whole, alive, budget)? else { return Ok(()) };
    let mut cost = whole.cost(&picks, budget)?;
    let mut parts = parts.into_iter().peekable();
    while let Some(mut part) = parts.next() {
        let before = part.problem.cost(&part.problem.first_picks()?, budget)?;
        // The last part is the largest, and it alone knows how much it has to save.
        let to_save = if parts.peek().is_some() { 0 } else { (cost - best.cost).max(0) };
        let mut found = Best { cost: before - to_save, picks: Vec::new() };
        improve(&mut part.problem, &mut found, budget)?;
        if !found.picks.is_empty() {
            part.choices.iter().zip(found.picks).for_each(|(&choice, option)| picks[choice] = part.options[option]);
            cost -= before - found.cost;
        }
    }
    best.offer(picks, cost);
    Ok(())
}
