//! Rank vectors: `x[i]` is the rank or score of item `i`, and ties are allowed.
//!
//! The rest of the crate compares *items in order*, which is another question: `[0, 2, 1]` and `[2, 0, 1]`
//! are 1 apart as sequences and 3 apart as ranks. [`Options`] has the ways to treat a NaN, the p-values, the
//! intervals, the matrices, and the calls for many pairs.
//!
//! ```
//! let counts = tauseq::ranks::pair_counts(&[1, 2, 3, 1, 1, 2, 2], &[3, 2, 1, 2, 1, 2, 1])?;
//! assert_eq!((counts.concordant, counts.discordant), (2, 8));
//! assert_eq!(counts.distance(0.5), 13.0);
//! assert!((counts.tau_b() + 0.4).abs() < 1e-12);
//! # Ok::<(), tauseq::Error>(())
//! ```

mod paired;
mod steps;

use crate::base::error::{Error, Result};
use crate::base::job::{Job, threads};
use crate::base::memory;
use crate::pipeline::UNMATCHED;
use crate::pipeline::label::numbers::keys::Primitive;
use crate::pipeline::label::{Algorithm, Labels};
use crate::questions::consensus::{Consensus, Draft, weights_or_ones};
use crate::questions::ranks::comparison::{Comparison, Demands};
pub use crate::questions::ranks::comparison::{NanPolicy, Variant};
pub use crate::questions::ranks::counts::PairCounts;
pub use crate::questions::ranks::interval::ConfidenceInterval;
use crate::questions::ranks::significance::Test;
pub use crate::questions::ranks::significance::{Alternative, Method, Significance};
use crate::questions::ranks::table::VectorBatch;
use crate::questions::ranks::{orderings, push_labels};
use crate::tiles::grid::Shape;

/// Classifies all pairs of items by Knight's method, in O(n log n). [`Options::pair_counts`] can leave NaNs out.
///
/// ```
/// assert_eq!(tauseq::ranks::pair_counts(&[1, 2, 3], &[0.2, 0.1, 0.3])?.discordant, 1);
/// # Ok::<(), tauseq::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Lengths`] if the lengths differ, and [`Error::Missing`] for a NaN. The [limits](Error#limits) apply too.
pub fn pair_counts<X: Primitive, Y: Primitive>(x: &[X], y: &[Y]) -> Result<PairCounts, Error> {
    Options::new().pair_counts(x, y)
}

/// Turns lists of items in order into rank vectors over all their items, which come in order of first appearance.
/// Ranks start at 0, and the items that a list lacks are tied last in it. A NaN counts as padding, and not as an item.
///
/// A `&str` is taken as its bytes. To compare characters, pass the strings through [`chars`](crate::chars) first.
///
/// ```
/// assert_eq!(tauseq::ranks::from_orderings(&["abc", "cd"].map(str::as_bytes))?, [[0, 1, 2, 3], [2, 2, 0, 1]]);
/// # Ok::<(), tauseq::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Repeated`] if a list has an item twice, wrapped in an [`Error::Pair`] that names the list. The
/// [limits](Error#limits) apply too.
pub fn from_orderings<T: Primitive>(lists: &[impl AsRef<[T]>]) -> Result<Vec<Vec<u32>>, Error> {
    let job = Job::plain();
    let lists = memory::collect(lists.iter().map(AsRef::as_ref))?;
    let lengths = memory::collect(lists.iter().map(|list| list.len()))?;
    let found = orderings::positions(&Labels::of_primitives(&lists, Algorithm::Hash, job)?, &lengths, job)?;
    let items = found.firsts.len();
    let mut rows = memory::with_capacity(lists.len())?;
    for list in 0..lists.len() {
        let positions = &found.rows[list * items..][..items];
        let last_rank = positions.iter().filter(|&&position| position != UNMATCHED).count() as u32;
        let ranks = positions.iter().map(|&position| if position == UNMATCHED { last_rank } else { position });
        rows.push(memory::collect(ranks)?);
    }
    Ok(rows)
}

