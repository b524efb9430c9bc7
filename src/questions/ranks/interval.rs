//! A confidence interval for tau-b, by the jackknife, on Fisher's z scale.
//!
//! Leaving an item out takes away just its own pairs. Its discordant ones are its crossings in Knight's permutation,
//! and its tied ones follow from the sizes of its levels. So all n values of tau cost little more than one.

use std::f64::consts::{FRAC_2_SQRT_PI, SQRT_2};
use std::iter::repeat_n;

use super::comparison::Demands;
use super::knight::Knight;
use super::ranked::Ranked;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;
use crate::pipeline::count::crossings;

const FEWEST_ITEMS: usize = 4;

/// Values of tau that lie this close differ by rounding alone.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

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

/// The number of standard deviations within which a normal value lies with this probability.
pub(crate) fn deviations(level: f64) -> Result<f64> {
    if !(level > 0.0 && level < 1.0) {
        return Err(Error::ConfidenceLevel);
    }
    // Newton's method. The tails' sum is convex, so each step stays short of the answer.
    let mut z = 0.0;
    loop {
        let density = (-z * z / 2.0f64).exp() * FRAC_2_SQRT_PI / SQRT_2;
        let next = z + (libm::erfc(z / SQRT_2) - (1.0 - level)) / density;
        if next <= z {
            return Ok(z);
        }
        z = next;
    }
}

/// The interval of so many standard errors each way, over the items that both vectors have.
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
    if n < FEWEST_ITEMS || !demands.are_met_by(&arranged) {
        return Ok(ConfidenceInterval::NONE);
    }
    let permutation = &knight.permutation[..n];
    let discordant = crossings::counts(permutation, n, job)?;
    let all_discordant = discordant.iter().map(|&count| u64::from(count)).sum::<u64>() / 2;
    let whole = arranged.with_discordant(all_discordant);
    let surplus = whole.concordant as i64 - whole.discordant as i64;

    let (first, second) = if Knight::runs_along_y(x) { (y, x) } else { (x, y) };
    let (first, second) = (Side::new(first, second, n)?, Side::new(second, first, n)?);
    let levels_at = |at: usize| (first.level_at(at), second.level_at(permutation[at] as usize));
    let (tau, mut spread, mut at, mut step) = (whole.counts().tau_b(), Spread::default(), 0, 0);
    while at < n {
        job.tick(step)?;
        // Items that are tied in both vectors stand together, and each leaves the same tau behind.
        let levels = levels_at(at);
        let twins = 1 + (at + 1..n).take_while(|&next| levels_at(next) == levels).count();
        let (first_size, second_size) = (first.size(levels.0), second.size(levels.1));
        let own_untied = (n + twins - first_size - second_size) as i64;
        let own_surplus = own_untied - 2 * i64::from(discordant[at]);
        let scale = first.untied_without(n - first_size) * second.untied_without(n - second_size);
        spread.add((surplus - own_surplus) as f64 / scale.sqrt(), twins as f64);
        (at, step) = (at + twins, step + 1);
    }
    let Some(error) = spread.standard_error(n as f64).filter(|_| tau.abs() < 1.0) else {
        return Ok(ConfidenceInterval::NONE);
    };
    let (centre, reach) = (tau.atanh(), deviations * error / (1.0 - tau * tau));
    Ok(ConfidenceInterval { low: (centre - reach).tanh(), high: (centre + reach).tanh() })
}

/// The levels of one vector, by the places that its items have when they are sorted.
struct Side {
    /// Both are empty if there are no ties, so that a place is its own level.
    levels: Vec<u32>,
    sizes: Vec<u32>,
    untied_pairs: u64,
}

impl Side {
    fn new(vector: &Ranked, other: &Ranked, items: usize) -> Result<Self> {
        let mut side = Self { levels: Vec::new(), sizes: Vec::new(), untied_pairs: pairs(items) };
        if vector.has_ties() {
            side.untied_pairs -= vector.sizes_beside(other, &mut side.sizes)?.tied_pairs;
            side.levels = memory::with_capacity(items)?;
            side.levels.extend(side.sizes.iter().zip(0..).flat_map(|(&size, level)| repeat_n(level, size as usize)));
        }
        Ok(side)
    }

    fn level_at(&self, place: usize) -> usize {
        self.levels.get(place).map_or(place, |&level| level as usize)
    }

    fn size(&self, level: usize) -> usize {
        self.sizes.get(level).map_or(1, |&size| size as usize)
    }

    fn untied_without(&self, own: usize) -> f64 {
        (self.untied_pairs - own as u64) as f64
    }
}

/// Sums of differences from the first value, since the values themselves agree in most of their digits.
#[derive(Default)]
struct Spread {
    first: Option<f64>,
    sum: f64,
    squares: f64,
    widest: f64,
}

impl Spread {
    fn add(&mut self, value: f64, times: f64) {
        let difference = value - *self.first.get_or_insert(value);
        self.sum += times * difference;
        self.squares += times * difference * difference;
        self.widest = self.widest.max(difference.abs());
    }

    /// The jackknife's, from `n` values. `None` if it is 0.
    fn standard_error(&self, n: f64) -> Option<f64> {
        (self.widest > ROUNDING).then(|| ((self.squares - self.sum * self.sum / n) * (n - 1.0) / n).sqrt())
    }
}
