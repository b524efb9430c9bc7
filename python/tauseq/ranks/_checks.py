"""Checking rank vectors, on their way to the numbers that are counted.

Every call on rank vectors comes through here, except the shortcut for two plain vectors of numbers.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import MismatchError, too_long
from . import _indexes, _ranking, _slips
from ._advice import WITH_AXIS, Advice
from ._layout import Numbers, Shape, Vectors, without_overlap

# The search for a NaN reads about this many numbers between two looks for Ctrl-C.
_NUMBERS_SEARCHED_AT_ONCE = 1 << 22


def checked_numbers(
    sides: Sequence[Vectors],
    shape: Shape | None,
    *,
    allows_missing: bool,
    workers: int = 1,
    advice: Advice = WITH_AXIS,
    are_votes: bool = False,
) -> list[Numbers]:
    """Returns the numbers of each side, after raising or warning of whatever is wrong with its vectors.

    If each vector has its own partner, `shape` is the shape of the pairs. If each vector meets all the others, `shape`
    is None.
    """
    for side in sides:
        longest = side.lengths if isinstance(side.lengths, int) else side.lengths.max(initial=0)
        if longest > _core.MAX_LENGTH:
            raise too_long(f"a vector of {side.name}")

    numbers = []
    objects = []
    for side in sides:
        side_numbers, side_objects = _ranking.ranked(side, workers)
        numbers.append(side_numbers)
        objects += side_objects
    if shape is not None and math.prod(shape) == 0:
        return numbers  # There are no pairs, so nothing is compared.

    _slips.check_nesting(objects, advice)
    if shape is None:
        _check_lengths_of_all(sides)
    else:
        _check_lengths_of_pairs(sides, shape)
    if not allows_missing:
        for side_numbers in numbers:
            _check_complete(side_numbers)
    _indexes.check(sides, shape)
    _slips.check_text(objects, are_votes)
    return numbers


def _check_lengths_of_pairs(sides: Sequence[Vectors], shape: Shape) -> None:
    """Raises unless each vector is as long as its partner."""
    x, y = sides
    pair = _first_difference(x.lengths, y.lengths, shape)
    if pair is not None:
        raise _mismatch(x, x.number_in_pair(shape, pair), y, y.number_in_pair(shape, pair))


def _check_lengths_of_all(sides: Sequence[Vectors]) -> None:
    """Raises unless every vector is as long as the very first vector."""
    filled_sides = [side for side in sides if len(side)]
    if not filled_sides:
        return
    first_side = filled_sides[0]
    for side in filled_sides:
        number = _first_difference(first_side.length_of(0), side.lengths, side.shape)
        if number is not None:
            raise _mismatch(first_side, 0, side, number)


def _first_difference(
    x_lengths: int | NDArray[np.int64], y_lengths: int | NDArray[np.int64], shape: Shape
) -> int | None:
    """Returns the first flat position in `shape` at which the lengths differ, or None if they agree everywhere."""
    differs = x_lengths != y_lengths
    # Two equal ints give False itself, which spares the call to NumPy.
    if differs is False or not np.count_nonzero(differs):
        return None
    return int(np.broadcast_to(differs, shape).argmax())


def _mismatch(x: Vectors, x_number: int, y: Vectors, y_number: int) -> MismatchError:
    return MismatchError(
        f"{x.name_of(x_number)} has {x.length_of(x_number)} ranks and {y.name_of(y_number)} has "
        f"{y.length_of(y_number)}, but each needs one for every item; if they are lists of items in order, convert "
        "them with ranks.from_orderings"
    )


def _check_complete(numbers: Numbers) -> None:
    """Raises if a vector has a missing value."""
    missing = _first_missing(numbers)
    if missing is not None:
        number, position = missing
        raise ValueError(
            f'{numbers.vectors.name_of(number)} has a missing value at position {position}: pass nan_policy="omit" to '
            "leave such items out"
        )


def _first_missing(numbers: Numbers) -> tuple[int, int] | None:
    """Returns the number of the first vector that has a missing value, and the position of the value in the vector."""
    if isinstance(numbers.values, list):
        for number, array in enumerate(numbers.values):
            position = _first_nan(array)
            if position is not None:
                return number, position
        return None

    # A sliding view repeats each number many times, so it is searched only if the series under it has a NaN.
    if _first_nan(without_overlap(numbers.values)) is None:
        return None
    flat_position = _first_nan(numbers.values)
    if flat_position is None:
        return None
    if numbers.bounds is None:
        return divmod(flat_position, numbers.vectors.length_of(0))
    starts, ends = numbers.bounds.T
    number = int(np.searchsorted(ends, flat_position, "right"))
    return number, flat_position - int(starts[number])


def _first_nan(array: NDArray[Any]) -> int | None:
    """Returns the position that the first NaN would have in the flattened `array`, or None if there is no NaN.

    The array is never really flattened, since a view may be far larger than its memory.
    """
    if array.dtype.kind != "f" or not array.size:
        return None
    row_size = array.size // len(array)
    rows_at_once = max(_NUMBERS_SEARCHED_AT_ONCE // row_size, 1)
    for start in range(0, len(array), rows_at_once):
        is_nan = np.isnan(array[start : start + rows_at_once])
        if np.count_nonzero(is_nan):
            return start * row_size + int(is_nan.argmax())
    return None
