//! The votes' weights as whole numbers of one unit, so that every comparison of costs is exact.
//!
//! A float is a whole number times a power of two. So the weights have a common unit in which all sums fit 128
//! bits, unless one is over 10¹² times another that has a full mantissa. They are then rounded down.

use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::base::pairs::pairs;

/// The weights add up to less than 2 to this power over the number of pairs, so that every cost fits an `i128`.
const COST_BITS: i32 = 125;

/// With fractional weights, a saving that leaves so many bits of the distance alone is lost in its rounding.
pub(super) const NOTICED_BITS: u32 = 50;

pub(super) struct Weights {
    pub given: Vec<f64>,
    /// Each weight in units, rounded down.
    pub whole: Vec<i128>,
    /// Whether that rounding changed it.
    pub is_rounded: Vec<bool>,
    /// The unit is this times 2 to the `exponent`.
    divisor: i128,
    exponent: i32,
}

impl Weights {
    pub fn new(given: Vec<f64>, items: usize) -> Result<Self> {
        if let Some(position) = given.iter().position(|weight| !(0.0..f64::INFINITY).contains(weight)) {
            return Err(Error::Weight { position });
        }
        let heaviest = given.iter().copied().fold(0.0, f64::max);
        let terms = (given.len() as u64 * pairs(items)).max(given.len() as u64);
        let exponent = libm::frexp(heaviest).1 + terms.next_power_of_two().ilog2() as i32 - COST_BITS;
        let mut whole = memory::collect(given.iter().map(|&weight| libm::ldexp(weight, -exponent) as i128))?;
        let is_rounded =
            given.iter().zip(&whole).map(|(&weight, &whole)| libm::ldexp(whole as f64, exponent) != weight);
        let is_rounded = memory::collect(is_rounded)?;
        let divisor = whole.iter().copied().fold(0, greatest_common_divisor).max(1);
        whole.iter_mut().for_each(|weight| *weight /= divisor);
        Ok(Self { given, whole, is_rounded, divisor, exponent })
    }

    /// Whether the weights are what the user wrote, with nothing lost to a float's rounding.
    #[cfg(feature = "python")]
    pub fn are_whole(&self) -> bool {
        self.given.iter().all(|&weight| weight.fract() == 0.0 && weight < 2f64.powi(f64::MANTISSA_DIGITS as i32))
    }

    pub fn has_fractions(&self) -> bool {
        self.given.iter().any(|weight| weight.fract() != 0.0)
    }

    pub fn total(&self) -> i128 {
        self.whole.iter().sum()
    }

    /// The sum of the distances, each times its weight.
    pub fn in_units(&self, distances: &[u64]) -> i128 {
        self.whole.iter().zip(distances).map(|(&weight, &distance)| weight * i128::from(distance)).sum()
    }

    /// So many units, rounded down to a float.
    pub fn as_float_below(&self, units: i128) -> f64 {
        let exact = units * self.divisor;
        let nearest = exact as f64;
        libm::ldexp(if nearest as i128 > exact { nearest.next_down() } else { nearest }, self.exponent)
    }

    /// So many units, to the nearest float.
    pub fn as_float(&self, units: i128) -> f64 {
        libm::ldexp((units * self.divisor) as f64, self.exponent)
    }
}

fn greatest_common_divisor(mut x: i128, mut y: i128) -> i128 {
    while y != 0 {
        (x, y) = (y, x % y);
    }
    x
}
