//! The work at one node of the [`search`](super::search): ruling options out, and deciding how to go on.
//!
//! Rounds of the relaxation raise the lower bound, and each round also makes a guess. An option stays *alive* while the
//! picks that include it could beat the best guess. If that guess costs 5, for example, only picks that cost at most 4
//! are of use, so an option whose bound is 4.25 is ruled out. A node's rounds end in one of three ways:
//!
//! | When | Sets of options that are still to be searched |
//! |---|---|
//! | The bound shows that nothing beats the best guess. | None |
//! | Enough options are ruled out. | One: the options that are alive, which may fall into parts |
//! | The bound stalls before that. | Two, which divide the options of one choice between them |

use super::budget::Budget;
use super::problem::{Picks, Problem};
use super::relax::{ONE_CROSSING, Relaxation};
use crate::base::error::Result;
use crate::base::memory;

/// The rounds of the relaxation between two looks at how the bound is doing.
const ROUNDS_BETWEEN_LOOKS: usize = 3;

/// The bound has stalled if, since the last look, it rose by no more than its remaining gap divided by this.
const STALLED_GAP_DIVISOR: i64 = 16;
/// However small the gap is, the bound has also stalled if it rose by no more than this fraction of a crossing.
const STALLED_RISE: i64 = ONE_CROSSING / 64;

/// With less than this percentage of its options alive, a problem is split into parts although its bound still rises.
/// A split takes steps of its own, and in return makes all later rounds cheaper.
const PERCENT_ALIVE_TO_SPLIT: usize = 60;
/// Once the bound has stalled, a problem is split with less than this percentage alive. With more, the search branches.
const PERCENT_ALIVE_TO_SPLIT_STALLED: usize = 90;

/// This is added to a runner-up's regret before dividing by it, so that a tie is urgent but not infinitely so.
const LEAST_REGRET: i64 = ONE_CROSSING / 8;

/// A set of a problem's options, as a flag for each option.
pub(super) type OptionSet = Vec<bool>;

/// The best result so far for one problem.
pub(super) struct Best {
    /// The cost to beat, in whole crossings.
    pub cost: i64,
    /// The picks that have that cost. They are empty as long as `cost` is only a limit that the parent node has set.
    pub picks: Picks,
}

impl Best {
    /// Takes `picks` if their `cost` is lower.
    pub fn offer(&mut self, picks: Picks, cost: i64) {
        if cost < self.cost {
            *self = Self { cost, picks };
        }
    }

    /// Returns the greatest lower bound with which picks could still be cheaper. Costs are whole numbers of crossings.
    fn greatest_useful_bound(&self) -> i64 {
        (self.cost - 1) * ONE_CROSSING
    }

    /// Returns whether picks with the lower bound `bound` could be cheaper.
    fn may_lose_to(&self, bound: i64) -> bool {
        bound <= self.greatest_useful_bound()
    }
}

/// Bounds `problem`, and offers its guesses to `best`. Returns the sets that are still to be searched, the next one
/// last.
pub(super) fn sets_to_search(problem: &mut Problem, best: &mut Best, budget: &mut Budget) -> Result<Vec<OptionSet>> {
    let mut relaxation = Relaxation::new(problem)?;
    // This is so low that the first look never finds a stall, and yet subtracting it cannot overflow.
    let mut previous_bound = i64::MIN / 2;
    loop {
        for _ in 0..ROUNDS_BETWEEN_LOOKS {
            let (picks, cost) = relaxation.round(budget)?;
            best.offer(picks, cost);
            if !best.may_lose_to(relaxation.bound) {
                return Ok(Vec::new());
            }
        }
        let is_alive = memory::collect(relaxation.option_bounds.iter().map(|&bound| best.may_lose_to(bound)))?;
        let gap = best.greatest_useful_bound() - relaxation.bound;
        let rise = relaxation.bound - previous_bound;
        let has_stalled = rise <= (gap / STALLED_GAP_DIVISOR).max(STALLED_RISE);

        let percent_to_split = if has_stalled { PERCENT_ALIVE_TO_SPLIT_STALLED } else { PERCENT_ALIVE_TO_SPLIT };
        if percent_alive(relaxation.problem, &is_alive) < percent_to_split {
            return Ok(vec![is_alive]);
        }
        if has_stalled {
            return branch(&relaxation, is_alive);
        }
        previous_bound = relaxation.bound;
    }
}

/// Returns the percentage of the options that are alive, not counting the one option that each choice needs anyway.
fn percent_alive(problem: &Problem, is_alive: &[bool]) -> usize {
    let needed = problem.choices.len();
    let alive = is_alive.iter().filter(|&&is_alive| is_alive).count();
    let spare_alive = alive.saturating_sub(needed);
    let spare_in_all = problem.partners.len() - needed;
    100 * spare_alive / spare_in_all.max(1)
}

/// A choice and its two options with the least regret. Contests are ordered by `urgency` first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Contest {
    urgency: i64,
    choice: usize,
    favourite: usize,
    runner_up: usize,
}

impl Contest {
    /// Returns `None` if `choice` has fewer than two options alive.
    fn of(choice: usize, relaxation: &Relaxation, is_alive: &[bool]) -> Option<Self> {
        let regrets = &relaxation.regrets;
        let options = relaxation.problem.options(choice).filter(|&option| is_alive[option]);
        let favourite = options.clone().min_by_key(|&option| regrets[option])?;
        let runner_up = options.filter(|&option| option != favourite).min_by_key(|&option| regrets[option])?;
        // Many links and a close runner-up make a choice worth deciding early. The scale keeps the quotient precise.
        let influence = relaxation.degree(choice) as i64 + 1;
        let urgency = influence * ONE_CROSSING * ONE_CROSSING / (regrets[runner_up] + LEAST_REGRET);
        Some(Self { urgency, choice, favourite, runner_up })
    }
}

/// Makes two sets of `is_alive`, by cutting the options of the most urgent contest halfway between its two best.
///
/// The set with the favourite comes last, so that it is searched first. Without any contest, `is_alive` stays whole.
fn branch(relaxation: &Relaxation, is_alive: OptionSet) -> Result<Vec<OptionSet>> {
    let problem = &relaxation.problem;
    let contests = (0..problem.choices.len()).filter_map(|choice| Contest::of(choice, relaxation, &is_alive));
    let Some(contest) = contests.max() else { return Ok(vec![is_alive]) };
    let options = problem.options(contest.choice);
    let cut = (contest.favourite + contest.runner_up).div_ceil(2);

    let mut before_cut = memory::copy(&is_alive)?;
    before_cut[cut..options.end].fill(false);
    let mut from_cut = is_alive;
    from_cut[options.start..cut].fill(false);
    Ok(if contest.favourite < cut { vec![from_cut, before_cut] } else { vec![before_cut, from_cut] })
}
