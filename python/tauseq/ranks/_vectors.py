"""Comparing two rank vectors, or many such pairs."""

from __future__ import annotations

from typing import Any, Generic, Literal, NamedTuple, overload

import numpy as np

from .._base.options import Elements, check_choice, count, threads
from .._core import RankOptions
from ._advice import FOR_COUNTS
from ._options import NAN_POLICIES, VARIANTS, Field, Groups, NanPolicy, Variant, confidence, tie_penalty
from ._pairs import measure
from ._significance import Alternative, Method, Significance, TestNanPolicy, check_test


class PairCounts(NamedTuple):
    """How two rank vectors treat each pair of items. The counts add up to n(n − 1) / 2.

    ``tied_x`` counts the pairs tied in x only, and ``tied_y`` those tied in y only.
    """

    concordant: int
    discordant: int
    tied_x: int
    tied_y: int
    tied_both: int


class ConfidenceInterval(NamedTuple, Generic[Field]):
    """The ends of a confidence interval for tau: two floats, or for many pairs two arrays or Series."""

    low: Field
    high: Field


def pair_counts(x: Elements, y: Elements, *, nan_policy: NanPolicy = "raise") -> PairCounts:
    """Classify every pair of items, exactly, by Knight's O(n log n) method.

    Parameters
    ----------
    x, y : sequence
        Each item's rank or score. Ordered categories rank by their own order. An array or a table with one row or
        one column is a vector too.
    nan_policy : {"raise", "omit"}
        "omit" leaves out the items that are missing on either side.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.pair_counts([1, 2, 3, 1, 1, 2, 2], [3, 2, 1, 2, 1, 2, 1])
    PairCounts(concordant=2, discordant=8, tied_x=5, tied_y=5, tied_both=1)
    """
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    return PairCounts(*measure(RankOptions.counts(nan_policy), x, y, None, FOR_COUNTS))


@overload
def distance(
    x: Groups,
    y: Elements,
    *,
    penalty: float = ...,
    nan_policy: NanPolicy = ...,
    axis: int | None = ...,
    workers: int = ...,
) -> Any: ...
@overload
def distance(
    x: Elements, y: Elements, *, penalty: float = ..., nan_policy: NanPolicy = ..., axis: None = ..., workers: int = ...
) -> float: ...
@overload
def distance(
    x: Elements, y: Elements, *, penalty: float = ..., nan_policy: NanPolicy = ..., axis: int | None, workers: int = ...
) -> Any: ...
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
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    return measure(RankOptions.distance(nan_policy, threads(workers), tie_penalty(penalty), False), x, y, axis)


@overload
def normalized_distance(
    x: Groups,
    y: Elements,
    *,
    penalty: float = ...,
    nan_policy: NanPolicy = ...,
    axis: int | None = ...,
    workers: int = ...,
) -> Any: ...
@overload
def normalized_distance(
    x: Elements, y: Elements, *, penalty: float = ..., nan_policy: NanPolicy = ..., axis: None = ..., workers: int = ...
) -> float: ...
@overload
def normalized_distance(
    x: Elements, y: Elements, *, penalty: float = ..., nan_policy: NanPolicy = ..., axis: int | None, workers: int = ...
) -> Any: ...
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
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    return measure(RankOptions.distance(nan_policy, threads(workers), tie_penalty(penalty), True), x, y, axis)


