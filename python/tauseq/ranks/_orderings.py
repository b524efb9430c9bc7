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
    """Turn lists of items in order into rank vectors over all their items: one row for each list.

    The columns are the items in order of first appearance, and ranks start at 0. Each further list may add columns,
    and so change the distance between two others.

    Parameters
    ----------
    *orderings : sequence
        Items, best first. A missing value, before or after `key`, is padding, and no item.
    groups : bool
        Each element of an ordering is a collection of tied items, whose rank is that collection's position.
    absent : {"last", "missing"}
        The items that a list lacks are tied last in it, as int64; or they are NaN, in float64.
    return_items : bool
        Return ``(ranks, items)``, where the list ``items`` names the columns, each as it first appeared.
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
    for row, positions, by_position in zip(ranks, lists.positions, lists.ranks, strict=True):
        row[:] = by_position[np.minimum(positions, len(by_position) - 1)]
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
    """Fagin's distance between two lists that need not hold the same items: ``distance(*from_orderings(a, b))``.

    Parameters
    ----------
    a, b : sequence
        Items, best first, each at most once. A missing value is no item. The items that a list lacks are tied last.
    penalty : float
        As in `distance`: the cost of two items that are both in one list, and both not in the other.
    normalized : bool
        Divide by the distance between disjoint lists of these lengths, which is the greatest. NaN if that is 0.
    key : callable, optional
        Items are the same if their keys are.
    axis, workers
        As in `correlation`: for many pairs of lists at once.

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
        return _top_k.measure(_core.RankOptions.top_k(workers, penalty, normalized), a, b, axis, key)
    if key is None:
        _reading.check_one(a, "a", WITH_AXIS)
        _reading.check_one(b, "b", WITH_AXIS)
    source = _lists.checked_input((a, b), "ab".__getitem__, key)
    return with_labels(source, lambda lists: _core.top_k_distance(lists, penalty, normalized))
