//! P-values for Kendall's tau: how likely a result as extreme as the observed one is, if the vectors are independent.
//!
//! Without ties, the discordant pairs are then the inversions of a random permutation, whose distribution is known
//! exactly. Otherwise, and for many items, the concordant pairs less the discordant pairs are nearly normal.

use std::f64::consts::SQRT_2;

use bytemuck::Zeroable;

use super::comparison::{Comparison, Demands, Variant};
use super::ranked::triples;
use super::tails::Tails;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;

/// Up to this number of items, `Auto` is exact, as in SciPy.
const MOST_ITEMS_FOR_AUTO_EXACT: usize = 33;

/// `Auto` is exact for any number of items if at most this number of pairs are concordant, or at most this number are
/// discordant. SciPy does the same.
const MOST_DISSENTING_PAIRS_FOR_AUTO_EXACT: u64 = 1;

/// An exact p-value may take this number of steps, which is some ten seconds. A step updates one of the [`Tails`].
const MOST_EXACT_PVALUE_STEPS: u64 = 10_000_000_000;

/// A probability whose natural logarithm is below this rounds to 0.
const LOG_OF_UNDERFLOW: f64 = -750.0;

/// How to find a p-value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Exact if there are no ties, and either at most 33 items or at most one concordant or one discordant pair.
    #[default]
    Auto,
    /// From the exact distribution. Ties are an error, and so is a p-value that would take too long.
    Exact,
    /// From the normal approximation.
    Asymptotic,
}

/// Which correlations count against independence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Alternative {
    /// Correlations of both signs.
    #[default]
    TwoSided,
    /// Negative correlations.
    Less,
    /// Positive correlations.
    Greater,
}

/// A correlation with its p-value. Either is NaN where it is undefined.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Significance {
    /// Kendall's tau.
    pub statistic: f64,
    /// How likely independent vectors are to give a value at least as extreme.
    pub pvalue: f64,
}

/// The settings of a test for independence.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Test {
    pub variant: Variant,
    pub method: Method,
    pub alternative: Alternative,
    pub demands: Demands,
}

/// A result whose p-value may still lack an exact tail. [`finish`] then finds the tails of a whole matrix in one pass.
///
/// The p-value is `known_part + tail_factor × tail`, where the tail is the probability that a random permutation of
/// `items` has at most `most_inversions`.
#[derive(Clone, Copy, Zeroable)]
pub(crate) struct Draft {
    statistic: f64,
    known_part: f64,
    /// This is 2 for both tails, 1 for one tail, −1 for the complement of a tail, and 0 if the p-value needs no tail.
    tail_factor: i8,
    items: u16,
    most_inversions: u32,
}

impl Draft {
    fn known(statistic: f64, pvalue: f64) -> Self {
        Self { statistic, known_part: pvalue, ..Self::zeroed() }
    }

    /// Makes a draft that waits for a tail, unless the tail rounds to 0. Fails if the tail would take too long.
    fn with_tail(statistic: f64, known_part: f64, tail_factor: i8, items: usize, most_inversions: u64) -> Result<Self> {
        if tail_underflows(items, most_inversions) {
            return Ok(Self::known(statistic, known_part));
        }
        let items = u16::try_from(items).map_err(|_| Error::ExactLimit)?;
        let most_inversions = u32::try_from(most_inversions).map_err(|_| Error::ExactLimit)?;
        let steps = u64::from(items) * u64::from(most_inversions);
        if steps > MOST_EXACT_PVALUE_STEPS {
            return Err(Error::ExactLimit);
        }
        Ok(Self { statistic, known_part, tail_factor, items, most_inversions })
    }
}

/// Returns whether Hoeffding's bound shows that the probability of at most `most_inversions` rounds to 0. That settles
/// far tails for any number of `items`.
fn tail_underflows(items: usize, most_inversions: u64) -> bool {
    let mean = pairs(items) as f64 / 2.0;
    let below_mean = mean - most_inversions as f64;
    // Item j adds from 0 to j − 1 inversions, and the squares of those ranges add up to less than n³ / 3.
    let n = items as f64;
    let squared_ranges = n * n * n / 3.0;
    let log_of_bound = -2.0 * below_mean * below_mean / squared_ranges;
    log_of_bound < LOG_OF_UNDERFLOW
}

