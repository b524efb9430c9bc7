//! A good order of many items, by iterated insertion search.
//!
//! 1. A *descent* moves one item at a time to its best place, until no item can gain.
//! 2. A *kick* swaps a few items within a random stretch, and another descent follows. The result is kept unless it is
//!    worse. Only the items that a move has passed are looked at again, so a kick is cheap even in a long order.
//! 3. A *run* is a series of kicks. Between two runs the whole order is shaken up, and the best run wins.
//!
//! A descent alone can get stuck. Suppose that the margins are these:
//!
//! | Margin | Pairs |
//! |---|---|
//! | 3 | A over B, and C over D |
//! | 2 | B over C |
//! | 1 | C over A, D over A, and D over B |
//!
//! The order A B C D has an excess of 3, and every move of one item makes that worse. Yet C D A B has an excess of 2.
//! A kick can get there, by swapping A with C and B with D.
//!
//! The random numbers have a fixed seed and the effort is counted, so the result is the same on every machine.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::time::Instant;

use fastrand::Rng;

use super::deadline::has_passed;
use crate::base::error::Result;
use crate::base::job::{Job, ranges};
use crate::base::memory;

/// Votes that mostly agree leave few doubts, and get this number of kicks for each item.
const FEWEST_KICKS_PER_ITEM: usize = 16;

/// The hardest votes get this number of kicks for each item. More kicks trade time for a chance of a better order.
const MOST_KICKS_PER_ITEM: usize = 300;

/// Votes are the hardest if the excess is at least this share of all margins. Random votes have more than this.
const HARD_EXCESS_PER_MILLE: usize = 60;

/// A run has this number of kicks for each item. Shorter runs try more starts, and improve each start less.
const KICKS_PER_ITEM_IN_RUN: usize = 50;

/// A kick makes this number of swaps. A descent would just undo a weak kick, and takes long to mend a strong kick.
const SWAPS_PER_KICK: usize = 5;

/// A kick stays within a stretch of at most this number of items, so that the descent after it is short.
const WIDEST_KICK: usize = 40;

/// The [patience](Search::patience) during the runs, in mean margins between neighbours. More finds longer moves, and
/// makes each descent slower.
const PATIENCE_IN_MARGINS: i64 = 6;

/// With this patience, an item looks at every place.
const ENDLESS_PATIENCE: i64 = i64::MAX;

/// No kick starts after this number of steps, which is a few seconds' worth. A step reads one margin.
const MOST_KICKING_STEPS: u64 = 2_000_000_000;

/// The search looks at the clock and for an interruption once in this number of steps.
const STEPS_BETWEEN_CLOCK_READINGS: u64 = 1 << 20;

/// A row has up to 10,000 margins, so this number of rows takes about as long as the steps between two clock readings.
const MARGIN_ROWS_BETWEEN_CHECKS: usize = 64;

/// Returns a good order of `n` items, which start in the order `0..n`. `margins` has a row for each item, and `n` must
/// be at least [`SWAPS_PER_KICK`].
pub(super) fn good_order(margins: &[i32], n: usize, deadline: Option<Instant>, job: Job) -> Result<Vec<u32>> {
    let mut search = Search::new(margins, n, deadline, job)?;
    search.descend_everywhere()?;
    if search.is_late {
        return Ok(search.order);
    }

    search.patience = search.patience_for_runs();
    search.order = search.best_of_runs()?;

    // The runs may have missed a long move, for lack of patience.
    search.patience = ENDLESS_PATIENCE;
    search.descend_everywhere()?;
    Ok(search.order)
}

struct Search<'a> {
    /// Each item's margin over each item, row by row.
    margins: &'a [i32],
    /// The item at each place.
    order: Vec<u32>,
    /// For each place, whether its item may be able to gain by a move.
    unsettled: Vec<bool>,
    /// A range that has all places that have changed since the last kick began.
    changed: Range<usize>,
    /// An item stops looking further in one direction once the move would lose more than this.
    patience: i64,
    /// The number of margins that descents have read so far.
    steps: u64,
    deadline: Option<Instant>,
    /// Whether `deadline` had passed at the last look at the clock.
    is_late: bool,
    job: Job<'a>,
}

/// The best move of one item among the moves that have been looked at.
struct BestMove {
    to: usize,
    gain: i64,
    /// The number of moves that have been looked at.
    steps: u64,
}

impl BestMove {
    #[inline(always)]
    fn consider(&mut self, to: usize, gain: i64) {
        self.to = select_unpredictable(gain > self.gain, to, self.to);
        self.gain = self.gain.max(gain);
        self.steps += 1;
    }
}

impl<'a> Search<'a> {
    fn new(margins: &'a [i32], n: usize, deadline: Option<Instant>, job: Job<'a>) -> Result<Self> {
        Ok(Self {
            margins,
            order: memory::collect(0..n as u32)?,
            unsettled: memory::zeroed(n)?,
            changed: 0..0,
            patience: ENDLESS_PATIENCE,
            steps: 0,
            deadline,
            is_late: false,
            job,
        })
    }

