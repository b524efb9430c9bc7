"""Warnings for what does not look like lists of items in order."""

from collections.abc import Callable, Sequence, Set
from typing import Any

import numpy as np

from .._base.errors import shown, warn
from .._calls import slips
from .._input.column import Column
from .._input.wrappers import holds_column
from . import _hits


def check(lists: Sequence[Column], indexes: list[Any], name: Callable[[int], str]) -> bool:
    """Returns whether the items are tuples that got no warning. Other lists of them may yet show that they are hits."""
    samples = list(map(slips.sample, lists))
    types = {type(item) for sample in samples for item in sample}
    _check_for_scores(samples, indexes, name)
    if _check_for_collections(samples, types) or not any(issubclass(kind, tuple) for kind in types):
        return False
    return not check_for_hits(samples, name)


def check_for_hits(samples: list[list[Any]], name: Callable[[int], str]) -> bool:
    """With ("d1", 9.0) in one list and ("d1", 0.9) in another, one id is two items, which never match."""
    hits = _hits.recognised(samples)
    items = [item for sample in samples for item in sample]
    if hits is None or len({item[hits.id_field] for item in items}) == len(set(map(repr, items))):
        return False
    number = next(number for number, sample in enumerate(samples) if sample)
    warn(
        f"{name(number)} looks like ids with their scores, such as {shown(items[0])}, so the same id with another "
        "score is another item: pass the ids alone, best first; if the tuples are the items, key=tuple silences this"
    )
    return True


def _check_for_scores(samples: list[list[Any]], indexes: list[Any], name: Callable[[int], str]) -> None:
    """Series whose labels are the items, and whose values are their scores, as `nlargest` gives them."""
    suspects = {
        number: [value for value in sample if value == value]
        for number, sample in enumerate(samples)
        if hasattr(indexes[number], "dtype") and all(type(value) in (int, float) for value in sample)
    }
    found = [number for number, values in suspects.items() if any(value % 1 > 0 for value in values)]
    # Whole numbers may well be ids. It takes all of them in one order, under labels that are no row numbers or ranks.
    differ = len({frozenset(values) for values in suspects.values()}) > 1
    named = [
        number
        for number in suspects
        if indexes[number].dtype.kind not in "iu"
        or ((differ or indexes[number].name) and not indexes[number].is_monotonic_increasing)
    ]
    if any(all(values == sorted(values, reverse=way) for values in suspects.values()) for way in (False, True)):
        found += [number for number in named if len(suspects[number]) > 1]
    if found:
        warn(
            f"{name(found[0])} looks like scores under their items' labels, but its values are taken as the "
            "items: pass its .index, best first; if the values are the items, .tolist() silences this"
        )


def _check_for_collections(samples: list[list[Any]], types: set[type]) -> bool:
    """Items that look like orderings themselves, or like groups of tied items."""
    nests = {it for it in types if issubclass(it, list | tuple | Set | range | np.ndarray) or holds_column(it)}
    # Tuples and frozen sets make good items, so it takes more to suspect those.
    if all(issubclass(each, tuple | frozenset) for each in nests) and not (nests and _share_members(samples, nests)):
        return False
    warn(
        "the items of these orderings are collections, and each is taken as one item: for groups of tied items, use "
        "ranks.from_orderings(..., groups=True); for many orderings, ranks.from_orderings(*lists), or "
        "ranks.top_k_distance with axis=1 for each pair; if they are the items, key=tuple or key=frozenset "
        "silences this"
    )
    return True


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
