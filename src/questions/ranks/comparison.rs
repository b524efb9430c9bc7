//! All that there is to know about two rank vectors, and the settings that turn it into a figure.

use super::counts::{PairCounts, tau_a, tau_b, tau_c};
use super::ranked::{Marginal, Ranked};
use crate::base::error::Result;
use crate::base::pairs::pairs;

/// Over the items that both vectors have.
#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    pub concordant: u64,
    pub discordant: u64,
    pub x: Marginal,
    pub y: Marginal,
    /// Whether items were left out for a missing value.
    pub omitted: bool,
}

/// Which of Kendall's coefficients to give.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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

impl Variant {
    /// `surplus` is the concordant pairs less the discordant ones.
    #[inline(always)]
    pub(crate) fn tau(self, surplus: i64, x: &Marginal, y: &Marginal) -> f64 {
        match self {
            Self::A => tau_a(surplus, x.items),
            Self::B => tau_b(surplus, pairs(x.items) - x.tied_pairs, pairs(y.items) - y.tied_pairs),
            Self::C => tau_c(surplus, x.items, x.levels.min(y.levels)),
        }
    }
}

/// What to do with a NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Demands {
    pub nan_policy: NanPolicy,
    pub least_items: usize,
}

impl Demands {
    #[inline(always)]
    pub fn are_met_by(self, comparison: &Comparison) -> bool {
        self.allow(comparison.x.items, comparison.omitted)
    }

    /// For a comparison of this many `items`, after any that were `omitted`.
    #[inline(always)]
    pub fn allow(self, items: usize, omitted: bool) -> bool {
        items >= self.least_items && !(omitted && self.nan_policy == NanPolicy::Propagate)
    }
}

impl Comparison {
    pub fn with_itself(vector: &Ranked) -> Self {
        let (marginal, omitted) = (vector.marginal, !vector.missing.is_empty());
        Self {
            concordant: pairs(marginal.items) - marginal.tied_pairs,
            discordant: 0,
            x: marginal,
            y: marginal,
            omitted,
        }
    }

    /// From the concordant and the discordant pairs of two vectors. `sizes` is only scratch space.
    #[inline(always)]
    pub fn of_counts(
        (concordant, discordant): (u64, u64),
        x: &Ranked,
        y: &Ranked,
        sizes: &mut Vec<u32>,
    ) -> Result<Self> {
        let omitted = !(x.missing.is_empty() && y.missing.is_empty());
        Ok(Self { concordant, discordant, x: x.marginal_beside(y, sizes)?, y: y.marginal_beside(x, sizes)?, omitted })
    }

    /// Counts every pair as concordant that neither vector ties. `tied_both` is the number that both tie.
    pub fn without_discordant(x: Marginal, y: Marginal, tied_both: u64, omitted: bool) -> Self {
        let untied = pairs(x.items) - (x.tied_pairs - tied_both) - y.tied_pairs;
        Self { concordant: untied, discordant: 0, x, y, omitted }
    }

    /// With the two vectors exchanged.
    pub fn swapped(self) -> Self {
        Self { x: self.y, y: self.x, ..self }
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
        variant.tau(self.concordant as i64 - self.discordant as i64, &self.x, &self.y)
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