    /// Returns the margins of the item at `place` over each item.
    fn row(&self, place: usize) -> &[i32] {
        let n = self.order.len();
        let item = self.order[place] as usize;
        &self.margins[item * n..][..n]
    }

    /// Returns a patience that suits the size of the margins.
    ///
    /// For example, if each item has a margin of 3 over every later item, the patience is 18. An item then gives up
    /// after seven places, and does not look on to the end of the order.
    fn patience_for_runs(&self) -> i64 {
        let n = self.order.len();
        let between_neighbours: i64 = (1..n).map(|place| self.gain_of(place, place - 1).abs()).sum();
        1 + PATIENCE_IN_MARGINS * between_neighbours / n as i64
    }

    /// Returns the number of kicks for each item, which grows as the cube of the excess's share of all margins.
    ///
    /// For example, a share of up to 2.3% gets 16 kicks, 3% gets 37, 5% gets 173, and 6% or more gets 300.
    fn kicks_per_item(&self) -> Result<usize> {
        let mut excess = 0;
        // This starts at 1, so that margins that are all 0 cause no division by 0.
        let mut all_margins = 1;
        for place in 0..self.order.len() {
            self.job.every(MARGIN_ROWS_BETWEEN_CHECKS, place)?;
            let row = self.row(place);
            for &earlier_item in &self.order[..place] {
                let margin = i64::from(row[earlier_item as usize]);
                excess += margin.max(0);
                all_margins += margin.abs();
            }
        }
        let per_mille = (1000 * i128::from(excess) / i128::from(all_margins)) as usize;
        let hardness = per_mille.min(HARD_EXCESS_PER_MILLE);
        let kicks = MOST_KICKS_PER_ITEM * hardness.pow(3) / HARD_EXCESS_PER_MILLE.pow(3);
        Ok(kicks.max(FEWEST_KICKS_PER_ITEM))
    }

    /// Makes all the runs, each from where the run before it ended. Returns the best order at the end of any run.
    fn best_of_runs(&mut self) -> Result<Vec<u32>> {
        let n = self.order.len();
        let kicks = n * self.kicks_per_item()?;
        let mut rng = Rng::with_seed(1);
        let mut best = memory::copy(&self.order)?;
        let mut saved_by_best = 0;
        let mut saved = 0;
        for kicks_of_run in ranges(0..kicks, n * KICKS_PER_ITEM_IN_RUN) {
            let is_first_run = kicks_of_run.start == 0;
            if !is_first_run {
                saved += self.shake_up(&mut rng)?;
            }
            saved += self.run(kicks_of_run.len(), &mut rng)?;
            if saved >= saved_by_best {
                saved_by_best = saved;
                best.copy_from_slice(&self.order);
            }
            if self.must_stop() {
                break;
            }
        }
        Ok(best)
    }

    /// Makes a kick for each item and keeps them whatever they cost, which leads out of a valley that a single kick
    /// cannot leave. Then it descends, and returns what it has saved in all.
    fn shake_up(&mut self, rng: &mut Rng) -> Result<i64> {
        let mut saved = 0;
        for _ in 0..self.order.len() {
            saved += self.kick(rng);
        }
        saved += self.descend_everywhere()?;
        Ok(saved)
    }

    /// Makes a number of `kicks`, each with its descent, and undoes any that leaves the order worse. Returns what it
    /// has saved.
    fn run(&mut self, kicks: usize, rng: &mut Rng) -> Result<i64> {
        let mut kept_order = memory::copy(&self.order)?;
        let mut saved = 0;
        for _ in 0..kicks {
            if self.must_stop() {
                break;
            }
            let saved_by_kick = self.kick(rng);
            let saved_by_descent = self.descend()?;
            let gain = saved_by_kick + saved_by_descent;
            let changed = self.changed.clone();
            // An equally good order is kept too, which lets the search wander across level ground.
            if gain >= 0 {
                kept_order[changed.clone()].copy_from_slice(&self.order[changed]);
                saved += gain;
            } else {
                self.order[changed.clone()].copy_from_slice(&kept_order[changed]);
            }
        }
        Ok(saved)
    }

    fn must_stop(&self) -> bool {
        self.is_late || self.steps > MOST_KICKING_STEPS
    }

    /// Swaps random items within a random stretch. Returns what that has saved, which is mostly negative.
    fn kick(&mut self, rng: &mut Rng) -> i64 {
        let stretch = draw_stretch(self.order.len(), rng);
        self.changed = stretch.start..stretch.start;
        let mut saved = 0;
        for _ in 0..SWAPS_PER_KICK {
            let first = stretch.start + draw_below(stretch.len(), rng);
            let second = stretch.start + draw_below(stretch.len(), rng);
            saved += self.swap(first.min(second), first.max(second));
        }
        saved
    }

    /// Swaps the items at the places `left` and `right`, by two moves. Returns what that has saved.
    fn swap(&mut self, left: usize, right: usize) -> i64 {
        // The first move pushes the right item one place to the left, unless the two are the same item.
        let pushed_to = if left < right { right - 1 } else { left };
        let mut saved = 0;
        for (from, to) in [(left, right), (pushed_to, left)] {
            saved += self.gain_of(from, to);
            self.move_item(from, to);
        }
        saved
    }

