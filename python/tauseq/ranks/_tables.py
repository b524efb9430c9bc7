"""Comparing many rank vectors."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.options import Elements, check_choice, count, threads
from .._base.progress import Progress, check_progress
from .._calls.batches import Batch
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
        Compare the columns of `table` with these, in place of each other. Rows correspond by position.
    variant : {"a", "b", "c"}
        As in `correlation`.
    nan_policy : {"raise", "omit"}
        "omit" leaves out, for each pair of columns, the rows that either lacks.
    min_periods : int
        A pair that has fewer rows, after any are left out, is NaN.
    workers, progress
        As in `tauseq.cdist`.

    Returns
    -------
    DataFrame or ndarray
        A row for each column of `table`. It is labelled if a pandas DataFrame was given.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.correlation_matrix([[1, 9], [2, 8], [3, 7]])
    array([[ 1., -1.],
           [-1.,  1.]])
    """
    check_choice("variant", variant, VARIANTS)
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    asked = RankOptions.correlation(nan_policy, threads(workers), variant, count("min_periods", min_periods))
    first, second = _columns(table, other)
    [cells] = _measure(asked, first, second, progress)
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

    The parameters are those of `kendalltau` and `correlation_matrix`. The p-values are not corrected for there being
    many tests.

    Examples
    --------
    >>> import tauseq
    >>> table = [[1, 9], [2, 8], [3, 7], [4, 5]]
    >>> tauseq.ranks.kendalltau_matrix(table, alternative="less").pvalue.round(3)
    array([[1.   , 0.042],
           [0.042, 1.   ]])
    """
    check_test(nan_policy, method, variant, alternative)
    least = count("min_periods", min_periods)
    asked = RankOptions.significance(nan_policy, threads(workers), variant, least, method, alternative)
    first, second = _columns(table, other)
    return Significance(*(_as_matrix(cells, first, second) for cells in _measure(asked, first, second, progress)))


def pdist(
    rows: Elements,
    *,
    penalty: float = 0.5,
    normalized: bool = False,
    nan_policy: NanPolicy = "raise",
    workers: int = 1,
    progress: Progress = False,
) -> NDArray[np.float64]:
    """`distance` between each two **rows** of a table, condensed in SciPy's order.

    Parameters
    ----------
    rows : collection of rank vectors
        A list of them, a 2-D array or a table.
    penalty, nan_policy
        As in `distance`.
    normalized : bool
        Give `normalized_distance` in place of `distance`.
    workers, progress
        As in `tauseq.cdist`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.pdist([[0, 2, 1], [2, 0, 1], [0, 1, 1]])
    array([3. , 0.5, 2.5])
    """
    asked = _distance_options(penalty, normalized, nan_policy, workers)
    [rows] = computed_with_rows(rows)
    [cells] = _measure(asked, _reading.table(rows, "rows", 1), None, progress)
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
    asked = _distance_options(penalty, normalized, nan_policy, workers)
    queries, choices = computed_with_rows(queries, choices)
    first = _reading.table(queries, "queries", 1)
    second = first if choices is queries else _reading.table(choices, "choices", 1)
    [cells] = _measure(asked, first, second, progress)
    return cells.reshape(len(first), len(second))


def _distance_options(penalty: float, normalized: bool, nan_policy: NanPolicy, workers: int) -> RankOptions:
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    return RankOptions.distance(nan_policy, threads(workers), tie_penalty(penalty), bool(normalized))


def _columns(table: Elements, other: Elements | None) -> tuple[Vectors, Vectors | None]:
    table, other = computed_with_rows(table, other)
    first = _reading.table(table, "table", 0)
    if other is None:
        return first, None
    return first, first if other is table else _reading.table(other, "other", 0)


def _measure(asked: RankOptions, first: Vectors, second: Vectors | None, progress: Progress) -> list[NDArray[Any]]:
    """Compares the vectors of `first` with those of `second`, or with each other. Each field has its cells."""
    check_progress(progress)
    sides = [first] if second is None or second is first else [first, second]
    numbers = checked_numbers(sides, None, allows_missing=asked.allows_missing, workers=asked.workers)
    rows = numbers[0].side(first.shape)
    columns = numbers[1].side(sides[1].shape) if len(sides) > 1 else None
    batch = Batch(first.as_collection(), None if second is None else second.as_collection())
    try:
        return batch.run(lambda schedule: _core.rank_matrix(asked, rows, columns, schedule), asked.workers, progress)
    except _core.Failure as failure:
        _, _, (row, column) = failure.args
        names = dict.fromkeys((batch.name(row), batch.name(batch.first_column + column)))
        raise no_exact_pvalue(failure, " and ".join(names)) from None


def _as_matrix(cells: NDArray[np.float64], first: Vectors, second: Vectors | None) -> Any:
    """A DataFrame if either table is one."""
    second = first if second is None else second
    matrix = cells.reshape(len(first), len(second))
    titles = [side.titles if side.is_pandas else None for side in (first, second)]
    if not (first.is_pandas or second.is_pandas):
        return matrix
    return sys.modules["pandas"].DataFrame(matrix, *titles, copy=False)
