//! Improving an order for as long as there is time, by simulated annealing.
//!
//! A random item is taken out, and put back as far towards one end as it can go while it loses no more than a random
//! *slack* against its best place. Going that far lets whole runs of items cross stretches where nothing is gained.
//!
//! For example, an item at place 1 would gain −9, 0, 0, 0, −2 and −7 at the places 0 to 5. With a slack of 0 it goes
//! right as far as place 3, and with a slack of 3 as far as place 4. To go left to place 0, it needs a slack of 9.
//!
//! The mean slack, or *temperature*, falls with the clock, so the result depends on the machine. That is why the result
//! is only used if a time limit runs out.

use fastrand::Rng;

use crate::base::error::Result;
use crate::base::memory;

/// A round's first temperature, in typical margins. On search engines' lists, a start at 10 is too cold.
const FIRST_TEMPERATURE: f64 = 60.0;

/// A round's last temperature, in typical margins. Hardly any move then loses a typical margin.
const LAST_TEMPERATURE: f64 = 0.1;

pub(super) struct Annealer {
    /// Each item's margin over each item, row by row.
    margins: Vec<i32>,
    /// The scale of the temperature.
    typical_margin: f64,
    /// The item at each place.
    order: Vec<u32>,
    /// What `order` saves against the first order.
    saved: i64,
    /// The best order so far.
    pub best: Vec<u32>,
    /// What `best` saves against the first order.
    saved_by_best: i64,
    /// What the item that is being moved would save at each place.
    gains: Vec<i64>,
    rng: Rng,
}

impl Annealer {
    /// Starts with `n` items in the order `0..n`. `margins` has a row for each item.
    pub fn new(margins: Vec<i32>, n: usize) -> Result<Self> {
        Ok(Self {
            typical_margin: typical_margin(&margins, n),
            margins,
            order: memory::collect(0..n as u32)?,
            saved: 0,
            best: memory::collect(0..n as u32)?,
            saved_by_best: 0,
            gains: memory::zeroed(n)?,
            rng: Rng::with_seed(1),
        })
    }

    /// Makes a number of `moves`. `progress` is the share of the time that has passed, from 0 to 1.
    pub fn advance(&mut self, moves: usize, progress: f64) {
        let temperature = self.temperature(progress);
        for _ in 0..moves {
            let from = self.rng.usize(..self.order.len());
            let best_gain = self.fill_gains(from);
            let to = self.draw_place(best_gain, temperature).unwrap_or(from);
            if to < from {
                self.order[to..=from].rotate_right(1);
            } else {
                self.order[from..=to].rotate_left(1);
            }
            self.saved += self.gains[to];
            if self.saved > self.saved_by_best {
                self.saved_by_best = self.saved;
                self.best.copy_from_slice(&self.order);
            }
        }
    }

    /// Returns the temperature when the share `progress` of the time has passed.
    ///
    /// One round of cooling may freeze into a poor order, so there are several. Each takes as long as all the rounds
    /// before it. For example, with 16 seconds, the last rounds cool from second 2 to 4, from 4 to 8, and from 8 to 16.
    fn temperature(&self, progress: f64) -> f64 {
        let progress_of_round = progress.log2().rem_euclid(1.0);
        let cooling = (LAST_TEMPERATURE / FIRST_TEMPERATURE).powf(progress_of_round);
        self.typical_margin * FIRST_TEMPERATURE * cooling
    }

    /// Fills `gains` for the item at the place `from`, and returns the greatest gain.
    fn fill_gains(&mut self, from: usize) -> i64 {
        let Self { margins, order, gains, .. } = self;
        let n = order.len();
        let row = &margins[order[from] as usize * n..][..n];
        let mut best_gain = 0;
        let mut gain_leftwards = 0;
        for (gain, &passed) in gains[..from].iter_mut().zip(&order[..from]).rev() {
            gain_leftwards += i64::from(row[passed as usize]);
            *gain = gain_leftwards;
            best_gain = best_gain.max(gain_leftwards);
        }
        // This starts with the item itself, whose margin over itself is 0.
        let mut gain_rightwards = 0;
        for (gain, &passed) in gains[from..].iter_mut().zip(&order[from..]) {
            gain_rightwards -= i64::from(row[passed as usize]);
            *gain = gain_rightwards;
            best_gain = best_gain.max(gain_rightwards);
        }
        best_gain
    }

    /// Draws a slack and an end of the order. Returns the place nearest to that end whose gain is within the slack of
    /// `best_gain`.
    fn draw_place(&mut self, best_gain: i64, temperature: f64) -> Option<usize> {
        // The slack has an exponential distribution, whose mean is `temperature`.
        let uniform = 1.0 - self.rng.f64();
        let slack = (-temperature * uniform.ln()) as i64;
        let is_good_enough = |&gain: &i64| gain >= best_gain - slack;
        let goes_left = self.rng.bool();
        if goes_left { self.gains.iter().position(is_good_enough) } else { self.gains.iter().rposition(is_good_enough) }
    }
}

/// Returns the mean size of the margins between neighbours in the order `0..n`, without the margins of 0. It is 1 if
/// they are all 0.
fn typical_margin(margins: &[i32], n: usize) -> f64 {
    let mut sum = 0.0;
    let mut count = 0;
    for item in 1..n {
        let over_previous = margins[item * n + item - 1];
        if over_previous != 0 {
            sum += f64::from(over_previous.abs());
            count += 1;
        }
    }
    if count == 0 { 1.0 } else { sum / f64::from(count) }
}
