//! A good order of many items, by iterated insertion search.
//!
//! A *descent* moves one item at a time to its best place, until none can gain. A *kick* then swaps a few items
//! within a random stretch, another descent follows, and the result is kept unless it is worse. Only the items that
//! a move has passed are looked at again, so a kick costs little however long the order is.
//!
//! The random numbers have a fixed seed and the effort is counted, so the result is the same on every machine.

use std::hint::select_unpredictable;
use std::ops::{Range, RangeInclusive};
use std::time::Instant;

use fastrand::Rng;

use crate::base::error::Result;
use crate::base::job::{Job, ranges};
use crate::base::memory;

/// The kicks for each item. Votes that mostly agree leave few doubts, and get the least.
const KICKS: RangeInclusive<usize> = 16..=300;
/// After so many for each item, the search starts afresh.
const KICKS_IN_RUN: usize = 50;
/// From this share of excess among all margins on, they get the most. Random votes have more than this.
const HARD_PER_MILLE: usize = 60;

/// A kick is so many swaps, within a stretch of at most so many items.
const SWAPS: usize = 5;
const WIDEST: usize = 40;

/// After a kick, an item stops looking in one direction once it has lost so many margins between neighbours.
const PATIENCE: i64 = 6;

/// A step reads one margin. No kick starts after so many: a few seconds' worth.
const MOST_STEPS: u64 = 2_000_000_000;
const STEPS_BETWEEN_CHECKS: u64 = 1 << 20;

struct Search<'a> {
    margins: &'a [i32],
    order: Vec<u32>,
    /// For each position, whether its item may be able to gain.
    unsettled: Vec<bool>,
    /// The positions that have changed since the last kick.
    changed: Range<usize>,
    /// The loss at which an item stops looking further.
    patience: i64,
    steps: u64,
    deadline: Option<Instant>,
    is_late: bool,
    job: Job<'a>,
}

/// `margins` has a row for each of `n` items, which start in their own order.
pub(super) fn good_order(margins: &[i32], n: usize, deadline: Option<Instant>, job: Job) -> Result<Vec<u32>> {
    let (order, unsettled) = (memory::collect(0..n as u32)?, memory::zeroed(n)?);
    let mut search = Search {
        margins,
        order,
        unsettled,
        changed: 0..0,
        patience: i64::MAX,
        steps: 0,
        deadline,
        is_late: false,
        job,
    };
    search.descend_everywhere()?;
    if search.is_late {
        return Ok(search.order);
    }
    let between_neighbours: i64 = (1..n).map(|position| search.gain_of(position, position - 1).abs()).sum();
    search.patience = 1 + PATIENCE * between_neighbours / n as i64;
    let (kicks, mut rng) = (n * search.kicks_per_item()?, Rng::with_seed(1));
    let (mut best, mut saved, mut most_saved) = (memory::copy(&search.order)?, 0, 0);
    for run in ranges(0..kicks, n * KICKS_IN_RUN) {
        if run.start > 0 {
            // Kicks that are kept whatever they cost lead out of a valley that single ones cannot leave.
            saved += (0..n).map(|_| search.kick(&mut rng)).sum::<i64>();
            saved += search.descend_everywhere()?;
        }
        saved += search.run(run.len(), &mut rng)?;
        if saved >= most_saved {
            most_saved = saved;
            best.copy_from_slice(&search.order);
        }
        if search.must_stop() {
            break;
        }
    }
    (search.order, search.patience) = (best, i64::MAX);
    search.descend_everywhere()?;
    Ok(search.order)
}

