//! Handing the large parts to an exact solver that works in floats, and annealing them while it works.
//!
//! The solver gets a part's margins on a *grid*: scaled to fit 64-bit sums, and rounded down, so that a bound on what
//! it can save there is a bound on what can be saved. A margin above the part's whole cost is cut down to that, since
//! no better order goes against it. That leaves the grid fine enough for the lightest votes.

use std::time::{Duration, Instant};

use super::anneal::Annealer;
use super::solver::{Solver, unless_late};
use super::weights::NOTICED_BITS;
use crate::base::error::{Result, check_same_length};
use crate::base::job::Job;
use crate::base::memory;

/// A few more than a float holds, so that the grid adds nothing to the solver's own rounding.
const GRID_BITS: i32 = 57;

/// How long one call anneals, and how many margins it reads between two looks at the clock.
const SLICE: Duration = Duration::from_millis(20);
const STEPS: usize = 1 << 18;

/// The value times 2 to a power, rounded down.
fn scaled(value: i128, power: i32) -> i128 {
    if power >= 0 { value.saturating_mul(1 << power) } else { value >> -power }
}

pub(crate) struct Proof {
    /// The parts whose order is not proven the best, the smallest first.
    pub open: Vec<usize>,
    /// The greatest saving, in units, that need not be ruled out.
    negligible: i128,
    /// For each open part once annealing has reached it, the items as they were then, and their annealer.
    annealers: Vec<Option<(Vec<u32>, Annealer)>>,
    turns: usize,
    start: Instant,
}

impl Proof {
    pub fn new(solver: &Solver, job: Job) -> Result<Self> {
        let mut open = memory::collect((0..solver.parts.len()).filter(|&part| solver.parts[part].gap > 0))?;
        open.sort_unstable_by_key(|&part| (solver.parts[part].items.len(), part));
        let negligible = if solver.weights.are_whole() {
            0
        } else {
            solver.cost(&memory::collect(solver.order())?, job)? >> NOTICED_BITS
        };
        let annealers = memory::collect(open.iter().map(|_| None))?;
        Ok(Self { open, negligible, annealers, turns: 0, start: Instant::now() })
    }

    /// The greatest margin that matters in a part, and the power of 2 that a unit is on its grid.
    fn grid(solver: &Solver, part: usize, job: Job) -> Result<(i128, i32)> {
        let greatest = solver.weights.total().min(solver.cost(&solver.parts[part].items, job)? + 1).max(1);
        Ok((greatest, GRID_BITS - 1 - greatest.ilog2() as i32))
    }

    /// The margins of a part in its present order, and the least saving that counts, both on the grid. `None` if
    /// time has run out.
    pub fn on_grid(&self, solver: &Solver, part: usize, job: Job) -> Result<Option<(Vec<i64>, i128)>> {
        let (greatest, power) = Self::grid(solver, part, job)?;
        let convert = |margin: i128| scaled(margin.clamp(-greatest, greatest), power) as i64;
        let margins = unless_late(solver.profile().matrix(&solver.parts[part].items, job, convert))?;
        Ok(margins.map(|margins| (margins, scaled(self.negligible + 1, power).max(1))))
    }

    /// Takes another order of a part, and the most that any order saves against the present one, on the grid.
    pub fn improve(&self, solver: &mut Solver, part: usize, order: &[u32], most_saved: i128, job: Job) -> Result<()> {
        let (present, (_, power)) = (&solver.parts[part].items, Self::grid(solver, part, job)?);
        let items = memory::collect(order.iter().filter_map(|&index| present.get(index as usize).copied()))?;
        check_same_length(present.len(), items.len())?;
        solver.parts[part].gap = solver.parts[part].gap.min(scaled(most_saved, -power));
        self.offer(solver, part, items, job)
    }

    /// Anneals the next of the parts that are still open, for a moment. The temperature is lowest at the deadline.
    pub fn anneal(&mut self, solver: &Solver, job: Job) -> Result<()> {
        self.turns += 1;
        let index = self.turns % self.open.len();
        let (part, Some(deadline)) = (&solver.parts[self.open[index]], solver.deadline) else { return Ok(()) };
        if part.gap == 0 {
            return Ok(());
        }
        if self.annealers[index].is_none() {
            let Some(margins) = unless_late(solver.narrow_margins(&part.items, job))? else { return Ok(()) };
            self.annealers[index] = Some((memory::copy(&part.items)?, Annealer::new(margins, part.items.len())?));
        }
        let stop = deadline.min(Instant::now() + SLICE);
        while let Some((items, annealer)) = &mut self.annealers[index]
            && Instant::now() < stop
        {
            annealer.advance(STEPS / items.len(), self.start.elapsed().div_duration_f64(deadline - self.start));
        }
        Ok(())
    }

    /// Takes what annealing has found for the parts that were not proven.
    pub fn finish(&self, solver: &mut Solver, job: Job) -> Result<()> {
        for (&part, annealer) in self.open.iter().zip(&self.annealers) {
            if let Some((items, annealer)) = annealer.as_ref().filter(|_| solver.parts[part].gap > 0) {
                self.offer(solver, part, memory::collect(annealer.best.iter().map(|&it| items[it as usize]))?, job)?;
            }
        }
        Ok(())
    }

    fn offer(&self, solver: &mut Solver, part: usize, items: Vec<u32>, job: Job) -> Result<()> {
        let saved = solver.cost(&solver.parts[part].items, job)? - solver.cost(&items, job)?;
        let part = &mut solver.parts[part];
        if saved > 0 {
            (part.items, part.gap) = (items, part.gap - saved);
        }
        if part.gap <= self.negligible {
            part.gap = 0;
        }
        Ok(())
    }
}
