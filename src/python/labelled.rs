//! Labelled sequences, and the results that can be had from them.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple, PyType};

use super::aliases::Vector;
use super::codes;
use super::errors::changed;
use super::options::{algorithm, rules};
use super::wanted::Wanted;
use super::watch::{Schedule, Watch};
use crate::base::buckets::first_surplus;
use crate::base::error::{Error, Result, check_length, check_same_length};
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::{Algorithm, Labels, records, total_length, windows};
use crate::pipeline::matching::rules::Unmatched;
use crate::questions::batch::{Batch, Scale};
use crate::questions::pair::Pair;
use crate::questions::pair::question::Settings;
use crate::questions::pair::sides::{NoNumbers, Sides};
use crate::questions::{pair, sortedness};

fn used_up() -> PyErr {
    PyValueError::new_err("these labels are used up")
}

fn vector<'py, T, U: numpy::Element>(py: Python<'py>, items: &[T], field: fn(&T) -> U) -> Result<Vector<'py, U>> {
    Ok(memory::collect(items.iter().map(field))?.into_pyarray(py))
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

    pub fn take(&mut self) -> PyResult<Labels> {
        self.labels.take().ok_or_else(used_up)
    }

    fn run<T: Send>(&mut self, py: Python, work: impl FnOnce(Labels, Job) -> Result<T> + Send) -> PyResult<T> {
        let labels = self.take()?;
        Watch::run(py, labels.values.len(), |job| work(labels, job))
    }

    /// The two sequences, for the dispatcher.
    fn sides(&mut self) -> PyResult<LabelledSides> {
        let &[a, b] = &self.lengths[..] else { return Err(PyValueError::new_err("expected two sequences")) };
        let labels = self.take()?;
        Ok(LabelledSides { lengths: [a, b], labels })
    }

    fn run_batch<T: Send>(
        &mut self,
        py: Python,
        schedule: Schedule,
        options: BatchOptions,
        work: impl FnOnce(&Batch) -> Result<T> + Send,
    ) -> PyResult<T> {
        let (labels, rules) = (self.take()?, rules(&options.unmatched, options.drop_cost)?);
        let scale = match (options.normalized, rules.unmatched) {
            (true, _) => Scale::Normalized,
            (false, Unmatched::Infinite) => Scale::Float,
            (false, _) => Scale::Count,
        };
        let lengths = self.lengths.iter().copied();
        Watch::run_batch(py, lengths.len(), schedule, |shape, job| {
            work(&Batch::new(labels, lengths, shape, rules, scale, job)?)
        })
    }
}

/// Two sequences that are labelled already, as the dispatcher reads them.
struct LabelledSides {
    lengths: [usize; 2],
    labels: Labels,
}

impl Sides for LabelledSides {
    type Numbers = NoNumbers;

    fn lengths(&self) -> [usize; 2] {
        self.lengths
    }

    fn label(self, _: Algorithm, _: Job) -> Result<Option<Labels>> {
        Ok(Some(self.labels))
    }
}

/// Some attributes of the package's `BatchOptions`.
#[derive(FromPyObject)]
pub(super) struct BatchOptions {
    unmatched: String,
    drop_cost: u64,
    normalized: bool,
}

#[pymethods]
impl Labelled {
    /// One sequence with these labels.
    #[staticmethod]
    fn of_array(labels: PyReadonlyArray1<u32>, missing: Option<u32>) -> PyResult<Self> {
        let values = memory::copy(labels.as_slice()?)?;
        let greatest = values.iter().copied().fold(missing.unwrap_or(0), u32::max);
        let lengths = vec![values.len()];
        Ok(Self::new(Labels { missing, ..Labels::new(values, check_length(greatest as usize + 1)?) }, lengths))
    }

    /// The labels of records, from those of each of their fields, which are used up.
    #[staticmethod]
    fn of_records(py: Python, mut fields: Vec<PyRefMut<Self>>, sort: bool, workers: usize) -> PyResult<Self> {
        let Some((first, others)) = fields.split_first_mut() else {
            return Err(PyValueError::new_err("expected a field"));
        };
        let leading = first.take()?;
        let size = leading.values.len();
        let mut following = memory::with_capacity(others.len())?;
        for field in others {
            let labels = field.take()?;
            check_same_length(size, labels.values.len())?;
            following.push(labels);
        }
        let labels = Watch::run_on(py, size, workers, |job| records::label(leading, following, algorithm(sort), job))?;
        Ok(Self::new(labels, std::mem::take(&mut first.lengths)))
    }

    /// Every label is less than this.
    #[getter]
    fn alphabet(&self) -> usize {
        self.labels.as_ref().map_or(0, |labels| labels.alphabet)
    }

    /// The label of the missing value, or `None`.
    #[getter]
    fn missing(&self) -> Option<u32> {
        self.labels.as_ref()?.missing
    }

    #[getter]
    pub fn lengths(&self) -> &[usize] {
        &self.lengths
    }

    /// Replaces each sequence that has codes with the elements that they pick from it; −1 picks the missing value.
    fn expand(&mut self, codes: &Bound<PyList>) -> PyResult<()> {
        self.labels = Some(codes::expand(self.take()?, &mut self.lengths, codes)?);
        Ok(())
    }

    /// Divides the labels into other sequences.
    fn cut(&mut self, lengths: PyReadonlyArray1<i64>) -> PyResult<()> {
        let lengths = memory::collect(lengths.as_array().iter().map(|&length| length as usize))?;
        if total_length(lengths.iter().copied())? != self.lengths.iter().sum::<usize>() {
            return Err(changed());
        }
        self.lengths = lengths;
        Ok(())
    }

