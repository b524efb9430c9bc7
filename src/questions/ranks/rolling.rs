//! Tau for each window of two series.
//!
//! When the window moves on, one item leaves and one enters. The *surplus*, which is the concordant pairs less the
//! discordant pairs, then changes by the pairs of those two with the rest of the window. The ties follow from the
//! number of items that the window has on each level.
//!
//! The series are ranked a *block* of a few windows at a time. Their levels then mostly fit 16 bits, and a vector unit
//! compares 16 or 32 items with their neighbours at once.
//!
//! A *level* is one distinct value of a vector.

use std::ops::{Add, Mul, Range, Sub};

use bytemuck::Zeroable;

use super::comparison::{Demands, Variant};
use super::missing;
use super::ranked::{Marginal, Ranked, ordered_labels};
use crate::base::error::{Error, Result, check_length, check_same_length};
use crate::base::job::{Job, STRIDE};
use crate::base::memory;
use crate::base::paths::Path;
use crate::pipeline::label::Numbers;

/// The number of items that are compared side by side. They make one *tile*.
const TILE_ITEMS: usize = 32;

/// A block has at least this number of windows, so that ranking it repays the setting up.
pub(super) const FEWEST_WINDOWS_PER_BLOCK: usize = 2048;

/// A block has this number of windows for each item of a window. Filling its first window then adds little work.
const WINDOWS_PER_WIDTH: usize = 6;

/// Tau needs a pair of items.
const FEWEST_ITEMS_FOR_TAU: usize = 2;

/// The levels of a block with up to this number of items fit 16 bits, and so do their differences.
const LONGEST_NARROW_BLOCK: usize = i16::MAX as usize;

/// Wider windows would fill most of a narrow block, which costs more than its narrow levels save.
pub(super) const WIDEST_NARROW_WINDOW: usize = 24_000;

/// The settings of a rolling tau.
#[derive(Clone, Copy)]
pub(crate) struct Rolling {
    /// The number of items in a window.
    pub window: usize,
    pub variant: Variant,
    pub demands: Demands,
}

impl Rolling {
    /// Returns the values of tau, of which entry i is for the window that ends at item i.
    pub fn correlations<X: Numbers, Y: Numbers>(self, x: X, y: Y, job: Job) -> Result<Vec<f64>> {
        if self.window == 0 {
            return Err(Error::EmptyWindow);
        }
        check_same_length(x.len(), y.len())?;
        let length = check_length(x.len())?;
        missing::check(x, y, self.demands.nan_policy, job)?;
        let window = self.window.min(length);
        if window < self.demands.least_items.max(FEWEST_ITEMS_FOR_TAU) {
            return memory::filled(f64::NAN, length);
        }
        let is_narrow = window <= WIDEST_NARROW_WINDOW;
        let mut windows_per_block = window.saturating_mul(WINDOWS_PER_WIDTH).max(FEWEST_WINDOWS_PER_BLOCK);
        if is_narrow {
            windows_per_block = windows_per_block.min(LONGEST_NARROW_BLOCK - window);
        }
        job.note(if is_narrow { Path::NarrowWindows } else { Path::WideWindows });

        let rolling = Self { window, ..self };
        let mut taus = memory::zeroed(length)?;
        let cost_per_item = 1 + window / TILE_ITEMS;
        let job = job.sized_for(length.saturating_mul(cost_per_item));
        job.each(taus.chunks_mut(windows_per_block).enumerate(), |job, (block, taus)| {
            // A block starts where its first window does, so it overlaps the block before it.
            let first_end = block * windows_per_block;
            let items = first_end.saturating_sub(window - 1)..first_end + taus.len();
            let x = Ranked::new(ordered_labels(x.stretch(items.clone()), job)?, job)?;
            let y = Ranked::new(ordered_labels(y.stretch(items), job)?, job)?;
            if is_narrow { rolling.fill::<i16>(&x, &y, taus, job) } else { rolling.fill::<i32>(&x, &y, taus, job) }
        })?;
        Ok(taus)
    }

    /// Fills `taus` for the windows that end at the last items of one block, which is `x` and `y`.
    fn fill<L: Lane>(self, x: &Ranked, y: &Ranked, taus: &mut [f64], job: Job) -> Result<()> {
        let items = x.levels.len();
        let block = Block::<L>::new(x, y)?;
        // An item enters with its pairs with the `reach` items before it, and leaves with the `reach` items after it.
        let reach = self.window as isize - 1;
        let entering_surpluses = block.surpluses(items, -reach..0, job)?;
        let leaving_items = items.saturating_sub(self.window);
        let leaving_surpluses = block.surpluses(leaving_items, 1..reach + 1, job)?;

        let mut x_window = Window::new(x)?;
        let mut y_window = Window::new(y)?;
        let mut surplus = 0;
        let first_end = items - taus.len();
        for item in 0..items {
            job.tick(item)?;
            if let Some(leaving) = item.checked_sub(self.window)
                && block.is_complete(leaving)
            {
                surplus -= leaving_surpluses[leaving].into();
                x_window.leave_out(x.levels[leaving]);
                y_window.leave_out(y.levels[leaving]);
            }
            if block.is_complete(item) {
                surplus += entering_surpluses[item].into();
                x_window.take_in(x.levels[item]);
                y_window.take_in(y.levels[item]);
            }
            if item >= first_end {
                let kept = x_window.marginal.items;
                let width = self.window.min(item + 1);
                let is_allowed = self.demands.allow(kept, kept < width);
                let tau = self.variant.tau(surplus, &x_window.marginal, &y_window.marginal);
                taus[item - first_end] = if is_allowed { tau } else { f64::NAN };
            }
        }
        job.check()
    }
}

