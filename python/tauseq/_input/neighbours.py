"""Finding the few values of the main family that the odd values beside it may be equal to, or be sorted next to."""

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
from .column import Column, pieces
from .pool import ENCODED, Part, Pool, families_of
from .rules import Rules

# A binary search converts about 20 values singly, so it pays only if the main values are this many times the odd ones.
MAIN_VALUES_A_SEARCH = 64

Positions: TypeAlias = NDArray[np.intp]


class Search(NamedTuple):
    rules: Rules  # By which the main family must be labelled.
    # From the pool, the main family's labels and where those are, to the neighbours' positions. None if it fails.
    find: Callable[[Pool, NDArray[np.uint32], NDArray[np.bool_]], Positions | None]


def plan(main: list[Part], odd: list[Any], rules: Rules) -> Search | None:
    """`odd` has canonical values. None if there is no quick way to their neighbours."""
    family = main[0].family
    families = families_of(odd, rules.canonical)
    near_families = {each for each in set(families) if _may_be_near(each, family, rules)}
    related = list(itertools.compress(odd, map(near_families.__contains__, families)))
    if not related:
        return Search(rules, lambda *_: np.empty(0, np.intp))
    if family == "real" and not rules.sorts:
        return Search(rules, partial(_by_hash, related, main))
    # Times have an order even where hashing was asked for, and far slower hashes.
    can_sort = rules.sorts or isinstance(family, times.Scale)
    if can_sort and len(related) * MAIN_VALUES_A_SEARCH <= sum(len(part.column) for part in main):
        return Search(replace(rules, purpose="order"), partial(_by_order, related, rules))
    return None


def _may_be_near(odd_family: object, main_family: object, rules: Rules) -> bool:
    if odd_family == "missing":
        return False
    if rules.needs_order or main_family == ENCODED:
        return True
    if odd_family is None:
        # A canonical time is of a private type, which no other object is equal to.
        return rules.sorts or not isinstance(main_family, times.Scale)
    return odd_family == main_family


def _one_of_each(labels: NDArray[np.uint32], positions: Positions) -> Positions:
    """One of the positions for each of the labels there, in the order of the labels."""
    found = np.full(int(labels.max(initial=0)) + 1, -1)
    found[labels[positions]] = positions
    return found[found >= 0]


def _by_order(
    values: list[Any], rules: Rules, pool: Pool, labels: NDArray[np.uint32], is_main: NDArray[np.bool_]
) -> Positions | None:
    """For each value, the main values on either side of its place."""
    in_order = _one_of_each(labels, np.flatnonzero(is_main))

    def main_value(place: int) -> Any:
        return rules.canonical(pool.value_at(int(in_order[place])))

    try:
        places = {bisect.bisect_left(range(len(in_order)), value, key=main_value) for value in values}
    except TypeError:
        return None
    sides = [side for place in places for side in (place - 1, place) if 0 <= side < len(in_order)]
    return np.unique(in_order[sides])


def _by_hash(
    values: list[Any], main: list[Part], _: Pool, labels: NDArray[np.uint32], is_main: NDArray[np.bool_]
) -> Positions | None:
    """The main numbers whose hash one of the values may have. As in a dict, no others count as equal."""
    try:
        hashes = list(set(map(hash, values)))
    except TypeError:
        return None
    is_near = np.zeros(len(labels), bool)
    for part in main:
        is_near[part.where] = _has_hash_among(part.column, hashes)
    positions = np.flatnonzero(is_near & is_main)
    firsts = np.unique(labels[positions], return_index=True)[1]
    return np.sort(positions[firsts])


def _has_hash_among(column: Column, hashes: list[int]) -> NDArray[np.bool_]:
    """For each element of a column of numbers."""
    numbers = column.values
    wide = {"f": np.float64, "i": np.int64}.get(numbers.dtype.kind, np.uint64)
    found = np.zeros(len(numbers), bool)
    for piece in pieces(len(numbers)):
        found[piece][_core.with_hash_among(np.require(numbers[piece], wide, ["C", "A"]), hashes)] = True
    return found if column.codes is None else np.append(found, False)[column.codes]