impl Test {
    /// Returns the statistic of `comparison`, and all of its p-value except an exact tail.
    pub fn draft(&self, comparison: &Comparison) -> Result<Draft> {
        let Comparison { concordant, discordant, x, y, .. } = *comparison;
        if !self.demands.are_met_by(comparison) {
            return Ok(Draft::known(f64::NAN, f64::NAN));
        }
        let statistic = comparison.correlation(self.variant);
        // `levels` is the number of distinct values in a vector.
        let either_is_constant = x.levels.min(y.levels) < 2;
        if either_is_constant {
            return Ok(Draft::known(statistic, f64::NAN));
        }
        let has_ties = x.has_ties() || y.has_ties();
        let dissenting_pairs = concordant.min(discordant);
        let is_cheap = x.items <= MOST_ITEMS_FOR_AUTO_EXACT || dissenting_pairs <= MOST_DISSENTING_PAIRS_FOR_AUTO_EXACT;
        match self.method {
            Method::Exact if has_ties => Err(Error::Ties),
            Method::Exact => self.exact(statistic, comparison),
            Method::Auto if is_cheap && !has_ties => self.exact(statistic, comparison),
            Method::Auto | Method::Asymptotic => Ok(Draft::known(statistic, self.asymptotic(comparison))),
        }
    }

    /// Returns the p-value from the normal approximation.
    fn asymptotic(&self, comparison: &Comparison) -> f64 {
        let z = comparison.surplus() as f64 / variance_of_surplus(comparison).sqrt();
        match self.alternative {
            Alternative::TwoSided => libm::erfc(z.abs() / SQRT_2),
            Alternative::Less => libm::erfc(-z / SQRT_2) / 2.0,
            Alternative::Greater => libm::erfc(z / SQRT_2) / 2.0,
        }
    }

    /// Drafts an exact p-value. The distribution is symmetric, so every p-value comes from a tail in its lower half.
    fn exact(&self, statistic: f64, comparison: &Comparison) -> Result<Draft> {
        let Comparison { concordant, discordant, x, .. } = *comparison;
        // Each pair speaks against the alternative or supports it. The p-value is the probability of no more against.
        let (against, supporting) = match self.alternative {
            Alternative::TwoSided => (concordant.min(discordant), concordant.max(discordant)),
            Alternative::Less => (concordant, discordant),
            Alternative::Greater => (discordant, concordant),
        };
        if self.alternative == Alternative::TwoSided {
            // The two tails are equal.
            Draft::with_tail(statistic, 0.0, 2, x.items, against)
        } else if against <= supporting {
            Draft::with_tail(statistic, 0.0, 1, x.items, against)
        } else if supporting == 0 {
            Ok(Draft::known(statistic, 1.0))
        } else {
            // `against` lies in the upper half, so the p-value is 1 less the probability of fewer supporting pairs.
            Draft::with_tail(statistic, 1.0, -1, x.items, supporting - 1)
        }
    }
}

/// Returns the variance of the concordant pairs less the discordant pairs, for independent vectors with the same ties.
///
/// This is the textbook's formula, rearranged so that only integers are subtracted. Heavy ties then cancel no digits.
fn variance_of_surplus(comparison: &Comparison) -> f64 {
    let Comparison { x, y, .. } = comparison;
    let all_pairs = pairs(x.items);
    let x_untied_pairs = (all_pairs - x.tied_pairs) as f64;
    let y_untied_pairs = (all_pairs - y.tied_pairs) as f64;
    let pair_term = x_untied_pairs * y_untied_pairs / all_pairs as f64;

    let all_triples = triples(x.items);
    let x_untied_triples = (all_triples - x.tied_triples) as f64;
    let y_untied_triples = (all_triples - y.tied_triples) as f64;
    // Two items have no triple, and their term is 0.
    let triple_term = x_untied_triples * y_untied_triples / all_triples.max(1) as f64;

    pair_term + triple_term * 2.0 / 3.0
}

/// Finds the exact tails that the `drafts` lack, and returns their results.
pub(crate) fn finish(mut drafts: Vec<Draft>, job: Job) -> Result<Vec<Significance>> {
    // The tails grow an item at a time, so the drafts with the fewest items are served first.
    let mut waiting = memory::collect(drafts.iter_mut().filter(|draft| draft.tail_factor != 0))?;
    waiting.sort_unstable_by_key(|draft| draft.items);
    let most_inversions = waiting.iter().map(|draft| draft.most_inversions).max().unwrap_or(0);
    let mut tails = Tails::new(most_inversions as usize)?;
    for draft in waiting {
        tails.grow_to(draft.items.into(), job)?;
        let tail_part = tails.multiple(f64::from(draft.tail_factor), draft.most_inversions as usize);
        // Two tails overlap if they reach the middle, and then add up to more than 1.
        let pvalue = (draft.known_part + tail_part).min(1.0);
        *draft = Draft::known(draft.statistic, pvalue);
    }
    let results = drafts.into_iter().map(|draft| Significance { statistic: draft.statistic, pvalue: draft.known_part });
    memory::collect(results)
}
