//! The settings of a comparison, and the calls that take them.

use crate::base::error::{Error, Result};
use crate::base::job::{Job, threads};
use crate::base::memory;
use crate::pipeline::label::numbers::keys::Primitive;
use crate::pipeline::label::{Algorithm, Labels, windows};
use crate::pipeline::matching::rules::{Rules, Unmatched};
use crate::questions::batch::{Batch, Neighbor, Scale};
use crate::questions::pair;
use crate::questions::pair::alignment::Alignment;
use crate::questions::pair::question::{Reply, Settings};
use crate::questions::pair::score::Score;
use crate::tiles::grid::Shape;

/// Comparisons with settings: unequal contents, windows, threads, alignments and batches.
///
/// The methods take primitives. For other elements, pass the labels from [`labels_by_hash`](crate::labels_by_hash).
///
/// ```
/// use tauseq::{Options, Unmatched};
///
/// let options = Options::new().unmatched(Unmatched::Drop).workers(2);
/// assert_eq!(options.distance(b"banana", b"nab")?, 2);
/// # Ok::<(), tauseq::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Options {
    rules: Rules,
    ngram: usize,
    workers: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// Returns the defaults: one thread, and an error if the contents differ.
    pub const fn new() -> Self {
        Self { rules: Rules::STRICT, ngram: 1, workers: 1 }
    }

    /// Sets what to do where the contents differ.
    pub const fn unmatched(self, unmatched: Unmatched) -> Self {
        Self { rules: Rules { unmatched, ..self.rules }, ..self }
    }

    /// Compares the overlapping windows of `ngram` elements, as [`slice::windows`] gives them. Lengths in results
    /// then count windows, and a position is that of a window's first element. With 0, every call is an error.
    ///
    /// ```
    /// use tauseq::{Options, Unmatched};
    ///
    /// let score = Options::new().unmatched(Unmatched::Drop).ngram(2).score(b"abcde", b"deabc")?;
    /// assert_eq!((score.distance, score.matched), (2, 3));
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    pub const fn ngram(self, ngram: usize) -> Self {
        Self { ngram, ..self }
    }

    /// Adds `drop_cost` to the distance and to its maximum, for each dropped element of either side. The cost does not
    /// change the matching, and [`align`](Self::align) leaves it out.
    ///
    /// ```
    /// use tauseq::{Options, Unmatched};
    ///
    /// let score = Options::new().unmatched(Unmatched::Drop).drop_cost(2).score(b"abcd", b"bac")?;
    /// assert_eq!((score.distance, score.normalized()), (3, 0.6));
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    pub const fn drop_cost(self, drop_cost: u64) -> Self {
        Self { rules: Rules { drop_cost, ..self.rules }, ..self }
    }

    /// Sets the most threads to use; 0 is every core that this process may use. It never changes a result.
    pub fn workers(self, workers: usize) -> Self {
        Self { workers: threads(workers), ..self }
    }

    /// The fewest adjacent swaps that turn `a` into `b`.
    ///
    /// ```
    /// assert_eq!(tauseq::Options::new().distance(b"abc", b"cab")?, 2);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless [`unmatched`](Self::unmatched) drops the surplus, [`Error::Lengths`] or [`Error::Mismatch`] if the
    /// contents differ. [`Error::SearchLimit`] if [`Unmatched::Drop`] has too many ways to try. [`Error::EmptyWindow`]
    /// if [`ngram`](Self::ngram) is 0, and [`Error::CostOverflow`] if [`drop_cost`](Self::drop_cost) is far too large.
    /// The [limits](Error#limits) apply too.
    pub fn distance<T: Primitive>(&self, a: &[T], b: &[T]) -> Result<u64, Error> {
        self.ask(a, b)
    }

    /// The greatest distance between two arrangements of `a`, or of its windows.
    ///
    /// ```
    /// assert_eq!(tauseq::Options::new().ngram(2).max_distance(b"abab")?, 2);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::EmptyWindow`] if [`ngram`](Self::ngram) is 0. The [limits](Error#limits) apply too.
    pub fn max_distance<T: Primitive>(&self, a: &[T]) -> Result<u64, Error> {
        let labels = self.label(&[a], &mut [a.len()])?;
        pair::max_distance(&labels, self.job())
    }

    /// The distance, with its maximum and how much was matched.
    ///
    /// ```
    /// assert_eq!(tauseq::Options::new().score(b"aab", b"aba")?.normalized(), 0.5);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`distance`](Self::distance).
    pub fn score<T: Primitive>(&self, a: &[T], b: &[T]) -> Result<Score, Error> {
        self.ask(a, b)
    }

    /// Which element goes where.
    ///
    /// ```
    /// let alignment = tauseq::Options::new().align(b"abc", b"cab")?;
    /// assert!(alignment.mapping().eq([Some(1), Some(2), Some(0)]));
    /// assert!(alignment.swaps()?.eq([1, 0]));
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`distance`](Self::distance).
    pub fn align<T: Primitive>(&self, a: &[T], b: &[T]) -> Result<Alignment, Error> {
        self.drop_cost(0).ask(a, b)
    }

    /// The distance from each query to each choice, row by row.
    ///
    /// A `&str` is taken as its bytes. To compare characters, pass the strings through [`chars`](crate::chars) first.
    ///
    /// ```
    /// assert_eq!(tauseq::Options::new().cdist(&[b"abc"], &[b"bac", b"cba"])?, [1, 3]);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`distance`](Self::distance). If one pair is to blame, the error is wrapped in an
    /// [`Error::Pair`], which names that pair.
    pub fn cdist<T: Primitive>(
        &self,
        queries: &[impl AsRef<[T]>],
        choices: &[impl AsRef<[T]>],
    ) -> Result<Vec<u64>, Error> {
        self.batch(queries, choices, Shape::Rectangle(queries.len()))?.matrix()
    }

    /// The distance between each two sequences, in the order (0, 1), (0, 2), …, (1, 2), ….
    ///
    /// A `&str` is taken as its bytes. To compare characters, pass the strings through [`chars`](crate::chars) first.
    ///
    /// ```
    /// assert_eq!(tauseq::Options::new().pdist(&[b"abc", b"bac", b"cba"])?, [1, 3, 2]);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`distance`](Self::distance). If one pair is to blame, the error is wrapped in an
    /// [`Error::Pair`], which names that pair.
    pub fn pdist<T: Primitive>(&self, sequences: &[impl AsRef<[T]>]) -> Result<Vec<u64>, Error> {
        self.batch(sequences, &sequences[..0], Shape::Triangle)?.matrix()
    }

    /// The distance from each `first[i]` to `second[i]`.
    ///
    /// A `&str` is taken as its bytes. To compare characters, pass the strings through [`chars`](crate::chars) first.
    ///
    /// ```
    /// assert_eq!(tauseq::Options::new().paired(&[b"abc", b"xyz"], &[b"bac", b"zyx"])?, [1, 3]);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`distance`](Self::distance). If one pair is to blame, the error is wrapped in an
    /// [`Error::Pair`], which names that pair. A bare [`Error::Lengths`] means that the collections differ in length.
    pub fn paired<T: Primitive>(
        &self,
        first: &[impl AsRef<[T]>],
        second: &[impl AsRef<[T]>],
    ) -> Result<Vec<u64>, Error> {
        self.batch(first, second, Shape::Rectangle(first.len()))?.paired()
    }

    /// The score of each `first[i]` against `second[i]`. Their sum is the score of the corpus.
    ///
    /// A `&str` is taken as its bytes. To compare characters, pass the strings through [`chars`](crate::chars) first.
    ///
    /// ```
    /// use tauseq::{Options, Score, Unmatched};
    ///
    /// let scores = Options::new().unmatched(Unmatched::DropApprox).scores(&[b"abc", b"xyz"], &[b"bac", b"zy."])?;
    /// assert_eq!((scores[1].distance, scores[1].matched), (1, 2));
    /// assert_eq!(scores.into_iter().sum::<Score>().normalized(), 0.5);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`distance`](Self::distance). If one pair is to blame, the error is wrapped in an
    /// [`Error::Pair`], which names that pair. A bare [`Error::Lengths`] means that the collections differ in length.
    pub fn scores<T: Primitive>(
        &self,
        first: &[impl AsRef<[T]>],
        second: &[impl AsRef<[T]>],
    ) -> Result<Vec<Score>, Error> {
        self.batch(first, second, Shape::Rectangle(first.len()))?.scores()
    }

    /// The `k` nearest choices for each query, ordered by distance and then by index. A query gets fewer if there are
    /// not enough choices at a finite distance.
    ///
    /// A `&str` is taken as its bytes. To compare characters, pass the strings through [`chars`](crate::chars) first.
    ///
    /// ```
    /// use tauseq::{Neighbor, Options, Unmatched};
    ///
    /// let found = Options::new().unmatched(Unmatched::Infinite).nearest(&[b"tea"], &[b"ate", b"tee", b"eta"], 3)?;
    /// assert_eq!(found[0], [Neighbor { distance: 1, index: 2 }, Neighbor { distance: 2, index: 0 }]);
    /// # Ok::<(), tauseq::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`distance`](Self::distance). If one pair is to blame, the error is wrapped in an
    /// [`Error::Pair`], which names that pair.
    pub fn nearest<T: Primitive>(
        &self,
        queries: &[impl AsRef<[T]>],
        choices: &[impl AsRef<[T]>],
        k: usize,
    ) -> Result<Vec<Vec<Neighbor>>, Error> {
        let k = k.min(choices.len());
        // Each query has `k` slots, and those that found no choice hold `Neighbor::NONE`.
        let slots = self.batch(queries, choices, Shape::Rectangle(queries.len()))?.nearest(k)?;
        let mut rows = memory::with_capacity(queries.len())?;
        for query in 0..queries.len() {
            let own_slots = &slots[query * k..][..k];
            let found = own_slots.iter().copied().filter(|&slot| slot != Neighbor::NONE);
            rows.push(memory::collect(found)?);
        }
        Ok(rows)
    }

    fn job(&self) -> Job<'static> {
        Job::new(self.workers, None)
    }

    /// Labels the windows of the sequences, and changes `lengths` to count windows in place of elements.
    fn label<T: Primitive>(&self, sequences: &[&[T]], lengths: &mut [usize]) -> Result<Labels> {
        let labels = Labels::of_primitives(sequences, Algorithm::Hash, self.job())?;
        windows::label(labels, lengths, self.ngram, Algorithm::Hash, self.job())
    }

    #[inline(always)]
    fn ask<R: Reply, T: Primitive>(&self, a: &[T], b: &[T]) -> Result<R> {
        let settings = Settings { ngram: self.ngram, rules: self.rules, ..Settings::PLAIN };
        pair::ask_numbers(a, b, settings, self.job())
    }

    /// Labels both collections together, so that equal elements get the same label in all sequences.
    fn batch<T: Primitive>(
        &self,
        first: &[impl AsRef<[T]>],
        second: &[impl AsRef<[T]>],
        shape: Shape,
    ) -> Result<Batch<'static>> {
        let first = first.iter().map(AsRef::as_ref);
        let second = second.iter().map(AsRef::as_ref);
        let sequences = memory::collect(first.chain(second))?;
        let mut lengths = memory::collect(sequences.iter().map(|sequence| sequence.len()))?;
        let labels = self.label(&sequences, &mut lengths)?;
        Batch::new(labels, lengths.into_iter(), shape, self.rules, Scale::Count, self.job())
    }
}
