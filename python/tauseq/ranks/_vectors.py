"""Comparing two rank vectors."""

from __future__ import annotations

from typing import NamedTuple

from .. import _core
from .._base.options import Elements, check_choice
from . import _checks, _reading
from ._options import NAN_POLICIES, VARIANTS, NanPolicy, Variant, tie_penalty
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
    return PairCounts(*_count(x, y, nan_policy).counts())


def distance(x: Elements, y: Elements, *, penalty: float = 0.5, nan_policy: NanPolicy = "raise") -> float:
    """Fagin's K(p): the discordant pairs, plus `penalty` for each pair that is tied on one side only.

    `penalty` is from 0 to 1, and from 0.5 up this is a metric. The other parameters are those of `pair_counts`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.distance([1, 2, 3], [2, 1, 1])
    2.5
    """
    penalty = tie_penalty(penalty)
    return _count(x, y, nan_policy).distance(penalty, False)


def normalized_distance(x: Elements, y: Elements, *, penalty: float = 0.5, nan_policy: NanPolicy = "raise") -> float:
    """`distance` over the number of pairs, n(n − 1) / 2.

    If there is no pair, that is 0.0; but NaN if ``nan_policy="omit"`` has left items out. For top-k lists, whose
    greatest distance is less, use `top_k_distance`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.normalized_distance([1, 2, 3], [3, 2, 1])
    1.0
    """
    penalty = tie_penalty(penalty)
    return _count(x, y, nan_policy).distance(penalty, True)


def correlation(
    x: Elements,
    y: Elements,
    *,
    variant: Variant = "b",
    nan_policy: NanPolicy = "raise",
) -> float:
    """Kendall's rank correlation, from −1 to 1; NaN where it is undefined.

    Parameters
    ----------
    x, y, nan_policy
        As in `pair_counts`.
    variant : {"a", "b", "c"}
        Tau-a makes no allowance for ties. Tau-b and tau-c are those of ``scipy.stats.kendalltau``.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.correlation([1, 2, 3, 4, 5], [0.1, 0.3, 0.2, 0.4, 0.5])
    0.8
    """
    check_choice("variant", variant, VARIANTS)
    return _count(x, y, nan_policy).correlation(variant)


def kendalltau(
    x: Elements,
    y: Elements,
    *,
    nan_policy: TestNanPolicy = "propagate",
    method: Method = "auto",
    variant: Variant = "b",
    alternative: Alternative = "two-sided",
) -> Significance:
    """Kendall's tau with its p-value. It stands in for ``scipy.stats.kendalltau`` on two vectors.

    Parameters
    ----------
    x, y, variant
        As in `correlation`.
    nan_policy : {"propagate", "omit", "raise"}
        A missing value makes the result NaN, leaves its item out, or is an error.
    method : {"auto", "exact", "asymptotic"}
        "exact" needs vectors without ties. "auto" is exact for those if there are at most 33 items, or at most one
        pair disagrees with all the others; otherwise it takes the normal approximation.
    alternative : {"two-sided", "less", "greater"}
        Whether any correlation counts against independence, or only a negative or a positive one.

    Raises
    ------
    LimitError
        If an exact p-value would take minutes, as it may from about 3,400 items on.

    Examples
    --------
    >>> import tauseq
    >>> statistic, pvalue = tauseq.ranks.kendalltau([1, 2, 3, 4, 5], [0.1, 0.3, 0.2, 0.4, 0.5])
    >>> statistic, round(pvalue, 4)
    (0.8, 0.0833)
    """
    check_test(nan_policy, method, variant, alternative)
    counts = _count(x, y, "raise" if nan_policy == "raise" else "omit")
    try:
        return Significance(*counts.significance(variant, method, alternative, nan_policy))
    except _core.Failure as failure:
        raise no_exact_pvalue(failure, "x and y") from None


def _count(x: object, y: object, nan_policy: NanPolicy) -> _core.RankCounts:
    check_choice("nan_policy", nan_policy, NAN_POLICIES)
    if counts := _core.native_rank_counts(x, y):  # Plain numbers with nothing missing, in which no check finds fault.
        return counts
    return _core.RankCounts(*_checks.labelled(_reading.one(x, "x"), _reading.one(y, "y"), nan_policy))
