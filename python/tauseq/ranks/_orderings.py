"""From orderings to rank vectors, and the distance between top-k lists."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Sequence, Set
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import shown
from .._base.options import Elements, Key, check_choice
from .._calls import slips
from .._calls.labelling import with_labels
from .._input import Input, containers
from ._options import tie_penalty
from ._vectors import distance

Absent: TypeAlias = Literal["last"] | Literal["missing"]

_NO_POSITION = np.iinfo(np.uint32).max
_FOR_TABLES = "pass each of its rows, as in ranks.from_orderings(*rows)"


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
        Items, best first.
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
    >>> tauseq.ranks.from_orderings([["a", "b"], ["c"]], [["c"]], groups=True, absent="missing", return_items=True)
    (array([[ 0.,  0.,  1.],
           [nan, nan,  0.]]), ['a', 'b', 'c'])
    """
    check_choice("absent", absent, ("last", "missing"))
    name = "orderings[{}]".format
    grouped = [_groups(ordering, name(index)) for index, ordering in enumerate(orderings)] if groups else []
    flat = tuple([item for group in each for item in group] for each in grouped) if groups else orderings
    source = Input(flat, name, key, instead=_FOR_TABLES)
    if not groups:
        slips.check_orderings(source)
    firsts, positions = _positions(source)

    ranks = np.empty(positions.shape, np.int64 if absent == "last" else np.float64)
    for index, (row, listed) in enumerate(zip(ranks, positions != _NO_POSITION, strict=True)):
        sizes = [len(group) for group in grouped[index]] if groups else np.ones(listed.sum(), np.intp)
        row[:] = len(sizes) if absent == "last" else np.nan
        row[listed] = np.repeat(np.arange(len(sizes)), sizes)[positions[index, listed]]
    if not return_items:
        return ranks
    elements = [element for column in source.originals for element in column.elements()]
    return ranks, [elements[first] for first in firsts.tolist()]


def top_k_distance(
    a: Elements, b: Elements, *, penalty: float = 0.5, normalized: bool = False, key: Key = None
) -> float:
    """Fagin's distance between two lists that need not hold the same items: ``distance(*from_orderings(a, b))``.

    Parameters
    ----------
    a, b : sequence
        Items, best first, each at most once. The items that a list lacks are tied last in it.
    penalty : float
        As in `distance`: the cost of two items that are both in one list, and both not in the other.
    normalized : bool
        Divide by the distance between disjoint lists of these lengths, which is the greatest. NaN if that is 0.
    key : callable, optional
        Items are the same if their keys are.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.top_k_distance(["oak", "elm", "ash"], ["elm", "oak", "yew"])
    2.0
    >>> tauseq.ranks.top_k_distance(["oak", "elm"], ["ash", "yew"], normalized=True)
    1.0
    """
    penalty = tie_penalty(penalty)
    source = Input((a, b), "ab".__getitem__, key, instead=_FOR_TABLES)
    slips.check_orderings(source)
    _, positions = _positions(source)
    # Having no position is the greatest rank as it is.
    found = distance(*positions, penalty=penalty)
    if not normalized:
        return found
    length_a, length_b = np.count_nonzero(positions != _NO_POSITION, axis=1).tolist()
    greatest = _core.top_k_maximum(length_a, length_b, penalty)
    return found / greatest if greatest else math.nan


def _positions(source: Input) -> tuple[NDArray[Any], NDArray[np.uint32]]:
    """Where each item first appears among all the elements, and its position in each list."""
    firsts, positions = with_labels(source, _core.positions)
    return firsts, positions.reshape(len(source.sequences), len(firsts))


def _groups(ordering: Elements, name: str) -> list[Sequence[Any]]:
    is_matrix = isinstance(ordering, np.ndarray) and ordering.ndim == 2
    groups: Any = ordering if is_matrix else containers.read_all([ordering], lambda _: name, _FOR_TABLES)[0].elements()
    return [_members(group, f"{name}[{index}]") for index, group in enumerate(groups)]


def _members(group: Any, name: str) -> Sequence[Any]:
    if isinstance(group, str | bytes) or not (isinstance(group, Iterable) or hasattr(group, "__array__")):
        raise TypeError(
            f"with groups=True, ranks.from_orderings needs each element to be a collection of tied items, but {name} "
            f"is {shown(group)}: put it in a list"
        )
    if isinstance(group, Set):
        # The order of a set changes from run to run, and that of the columns should not.
        with contextlib.suppress(TypeError):
            return sorted(group)
        return sorted(group, key=repr)
    return containers.read_all([group], lambda _: name, _FOR_TABLES)[0].elements()
