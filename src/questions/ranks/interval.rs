//! A confidence interval for tau-b, by the jackknife, on Fisher's z scale.
//!
//! The jackknife takes the standard error from the n values that tau has when one item is left out. Leaving an item out
//! takes away just its own pairs. Its discordant pairs are its crossings in Knight's permutation, and its tied pairs
//! follow from the sizes of its levels. So all n values of tau cost little more than one.
//!
//! A *level* is one distinct value of a vector.

use std::f64::consts::{FRAC_2_SQRT_PI, SQRT_2};
use std::iter::repeat_n;

use super::comparison::{Comparison, Demands};
use super::knight::Knight;
use super::ranked::Ranked;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::count::crossings;

/// Fewer items than this get no interval. With three, each value of the jackknife would come from a single pair.
const FEWEST_ITEMS_FOR_INTERVAL: usize = 4;

/// Values of tau that lie this close differ by rounding alone.
const TAU_ROUNDING_ERROR: f64 = 4.0 * f64::EPSILON;

/// The ends of a confidence interval. Both are NaN where there is none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ConfidenceInterval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl ConfidenceInterval {
    pub(crate) const NONE: Self = Self { low: f64::NAN, high: f64::NAN };
}

/// Returns the number of standard deviations within which a normal value lies with the probability `confidence_level`.
pub(crate) fn deviations(confidence_level: f64) -> Result<f64> {
    let is_valid = confidence_level > 0.0 && confidence_level < 1.0;
    if !is_valid {
        return Err(Error::ConfidenceLevel);
    }
    // Newton's method finds the z beyond which the two tails have the rest of the probability. The tails' sum is
    // convex, so each step stays short of the answer, and z rises until only rounding is left.
    let wanted_tails = 1.0 - confidence_level;
    let mut z = 0.0;
    loop {
        let tails = libm::erfc(z / SQRT_2);
        // The tails fall at twice the normal density.
        let rate_of_fall = (-z * z / 2.0f64).exp() * FRAC_2_SQRT_PI / SQRT_2;
        let next = z + (tails - wanted_tails) / rate_of_fall;
        if next <= z {
            return Ok(z);
        }
        z = next;
    }
}

/// Returns the interval that reaches `deviations` standard errors each way, over the items that both vectors have.
pub(super) fn around_tau(
    x: &Ranked,
    y: &Ranked,
    deviations: f64,
    demands: Demands,
    job: Job,
) -> Result<ConfidenceInterval> {
    let mut knight = Knight::new(x.levels.len(), job)?;
    let arranged = knight.arrange(x, &x.order(job)?, y, job)?;
    let n = arranged.x.items;
    if n < FEWEST_ITEMS_FOR_INTERVAL || !demands.are_met_by(&arranged) {
        return Ok(ConfidenceInterval::NONE);
    }
    let permutation = &knight.permutation[..n];
    let crossings = crossings::counts(permutation, n, job)?;
    // A discordant pair is a crossing of each of its two items.
    let discordant = crossings.iter().map(|&count| u64::from(count)).sum::<u64>() / 2;
    let whole = arranged.with_discordant(discordant);

    let (first, second) = if Knight::runs_along_y(x) { (y, x) } else { (x, y) };
    let first_side = Side::new(first, second, n)?;
    let second_side = Side::new(second, first, n)?;
    let spread = leave_each_out(&whole, permutation, &crossings, &first_side, &second_side, job)?;

    let tau = whole.counts().tau_b();
    match spread.standard_error(n as f64) {
        // Fisher's z is infinite for a tau of 1 or −1.
        Some(error) if tau.abs() < 1.0 => Ok(on_fishers_scale(tau, deviations * error)),
        _ => Ok(ConfidenceInterval::NONE),
    }
}

