//! The private steps behind the public methods of [`Options`].
//!
//! The bindings take the same steps, but with numbers that are no slices, and with a job that watches for Ctrl-C.

use bytemuck::Zeroable;

use super::Options;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
#[cfg(feature = "python")]
use crate::pipeline::label::numbers::keys::Keys;
use crate::pipeline::label::{Algorithm, Labels, Numbers};
use crate::questions::ranks::comparison::Comparison;
use crate::questions::ranks::interval::{self, ConfidenceInterval};
use crate::questions::ranks::rolling::Rolling;
use crate::questions::ranks::significance::{Significance, finish};
use crate::questions::ranks::table::VectorBatch;
use crate::questions::ranks::{compare_numbers, confidence_interval, orderings};
use crate::questions::rows::{Paired, Rows};
use crate::tiles::grid::Shape;

/// These steps serve one pair of vectors.
impl Options {
    #[inline]
    pub(crate) fn comparison(&self, x: impl Numbers, y: impl Numbers, job: Job) -> Result<Comparison> {
        compare_numbers(x, y, self.test.demands.nan_policy, job)
    }

    /// Compares two short vectors. Returns `None` if they are long or would give an error.
    #[cfg(feature = "python")]
    #[inline]
    pub(crate) fn short_comparison(&self, x: &impl Keys, y: &impl Keys, job: Job) -> Option<Comparison> {
        crate::questions::ranks::compare_short(x, y, self.test.demands.nan_policy, job)
    }

    #[inline(always)]
    pub(crate) fn correlation_of(&self, comparison: &Comparison) -> f64 {
        if self.test.demands.are_met_by(comparison) { comparison.correlation(self.test.variant) } else { f64::NAN }
    }

    #[inline(always)]
    pub(crate) fn distance_of(&self, comparison: &Comparison) -> f64 {
        if self.test.demands.are_met_by(comparison) {
            comparison.distance(self.penalty, self.normalized)
        } else {
            f64::NAN
        }
    }

    pub(crate) fn significance(&self, comparison: &Comparison, job: Job) -> Result<Significance> {
        let draft = self.test.draft(comparison)?;
        let significances = finish(vec![draft], job)?;
        Ok(significances[0])
    }

    pub(crate) fn interval_of(&self, x: impl Numbers, y: impl Numbers, job: Job) -> Result<ConfidenceInterval> {
        let deviations = interval::deviations(self.confidence_level)?;
        confidence_interval(x, y, deviations, self.test.demands, job)
    }

    pub(crate) fn rolling(&self, window: usize) -> Rolling {
        Rolling { window, variant: self.test.variant, demands: self.test.demands }
    }

    pub(super) fn top_k_of<N: Numbers>(&self, a: N, b: N, job: Job) -> Result<f64> {
        let labels = N::labels(&[a, b], Algorithm::Hash, job)?;
        orderings::top_k_distance(labels, a.len(), self.penalty, self.normalized, job)
    }

    pub(super) fn check_penalty(&self) -> Result<()> {
        if (0.0..=1.0).contains(&self.penalty) { Ok(()) } else { Err(Error::Penalty) }
    }
}

/// These steps serve a matrix, which compares each vector with each.
impl Options {
    pub(crate) fn table<'a>(&self, labels: Vec<Labels>, shape: Shape, job: Job<'a>) -> Result<VectorBatch<'a>> {
        VectorBatch::new(labels, shape, self.test.demands.nan_policy, job)
    }

    pub(crate) fn correlations_of(&self, table: &VectorBatch) -> Result<Vec<f64>> {
        table.matrix(&|comparison: &Comparison| Ok(self.correlation_of(comparison)))
    }

    pub(crate) fn distances_of(&self, table: &VectorBatch) -> Result<Vec<f64>> {
        self.check_penalty()?;
        table.cells(&|comparison: &Comparison| Ok(self.distance_of(comparison)))
    }

    pub(crate) fn significances_of(&self, table: &VectorBatch, job: Job) -> Result<Vec<Significance>> {
        let drafts = table.matrix(&|comparison: &Comparison| self.test.draft(comparison))?;
        finish(drafts, job)
    }
}

/// These steps serve rows, where each vector is compared with its one partner.
impl Options {
    pub(crate) fn correlations_by_row(&self, rows: &Paired<impl Rows, impl Rows>) -> Result<Vec<f64>> {
        self.by_row(rows, |comparison| Ok(self.correlation_of(comparison)))
    }

    pub(crate) fn distances_by_row(&self, rows: &Paired<impl Rows, impl Rows>) -> Result<Vec<f64>> {
        self.check_penalty()?;
        self.by_row(rows, |comparison| Ok(self.distance_of(comparison)))
    }

    pub(crate) fn significances_by_row(&self, rows: &Paired<impl Rows, impl Rows>) -> Result<Vec<Significance>> {
        let drafts = self.by_row(rows, |comparison| self.test.draft(comparison))?;
        finish(drafts, rows.job)
    }

    pub(crate) fn intervals_by_row(&self, rows: &Paired<impl Rows, impl Rows>) -> Result<Vec<ConfidenceInterval>> {
        let deviations = interval::deviations(self.confidence_level)?;
        rows.map(ConfidenceInterval::NONE, |x, y, job| confidence_interval(x, y, deviations, self.test.demands, job))
    }

    pub(crate) fn top_k_by_row<R: Rows>(&self, rows: &Paired<R, R>) -> Result<Vec<f64>> {
        self.check_penalty()?;
        rows.map(0.0, |a, b, job| self.top_k_of(a, b, job))
    }

    /// Compares the two vectors of each row, and returns what `figure` makes of each comparison.
    pub(crate) fn by_row<T: Zeroable + Copy + Send>(
        &self,
        rows: &Paired<impl Rows, impl Rows>,
        figure: impl Fn(&Comparison) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        rows.map(T::zeroed(), |x, y, job| figure(&self.comparison(x, y, job)?))
    }
}