/// The order of the items that contradicts the vectors on the fewest pairs. Each item is given as its position.
///
/// The lowest rank comes first. A vector has no say on two items if it ties them, or has a NaN for either. An item that
/// no vector ranks comes last. The search and its limits are those of [`consensus`](crate::consensus).
///
/// ```
/// let votes = [[2.0, 1.0, 3.0], [2.0, f64::NAN, 2.0], [3.0, 1.0, 2.0]];
/// let found = tauseq::ranks::consensus(&votes, Some(&[2.0, 1.0, 1.0]))?;
/// assert_eq!((found.ordering, found.distances), (vec![1, 0, 2], vec![0, 0, 1]));
/// # Ok::<(), tauseq::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NoInput`] for no vector, and [`Error::TooManyItems`] for more than 10,000 items. [`Error::Lengths`] or
/// [`Error::Weight`] unless `weights` has one finite, non-negative number for each vector. [`Error::Pair`] for a
/// vector whose length differs from that of the first. The [limits](Error#limits) apply too.
pub fn consensus<T: Primitive>(
    vectors: &[impl AsRef<[T]>],
    weights: Option<&[f64]>,
) -> Result<Consensus<usize>, Error> {
    Options::new().consensus(vectors, weights)
}

/// Comparisons of rank vectors with settings: p-values, intervals, missing values, matrices and many pairs.
///
/// A matrix is returned row by row, with a cell for each two vectors. If one vector is to blame for an [`Error::Pair`],
/// both indices are that vector's, and the second collection is numbered on from the end of the first. A `&str` in
/// place of a vector is taken as its bytes, and [`chars`](crate::chars) gives its characters.
///
/// ```
/// use tauseq::ranks::{NanPolicy, Options};
///
/// let columns = [[1.0, 2.0, 3.0, 4.0], [9.0, f64::NAN, 7.0, 5.0]];
/// assert_eq!(Options::new().nan_policy(NanPolicy::Omit).correlation_matrix(&columns)?, [1.0, -1.0, -1.0, 1.0]);
/// # Ok::<(), tauseq::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Options {
    test: Test,
    penalty: f64,
    normalized: bool,
    confidence_level: f64,
    descending: bool,
    workers: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// Returns the defaults: tau-b, a two-sided test, a penalty of 0.5, 95% intervals, one thread, and an error for
    /// a NaN.
    pub const fn new() -> Self {
        let demands = Demands { nan_policy: NanPolicy::Fail, least_items: 0 };
        let test = Test { variant: Variant::B, method: Method::Auto, alternative: Alternative::TwoSided, demands };
        Self { test, penalty: 0.5, normalized: false, confidence_level: 0.95, descending: false, workers: 1 }
    }

    /// Sets the coefficient.
    pub const fn variant(mut self, variant: Variant) -> Self {
        self.test.variant = variant;
        self
    }

    /// Sets how p-values are found.
    pub const fn method(mut self, method: Method) -> Self {
        self.test.method = method;
        self
    }

    /// Sets the side of the test.
    pub const fn alternative(mut self, alternative: Alternative) -> Self {
        self.test.alternative = alternative;
        self
    }

    /// Sets what to do with a NaN.
    pub const fn nan_policy(mut self, nan_policy: NanPolicy) -> Self {
        self.test.demands.nan_policy = nan_policy;
        self
    }

    /// Makes a result NaN if it would rest on fewer than `items` items.
    pub const fn min_periods(mut self, items: usize) -> Self {
        self.test.demands.least_items = items;
        self
    }

    /// Sets the cost, from 0 to 1, of a pair that only one of the vectors ties. With any other value, each call for a
    /// distance gives [`Error::Penalty`].
    pub const fn penalty(self, penalty: f64) -> Self {
        Self { penalty, ..self }
    }

    /// Divides each distance by its greatest value.
    pub const fn normalized(self, normalized: bool) -> Self {
        Self { normalized, ..self }
    }

    /// Sets how often a confidence interval should hold the true tau: between 0 and 1.
    pub const fn confidence_level(self, confidence_level: f64) -> Self {
        Self { confidence_level, ..self }
    }

    /// Makes a [`consensus`](Self::consensus) put the highest values first, as for scores.
    pub const fn descending(self, descending: bool) -> Self {
        Self { descending, ..self }
    }

    /// Sets the most threads; 0 is every core that this process may use. It never changes a result.
    pub fn workers(self, workers: usize) -> Self {
        Self { workers: threads(workers), ..self }
    }

    /// Kendall's tau, in the [`variant`](Self::variant) that is set. It is NaN where it is undefined.
    ///
    /// ```
    /// use tauseq::ranks::{NanPolicy, Options};
    ///
    /// let options = Options::new().nan_policy(NanPolicy::Omit);
    /// assert_eq!(options.correlation(&[1, 2, 3, 4], &[0.9, f64::NAN, 0.5, 0.1])?, -1.0);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Lengths`] if the lengths differ, and [`Error::Missing`] for a NaN under [`NanPolicy::Fail`]. The
    /// [limits](Error#limits) apply too.
    pub fn correlation<X: Primitive, Y: Primitive>(&self, x: &[X], y: &[Y]) -> Result<f64, Error> {
        let comparison = self.compare(x, y)?;
        Ok(self.correlation_of(&comparison))
    }

    /// [`PairCounts::distance`] with the [`penalty`](Self::penalty) that is set, and perhaps
    /// [`normalized`](Self::normalized).
    ///
    /// ```
    /// assert_eq!(tauseq::ranks::Options::new().distance(&[1, 2, 3], &[2, 1, 2])?, 1.5);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`correlation`](Self::correlation), and [`Error::Penalty`].
    pub fn distance<X: Primitive, Y: Primitive>(&self, x: &[X], y: &[Y]) -> Result<f64, Error> {
        self.check_penalty()?;
        let comparison = self.compare(x, y)?;
        Ok(self.distance_of(&comparison))
    }

    /// Classifies all pairs of items. A count cannot be NaN, so [`min_periods`](Self::min_periods) does not apply.
    ///
    /// ```
    /// use tauseq::ranks::{NanPolicy, Options};
    ///
    /// let counts = Options::new().nan_policy(NanPolicy::Omit).pair_counts(&[1, 2, 3], &[0.5, f64::NAN, 0.7])?;
    /// assert_eq!((counts.concordant, counts.discordant), (1, 0));
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Lengths`] if the lengths differ, and [`Error::Missing`] for a NaN, except under [`NanPolicy::Omit`].
    /// The [limits](Error#limits) apply too.
    pub fn pair_counts<X: Primitive, Y: Primitive>(&self, x: &[X], y: &[Y]) -> Result<PairCounts, Error> {
        let nan_policy = match self.test.demands.nan_policy {
            NanPolicy::Omit => NanPolicy::Omit,
            NanPolicy::Fail | NanPolicy::Propagate => NanPolicy::Fail,
        };
        let comparison = self.nan_policy(nan_policy).compare(x, y)?;
        Ok(comparison.counts())
    }

    /// Kendall's tau with its p-value.
    ///
    /// ```
    /// let found = tauseq::ranks::Options::new().kendalltau(&[1, 2, 3, 4], &[0.1, 0.2, 0.3, 0.4])?;
    /// assert!(found.statistic == 1.0 && (found.pvalue - 2.0 / 24.0).abs() < 1e-15);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`correlation`](Self::correlation). Under [`Method::Exact`] also [`Error::Ties`], or
    /// [`Error::ExactLimit`] if it would take too long.
    pub fn kendalltau<X: Primitive, Y: Primitive>(&self, x: &[X], y: &[Y]) -> Result<Significance, Error> {
        self.significance(&self.compare(x, y)?, Job::plain())
    }

    /// A confidence interval for tau-b, from the jackknife's standard error, in O(n log n). Its ends are NaN for
    /// fewer than four items, if tau is ±1 or undefined, and if the standard error is 0 or undefined.
    ///
    /// ```
    /// let options = tauseq::ranks::Options::new();
    /// let found = options.confidence_interval(&[1, 2, 3, 4, 5, 6, 7, 8], &[2, 1, 4, 3, 7, 7, 5, 9])?;
    /// assert_eq!(format!("{:.6} to {:.6}", found.low, found.high), "0.334123 to 0.874609");
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`correlation`](Self::correlation), and [`Error::ConfidenceLevel`].
    pub fn confidence_interval<X: Primitive, Y: Primitive>(
        &self,
        x: &[X],
        y: &[Y],
    ) -> Result<ConfidenceInterval, Error> {
        self.interval_of(x, y, self.job())
    }

    /// Tau for the `window` items that end at each item, so the result is as long as the series. The first windows
    /// are shorter: set [`min_periods`](Self::min_periods) to `window` to make them NaN. A window with fewer than two
    /// items always gives NaN. The time is in proportion to the length times the window.
    ///
    /// ```
    /// let options = tauseq::ranks::Options::new().min_periods(3);
    /// let taus = options.rolling_correlation(&[1, 2, 3, 4, 5], &[3.0, 4.0, 8.0, 6.0, 5.0], 3)?;
    /// assert!(taus[0].is_nan() && taus[1].is_nan());
    /// assert_eq!(taus[2..], [1.0, 1.0 / 3.0, -1.0]);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`correlation`](Self::correlation), and [`Error::EmptyWindow`] if `window` is 0.
    pub fn rolling_correlation<X: Primitive, Y: Primitive>(
        &self,
        x: &[X],
        y: &[Y],
        window: usize,
    ) -> Result<Vec<f64>, Error> {
        self.rolling(window).correlations(x, y, self.job())
    }

    /// Does what [`consensus`] does, but puts the highest values first if [`descending`](Self::descending) is set.
    ///
    /// ```
    /// let scores = [[0.2, 0.9, 0.5], [0.1, 0.7, 0.8], [0.3, 0.6, 0.4]];
    /// assert_eq!(tauseq::ranks::Options::new().descending(true).consensus(&scores, None)?.ordering, [1, 2, 0]);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`consensus`].
    pub fn consensus<T: Primitive>(
        &self,
        vectors: &[impl AsRef<[T]>],
        weights: Option<&[f64]>,
    ) -> Result<Consensus<usize>, Error> {
        let job = Job::plain();
        let mut labels = Vec::new();
        append_labels(vectors, &mut labels)?;
        let weights = weights_or_ones(weights, vectors.len())?;
        let draft = Draft::of_ranks(labels, self.descending, weights, None, job)?;
        draft.finish(|position| position, job)
    }

    /// The correlation of each vector with each.
    ///
    /// ```
    /// let options = tauseq::ranks::Options::new();
    /// assert_eq!(options.correlation_matrix(&[[1, 2, 3], [3, 2, 1]])?, [1.0, -1.0, -1.0, 1.0]);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`correlation`](Self::correlation). If one pair is to blame, the error is an [`Error::Pair`].
    pub fn correlation_matrix<T: Primitive>(&self, vectors: &[impl AsRef<[T]>]) -> Result<Vec<f64>, Error> {
        self.correlations_of(&self.triangle(vectors)?)
    }

    /// The correlation of each of `first` with each of `second`.
    ///
    /// ```
    /// let options = tauseq::ranks::Options::new();
    /// assert_eq!(options.cross_correlations(&[[1, 2, 3]], &[[4, 5, 6], [3, 2, 1]])?, [1.0, -1.0]);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`correlation`](Self::correlation). If one pair is to blame, the error is an [`Error::Pair`].
    pub fn cross_correlations<X: Primitive, Y: Primitive>(
        &self,
        first: &[impl AsRef<[X]>],
        second: &[impl AsRef<[Y]>],
    ) -> Result<Vec<f64>, Error> {
        self.correlations_of(&self.rectangle(first, second)?)
    }

    /// [`kendalltau`](Self::kendalltau) of each vector with each.
    ///
    /// # Errors
    ///
    /// Those of [`kendalltau`](Self::kendalltau). If one pair is to blame, the error is an [`Error::Pair`].
    pub fn kendalltau_matrix<T: Primitive>(&self, vectors: &[impl AsRef<[T]>]) -> Result<Vec<Significance>, Error> {
        self.significances_of(&self.triangle(vectors)?, Job::plain())
    }

    /// [`kendalltau`](Self::kendalltau) of each of `first` with each of `second`.
    ///
    /// # Errors
    ///
    /// Those of [`kendalltau`](Self::kendalltau). If one pair is to blame, the error is an [`Error::Pair`].
    pub fn cross_kendalltau<X: Primitive, Y: Primitive>(
        &self,
        first: &[impl AsRef<[X]>],
        second: &[impl AsRef<[Y]>],
    ) -> Result<Vec<Significance>, Error> {
        self.significances_of(&self.rectangle(first, second)?, Job::plain())
    }

    /// [`distance`](Self::distance) between each two vectors, in the order (0, 1), (0, 2), …, (1, 2), ….
    ///
    /// ```
    /// assert_eq!(tauseq::ranks::Options::new().pdist(&[[0, 2, 1], [2, 0, 1]])?, [3.0]);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`distance`](Self::distance). If one pair is to blame, the error is an [`Error::Pair`].
    pub fn pdist<T: Primitive>(&self, vectors: &[impl AsRef<[T]>]) -> Result<Vec<f64>, Error> {
        self.distances_of(&self.triangle(vectors)?)
    }

    /// [`distance`](Self::distance) from each query to each choice.
    ///
    /// # Errors
    ///
    /// Those of [`distance`](Self::distance). If one pair is to blame, the error is an [`Error::Pair`].
    pub fn cdist<X: Primitive, Y: Primitive>(
        &self,
        queries: &[impl AsRef<[X]>],
        choices: &[impl AsRef<[Y]>],
    ) -> Result<Vec<f64>, Error> {
        self.distances_of(&self.rectangle(queries, choices)?)
    }

    /// Fagin's distance between two lists of items in order. The items that a list lacks are tied last in it.
    ///
    /// Normalizing divides by the distance between two disjoint lists of the same lengths, and gives NaN if that is 0.
    ///
    /// ```
    /// let options = tauseq::ranks::Options::new();
    /// assert_eq!(options.top_k_distance(b"abc", b"bad")?, 2.0);
    /// assert_eq!(options.normalized(true).top_k_distance(b"abc", b"xyz")?, 1.0);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Repeated`] if a list has an item twice, wrapped in an [`Error::Pair`] that names the list. Also
    /// [`Error::Penalty`]. The [limits](Error#limits) apply too.
    pub fn top_k_distance<T: Primitive>(&self, a: &[T], b: &[T]) -> Result<f64, Error> {
        self.check_penalty()?;
        self.top_k_of(a, b, self.job())
    }

    fn job(&self) -> Job<'static> {
        Job::new(self.workers, None)
    }

    fn compare<X: Primitive, Y: Primitive>(&self, x: &[X], y: &[Y]) -> Result<Comparison> {
        self.comparison(x, y, self.job())
    }

    /// Prepares to compare each of `vectors` with each of the others.
    fn triangle<T: Primitive>(&self, vectors: &[impl AsRef<[T]>]) -> Result<VectorBatch<'static>> {
        let mut labels = Vec::new();
        append_labels(vectors, &mut labels)?;
        self.table(labels, Shape::Triangle, self.job())
    }

    /// Prepares to compare each of `rows` with each of `columns`.
    fn rectangle<X: Primitive, Y: Primitive>(
        &self,
        rows: &[impl AsRef<[X]>],
        columns: &[impl AsRef<[Y]>],
    ) -> Result<VectorBatch<'static>> {
        let mut labels = Vec::new();
        append_labels(rows, &mut labels)?;
        append_labels(columns, &mut labels)?;
        self.table(labels, Shape::Rectangle(rows.len()), self.job())
    }
}

/// Labels each vector by itself, in the order of its values, and appends the results to `labels`.
fn append_labels<T: Primitive>(vectors: &[impl AsRef<[T]>], labels: &mut Vec<Labels>) -> Result<()> {
    let slices = memory::collect(vectors.iter().map(AsRef::as_ref))?;
    push_labels(&slices, labels, Job::plain())
}
