//! Improving an order for as long as there is time, by simulated annealing.
//!
//! A random item is taken out, and put back as far towards one end as it can go while it loses no more than a random
//! *slack* against its best place. Going that far lets whole runs of items cross stretches where nothing is gained.
//! The mean slack, or *temperature*, falls with the clock, so the result depends on the machine. That is why it is
//! only used if a time limit runs out.

use fastrand::Rng;

use crate::base::error::Result;
use crate::base::memory;

/// A round's first and last temperature, in typical margins. On search engines' lists, a start at 10 is too cold.
const HOT: f64 = 60.0;
const COLD: f64 = 0.1;

pub(super) struct Annealer {
    /// A row for each item.
    margins: Vec<i32>,
    typical_margin: f64,
    order: Vec<u32>,
    /// What `order` saves against the start.
    saved: i64,
    pub best: Vec<u32>,
    most_saved: i64,
    /// For the item at work, what it would save at each place.
    gains: Vec<i64>,
    rng: Rng,
}

impl Annealer {
    /// The items start in their own order.
    pub fn new(margins: Vec<i32>, n: usize) -> Result<Self> {
        let near = || (1..n).map(|item| f64::from(margins[item * n + item - 1].abs())).filter(|&margin| margin > 0.0);
        let typical_margin = near().sum::<f64>().max(1.0) / near().count().max(1) as f64;
        let (order, best, gains) = (memory::collect(0..n as u32)?, memory::collect(0..n as u32)?, memory::zeroed(n)?);
        Ok(Self { margins, typical_margin, order, saved: 0, best, most_saved: 0, gains, rng: Rng::with_seed(1) })
    }

    /// Moves so many items, when this share of the time has passed.
    pub fn advance(&mut self, moves: usize, progress: f64) {
        // One round may freeze into a poor order, so there are several. Each takes as long as all before it.
        let progress_of_round = progress.log2().rem_euclid(1.0);
        let temperature = self.typical_margin * HOT * (COLD / HOT).powf(progress_of_round);
        for _ in 0..moves {
            let from = self.rng.usize(..self.order.len());
            let to = self.draw_place(from, temperature);
            if to < from {
                self.order[to..=from].rotate_right(1);
            } else {
                self.order[from..=to].rotate_left(1);
            }
            self.saved += self.gains[to];
            if self.saved > self.most_saved {
                self.most_saved = self.saved;
                self.best.copy_from_slice(&self.order);
            }
        }
    }

    fn draw_place(&mut self, from: usize, temperature: f64) -> usize {
        let Self { margins, order, gains, rng, .. } = self;
        let row = &margins[order[from] as usize * order.len()..][..order.len()];
        let (mut gain, mut most) = (0, 0);
        for (place, &item) in gains[..from].iter_mut().zip(&order[..from]).rev() {
            gain += i64::from(row[item as usize]);
            (*place, most) = (gain, most.max(gain));
        }
        gain = 0;
        for (place, &item) in gains[from..].iter_mut().zip(&order[from..]) {
            gain -= i64::from(row[item as usize]);
            (*place, most) = (gain, most.max(gain));
        }
        let slack = (-temperature * (1.0 - rng.f64()).ln()) as i64;
        let is_good = |&gain: &i64| gain >= most - slack;
        if rng.bool() { gains.iter().position(is_good) } else { gains.iter().rposition(is_good) }.unwrap_or(from)
    }
}
