"""Reading lists of items in order. Every function gets its orderings here, so each check is made once.

A missing value is padding, and no item.
"""

import contextlib
from collections.abc import Callable, Iterable, Sequence, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import shown, warn
from .._base.options import Key, check_key
from .._calls import slips
from .._calls.labelling import with_labels
from .._input import Input, containers
from .._input.canonical import Canonical
from .._input.labels import unwrapped_with_labels
from .._input.lazy import computed
from .._input.wrappers import holds_column, unwrapped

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
    opened = [unwrapped_with_labels(ordering, name(index)) for index, ordering in enumerate(computed(orderings))]
    source = as_input([ordering for ordering, _, _ in opened], name, key)
    if key is None:
        samples = [slips.sample(source.column(index)) for index in range(min(len(opened), slips.SAMPLE))]
        _check_for_collections(samples)
        _check_for_scores(samples, [labels for _, labels, _ in opened], name)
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


def _check_for_scores(samples: list[list[Any]], labels: list[Any], name: Callable[[int], str]) -> None:
    """Series whose labels are the items, and whose values are their scores, as `nlargest` gives them."""
    suspects = {
        index: [value for value in sample if value == value]
        for index, sample in enumerate(samples)
        if labels[index] is not None and all(type(value) in (int, float) for value in sample)
    }
    found = [index for index, values in suspects.items() if any(value % 1 > 0 for value in values)]
    # Whole numbers may well be ids. It takes all of them in one order, under labels that are no row numbers or ranks.
    differ = len({frozenset(values) for values in suspects.values()}) > 1
    named = [
        index
        for index in suspects
        if labels[index].dtype.kind not in "iu"
        or ((differ or labels[index].name) and not labels[index].is_monotonic_increasing)
    ]
    if any(all(values == sorted(values, reverse=way) for values in suspects.values()) for way in (False, True)):
        found += [index for index in named if len(suspects[index]) > 1]
    if found:
        warn(
            f"{name(found[0])} looks like scores under their items' labels, but its values are taken as the "
            "items: pass its .index, best first; if the values are the items, .tolist() silences this"
        )


def _check_for_collections(samples: list[list[Any]]) -> None:
    """Items that look like orderings themselves, or like groups of tied items."""
    types = {type(item) for sample in samples for item in sample}
    nests = {it for it in types if issubclass(it, list | tuple | Set | range | np.ndarray) or holds_column(it)}
    # Tuples and frozen sets make good items, so it takes more to suspect those.
    if all(issubclass(each, tuple | frozenset) for each in nests) and not (nests and _share_members(samples, nests)):
        return
    warn(
        "the items of these orderings are collections, and each is taken as one item: for groups of tied items, use "
        "ranks.from_orderings(..., groups=True); for many orderings, ranks.from_orderings(*lists), or "
        "ranks.top_k_distance with axis=1 for each pair; if they are the items, key=tuple or key=frozenset "
        "silences this"
    )


def _share_members(samples: list[list[Any]], nests: set[type]) -> bool:
    """Whether different items hold the same members, as orderings or groups of ties would."""
    members = [[tuple(sorted(map(repr, it if type(it) in nests else [it]))) for it in sample] for sample in samples]
    distinct = {group for groups in members for group in groups}
    if len(samples) == 1 and len(samples[0]) > 1 and len(distinct) == 1:
        return True  # One list of orderings.
    if len(samples) == 2 and members[0] == members[1] and set(map(repr, samples[0])) != set(map(repr, samples[1])):
        return True  # Two batches of them.
    # Groups of ties differ in size, and a member has one group in each list, but not always the same.
    return len(set(map(len, distinct))) > 1 and all(map(_are_disjoint, members)) and not _are_disjoint(list(distinct))


def _are_disjoint(groups: Sequence[Sequence[str]]) -> bool:
    return len({member for group in groups for member in group}) == sum(map(len, groups))
