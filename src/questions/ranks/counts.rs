//! How two rank vectors treat each pair of items, and the figures that follow from that.

use crate::base::pairs::pairs;

/// How two rank vectors treat each pair of items. The five counts add up to n(n − 1) / 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PairCounts {
    /// Pairs that both put in the same order.
    pub concordant: u64,
    /// Pairs that they put in opposite orders.
    pub discordant: u64,
    /// Pairs tied in `x` only.
    pub tied_x: u64,
    /// Pairs tied in `y` only.
    pub tied_y: u64,
    /// Pairs tied in both.
    pub tied_both: u64,
    pub(super) items: usize,
    /// The number of distinct values in the vector that has fewer.
    pub(super) classes: usize,
}

impl PairCounts {
    /// Fagin's K(p): each discordant pair costs 1, and each pair tied on one side only costs `penalty`.
    /// It is a metric for penalties from 0.5 to 1.
    #[inline]
    pub fn distance(&self, penalty: f64) -> f64 {
        self.discordant as f64 + penalty * (self.tied_x + self.tied_y) as f64
    }

    /// [`distance`](Self::distance) over the number of pairs; 0 if there is no pair.
    #[inline]
    pub fn normalized_distance(&self, penalty: f64) -> f64 {
        (self.distance(penalty) / pairs(self.items).max(1) as f64).min(1.0)
    }

    /// Kendall's tau-a, which makes no allowance for ties. NaN if there is no pair.
    #[inline]
    pub fn tau_a(&self) -> f64 {
        self.surplus() as f64 / pairs(self.items) as f64
    }

    /// Kendall's tau-b. NaN if a vector is constant.
    #[inline]
    pub fn tau_b(&self) -> f64 {
        let untied = self.concordant + self.discordant;
        // The square root of a rounded square is exact, so equal rankings give exactly 1.
        let scale = ((untied + self.tied_x) as f64 * (untied + self.tied_y) as f64).sqrt();
        (self.surplus() as f64 / scale).clamp(-1.0, 1.0)
    }

    /// Stuart's tau-c. NaN if a vector is constant.
    #[inline]
    pub fn tau_c(&self) -> f64 {
        let (items, classes) = (self.items as i128, self.classes as i128);
        (2 * i128::from(self.surplus()) * classes) as f64 / (items * items * (classes - 1)) as f64
    }

    /// The five counts, in the order of their fields.
    #[cfg(feature = "python")]
    pub(crate) fn all(&self) -> [u64; 5] {
        [self.concordant, self.discordant, self.tied_x, self.tied_y, self.tied_both]
    }

    fn surplus(&self) -> i64 {
        self.concordant as i64 - self.discordant as i64
    }
}