/// What one series has within the window.
struct Window {
    /// The number of items on each level. It is empty if the series has no ties, since no level then has two items.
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

    /// Returns −1, 0 or 1.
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

/// The levels of a block's items. A tile of padding lies before them and after them, so that every tile is whole.
struct Block<L> {
    x: Vec<L>,
    y: Vec<L>,
    /// The weight is 1 for an item that both series have, and 0 for any other item and for the padding.
    weights: Vec<L>,
}

impl<L: Lane> Block<L> {
    fn new(x: &Ranked, y: &Ranked) -> Result<Self> {
        let items = x.levels.len();
        let mut weights = Self::padded_zeros(items)?;
        let item_weights = &mut weights[TILE_ITEMS..][..items];
        item_weights.fill(L::from(1));
        for &item in x.missing.iter().chain(&y.missing) {
            item_weights[item as usize] = L::from(0);
        }
        Ok(Self { x: Self::padded_levels(x)?, y: Self::padded_levels(y)?, weights })
    }

    fn padded_zeros(items: usize) -> Result<Vec<L>> {
        memory::zeroed(TILE_ITEMS + items + TILE_ITEMS)
    }

    fn padded_levels(series: &Ranked) -> Result<Vec<L>> {
        let mut lanes = Self::padded_zeros(series.levels.len())?;
        for (lane, &level) in lanes[TILE_ITEMS..].iter_mut().zip(&series.levels) {
            *lane = L::of(level);
        }
        Ok(lanes)
    }

    /// Returns whether both series have `item`.
    #[inline(always)]
    fn is_complete(&self, item: usize) -> bool {
        self.weights[TILE_ITEMS + item] != L::from(0)
    }

    /// Returns, for each of the first `items`, the surplus of its pairs with the items at `offsets` from it.
    fn surpluses(&self, items: usize, offsets: Range<isize>, job: Job) -> Result<Vec<L>> {
        let mut surpluses = memory::zeroed::<[L; TILE_ITEMS]>(items.div_ceil(TILE_ITEMS))?;
        let tiles_between_checks = 1 + STRIDE / offsets.len().max(1);
        for (tile, tile_surpluses) in surpluses.iter_mut().enumerate() {
            job.every(tiles_between_checks, tile)?;
            let own_start = TILE_ITEMS + tile * TILE_ITEMS;
            // A tile that would start before the padding has all its items before the block, so it can be skipped.
            let other_starts =
                own_start.saturating_add_signed(offsets.start)..own_start.saturating_add_signed(offsets.end);
            *tile_surpluses = job.kernel.vectorized(
                #[inline(always)]
                || self.surpluses_of_tile(own_start, other_starts),
            );
        }
        Ok(surpluses.into_flattened())
    }

    /// Compares the tile at `own_start` with the tile at each of `other_starts`, lane by lane.
    #[inline(always)]
    fn surpluses_of_tile(&self, own_start: usize, other_starts: Range<usize>) -> [L; TILE_ITEMS] {
        let mut own_x = [L::from(0); TILE_ITEMS];
        let mut own_y = [L::from(0); TILE_ITEMS];
        own_x.copy_from_slice(&self.x[own_start..own_start + TILE_ITEMS]);
        own_y.copy_from_slice(&self.y[own_start..own_start + TILE_ITEMS]);
        let others = other_starts.start..other_starts.end + TILE_ITEMS - 1;
        let [x_tiles, y_tiles, weight_tiles] =
            [&self.x, &self.y, &self.weights].map(|values| values[others.clone()].windows(TILE_ITEMS));
        let mut sums = [L::from(0); TILE_ITEMS];
        for ((x, y), weights) in x_tiles.zip(y_tiles).zip(weight_tiles) {
            for lane in 0..TILE_ITEMS {
                // The agreement is 1 for a concordant pair, −1 for a discordant pair, and 0 for a tie.
                let agreement = (own_x[lane] - x[lane]).sign() * (own_y[lane] - y[lane]).sign();
                // The weight leaves out a pair whose other item is incomplete, without a branch.
                sums[lane] = sums[lane] + agreement * weights[lane];
            }
            // This keeps the compiler from vectorising across the turns, which is far slower than across the lanes.
            std::hint::black_box(());
        }
        sums
    }
}
