"""Warnings for what does not look like lists of items in order. Each check judges by a sample from each list."""

from collections.abc import Callable, Sequence, Set
from typing import Any

import numpy as np

from .._base.errors import shown, warn
from .._calls import slips
from .._input.column import Column
from .._input.wrappers import holds_column
from . import _hits


def check(lists: Sequence[Column], indexes: list[Any], name: Callable[[int], str]) -> bool:
    """Warns if the items look like scores, collections or hits. `indexes` has the index of each list, or None.

    Returns whether the items are tuples that got no warning. Further lists may yet show that such tuples are hits.
    """
    samples = list(map(slips.sample, lists))
    item_types = {type(item) for sample in samples for item in sample}
    _check_for_scores(samples, indexes, name)
    if _check_for_collections(samples, item_types):
        return False
    if not any(issubclass(item_type, tuple) for item_type in item_types):
        return False
    has_warned = check_for_hits(samples, name)
    return not has_warned


def check_for_hits(samples: list[list[Any]], name: Callable[[int], str]) -> bool:
    """Warns if an id comes with different scores, and returns whether it warned.

    With ("d1", 9.0) in one list and ("d1", 0.9) in another, the id "d1" is two items, which never match.
    """
    hits = _hits.recognised(samples)
    if hits is None:
        return False
    items = [item for sample in samples for item in sample]
    distinct_ids = {item[hits.id_field] for item in items}
    distinct_items = set(map(repr, items))
    if len(distinct_ids) == len(distinct_items):
        return False
    first_filled = next(number for number, sample in enumerate(samples) if sample)
    warn(
        f"{name(first_filled)} looks like ids with their scores, such as {shown(items[0])}, so the same id with "
        "another score is another item: pass the ids alone, best first; if the tuples are the items, key=tuple "
        "silences this"
    )
    return True


def _check_for_scores(samples: list[list[Any]], indexes: list[Any], name: Callable[[int], str]) -> None:
    """Warns of a Series that has the items as its index and their scores as its values, as `nlargest` gives it.

    Series({"oak": 0.9, "elm": 0.4}) gets the warning, since a fraction is hardly an id.
    """
    # The suspects are the lists that have a pandas index and hold only numbers. Each is kept under its list's number.
    suspects: dict[int, list[Any]] = {}
    for number, sample in enumerate(samples):
        has_pandas_index = hasattr(indexes[number], "dtype")
        if has_pandas_index and all(type(value) in (int, float) for value in sample):
            suspects[number] = [value for value in sample if value == value]  # NaN is padding, and is left out.

    culprits = [number for number, values in suspects.items() if any(value % 1 > 0 for value in values)]
    culprits += _sorted_under_their_items(suspects, indexes)
    if culprits:
        warn(
            f"{name(culprits[0])} looks like scores under their items' labels, but its values are taken as the "
            "items: pass its .index, best first; if the values are the items, .tolist() silences this"
        )


def _sorted_under_their_items(suspects: dict[int, list[Any]], indexes: list[Any]) -> list[int]:
    """Returns the suspects that look like scores even if their values are whole numbers, which may well be ids.

    That takes an index that seems to hold items, and all the suspects must be sorted in the same direction.
    Series({"ash": 3, "elm": 2}) looks like scores. Series([30, 20, 10]) does not, since its index has row numbers.
    """
    distinct_contents = {frozenset(values) for values in suspects.values()}
    do_contents_differ = len(distinct_contents) > 1
    under_items = [number for number in suspects if _seems_to_hold_items(indexes[number], do_contents_differ)]

    are_all_rising = all(values == sorted(values) for values in suspects.values())
    are_all_falling = all(values == sorted(values, reverse=True) for values in suspects.values())
    if not (are_all_rising or are_all_falling):
        return []
    # A single value is sorted whatever it stands for.
    return [number for number in under_items if len(suspects[number]) > 1]


def _seems_to_hold_items(index: Any, do_contents_differ: bool) -> bool:
    """Returns whether a pandas index seems to hold items, and not row numbers or ranks."""
    has_integers = index.dtype.kind in "iu"
    if not has_integers:
        return True
    # Sorting a table by its ids shuffles its row numbers too. So shuffled integers count as items only with a further
    # sign: the index has a name, or the lists have different values.
    has_further_sign = do_contents_differ or bool(index.name)
    return has_further_sign and not index.is_monotonic_increasing


def _check_for_collections(samples: list[list[Any]], item_types: set[type]) -> bool:
    """Warns of items that look like orderings or like groups of tied items, and returns whether it warned.

    [["a", "b"], ["c"]] gets the warning, since its items are lists. [("doc", 1), ("doc", 2)] does not.
    """
    collection_types = set(filter(_is_collection_type, item_types))
    if not collection_types:
        return False
    # Tuples and frozen sets make good items, so they are suspect only if they share their members.
    make_good_items = all(issubclass(item_type, tuple | frozenset) for item_type in collection_types)
    if make_good_items and not _share_members(samples, collection_types):
        return False
    warn(
        "the items of these orderings are collections, and each is taken as one item: for groups of tied items, use "
        "ranks.from_orderings(..., groups=True); for many orderings, ranks.from_orderings(*lists), or "
        "ranks.top_k_distance with axis=1 for each pair; if they are the items, key=tuple or key=frozenset "
        "silences this"
    )
    return True


def _is_collection_type(item_type: type) -> bool:
    return issubclass(item_type, list | tuple | Set | range | np.ndarray) or holds_column(item_type)


def _share_members(samples: list[list[Any]], collection_types: set[type]) -> bool:
    """Returns whether different items hold the same members, as orderings or groups of ties would."""
    members_by_list = [_members_of_items(sample, collection_types) for sample in samples]
    distinct_members = {members for list_members in members_by_list for members in list_members}

    # One list of orderings, such as [("a", "b"), ("b", "a")], has the same members in every item.
    if len(samples) == 1 and len(samples[0]) > 1 and len(distinct_members) == 1:
        return True

    # Two batches of orderings, such as [("a", "b"), ("c", "d")] and [("b", "a"), ("c", "d")], have the same members
    # place by place, although their items differ.
    if len(samples) == 2 and members_by_list[0] == members_by_list[1]:
        first_items = set(map(repr, samples[0]))
        second_items = set(map(repr, samples[1]))
        if first_items != second_items:
            return True

    # Groups of ties, such as [("a", "b"), ("c",)] and [("a",), ("b", "c")], differ in size. A member is in only one
    # group of each list, but not in the same group of every list.
    sizes = set(map(len, distinct_members))
    if len(sizes) <= 1:
        return False
    return all(map(_are_disjoint, members_by_list)) and not _are_disjoint(list(distinct_members))


def _members_of_items(sample: list[Any], collection_types: set[type]) -> list[tuple[str, ...]]:
    """Returns the members of each item, as sorted text. An item that is no collection is its own only member."""
    members_of_items = []
    for item in sample:
        members = item if type(item) in collection_types else [item]
        members_of_items.append(tuple(sorted(map(repr, members))))
    return members_of_items


def _are_disjoint(groups: Sequence[Sequence[str]]) -> bool:
    distinct_members = {member for group in groups for member in group}
    return len(distinct_members) == sum(map(len, groups))
