//! A distance with its context.

use std::hash::{Hash, Hasher};
use std::iter::Sum;

use crate::base::error::{Error, Result};

/// A distance with what it takes to judge it. All figures are over the matched elements.
#[derive(Clone, Copy, Debug, Eq)]
#[non_exhaustive]
pub struct Score {
    /// The fewest adjacent swaps, plus any [`drop_cost`](crate::Options::drop_cost).
    pub distance: u64,
    /// The distance's upper limit: the number of pairs of unequal elements, plus the same cost.
    pub max_distance: u64,
    /// How many elements of each sequence were matched.
    pub matched: usize,
    /// How many elements were dropped, from both sequences together.
    pub dropped: usize,
    /// Whether it is proven that no other way of dropping gives less. Equality of scores ignores this field.
    pub optimal: bool,
    /// Whether a sequence that is too short for a window differs from the other.
    pub(crate) differs_unseen: bool,
}

impl PartialEq for Score {
    fn eq(&self, other: &Self) -> bool {
        self.figures() == other.figures()
    }
}

impl Hash for Score {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.figures().hash(state);
    }
}

/// The default is the score of two empty sequences, which is also the sum of no scores.
impl Default for Score {
    fn default() -> Self {
        Self::EMPTY
    }
}

/// Pools the scores of a corpus. Sums that overflow stay at their greatest value.
impl Sum for Score {
    fn sum<I: Iterator<Item = Self>>(scores: I) -> Self {
        scores.fold(Self::EMPTY, |total, score| Self {
            distance: total.distance.saturating_add(score.distance),
            max_distance: total.max_distance.saturating_add(score.max_distance),
            matched: total.matched.saturating_add(score.matched),
            dropped: total.dropped.saturating_add(score.dropped),
            optimal: total.optimal && score.optimal,
            differs_unseen: total.differs_unseen || score.differs_unseen,
        })
    }
}

impl<'a> Sum<&'a Self> for Score {
    fn sum<I: Iterator<Item = &'a Self>>(scores: I) -> Self {
        scores.copied().sum()
    }
}

impl Score {
    pub(crate) const EMPTY: Self =
        Self { distance: 0, max_distance: 0, matched: 0, dropped: 0, optimal: true, differs_unseen: false };

    /// Returns the fields that equality and hashing go by.
    fn figures(&self) -> (u64, u64, usize, usize) {
        (self.distance, self.max_distance, self.matched, self.dropped)
    }

    /// Adds `drop_cost` for each dropped element to the distance and to its maximum. Fails unless the new distance fits
    /// an `i64`, as NumPy's results must.
    #[inline]
    pub(crate) fn with_drop_cost(self, drop_cost: u64) -> Result<Self> {
        let cost = drop_cost.saturating_mul(self.dropped as u64);
        if self.distance.saturating_add(cost) > i64::MAX as u64 {
            return Err(Error::CostOverflow);
        }
        Ok(Self { distance: self.distance + cost, max_distance: self.max_distance + cost, ..self })
    }

    /// Returns `distance / max_distance`, from 0 to 1.
    ///
    /// Where the maximum is 0 this is 0 if nothing was dropped, and otherwise NaN, so that an empty output
    /// never scores as perfect. It is also NaN for different sequences that are too short for a window.
    pub fn normalized(&self) -> f64 {
        let is_trivially_perfect = self.max_distance == 0 && self.dropped == 0 && !self.differs_unseen;
        if is_trivially_perfect {
            return 0.0;
        }
        // Any other score with a maximum of 0 divides 0 by 0 here, which gives NaN.
        self.distance as f64 / self.max_distance as f64
    }
}
