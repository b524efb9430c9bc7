//! A figure for each query, row or window.

use bytemuck::Zeroable;

use super::Options;
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::pipeline::label::numbers::keys::Primitive;
use crate::questions::ranks::comparison::Comparison;
use crate::questions::ranks::confidence_interval;
use crate::questions::ranks::interval::{ConfidenceInterval, deviations};
use crate::questions::ranks::significance::{Significance, finish};
use crate::questions::rows::{Paired, Rows};

type Slices<'a, X, Y> = Paired<'static, Vec<&'a [X]>, Vec<&'a [Y]>>;

/// Each of these compares `first[i]` with `second[i]`, as the call for one pair would. The vectors are read in place,
/// and one pair may be longer than another. An [`Error::Pair`] has the index of its pair twice.
impl Options {
    /// The correlation of each pair.
    ///
    /// ```
    /// let (days, sales) = ([1, 2, 3, 4, 5], [3.0, 4.0, 8.0, 6.0, 5.0]);
    /// let (days, sales): (Vec<_>, Vec<_>) = (days.windows(3).collect(), sales.windows(3).collect());
    /// assert_eq!(tauseq::ranks::Options::new().paired_correlations(&days, &sales)?, [1.0, 1.0 / 3.0, -1.0]);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`correlation`](Self::correlation). One that lies in a pair comes within [`Error::Pair`].
    /// [`Error::Lengths`] by itself means that the collections differ in length.
    pub fn paired_correlations<X: Primitive, Y: Primitive>(
        &self,
        first: &[impl AsRef<[X]>],
        second: &[impl AsRef<[Y]>],
    ) -> Result<Vec<f64>, Error> {
        self.correlations_by_row(&self.paired(first, second)?)
    }

    /// [`kendalltau`](Self::kendalltau) of each pair.
    ///
    /// # Errors
    ///
    /// Those of [`kendalltau`](Self::kendalltau). One that lies in a pair comes within [`Error::Pair`].
    /// [`Error::Lengths`] by itself means that the collections differ in length.
    pub fn paired_kendalltau<X: Primitive, Y: Primitive>(
        &self,
        first: &[impl AsRef<[X]>],
        second: &[impl AsRef<[Y]>],
    ) -> Result<Vec<Significance>, Error> {
        self.significances_by_row(&self.paired(first, second)?)
    }

    /// [`distance`](Self::distance) of each pair.
    ///
    /// # Errors
    ///
    /// Those of [`distance`](Self::distance). One that lies in a pair comes within [`Error::Pair`]. [`Error::Lengths`]
    /// by itself means that the collections differ in length.
    pub fn paired_distances<X: Primitive, Y: Primitive>(
        &self,
        first: &[impl AsRef<[X]>],
        second: &[impl AsRef<[Y]>],
    ) -> Result<Vec<f64>, Error> {
        self.distances_by_row(&self.paired(first, second)?)
    }

    /// [`confidence_interval`](Self::confidence_interval) of each pair.
    ///
    /// # Errors
    ///
    /// Those of [`confidence_interval`](Self::confidence_interval). One that lies in a pair comes within
    /// [`Error::Pair`]. [`Error::Lengths`] by itself means that the collections differ in length.
    pub fn paired_confidence_intervals<X: Primitive, Y: Primitive>(
        &self,
        first: &[impl AsRef<[X]>],
        second: &[impl AsRef<[Y]>],
    ) -> Result<Vec<ConfidenceInterval>, Error> {
        self.intervals_by_row(&self.paired(first, second)?)
    }

    /// [`top_k_distance`](Self::top_k_distance) of each pair of lists.
    ///
    /// A `&str` is taken as its bytes. To compare characters, pass the strings through [`chars`](crate::chars) first.
    ///
    /// # Errors
    ///
    /// Those of [`top_k_distance`](Self::top_k_distance). One that lies in a pair comes within [`Error::Pair`].
    /// [`Error::Lengths`] by itself means that the collections differ in length.
    pub fn paired_top_k_distances<T: Primitive>(
        &self,
        first: &[impl AsRef<[T]>],
        second: &[impl AsRef<[T]>],
    ) -> Result<Vec<f64>, Error> {
        self.top_k_by_row(&self.paired(first, second)?)
    }

    fn paired<'a, X, Y>(&self, x: &'a [impl AsRef<[X]>], y: &'a [impl AsRef<[Y]>]) -> Result<Slices<'a, X, Y>> {
        let (x, y) = (memory::collect(x.iter().map(AsRef::as_ref))?, memory::collect(y.iter().map(AsRef::as_ref))?);
        Ok(Paired { x, y, job: self.job() })
    }
}

/// For rows of any kind, which is where the bindings come in.
impl Options {
    pub(crate) fn correlations_by_row(&self, rows: &Paired<impl Rows, impl Rows>) -> Result<Vec<f64>> {
        self.by_row(rows, |comparison| Ok(self.correlation_of(comparison)))
    }

    pub(crate) fn distances_by_row(&self, rows: &Paired<impl Rows, impl Rows>) -> Result<Vec<f64>> {
        self.check_penalty()?;
        self.by_row(rows, |comparison| Ok(self.distance_of(comparison)))
    }

    pub(crate) fn significances_by_row(&self, rows: &Paired<impl Rows, impl Rows>) -> Result<Vec<Significance>> {
        finish(self.by_row(rows, |comparison| self.test.draft(comparison))?, rows.job)
    }

    pub(crate) fn intervals_by_row(&self, rows: &Paired<impl Rows, impl Rows>) -> Result<Vec<ConfidenceInterval>> {
        let deviations = deviations(self.confidence_level)?;
        rows.map(ConfidenceInterval::NONE, |x, y, job| confidence_interval(x, y, deviations, self.test.demands, job))
    }

    pub(crate) fn top_k_by_row<R: Rows>(&self, rows: &Paired<R, R>) -> Result<Vec<f64>> {
        self.check_penalty()?;
        rows.map(0.0, |a, b, job| self.top_k_of(a, b, job))
    }

    pub(crate) fn by_row<T: Zeroable + Copy + Send>(
        &self,
        rows: &Paired<impl Rows, impl Rows>,
        figure: impl Fn(&Comparison) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        rows.map(T::zeroed(), |x, y, job| figure(&self.comparison(x, y, job)?))
    }
}
