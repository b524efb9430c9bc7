"""Comparing two rank vectors, or many such pairs."""

from __future__ import annotations

from typing import Any, Generic, Literal, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from .._base.options import Elements, check_choice, count, threads
from .._core import RankOptions
from ._advice import FOR_COUNTS
from ._options import NAN_POLICIES, VARIANTS, Field, Groups, NanPolicy, Variant, confidence, tie_penalty
from ._pairs import measure
from ._significance import Alternative, Method, Significance, TestNanPolicy, check_test


class PairCounts(NamedTuple):
    """How two rank vectors treat each pair of items. The counts add up to n(n − 1) / 2.

    ``tied_x`` counts the pairs that are tied only in x, and ``tied_y`` the pairs that are tied only in y.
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
    """Count the concordant, discordant and tied pairs of items exactly, by Knight's O(n log n) method.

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
    options = RankOptions.counts(nan_policy)
    counts = measure(options, x, y, None, FOR_COUNTS)
    return PairCounts(*counts)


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

    `penalty` is from 0 to 1. If it is at least 0.5, the distance is a metric. The other parameters are those of
    `correlation`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.distance([1, 2, 3], [2, 1, 1])
    2.5
    """
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    normalized = False
    options = RankOptions.distance(nan_policy, threads(workers), tie_penalty(penalty), normalized)
    return measure(options, x, y, axis)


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
    """`distance` divided by the number of pairs, n(n − 1) / 2.

    With fewer than two items there is no pair. The result is then 0.0, or NaN if ``nan_policy="omit"`` has left items
    out. For top-k lists, use `top_k_distance`, since their greatest distance is less than the number of pairs.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.normalized_distance([1, 2, 3], [3, 2, 1])
    1.0
    """
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    normalized = True
    options = RankOptions.distance(nan_policy, threads(workers), tie_penalty(penalty), normalized)
    return measure(options, x, y, axis)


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
    """Kendall's rank correlation, from −1 to 1. It is NaN where it is undefined.

    Parameters
    ----------
    x, y, nan_policy
        As in `pair_counts`.
    variant : {"a", "b", "c"}
        Tau-a makes no allowance for ties. Tau-b and tau-c are those of ``scipy.stats.kendalltau``.
    min_periods : int
        The result is NaN if fewer items than this remain, after those with a missing value are left out.
    axis : int, optional
        The axis along which each vector runs, to compare many pairs at once. ``axis=1`` compares row i of `x` with
        row i of `y`. Arrays broadcast, and a single 1-D vector is compared with every vector of the other side. A list
        of lists, or a column of lists, is read as rows, which may differ in length. Two pandas ``SeriesGroupBy`` need
        no axis: each group is compared with the group that has the same key.
    workers : int
        The greatest number of threads to use, or -1 for every core. It never changes the result.

    Returns
    -------
    float, ndarray or Series
        A float for one pair. Many pairs give an array, or a Series if they come from groups or a pandas DataFrame.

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
    workers = threads(workers)
    min_periods = count("min_periods", min_periods)
    options = RankOptions.correlation(nan_policy, workers, variant, min_periods)
    return measure(options, x, y, axis)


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
    """A confidence interval for tau-b. It assumes that the items are an independent sample from a population.

    The ends are tanh(atanh τ ± z·s / (1 − τ²)). Here s is the standard error of τ by the jackknife, which leaves out
    one item at a time. The running time is O(n log n).

    Both ends are NaN if there are fewer than four items, if τ is ±1, if s is 0, or if τ or s is undefined.

    Parameters
    ----------
    x, y, nan_policy, axis, workers
        As in `correlation`.
    confidence_level : float
        How often the interval should contain the true tau, as a number between 0 and 1.

    Examples
    --------
    >>> import tauseq
    >>> x, y = [1, 2, 3, 4, 5, 6, 7, 8], [2, 1, 4, 3, 7, 7, 5, 9]
    >>> low, high = tauseq.ranks.confidence_interval(x, y)
    >>> round(low, 3), round(high, 3)
    (0.334, 0.875)
    """
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    options = RankOptions.interval(nan_policy, threads(workers), confidence(confidence_level))
    low, high = measure(options, x, y, axis)
    return ConfidenceInterval(low, high)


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
    """Kendall's tau with its p-value. For two vectors of numbers, it gives what ``scipy.stats.kendalltau`` does.

    Nested lists, ordered categories and masked cells are not read as in SciPy. The manual lists the differences.

    Parameters
    ----------
    x, y, variant, min_periods, axis, workers
        As in `correlation`. Without an axis, an array with several rows and columns is an error, where SciPy would
        flatten it.
    nan_policy : {"propagate", "omit", "raise"}
        What a missing value does: "propagate" makes the result NaN, "omit" leaves the item out, and "raise" raises an
        error.
    method : {"auto", "exact", "asymptotic"}
        "exact" needs vectors without ties. "auto" is exact if there are no ties, and either there are at most 33 items
        or at most one pair is concordant, or discordant. Otherwise "auto" takes the normal approximation.
    alternative : {"two-sided", "less", "greater"}
        Which correlations count as evidence against independence: any for "two-sided", only negative ones for "less",
        and only positive ones for "greater".
    keepdims : bool
        If True, the results are arrays that keep the axis of the vectors, with length 1.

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
    min_periods = count("min_periods", min_periods)
    options = RankOptions.significance(nan_policy, threads(workers), variant, min_periods, method, alternative)
    statistic, pvalue = measure(options, x, y, axis)
    if keepdims:
        statistic = _with_axis_kept(statistic, x, y, axis)
        pvalue = _with_axis_kept(pvalue, x, y, axis)
    return Significance(statistic, pvalue)


def _with_axis_kept(figures: Any, x: Elements, y: Elements, axis: int | None) -> NDArray[Any]:
    """Returns `figures` as an array that has the axis of the vectors, with length 1."""
    if axis is not None:
        return np.expand_dims(np.array(figures), axis)
    is_one_pair = isinstance(figures, float)
    if is_one_pair:
        # A single vector may have come as an array with one row or one column, and then both axes are kept.
        dimensions = max(_dimensions(x), _dimensions(y))
        return np.full((1,) * dimensions, figures)
    return np.expand_dims(np.array(figures), -1)  # Groups need no axis, and count as rows.


def _dimensions(container: Any) -> int:
    return len(container.shape) if hasattr(container, "shape") else 1
