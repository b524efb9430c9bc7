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
    /// The number of items that both vectors have.
    pub(super) items: usize,
    /// The number of distinct values in the vector that has fewer.
    pub(super) classes: usize,
}

impl PairCounts {
    /// Returns Fagin's K(p): each discordant pair costs 1, and each pair tied on one side only costs `penalty`.
    /// It is a metric for penalties from 0.5 to 1.
    ///
    /// This is plain arithmetic, which takes any `penalty`. [`Options::distance`](crate::ranks::Options::distance)
    /// refuses a penalty that is not from 0 to 1.
    #[inline]
    pub fn distance(&self, penalty: f64) -> f64 {
        let tied_on_one_side = self.tied_x + self.tied_y;
        self.discordant as f64 + penalty * tied_on_one_side as f64
    }

    /// Returns the [`distance`](Self::distance) over the number of pairs, or 0 if there is no pair.
    #[inline]
    pub fn normalized_distance(&self, penalty: f64) -> f64 {
        let all_pairs = pairs(self.items).max(1);
        let share = self.distance(penalty) / all_pairs as f64;
        share.min(1.0)
    }

    /// Returns Kendall's tau-a, which makes no allowance for ties. It is NaN if there is no pair.
    #[inline]
    pub fn tau_a(&self) -> f64 {
        tau_a(self.surplus(), self.items)
    }

    /// Returns Kendall's tau-b, or NaN if a vector is constant.
    #[inline]
    pub fn tau_b(&self) -> f64 {
        let untied_in_both = self.concordant + self.discordant;
        let untied_in_x = untied_in_both + self.tied_y;
        let untied_in_y = untied_in_both + self.tied_x;
        tau_b(self.surplus(), untied_in_x, untied_in_y)
    }

    /// Returns Stuart's tau-c, or NaN if a vector is constant.
    #[inline]
    pub fn tau_c(&self) -> f64 {
        tau_c(self.surplus(), self.items, self.classes)
    }

    /// Returns the five counts, in the order of their fields.
    #[cfg(feature = "python")]
    pub(crate) fn all(&self) -> [u64; 5] {
        [self.concordant, self.discordant, self.tied_x, self.tied_y, self.tied_both]
    }

    fn surplus(&self) -> i64 {
        surplus(self.concordant, self.discordant)
    }
}

/// Returns the *surplus*, which is the concordant pairs less the discordant pairs. Each kind of tau scales it.
#[inline(always)]
pub(super) fn surplus(concordant: u64, discordant: u64) -> i64 {
    concordant as i64 - discordant as i64
}

/// Returns the [`surplus`] over the number of all pairs.
#[inline(always)]
pub(super) fn tau_a(surplus: i64, items: usize) -> f64 {
    surplus as f64 / pairs(items) as f64
}

/// Returns the [`surplus`] over the geometric mean of the numbers of pairs that each vector does not tie.
#[inline(always)]
pub(super) fn tau_b(surplus: i64, untied_in_x: u64, untied_in_y: u64) -> f64 {
    // Signed integers hold any number of pairs, and convert faster.
    let untied_in_x = untied_in_x as i64 as f64;
    let untied_in_y = untied_in_y as i64 as f64;
    // The square root of a rounded square is exact, so equal rankings give exactly 1.
    let geometric_mean = (untied_in_x * untied_in_y).sqrt();
    let tau = surplus as f64 / geometric_mean;
    tau.clamp(-1.0, 1.0)
}

/// Returns the [`surplus`] over items² × (classes − 1) / (2 × classes), which is the surplus of two equal vectors whose
/// items are spread evenly over `classes` levels.
#[inline(always)]
pub(super) fn tau_c(surplus: i64, items: usize, classes: usize) -> f64 {
    let items = items as i128;
    let classes = classes as i128;
    let numerator = 2 * i128::from(surplus) * classes;
    let denominator = items * items * (classes - 1);
    numerator as f64 / denominator as f64
}
