"""Comparing many rank vectors."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _core, _progress, _slips
from .._errors import shown
from .._options import Elements, check_choice, integer, threads
from .._progress import Progress
from . import _reading
from ._options import (
    NAN_POLICIES,
    VARIANTS,
    Alternative,
    Method,
    NanPolicy,
    TestNanPolicy,
    Variant,
    check_test,
    tie_penalty,
)
from ._reading import Vectors
from ._significance import Significance, no_exact_pvalue

T = TypeVar("T")


class TablePlan(NamedTuple):
    """What the extension needs to compare many vectors."""

    nan_policy: str
    workers: int
    variant: str = "b"
    method: str = "auto"
    alternative: str = "two-sided"
    min_periods: int = 0
    penalty: float = 0.5
    normalized: bool = False
    rows: int | None = None  # How many of the vectors are rows; None for all against all.
    progress: Callable[[int], object] | None = None  # Takes the number of pairs done.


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
    plan = TablePlan(nan_policy, threads(workers), variant, min_periods=_least_rows(min_periods))
    first, second = _columns(table, other)
    return _labelled(_run(_core.rank_correlations, first, second, plan, progress), first, second)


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
    >>> tauseq.ranks.kendalltau_matrix([[1, 9], [2, 8], [3, 7], [4, 5]], alternative="less").pvalue.round(3)
    array([[1.   , 0.042],
           [0.042, 1.   ]])
    """
    check_test(nan_policy, method, variant, alternative)
    plan = TablePlan(nan_policy, threads(workers), variant, method, alternative, _least_rows(min_periods))
    first, second = _columns(table, other)
    matrices = _run(_core.rank_significances, first, second, plan, progress)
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
    plan = _distance_plan(penalty, normalized, nan_policy, workers)
    return _run(_core.rank_distances, _reading.rows(rows, "rows"), None, plan, progress)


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
    plan = _distance_plan(penalty, normalized, nan_policy, workers)
    first = _reading.rows(queries, "queries")
    second = first if choices is queries else _reading.rows(choices, "choices")
    return _run(_core.rank_distances, first, second, plan, progress).reshape(len(first), len(second))


def _least_rows(min_periods: int) -> int:
    count = integer("min_periods", min_periods)
    if count < 0:
        raise ValueError(f"min_periods must be 0 or more, not {shown(count)}")
    return min(count, sys.maxsize)


def _distance_plan(penalty: float, normalized: bool, nan_policy: NanPolicy, workers: int) -> TablePlan:
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    return TablePlan(nan_policy, threads(workers), penalty=tie_penalty(penalty), normalized=bool(normalized))


def _columns(table: Elements, other: Elements | None) -> tuple[Vectors, Vectors | None]:
    return _reading.columns(table, "table"), None if other is None else _reading.columns(other, "other")


def _run(
    work: Callable[[list[_core.Labelled], TablePlan], T],
    first: Vectors,
    second: Vectors | None,
    plan: TablePlan,
    progress: Progress,
) -> T:
    """Compares the vectors of `first` with those of `second`, or with each other."""
    _progress.check(progress)
    vectors, columns, pairs = first.label(), second or first, len(first) * (len(first) - 1) // 2
    if second is not None:
        _slips.check_same_order(first.items, second.items, "the two tables")
        vectors += second.label()
        plan, pairs = plan._replace(rows=len(first)), len(first) * len(second)

    def name(index: int) -> str:
        return first.name(index) if index < len(first) else columns.name(index - len(first))

    _reading.check_lengths(vectors, name)
    for index, vector in enumerate(vectors):
        if vector.missing is not None and plan.nan_policy == "raise":
            _reading.check_complete(vector, name(index))
    with _progress.reporter(progress, pairs) as report:
        try:
            return work(vectors, plan._replace(progress=report))
        except _core.Failure as failure:
            row, column = failure.args[2]
            names = dict.fromkeys((first.name(row), columns.name(column)))
            raise no_exact_pvalue(failure, " and ".join(names)) from None


def _labelled(cells: NDArray[np.float64], first: Vectors, second: Vectors | None) -> Any:
    second = first if second is None else second
    matrix = cells.reshape(len(first), len(second))
    if first.titles is None and second.titles is None:
        return matrix
    return sys.modules["pandas"].DataFrame(matrix, first.titles, second.titles, copy=False)
