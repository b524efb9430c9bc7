//! The calls behind `tauseq.ranks`. Each gives an array for each field of its figure.

use numpy::{Element, IntoPyArray};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::aliases::Vector;
use super::errors::changed;
use super::labelled::Labelled;
use super::rank_numbers::{PinnedSide, Side};
use super::rank_options::{Figure, RankOptions};
use super::watch::{Schedule, UNBOUNDED, Watch};
use crate::api::ranks::{ConfidenceInterval, Significance};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::numbers::keys::Keys;
use crate::questions::ranks::{self, orderings};
use crate::questions::rows::{Paired, Rows};

type Fields<'py> = Vec<Bound<'py, PyAny>>;

/// What was found for each pair.
enum Figures {
    Floats(Vec<f64>),
    Significances(Vec<Significance>),
    Intervals(Vec<ConfidenceInterval>),
    Counts(Vec<[u64; 5]>),
}

impl Figures {
    fn into_fields(self, py: Python<'_>) -> Result<Fields<'_>> {
        match self {
            Self::Floats(floats) => Ok(vec![floats.into_pyarray(py).into_any()]),
            Self::Significances(all) => unzip(py, all.iter().map(|it| [it.statistic, it.pvalue])),
            Self::Intervals(all) => unzip(py, all.iter().map(|it| [it.low, it.high])),
            Self::Counts(all) => unzip(py, all.iter().copied()),
        }
    }
}

fn unzip<T: Element + Copy, const COUNT: usize>(
    py: Python<'_>,
    figures: impl Iterator<Item = [T; COUNT]> + Clone,
) -> Result<Fields<'_>> {
    let array_of = |field: usize| memory::collect(figures.clone().map(|figure| figure[field]));
    (0..COUNT).map(|field| Ok(array_of(field)?.into_pyarray(py).into_any())).collect()
}

/// The figure of each vector of `x` with the same vector of `y`.
#[pyfunction]
pub(super) fn paired_ranks<'py>(py: Python<'py>, asked: &RankOptions, x: Side, y: Side) -> PyResult<Fields<'py>> {
    let pinned_x = PinnedSide::new(&x)?;
    let pinned_y = PinnedSide::new(&y)?;
    let (x, y) = (pinned_x.vectors()?, pinned_y.vectors()?);
    let options = asked.options;
    let figures = Watch::run_on(py, UNBOUNDED, asked.workers, |job| {
        let rows = Paired { x, y, job };
        Ok(match asked.figure {
            Figure::Correlation => Figures::Floats(options.correlations_by_row(&rows)?),
            Figure::Distance => Figures::Floats(options.distances_by_row(&rows)?),
            Figure::TopK => Figures::Floats(options.top_k_by_row(&rows)?),
            Figure::Significance => Figures::Significances(options.significances_by_row(&rows)?),
            Figure::Interval => Figures::Intervals(options.intervals_by_row(&rows)?),
            Figure::Counts => Figures::Counts(options.by_row(&rows, |comparison| Ok(comparison.counts().all()))?),
        })
    })?;
    Ok(figures.into_fields(py)?)
}

/// The correlation for each window of two single vectors.
#[pyfunction]
pub(super) fn rolling_ranks<'py>(
    py: Python<'py>,
    asked: &RankOptions,
    x: Side,
    y: Side,
    window: usize,
) -> PyResult<Vector<'py, f64>> {
    let pinned_x = PinnedSide::new(&x)?;
    let pinned_y = PinnedSide::new(&y)?;
    let (x, y) = (pinned_x.vectors()?, pinned_y.vectors()?);
    if x.count() != 1 || y.count() != 1 {
        return Err(PyValueError::new_err("expected single vectors"));
    }
    // The package has compared the lengths, but before it copied the numbers out of any list.
    if x.row(0).len() != y.row(0).len() {
        return Err(changed());
    }
    let rolling = asked.options.rolling(window);
    let taus = Watch::run_on(py, UNBOUNDED, asked.workers, |job| rolling.correlations(x.row(0), y.row(0), job))?;
    Ok(taus.into_pyarray(py))
}

/// The figure of each vector of `first` with each of `second`. Without that, `schedule` tells whether they meet each
/// other in a triangle or in a square.
#[pyfunction]
pub(super) fn rank_matrix<'py>(
    py: Python<'py>,
    asked: &RankOptions,
    first: Side,
    second: Option<Side>,
    schedule: Schedule,
) -> PyResult<Fields<'py>> {
    let pinned_first = PinnedSide::new(&first)?;
    let pinned_second = second.as_ref().map(PinnedSide::new).transpose()?;
    let first = pinned_first.vectors()?;
    let second = pinned_second.as_ref().map(PinnedSide::vectors).transpose()?;
    let is_square = second.is_none() && schedule.rows.is_some();
    let label_all = |job: Job| -> Result<_> {
        let mut labels = Vec::new();
        ranks::push_labels(&first, &mut labels, job)?;
        if let Some(second) = &second {
            ranks::push_labels(second, &mut labels, job)?;
        } else if is_square {
            for index in 0..first.count() {
                let copy = labels[index].try_clone(job)?;
                memory::push(&mut labels, copy)?;
            }
        }
        Ok(labels)
    };
    let options = asked.options;
    let figures = Watch::run_batch(py, first.count(), schedule, |shape, job| {
        let table = options.table(label_all(job)?, shape, job)?;
        Ok(match asked.figure {
            Figure::Correlation => Some(Figures::Floats(options.correlations_of(&table)?)),
            Figure::Distance => Some(Figures::Floats(options.distances_of(&table)?)),
            Figure::Significance => Some(Figures::Significances(options.significances_of(&table, job)?)),
            Figure::Interval | Figure::Counts | Figure::TopK => None,
        })
    })?;
    Ok(figures.ok_or_else(|| PyValueError::new_err("this figure has no matrix"))?.into_fields(py)?)
}

/// Where each item first appears among all the lists' elements; and, row by row, its position in each list, or 2³² − 1.
#[pyfunction]
pub(super) fn positions<'py>(
    py: Python<'py>,
    lists: &mut Labelled,
) -> PyResult<(Vector<'py, usize>, Vector<'py, u32>)> {
    let (labels, lengths) = (lists.take()?, lists.lengths());
    let found = Watch::run(py, labels.values.len(), |job| orderings::positions(&labels, lengths, job))?;
    Ok((found.firsts.into_pyarray(py), found.rows.into_pyarray(py)))
}

#[pyfunction]
pub(super) fn top_k_distance(py: Python, lists: &mut Labelled, penalty: f64, normalized: bool) -> PyResult<f64> {
    let (labels, split) = (lists.take()?, lists.lengths().first().copied().unwrap_or(0));
    Watch::run(py, labels.values.len(), |job| orderings::top_k_distance(labels, split, penalty, normalized, job))
}
