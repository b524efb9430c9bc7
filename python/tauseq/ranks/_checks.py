"""From vectors to the numbers that are counted, past every check. All calls on rank vectors come through here."""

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
_SEARCHED_AT_ONCE = 1 << 22


def checked_numbers(
    sides: Sequence[Vectors],
    shape: Shape | None,
    *,
    allows_missing: bool,
    workers: int = 1,
    advice: Advice = WITH_AXIS,
    are_votes: bool = False,
) -> list[Numbers]:
    """`shape` is that of the pairs, if each vector has its own partner. It is None if each meets all the others."""
    for side in sides:
        longest = side.lengths if isinstance(side.lengths, int) else side.lengths.max(initial=0)
        if longest > _core.MAX_LENGTH:
            raise too_long(f"a vector of {side.name}")
    ranked = [_ranking.ranked(side, workers) for side in sides]
    numbers = [each for each, _ in ranked]
    if shape is not None and not math.prod(shape):
        return numbers  # There are no pairs, so nothing is compared.
    objects = [(side, each) for side, (_, found) in zip(sides, ranked, strict=True) for each in found]

    _slips.check_nesting(objects, advice)
    _check_lengths(sides, shape)
    if not allows_missing:
        for each in numbers:
            _check_complete(each)
    _indexes.check(sides, shape)
    _slips.check_text(objects, are_votes)
    return numbers


def _check_lengths(sides: Sequence[Vectors], shape: Shape | None) -> None:
    if shape is not None:
        x, y = sides
        if (pair := _first_difference(x.lengths, y.lengths, shape)) is not None:
            raise _mismatch(x, x.pick(shape, pair), y, y.pick(shape, pair))
        return
    filled = [side for side in sides if len(side)]
    for side in filled:
        if (number := _first_difference(filled[0].length_of(0), side.lengths, side.shape)) is not None:
            raise _mismatch(filled[0], 0, side, number)


def _first_difference(x: int | NDArray[np.int64], y: int | NDArray[np.int64], shape: Shape) -> int | None:
    differs = x != y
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
    if (found := _first_missing(numbers)) is not None:
        number, position = found
        raise ValueError(
            f'{numbers.vectors.name_of(number)} has a missing value at position {position}: pass nan_policy="omit" to '
            "leave such items out"
        )


def _first_missing(numbers: Numbers) -> tuple[int, int] | None:
    """The number of a vector, and a position in it."""
    if isinstance(numbers.values, list):
        found = ((number, _first_nan(array)) for number, array in enumerate(numbers.values))
        return next(((number, position) for number, position in found if position is not None), None)
    # A sliding view is searched only if its series has a NaN.
    if _first_nan(without_overlap(numbers.values)) is None or (cell := _first_nan(numbers.values)) is None:
        return None
    if numbers.bounds is None:
        return divmod(cell, numbers.vectors.length_of(0))
    number = int(np.searchsorted(numbers.bounds[:, 1], cell, "right"))
    return number, cell - int(numbers.bounds[number, 0])


def _first_nan(array: NDArray[Any]) -> int | None:
    """Its position in the flattened array. That is never made, since a view may be far larger than its memory."""
    if array.dtype.kind != "f" or not array.size:
        return None
    row_size = array.size // len(array)
    rows = max(_SEARCHED_AT_ONCE // row_size, 1)
    for start in range(0, len(array), rows):
        is_nan = np.isnan(array[start : start + rows])
        if np.count_nonzero(is_nan):
            return start * row_size + int(is_nan.argmax())
    return None
