//! P-values for Kendall's tau: how likely so many concordant pairs are, if the two vectors are independent.
//!
//! Without ties, the discordant pairs are then the inversions of a random permutation, whose distribution is known
//! exactly. Otherwise, and for many items, the concordant pairs less the discordant ones are nearly normal.

use std::f64::consts::SQRT_2;

use bytemuck::Zeroable;

use super::comparison::{Comparison, Demands, Variant};
use super::ranked::triples;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::base::memory;
use crate::base::pairs::pairs;

/// Up to so many items, `Auto` is exact, as in SciPy.
const FEW_ITEMS: usize = 33;

/// An exact p-value may take so many steps: some ten seconds.
const MOST_STEPS: u64 = 10_000_000_000;

/// A probability below e to this power rounds to 0.
const UNDERFLOW: f64 = -750.0;

/// How to find a p-value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Exact if there are no ties, and either at most 33 items or at most one pair that disagrees with the rest.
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
    /// Both signs.
    #[default]
    TwoSided,
    /// Negative ones.
    Less,
    /// Positive ones.
    Greater,
}

/// A correlation with its p-value. Either is NaN where it is undefined.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Significance {
    /// Kendall's tau.
    pub statistic: f64,
    /// How likely independent vectors are to give so extreme a value.
    pub pvalue: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Test {
    pub variant: Variant,
    pub method: Method,
    pub alternative: Alternative,
    pub demands: Demands,
}

/// A result whose p-value may still lack an exact tail. One pass then finds the tails of a whole matrix.
#[derive(Clone, Copy, Zeroable)]
pub(crate) struct Draft {
    statistic: f64,
    /// The p-value is this, plus `times` the probability that so many items have at most so many inversions.
    pvalue: f64,
    times: i8,
    items: u16,
    at_most: u32,
}

impl Draft {
    fn known(statistic: f64, pvalue: f64) -> Self {
        Self { statistic, pvalue, ..Self::zeroed() }
    }
}

impl Test {
    pub fn draft(&self, comparison: &Comparison) -> Result<Draft> {
        let Comparison { concordant, discordant, x, y, .. } = *comparison;
        if !self.demands.are_met_by(comparison) {
            return Ok(Draft::known(f64::NAN, f64::NAN));
        }
        let (statistic, has_ties) = (comparison.correlation(self.variant), x.tied_pairs > 0 || y.tied_pairs > 0);
        let is_cheap = x.items <= FEW_ITEMS || concordant.min(discordant) <= 1;
        match self.method {
            _ if x.levels.min(y.levels) < 2 => Ok(Draft::known(statistic, f64::NAN)),
            Method::Exact if has_ties => Err(Error::Ties),
            Method::Exact => self.exact(statistic, comparison),
            Method::Auto if is_cheap && !has_ties => self.exact(statistic, comparison),
            Method::Auto | Method::Asymptotic => Ok(Draft::known(statistic, self.asymptotic(comparison))),
        }
    }

    fn asymptotic(&self, &Comparison { concordant, discordant, x, y, .. }: &Comparison) -> f64 {
        // The textbook's variance, rearranged so that only integers are subtracted: heavy ties cancel no digits.
        let (pairs, triples) = (pairs(x.items), triples(x.items));
        let of_pairs = (pairs - x.tied_pairs) as f64 * (pairs - y.tied_pairs) as f64 / pairs as f64;
        let of_triples = (triples - x.tied_triples) as f64 * (triples - y.tied_triples) as f64 / triples.max(1) as f64;
        let z = (concordant as i64 - discordant as i64) as f64 / (of_pairs + of_triples * 2.0 / 3.0).sqrt();
        match self.alternative {
            Alternative::TwoSided => libm::erfc(z.abs() / SQRT_2),
            Alternative::Less => libm::erfc(-z / SQRT_2) / 2.0,
            Alternative::Greater => libm::erfc(z / SQRT_2) / 2.0,
        }
    }

    /// The distribution is symmetric, so every p-value comes from the lower half of it.
    fn exact(&self, statistic: f64, &Comparison { concordant, discordant, x, .. }: &Comparison) -> Result<Draft> {
        let (against, supporting) = match self.alternative {
            Alternative::TwoSided => (concordant.min(discordant), concordant.max(discordant)),
            Alternative::Less => (concordant, discordant),
            Alternative::Greater => (discordant, concordant),
        };
        let (pvalue, times, at_most) = match self.alternative {
            Alternative::TwoSided => (0.0, 2, against),
            _ if against <= supporting => (0.0, 1, against),
            _ if supporting == 0 => return Ok(Draft::known(statistic, 1.0)),
            _ => (1.0, -1, supporting - 1),
        };
        // Hoeffding's bound, as item j adds from 0 to j − 1 inversions. It settles far tails at any size.
        let (n, below_mean) = (x.items as f64, pairs(x.items) as f64 / 2.0 - at_most as f64);
        if -2.0 * below_mean * below_mean / (n * n * n / 3.0) < UNDERFLOW {
            return Ok(Draft::known(statistic, pvalue));
        }
        match (u16::try_from(x.items), u32::try_from(at_most)) {
            (Ok(items), Ok(at_most)) if u64::from(items) * u64::from(at_most) <= MOST_STEPS => {
                Ok(Draft { statistic, pvalue, times, items, at_most })
            }
            _ => Err(Error::ExactLimit),
        }
    }
}

/// Finds the exact tails that the drafts lack.
pub(crate) fn finish(mut drafts: Vec<Draft>, job: Job) -> Result<Vec<Significance>> {
    let mut waiting = memory::collect(drafts.iter_mut().filter(|draft| draft.times != 0))?;
    waiting.sort_unstable_by_key(|draft| draft.items);
    let mut tails = Tails::new(waiting.iter().map(|draft| draft.at_most as usize).max().unwrap_or(0))?;
    for draft in waiting {
        while tails.items < draft.items.into() {
            tails.add_item(job)?;
        }
        draft.pvalue = (draft.pvalue + f64::from(draft.times) * tails.scaled[draft.at_most as usize] / SCALE).min(1.0);
    }
    memory::collect(drafts.into_iter().map(|Draft { statistic, pvalue, .. }| Significance { statistic, pvalue }))
}

/// Probabilities are kept times this, so that even the smallest that matter stay normal floats, which are exact and fast.
const SCALE: f64 = 1e250;
const NEGLIGIBLE: f64 = 1e-250;

/// The probability that a random permutation has at most k inversions, for each k up to some limit.
struct Tails {
    items: usize,
    scaled: Vec<f64>,
    previous: Vec<f64>,
}

impl Tails {
    fn new(limit: usize) -> Result<Self> {
        let certain = || memory::filled(SCALE, limit + 1);
        Ok(Self { items: 1, scaled: certain()?, previous: certain()? })
    }

    /// The j-th item adds from 0 to j − 1 inversions, each as likely. So the probability of exactly k is the
    /// difference of two old tails, over j.
    fn add_item(&mut self, job: Job) -> Result<()> {
        self.items += 1;
        let Self { items, scaled, previous } = self;
        std::mem::swap(scaled, previous);
        let (share, mut tail) = (1.0 / *items as f64, 0.0);
        // Beyond the most inversions there can be, the tail stays at 1.
        job.strides(scaled.len().min(pairs(*items) as usize), |range| {
            for k in range {
                tail += (previous[k] - k.checked_sub(*items).map_or(0.0, |below| previous[below])) * share;
                scaled[k] = if tail < NEGLIGIBLE { 0.0 } else { tail };
            }
        })?;
        job.check()
    }
}
