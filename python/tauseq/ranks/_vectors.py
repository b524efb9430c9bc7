"""Comparing two rank vectors, or many such pairs."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.options import Elements, check_choice, threads
from .._calls.positions import check_labels
from .._input.lazy import computed, computed_with_rows
from .._input.series import numbers_within
from .._input.wrappers import is_from
from . import _checks, _reading
from ._by_row import of_ranks
from ._options import NAN_POLICIES, VARIANTS, NanPolicy, RankOptions, Variant, confidence, tie_penalty
from ._pairs import are_many
from ._significance import Alternative, Method, Significance, TestNanPolicy, check_test, no_exact_pvalue


class PairCounts(NamedTuple):
    """How two rank vectors treat each pair of items. The counts add up to n(n − 1) / 2.

    ``tied_x`` counts the pairs tied in x only, and ``tied_y`` those tied in y only.
    """

    concordant: int
    discordant: int
    tied_x: int
    tied_y: int
    tied_both: int


class ConfidenceInterval(NamedTuple):
    """The ends of a confidence interval for tau: two floats, or for many pairs two arrays or Series."""

    low: Any
    high: Any


def pair_counts(x: Elements, y: Elements, *, nan_policy: NanPolicy = "raise") -> PairCounts:
    """Classify every pair of items, exactly, by Knight's O(n log n) method.

    Parameters
    ----------
    x, y : sequence
        Each item's rank or score. Ordered categories rank by their own order.
    nan_policy : {"raise", "omit"}
        "omit" leaves out the items that are missing on either side.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.pair_counts([1, 2, 3, 1, 1, 2, 2], [3, 2, 1, 2, 1, 2, 1])
    PairCounts(concordant=2, discordant=8, tied_x=5, tied_y=5, tied_both=1)
    """
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    return PairCounts(*_count(x, y, nan_policy).counts())


def distance(
    x: Elements,
    y: Elements,
    *,
    penalty: float = 0.5,
    nan_policy: NanPolicy = "raise",
    axis: int | None = None,
    workers: int = 1,
) -> Any:
    """Fagin's K(p): the discordant pairs, plus `penalty` for each pair that is tied on one side only.

    `penalty` is from 0 to 1, and from 0.5 up this is a metric. The other parameters are those of `correlation`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.distance([1, 2, 3], [2, 1, 1])
    2.5
    """
    return _distance(x, y, tie_penalty(penalty), False, nan_policy, axis, workers)


def normalized_distance(
    x: Elements,
    y: Elements,
    *,
    penalty: float = 0.5,
    nan_policy: NanPolicy = "raise",
    axis: int | None = None,
    workers: int = 1,
) -> Any:
    """`distance` over the number of pairs, n(n − 1) / 2.

    If there is no pair, that is 0.0; but NaN if ``nan_policy="omit"`` has left items out. For top-k lists, whose
    greatest distance is less, use `top_k_distance`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.normalized_distance([1, 2, 3], [3, 2, 1])
    1.0
    """
    return _distance(x, y, tie_penalty(penalty), True, nan_policy, axis, workers)


def _distance(
    x: object, y: object, penalty: float, normalized: bool, nan_policy: NanPolicy, axis: int | None, workers: int
) -> Any:
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    if counts := _of_one_pair(x, y, nan_policy, axis, workers):
        return counts.distance(penalty, normalized)
    options = RankOptions(nan_policy, penalty=penalty, normalized=normalized)
    return of_ranks("distance", x, y, axis, options, workers)[0]


def correlation(
    x: Elements,
    y: Elements,
    *,
    variant: Variant = "b",
    nan_policy: NanPolicy = "raise",
    axis: int | None = None,
    workers: int = 1,
) -> Any:
    """Kendall's rank correlation, from −1 to 1; NaN where it is undefined.

    Parameters
    ----------
    x, y, nan_policy
        As in `pair_counts`.
    variant : {"a", "b", "c"}
        Tau-a makes no allowance for ties. Tau-b and tau-c are those of ``scipy.stats.kendalltau``.
    axis : int, optional
        For many pairs at once: the axis along which each vector runs. ``axis=1`` compares row i with row i. Arrays
        broadcast, and one 1-D vector is compared with each. Lists of lists and list columns are rows, which may differ
        in length. Two pandas ``SeriesGroupBy`` need no axis: each group is compared with that of the same key.
    workers : int
        The most threads to use; -1 is every core. It never changes the result.

    Returns
    -------
    float, ndarray or Series
        For many pairs, an array; or a Series for groups or a pandas DataFrame.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.correlation([1, 2, 3, 4, 5], [0.1, 0.3, 0.2, 0.4, 0.5])
    0.8
    >>> x, y = [[1, 2, 3, 4, 5], [1, 2]], [[1, 3, 2, 4, 5], [2, 1]]
    >>> tauseq.ranks.correlation(x, y, axis=1)
    array([ 0.8, -1. ])
    """
    check_choice("variant", variant, VARIANTS)
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    if counts := _of_one_pair(x, y, nan_policy, axis, workers):
        return counts.correlation(variant)
    return of_ranks("correlation", x, y, axis, RankOptions(nan_policy, variant), workers)[0]


def confidence_interval(
    x: Elements,
    y: Elements,
    *,
    confidence_level: float = 0.95,
    nan_policy: NanPolicy = "raise",
    axis: int | None = None,
    workers: int = 1,
) -> ConfidenceInterval:
    """How sure a tau-b is, if the items are an independent sample of those that there could be.

    The ends are tanh(atanh τ ± z·s / (1 − τ²)), where s is the jackknife's standard error of τ, leaving out one item at
    a time. That takes O(n log n). They are NaN for fewer than four items, and where τ is ±1, s is 0, or either is
    undefined.

    Parameters
    ----------
    x, y, nan_policy, axis, workers
        As in `correlation`.
    confidence_level : float
        How often the interval should hold the true tau: between 0 and 1.

    Examples
    --------
    >>> import tauseq
    >>> x, y = [1, 2, 3, 4, 5, 6, 7, 8], [2, 1, 4, 3, 7, 7, 5, 9]
    >>> low, high = tauseq.ranks.confidence_interval(x, y)
    >>> round(low, 3), round(high, 3)
    (0.334, 0.875)
    """
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    options = RankOptions(nan_policy, confidence_level=confidence(confidence_level))
    return ConfidenceInterval(*of_ranks("interval", x, y, axis, options, workers))


def kendalltau(
    x: Elements,
    y: Elements,
    *,
    nan_policy: TestNanPolicy = "propagate",
    method: Method = "auto",
    variant: Variant = "b",
    alternative: Alternative = "two-sided",
    axis: int | None = None,
    keepdims: bool = False,
    workers: int = 1,
) -> Significance:
    """Kendall's tau with its p-value. It stands in for ``scipy.stats.kendalltau``.

    Parameters
    ----------
    x, y, variant, axis, workers
        As in `correlation`. Without an axis, an array with one row or column is a vector. Any other is an error,
        where SciPy would flatten it.
    nan_policy : {"propagate", "omit", "raise"}
        A missing value makes the result NaN, leaves its item out, or is an error.
    method : {"auto", "exact", "asymptotic"}
        "exact" needs vectors without ties. "auto" is exact for those if there are at most 33 items, or at most one
        pair disagrees with all the others; otherwise it takes the normal approximation.
    alternative : {"two-sided", "less", "greater"}
        Whether any correlation counts against independence, or only a negative or a positive one.
    keepdims : bool
        Give arrays in which the vectors' axis is left, with length 1.

    Raises
    ------
    LimitError
        If an exact p-value would take minutes, as it may from about 3,400 items on.

    Examples
    --------
    >>> import tauseq
    >>> x, y = [1, 2, 3, 4, 5], [0.1, 0.3, 0.2, 0.4, 0.5]
    >>> statistic, pvalue = tauseq.ranks.kendalltau(x, y)
    >>> statistic, round(pvalue, 4)
    (0.8, 0.0833)
    """
    check_test(nan_policy, method, variant, alternative)
    x, y = computed_with_rows(x, y)
    dimensions = max(getattr(x, "ndim", 1), getattr(y, "ndim", 1))
    if axis is None and dimensions > 1:
        x, y = _reading.squeezed(x), _reading.squeezed(y)
    counts = _of_one_pair(x, y, "raise" if nan_policy == "raise" else "omit", axis, workers)
    if counts is None:
        options = RankOptions(nan_policy, variant, method, alternative)
        return Significance(*of_ranks("significance", x, y, axis, options, workers, keepdims=keepdims))
    try:
        found = counts.significance(variant, method, alternative, nan_policy)
    except _core.Failure as failure:
        raise no_exact_pvalue(failure, "x and y") from None
    return Significance(*(np.reshape(found, (2,) + (1,) * dimensions) if keepdims else found))


def _of_one_pair(
    x: object, y: object, nan_policy: NanPolicy, axis: int | None, workers: int
) -> _core.RankCounts | None:
    """None if there are many pairs."""
    workers = threads(workers)
    return None if are_many(x, y, axis) else _count(x, y, nan_policy, workers)


def _count(x: Any, y: Any, nan_policy: NanPolicy, workers: int = 1) -> _core.RankCounts:
    # Plain numbers, in which no check finds fault but that of labels.
    omit = nan_policy == "omit"
    if counts := _core.native_rank_counts(x, y, omit, workers):
        return counts
    numbers = numbers_within(x), numbers_within(y)
    is_series = numbers[0] is not x and type(x) is type(y)
    if is_series and (counts := _core.native_rank_counts(*numbers, omit, workers)):
        if is_from(x, "pandas", "Series"):
            check_labels([("x", x.index), ("y", y.index)])
        return counts
    x, y = computed([x, y])
    return _core.RankCounts(*_checks.labelled(_reading.one(x, "x"), _reading.one(y, "y"), nan_policy))