/// Returns the spread of the values that tau-b has when each item in turn is left out of the `whole` comparison.
///
/// The positions of `permutation` and `crossings` are places on the `first` side. The values of `permutation` are
/// places on the `second` side.
fn leave_each_out(
    whole: &Comparison,
    permutation: &[u32],
    crossings: &[u32],
    first: &Side,
    second: &Side,
    job: Job,
) -> Result<Spread> {
    let n = permutation.len();
    let surplus = whole.surplus();
    let levels_at = |place: usize| (first.level_at(place), second.level_at(permutation[place] as usize));
    let mut spread = Spread::default();
    let mut place = 0;
    let mut step = 0;
    while place < n {
        job.tick(step)?;
        // Twins are items that are tied in both vectors. They stand together, and each leaves the same tau behind.
        let levels = levels_at(place);
        let twins = 1 + (place + 1..n).take_while(|&next| levels_at(next) == levels).count();
        let (first_level, second_level) = levels;
        let first_size = first.size(first_level);
        let second_size = second.size(second_level);

        // The twins are on both of the item's levels, so they would otherwise be subtracted twice.
        let own_untied = (n + twins - first_size - second_size) as i64;
        let own_discordant = i64::from(crossings[place]);
        let own_surplus = own_untied - 2 * own_discordant;

        let first_untied = first.untied_pairs_without(n - first_size);
        let second_untied = second.untied_pairs_without(n - second_size);
        let tau_without_item = (surplus - own_surplus) as f64 / (first_untied * second_untied).sqrt();
        spread.add(tau_without_item, twins as f64);
        place += twins;
        step += 1;
    }
    Ok(spread)
}

/// Returns the interval of about `tau ± reach` that is symmetric in z = atanh(tau), and so stays between −1 and 1.
fn on_fishers_scale(tau: f64, reach: f64) -> ConfidenceInterval {
    let z = tau.atanh();
    // The slope of atanh is 1 / (1 − tau²).
    let z_reach = reach / (1.0 - tau * tau);
    ConfidenceInterval { low: (z - z_reach).tanh(), high: (z + z_reach).tanh() }
}

/// The levels of one vector, by the places that its items have when they are sorted.
struct Side {
    /// The level at each place. It is empty if there are no ties, since a place is then its own level.
    levels: Vec<u32>,
    /// The number of items on each level. It is empty if there are no ties.
    sizes: Vec<u32>,
    untied_pairs: u64,
}

impl Side {
    /// Describes `vector` over the items that `other` has too, whose number is `items`.
    fn new(vector: &Ranked, other: &Ranked, items: usize) -> Result<Self> {
        if !vector.has_ties() {
            return Ok(Self { levels: Vec::new(), sizes: Vec::new(), untied_pairs: pairs(items) });
        }
        let mut sizes = Vec::new();
        let marginal = vector.sizes_beside(other, &mut sizes)?;
        let mut levels = memory::with_capacity(items)?;
        levels.extend(sizes.iter().zip(0..).flat_map(|(&size, level)| repeat_n(level, size as usize)));
        Ok(Self { levels, sizes, untied_pairs: marginal.untied_pairs() })
    }

    fn level_at(&self, place: usize) -> usize {
        self.levels.get(place).map_or(place, |&level| level as usize)
    }

    fn size(&self, level: usize) -> usize {
        self.sizes.get(level).map_or(1, |&size| size as usize)
    }

    /// Returns the number of untied pairs that remain without an item that is in `own_pairs` of them.
    fn untied_pairs_without(&self, own_pairs: usize) -> f64 {
        (self.untied_pairs - own_pairs as u64) as f64
    }
}

/// How far some values lie apart. They agree in most of their digits, so the sums are of their differences from the
/// first value.
#[derive(Default)]
struct Spread {
    first_value: Option<f64>,
    sum: f64,
    sum_of_squares: f64,
    widest_difference: f64,
}

impl Spread {
    fn add(&mut self, value: f64, copies: f64) {
        let first_value = *self.first_value.get_or_insert(value);
        let difference = value - first_value;
        self.sum += copies * difference;
        self.sum_of_squares += copies * difference * difference;
        self.widest_difference = self.widest_difference.max(difference.abs());
    }

    /// Returns the jackknife's standard error from `n` values, or `None` if the values differ by rounding alone.
    fn standard_error(&self, n: f64) -> Option<f64> {
        if self.widest_difference <= TAU_ROUNDING_ERROR {
            return None;
        }
        let squares_around_mean = self.sum_of_squares - self.sum * self.sum / n;
        let variance = squares_around_mean * (n - 1.0) / n;
        Some(variance.sqrt())
    }
}