impl Search<'_> {
    /// The margins of the item at a position.
    fn row(&self, position: usize) -> &[i32] {
        &self.margins[self.order[position] as usize * self.order.len()..][..self.order.len()]
    }

    /// In proportion to the cube of the share of the margins that the order goes against.
    fn kicks_per_item(&self) -> Result<usize> {
        let (mut excess, mut all) = (0, 1);
        for position in 0..self.order.len() {
            self.job.every(64, position)?;
            for margin in self.order[..position].iter().map(|&item| i64::from(self.row(position)[item as usize])) {
                (excess, all) = (excess + margin.max(0), all + margin.abs());
            }
        }
        let per_mille = (1000 * i128::from(excess) / i128::from(all)) as usize;
        Ok((KICKS.end() * per_mille.min(HARD_PER_MILLE).pow(3) / HARD_PER_MILLE.pow(3)).max(*KICKS.start()))
    }

    /// What moving the item at one position to another saves.
    fn gain_of(&self, from: usize, to: usize) -> i64 {
        let row = self.row(from);
        let sum = |passed: &[u32]| passed.iter().map(|&item| i64::from(row[item as usize])).sum::<i64>();
        if to < from { sum(&self.order[to..from]) } else { -sum(&self.order[from..=to]) }
    }

    fn shift(&mut self, from: usize, to: usize) {
        let (item, span) = (self.order[from], from.min(to)..from.max(to) + 1);
        if to < from {
            self.order.copy_within(to..from, to + 1);
        } else {
            self.order.copy_within(from + 1..=to, from);
        }
        self.order[to] = item;
        self.unsettled[span.clone()].fill(true);
        self.changed = self.changed.start.min(span.start)..self.changed.end.max(span.end);
    }

    fn must_stop(&self) -> bool {
        self.is_late || self.steps > MOST_STEPS
    }

    /// Kicks and descends so many times, undoing what makes the order worse. Returns what it has saved.
    fn run(&mut self, kicks: usize, rng: &mut Rng) -> Result<i64> {
        let (mut kept, mut saved) = (memory::copy(&self.order)?, 0);
        for _ in 0..kicks {
            if self.must_stop() {
                break;
            }
            let gain = self.kick(rng) + self.descend()?;
            let changed = self.changed.clone();
            if gain >= 0 {
                kept[changed.clone()].copy_from_slice(&self.order[changed]);
                saved += gain;
            } else {
                self.order[changed.clone()].copy_from_slice(&kept[changed]);
            }
        }
        Ok(saved)
    }

    /// Returns what it has saved, which is mostly negative.
    fn kick(&mut self, rng: &mut Rng) -> i64 {
        // Drawn as 32-bit numbers, so that the draws do not depend on the size of `usize`.
        let mut below = |limit: usize| rng.u32(..limit as u32) as usize;
        let n = self.order.len();
        let width = SWAPS + below(WIDEST.min(n) - SWAPS + 1);
        // A stretch is drawn to overhang the ends and then pushed back in, or the end items would seldom be in one.
        let start = below(n + width / 2).saturating_sub(width * 3 / 4).min(n - width);
        self.changed = start..start;
        let mut gain = 0;
        for _ in 0..SWAPS {
            let (x, y) = (start + below(width), start + below(width));
            let (left, right) = (x.min(y), x.max(y));
            for (from, to) in [(left, right), (right.saturating_sub(1).max(left), left)] {
                gain += self.gain_of(from, to);
                self.shift(from, to);
            }
        }
        gain
    }

    /// The best position for an item and what moving there saves, and the steps that it took to find.
    fn best_place(&self, from: usize) -> (usize, i64, u64) {
        let (row, mut place, mut most, mut steps) = (self.row(from), from, 0, 0);
        let mut is_worth_going_on = |to: usize, gain: i64| {
            (place, most, steps) = (select_unpredictable(gain > most, to, place), most.max(gain), steps + 1);
            gain >= -self.patience
        };
        let mut gain = 0;
        self.order[..from].iter().enumerate().rev().all(|(to, &item)| {
            gain += i64::from(row[item as usize]);
            is_worth_going_on(to, gain)
        });
        gain = 0;
        self.order.iter().enumerate().skip(from + 1).all(|(to, &item)| {
            gain -= i64::from(row[item as usize]);
            is_worth_going_on(to, gain)
        });
        (place, most, steps)
    }

    /// Settles the items that have changed places, and returns what that has saved.
    fn descend(&mut self) -> Result<i64> {
        let mut saved = 0;
        loop {
            let (before, mut position) = (saved, self.changed.start);
            while position < self.changed.end && !self.is_late {
                if std::mem::take(&mut self.unsettled[position]) {
                    let (to, gain, steps) = self.best_place(position);
                    self.spend(steps)?;
                    if gain > 0 {
                        self.shift(position, to);
                        self.unsettled[to] = false;
                        saved += gain;
                    }
                }
                position += 1;
            }
            if saved == before {
                return Ok(saved);
            }
        }
    }

    fn descend_everywhere(&mut self) -> Result<i64> {
        let mut saved = 0;
        loop {
            self.unsettled.fill(true);
            self.changed = 0..self.order.len();
            match self.descend()? {
                0 => return Ok(saved),
                gain => saved += gain,
            }
        }
    }

    #[inline]
    fn spend(&mut self, steps: u64) -> Result<()> {
        let before = self.steps;
        self.steps += steps;
        if self.steps / STEPS_BETWEEN_CHECKS == before / STEPS_BETWEEN_CHECKS {
            return Ok(());
        }
        self.is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        self.job.check()
    }
}
