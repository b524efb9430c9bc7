//! Branch and bound, within a fixed number of steps and a fixed amount of memory.
//!
//! Each node raises its bound until that meets the best guess or stalls. It then discards the options that
//! cannot beat the guess. If enough went, it solves the remaining parts one by one; if not, it branches.

use super::budget::{Budget, Limits};
use super::chains::{Chains, Partners};
use super::parts::{self, Part};
use super::problem::{Picks, Problem};
use super::relax::{Relaxation, UNIT};
use super::sides::Edge;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;

/// Rounds of sweeps between two looks at how the bound is doing.
const ROUNDS: usize = 3;

/// Costs that add up to no more than this leave the fixed-point sums ample room.
const MOST_COST: i64 = 1 << 44;

/// The steps that it takes to set a node up, besides two for each word of its problem.
const NODE_STEPS: usize = 500;

/// The bound has stalled if it rose by no more than one part in so many of its gap, or by this fraction of a crossing.
const STALLED_GAP_PARTS: i64 = 16;
const STALLED_RISE: i64 = UNIT / 64;

/// With less than this percentage of its options left, a problem is split into parts at once.
const SPLIT_BELOW: usize = 60;
/// Once the bound has stalled, this will do. With more left, the search branches.
const SPLIT_STALLED_BELOW: usize = 90;

/// Added to a runner-up's regret, so that a tie is urgent and not infinitely so.
const LEAST_REGRET: i64 = UNIT / 8;

/// The chains' edges in the best matching, if the search can find them within the limits.
pub(super) fn unaided(chains: &Chains, limits: Limits, job: Job) -> Result<Option<Vec<Edge>>> {
    let (edges, is_proven) = run(chains, Problem::first_picks, limits, job)?;
    Ok(is_proven.then_some(edges))
}

/// Improves a matching as far as the limits allow. Returns whether it is then proven to be the best.
pub(super) fn improve(chains: &Chains, partners: &mut Partners, limits: Limits, job: Job) -> Result<bool> {
    let (edges, is_proven) = run(chains, |problem| problem.picks_of(partners), limits, job)?;
    if !edges.is_empty() {
        chains.chains.iter().for_each(|chain| partners.unlink(chain));
        edges.into_iter().for_each(|edge| partners.link(edge));
    }
    Ok(is_proven)
}

/// The best edges found from a start, and whether the search finished. There are none if it could not begin.
fn run(
    chains: &Chains,
    start: impl FnOnce(&Problem) -> Result<Picks>,
    limits: Limits,
    job: Job,
) -> Result<(Vec<Edge>, bool)> {
    let (budget, mut path) = (&mut Budget::new(limits, job), Vec::new());
    let outcome = Node::root(chains, start, budget).and_then(|root| explore(root, &mut path, budget));
    let is_proven = match outcome {
        Ok(()) => true,
        Err(Error::SearchLimit) => false,
        Err(error) => return Err(error),
    };
    Ok((path.first().map_or(Ok(Vec::new()), |root| root.problem.edges(&root.best.picks))?, is_proven))
}

/// Solves the root by solving its parts, and each of those likewise.
///
/// This would be a recursion, but threads' stacks may be tiny. So `path` holds the nodes from the root down to the
/// one at work. The root stays there with the best that was found, also if the budget runs out.
fn explore(root: Node, path: &mut Vec<Node>, budget: &mut Budget) -> Result<()> {
    descend(root, path, budget)?;
    while let Some((node, above)) = path.split_last_mut() {
        if let Some(part) = node.next_child(budget)? {
            descend(part, path, budget)?;
        } else if let Some(parent) = above.last_mut() {
            budget.held -= node.problem.size();
            parent.adopt(&node.best);
            path.pop();
        } else {
            break;
        }
    }
    Ok(())
}

