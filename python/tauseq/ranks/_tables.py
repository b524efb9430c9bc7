"""Comparing many rank vectors."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.options import Elements, check_choice, count, threads
from .._base.progress import Progress, check_progress
from .._calls.batches import Batch, Schedule
from .._input.lazy import computed_with_rows
from . import _checks, _reading
from ._options import NAN_POLICIES, VARIANTS, NanPolicy, RankOptions, Variant, tie_penalty
from ._reading import Vectors
from ._significance import Alternative, Method, Significance, TestNanPolicy, check_test, no_exact_pvalue

T = TypeVar("T")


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
    options = RankOptions(nan_policy, variant, min_periods=count("min_periods", min_periods))
    first, second = _columns(table, other)
    return _labelled(_measure(_core.rank_correlations, first, second, options, workers, progress), first, second)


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
) -> Significance:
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
    options = RankOptions(nan_policy, variant, method, alternative, count("min_periods", min_periods))
    first, second = _columns(table, other)
    matrices = _measure(_core.rank_significances, first, second, options, workers, progress)
    return Significance(*(_labelled(cells, first, second) for cells in matrices))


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
    options = _distance_options(penalty, normalized, nan_policy)
    [rows] = computed_with_rows(rows)
    return _measure(_core.rank_distances, _reading.rows(rows, "rows"), None, options, workers, progress)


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
    options = _distance_options(penalty, normalized, nan_policy)
    queries, choices = computed_with_rows(queries, choices)
    first = _reading.rows(queries, "queries")
    second = first if choices is queries else _reading.rows(choices, "choices")
    return _measure(_core.rank_distances, first, second, options, workers, progress).reshape(len(first), len(second))


def _distance_options(penalty: float, normalized: bool, nan_policy: NanPolicy) -> RankOptions:
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    return RankOptions(nan_policy, penalty=tie_penalty(penalty), normalized=bool(normalized))


def _columns(table: Elements, other: Elements | None) -> tuple[Vectors, Vectors | None]:
    table, other = computed_with_rows(table, other)
    first = _reading.columns(table, "table")
    return first, None if other is None else first if other is table else _reading.columns(other, "other")


def _measure(
    method: Callable[[list[_core.Labelled], Schedule, RankOptions], T],
    first: Vectors,
    second: Vectors | None,
    options: RankOptions,
    workers: int,
    progress: Progress,
) -> T:
    """Compares the vectors of `first` with those of `second`, or with each other."""
    check_progress(progress)
    batch, workers = Batch(first, second), threads(workers)
    vectors = _checks.labelled(first, second, options.nan_policy)
    try:
        return batch.run(lambda schedule: method(vectors, schedule, options), workers, progress)
    except _core.Failure as failure:
        row, column = failure.args[2]
        names = dict.fromkeys((batch.name(row), batch.name(batch.first_column + column)))
        raise no_exact_pvalue(failure, " and ".join(names)) from None


def _labelled(cells: NDArray[np.float64], first: Vectors, second: Vectors | None) -> Any:
    second = first if second is None else second
    matrix = cells.reshape(len(first), len(second))
    if first.titles is None and second.titles is None:
        return matrix
    return sys.modules["pandas"].DataFrame(matrix, first.titles, second.titles, copy=False)
