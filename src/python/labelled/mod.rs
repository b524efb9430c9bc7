//! Labelled sequences, and the results that can be had from them.
//!
//! Input that is not answered in one call becomes a [`Labelled`], whose methods run the rest of the pipeline. The
//! methods for many pairs leave their work to [`batch`].

mod batch;
mod sides;

use std::ops::Range;

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple, PyType};

use self::batch::BatchOptions;
use self::sides::LabelledSides;
use super::aliases::{Object, Vector};
use super::errors::changed;
use super::wanted::Wanted;
use super::watch::{Schedule, Watch};
use super::{codes, options};
use crate::base::buckets::first_surplus;
use crate::base::error::{Result, check_length, check_same_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::{Labels, records, total_length, windows};
use crate::questions::batch::Batch;
use crate::questions::pair::Pair;
use crate::questions::pair::question::Settings;
use crate::questions::{pair, sortedness};

/// Sequences that were labelled together.
///
/// The pipeline works in place, so a method that gives a result *uses the labels up*, unless it says otherwise.
#[pyclass(module = "tauseq._core")]
pub(super) struct Labelled {
    /// The labels of all the sequences end to end, or `None` once they are used up.
    labels: Option<Labels>,
    lengths: Vec<usize>,
}

fn used_up() -> PyErr {
    PyValueError::new_err("these labels are used up")
}

impl Labelled {
    pub fn new(labels: Labels, lengths: Vec<usize>) -> Self {
        Self { labels: Some(labels), lengths }
    }

    /// Uses the labels up, and returns them.
    pub fn take(&mut self) -> PyResult<Labels> {
        self.labels.take().ok_or_else(used_up)
    }

    /// Returns the labels without using them up.
    fn labels(&self) -> PyResult<&Labels> {
        self.labels.as_ref().ok_or_else(used_up)
    }

    /// Returns the length of the first sequence, or 0 if there is no sequence.
    pub fn first_length(&self) -> usize {
        self.lengths.first().copied().unwrap_or(0)
    }

    /// Returns the lengths of the two sequences. Fails if there are more sequences or fewer.
    pub fn pair_lengths(&self) -> PyResult<[usize; 2]> {
        match self.lengths[..] {
            [length_a, length_b] => Ok([length_a, length_b]),
            _ => Err(PyValueError::new_err("expected two sequences")),
        }
    }

    /// Returns where the sequence at `index` lies among all the labels.
    fn positions_of(&self, index: usize) -> Range<usize> {
        let start = self.lengths.iter().take(index).sum();
        let end = self.lengths.iter().take(index + 1).sum();
        start..end
    }

    /// Uses the labels up as the two sides of a pair, for the dispatcher.
    fn take_sides(&mut self) -> PyResult<LabelledSides> {
        let lengths = self.pair_lengths()?;
        let labels = self.take()?;
        Ok(LabelledSides { lengths, labels })
    }

    /// Uses the labels up in `work`, whose size is their number.
    fn run<T: Send>(&mut self, py: Python, work: impl FnOnce(Labels, Job) -> Result<T> + Send) -> PyResult<T> {
        let labels = self.take()?;
        Watch::run(py, labels.values.len(), |job| work(labels, job))
    }

    /// Uses the labels up in a batch of all the sequences, and runs `work` on that batch.
    fn run_batch<T: Send>(
        &mut self,
        py: Python,
        schedule: Schedule,
        options: BatchOptions,
        work: impl FnOnce(&Batch) -> Result<T> + Send,
    ) -> PyResult<T> {
        let labels = self.take()?;
        batch::run(py, labels, &self.lengths, schedule, options, work)
    }
}

#[pymethods]
impl Labelled {
    /// Makes one sequence with these `labels`, of which `missing` stands for the missing value.
    #[staticmethod]
    fn of_array(labels: PyReadonlyArray1<u32>, missing: Option<u32>) -> PyResult<Self> {
        let values = memory::copy(labels.as_slice()?)?;
        let greatest = values.iter().copied().fold(missing.unwrap_or(0), u32::max);
        let alphabet = check_length(greatest as usize + 1)?;
        let lengths = vec![values.len()];
        Ok(Self::new(Labels { missing, ..Labels::new(values, alphabet) }, lengths))
    }

    /// Labels records by combining the labels of their `fields`, which are used up.
    #[staticmethod]
    fn of_records(py: Python, mut fields: Vec<PyRefMut<Self>>, sort: bool, workers: usize) -> PyResult<Self> {
        let Some((first_field, later_fields)) = fields.split_first_mut() else {
            return Err(PyValueError::new_err("expected a field"));
        };
        let first_labels = first_field.take()?;
        let size = first_labels.values.len();
        let mut later_labels = memory::with_capacity(later_fields.len())?;
        for field in later_fields {
            let labels = field.take()?;
            check_same_length(size, labels.values.len())?;
            later_labels.push(labels);
        }
        let algorithm = options::algorithm(sort);
        let labels =
            Watch::run_on(py, size, workers, |job| records::label(first_labels, later_labels, algorithm, job))?;
        let lengths = std::mem::take(&mut first_field.lengths);
        Ok(Self::new(labels, lengths))
    }

    /// A number that is greater than every label.
    #[getter]
    fn alphabet(&self) -> usize {
        self.labels.as_ref().map_or(0, |labels| labels.alphabet)
    }

    /// The label of the missing value, or `None`.
    #[getter]
    fn missing(&self) -> Option<u32> {
        self.labels.as_ref()?.missing
    }

    /// The length of each sequence.
    #[getter]
    pub fn lengths(&self) -> &[usize] {
        &self.lengths
    }

    /// Replaces each sequence that has `codes` with the elements that they pick from it; −1 picks the missing value.
    fn expand(&mut self, codes: &Bound<PyList>) -> PyResult<()> {
        let value_labels = self.take()?;
        let element_labels = codes::expand(value_labels, &mut self.lengths, codes)?;
        self.labels = Some(element_labels);
        Ok(())
    }

    /// Divides the same labels into sequences of other `lengths`.
    fn cut(&mut self, lengths: PyReadonlyArray1<i64>) -> PyResult<()> {
        let lengths = memory::collect(lengths.as_array().iter().map(|&length| length as usize))?;
        let new_total = total_length(lengths.iter().copied())?;
        let old_total: usize = self.lengths.iter().sum();
        if new_total != old_total {
            return Err(changed());
        }
        self.lengths = lengths;
        Ok(())
    }

    /// Replaces each sequence with its windows of `width` elements.
    fn take_windows(&mut self, py: Python, width: usize, sort: bool, workers: usize) -> PyResult<()> {
        let element_labels = self.take()?;
        let size = element_labels.values.len();
        let algorithm = options::algorithm(sort);
        let work = |job: Job| windows::label(element_labels, &mut self.lengths, width, algorithm, job);
        let window_labels = Watch::run_on(py, size, workers, work)?;
        self.labels = Some(window_labels);
        Ok(())
    }

    /// Returns a copy of the labels, end to end. This does not use them up.
    fn array<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py, u32>> {
        let values: &[u32] = match &self.labels {
            Some(labels) => &labels.values,
            None => &[],
        };
        Ok(memory::copy(values)?.into_pyarray(py))
    }

    /// Returns the labels, end to end. This uses them up, and so needs no copy.
    fn take_array<'py>(&mut self, py: Python<'py>) -> PyResult<Vector<'py, u32>> {
        Ok(self.take()?.values.into_pyarray(py))
    }

    /// Compares the two sequences, and returns an instance of the type `wanted`.
    fn compare<'py>(
        &mut self,
        wanted: &Bound<'py, PyType>,
        unmatched: &str,
        drop_cost: u64,
        workers: usize,
    ) -> PyResult<Object<'py>> {
        let wanted = Wanted::new(wanted);
        let rules = options::rules(unmatched, drop_cost)?;
        let settings = Settings { rules, ..Settings::PLAIN };
        let sides = self.take_sides()?;
        // The sides are labelled already, so this step takes no time and needs no watch.
        let prepared = pair::prepare(sides, wanted.question, settings, Job::plain())?;
        wanted.finish(prepared, workers)
    }

    /// Returns the first position of each distinct element of the first sequence, in order. This does not use the
    /// labels up.
    fn firsts<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py, usize>> {
        let labels = self.labels()?;
        let length = self.first_length();
        let firsts = Watch::run(py, length, |job| labels.first_positions(length, job))?;
        Ok(firsts.into_pyarray(py))
    }

    /// Returns the weighted distance of the two sequences. The `weights` are those of the elements at the positions
    /// `firsts`. Nobody except the caller holds either array.
    fn weighted_distance(
        &mut self,
        py: Python,
        firsts: PyReadonlyArray1<usize>,
        weights: PyReadonlyArray1<f64>,
    ) -> PyResult<f64> {
        let labels = self.labels()?;
        // The pipeline overwrites the labels, so the weights are looked up through a copy.
        let labels_a = memory::copy(&labels.values[..self.first_length()])?;
        let mut weight_of_label = memory::zeroed(labels.alphabet)?;
        for (&first, &weight) in firsts.as_slice()?.iter().zip(weights.as_slice()?) {
            if let Some(&label) = labels_a.get(first) {
                weight_of_label[label as usize] = weight;
            }
        }
        let weight_at = |position: usize| weight_of_label[labels_a[position] as usize];
        let sides = self.take_sides()?;
        let pair = Pair::new(sides, Settings::PLAIN, Job::plain())?.ok_or_else(used_up)?;
        Watch::run(py, pair.work_left(), |job| pair.weighted_distance(weight_at, job))
    }

    /// Finds an element of which the sequence at index `first` has more copies than the sequence at index `second`.
    /// Returns a position of that element in the former, and its number of copies in each.
    fn first_surplus(&mut self, py: Python, first: usize, second: usize) -> PyResult<Option<(usize, u32, u32)>> {
        let a = self.positions_of(first);
        let b = self.positions_of(second);
        self.run(py, |labels, job| first_surplus(&labels.values[a], &labels.values[b], labels.alphabet, job))
    }

    /// Returns the number of pairs of unequal elements in the one sequence.
    fn max_distance(&mut self, py: Python) -> PyResult<u64> {
        self.run(py, |labels, job| pair::max_distance(&labels, job))
    }

    /// Counts the inversions of the one sequence, which must have been labelled by sorting.
    fn inversions(&mut self, py: Python, reverse: bool) -> PyResult<u64> {
        self.run(py, |labels, job| sortedness::inversions(labels, reverse, job))
    }

    /// Returns the cells of all pairs, row by row. A *cell* is a distance, as an integer or as the bits of a float.
    fn matrix<'py>(
        &mut self,
        py: Python<'py>,
        schedule: Schedule,
        options: BatchOptions,
    ) -> PyResult<Vector<'py, u64>> {
        let cells = self.run_batch(py, schedule, options, |batch| batch.matrix())?;
        Ok(cells.into_pyarray(py))
    }

    /// Returns the cells on the diagonal of the [`matrix`](Self::matrix).
    fn paired<'py>(
        &mut self,
        py: Python<'py>,
        schedule: Schedule,
        options: BatchOptions,
    ) -> PyResult<Vector<'py, u64>> {
        let cells = self.run_batch(py, schedule, options, |batch| batch.paired())?;
        Ok(cells.into_pyarray(py))
    }

    /// Returns the arguments of `tauseq.Scores`, for the pairs on the diagonal of the [`matrix`](Self::matrix).
    fn scores<'py>(
        &mut self,
        py: Python<'py>,
        schedule: Schedule,
        options: BatchOptions,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let scores = self.run_batch(py, schedule, options, |batch| batch.scores())?;
        batch::score_arrays(py, &scores, &self.lengths)
    }

    /// Returns the indices and the cells of each row's `k` nearest neighbours. An empty slot has the index −1.
    fn nearest<'py>(
        &mut self,
        py: Python<'py>,
        schedule: Schedule,
        options: BatchOptions,
        k: usize,
    ) -> PyResult<(Vector<'py, i64>, Vector<'py, u64>)> {
        let (indices, cells) = self.run_batch(py, schedule, options, |batch| batch::nearest(batch, k))?;
        Ok((indices.into_pyarray(py), cells.into_pyarray(py)))
    }
}
