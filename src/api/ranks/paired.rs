//! The calls that give one figure for each pair of vectors, such as each query, row or window.

use super::Options;
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::pipeline::label::numbers::keys::Primitive;
use crate::questions::ranks::interval::ConfidenceInterval;
use crate::questions::ranks::significance::Significance;
use crate::questions::rows::Paired;

type Slices<'a, X, Y> = Paired<'static, Vec<&'a [X]>, Vec<&'a [Y]>>;

/// Each of these compares `first[i]` with `second[i]`, as the call for one pair would. The vectors are read in place,
/// and one pair may be longer than another. In an [`Error::Pair`], both indices are `i`.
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
    /// Those of [`correlation`](Self::correlation). If one pair is to blame, the error is an [`Error::Pair`].
    /// A bare [`Error::Lengths`] means that the collections differ in length.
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
    /// Those of [`kendalltau`](Self::kendalltau). If one pair is to blame, the error is an [`Error::Pair`].
    /// A bare [`Error::Lengths`] means that the collections differ in length.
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
    /// Those of [`distance`](Self::distance). If one pair is to blame, the error is an [`Error::Pair`].
    /// A bare [`Error::Lengths`] means that the collections differ in length.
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
    /// Those of [`confidence_interval`](Self::confidence_interval). If one pair is to blame, the error is an
    /// [`Error::Pair`]. A bare [`Error::Lengths`] means that the collections differ in length.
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
    /// Those of [`top_k_distance`](Self::top_k_distance). If one pair is to blame, the error is an [`Error::Pair`].
    /// A bare [`Error::Lengths`] means that the collections differ in length.
    pub fn paired_top_k_distances<T: Primitive>(
        &self,
        first: &[impl AsRef<[T]>],
        second: &[impl AsRef<[T]>],
    ) -> Result<Vec<f64>, Error> {
        self.top_k_by_row(&self.paired(first, second)?)
    }

    fn paired<'a, X, Y>(&self, x: &'a [impl AsRef<[X]>], y: &'a [impl AsRef<[Y]>]) -> Result<Slices<'a, X, Y>> {
        let x = memory::collect(x.iter().map(AsRef::as_ref))?;
        let y = memory::collect(y.iter().map(AsRef::as_ref))?;
        Ok(Paired { x, y, job: self.job() })
    }
}
