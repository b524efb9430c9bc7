//! The calls behind the functions of `tauseq.ranks` that measure many pairs of rank vectors.

use numpy::{Element, IntoPyArray};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::aliases::{Object, Vector};
use super::errors::changed;
use super::rank_numbers::{PinnedSide, Side};
use super::rank_options::{Figure, RankOptions};
use super::watch::{Schedule, UNBOUNDED, Watch};
use crate::api::ranks::{ConfidenceInterval, Significance};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::memory;
use crate::pipeline::label::Labels;
use crate::pipeline::label::numbers::keys::Keys;
use crate::questions::ranks;
use crate::questions::rows::{Paired, Rows};

/// An array for each field of a figure, with an entry for each pair.
type Fields<'py> = Vec<Object<'py>>;

/// The figure of each pair.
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
            Self::Significances(tests) => unzip(py, tests.iter().map(|test| [test.statistic, test.pvalue])),
            Self::Intervals(intervals) => unzip(py, intervals.iter().map(|interval| [interval.low, interval.high])),
            Self::Counts(counts) => unzip(py, counts.iter().copied()),
        }
    }
}

/// Returns an array for each of the `COUNT` fields of the `figures`.
fn unzip<T: Element + Copy, const COUNT: usize>(
    py: Python<'_>,
    figures: impl Iterator<Item = [T; COUNT]> + Clone,
) -> Result<Fields<'_>> {
    let mut fields = Vec::with_capacity(COUNT);
    for field in 0..COUNT {
        let values = memory::collect(figures.clone().map(|figure| figure[field]))?;
        fields.push(values.into_pyarray(py).into_any());
    }
    Ok(fields)
}

/// Measures each vector of `x` against the vector of `y` that has the same index. Returns an array for each field of
/// the figure that is `asked` for.
#[pyfunction]
pub(super) fn paired_ranks<'py>(py: Python<'py>, asked: &RankOptions, x: Side, y: Side) -> PyResult<Fields<'py>> {
    let pinned_x = PinnedSide::new(&x)?;
    let pinned_y = PinnedSide::new(&y)?;
    let x = pinned_x.vectors()?;
    let y = pinned_y.vectors()?;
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

/// Returns the correlation in each window of `window` items. `x` and `y` must have one vector each.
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
    let vectors_x = pinned_x.vectors()?;
    let vectors_y = pinned_y.vectors()?;
    if vectors_x.count() != 1 || vectors_y.count() != 1 {
        return Err(PyValueError::new_err("expected single vectors"));
    }
    let x = vectors_x.row(0);
    let y = vectors_y.row(0);
    // The package has compared the lengths, but a list may have changed before its numbers were copied out.
    if x.len() != y.len() {
        return Err(changed());
    }
    let rolling = asked.options.rolling(window);
    let taus = Watch::run_on(py, UNBOUNDED, asked.workers, |job| rolling.correlations(x, y, job))?;
    Ok(taus.into_pyarray(py))
}

/// Measures each vector of `first` against each vector of `second`. Returns an array for each field of the figure that
/// is `asked` for.
///
/// Without `second`, the vectors of `first` meet each other: in a square if `schedule` has rows, or else in a triangle.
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
    let options = asked.options;
    let figures = Watch::run_batch(py, first.count(), schedule, |shape, job| {
        let mut labels = Vec::new();
        ranks::push_labels(&first, &mut labels, job)?;
        if let Some(second) = &second {
            ranks::push_labels(second, &mut labels, job)?;
        } else if is_square {
            repeat_as_columns(&mut labels, job)?;
        }
        let table = options.table(labels, shape, job)?;
        Ok(match asked.figure {
            Figure::Correlation => Some(Figures::Floats(options.correlations_of(&table)?)),
            Figure::Distance => Some(Figures::Floats(options.distances_of(&table)?)),
            Figure::Significance => Some(Figures::Significances(options.significances_of(&table, job)?)),
            Figure::Interval | Figure::Counts | Figure::TopK => None,
        })
    })?;
    let figures = figures.ok_or_else(|| PyValueError::new_err("this figure has no matrix"))?;
    Ok(figures.into_fields(py)?)
}

/// Appends a copy of each vector's `labels`, so that the rows of a square are also its columns.
fn repeat_as_columns(labels: &mut Vec<Labels>, job: Job) -> Result<()> {
    let rows = labels.len();
    for row in 0..rows {
        let copy = labels[row].try_clone(job)?;
        memory::push(labels, copy)?;
    }
    Ok(())
}