@overload
def correlation(
    x: Groups,
    y: Elements,
    *,
    variant: Variant = ...,
    nan_policy: NanPolicy = ...,
    min_periods: int = ...,
    axis: int | None = ...,
    workers: int = ...,
) -> Any: ...
@overload
def correlation(
    x: Elements,
    y: Elements,
    *,
    variant: Variant = ...,
    nan_policy: NanPolicy = ...,
    min_periods: int = ...,
    axis: None = ...,
    workers: int = ...,
) -> float: ...
@overload
def correlation(
    x: Elements,
    y: Elements,
    *,
    variant: Variant = ...,
    nan_policy: NanPolicy = ...,
    min_periods: int = ...,
    axis: int | None,
    workers: int = ...,
) -> Any: ...
def correlation(
    x: Elements,
    y: Elements,
    *,
    variant: Variant = "b",
    nan_policy: NanPolicy = "raise",
    min_periods: int = 2,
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
    min_periods : int
        A pair of vectors that has fewer items, after any are left out, is NaN.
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
    asked = RankOptions.correlation(nan_policy, threads(workers), variant, count("min_periods", min_periods))
    return measure(asked, x, y, axis)


@overload
def confidence_interval(
    x: Groups,
    y: Elements,
    *,
    confidence_level: float = ...,
    nan_policy: NanPolicy = ...,
    axis: int | None = ...,
    workers: int = ...,
) -> ConfidenceInterval[Any]: ...
@overload
def confidence_interval(
    x: Elements,
    y: Elements,
    *,
    confidence_level: float = ...,
    nan_policy: NanPolicy = ...,
    axis: None = ...,
    workers: int = ...,
) -> ConfidenceInterval[float]: ...
@overload
def confidence_interval(
    x: Elements,
    y: Elements,
    *,
    confidence_level: float = ...,
    nan_policy: NanPolicy = ...,
    axis: int | None,
    workers: int = ...,
) -> ConfidenceInterval[Any]: ...
def confidence_interval(
    x: Elements,
    y: Elements,
    *,
    confidence_level: float = 0.95,
    nan_policy: NanPolicy = "raise",
    axis: int | None = None,
    workers: int = 1,
) -> ConfidenceInterval[Any]:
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
    asked = RankOptions.interval(nan_policy, threads(workers), confidence(confidence_level))
    return ConfidenceInterval(*measure(asked, x, y, axis))


@overload
def kendalltau(
    x: Groups,
    y: Elements,
    *,
    nan_policy: TestNanPolicy = ...,
    method: Method = ...,
    variant: Variant = ...,
    alternative: Alternative = ...,
    min_periods: int = ...,
    axis: int | None = ...,
    keepdims: bool = ...,
    workers: int = ...,
) -> Significance[Any]: ...
@overload
def kendalltau(
    x: Elements,
    y: Elements,
    *,
    nan_policy: TestNanPolicy = ...,
    method: Method = ...,
    variant: Variant = ...,
    alternative: Alternative = ...,
    min_periods: int = ...,
    axis: None = ...,
    keepdims: Literal[False] = ...,
    workers: int = ...,
) -> Significance[float]: ...
@overload
def kendalltau(
    x: Elements,
    y: Elements,
    *,
    nan_policy: TestNanPolicy = ...,
    method: Method = ...,
    variant: Variant = ...,
    alternative: Alternative = ...,
    min_periods: int = ...,
    axis: int | None = ...,
    keepdims: bool,
    workers: int = ...,
) -> Significance[Any]: ...
@overload
def kendalltau(
    x: Elements,
    y: Elements,
    *,
    nan_policy: TestNanPolicy = ...,
    method: Method = ...,
    variant: Variant = ...,
    alternative: Alternative = ...,
    min_periods: int = ...,
    axis: int | None,
    keepdims: Literal[False] = ...,
    workers: int = ...,
) -> Significance[Any]: ...
def kendalltau(
    x: Elements,
    y: Elements,
    *,
    nan_policy: TestNanPolicy = "propagate",
    method: Method = "auto",
    variant: Variant = "b",
    alternative: Alternative = "two-sided",
    min_periods: int = 2,
    axis: int | None = None,
    keepdims: bool = False,
    workers: int = 1,
) -> Significance[Any]:
    """Kendall's tau with its p-value. It stands in for ``scipy.stats.kendalltau``.

    Parameters
    ----------
    x, y, variant, min_periods, axis, workers
        As in `correlation`. Without an axis, an array with several rows and columns is an error, where SciPy would
        flatten it.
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
    least = count("min_periods", min_periods)
    asked = RankOptions.significance(nan_policy, threads(workers), variant, least, method, alternative)
    fields = measure(asked, x, y, axis)
    if not keepdims:
        return Significance(*fields)
    if axis is None and isinstance(fields[0], float):
        dimensions = max(len(getattr(each, "shape", [0])) for each in (x, y))
        return Significance(*(np.full((1,) * dimensions, field) for field in fields))
    return Significance(*(np.expand_dims(np.array(field), -1 if axis is None else axis) for field in fields))
