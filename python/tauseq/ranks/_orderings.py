"""From orderings to rank vectors, and the distance between top-k lists."""

from __future__ import annotations

from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.options import Elements, Key, check_choice, threads
from .._calls.labelling import with_labels
from . import _lists, _reading, _top_k
from ._advice import WITH_AXIS
from ._options import Groups, tie_penalty

Absent: TypeAlias = Literal["last"] | Literal["missing"]


@overload
def from_orderings(
    *orderings: Elements, groups: bool = ..., absent: Absent = ..., return_items: Literal[False] = ..., key: Key = ...
) -> NDArray[Any]: ...
@overload
def from_orderings(
    *orderings: Elements, groups: bool = ..., absent: Absent = ..., return_items: Literal[True], key: Key = ...
) -> tuple[NDArray[Any], list[Any]]: ...
def from_orderings(
    *orderings: Elements, groups: bool = False, absent: Absent = "last", return_items: bool = False, key: Key = None
) -> NDArray[Any] | tuple[NDArray[Any], list[Any]]:
    """Turn lists of items in order into rank vectors, with a row for each list and a column for each item.

    The columns are in order of first appearance, and ranks start at 0. A further list may bring new items, which add
    columns. That can change the distance between two other lists.

    Parameters
    ----------
    *orderings : sequence
        Items, best first. A missing value is skipped as padding, and so is an element whose `key` is a missing value.
    groups : bool
        If True, each element of an ordering is a collection of tied items. Their rank is the collection's position.
    absent : {"last", "missing"}
        The rank of the items that a list lacks. With "last" they are tied for last place, and the result is int64.
        With "missing" they are NaN, and the result is float64.
    return_items : bool
        If True, return ``(ranks, items)``. The list ``items`` has the item of each column, as it first appeared.
    key : callable, optional
        Items are the same if their keys are.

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
    >>> tauseq.ranks.from_orderings(
    ...     [["a", "b"], ["c"]], [["c"]], groups=True, absent="missing", return_items=True
    ... )
    (array([[ 0.,  0.,  1.],
           [nan, nan,  0.]]), ['a', 'b', 'c'])
    """
    check_choice("absent", absent, ("last", "missing"))
    lists = _lists.read(orderings, "orderings[{}]".format, key, groups)
    ranks = np.empty(lists.positions.shape, np.int64 if absent == "last" else np.float64)
    for row, positions, rank_at in zip(ranks, lists.positions, lists.ranks, strict=True):
        # NO_POSITION is cut down to the last entry of `rank_at`, which is the rank of the items that the list lacks.
        last_entry = len(rank_at) - 1
        row[:] = rank_at[np.minimum(positions, last_entry)]
    if absent == "missing":
        ranks[lists.positions == _lists.NO_POSITION] = np.nan
    return (ranks, lists.items()) if return_items else ranks


@overload
def top_k_distance(
    a: Groups,
    b: Elements,
    *,
    penalty: float = ...,
    normalized: bool = ...,
    key: Key = ...,
    axis: int | None = ...,
    workers: int = ...,
) -> Any: ...
@overload
def top_k_distance(
    a: Elements,
    b: Elements,
    *,
    penalty: float = ...,
    normalized: bool = ...,
    key: Key = ...,
    axis: None = ...,
    workers: int = ...,
) -> float: ...
@overload
def top_k_distance(
    a: Elements,
    b: Elements,
    *,
    penalty: float = ...,
    normalized: bool = ...,
    key: Key = ...,
    axis: int | None,
    workers: int = ...,
) -> Any: ...
def top_k_distance(
    a: Elements,
    b: Elements,
    *,
    penalty: float = 0.5,
    normalized: bool = False,
    key: Key = None,
    axis: int | None = None,
    workers: int = 1,
) -> Any:
    """Fagin's distance between two lists that need not hold the same items.

    It equals ``distance(*from_orderings(a, b))``.

    Parameters
    ----------
    a, b : sequence
        Items, best first, each at most once. Missing values are skipped. The items that a list lacks are tied for
        last place in it.
    penalty : float
        As in `distance`. Here it is the cost of a pair of items that one list has and the other list lacks.
    normalized : bool
        If True, divide by the greatest distance for lists of these lengths, which is that of lists with no item in
        common. If that distance is 0, the result is NaN.
    key : callable, optional
        Items are the same if their keys are.
    axis, workers
        As in `correlation`. With an axis, many pairs of lists are compared at once.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.top_k_distance(["oak", "elm", "ash"], ["elm", "oak", "yew"])
    2.0
    >>> tauseq.ranks.top_k_distance(["oak", "elm"], ["ash", "yew"], normalized=True)
    1.0
    >>> before, after = [["a", "b"], ["b", "c"]], [["b", "a"], ["b", "c"]]
    >>> tauseq.ranks.top_k_distance(before, after, axis=1)
    array([1., 0.])
    """
    penalty = tie_penalty(penalty)
    normalized = bool(normalized)
    workers = threads(workers)
    if _reading.are_many(a, b, axis):
        options = _core.RankOptions.top_k(workers, penalty, normalized)
        return _top_k.measure(options, a, b, axis, key)
    if key is None:
        _reading.check_one(a, "a", WITH_AXIS)
        _reading.check_one(b, "b", WITH_AXIS)
    source = _lists.checked_input((a, b), ("a", "b").__getitem__, key)
    return with_labels(source, lambda labelled: _core.top_k_distance(labelled, penalty, normalized))
