"""Comparing two rank vectors."""

import numbers
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._errors import MismatchError, shown
from .._explain import run
from .._input import Input
from .._options import Elements, NanPolicy, check_choice


class PairCounts(NamedTuple):
    """How two rank vectors treat each pair of items. The counts add up to n(n − 1) / 2.

    ``tied_x`` counts the pairs tied in x only, and ``tied_y`` those tied in y only.
    """

    concordant: int
    discordant: int
    tied_x: int
    tied_y: int
    tied_both: int


PairCounts.__module__ = "tauseq.ranks"  # Pickles name the public place.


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
    penalty = _checked(penalty)
    return _count(x, y, nan_policy).distance(penalty)


def normalized_distance(x: Elements, y: Elements, *, penalty: float = 0.5, nan_policy: NanPolicy = "raise") -> float:
    """`distance` over the number of pairs, n(n − 1) / 2; 0.0 if there is none.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.normalized_distance([1, 2, 3], [3, 2, 1])
    1.0
    """
    penalty = _checked(penalty)
    return _count(x, y, nan_policy).normalized_distance(penalty)


def correlation(
    x: Elements,
    y: Elements,
    *,
    variant: Literal["a", "b", "c"] = "b",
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
    check_choice("variant", variant, ("a", "b", "c"))
    return _count(x, y, nan_policy).correlation(variant)


def _checked(penalty: object) -> float:
    if not isinstance(penalty, numbers.Real):
        raise TypeError(f"penalty must be a number from 0 to 1, not {shown(penalty)}")
    if penalty < 0 or not penalty <= 1:
        raise ValueError(f"penalty must be from 0 to 1, not {shown(penalty)}")
    return float(penalty)


def _label(vector: object, name: str) -> _core.Labelled:
    return run(Input((vector,), lambda _: name, None, "rank"), lambda labelled: labelled)


def _count(x: object, y: object, nan_policy: NanPolicy) -> _core.RankCounts:
    check_choice("nan_policy", nan_policy, ("raise", "omit"))
    if counts := _core.quick_rank_counts(x, y):
        return counts
    first, second = _label(x, "x"), _label(y, "y")
    if first.lengths != second.lengths:
        raise MismatchError(
            f"x has {first.lengths[0]} ranks and y has {second.lengths[0]}, but each needs one for every item; "
            "if they are lists of items in order, convert them with from_orderings"
        )
    if first.missing is not None or second.missing is not None:
        present = _present(first, "x", nan_policy) & _present(second, "y", nan_policy)
        first, second = _label(first.array()[present], "x"), _label(second.array()[present], "y")
    return first.rank_counts(second)


def _present(vector: _core.Labelled, name: str, nan_policy: NanPolicy) -> NDArray[np.bool_]:
    present: NDArray[np.bool_] = vector.array() != (-1 if vector.missing is None else vector.missing)
    if nan_policy == "raise" and not present.all():
        raise ValueError(
            f'{name} has a missing value at position {present.argmin()}: pass nan_policy="omit" to leave such items out'
        )
    return present
