//! Finding the best picks by branch and bound, within a fixed number of steps and a fixed amount of memory.
//!
//! Each *node* of the search has a problem. [`narrow`] bounds it, and leaves up to two sets of options that could still
//! beat the best picks. Each set is a *branch*. [`parts`] cuts a branch into parts that cannot affect each other, and
//! each part is the problem of a child node.
//!
//! ```text
//! node ─┬─ branch ─┬─ part: a node that saves 1
//!       │          └─ part: a node that saves 2
//!       └─ branch ─── part: a node that saves nothing
//! ```
//!
//! A branch starts from its base picks, and the savings of its parts add up. If the first branch here starts at a cost
//! of 10, it ends at 7. A node's result is the best of its branches and its own guesses.

use super::budget::{Budget, Limits};
use super::chains::{Chains, Partners};
use super::narrow::{self, Best, OptionSet};
use super::parts::{self, Part};
use super::problem::{Picks, Problem};
use super::sides::Edge;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;

/// A problem is refused if its options' own costs add up to more than this. Up to here, fixed-point sums have ample
/// room.
const MOST_TOTAL_OWN_COST: i64 = 1 << 44;

/// The steps that it takes in any case to set a node up.
const STEPS_PER_NODE: usize = 500;
/// The steps that it takes to set a node up, for each word of its problem.
const NODE_STEPS_PER_WORD: usize = 2;

/// Returns the chains' edges in the best matching, or `None` if the search does not finish within `limits`.
pub(super) fn from_scratch(chains: &Chains, limits: Limits, job: Job) -> Result<Option<Vec<Edge>>> {
    let outcome = search(chains, Problem::first_picks, limits, job)?;
    Ok(if outcome.is_proven { Some(outcome.edges) } else { None })
}

/// Improves the matching `partners` as far as `limits` allow. Returns whether it is then proven to be the best.
pub(super) fn improve(chains: &Chains, partners: &mut Partners, limits: Limits, job: Job) -> Result<bool> {
    let outcome = search(chains, |problem| problem.picks_of(partners), limits, job)?;
    if !outcome.edges.is_empty() {
        for chain in &chains.list {
            partners.remove_edges(chain);
        }
        for edge in outcome.edges {
            partners.add_edge(edge);
        }
    }
    Ok(outcome.is_proven)
}

/// What a search has found.
struct Outcome {
    /// The chains' edges in the best matching that was found. There are none if the limits did not let the search
    /// begin.
    edges: Vec<Edge>,
    /// Whether the search finished, which proves that no matching is better.
    is_proven: bool,
}

/// Searches for picks that beat those of `starting_picks`. Reaching a limit is no error here.
fn search(
    chains: &Chains,
    starting_picks: impl FnOnce(&Problem) -> Result<Picks>,
    limits: Limits,
    job: Job,
) -> Result<Outcome> {
    let mut budget = Budget::new(limits, job);
    let mut path = Vec::new();
    let explored =
        Node::root(chains, starting_picks, &mut budget).and_then(|root| explore(root, &mut path, &mut budget));
    let is_proven = match explored {
        Ok(()) => true,
        Err(Error::SearchLimit) => false,
        Err(error) => return Err(error),
    };
    let edges = match path.first() {
        Some(root) => root.problem.edges(&root.best.picks)?,
        None => Vec::new(),
    };
    Ok(Outcome { edges, is_proven })
}

/// Solves `root` by solving its parts, and each of those parts likewise.
///
/// This would be a recursion, but threads' stacks may be tiny. So `path` holds the nodes from the root down to the
/// one at work. The root stays there with the best picks that were found, also if the budget runs out.
fn explore(root: Node, path: &mut Vec<Node>, budget: &mut Budget) -> Result<()> {
    descend(root, path, budget)?;
    while let Some((node, ancestors)) = path.split_last_mut() {
        if let Some(child) = node.next_child(budget)? {
            descend(child, path, budget)?;
            continue;
        }
        // The node is solved. Unless it is the root, its parent takes the result and goes on.
        let Some(parent) = ancestors.last_mut() else { break };
        budget.held -= node.problem.size();
        parent.adopt(&node.best);
        path.pop();
    }
    Ok(())
}

