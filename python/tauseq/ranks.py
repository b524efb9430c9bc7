"""Rank vectors: ``x[i]`` is the rank or score of item ``i``, and ties are allowed.

The rest of tauseq compares *items in order*, which is another question:

>>> import tauseq
>>> tauseq.distance([0, 2, 1], [2, 0, 1]), tauseq.ranks.distance([0, 2, 1], [2, 0, 1])
(1, 3.0)
"""

import numbers as _numbers
import typing as _typing

import numpy as _np
import numpy.typing as _npt

from . import _core, _errors, _explain, _input, _options

__all__ = ["PairCounts", "correlation", "distance", "from_orderings", "normalized_distance", "pair_counts"]


class PairCounts(_typing.NamedTuple):
    """How two rank vectors treat each pair of items. The counts add up to n(n − 1) / 2.

    ``tied_x`` counts the pairs tied in x only, and ``tied_y`` those tied in y only.
    """

    concordant: int
    discordant: int
    tied_x: int
    tied_y: int
    tied_both: int


def pair_counts(x: _options.Elements, y: _options.Elements, *, nan_policy: _options.NanPolicy = "raise") -> PairCounts:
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


def distance(
    x: _options.Elements, y: _options.Elements, *, penalty: float = 0.5, nan_policy: _options.NanPolicy = "raise"
) -> float:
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


def normalized_distance(
    x: _options.Elements, y: _options.Elements, *, penalty: float = 0.5, nan_policy: _options.NanPolicy = "raise"
) -> float:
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
    x: _options.Elements,
    y: _options.Elements,
    *,
    variant: _typing.Literal["a", "b", "c"] = "b",
    nan_policy: _options.NanPolicy = "raise",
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
    _options.check_choice("variant", variant, ("a", "b", "c"))
    return _count(x, y, nan_policy).correlation(variant)


def from_orderings(*orderings: _options.Elements) -> _npt.NDArray[_np.int64]:
    """Turn lists of items in order into rank vectors over all their items: one row for each list.

    The columns are the items in order of first appearance. Ranks start at 0, and the items that a list lacks
    are tied last in it, so ``distance(*from_orderings(a, b))`` is Fagin's distance between top-k lists.

    Raises
    ------
    ValueError
        If a list has an item twice.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.from_orderings("abc", "cd")
    array([[0, 1, 2, 3],
           [2, 2, 0, 1]])
    """
    source = _input.Input(orderings, lambda index: f"orderings[{index}]")
    labels, lengths = _explain.run(source, lambda labelled: (labelled.array(), labelled.lengths))
    _, firsts, items = _np.unique(labels, return_index=True, return_inverse=True)
    columns = _np.argsort(_np.argsort(firsts))[items]
    ranks = _np.empty((len(orderings), len(firsts)), _np.int64)
    for index, (row, listed) in enumerate(zip(ranks, _np.split(columns, _np.cumsum(lengths, dtype=int)), strict=False)):
        row[:] = len(listed)
        row[listed] = places = _np.arange(len(listed))
        if len(repeated := _np.flatnonzero(row[listed] != places)):
            item = _errors.shown(source.columns[index].elements([int(repeated[0])])[0])
            raise ValueError(
                f"{source.name(index)} has {item} more than once, so it has no one rank: "
                "remove the repeats, or compare the sequences with tauseq.distance"
            )
    return ranks


def _checked(penalty: object) -> float:
    if not isinstance(penalty, _numbers.Real):
        raise TypeError(f"penalty must be a number from 0 to 1, not {_errors.shown(penalty)}")
    if penalty < 0 or not penalty <= 1:
        raise ValueError(f"penalty must be from 0 to 1, not {_errors.shown(penalty)}")
    return float(penalty)


def _label(vector: object, name: str) -> _core.Labelled:
    return _explain.run(_input.Input((vector,), lambda _: name, None, "rank"), lambda labelled: labelled)


def _count(x: object, y: object, nan_policy: _options.NanPolicy) -> _core.RankCounts:
    _options.check_choice("nan_policy", nan_policy, ("raise", "omit"))
    if counts := _core.quick_rank_counts(x, y):
        return counts
    first, second = _label(x, "x"), _label(y, "y")
    if first.lengths != second.lengths:
        raise _errors.MismatchError(
            f"x has {first.lengths[0]} ranks and y has {second.lengths[0]}, but each needs one for every item; "
            "if they are lists of items in order, convert them with from_orderings"
        )
    if first.missing is not None or second.missing is not None:
        labels = first.array(), second.array()
        absent = [
            each == (-1 if side.missing is None else side.missing)
            for each, side in zip(labels, (first, second), strict=True)
        ]
        for name, is_absent in zip("xy", absent, strict=True):
            if nan_policy == "raise" and is_absent.any():
                raise ValueError(
                    f"{name} has a missing value at position {is_absent.argmax()}: "
                    'pass nan_policy="omit" to leave such items out'
                )
        present = ~(absent[0] | absent[1])
        first, second = _label(labels[0][present], "x"), _label(labels[1][present], "y")
    return first.rank_counts(second)
