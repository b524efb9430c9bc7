"""Reading ranges, iterators and other iterables, which have no buffer to offer."""

import itertools
from collections.abc import Iterator, Mapping, MappingView, Reversible, Set, Sized
from typing import Any

import numpy as np

from .. import _core
from .._base.errors import too_long
from . import numpy_, refusals
from .column import Column
from .pieces import LONGEST_PIECE, pieces


def read(iterable: Any, name: str) -> Column:
    """Reads `iterable` by iterating over it. Refuses a mapping, a set without an order, and a single value."""
    kind = type(iterable)
    if isinstance(iterable, Mapping):
        raise TypeError(
            f"{name} is a {kind.__name__}, which could mean its keys or its values: pass list({name}) for the keys in "
            f"order, or [{name}[item] for item in items] for the values as a rank vector"
        )
    # The keys of a dict are a set with an order, and so is any set that can be reversed.
    if isinstance(iterable, Set) and not isinstance(iterable, MappingView | Reversible):
        raise TypeError(f"{name} is a {kind.__name__}, which has no order: pass a list in the order that you mean")
    # Python would iterate over anything that has `__getitem__`, but without a length that might never end.
    can_iterate = hasattr(kind, "__iter__") or (hasattr(kind, "__getitem__") and isinstance(iterable, Sized))
    if not can_iterate:
        raise refusals.of_single_value(iterable, name)
    return read_iterator(iter(iterable), name)


def read_iterator(iterator: Iterator[Any], name: str) -> Column:
    """Reads `iterator` to its end, in pieces, so that Ctrl-C or the limit on lengths can stop an endless one."""
    elements: list[Any] = []
    while len(elements) <= _core.MAX_LENGTH:
        length_before = len(elements)
        elements += itertools.islice(iterator, LONGEST_PIECE)
        is_exhausted = len(elements) - length_before < LONGEST_PIECE
        if is_exhausted:
            return Column.plain(elements)
    raise too_long(name)


def read_range(numbers: range) -> Column:
    """Reads a range as an array of int32, or of int64 if need be, or as objects if its numbers are huge."""
    largest_end = max(abs(numbers.start), abs(numbers.stop))
    # The distance between the ends may be twice the largest end, and must fit an int64 as well.
    fits_64_bits = max(largest_end, abs(numbers.step)) < 2**62
    if not fits_64_bits:
        return Column.of_objects(len(numbers), lambda part: list(numbers[part]))
    fits_32_bits = largest_end < 2**31
    values = np.empty(len(numbers), np.int32 if fits_32_bits else np.int64)
    for piece in pieces(len(numbers)):
        # `arange(start, stop, step)` would not do, since it works its length out in floating point.
        length = piece.stop - piece.start
        values[piece] = np.arange(length, dtype=np.int64) * numbers.step + numbers[piece.start]
    return numpy_.read(values)
