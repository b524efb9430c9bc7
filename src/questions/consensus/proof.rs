//! Handing the large parts to an exact solver that works in floats, and annealing them while it works.
//!
//! The exact solver is in the Python package, which takes these steps:
//!
//! 1. [`Proof::new`] lists the *open* parts, whose order is not proven the best.
//! 2. [`Proof::on_grid`] gives the margins of one open part, for the exact solver.
//! 3. [`Proof::anneal`] is called again and again while the exact solver works on its own thread.
//! 4. [`Proof::improve`] takes the exact solver's order and bound. The next open part then goes on from step 2.
//! 5. [`Proof::finish`] takes what annealing has found for the parts that are still open.
//!
//! The exact solver gets a part's margins on a *grid*. They are scaled to fit 64-bit sums and rounded down, so that a
//! bound on what can be saved on the grid is a bound on what can truly be saved.
//!
//! A margin above the part's whole cost is first cut down to just above that cost, since no better order goes against
//! it. That leaves the grid fine enough for the lightest votes. For example, take one vote of weight 10²⁰ that the
//! order obeys, and votes of weight 1 that cost 40 in all. A grid that had to hold 10²⁰ would round a margin of 1 to 0.
//! With the margins cut down to 41, a margin of 1 becomes 2⁵¹.

use std::time::{Duration, Instant};

use super::anneal::Annealer;
use super::deadline::unless_late;
use super::solver::{Solver, in_order};
use super::weights::lost_in_rounding;
use crate::base::error::{Result, check_same_length};
use crate::base::job::Job;
use crate::base::memory;

/// A margin on the grid has this number of bits. That is a few more than a float holds, so that the grid adds nothing
/// to the exact solver's own rounding. `_consensus/relaxation.py` has the same number.
const GRID_BITS: i32 = 57;

/// One call anneals for this long, so that its caller soon looks at the exact solver and for Ctrl-C again.
const ANNEALING_TURN: Duration = Duration::from_millis(20);

/// Annealing reads this number of margins between two looks at the clock, which also set the temperature.
const MARGINS_PER_TEMPERATURE: usize = 1 << 18;

/// The scale on which the exact solver sees the margins of one part.
struct MarginGrid {
    /// Greater margins are cut down to this number of units.
    greatest_margin: i128,
    /// A unit is 2 to this power on the grid. The power may be negative.
    power: i32,
}

impl MarginGrid {
    /// Makes the grid for the present order of `part`.
    fn new(solver: &Solver, part: usize, job: Job) -> Result<Self> {
        let cost = solver.cost(&solver.parts[part].items, job)?;
        // No margin is greater than the sum of the weights.
        let greatest_margin = solver.weights.total().min(cost + 1).max(1);
        let margin_bits = greatest_margin.ilog2() as i32 + 1;
        Ok(Self { greatest_margin, power: GRID_BITS - margin_bits })
    }

    /// Cuts `margin` down, and puts it on the grid.
    fn margin(&self, margin: i128) -> i64 {
        let cut = margin.clamp(-self.greatest_margin, self.greatest_margin);
        scaled(cut, self.power) as i64
    }
}

/// Returns `value` times 2 to the `power`, rounded down.
fn scaled(value: i128, power: i32) -> i128 {
    if power >= 0 { value.saturating_mul(1 << power) } else { value >> -power }
}

/// The annealing of one part.
struct Annealing {
    /// The part's order when annealing began. The annealer knows an item by its index in this order.
    items: Vec<u32>,
    annealer: Annealer,
}

pub(crate) struct Proof {
    /// The parts whose order was not proven the best at the start, the smallest first.
    pub open: Vec<usize>,
    /// The greatest saving, in units, that need not be ruled out.
    negligible_saving: i128,
    /// The annealing of each of the `open` parts, once that part has had a turn.
    annealings: Vec<Option<Annealing>>,
    /// The number of calls of [`anneal`](Self::anneal) so far.
    turns: usize,
    start: Instant,
}

impl Proof {
    pub fn new(solver: &Solver, job: Job) -> Result<Self> {
        let mut open = memory::collect((0..solver.parts.len()).filter(|&part| solver.parts[part].gap > 0))?;
        open.sort_unstable_by_key(|&part| (solver.parts[part].items.len(), part));
        let negligible_saving = if solver.weights.are_exact_integers() {
            0
        } else {
            // As floats, 0.1 and 0.2 add up to a little more than 0.3. An order that saves just that is not better.
            let order = memory::collect(solver.order())?;
            lost_in_rounding(solver.cost(&order, job)?)
        };
        let annealings = memory::collect(open.iter().map(|_| None))?;
        Ok(Self { open, negligible_saving, annealings, turns: 0, start: Instant::now() })
    }

