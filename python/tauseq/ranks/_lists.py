"""Reading lists of items in order. Every function gets its orderings here, so each check is made once.

A missing value is padding, and no item.
"""

import contextlib
from collections.abc import Callable, Iterable, Sequence, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import shown
from .._base.options import Key, check_key
from .._calls.labelling import with_labels
from .._calls.slips import SAMPLE
from .._input import Input, containers, windows
from .._input.canonical import Canonical
from .._input.indexes import unwrapped_with_index
from .._input.lazy import computed
from .._input.wrappers import unwrapped
from . import _list_slips

NO_POSITION = np.iinfo(np.uint32).max
_FOR_TABLES = "pass each of its rows, as in ranks.from_orderings(*rows), or give ranks.top_k_distance axis=1"


class Lists(NamedTuple):
    positions: NDArray[np.uint32]  # For each list, where each item is among its items, or NO_POSITION.
    ranks: list[NDArray[np.intp]]  # For each list, the rank at each position, and then that of the items it lacks.
    items: Callable[[], list[Any]]  # Each as it first appeared.


def read(orderings: Sequence[Any], name: Callable[[int], str], key: Key, groups: bool = False) -> Lists:
    orderings = computed(orderings)
    if groups:
        grouped = [_groups(unwrapped(each, name(index)), name(index)) for index, each in enumerate(orderings)]
        source = as_input([[item for group in each for item in group] for each in grouped], name, key)
    else:
        source = checked_input(orderings, name, key)

    def find(labelled: _core.Labelled) -> Lists:
        ranks = _ranks_of_groups(grouped, labelled) if groups else None  # First, since `positions` uses up the labels.
        firsts, positions = _core.positions(labelled)
        positions = positions.reshape(len(orderings), len(firsts))
        if ranks is None:
            ranks = [np.arange(np.count_nonzero(row) + 1) for row in positions != NO_POSITION]

        def items() -> list[Any]:
            elements = [element for column in source.originals for element in column.elements()]
            return [elements[first] for first in firsts.tolist()]

        return Lists(positions, ranks, items)

    return with_labels(source, find)


def as_input(orderings: Sequence[Any], name: Callable[[int], str], key: Key) -> Input:
    check_key(key)
    canonical = Canonical()
    skipping_key = key and (lambda element: None if canonical(element) is None else key(element))
    return Input(tuple(orderings), name, skipping_key, instead=_FOR_TABLES)


def checked_input(orderings: Sequence[Any], name: Callable[[int], str], key: Key) -> Input:
    """Like `as_input`, and warns of what does not look like lists of items."""
    opened = [unwrapped_with_index(ordering, name(index)) for index, ordering in enumerate(computed(orderings))]
    source = as_input([ordering for ordering, _ in opened], name, key)
    if key is None:
        first_ones = range(min(len(opened), SAMPLE))
        for number in first_ones:
            windows.check_one(source.sequences[number], name(number), _FOR_TABLES)
        _list_slips.check(list(map(source.column, first_ones)), [index for _, index in opened], name)
    return source


def _ranks_of_groups(grouped: list[list[Sequence[Any]]], labelled: _core.Labelled) -> list[NDArray[np.intp]]:
    are_items = np.split(labelled.array() != labelled.missing, np.cumsum(labelled.lengths, dtype=np.intp))[:-1]
    return [
        np.append(np.repeat(np.arange(len(groups)), list(map(len, groups)))[is_item], len(groups))
        for groups, is_item in zip(grouped, are_items, strict=True)
    ]


def _groups(ordering: Any, name: str) -> list[Sequence[Any]]:
    is_matrix = isinstance(ordering, np.ndarray) and ordering.ndim == 2
    groups: Any = ordering if is_matrix else containers.read_all([ordering], lambda _: name, _FOR_TABLES)[0].elements()
    canonical = Canonical()
    return [
        group if type(group) in (list, tuple) else _members(group, f"{name}[{index}]")
        for index, group in enumerate(groups)
        if isinstance(group, Iterable) or canonical(group) is not None
    ]


def _members(group: Any, name: str) -> Sequence[Any]:
    if isinstance(group, Set):
        # The order of a set changes from run to run, and that of the columns should not.
        with contextlib.suppress(TypeError):
            return sorted(group)
        return sorted(group, key=repr)
    if isinstance(group, str | bytes) or not (isinstance(group, Iterable) or hasattr(group, "__array__")):
        raise TypeError(
            f"with groups=True, ranks.from_orderings needs each element to be a collection of tied items, but {name} "
            f"is {shown(group)}: put it in a list"
        )
    return containers.read_all([group], lambda _: name, _FOR_TABLES)[0].elements()
