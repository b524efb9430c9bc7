"""Comparing many rank vectors."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.options import Elements, check_choice, count, threads
from .._base.progress import Progress, check_progress
from .._calls.batches import Batch, Schedule
from .._core import RankOptions
from .._input.lazy import computed_with_rows
from . import _reading
from ._checks import checked_numbers
from ._layout import Vectors
from ._options import NAN_POLICIES, VARIANTS, NanPolicy, Variant, tie_penalty
from ._significance import Alternative, Method, Significance, TestNanPolicy, check_test, no_exact_pvalue


def correlation_matrix(
    table: Elements,
    other: Elements | None = None,
    *,
    variant: Variant = "b",
    nan_policy: NanPolicy = "raise",
    min_periods: int = 2,
    workers: int = 1,
    progress: Progress = False,
) -> Any:
    """`correlation` between the **columns** of a table, as ``DataFrame.corr("kendall")`` gives it.

    Parameters
    ----------
    table : DataFrame, table or 2-D array
        One row for each item. The columns may differ in type.
    other : DataFrame, table or 2-D array, optional
        If given, each column of `table` is compared with each column of `other`, and not with the other columns of
        `table`. The rows of the two tables go together by position.
    variant : {"a", "b", "c"}
        As in `correlation`.
    nan_policy : {"raise", "omit"}
        For each pair of columns, "omit" leaves out the rows in which either column has a missing value.
    min_periods : int
        The result for a pair of columns is NaN if fewer rows than this remain.
    workers, progress
        As in `tauseq.cdist`.

    Returns
    -------
    DataFrame or ndarray
        A matrix with a row for each column of `table`. If a pandas DataFrame was given, the matrix is a DataFrame with
        the columns' names.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.correlation_matrix([[1, 9], [2, 8], [3, 7]])
    array([[ 1., -1.],
           [-1.,  1.]])
    """
    check_choice("variant", variant, VARIANTS)
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    workers = threads(workers)
    min_periods = count("min_periods", min_periods)
    options = RankOptions.correlation(nan_policy, workers, variant, min_periods)
    first, second = _columns(table, other)
    [cells] = _measure(options, first, second, progress)
    return _as_matrix(cells, first, second)


def kendalltau_matrix(
    table: Elements,
    other: Elements | None = None,
    *,
    nan_policy: TestNanPolicy = "propagate",
    method: Method = "auto",
    variant: Variant = "b",
    alternative: Alternative = "two-sided",
    min_periods: int = 2,
    workers: int = 1,
    progress: Progress = False,
) -> Significance[Any]:
    """`kendalltau` between the **columns** of a table: a matrix of statistics and one of p-values.

    The parameters are those of `kendalltau` and `correlation_matrix`. The p-values are not corrected for multiple
    testing.

    Examples
    --------
    >>> import tauseq
    >>> table = [[1, 9], [2, 8], [3, 7], [4, 5]]
    >>> tauseq.ranks.kendalltau_matrix(table, alternative="less").pvalue.round(3)
    array([[1.   , 0.042],
           [0.042, 1.   ]])
    """
    check_test(nan_policy, method, variant, alternative)
    min_periods = count("min_periods", min_periods)
    options = RankOptions.significance(nan_policy, threads(workers), variant, min_periods, method, alternative)
    first, second = _columns(table, other)
    statistics, pvalues = _measure(options, first, second, progress)
    return Significance(_as_matrix(statistics, first, second), _as_matrix(pvalues, first, second))


def pdist(
    rows: Elements,
    *,
    penalty: float = 0.5,
    normalized: bool = False,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
    progress: Progress = False,
) -> NDArray[np.float64]:
    """`distance` between every two **rows** of a table, as a condensed matrix in SciPy's order.

    Parameters
    ----------
    rows : collection of rank vectors
        A list of vectors, a 2-D array or a table.
    penalty, nan_policy
        As in `distance`.
    normalized : bool
        If True, give `normalized_distance` in place of `distance`.
    workers, progress
        As in `tauseq.cdist`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.pdist([[0, 2, 1], [2, 0, 1], [0, 1, 1]])
    array([3. , 0.5, 2.5])
    """
    options = _distance_options(penalty, normalized, nan_policy, workers)
    [rows] = computed_with_rows(rows)
    vectors = _reading.table(rows, "rows", axis=1)
    [cells] = _measure(options, vectors, None, progress)
    return cells


def cdist(
    queries: Elements,
    choices: Elements,
    *,
    penalty: float = 0.5,
    normalized: bool = False,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
    progress: Progress = False,
) -> NDArray[np.float64]:
    """`distance` from each **row** of `queries` to each row of `choices`. The options are those of `pdist`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.cdist([[0, 2, 1]], [[2, 0, 1], [0, 1, 1]])
    array([[3. , 0.5]])
    """
    options = _distance_options(penalty, normalized, nan_policy, workers)
    queries, choices = computed_with_rows(queries, choices)
    first = _reading.table(queries, "queries", axis=1)
    second = first if choices is queries else _reading.table(choices, "choices", axis=1)
    [cells] = _measure(options, first, second, progress)
    return cells.reshape(len(first), len(second))


def _distance_options(penalty: float, normalized: bool, nan_policy: NanPolicy, workers: int) -> RankOptions:
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    return RankOptions.distance(nan_policy, threads(workers), tie_penalty(penalty), bool(normalized))


def _columns(table: Elements, other: Elements | None) -> tuple[Vectors, Vectors | None]:
    """Reads the columns of both tables. A table that is given twice is read once, since it may be an iterator."""
    table, other = computed_with_rows(table, other)
    first = _reading.table(table, "table", axis=0)
    if other is None:
        return first, None
    if other is table:
        return first, first
    return first, _reading.table(other, "other", axis=0)


def _measure(options: RankOptions, first: Vectors, second: Vectors | None, progress: Progress) -> list[NDArray[Any]]:
    """Compares the vectors of `first` with those of `second`, or with each other if `second` is None.

    Returns a flat array of cells for each field of the figure.
    """
    check_progress(progress)
    sides = [first]
    if second is not None and second is not first:
        sides.append(second)
    numbers = checked_numbers(sides, None, allows_missing=options.allows_missing, workers=options.workers)
    rows = numbers[0].side(first.shape)
    columns = numbers[1].side(sides[1].shape) if len(sides) > 1 else None

    def count_cells(schedule: Schedule) -> list[NDArray[Any]]:
        return _core.rank_matrix(options, rows, columns, schedule)

    batch = Batch(first.as_collection(), None if second is None else second.as_collection())
    try:
        return batch.run(count_cells, options.workers, progress)
    except _core.Failure as failure:
        _fault, _position, (row, column) = failure.args
        row_name = batch.name(row)
        column_name = batch.name(batch.first_column + column)
        names = row_name if row_name == column_name else f"{row_name} and {column_name}"
        raise no_exact_pvalue(failure, names) from None


def _as_matrix(cells: NDArray[np.float64], first: Vectors, second: Vectors | None) -> Any:
    """Returns the cells as a DataFrame if either table is a pandas DataFrame, and otherwise as a 2-D array."""
    if second is None:
        second = first
    matrix = cells.reshape(len(first), len(second))
    if not (first.is_pandas or second.is_pandas):
        return matrix
    row_titles = first.titles if first.is_pandas else None
    column_titles = second.titles if second.is_pandas else None
    return sys.modules["pandas"].DataFrame(matrix, index=row_titles, columns=column_titles, copy=False)
