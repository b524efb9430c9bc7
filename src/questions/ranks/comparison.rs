//! All that there is to know about two rank vectors, and the settings that turn it into a figure.

use super::counts::PairCounts;
use super::ranked::{Margin, Ranked};
use crate::base::pairs::pairs;

/// Over the items that both vectors have.
#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    pub concordant: u64,
    pub discordant: u64,
    pub x: Margin,
    pub y: Margin,
    /// Whether items were left out for a missing value.
    pub omitted: bool,
}

/// Which of Kendall's coefficients to give.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// [`PairCounts::tau_a`].
    A,
    /// [`PairCounts::tau_b`].
    #[default]
    B,
    /// [`PairCounts::tau_c`].
    C,
}

/// What to do with a NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NanPolicy {
    /// Return an error.
    #[default]
    Fail,
    /// For each pair of vectors, leave out the items that either lacks.
    Omit,
    /// Give NaN for each pair of vectors that has one.
    Propagate,
}

/// Which comparisons have a figure. The others give NaN.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demands {
    pub nan_policy: NanPolicy,
    pub least_items: usize,
}

impl Demands {
    #[inline(always)]
    pub fn are_met_by(self, comparison: &Comparison) -> bool {
        comparison.x.items >= self.least_items && !(comparison.omitted && self.nan_policy == NanPolicy::Propagate)
    }
}

impl Comparison {
    pub fn with_itself(vector: &Ranked) -> Self {
        let (margin, omitted) = (vector.margin, !vector.missing.is_empty());
        Self { concordant: pairs(margin.items) - margin.tied_pairs, discordant: 0, x: margin, y: margin, omitted }
    }

    /// Moves so many pairs from the concordant to the discordant.
    pub fn with_discordant(self, pairs: u64) -> Self {
        Self { concordant: self.concordant - pairs, discordant: self.discordant + pairs, ..self }
    }

    #[inline(always)]
    pub fn counts(&self) -> PairCounts {
        let Self { concordant, discordant, x, y, .. } = *self;
        let tied = pairs(x.items) - concordant - discordant;
        let (tied_x, tied_y) = (tied - y.tied_pairs, tied - x.tied_pairs);
        let (items, classes) = (x.items, x.levels.min(y.levels));
        PairCounts { concordant, discordant, tied_x, tied_y, tied_both: tied - tied_x - tied_y, items, classes }
    }

    #[inline(always)]
    pub fn correlation(&self, variant: Variant) -> f64 {
        match variant {
            Variant::A => self.counts().tau_a(),
            Variant::B => self.counts().tau_b(),
            Variant::C => self.counts().tau_c(),
        }
    }

    #[inline(always)]
    pub fn distance(&self, penalty: f64, normalized: bool) -> f64 {
        if !normalized {
            self.counts().distance(penalty)
        } else if self.omitted && self.x.items < 2 {
            // Vectors with nothing to compare are not the same.
            f64::NAN
        } else {
            self.counts().normalized_distance(penalty)
        }
    }
}