/// Puts a node on the path, and then bounds it.
fn descend(node: Node, path: &mut Vec<Node>, budget: &mut Budget) -> Result<()> {
    let depth = path.len();
    memory::push(path, node)?;
    let Node { problem, best, waiting, .. } = &mut path[depth];
    budget.check_room(problem.size())?;
    budget.spend(NODE_STEPS + 2 * problem.size())?;
    *waiting = narrow(problem, best, budget)?;
    budget.held += problem.size();
    Ok(())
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

/// A problem whose cheapest picks replace `best`, if they beat it.
struct Node {
    problem: Problem,
    best: Best,
    /// The sets of options that are still to be searched, the next one last.
    waiting: Vec<Vec<bool>>,
    branch: Option<Branch>,
}

/// One set of a node's options, whose parts are being solved.
struct Branch {
    /// Picks for the node's whole problem, which improve part by part, and their cost.
    picks: Picks,
    cost: i64,
    /// The parts that are left, the present one last.
    parts: Vec<Part>,
    /// What the present part adds to the cost so far.
    part_cost: i64,
}

impl Node {
    fn new(problem: Problem, best: Best) -> Self {
        Self { problem, best, waiting: Vec::new(), branch: None }
    }

    fn root(chains: &Chains, start: impl FnOnce(&Problem) -> Result<Picks>, budget: &mut Budget) -> Result<Self> {
        let problem = Problem::new(chains, budget)?;
        if problem.costs.iter().fold(0i64, |total, &cost| total.saturating_add(cost)) > MOST_COST {
            return Err(Error::SearchLimit);
        }
        let picks = start(&problem)?;
        let best = Best { cost: problem.cost(&picks, budget)?, picks };
        Ok(Self::new(problem, best))
    }

    /// The next part to solve, if the node is not done.
    fn next_child(&mut self, budget: &mut Budget) -> Result<Option<Self>> {
        loop {
            if let Some(branch) = &mut self.branch
                && let [rest @ .., part] = &mut branch.parts[..]
            {
                let problem = std::mem::take(&mut part.problem);
                branch.part_cost = problem.cost(&problem.first_picks()?, budget)?;
                // The largest part is solved last, and it alone knows how much it has to save.
                let to_save = if rest.is_empty() { (branch.cost - self.best.cost).max(0) } else { 0 };
                return Ok(Some(Self::new(problem, Best { cost: branch.part_cost - to_save, picks: Vec::new() })));
            }
            if let Some(Branch { picks, cost, .. }) = self.branch.take() {
                self.best.offer(picks, cost);
            }
            let Some(alive) = self.waiting.pop() else { return Ok(None) };
            if let Some((picks, parts)) = parts::split(&self.problem, &alive, budget)? {
                self.branch = Some(Branch { cost: self.problem.cost(&picks, budget)?, picks, parts, part_cost: 0 });
            }
        }
    }

    /// Takes over what was found for the present part.
    fn adopt(&mut self, found: &Best) {
        if let Some(branch) = &mut self.branch
            && let Some(part) = branch.parts.pop()
            && !found.picks.is_empty()
        {
            for (&choice, &option) in part.choices.iter().zip(&found.picks) {
                branch.picks[choice] = part.options[option];
            }
            branch.cost -= branch.part_cost - found.cost;
        }
    }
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
        // The bound has stalled if it closed little of the gap, or rose by a mere fraction of a crossing.
        let gap = (best.cost - 1) * UNIT - relaxation.bound;
        let stalled = relaxation.bound - previous <= (gap / STALLED_GAP_PARTS).max(STALLED_RISE);
        if percent_left < if stalled { SPLIT_STALLED_BELOW } else { SPLIT_BELOW } {
            return Ok(vec![alive]);
        } else if stalled {
            return branch(&relaxation, alive);
        }
        previous = relaxation.bound;
    }
}

/// Divides the options of the most contested choice between its two favourites. The better half comes last.
fn branch(relaxation: &Relaxation, alive: Vec<bool>) -> Result<Vec<Vec<bool>>> {
    let Relaxation { problem, regrets, .. } = relaxation;
    let contested = (0..problem.choices.len()).filter_map(|choice| {
        let options = problem.options(choice).filter(|&option| alive[option]);
        let first = options.clone().min_by_key(|&option| regrets[option])?;
        let second = options.filter(|&option| option != first).min_by_key(|&option| regrets[option])?;
        // Many links and a close second make a choice worth deciding early.
        let urgency = (relaxation.degree(choice) as i64 + 1) * UNIT * UNIT / (regrets[second] + LEAST_REGRET);
        Some((urgency, choice, first, second))
    });
    let Some((_, choice, first, second)) = contested.max() else { return Ok(vec![alive]) };
    let (options, cut) = (problem.options(choice), (first + second).div_ceil(2));
    let (mut earlier, mut later) = (memory::copy(&alive)?, alive);
    earlier[cut..options.end].fill(false);
    later[options.start..cut].fill(false);
    Ok(if first < cut { vec![later, earlier] } else { vec![earlier, later] })
}
