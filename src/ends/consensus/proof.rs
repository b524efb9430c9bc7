//! Handing a large part to an exact solver that works in floats, and taking its result back.
//!
//! It gets the margins on a *grid*: scaled to the 52 bits that a float holds, and rounded down, so that a bound on
//! what it can save there is a bound on what can be saved.

use super::solver::Solver;
use crate::base::error::{Result, check_same_length};
use crate::base::job::Job;
use crate::base::memory;

const GRID_BITS: i32 = 52;

/// Weights such as 0.1 add up to more than `FINE_BITS` bits of units, which no float can resolve. A saving is then
/// beneath notice if it is so many bits below both the greatest margin and the lightest weight.
const FINE_BITS: u32 = 48;
const OF_MARGIN: u32 = 38;
const OF_WEIGHT: u32 = 20;

/// The value times 2 to a power, rounded down.
fn scaled(value: i128, power: i32) -> i128 {
    if power >= 0 { value.saturating_mul(1 << power) } else { value >> -power }
}

impl Solver {
    /// The parts whose order is not proven the best, the smallest first.
    pub fn open_parts(&self) -> Result<Vec<usize>> {
        let mut open = memory::collect((0..self.parts.len()).filter(|&part| self.parts[part].gap > 0))?;
        open.sort_unstable_by_key(|&part| (self.parts[part].items.len(), part));
        Ok(open)
    }

    /// A unit is 2 to this power on the grid.
    fn power(&self) -> i32 {
        GRID_BITS - 1 - self.weights.total().max(1).ilog2() as i32
    }

    /// The greatest saving that is beneath notice, in units. With whole weights that is 0.
    fn negligible(&self) -> i128 {
        if self.weights.given.iter().all(|weight| weight.fract() == 0.0) || self.weights.total() < 1 << FINE_BITS {
            return 0;
        }
        let lightest = self.weights.whole.iter().copied().filter(|&weight| weight > 0).min().unwrap_or(0);
        (self.weights.total() >> OF_MARGIN).min(lightest >> OF_WEIGHT)
    }

    /// The margins of a part in its present order, and the least saving that counts, both on the grid.
    pub fn on_grid(&self, part: usize, job: Job) -> Result<(Vec<i64>, i128)> {
        let power = self.power();
        let margins = self.profile().matrix(&self.parts[part].items, job, |margin| scaled(margin, power) as i64)?;
        Ok((margins, scaled(self.negligible() + 1, power)))
    }

    /// Takes another order of a part, and the most that any order saves against the present one, on the grid.
    pub fn improve(&mut self, part: usize, order: &[usize], most_saved: i128, job: Job) -> Result<()> {
        let (present, gap) = (&self.parts[part].items, self.parts[part].gap);
        let items = memory::collect(order.iter().filter_map(|&index| present.get(index).copied()))?;
        check_same_length(present.len(), items.len())?;
        let saved = if items == *present {
            0
        } else {
            self.profile().excess(present, job)? - self.profile().excess(&items, job)?
        };
        let left = scaled(most_saved, -self.power()).min(gap) - saved.max(0);
        self.parts[part].gap = if left > self.negligible() { left } else { 0 };
        if saved > 0 {
            self.parts[part].items = items;
        }
        Ok(())
    }
}
