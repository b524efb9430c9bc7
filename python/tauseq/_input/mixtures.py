"""Labelling lists of any objects, and columns of different kinds.

Most data is of one family, such as numbers or datetimes, with perhaps a few odd or missing values. That main family
is labelled in bulk. The odd values are labelled as objects, together with their `neighbours`: the few main values that
they may be equal to, or sorted next to. Where that would not pay, or would not be exact, all are labelled as objects.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from . import neighbours, objects
from .column import Column
from .pool import Part, Pool, as_list
from .rules import Rules
from .treatments import UNKNOWN

# Fewer values than this are converted singly in less time than it takes to set up the arrays.
FEWEST_IN_BULK = 32

# Objects that need no conversion are hashed so fast that this takes more values, and nearly all of one type.
FEWEST_IN_BULK_IF_HASHABLE = 2048
LEAST_SHARE_IF_HASHABLE = 7 / 8

LabelAlike: TypeAlias = Callable[[Sequence[Column], Rules], _core.Labelled | None]


def label(columns: Sequence[Column], rules: Rules, label_alike: LabelAlike) -> _core.Labelled:
    """Labels the columns' values, and leaves their codes to the caller. `label_alike` labels columns of one kind."""
    if sum(column.size for column in columns) < FEWEST_IN_BULK:
        return _as_objects([as_list(column) for column in columns], rules)
    pool = Pool(columns)
    parts = pool.parts(rules.canonical) if _may_pay(pool, rules) else []
    for main in _choices_of_main(parts):
        labelled = _label_around(main, pool, rules, label_alike)
        if labelled is not None:
            return labelled
    return _as_objects(pool.lists(), rules)


def _may_pay(pool: Pool, rules: Rules) -> bool:
    """Whether to read anything in bulk. Sorting objects is so slow that it always pays there."""
    census = None if rules.sorts else pool.census(rules.canonical)
    if not census:
        return True
    most, usual = max(census, key=operator.itemgetter(0))
    if usual.family in ("str", "bytes", "tuple") and any(treatment == UNKNOWN for _, treatment in census):
        return False  # An object of an unknown type could be equal to any of these, so all must be hashed anyway.
    if all(treatment.needs_no_conversion() for _, treatment in census):
        return len(pool) >= FEWEST_IN_BULK_IF_HASHABLE and most >= LEAST_SHARE_IF_HASHABLE * len(pool)
    return True


def _as_objects(lists: list[Any], rules: Rules) -> _core.Labelled:
    return objects.label(rules.canonical.of_lists(lists), rules)


def _size(parts: Sequence[Part]) -> int:
    return sum(len(part.column) for part in parts)


def _choices_of_main(parts: list[Part]) -> list[list[Part]]:
    """The largest family, and then its largest part alone: no 64-bit type holds both 2**53 + 1 and 0.5."""
    by_family: dict[object, list[Part]] = {}
    for part in parts:
        by_family.setdefault(part.family, []).append(part)
    if not by_family:
        return []
    family = max(by_family.values(), key=_size)
    return [family] if len(family) == 1 else [family, [max(family, key=lambda part: len(part.column))]]


def _label_around(main: list[Part], pool: Pool, rules: Rules, label_alike: LabelAlike) -> _core.Labelled | None:
    """None if these parts cannot serve as the main family."""
    is_missing = pool.missing(rules.canonical)
    is_odd = ~is_missing
    for part in main:
        is_odd[part.where] = False
    if np.count_nonzero(is_odd) > _size(main):
        return None
    odd_positions = np.flatnonzero(is_odd)
    odd = _canonical_at(odd_positions, pool, rules)
    search = neighbours.plan(main, odd, rules)
    if search is None:
        return None
    labelled = label_alike([part.column for part in main], search.rules)
    if labelled is None:
        return None

    alphabet = labelled.alphabet
    nan = labelled.missing
    labels = _spread(labelled.take_array(), main, len(pool))
    if nan is not None:
        is_missing |= (labels == nan) & ~is_odd
    missing = alphabet  # The missing value comes last, as sorting puts it.
    if odd:
        positions = search.find(pool, labels, ~(is_odd | is_missing))
        if positions is None:
            return None
        near = _canonical_at(positions, pool, rules)
        try:
            together = objects.label([odd, near], rules)
        except TypeError:
            return None  # The error is worded where all are labelled as objects.
        missing += _add_odd(labels, odd_positions, labels[positions], together, alphabet, rules)
        is_missing[odd_positions] = [value is None for value in odd]
    if not is_missing.any():
        return pool.labelled(labels, None)
    labels[is_missing] = missing
    return pool.labelled(labels, missing)


def _canonical_at(positions: NDArray[np.intp], pool: Pool, rules: Rules) -> list[Any]:
    if not len(positions):
        return []
    values: list[Any] = rules.canonical.of_lists([pool.values_at(positions)])[0]
    return values


def _spread(found: NDArray[np.uint32], parts: list[Part], size: int) -> NDArray[np.uint32]:
    """The parts' labels at their positions in the pool, and 0 at all others."""
    if len(parts) == 1 and len(found) == size:
        return found
    labels = np.zeros(size, np.uint32)
    start = 0
    for part in parts:
        labels[part.where] = found[start : start + len(part.column)]
        start += len(part.column)
    return labels


def _add_odd(
    labels: NDArray[np.uint32],
    odd_positions: NDArray[np.intp],
    near_labels: NDArray[np.uint32],
    together: _core.Labelled,
    alphabet: int,
    rules: Rules,
) -> int:
    """Fills in the `labels` of the odd values, and returns how many labels are new.

    `together` has labelled the odd values and then their neighbours, which have `near_labels` in the main `alphabet`.
    """
    of_odd, of_near = np.split(together.array(), [len(odd_positions)])
    # An odd value that is equal to a neighbour takes its label.
    final: NDArray[Any] = np.full(together.alphabet, alphabet, np.int64)
    final[of_near] = near_labels
    is_new = final == alphabet
    if rules.needs_order:
        # A new label goes just before that of the next neighbour, and the main labels from there on move up.
        places = np.minimum.accumulate(final[::-1])[::-1][is_new]
        moved = np.arange(alphabet + 1) + np.cumsum(np.bincount(places, minlength=alphabet + 1))
        labels[:] = moved[labels]
        final = moved[final]
    else:
        places = final[is_new]
    final[is_new] = places + np.arange(len(places))
    labels[odd_positions] = final[of_odd]
    return len(places)
