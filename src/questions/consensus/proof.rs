//! Handing a large part to an exact solver that works in floats, and taking its result back.
//!
//! It gets the margins on a *grid*: scaled to fit 64-bit sums, and rounded down, so that a bound on
//! what it can save there is a bound on what can be saved.

use super::solver::Solver;
use super::weights::NOTICED_BITS;
use crate::base::error::{Result, check_same_length};
use crate::base::job::Job;
use crate::base::memory;

/// A few more than a float holds, so that the grid adds nothing to the solver's own rounding.
const GRID_BITS: i32 = 57;

/// The value times 2 to a power, rounded down.
fn scaled(value: i128, power: i32) -> i128 {
    if power >= 0 { value.saturating_mul(1 << power) } else { value >> -power }
}

impl Solver {
    /// Settles what saving is negligible, and lists the parts whose order is not proven the best, the smallest first.
    pub fn start_proof(&mut self, job: Job) -> Result<Vec<usize>> {
        if self.weights.given.iter().any(|weight| weight.fract() != 0.0) {
            self.negligible = self.cost(&memory::collect(self.order())?, job)? >> NOTICED_BITS;
        }
        let mut open = memory::collect((0..self.parts.len()).filter(|&part| self.parts[part].gap > 0))?;
        open.sort_unstable_by_key(|&part| (self.parts[part].items.len(), part));
        Ok(open)
    }

    /// A unit is 2 to this power on the grid.
    fn power(&self) -> i32 {
        GRID_BITS - 1 - self.weights.total().max(1).ilog2() as i32
    }

    /// The margins of a part in its present order, and the least saving that counts, both on the grid.
    pub fn on_grid(&self, part: usize, job: Job) -> Result<(Vec<i64>, i128)> {
        let power = self.power();
        let margins = self.profile().matrix(&self.parts[part].items, job, |margin| scaled(margin, power) as i64)?;
        Ok((margins, scaled(self.negligible + 1, power).max(1)))
    }

    /// Takes another order of a part, and the most that any order saves against the present one, on the grid.
    pub fn improve(&mut self, part: usize, order: &[usize], most_saved: i128, job: Job) -> Result<()> {
        let (present, gap) = (&self.parts[part].items, self.parts[part].gap);
        let items = memory::collect(order.iter().filter_map(|&index| present.get(index).copied()))?;
        check_same_length(present.len(), items.len())?;
        let saved = self.cost(present, job)? - self.cost(&items, job)?;
        let left = scaled(most_saved, -self.power()).min(gap) - saved.max(0);
        self.parts[part].gap = if left > self.negligible { left } else { 0 };
        if saved > 0 {
            self.parts[part].items = items;
        }
        Ok(())
    }
}
