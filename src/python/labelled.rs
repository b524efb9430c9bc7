//! Labelled sequences, and the results that can be had from them.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::watch::{LONG, Watch};
use crate::batch::{Batch, Scale, Shape};
use crate::error::{Result, check_length};
use crate::job::Job;
use crate::label::{Algorithm, Labels};
use crate::pair::{self, Pair};
use crate::ranks::PairCounts;
use crate::{Error, Score, Unmatched, alignment, memory, sortedness};

type Vector<'py, T> = Bound<'py, PyArray1<T>>;

/// Distance, maximum, normalized distance and number matched.
type Figures = (u64, u64, f64, usize);

pub(super) fn algorithm(sort: bool) -> Algorithm {
    if sort { Algorithm::Sort } else { Algorithm::Hash }
}

fn policy(unmatched: &str) -> Unmatched {
    match unmatched {
        "drop" => Unmatched::Drop,
        "drop-last" => Unmatched::DropLast,
        "inf" => Unmatched::Infinite,
        _ => Unmatched::Fail,
    }
}

fn figures(score: Score) -> Figures {
    (score.distance, score.max_distance, score.normalized(), score.matched)
}

/// Sequences labelled together. The pipeline works in place, so they give one result only.
#[pyclass(module = "tauseq._core")]
pub(super) struct Labelled {
    labels: Option<Labels>,
    lengths: Vec<usize>,
}

impl Labelled {
    pub fn new(labels: Labels, lengths: Vec<usize>) -> Self {
        Self { labels: Some(labels), lengths }
    }

    fn take(&mut self) -> PyResult<Labels> {
        self.labels.take().ok_or_else(|| PyValueError::new_err("these labels are used up"))
    }

    fn run<T: Send>(&mut self, py: Python, work: impl FnOnce(Labels, Job) -> Result<T> + Send) -> PyResult<T> {
        let labels = self.take()?;
        Watch::run(py, labels.values.len() >= LONG / 2, 1, None, |job| work(labels, job))
    }

    fn run_pair<T: Send>(
        &mut self,
        py: Python,
        unmatched: Unmatched,
        workers: usize,
        work: impl FnOnce(Pair) -> Result<T> + Send,
    ) -> PyResult<T> {
        let &[a, b] = &self.lengths[..] else { return Err(PyValueError::new_err("expected two sequences")) };
        let labels = self.take()?;
        // Even a paragraph can be a long search.
        let long = a + b >= if unmatched == Unmatched::Drop { 128 } else { LONG };
        Watch::run(py, long, workers, None, |job| work(Pair::new((a, b), unmatched, job, || Ok(labels))?))
    }

    fn run_batch<T: Send>(
        &mut self,
        py: Python,
        (rows, unmatched, normalized, workers, progress): BatchOptions,
        work: impl FnOnce(&Batch) -> Result<T> + Send,
    ) -> PyResult<T> {
        let (labels, unmatched) = (self.take()?, policy(&unmatched));
        let shape = rows.map_or(Shape::Triangle, |rows| Shape::Rectangle(rows.min(self.lengths.len())));
        let scale = match (normalized, unmatched) {
            (true, _) => Scale::Normalized,
            (false, Unmatched::Infinite) => Scale::Float,
            (false, _) => Scale::Count,
        };
        let lengths = self.lengths.iter().copied();
        Watch::run(py, true, workers, progress, |job| work(&Batch::new(labels, lengths, shape, unmatched, scale, job)?))
    }
}

/// How many of the sequences are rows (`None` for all against all), `unmatched`, `normalized`, `workers`, and a
/// callable that takes the number of pairs done.
type BatchOptions = (Option<usize>, String, bool, usize, Option<Py<PyAny>>);

#[pymethods]
impl Labelled {
    /// The label of the missing value, or `None`.
    #[getter]
    fn missing(&self) -> Option<u32> {
        self.labels.as_ref()?.missing
    }

    #[getter]
    fn lengths(&self) -> &[usize] {
        &self.lengths
    }

    /// Replaces each sequence that has codes with the elements that they pick from it; −1 picks the missing value.
    fn expand(&mut self, py: Python, codes: &Bound<pyo3::types::PyList>) -> PyResult<()> {
        let Labels { values, alphabet, missing } = self.take()?;
        let absent = missing.map_or_else(|| check_length(alphabet + 1).map(|_| alphabet as u32), Ok)?;
        let (mut expanded, mut rest, mut any_absent) = (Vec::new(), &values[..], false);
        for (length, codes) in self.lengths.iter_mut().zip(codes) {
            let labels = rest.split_off(..*length).unwrap_or_default();
            if codes.is_none() {
                memory::reserve(&mut expanded, labels.len())?;
                expanded.extend_from_slice(labels);
                continue;
            }
            *length = check_length(codes.len()?)?;
            memory::reserve(&mut expanded, *length)?;
            // Piece by piece, which widens codes of any type without a whole copy, and lets signals in.
            for range in crate::job::ranges(0..*length, crate::job::STRIDE) {
                py.check_signals()?;
                let piece =
                    codes.get_item(pyo3::types::PySlice::new(py, range.start as isize, range.end as isize, 1))?;
                let piece: PyReadonlyArray1<i64> = piece.call_method1("astype", ("int64",))?.extract()?;
                let piece = piece.as_slice()?;
                expanded.extend(range.enumerate().map(|(index, _)| {
                    let label = piece.get(index).and_then(|&code| labels.get(usize::try_from(code).ok()?));
                    any_absent |= label.is_none();
                    label.copied().unwrap_or(absent)
                }));
            }
        }
        let (alphabet, missing) =
            if any_absent { (alphabet.max(absent as usize + 1), Some(absent)) } else { (alphabet, missing) };
        self.labels = Some(Labels { values: expanded, alphabet, missing });
        Ok(())
    }

