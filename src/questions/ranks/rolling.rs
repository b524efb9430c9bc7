//! Tau for each window of two series.
//!
//! When the window moves on, one item leaves and one enters. The *surplus*, which is the concordant pairs less the
//! discordant ones, then changes by the pairs of those two with the rest of the window. The ties follow from the number
//! of items that the window has on each level.
//!
//! The series are ranked a *block* of a few windows at a time. Their levels then mostly fit 16 bits, and a vector unit
//! compares 16 or 32 items with their neighbours at once.

use std::ops::{Add, Mul, Range, Sub};

use bytemuck::Zeroable;

use super::comparison::{Demands, Variant};
use super::missing;
use super::ranked::{Marginal, Ranked};
use crate::base::error::{Error, Result, check_length, check_same_length};
use crate::base::job::{Job, STRIDE};
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::{Algorithm, Numbers};

/// This many items are compared side by side.
const TILE: usize = 32;

/// A block has at least this many windows, so that ranking it repays the setting up.
pub(super) const FEWEST_WINDOWS_PER_BLOCK: usize = 2048;

/// A block must first fill its window. With this many times as many windows as one has items, that adds little.
const WINDOWS_PER_WIDTH: usize = 6;

/// The levels of a block with up to this many items fit 16 bits, and so do their differences.
const LONGEST_NARROW_BLOCK: usize = i16::MAX as usize;

/// Wider windows would fill most of a narrow block, which costs more than its narrow levels save.
pub(super) const WIDEST_NARROW_WINDOW: usize = 24_000;

#[derive(Clone, Copy)]
pub(crate) struct Rolling {
    pub window: usize,
    pub variant: Variant,
    pub demands: Demands,
}

impl Rolling {
    /// Entry i is tau for the window that ends at item i.
    pub fn correlations<X: Numbers, Y: Numbers>(self, x: X, y: Y, job: Job) -> Result<Vec<f64>> {
        if self.window == 0 {
            return Err(Error::EmptyWindow);
        }
        check_same_length(x.len(), y.len())?;
        let length = check_length(x.len())?;
        missing::check(x, y, self.demands.nan_policy, job)?;
        let window = self.window.min(length);
        if window < self.demands.least_items.max(2) {
            return memory::filled(f64::NAN, length);
        }
        let is_narrow = window <= WIDEST_NARROW_WINDOW;
        let mut windows_each = window.saturating_mul(WINDOWS_PER_WIDTH).max(FEWEST_WINDOWS_PER_BLOCK);
        if is_narrow {
            windows_each = windows_each.min(LONGEST_NARROW_BLOCK - window);
        }
        job.note(if is_narrow { Path::NarrowWindows } else { Path::WideWindows });

        let mut taus = memory::zeroed(length)?;
        let job = job.sized_for(length.saturating_mul(1 + window / TILE));
        job.each(taus.chunks_mut(windows_each).enumerate(), |job, (number, taus)| {
            let first_end = number * windows_each;
            let items = first_end.saturating_sub(window - 1)..first_end + taus.len();
            let x = Ranked::new(X::labels(&[x.stretch(items.clone())], Algorithm::Sort, job)?, job)?;
            let y = Ranked::new(Y::labels(&[y.stretch(items)], Algorithm::Sort, job)?, job)?;
            let rolling = Self { window, ..self };
            if is_narrow { rolling.fill::<i16>(&x, &y, taus, job) } else { rolling.fill::<i32>(&x, &y, taus, job) }
        })?;
        Ok(taus)
    }

    /// `taus` are for the windows that end at the last items of the block.
    fn fill<L: Lane>(self, x: &Ranked, y: &Ranked, taus: &mut [f64], job: Job) -> Result<()> {
        let items = x.levels.len();
        let block = Block::<L>::new(x, y)?;
        let reach = self.window as isize - 1;
        let entering = block.surpluses(items, -reach..0, job)?;
        let leaving = block.surpluses(items.saturating_sub(self.window), 1..reach + 1, job)?;

        let mut x_window = Window::new(x)?;
        let mut y_window = Window::new(y)?;
        let mut surplus = 0;
        let first_end = items - taus.len();
        for item in 0..items {
            job.tick(item)?;
            if let Some(old) = item.checked_sub(self.window)
                && block.is_complete(old)
            {
                surplus -= leaving[old].into();
                x_window.leave_out(x.levels[old]);
                y_window.leave_out(y.levels[old]);
            }
            if block.is_complete(item) {
                surplus += entering[item].into();
                x_window.take_in(x.levels[item]);
                y_window.take_in(y.levels[item]);
            }
            if item >= first_end {
                let kept = x_window.marginal.items;
                let is_allowed = self.demands.allow(kept, kept < self.window.min(item + 1));
                let tau = self.variant.tau(surplus, &x_window.marginal, &y_window.marginal);
                taus[item - first_end] = if is_allowed { tau } else { f64::NAN };
            }
        }
        job.check()
    }
}

