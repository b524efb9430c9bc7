"""Reading lists of items in order. Every function gets its orderings here, so each check is made once.

A missing value is padding, and no item: ["oak", None, "elm"] is read as ["oak", "elm"].
"""

import contextlib
from collections.abc import Callable, Iterable, Sequence, Set
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import shown
from .._base.options import Key, check_key
from .._calls.labelling import with_labels
from .._calls.slips import SAMPLE_SIZE
from .._input import Input, containers, windows
from .._input.canonical import Canonical
from .._input.indexes import unwrapped_with_index
from .._input.lazy import computed
from .._input.wrappers import unwrapped
from . import _list_slips

# The position that the extension gives to an item which a list lacks.
NO_POSITION = np.iinfo(np.uint32).max

_FOR_TABLES_OF_LISTS = "pass each of its rows, as in ranks.from_orderings(*rows), or give ranks.top_k_distance axis=1"

_TiedGroups: TypeAlias = list[Sequence[Any]]  # One ordering, as its groups of tied items from best to worst.


class Lists(NamedTuple):
    """Some orderings, over all the items that any of them has.

    The orderings "ab" and "cb" have the items ["a", "b", "c"] and the positions [[0, 1, NO_POSITION],
    [NO_POSITION, 1, 0]]. The ranks of both are [0, 1, 2].
    """

    # For each list and each item, the item's position in the list without its padding, or NO_POSITION.
    positions: NDArray[np.uint32]
    # For each list, the rank at each position, and then the rank of the items that the list lacks.
    ranks: list[NDArray[np.intp]]
    # A function that lists the items, each as it first appeared.
    items: Callable[[], list[Any]]


def read(orderings: Sequence[Any], name: Callable[[int], str], key: Key, groups: bool = False) -> Lists:
    """Reads the orderings. With `groups`, each element of an ordering is a collection of tied items."""
    orderings = computed(orderings)
    if not groups:
        source = checked_input(orderings, name, key)
        return with_labels(source, lambda labelled: _as_lists(labelled, source, None))

    grouped = [_tied_groups(ordering, name(number)) for number, ordering in enumerate(orderings)]
    source = as_input(list(map(_flattened, grouped)), name, key)
    return with_labels(source, lambda labelled: _as_lists(labelled, source, _ranks_of_groups(grouped, labelled)))


def _as_lists(labelled: _core.Labelled, source: Input, ranks: list[NDArray[np.intp]] | None) -> Lists:
    """Finds the positions of the items, which uses up the labels. If `ranks` is None, each position is its own rank."""
    first_appearances, flat_positions = _core.positions(labelled)
    positions = flat_positions.reshape(len(source.sequences), len(first_appearances))
    if ranks is None:
        is_listed = positions != NO_POSITION
        ranks = [np.arange(np.count_nonzero(row) + 1) for row in is_listed]

    def items() -> list[Any]:
        elements = [element for column in source.originals for element in column.elements()]
        return [elements[position] for position in first_appearances.tolist()]

    return Lists(positions, ranks, items)


def as_input(orderings: Sequence[Any], name: Callable[[int], str], key: Key) -> Input:
    """Returns the orderings ready to be labelled, without looking for slips."""
    check_key(key)
    if key:
        key = _skipping_padding(key)
    return Input(tuple(orderings), name, key, instead=_FOR_TABLES_OF_LISTS)


def _skipping_padding(key: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Returns a key that leaves missing values missing. With `str.lower`, ["A", None] then gives ["a", None]."""
    canonical = Canonical()
    return lambda element: None if canonical(element) is None else key(element)


def checked_input(orderings: Sequence[Any], name: Callable[[int], str], key: Key) -> Input:
    """Returns the orderings ready to be labelled, and warns if they do not look like lists of items."""
    sequences = []
    indexes = []
    for number, ordering in enumerate(computed(orderings)):
        sequence, index = unwrapped_with_index(ordering, name(number))
        sequences.append(sequence)
        indexes.append(index)
    source = as_input(sequences, name, key)

    # With a key, the user has said what the items are.
    if key is None:
        sampled_numbers = range(min(len(sequences), SAMPLE_SIZE))
        for number in sampled_numbers:
            windows.check_one(source.sequences[number], name(number), _FOR_TABLES_OF_LISTS)
        sampled_lists = list(map(source.column, sampled_numbers))
        _list_slips.check(sampled_lists, indexes, name)
    return source


def _ranks_of_groups(grouped: list[_TiedGroups], labelled: _core.Labelled) -> list[NDArray[np.intp]]:
    """Returns `Lists.ranks` for orderings with ties. The ranks of [["a", None, "b"], ["c"]] are [0, 0, 1, 2]."""
    is_item = labelled.array() != labelled.missing
    ends = np.cumsum(labelled.lengths, dtype=np.intp)
    is_item_by_list = np.split(is_item, ends)[:-1]  # The piece after the last end is empty.

    ranks = []
    for groups, is_item_in_list in zip(grouped, is_item_by_list, strict=True):
        sizes = list(map(len, groups))
        ranks_of_members = np.repeat(np.arange(len(groups)), sizes)
        rank_of_absent_items = len(groups)
        ranks.append(np.append(ranks_of_members[is_item_in_list], rank_of_absent_items))
    return ranks


def _flattened(groups: _TiedGroups) -> list[Any]:
    return [item for group in groups for item in group]


def _tied_groups(ordering: Any, name: str) -> _TiedGroups:
    """Reads an ordering with ties. [{"b", "a"}, None, ("c",)] gives [["a", "b"], ("c",)], since None is padding."""
    ordering = unwrapped(ordering, name)
    is_matrix = isinstance(ordering, np.ndarray) and ordering.ndim == 2
    elements = ordering if is_matrix else _elements(ordering, name)

    canonical = Canonical()
    groups: _TiedGroups = []
    for position, element in enumerate(elements):
        if type(element) in (list, tuple):
            groups.append(element)
        elif isinstance(element, Iterable) or canonical(element) is not None:
            groups.append(_members(element, f"{name}[{position}]"))
    return groups


def _members(group: Any, name: str) -> Sequence[Any]:
    """Returns the items of one group. A string such as "oak" is refused, since it is more likely one item."""
    if isinstance(group, Set):
        # The order of a set changes from run to run, but the order of the result's columns should not.
        with contextlib.suppress(TypeError):
            return sorted(group)
        return sorted(group, key=repr)
    is_collection = isinstance(group, Iterable) or hasattr(group, "__array__")
    if isinstance(group, str | bytes) or not is_collection:
        raise TypeError(
            f"with groups=True, ranks.from_orderings needs each element to be a collection of tied items, but {name} "
            f"is {shown(group)}: put it in a list"
        )
    return _elements(group, name)


def _elements(container: Any, name: str) -> list[Any]:
    [column] = containers.read_all([container], lambda _: name, _FOR_TABLES_OF_LISTS)
    return column.elements()