    /// Returns what it would save to move the item at the place `from` to the place `to`.
    #[inline(always)]
    fn gain_of(&self, from: usize, to: usize) -> i64 {
        let row = self.row(from);
        let margin_over = |passed: &[u32]| passed.iter().map(|&item| i64::from(row[item as usize])).sum::<i64>();
        // The second range has the item itself, whose margin over itself is 0.
        if to < from { margin_over(&self.order[to..from]) } else { -margin_over(&self.order[from..=to]) }
    }

    /// Moves the item at the place `from` to the place `to`, and unsettles it and all the items that it passes.
    #[inline(always)]
    fn move_item(&mut self, from: usize, to: usize) {
        let item = self.order[from];
        if to < from {
            self.order.copy_within(to..from, to + 1);
        } else {
            self.order.copy_within(from + 1..=to, from);
        }
        self.order[to] = item;

        let start = from.min(to);
        let end = from.max(to) + 1;
        self.unsettled[start..end].fill(true);
        self.changed.start = self.changed.start.min(start);
        self.changed.end = self.changed.end.max(end);
    }

    /// Finds the best move of the item at the place `from`, as far as the patience reaches. It stays if no move gains.
    fn best_move(&self, from: usize) -> BestMove {
        let row = self.row(from);
        let mut best = BestMove { to: from, gain: 0, steps: 0 };
        let mut gain_leftwards = 0;
        for (to, &passed) in self.order[..from].iter().enumerate().rev() {
            gain_leftwards += i64::from(row[passed as usize]);
            best.consider(to, gain_leftwards);
            if gain_leftwards < -self.patience {
                break;
            }
        }
        let mut gain_rightwards = 0;
        for (&passed, to) in self.order[from + 1..].iter().zip(from + 1..) {
            gain_rightwards -= i64::from(row[passed as usize]);
            best.consider(to, gain_rightwards);
            if gain_rightwards < -self.patience {
                break;
            }
        }
        best
    }

    /// Moves the unsettled items until a whole sweep saves nothing. Returns what it has saved.
    fn descend(&mut self) -> Result<i64> {
        let mut saved = 0;
        loop {
            let saved_before_sweep = saved;
            // A move may widen `changed`, so its end is read anew in each turn.
            let mut place = self.changed.start;
            while place < self.changed.end && !self.is_late {
                if self.unsettled[place] {
                    saved += self.settle(place)?;
                }
                place += 1;
            }
            if saved == saved_before_sweep {
                return Ok(saved);
            }
        }
    }

    /// Makes the best move of the item at `place`, and returns what that has saved.
    #[inline(always)]
    fn settle(&mut self, place: usize) -> Result<i64> {
        self.unsettled[place] = false;
        let BestMove { to, gain, steps } = self.best_move(place);
        self.spend(steps)?;
        if gain > 0 {
            self.move_item(place, to);
            self.unsettled[to] = false;
        }
        Ok(gain)
    }

    /// Descends until no item at all can gain, and returns what it has saved. One descent is not enough, since a move
    /// can also open a gain to an item that it has not passed.
    fn descend_everywhere(&mut self) -> Result<i64> {
        let mut saved = 0;
        loop {
            self.unsettled.fill(true);
            self.changed = 0..self.order.len();
            let gain = self.descend()?;
            if gain == 0 {
                return Ok(saved);
            }
            saved += gain;
        }
    }

    /// Counts some `steps`, and now and then looks at the clock and for an interruption.
    #[inline]
    fn spend(&mut self, steps: u64) -> Result<()> {
        let readings_before = self.steps / STEPS_BETWEEN_CLOCK_READINGS;
        self.steps += steps;
        if self.steps / STEPS_BETWEEN_CLOCK_READINGS == readings_before {
            return Ok(());
        }
        self.is_late = has_passed(self.deadline);
        self.job.check()
    }
}

/// Draws the stretch of a kick, among `n` places.
///
/// A stretch is drawn so that it may overhang the ends, and is then pushed back in. Otherwise the end
/// items would seldom be in a stretch. For example, of 100 places, a stretch of 20 has the first place in 16 draws of
/// 110, and the last place in 15. Drawn evenly, it would have each in 1 draw of 81.
fn draw_stretch(n: usize, rng: &mut Rng) -> Range<usize> {
    let narrowest = SWAPS_PER_KICK;
    let widest = WIDEST_KICK.min(n);
    let width = narrowest + draw_below(widest - narrowest + 1, rng);
    // The stretch may overhang each end by about three quarters of its width.
    let overhang = width * 3 / 4;
    let possible_starts = n + width / 2;
    let start = draw_below(possible_starts, rng).saturating_sub(overhang).min(n - width);
    start..start + width
}

/// Draws a number below `limit`. It draws 32 bits, so that the result does not depend on the size of `usize`.
fn draw_below(limit: usize, rng: &mut Rng) -> usize {
    rng.u32(..limit as u32) as usize
}