/// What one series has within the window.
struct Window {
    /// The number of items on each level. It is empty if the series has no ties, since each is then alone on its level.
    sizes: Vec<u32>,
    marginal: Marginal,
}

impl Window {
    fn new(series: &Ranked) -> Result<Self> {
        let levels = if series.has_ties() { series.marginal.levels } else { 0 };
        Ok(Self { sizes: memory::zeroed(levels)?, marginal: Marginal::untied(0) })
    }

    #[inline(always)]
    fn take_in(&mut self, level: u32) {
        let Some(size) = self.sizes.get_mut(level as usize) else { return self.marginal.take_in(0) };
        self.marginal.take_in(*size);
        *size += 1;
    }

    #[inline(always)]
    fn leave_out(&mut self, level: u32) {
        let Some(size) = self.sizes.get_mut(level as usize) else { return self.marginal.leave_out(0) };
        *size -= 1;
        self.marginal.leave_out(*size);
    }
}

/// An integer that holds a block's levels, their differences, and the surplus of one item.
trait Lane:
    Zeroable + Copy + Ord + From<i8> + Into<i64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn of(level: u32) -> Self;

    #[inline(always)]
    fn sign(self) -> Self {
        self.max(Self::from(-1)).min(Self::from(1))
    }
}

impl Lane for i16 {
    fn of(level: u32) -> Self {
        level as Self
    }
}

/// A block of 2³¹ items would not fit, but its windows would take years.
impl Lane for i32 {
    fn of(level: u32) -> Self {
        level as Self
    }
}

/// The items of a block. A [`TILE`] of absent ones lies before them and after them, so every tile is whole.
struct Block<L> {
    x: Vec<L>,
    y: Vec<L>,
    /// It is 1 for an item that both series have, and otherwise 0.
    weights: Vec<L>,
}

impl<L: Lane> Block<L> {
    fn new(x: &Ranked, y: &Ranked) -> Result<Self> {
        let items = x.levels.len();
        let padded = |fill: &dyn Fn(&mut [L])| -> Result<Vec<L>> {
            let mut values = memory::zeroed(TILE + items + TILE)?;
            fill(&mut values[TILE..TILE + items]);
            Ok(values)
        };
        let levels_of = |series: &Ranked| {
            padded(&|lanes| lanes.iter_mut().zip(&series.levels).for_each(|(lane, &level)| *lane = L::of(level)))
        };
        let weights = padded(&|weights| {
            weights.fill(L::from(1));
            x.missing.iter().chain(&y.missing).for_each(|&item| weights[item as usize] = L::from(0));
        })?;
        Ok(Self { x: levels_of(x)?, y: levels_of(y)?, weights })
    }

    #[inline(always)]
    fn is_complete(&self, item: usize) -> bool {
        self.weights[TILE + item] != L::from(0)
    }

    /// For each of the first `items`, the surplus of its pairs with the items at these `offsets` from it.
    fn surpluses(&self, items: usize, offsets: Range<isize>, job: Job) -> Result<Vec<L>> {
        let mut surpluses = memory::zeroed::<[L; TILE]>(items.div_ceil(TILE))?;
        let tiles_between_checks = 1 + STRIDE / offsets.len().max(1);
        for (number, surpluses) in surpluses.iter_mut().enumerate() {
            job.every(tiles_between_checks, number)?;
            let own = TILE + number * TILE;
            // Where a tile at an offset would start before the padding, all its items lie before the block.
            let others = own.saturating_add_signed(offsets.start)..own.saturating_add_signed(offsets.end);
            *surpluses = job.kernel.vectorized(
                #[inline(always)]
                || self.surpluses_of_tile(own, others),
            );
        }
        Ok(surpluses.into_flattened())
    }

    /// Compares the tile that starts at `own` with those that start at each of `others`, item by item.
    #[inline(always)]
    fn surpluses_of_tile(&self, own: usize, others: Range<usize>) -> [L; TILE] {
        let mut own_x = [L::from(0); TILE];
        let mut own_y = [L::from(0); TILE];
        own_x.copy_from_slice(&self.x[own..own + TILE]);
        own_y.copy_from_slice(&self.y[own..own + TILE]);
        let span = others.start..others.end + TILE - 1;
        let [x, y, weights] = [&self.x, &self.y, &self.weights].map(|values| values[span.clone()].windows(TILE));
        let mut sums = [L::from(0); TILE];
        for ((x, y), weights) in x.zip(y).zip(weights) {
            for lane in 0..TILE {
                sums[lane] =
                    sums[lane] + (own_x[lane] - x[lane]).sign() * (own_y[lane] - y[lane]).sign() * weights[lane];
            }
            // This keeps the compiler from vectorising across the turns, which is far slower than across the lanes.
            std::hint::black_box(());
        }
        sums
    }
}
