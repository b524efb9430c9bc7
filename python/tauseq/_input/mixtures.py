"""Labelling lists of any objects, and columns of different kinds.

Most data is of one family, such as numbers or datetimes, with perhaps a few odd or missing values. That main family
is labelled in bulk. The odd values are labelled as objects, together with their `neighbours`: the few main values that
they may be equal to, or sorted next to. Where that would not pay, or would not be exact, all are labelled as objects.

Take [*range(10_000), None, "n/a", Fraction(7)]. The ints are the main values, and are labelled as one array. None is
missing, and the last two are odd. Only three objects are then hashed: the odd values, and their one neighbour, 7.
Fraction(7) takes the label of 7, and "n/a" gets a new one.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from . import neighbours, objects
from .column import Column
from .pool import Part, Pool, as_list
from .rules import Rules
from .treatments import UNKNOWN

# Fewer values than this are converted singly in less time than it takes to set up the arrays.
_FEWEST_IN_BULK = 32

# Objects that need no conversion are hashed so fast that bulk pays only for more values, nearly all of one type.
_FEWEST_IN_BULK_IF_HASHABLE = 2048
_LEAST_SHARE_IF_HASHABLE = 7 / 8

# Labels columns of one kind, or gives None. It is passed in, since its module `labelling` imports this one.
LabelAlike: TypeAlias = Callable[[Sequence[Column], Rules], _core.Labelled | None]


class _Odd(NamedTuple):
    """The values of a pool that are not main values, and are not missing by their very type."""

    where: NDArray[np.bool_]  # For each position in the pool, whether its value is odd.
    positions: NDArray[np.intp]  # The positions at which `where` is true.
    values: list[Any]  # The canonical value at each of the `positions`.


def label(columns: Sequence[Column], rules: Rules, label_alike: LabelAlike) -> _core.Labelled:
    """Labels the values of the `columns`, and leaves their codes to the caller."""
    if sum(column.size for column in columns) < _FEWEST_IN_BULK:
        return _as_objects([as_list(column) for column in columns], rules)
    pool = Pool(columns)
    parts = pool.parts(rules.canonical) if _bulk_may_pay(pool, rules) else []
    for main in _choices_of_main(parts):
        labelled = _label_around(main, pool, rules, label_alike)
        if labelled is not None:
            return labelled
    return _as_objects(pool.lists(), rules)


def _bulk_may_pay(pool: Pool, rules: Rules) -> bool:
    """Returns whether reading the parts of `pool` in bulk may be faster than labelling all its values as objects.

    For hashing, it pays for 100 datetimes, which need converting, and for 10,000 ints with one string. It does not
    pay for 100 ints with one string, for 5,000 ints with 5,000 strings, or for 10,000 strings with one `object()`.
    """
    if rules.sorts:  # Sorting objects is so slow that bulk always pays.
        return True
    census = pool.census(rules.canonical)
    if not census:  # Some values are in buffers, and would all have to be made objects.
        return True
    commonest = max(census, key=lambda counted: counted.size)
    treatments = [counted.treatment for counted in census]
    if commonest.treatment.family in ("str", "bytes", "tuple") and UNKNOWN in treatments:
        # An object of an unknown type could be equal to any value of these families, so all must be hashed anyway.
        return False
    if all(treatment.needs_no_conversion() for treatment in treatments):
        is_long = len(pool) >= _FEWEST_IN_BULK_IF_HASHABLE
        is_nearly_one_type = commonest.size >= _LEAST_SHARE_IF_HASHABLE * len(pool)
        return is_long and is_nearly_one_type
    return True


def _as_objects(lists: list[Any], rules: Rules) -> _core.Labelled:
    return objects.label(rules.canonical.of_lists(lists), rules)


def _size(parts: Sequence[Part]) -> int:
    return sum(len(part.column) for part in parts)


def _choices_of_main(parts: list[Part]) -> list[list[Part]]:
    """Returns the sets of `parts` to try as the main values: the largest family, and then its largest part alone.

    The second choice serves a family that no one array holds. For example, no type of 64 bits holds both 2**53 + 1
    and 0.5. So among many such ints, a few floats have to be odd values.
    """
    if not parts:
        return []
    parts_by_family: dict[object, list[Part]] = {}
    for part in parts:
        parts_by_family.setdefault(part.family, []).append(part)
    largest_family = max(parts_by_family.values(), key=_size)
    if len(largest_family) == 1:
        return [largest_family]
    largest_part = max(largest_family, key=lambda part: len(part.column))
    return [largest_family, [largest_part]]


def _label_around(main: list[Part], pool: Pool, rules: Rules, label_alike: LabelAlike) -> _core.Labelled | None:
    """Labels `pool`, with the parts in `main` as its main values. Returns None if they cannot serve as such."""
    is_missing = pool.missing(rules.canonical)
    odd = _odd_values(main, is_missing, pool, rules)
    if odd is None:
        return None
    search = neighbours.plan(main, odd.values, rules)
    if search is None:
        return None

    # The main values get the labels from 0 up to `main_alphabet`.
    labelled = label_alike([part.column for part in main], search.rules)
    if labelled is None:
        return None
    main_alphabet = labelled.alphabet
    nan_label = labelled.missing  # A main value can be missing too, as a NaN is.
    labels = _spread(labelled.take_array(), main, len(pool))
    if nan_label is not None:
        is_missing |= (labels == nan_label) & ~odd.where

    # The odd values take the labels of their neighbours, or new labels.
    alphabet = main_alphabet
    if odd.values:
        near_positions = search.find(pool, labels, ~(odd.where | is_missing))
        if near_positions is None:
            return None
        together = _label_with_neighbours(odd, near_positions, pool, rules)
        if together is None:
            return None
        alphabet += _add_odd(labels, odd.positions, labels[near_positions], together, main_alphabet, rules)
        is_missing[odd.positions] = [value is None for value in odd.values]

    # The missing values get the last label, which is where sorting puts them.
    if not is_missing.any():
        return pool.labelled(labels, missing=None)
    labels[is_missing] = alphabet
    return pool.labelled(labels, missing=alphabet)


def _odd_values(main: list[Part], is_missing: NDArray[np.bool_], pool: Pool, rules: Rules) -> _Odd | None:
    """Returns the odd values of `pool`, or None if they outnumber the `main` values, so that bulk would not pay."""
    is_odd = ~is_missing
    for part in main:
        is_odd[part.where] = False
    if np.count_nonzero(is_odd) > _size(main):
        return None
    positions = np.flatnonzero(is_odd)
    return _Odd(is_odd, positions, _canonical_at(positions, pool, rules))


def _canonical_at(positions: NDArray[np.intp], pool: Pool, rules: Rules) -> list[Any]:
    if not len(positions):
        return []
    values: list[Any] = rules.canonical.of_lists([pool.values_at(positions)])[0]
    return values


def _spread(main_labels: NDArray[np.uint32], main: list[Part], pool_size: int) -> NDArray[np.uint32]:
    """Puts `main_labels`, which has the parts of `main` end to end, at their positions in the pool. Others get 0."""
    if len(main) == 1 and len(main_labels) == pool_size:
        return main_labels
    labels = np.zeros(pool_size, np.uint32)
    start = 0
    for part in main:
        end = start + len(part.column)
        labels[part.where] = main_labels[start:end]
        start = end
    return labels


def _label_with_neighbours(
    odd: _Odd, near_positions: NDArray[np.intp], pool: Pool, rules: Rules
) -> _core.Labelled | None:
    """Labels the `odd` values and then their neighbours, as objects. Returns None if they cannot be compared."""
    near_values = _canonical_at(near_positions, pool, rules)
    try:
        return objects.label([odd.values, near_values], rules)
    except TypeError:
        return None  # The error comes again when all the values are labelled as objects, and is shown from there.


def _add_odd(
    labels: NDArray[np.uint32],
    odd_positions: NDArray[np.intp],
    near_labels: NDArray[np.uint32],
    together: _core.Labelled,
    main_alphabet: int,
    rules: Rules,
) -> int:
    """Fills in `labels` at the `odd_positions`, and returns how many labels are new.

    `together` has labelled the odd values and then their neighbours, with local labels that mean nothing in `labels`.
    `near_labels` has the label that each neighbour has in `labels`.
    """
    local_of_odd, local_of_near = np.split(together.array(), [len(odd_positions)])
    # `final` maps each local label to a label for the pool. An odd value that equals a neighbour takes its label.
    final: NDArray[Any] = np.full(together.alphabet, main_alphabet, np.int64)
    final[local_of_near] = near_labels
    is_new = final == main_alphabet
    # Each new label goes just before the main label that is its place. The place `main_alphabet` is after them all.
    if rules.needs_order:
        # The local labels are in order, so the place is the label of the next neighbour, which is the least to come.
        places = np.minimum.accumulate(final[::-1])[::-1][is_new]
        moved = _moved_up(places, main_alphabet)
        labels[:] = moved[labels]
        final = moved[final]
    else:
        places = final[is_new]
    final[is_new] = places + np.arange(len(places))  # Each new label also moves up by the new labels before it.
    labels[odd_positions] = final[local_of_odd]
    return len(places)


def _moved_up(places: NDArray[Any], main_alphabet: int) -> NDArray[Any]:
    """Returns what each label from 0 to `main_alphabet` becomes when a new label goes before each of the `places`.

    Say that 10, 20 and 30 have the labels 0, 1 and 2. The odd value 25 has the place 2, so they become 0, 1 and 3.
    """
    new_labels_before = np.cumsum(np.bincount(places, minlength=main_alphabet + 1))
    return np.arange(main_alphabet + 1) + new_labels_before
