//! Labelled sequences, and the results that can be had from them.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::codes;
use super::results::RankCounts;
use super::watch::{LONG, Watch};
use crate::batch::{Batch, Scale, Shape};
use crate::error::Result;
use crate::job::Job;
use crate::label::{Algorithm, Labels, windows};
use crate::pair::{self, Pair};
use crate::ranks::PairCounts;
use crate::rules::Rules;
use crate::{Error, Score, Unmatched, memory, sortedness};

type Vector<'py, T> = Bound<'py, PyArray1<T>>;

/// Distance, maximum, normalized distance, number matched, and whether the distance is proven the least.
type Figures = (u64, u64, f64, usize, bool);

pub(super) fn algorithm(sort: bool) -> Algorithm {
    if sort { Algorithm::Sort } else { Algorithm::Hash }
}

fn rules(unmatched: &str, drop_cost: u64) -> Rules {
    let unmatched = match unmatched {
        "drop" => Unmatched::Drop,
        "drop-approx" => Unmatched::DropApprox,
        "drop-last" => Unmatched::DropLast,
        "inf" => Unmatched::Infinite,
        _ => Unmatched::Fail,
    };
    Rules { unmatched, drop_cost }
}

fn figures(score: Score) -> Figures {
    (score.distance, score.max_distance, score.normalized(), score.matched, score.optimal)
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
        rules: Rules,
        workers: usize,
        work: impl FnOnce(Pair) -> Result<T> + Send,
    ) -> PyResult<T> {
        let &[a, b] = &self.lengths[..] else { return Err(PyValueError::new_err("expected two sequences")) };
        let labels = self.take()?;
        // Even a paragraph can be a long search.
        let long = a + b >= if rules.unmatched.searches() { 128 } else { LONG };
        Watch::run(py, long, workers, None, |job| work(Pair::new((a, b), rules, job, || Ok(labels))?))
    }

    fn run_batch<T: Send>(
        &mut self,
        py: Python,
        (rows, unmatched, drop_cost, normalized, workers, progress): BatchOptions,
        work: impl FnOnce(&Batch) -> Result<T> + Send,
    ) -> PyResult<T> {
        let (labels, rules) = (self.take()?, rules(&unmatched, drop_cost));
        let shape = rows.map_or(Shape::Triangle, |rows| Shape::Rectangle(rows.min(self.lengths.len())));
        let scale = match (normalized, rules.unmatched) {
            (true, _) => Scale::Normalized,
            (false, Unmatched::Infinite) => Scale::Float,
            (false, _) => Scale::Count,
        };
        let lengths = self.lengths.iter().copied();
        Watch::run(py, true, workers, progress, |job| work(&Batch::new(labels, lengths, shape, rules, scale, job)?))
    }
}

/// How many of the sequences are rows (`None` for all against all), `unmatched`, `drop_cost`, `normalized`,
/// `workers`, and a callable that takes the number of pairs done.
type BatchOptions = (Option<usize>, String, u64, bool, usize, Option<Py<PyAny>>);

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
    fn expand(&mut self, codes: &Bound<PyList>) -> PyResult<()> {
        self.labels = Some(codes::expand(self.take()?, &mut self.lengths, codes)?);
        Ok(())
    }

    /// Replaces each sequence with its windows of so many elements.
    fn take_windows(&mut self, py: Python, width: usize, sort: bool, workers: usize) -> PyResult<()> {
        let (labels, lengths) = (self.take()?, &mut self.lengths);
        let long = labels.values.len() >= LONG / 2;
        let work = |job: Job| windows::label(labels, lengths, width, algorithm(sort), job);
        self.labels = Some(Watch::run(py, long, workers, None, work)?);
        Ok(())
    }

    /// The labels, end to end. It does not use them up.
    fn array<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py, u32>> {
        let values = self.labels.as_ref().map_or(&[][..], |labels| &labels.values);
        Ok(memory::collect(values.iter().copied())?.into_pyarray(py))
    }

    fn distance(&mut self, py: Python, unmatched: &str, drop_cost: u64, workers: usize) -> PyResult<u64> {
        self.run_pair(py, rules(unmatched, drop_cost), workers, |pair| pair.distance())
    }

    fn score(&mut self, py: Python, unmatched: &str, drop_cost: u64, workers: usize) -> PyResult<Figures> {
        self.run_pair(py, rules(unmatched, drop_cost), workers, |pair| pair.score().map(figures))
    }

    /// The figures, the mapping and the crossings.
    fn align<'py>(
        &mut self,
        py: Python<'py>,
        unmatched: &str,
    ) -> PyResult<(Figures, Vector<'py, i64>, Vector<'py, i64>)> {
        let (score, mapping, crossings) = self.run_pair(py, rules(unmatched, 0), 1, |pair| {
            let alignment = pair.align()?;
            let mapping = memory::collect(alignment.mapping().map(|target| target.map_or(-1, |target| target as i64)))?;
            Ok((alignment.score(), mapping, memory::collect(alignment.crossings().map(|count| count as i64))?))
        })?;
        Ok((figures(score), mapping.into_pyarray(py), crossings.into_pyarray(py)))
    }

    /// `weights` is an array that nobody else holds.
    fn weighted_distance(&mut self, py: Python, weights: PyReadonlyArray1<f64>) -> PyResult<f64> {
        let weights = weights.as_slice()?;
        self.run_pair(py, Rules::STRICT, 1, |pair| pair.weighted_distance(weights))
    }

    /// What is wrong with two of the sequences: a position in the first, and that element's copies in each.
    fn first_surplus(&mut self, py: Python, first: usize, second: usize) -> PyResult<Option<(usize, u32, u32)>> {
        let start = |index| self.lengths.iter().take(index).sum::<usize>();
        let [a, b] = [first, second].map(|index| start(index)..start(index + 1));
        self.run(py, |labels, job| pair::first_surplus(&labels.values[a], &labels.values[b], labels.alphabet, job))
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