/// Puts `node` on `path`, and then bounds it. In this order, its guesses survive if the budget runs out meanwhile.
fn descend(node: Node, path: &mut Vec<Node>, budget: &mut Budget) -> Result<()> {
    let depth = path.len();
    memory::push(path, node)?;
    let Node { problem, best, waiting, .. } = &mut path[depth];
    budget.check_room(problem.size())?;
    budget.spend(STEPS_PER_NODE + NODE_STEPS_PER_WORD * problem.size())?;
    *waiting = narrow::sets_to_search(problem, best, budget)?;
    budget.held += problem.size();
    Ok(())
}

/// A problem that is being solved. Its cheapest picks replace `best`, if they beat it.
struct Node {
    problem: Problem,
    best: Best,
    /// The sets of options that are still to be searched, the next one last.
    waiting: Vec<OptionSet>,
    /// The set that is being searched.
    branch: Option<Branch>,
}

/// One set of a node's options, whose parts are being solved.
struct Branch {
    /// Picks for the node's whole problem. They start as the base picks, and improve part by part.
    picks: Picks,
    /// The cost of `picks`.
    cost: i64,
    /// The parts that are left, the present one last.
    parts: Vec<Part>,
    /// The cost of the present part with its base picks.
    part_base_cost: i64,
}

impl Node {
    fn new(problem: Problem, best: Best) -> Self {
        Self { problem, best, waiting: Vec::new(), branch: None }
    }

    /// Makes the node for all of `chains`, with the result of `starting_picks` as the picks to beat.
    fn root(
        chains: &Chains,
        starting_picks: impl FnOnce(&Problem) -> Result<Picks>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let problem = Problem::new(chains, budget)?;
        let total_own_cost = problem.costs.iter().copied().fold(0, i64::saturating_add);
        if total_own_cost > MOST_TOTAL_OWN_COST {
            return Err(Error::SearchLimit);
        }
        let picks = starting_picks(&problem)?;
        let cost = problem.cost(&picks, budget)?;
        Ok(Self::new(problem, Best { cost, picks }))
    }

    /// Returns the node for the next part to solve, or `None` if all branches are done.
    fn next_child(&mut self, budget: &mut Budget) -> Result<Option<Self>> {
        loop {
            if let Some(branch) = &mut self.branch
                && let Some(child) = branch.start_next_part(self.best.cost, budget)?
            {
                return Ok(Some(child));
            }
            // Any present branch has no parts left, so its picks are final.
            if let Some(Branch { picks, cost, .. }) = self.branch.take() {
                self.best.offer(picks, cost);
            }
            let Some(is_alive) = self.waiting.pop() else { return Ok(None) };
            self.branch = Branch::new(&self.problem, &is_alive, budget)?;
        }
    }

    /// Finishes the present part, and takes over the picks that were `found` for it, if there are any.
    fn adopt(&mut self, found: &Best) {
        let Some(branch) = &mut self.branch else { return };
        let Some(part) = branch.parts.pop() else { return };
        if found.picks.is_empty() {
            return;
        }
        for (&choice, &option) in part.choices.iter().zip(&found.picks) {
            branch.picks[choice] = part.options[option];
        }
        let saving = branch.part_base_cost - found.cost;
        branch.cost -= saving;
    }
}

impl Branch {
    /// Cuts the options of `problem` that are alive into parts. Returns `None` if they allow no valid picks.
    fn new(problem: &Problem, is_alive: &[bool], budget: &mut Budget) -> Result<Option<Self>> {
        let Some((picks, parts)) = parts::split(problem, is_alive, budget)? else { return Ok(None) };
        let cost = problem.cost(&picks, budget)?;
        Ok(Some(Self { picks, cost, parts, part_base_cost: 0 }))
    }

    /// Moves the problem of the next part into a new node. The branch as a whole is of use only below `cost_to_beat`.
    fn start_next_part(&mut self, cost_to_beat: i64, budget: &mut Budget) -> Result<Option<Node>> {
        let Some((part, later_parts)) = self.parts.split_last_mut() else { return Ok(None) };
        let problem = std::mem::take(&mut part.problem);
        self.part_base_cost = problem.cost(&problem.first_picks()?, budget)?;
        // The largest part is solved last. Only for that part is it known how much the branch still has to save.
        let saving_to_beat = if later_parts.is_empty() { (self.cost - cost_to_beat).max(0) } else { 0 };
        let best = Best { cost: self.part_base_cost - saving_to_beat, picks: Vec::new() };
        Ok(Some(Node::new(problem, best)))
    }
}
