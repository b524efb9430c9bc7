//! How two rank vectors treat each pair of items, and the figures that follow from that.

use crate::base::pairs::pairs;

/// How two rank vectors treat each pair of items. The five counts add up to n(n − 1) / 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    ///
    /// This is plain arithmetic, which takes any `penalty`. [`Options::distance`](crate::ranks::Options::distance)
    /// refuses one that is not from 0 to 1.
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
        tau_a(self.surplus(), self.items)
    }

    /// Kendall's tau-b. NaN if a vector is constant.
    #[inline]
    pub fn tau_b(&self) -> f64 {
        let untied = self.concordant + self.discordant;
        tau_b(self.surplus(), untied + self.tied_y, untied + self.tied_x)
    }

    /// Stuart's tau-c. NaN if a vector is constant.
    #[inline]
    pub fn tau_c(&self) -> f64 {
        tau_c(self.surplus(), self.items, self.classes)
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

// In these three, `surplus` is the concordant pairs less the discordant ones.

#[inline(always)]
pub(super) fn tau_a(surplus: i64, items: usize) -> f64 {
    surplus as f64 / pairs(items) as f64
}

/// It takes the pairs that each vector does not tie.
#[inline(always)]
pub(super) fn tau_b(surplus: i64, untied_x: u64, untied_y: u64) -> f64 {
    // The square root of a rounded square is exact, so equal rankings give exactly 1.
    // Signed integers hold any number of pairs, and convert faster.
    let scale = (untied_x as i64 as f64 * untied_y as i64 as f64).sqrt();
    (surplus as f64 / scale).clamp(-1.0, 1.0)
}

#[inline(always)]
pub(super) fn tau_c(surplus: i64, items: usize, classes: usize) -> f64 {
    let items = items as i128;
    let classes = classes as i128;
    (2 * i128::from(surplus) * classes) as f64 / (items * items * (classes - 1)) as f64
}
