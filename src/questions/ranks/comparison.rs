//! All that there is to know about two rank vectors, and the settings that turn it into a figure.

use super::counts::{PairCounts, surplus, tau_a, tau_b, tau_c};
use super::ranked::{Marginal, Ranked};
use crate::base::error::Result;
use crate::base::pairs::pairs;

/// The counts of two rank vectors, over the items that both have.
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
    /// Returns this kind of tau. `surplus` is the concordant pairs less the discordant pairs.
    #[inline(always)]
    pub(crate) fn tau(self, surplus: i64, x: &Marginal, y: &Marginal) -> f64 {
        match self {
            Self::A => tau_a(surplus, x.items),
            Self::B => tau_b(surplus, x.untied_pairs(), y.untied_pairs()),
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
    /// Give NaN for each pair of vectors in which either has a NaN.
    Propagate,
}

/// What a comparison must meet to have a figure. Any other comparison gives NaN.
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

    /// Returns whether a comparison has a figure. `items` is the number that remain, and `omitted` says whether any
    /// were left out.
    #[inline(always)]
    pub fn allow(self, items: usize, omitted: bool) -> bool {
        items >= self.least_items && !(omitted && self.nan_policy == NanPolicy::Propagate)
    }
}

impl Comparison {
    /// Compares `vector` with itself, which takes no counting.
    pub fn with_itself(vector: &Ranked) -> Self {
        let marginal = vector.marginal;
        let omitted = !vector.missing.is_empty();
        Self { concordant: marginal.untied_pairs(), discordant: 0, x: marginal, y: marginal, omitted }
    }

    /// Makes the comparison of two vectors without ties or missing values, which therefore share one `marginal`.
    #[inline(always)]
    pub fn untied(marginal: Marginal, discordant: u64) -> Self {
        Self { concordant: pairs(marginal.items) - discordant, discordant, x: marginal, y: marginal, omitted: false }
    }

    /// Makes the comparison of `x` and `y` from their numbers of concordant and discordant pairs.
    #[inline(always)]
    pub fn of_counts(
        (concordant, discordant): (u64, u64),
        x: &Ranked,
        y: &Ranked,
        scratch: &mut Vec<u32>,
    ) -> Result<Self> {
        let omitted = x.omits_items_beside(y);
        let x_marginal = x.marginal_beside(y, scratch)?;
        let y_marginal = y.marginal_beside(x, scratch)?;
        Ok(Self { concordant, discordant, x: x_marginal, y: y_marginal, omitted })
    }

    /// Counts every pair that neither vector ties as concordant. `tied_both` is the number of pairs that both tie.
    pub fn without_discordant(x: Marginal, y: Marginal, tied_both: u64, omitted: bool) -> Self {
        let tied_in_x_only = x.tied_pairs - tied_both;
        let untied = pairs(x.items) - tied_in_x_only - y.tied_pairs;
        Self { concordant: untied, discordant: 0, x, y, omitted }
    }

    /// Returns the comparison with the two vectors exchanged.
    pub fn swapped(self) -> Self {
        Self { x: self.y, y: self.x, ..self }
    }

    /// Moves a number of `pairs` from the concordant to the discordant.
    #[inline(always)]
    pub fn with_discordant(self, pairs: u64) -> Self {
        Self { concordant: self.concordant - pairs, discordant: self.discordant + pairs, ..self }
    }

    /// Returns the concordant pairs less the discordant pairs.
    #[inline(always)]
    pub fn surplus(&self) -> i64 {
        surplus(self.concordant, self.discordant)
    }

    #[inline(always)]
    pub fn counts(&self) -> PairCounts {
        let Self { concordant, discordant, x, y, .. } = *self;
        let tied_in_either = pairs(x.items) - concordant - discordant;
        let tied_x = tied_in_either - y.tied_pairs;
        let tied_y = tied_in_either - x.tied_pairs;
        let tied_both = tied_in_either - tied_x - tied_y;
        let classes = x.levels.min(y.levels);
        PairCounts { concordant, discordant, tied_x, tied_y, tied_both, items: x.items, classes }
    }

    #[inline(always)]
    pub fn correlation(&self, variant: Variant) -> f64 {
        variant.tau(self.surplus(), &self.x, &self.y)
    }

    #[inline(always)]
    pub fn distance(&self, penalty: f64, normalized: bool) -> f64 {
        if !normalized {
            return self.counts().distance(penalty);
        }
        let has_no_pair = self.x.items < 2;
        if self.omitted && has_no_pair {
            // Missing values have left nothing to compare, and 0 would claim that the vectors are the same.
            return f64::NAN;
        }
        self.counts().normalized_distance(penalty)
    }
}