    /// Returns the margins of `part` in its present order, and the least saving that counts, both on the grid. Returns
    /// `None` if time has run out.
    pub fn on_grid(&self, solver: &Solver, part: usize, job: Job) -> Result<Option<(Vec<i64>, i128)>> {
        let grid = MarginGrid::new(solver, part, job)?;
        let margins = solver.profile().matrix(&solver.parts[part].items, job, |margin| grid.margin(margin));
        let Some(margins) = unless_late(margins)? else { return Ok(None) };
        let least_saving = scaled(self.negligible_saving + 1, grid.power).max(1);
        Ok(Some((margins, least_saving)))
    }

    /// Takes the exact solver's result for `part`. `order` has indices into the part's present order, and `most_saved`
    /// is the most that any order saves against the present order, on the grid.
    pub fn improve(&self, solver: &mut Solver, part: usize, order: &[u32], most_saved: i128, job: Job) -> Result<()> {
        let grid = MarginGrid::new(solver, part, job)?;
        let present = &solver.parts[part].items;
        // `order` comes from outside the crate, so an index that is out of range leads to an error and not a panic.
        let items = memory::collect(order.iter().filter_map(|&index| present.get(index as usize).copied()))?;
        check_same_length(present.len(), items.len())?;
        let most_units_saved = scaled(most_saved, -grid.power);
        let gap = &mut solver.parts[part].gap;
        *gap = most_units_saved.min(*gap);
        self.offer(solver, part, items, job)
    }

    /// Anneals one of the open parts for a moment. The parts take turns, and the temperature is lowest at the deadline.
    pub fn anneal(&mut self, solver: &Solver, job: Job) -> Result<()> {
        self.turns += 1;
        let index = self.turns % self.open.len();
        let part = &solver.parts[self.open[index]];
        // Without a deadline, the exact solver runs to its end, and nothing is left for annealing to improve.
        let Some(deadline) = solver.deadline else { return Ok(()) };
        if part.gap == 0 {
            return Ok(());
        }
        let Annealing { items, annealer } = match &mut self.annealings[index] {
            Some(annealing) => annealing,
            vacant => {
                let Some(margins) = unless_late(solver.narrow_margins(&part.items, job))? else { return Ok(()) };
                let items = memory::copy(&part.items)?;
                let annealer = Annealer::new(margins, items.len())?;
                vacant.insert(Annealing { items, annealer })
            }
        };
        let moves = MARGINS_PER_TEMPERATURE / items.len();
        let end_of_turn = deadline.min(Instant::now() + ANNEALING_TURN);
        while Instant::now() < end_of_turn {
            let progress = self.start.elapsed().div_duration_f64(deadline - self.start);
            annealer.advance(moves, progress);
        }
        Ok(())
    }

    /// Takes what annealing has found for the parts that were not proven.
    pub fn finish(&self, solver: &mut Solver, job: Job) -> Result<()> {
        for (&part, annealing) in self.open.iter().zip(&self.annealings) {
            let Some(Annealing { items, annealer }) = annealing else { continue };
            if solver.parts[part].gap > 0 {
                let annealed = in_order(items, &annealer.best)?;
                self.offer(solver, part, annealed, job)?;
            }
        }
        Ok(())
    }

    /// Makes `items` the order of `part` if that is cheaper, and closes the part's gap if the rest is negligible.
    fn offer(&self, solver: &mut Solver, part: usize, items: Vec<u32>, job: Job) -> Result<()> {
        let present_cost = solver.cost(&solver.parts[part].items, job)?;
        let saved = present_cost - solver.cost(&items, job)?;
        let part = &mut solver.parts[part];
        if saved > 0 {
            part.items = items;
            part.gap -= saved;
        }
        if part.gap <= self.negligible_saving {
            part.gap = 0;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn annealing_improves_an_open_part() {
        const ITEMS: usize = 40;
        const VOTES: usize = 7;
        let job = Job::plain();
        let mut rng = fastrand::Rng::with_seed(1);
        let ranks = (0..ITEMS * VOTES).map(|_| rng.u16(..ITEMS as u16)).collect();
        let far_deadline = Instant::now() + Duration::from_secs(1_000_000);
        let mut solver = Solver::new(ranks, ITEMS, vec![1.0; VOTES], Some(far_deadline), job).unwrap();
        let mut proof = Proof::new(&solver, job).unwrap();
        let part = proof.open[0];
        let cost_in = |solver: &Solver| solver.cost(&solver.parts[part].items, job).unwrap();

        // The search leaves little to gain, so its order is spoilt first.
        solver.parts[part].items.reverse();
        let spoilt_cost = cost_in(&solver);
        solver.parts[part].gap = spoilt_cost;

        // One turn is enough, unless a busy machine lets it pass without a move.
        for _ in 0..1000 {
            proof.anneal(&solver, job).unwrap();
            proof.finish(&mut solver, job).unwrap();
            if cost_in(&solver) < spoilt_cost {
                break;
            }
        }
        assert!(cost_in(&solver) < spoilt_cost);
        assert_eq!(solver.parts[part].gap, cost_in(&solver));
    }
}