    /// The labels, end to end. It does not use them up.
    fn array<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py, u32>> {
        let values = self.labels.as_ref().map_or(&[][..], |labels| &labels.values);
        Ok(memory::collect(values.iter().copied())?.into_pyarray(py))
    }

    fn distance(&mut self, py: Python, unmatched: &str, workers: usize) -> PyResult<u64> {
        self.run_pair(py, policy(unmatched), workers, |pair| pair.distance())
    }

    fn score(&mut self, py: Python, unmatched: &str, workers: usize) -> PyResult<Figures> {
        self.run_pair(py, policy(unmatched), workers, |pair| pair.score().map(figures))
    }

    /// The figures, the mapping and the crossings.
    fn align<'py>(
        &mut self,
        py: Python<'py>,
        unmatched: &str,
    ) -> PyResult<(Figures, Vector<'py, i64>, Vector<'py, i64>)> {
        let (score, mapping, crossings) = self.run_pair(py, policy(unmatched), 1, |pair| {
            let alignment = pair.align()?;
            let mapping = memory::collect(alignment.mapping().map(|target| target.map_or(-1, |target| target as i64)))?;
            Ok((alignment.score(), mapping, memory::collect(alignment.crossings().map(|count| count as i64))?))
        })?;
        Ok((figures(score), mapping.into_pyarray(py), crossings.into_pyarray(py)))
    }

    /// `weights` is an array that nobody else holds.
    fn weighted_distance(&mut self, py: Python, weights: PyReadonlyArray1<f64>) -> PyResult<f64> {
        let weights = weights.as_slice()?;
        self.run_pair(py, Unmatched::Fail, 1, |pair| pair.weighted_distance(weights))
    }

    fn max_distance(&mut self, py: Python) -> PyResult<u64> {
        self.run(py, |labels, job| pair::max_distance(&labels, job))
    }

    fn inversions(&mut self, py: Python, reverse: bool) -> PyResult<u64> {
        self.run(py, |labels, job| sortedness::inversions(labels, reverse, job))
    }

    fn rank_counts(&mut self, py: Python, other: &mut Self) -> PyResult<RankCounts> {
        let y = other.take()?;
        self.run(py, |x, job| PairCounts::of_labels(x, y, job).map(RankCounts))
    }

    /// A batch's cells are integers or the bits of floats.
    fn matrix<'py>(&mut self, py: Python<'py>, options: BatchOptions) -> PyResult<Vector<'py, u64>> {
        Ok(self.run_batch(py, options, |batch| batch.matrix())?.into_pyarray(py))
    }

    fn paired<'py>(&mut self, py: Python<'py>, options: BatchOptions) -> PyResult<Vector<'py, u64>> {
        Ok(self.run_batch(py, options, |batch| batch.paired())?.into_pyarray(py))
    }

    /// The indices and the cells, row by row. An empty slot has index −1.
    fn nearest<'py>(
        &mut self,
        py: Python<'py>,
        options: BatchOptions,
        k: usize,
    ) -> PyResult<(Vector<'py, i64>, Vector<'py, u64>)> {
        let (indices, cells) = self.run_batch(py, options, |batch| {
            let slots = batch.nearest(k)?;
            let indices = memory::collect(slots.iter().map(|slot| slot.index as isize as i64))?;
            Ok::<_, Error>((indices, memory::collect(slots.iter().map(|slot| slot.distance))?))
        })?;
        Ok((indices.into_pyarray(py), cells.into_pyarray(py)))
    }
}

#[pyclass(module = "tauseq._core", frozen)]
pub(super) struct RankCounts(pub PairCounts);

#[pymethods]
impl RankCounts {
    fn counts(&self) -> (u64, u64, u64, u64, u64) {
        let PairCounts { concordant, discordant, tied_x, tied_y, tied_both, .. } = self.0;
        (concordant, discordant, tied_x, tied_y, tied_both)
    }

    fn distance(&self, penalty: f64) -> f64 {
        self.0.distance(penalty)
    }

    fn normalized_distance(&self, penalty: f64) -> f64 {
        self.0.normalized_distance(penalty)
    }

    fn correlation(&self, variant: char) -> f64 {
        match variant {
            'a' => self.0.tau_a(),
            'c' => self.0.tau_c(),
            _ => self.0.tau_b(),
        }
    }
}

#[pyclass(module = "tauseq._core")]
pub(super) struct Swaps(alignment::Swaps);

#[pymethods]
impl Swaps {
    #[new]
    fn new(mapping: PyReadonlyArray1<i64>) -> PyResult<Self> {
        // −1 becomes `UNMATCHED`.
        Ok(Self(alignment::Swaps::new(memory::collect(mapping.as_slice()?.iter().map(|&target| target as u32))?)))
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self) -> Option<usize> {
        self.0.next()
    }
}
