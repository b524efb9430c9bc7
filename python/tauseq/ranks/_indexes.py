"""Warnings for vectors whose indexes disagree.

Vectors and their items always go together by position, where pandas and xarray would go by the index. So an index
value that stands in different places is probably a slip. Three things can disagree:

| What | Example |
|---|---|
| The names of xarray's dimensions | x has ("judge", "item"), and y has ("item", "judge") |
| The titles of the vectors | x has the rows "ann" and "bob", and y has the rows "bob" and "ann" |
| The index values of the items | x has the items "oak" and "elm", and y has the items "elm" and "oak" |

A call gets at most one of these warnings. To that end, a check that is followed by others returns whether it warned.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.errors import shown, warn
from .._calls.positions import check_indexes
from .._input import Input
from ._layout import GroupIndexes, Shape, Vectors

_NamedIndex: TypeAlias = tuple[str, Any]  # What a message calls the owner of an index, and the index or None.


def check(sides: Sequence[Vectors], shape: Shape | None) -> None:
    """Warns if the indexes disagree. `shape` is the shape of the pairs, or None if each vector meets all the others."""
    # Rows that were turned into columns have been put together by position too.
    for side in sides:
        if side.source_rows is not None and _check_items_of_all([side.source_rows]):
            return

    if shape is None:
        has_warned = _check_dimensions(sides[0], sides[-1])
        if not has_warned:
            _check_items_of_all(sides)
    else:
        x, y = sides
        has_warned = check_pairing(x, y)
        if not has_warned:
            _check_items_of_pairs(x, y, shape)


def check_pairing(x: Vectors, y: Vectors) -> bool:
    """Warns if the wrong vectors may have been paired, and returns whether it warned."""
    if _check_dimensions(x, y):
        return True
    # When arrays broadcast, their last axes go together.
    titles_by_axis = zip(reversed(x.indexes.titles), reversed(y.indexes.titles), strict=False)
    for x_titles, y_titles in titles_by_axis:
        if check_indexes([(x.name, x_titles), (y.name, y_titles)], _are_xarrays([x, y])):
            return True
    return False


def _check_dimensions(x: Vectors, y: Vectors) -> bool:
    """Warns if one of xarray's dimensions has different places in `x` and `y`, and returns whether it warned."""
    if not (x.indexes.has_named_dimensions or y.indexes.has_named_dimensions):
        return False
    # When arrays broadcast, their last axes go together.
    x_dimensions = list(reversed(x.indexes.dimension_names))
    y_dimensions = list(reversed(y.indexes.dimension_names))
    for place, dimension in enumerate(x_dimensions):
        if dimension in y_dimensions and y_dimensions.index(dimension) != place:
            warn(
                f"{x.name} and {y.name} have the dimension {shown(dimension)} in different places, but go together by "
                "position: transpose one, or give the axis of the dimension that they share; if position is meant, "
                "pass one's .values"
            )
            return True
    return False


def _check_items_of_all(sides: Sequence[Vectors]) -> bool:
    """Warns if any two vectors have an item in different places, and returns whether it warned."""
    indexed_sides = [side for side in sides if len(side) and side.indexes.has_item_indexes()]
    if not indexed_sides:
        return False
    if len(indexed_sides) == 1:
        own_indexes = indexed_sides[0].indexes.own
        if isinstance(own_indexes, GroupIndexes) and own_indexes.whole.is_unique:
            return False  # No two groups have an index value in common.
    return check_indexes(_all_item_indexes(indexed_sides), _are_xarrays(indexed_sides))


def _all_item_indexes(sides: Sequence[Vectors]) -> Iterator[_NamedIndex]:
    """Yields the index of each vector's items. An index that all the vectors of a side share comes only once."""
    for side in sides:
        count = 1 if side.indexes.own is None else len(side)
        for number in range(count):
            yield _item_index(side, number)


def _item_index(side: Vectors, number: int) -> _NamedIndex:
    """Returns the index of one vector's items. An index that all the vectors share is named after the whole side."""
    if side.indexes.own is None:
        return side.name, side.indexes.shared
    return side.name_of(number), side.indexes.own[number]


def _check_items_of_pairs(x: Vectors, y: Vectors, shape: Shape) -> None:
    """Warns if a vector and its partner have an item in different places."""
    if not (x.indexes.has_item_indexes() and y.indexes.has_item_indexes()):
        return
    are_xarrays = _are_xarrays([x, y])
    if x.indexes.own is None and y.indexes.own is None:
        # Every pair has the same two indexes.
        check_indexes([_item_index(x, 0), _item_index(y, 0)], are_xarrays)
        return
    x_numbers = x.numbers_in_pairs(shape).flat
    y_numbers = y.numbers_in_pairs(shape).flat
    for pair in _suspect_pairs(x, y, shape):
        x_index = _item_index(x, int(x_numbers[pair]))
        y_index = _item_index(y, int(y_numbers[pair]))
        if check_indexes([x_index, y_index], are_xarrays):
            return


def _suspect_pairs(x: Vectors, y: Vectors, shape: Shape) -> Iterable[int]:
    """Returns the pairs whose indexes may disagree. On at least one side, each vector must have its own index.

    There may be millions of groups, so groups are sifted all at once. Of any other pairs, every one is a suspect.
    """
    groupings = []
    for side in (x, y):
        own_indexes = side.indexes.own
        if isinstance(own_indexes, GroupIndexes) and own_indexes.lengths.shape == shape:
            groupings.append(own_indexes)
        elif own_indexes is not None:
            return range(math.prod(shape))

    if len(groupings) == 1:
        other_side = x if x.indexes.own is None else y
        return _suspect_groups(groupings[0], other_side.indexes.shared, other_rows=None)
    x_groups, y_groups = groupings
    if x_groups.whole.equals(y_groups.whole) and np.array_equal(x_groups.rows, y_groups.rows):
        return ()  # Both sides are grouped alike, as two columns of one table are.
    return _suspect_groups(x_groups, y_groups.whole, y_groups.rows)


def _suspect_groups(groups: GroupIndexes, other_index: Any, other_rows: NDArray[np.intp] | None) -> Iterable[int]:
    """Returns the groups that have an index value which the other side has somewhere, but not in the same place.

    If the other side is grouped too, `other_rows` are its `GroupIndexes.rows`. If `other_rows` is None, every group is
    paired with the whole of `other_index`.
    """
    labelled = Input((groups.whole, other_index), lambda _: "an index").label()
    labels, other_labels = np.split(labelled.array(), [len(groups.whole)])
    is_in_other = np.zeros(labelled.alphabet, bool)
    is_in_other[other_labels] = True

    # Both sides are laid out group after group, so that items which go together have the same position.
    labels = labels.take(groups.rows)
    other_labels = np.tile(other_labels, len(groups.lengths)) if other_rows is None else other_labels.take(other_rows)

    misplaced_positions = np.flatnonzero(is_in_other.take(labels) & (labels != other_labels))
    group_numbers = np.searchsorted(groups.ends, misplaced_positions, "right")
    return map(int, np.unique(group_numbers))


def _are_xarrays(sides: Sequence[Vectors]) -> bool:
    return all(side.indexes.are_xarrays for side in sides)
