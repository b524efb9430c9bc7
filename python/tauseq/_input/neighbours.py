"""Finding the neighbours of the odd values: the few main values that they may be equal to, or be sorted next to.

`mixtures` says what main and odd values are. With the main values 0, 1, 2 and so on to 9,999:

| Odd value       | Labelling by | Search      | Neighbours                          |
|-----------------|--------------|-------------|-------------------------------------|
| "seven"         | Hashing      | None needed | None, since no string is a number   |
| Fraction(7)     | Hashing      | `_by_hash`  | 7, which has the same hash          |
| Fraction(15, 2) | Hashing      | `_by_hash`  | None, since no number has its hash  |
| Fraction(15, 2) | Sorting      | `_by_order` | 7 and 8, on both sides of its place |
"""

import bisect
import itertools
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from . import times
from .column import Column
from .pieces import pieces
from .pool import ENCODED_FAMILY, Part, Pool, families_of
from .rules import Rules

# A binary search converts about 20 main values singly. With fewer main values than this for each search, it is better
# to convert them all.
_FEWEST_MAIN_VALUES_PER_SEARCH = 64

Positions: TypeAlias = NDArray[np.intp]


class Search(NamedTuple):
    """A plan for finding the neighbours, once the main values have been labelled."""

    rules: Rules  # The rules by which the main values must be labelled.
    # Takes the pool, a label for each position, and whether each position has a main value. Gives the ascending
    # positions of the neighbours, with one position for each label, or None if the search fails.
    find: Callable[[Pool, NDArray[np.uint32], NDArray[np.bool_]], Positions | None]


def plan(main: list[Part], odd: list[Any], rules: Rules) -> Search | None:
    """Chooses how to find the neighbours of the canonical values in `odd`. Returns None if no way is quick."""
    main_family = main[0].family
    odd_families = families_of(odd, rules.canonical)
    near_families = {family for family in set(odd_families) if _may_be_near(family, main_family, rules)}
    # This keeps the odd values that are of a near family, and runs no Python code for each value.
    sought = list(itertools.compress(odd, map(near_families.__contains__, odd_families)))
    if not sought:
        return Search(rules, lambda *_: np.empty(0, np.intp))
    if main_family == "real" and not rules.sorts:
        return Search(rules, partial(_by_hash, sought, main))
    # Times have an order even where hashing was asked for, and far slower hashes than numbers.
    can_sort = rules.sorts or isinstance(main_family, times.Scale)
    main_size = sum(len(part.column) for part in main)
    searches_pay = main_size >= len(sought) * _FEWEST_MAIN_VALUES_PER_SEARCH
    if can_sort and searches_pay:
        return Search(replace(rules, purpose="order"), partial(_by_order, sought, rules))
    return None


def _may_be_near(odd_family: object, main_family: object, rules: Rules) -> bool:
    """Returns whether a value of `odd_family` may have neighbours among the values of `main_family`."""
    if odd_family == "missing":
        return False
    if rules.needs_order:  # Every value needs its place among the main values, even if it is equal to none.
        return True
    if main_family == ENCODED_FAMILY:
        return True
    if odd_family is None:
        # A value without a family may be equal to anything except a canonical time, whose type is private.
        return rules.sorts or not isinstance(main_family, times.Scale)
    return odd_family == main_family


def _one_for_each_label(labels: NDArray[np.uint32], positions: Positions) -> Positions:
    """Returns one of the `positions` for each label that occurs at them, in the order of the labels."""
    position_of_label = np.full(int(labels.max(initial=0)) + 1, -1)
    position_of_label[labels[positions]] = positions
    return position_of_label[position_of_label >= 0]


def _by_order(
    sought: list[Any], rules: Rules, pool: Pool, labels: NDArray[np.uint32], is_main: NDArray[np.bool_]
) -> Positions | None:
    """Finds the main values on both sides of each `sought` value's place. The `labels` must be in the values' order."""
    sorted_positions = _one_for_each_label(labels, np.flatnonzero(is_main))
    all_places = range(len(sorted_positions))

    def main_value(place: int) -> Any:
        return rules.canonical(pool.value_at(int(sorted_positions[place])))

    try:
        places = {bisect.bisect_left(all_places, value, key=main_value) for value in sought}
    except TypeError:  # A sought value cannot be compared with the main values.
        return None
    places_before = [place - 1 for place in places if place > 0]
    places_after = [place for place in places if place < len(all_places)]
    return np.unique(sorted_positions[places_before + places_after])


def _by_hash(
    sought: list[Any], main: list[Part], _: Pool, labels: NDArray[np.uint32], is_main: NDArray[np.bool_]
) -> Positions | None:
    """Finds the `main` numbers that have the hash of a `sought` value. As in a dict, no others count as equal."""
    try:
        hashes = list(set(map(hash, sought)))
    except TypeError:  # A sought value has no hash.
        return None
    is_near = np.zeros(len(labels), bool)
    for part in main:
        is_near[part.where] = _has_hash_among(part.column, hashes)
    positions = np.flatnonzero(is_near & is_main)
    first_of_each_label = np.unique(labels[positions], return_index=True)[1]
    return np.sort(positions[first_of_each_label])


def _has_hash_among(column: Column, hashes: list[int]) -> NDArray[np.bool_]:
    """Returns, for each element of a `column` of numbers, whether Python's hash of it is among the `hashes`."""
    numbers = column.values
    # The extension hashes only numbers of 64 bits. Booleans count as unsigned.
    wide_type = {"f": np.float64, "i": np.int64}.get(numbers.dtype.kind, np.uint64)
    has_hash = np.zeros(len(numbers), bool)
    for piece in pieces(len(numbers)):
        wide_numbers = np.require(numbers[piece], wide_type, ["C", "A"])
        found_in_piece = _core.with_hash_among(wide_numbers, hashes)
        has_hash[piece][found_in_piece] = True
    if column.codes is not None:
        # The code of a missing element is -1, which picks the appended False.
        has_hash = np.append(has_hash, False)[column.codes]
    return has_hash
