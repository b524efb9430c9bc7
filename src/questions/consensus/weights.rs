//! The votes' weights as whole numbers of one unit, so that every comparison of costs is exact.
//!
//! A float is a whole number times a power of two, so the weights have a common *unit*. For example, the weights 0.75
//! and 4.5 are 1 and 6 units of 0.75. All sums then fit 128 bits, unless one weight is over 10¹² times another that has
//! a full mantissa. In that case the unit is made coarser, and the weights are rounded down.

use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::pairs::pairs;

/// The sum of the weights times the number of pairs is less than 2 to this power, so that every cost fits an `i128`.
const COST_BITS: i32 = 125;

/// The leading bits of a cost that can be trusted if weights were rounded. It is a few less than a float's 53.
const TRUSTED_COST_BITS: u32 = 50;

/// Returns the greatest change of `cost` that is lost in the rounding of fractional weights.
pub(super) fn lost_in_rounding(cost: i128) -> i128 {
    cost >> TRUSTED_COST_BITS
}

pub(super) struct Weights {
    /// Each weight as the user gave it.
    given: Vec<f64>,
    /// Each weight in units, rounded down.
    pub whole: Vec<i128>,
    /// For each weight, whether rounding it down to units changed it.
    is_rounded: Vec<bool>,
    /// The unit is `divisor` times 2 to the power `exponent`.
    divisor: i128,
    exponent: i32,
}

impl Weights {
    /// Finds the unit for votes on a number of `items`. Fails for a weight that is negative or not finite.
    pub fn new(given: Vec<f64>, items: usize) -> Result<Self> {
        if let Some(position) = given.iter().position(|weight| !(0.0..f64::INFINITY).contains(weight)) {
            return Err(Error::Weight { position });
        }
        let exponent = least_exponent(&given, items);
        let mut whole = memory::collect(given.iter().map(|&weight| libm::ldexp(weight, -exponent) as i128))?;
        let has_changed = |(&weight, &whole): (&f64, &i128)| libm::ldexp(whole as f64, exponent) != weight;
        let is_rounded = memory::collect(given.iter().zip(&whole).map(has_changed))?;
        // The divisor of weights that are all 0 is taken as 1.
        let divisor = whole.iter().copied().fold(0, greatest_common_divisor).max(1);
        for weight in &mut whole {
            *weight /= divisor;
        }
        Ok(Self { given, whole, is_rounded, divisor, exponent })
    }

    /// Returns whether the weights are whole numbers below 2⁵³, which a float holds as the user wrote them.
    #[cfg(any(test, feature = "python"))]
    pub fn are_exact_integers(&self) -> bool {
        let limit = 2f64.powi(f64::MANTISSA_DIGITS as i32);
        !self.has_fractions() && self.given.iter().all(|&weight| weight < limit)
    }

    pub fn has_fractions(&self) -> bool {
        self.given.iter().any(|weight| weight.fract() != 0.0)
    }

    /// Returns the sum of the weights, in units.
    pub fn total(&self) -> i128 {
        self.whole.iter().sum()
    }

    /// Returns the sum of the votes' `distances`, each times its weight in units.
    pub fn in_units(&self, distances: &[u64]) -> i128 {
        self.whole.iter().zip(distances).map(|(&weight, &distance)| weight * i128::from(distance)).sum()
    }

    /// Returns the sum of the votes' `distances`, each times its weight as it was given.
    pub fn as_given(&self, distances: &[u64]) -> f64 {
        self.given.iter().zip(distances).map(|(&weight, &distance)| weight * distance as f64).sum()
    }

    /// Returns a bound on the units that [`in_units`](Self::in_units) misses. Rounding took less than one
    /// unit from each weight.
    pub fn most_uncounted(&self, distances: &[u64]) -> i128 {
        let mut units = 0;
        for (&distance, &is_rounded) in distances.iter().zip(&self.is_rounded) {
            if is_rounded {
                units += i128::from(distance);
            }
        }
        units
    }

    /// Converts a number of `units` to a float, rounding down.
    pub fn as_float_below(&self, units: i128) -> f64 {
        let exact = units * self.divisor;
        let nearest = exact as f64;
        let below = if nearest as i128 > exact { nearest.next_down() } else { nearest };
        libm::ldexp(below, self.exponent)
    }

    /// Converts a number of `units` to the nearest float.
    pub fn as_float(&self, units: i128) -> f64 {
        libm::ldexp((units * self.divisor) as f64, self.exponent)
    }
}

/// Returns the exponent of the finest power of 2 in which every cost is sure to fit [`COST_BITS`].
fn least_exponent(weights: &[f64], items: usize) -> i32 {
    let heaviest = weights.iter().copied().fold(0.0, f64::max);
    let (_, weight_bits) = libm::frexp(heaviest);
    // A cost has a term for each vote and pair. Even without a pair, the sum of the weights must fit.
    let terms = weights.len() as u64 * pairs(items).max(1);
    let term_bits = terms.next_power_of_two().ilog2() as i32;
    weight_bits + term_bits - COST_BITS
}

fn greatest_common_divisor(mut x: i128, mut y: i128) -> i128 {
    while y != 0 {
        (x, y) = (y, x % y);
    }
    x
}
