"""Warnings for vectors whose indexes disagree, since all go together by position. A call gets at most one."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from .._base.errors import shown, warn
from .._calls.positions import check_indexes
from .._input import Input
from ._layout import GroupIndexes, Shape, Vectors


def check(sides: Sequence[Vectors], shape: Shape | None) -> None:
    """`shape` is that of the pairs, or None if each vector meets all the others."""
    # The rows that were turned into columns go together by position too.
    if any(_check_all_alike([side.rows]) for side in sides if side.rows is not None):
        return
    if shape is None:
        if not _check_dimensions(sides[0], sides[-1]):
            _check_all_alike(sides)
        return
    x, y = sides
    if not check_layouts(x, y):
        _check_items(x, y, shape)


def check_layouts(x: Vectors, y: Vectors) -> bool:
    """Whether it warned that the wrong vectors may be paired. As arrays broadcast, their last axes go together."""
    if _check_dimensions(x, y):
        return True
    axes = zip(reversed(x.indexes.titles), reversed(y.indexes.titles), strict=False)
    return any(check_indexes([(x.name, first), (y.name, second)], _are_xarrays([x, y])) for first, second in axes)


def _check_dimensions(x: Vectors, y: Vectors) -> bool:
    """xarray would go by the names of the dimensions."""
    if not (x.indexes.are_named or y.indexes.are_named):
        return False
    from_the_last = [list(reversed(side.indexes.dimension_names)) for side in (x, y)]
    for place, name in enumerate(from_the_last[0]):
        if name in from_the_last[1] and from_the_last[1].index(name) != place:
            warn(
                f"{x.name} and {y.name} have the dimension {shown(name)} in different places, but go together by "
                "position: transpose one, or give the axis of the dimension that they share; if position is meant, "
                "pass one's .values"
            )
            return True
    return False


def _check_all_alike(sides: Sequence[Vectors]) -> bool:
    indexed = [side for side in sides if len(side) and side.indexes.name_items()]
    if not indexed:
        return False
    if len(indexed) == 1 and isinstance(own := indexed[0].indexes.own, GroupIndexes) and own.whole.is_unique:
        return False  # No two groups have a label in common.
    owners = (owner for side in indexed for owner in _owners(side))
    return check_indexes(owners, _are_xarrays(indexed))


def _owners(side: Vectors) -> Iterator[tuple[str, Any]]:
    if side.indexes.own is None:
        yield side.name, side.indexes.items
    else:
        yield from (_owner(side, number) for number in range(len(side)))


def _owner(side: Vectors, number: int) -> tuple[str, Any]:
    return side.name if side.indexes.own is None else side.name_of(number), side.indexes.of_vector(number)


def _check_items(x: Vectors, y: Vectors, shape: Shape) -> bool:
    if not (x.indexes.name_items() and y.indexes.name_items()):
        return False
    if x.indexes.own is None and y.indexes.own is None:
        return check_indexes([_owner(x, 0), _owner(y, 0)], _are_xarrays([x, y]))
    x_numbers = x.picks(shape).flat
    y_numbers = y.picks(shape).flat
    for pair in _suspects(x, y, shape):
        if check_indexes([_owner(x, int(x_numbers[pair])), _owner(y, int(y_numbers[pair]))], _are_xarrays([x, y])):
            return True
    return False


def _suspects(x: Vectors, y: Vectors, shape: Shape) -> Iterable[int]:
    """The pairs that need a look. There may be millions of groups, so those are sifted all at once."""
    owns = [side.indexes.own for side in (x, y) if side.indexes.own is not None]
    groups = [own for own in owns if isinstance(own, GroupIndexes) and own.lengths.shape == shape]
    if len(groups) < len(owns):
        return range(math.prod(shape))
    if len(groups) == 2 and groups[0].whole.equals(groups[1].whole) and np.array_equal(groups[0].rows, groups[1].rows):
        return ()
    other = groups[1].whole if len(groups) == 2 else (x if x.indexes.own is None else y).indexes.items
    labelled = Input((groups[0].whole, other), lambda _: "an index").label()
    codes, other_codes = np.split(labelled.array(), [len(groups[0].whole)])
    is_in_other = np.zeros(labelled.alphabet, bool)
    is_in_other[other_codes] = True
    codes = codes.take(groups[0].rows)
    other_codes = other_codes.take(groups[1].rows) if len(groups) == 2 else np.tile(other_codes, shape)
    # A suspect has a label that the other side has somewhere, but not in this place.
    positions = np.flatnonzero(is_in_other.take(codes) & (codes != other_codes))
    return map(int, np.unique(np.searchsorted(groups[0].ends, positions, "right")))


def _are_xarrays(sides: Sequence[Vectors]) -> bool:
    return all(side.indexes.are_xarrays for side in sides)
