"""Where objects of a fixed size keep their values, so that the extension can copy them out in bulk.

These are the structures of CPython's and NumPy's C headers. The stable ABI does not promise them, so each is first
tried on objects whose values are known. If that fails, the type's elements are converted singly.
"""

import datetime
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core

_HEADER = object.__basicsize__
_AFTER_HASH = _HEADER + np.dtype(np.intp).itemsize  # The types of `datetime` keep their hash first.


class Layout(NamedTuple):
    offset: int
    dtype: np.dtype[Any]

    def read(self, survey: _core.Survey, code: int) -> NDArray[Any]:
        """The contents of each element that has this code."""
        contents = survey.contents(code, self.offset, self.dtype.itemsize)
        return np.require(contents.view(self.dtype), requirements="A")


def _if_right(layout: Layout, sample: object, is_right: Callable[[Any], bool]) -> Layout | None:
    try:
        [contents] = layout.read(_core.Survey([[sample]]), 0)
    except TypeError:  # The object is too small, or the size is unknown to the extension.
        return None
    return layout if is_right(contents) else None


def _with_fields(offset: int, fields: dict[str, tuple[str, int]], size: int) -> Layout:
    """`fields` has each field's type and place. Two fields may overlap."""
    formats, offsets = zip(*fields.values(), strict=True)
    return Layout(offset, np.dtype({"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": size}))


def _of_number(kind: type) -> Layout | None:
    """For `float`, `complex`, and NumPy's numbers and booleans."""
    dtype: np.dtype[Any] = np.dtype(kind)
    sample = kind(101)
    padding = -_HEADER % dtype.alignment
    return _if_right(Layout(_HEADER + padding, dtype), sample, lambda contents: bool(contents == sample))


def _of_time64(kind: type) -> Layout | None:
    """For datetime64 and timedelta64. `unit` is equal where their units and the multiples of those are."""
    layout = _with_fields(_HEADER, {"ticks": ("i8", 0), "unit": ("i8", 8), "multiple": ("i4", 12)}, 16)
    return _if_right(layout, kind(101, "7s"), lambda contents: (contents["ticks"], contents["multiple"]) == (101, 7))


def _of_timedelta() -> Layout | None:
    layout = _with_fields(_AFTER_HASH, {"days": ("i4", 0), "seconds": ("i4", 4), "microseconds": ("i4", 8)}, 12)
    return _if_right(layout, datetime.timedelta(-1, 2, 3), lambda contents: contents.item() == (-1, 2, 3))


_DAY = {"year": (">u2", 0), "month": ("u1", 2), "day": ("u1", 3)}


def _of_date() -> Layout | None:
    layout = _with_fields(_AFTER_HASH + 1, _DAY, 4)
    return _if_right(layout, datetime.date(2001, 2, 3), lambda contents: contents.item() == (2001, 2, 3))


def _of_datetime() -> Layout | None:
    """The microseconds take three bytes, so `fine` has them below the second."""
    day = {name: (dtype, place + 1) for name, (dtype, place) in _DAY.items()}
    fields = {"has_zone": ("u1", 0), **day, "hour": ("u1", 5), "minute": ("u1", 6), "fine": (">u4", 7)}
    sample = datetime.datetime(2001, 2, 3, 4, 5, 6, 700_000, datetime.UTC)
    expected = (1, 2001, 2, 3, 4, 5, (6 << 24) + 700_000)
    return _if_right(_with_fields(_AFTER_HASH, fields, 12), sample, lambda contents: contents.item() == expected)


_TRIED: dict[type, Layout | None] = {}


def of(kind: type) -> Layout | None:
    """For the types that the functions above name, and not for their subclasses."""
    if kind not in _TRIED:
        of_python = {datetime.timedelta: _of_timedelta, datetime.date: _of_date, datetime.datetime: _of_datetime}
        if kind in of_python:
            _TRIED[kind] = of_python[kind]()
        else:
            _TRIED[kind] = _of_time64(kind) if kind in (np.datetime64, np.timedelta64) else _of_number(kind)
    return _TRIED[kind]