    /// Replaces each sequence with its windows of so many elements.
    fn take_windows(&mut self, py: Python, width: usize, sort: bool, workers: usize) -> PyResult<()> {
        let (labels, lengths) = (self.take()?, &mut self.lengths);
        let size = labels.values.len();
        let work = |job: Job| windows::label(labels, lengths, width, algorithm(sort), job);
        self.labels = Some(Watch::run_on(py, size, workers, work)?);
        Ok(())
    }

    /// The labels, end to end. It does not use them up.
    fn array<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py, u32>> {
        let values = self.labels.as_ref().map_or(&[][..], |labels| &labels.values);
        Ok(memory::copy(values)?.into_pyarray(py))
    }

    /// Like [`array`](Self::array), but it uses the labels up and needs no copy.
    fn take_array<'py>(&mut self, py: Python<'py>) -> PyResult<Vector<'py, u32>> {
        Ok(self.take()?.values.into_pyarray(py))
    }

    fn compare<'py>(
        &mut self,
        wanted: &Bound<'py, PyType>,
        unmatched: &str,
        drop_cost: u64,
        workers: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        let wanted = Wanted::new(wanted);
        let settings = Settings { rules: rules(unmatched, drop_cost)?, ..Settings::PLAIN };
        wanted.finish(pair::prepare(self.sides()?, wanted.question, settings, Job::plain())?, workers)
    }

    /// The first position of each distinct element of the first sequence, in order. It does not use the labels up.
    fn firsts<'py>(&self, py: Python<'py>) -> PyResult<Vector<'py, usize>> {
        let (labels, length) = (self.labels.as_ref().ok_or_else(used_up)?, self.lengths.first().copied().unwrap_or(0));
        Ok(Watch::run(py, length, |job| labels.firsts(length, job))?.into_pyarray(py))
    }

    /// `weights` are those of the elements at `firsts`. Nobody else holds either array.
    fn weighted_distance(
        &mut self,
        py: Python,
        firsts: PyReadonlyArray1<usize>,
        weights: PyReadonlyArray1<f64>,
    ) -> PyResult<f64> {
        let all = self.labels.as_ref().ok_or_else(used_up)?;
        let labels = memory::copy(&all.values[..self.lengths.first().copied().unwrap_or(0)])?;
        let mut by_label = memory::zeroed(all.alphabet)?;
        for (&first, &weight) in firsts.as_slice()?.iter().zip(weights.as_slice()?) {
            if let Some(&label) = labels.get(first) {
                by_label[label as usize] = weight;
            }
        }
        let pair = Pair::new(self.sides()?, Settings::PLAIN, Job::plain())?.ok_or_else(used_up)?;
        Watch::run(py, pair.size(), |job| pair.weighted_distance(|position| by_label[labels[position] as usize], job))
    }

    /// What is wrong with two of the sequences: a position in the first, and that element's copies in each.
    fn first_surplus(&mut self, py: Python, first: usize, second: usize) -> PyResult<Option<(usize, u32, u32)>> {
        let start = |index| self.lengths.iter().take(index).sum::<usize>();
        let [a, b] = [first, second].map(|index| start(index)..start(index + 1));
        self.run(py, |labels, job| first_surplus(&labels.values[a], &labels.values[b], labels.alphabet, job))
    }

    fn max_distance(&mut self, py: Python) -> PyResult<u64> {
        self.run(py, |labels, job| pair::max_distance(&labels, job))
    }

    fn inversions(&mut self, py: Python, reverse: bool) -> PyResult<u64> {
        self.run(py, |labels, job| sortedness::inversions(labels, reverse, job))
    }

    /// A batch's cells are integers or the bits of floats.
    fn matrix<'py>(
        &mut self,
        py: Python<'py>,
        schedule: Schedule,
        options: BatchOptions,
    ) -> PyResult<Vector<'py, u64>> {
        Ok(self.run_batch(py, schedule, options, |batch| batch.matrix())?.into_pyarray(py))
    }

    fn paired<'py>(
        &mut self,
        py: Python<'py>,
        schedule: Schedule,
        options: BatchOptions,
    ) -> PyResult<Vector<'py, u64>> {
        Ok(self.run_batch(py, schedule, options, |batch| batch.paired())?.into_pyarray(py))
    }

    /// The arguments of `tauseq.Scores`.
    fn scores<'py>(
        &mut self,
        py: Python<'py>,
        schedule: Schedule,
        options: BatchOptions,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let scores = self.run_batch(py, schedule, options, |batch| batch.scores())?;
        let (lengths_a, lengths_b) = self.lengths.split_at(scores.len());
        (
            vector(py, &scores, |score| score.distance as i64)?,
            vector(py, &scores, |score| score.max_distance as i64)?,
            vector(py, &scores, |score| score.normalized())?,
            vector(py, &scores, |score| score.matched as i64)?,
            vector(py, lengths_a, |&length| length as i64)?,
            vector(py, lengths_b, |&length| length as i64)?,
            vector(py, &scores, |score| score.optimal)?,
        )
            .into_pyobject(py)
    }

    /// The indices and the cells, row by row. An empty slot has index −1.
    fn nearest<'py>(
        &mut self,
        py: Python<'py>,
        schedule: Schedule,
        options: BatchOptions,
        k: usize,
    ) -> PyResult<(Vector<'py, i64>, Vector<'py, u64>)> {
        let (indices, cells) = self.run_batch(py, schedule, options, |batch| {
            let slots = batch.nearest(k)?;
            let indices = memory::collect(slots.iter().map(|slot| slot.index as isize as i64))?;
            Ok::<_, Error>((indices, memory::collect(slots.iter().map(|slot| slot.distance))?))
        })?;
        Ok((indices.into_pyarray(py), cells.into_pyarray(py)))
    }
}
