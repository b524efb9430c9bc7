"""Where objects of a fixed size keep their values, so that the extension can copy them out in bulk.

These are the structures of CPython's and NumPy's C headers. The stable ABI does not promise them, so each is first
tried on objects whose values are known. If that fails, the type's elements are converted singly.
"""

import datetime
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core

_HEADER_BYTES = object.__basicsize__  # The number of bytes that every object starts with.
# The types of `datetime` keep their hash before their value.
_BYTES_THROUGH_HASH = _HEADER_BYTES + np.dtype(np.intp).itemsize

# A datetime keeps its second in one byte and its microsecond in the next three. NumPy has no type of three bytes, so
# the two are read as one number, in which the microsecond takes the lowest bits.
MICROSECOND_BITS = 24

# For each field by its name, this has the dtype and the offset in bytes.
_Fields: TypeAlias = dict[str, tuple[str, int]]


class Layout(NamedTuple):
    offset: int  # The number of bytes before the value, from the start of the object.
    dtype: np.dtype[Any]

    def read(self, survey: _core.Survey, code: int) -> NDArray[Any]:
        """Returns the value of each element that has `code` in `survey`."""
        contents = survey.contents(code, self.offset, self.dtype.itemsize)
        return np.require(contents.view(self.dtype), requirements="A")


def _if_right(layout: Layout, sample: object, is_right: Callable[[Any], bool]) -> Layout | None:
    """Returns `layout` if what it reads from `sample` passes `is_right`, or else None."""
    try:
        [contents] = layout.read(_core.Survey([[sample]]), 0)
    except TypeError:  # The object is too small, or the extension cannot copy contents of this size.
        return None
    return layout if is_right(contents) else None


def _with_fields(offset: int, fields: _Fields, size: int) -> Layout:
    """Returns the layout of a structure that has `size` bytes and lies at `offset`. Its `fields` may overlap."""
    formats, offsets = zip(*fields.values(), strict=True)
    dtype = np.dtype({"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": size})
    return Layout(offset, dtype)


def _of_number(kind: type) -> Layout | None:
    """Tries the layout of `float`, `complex`, or one of NumPy's numbers and booleans."""
    dtype: np.dtype[Any] = np.dtype(kind)
    sample = kind(101)
    padding = -_HEADER_BYTES % dtype.alignment  # The value starts at the next multiple of its alignment.
    layout = Layout(_HEADER_BYTES + padding, dtype)
    return _if_right(layout, sample, lambda contents: bool(contents == sample))


def _of_time64(kind: type) -> Layout | None:
    """Tries the layout of datetime64 or timedelta64.

    The field `unit` spans both the base unit and its `multiple`, so it tells "7s" from "s" as well as from "7m".
    """
    fields = {"ticks": ("i8", 0), "unit": ("i8", 8), "multiple": ("i4", 12)}
    layout = _with_fields(_HEADER_BYTES, fields, size=16)
    return _if_right(layout, kind(101, "7s"), lambda contents: (contents["ticks"], contents["multiple"]) == (101, 7))


def _of_timedelta() -> Layout | None:
    fields = {"days": ("i4", 0), "seconds": ("i4", 4), "microseconds": ("i4", 8)}
    layout = _with_fields(_BYTES_THROUGH_HASH, fields, size=12)
    return _if_right(layout, datetime.timedelta(-1, 2, 3), lambda contents: contents.item() == (-1, 2, 3))


def _day_fields(start: int) -> _Fields:
    """Returns the fields that dates and datetimes share, for a year that lies at the offset `start`."""
    return {"year": (">u2", start), "month": ("u1", start + 2), "day": ("u1", start + 3)}


def _of_date() -> Layout | None:
    # A date too has the byte that says whether there is a time zone, which is skipped.
    layout = _with_fields(_BYTES_THROUGH_HASH + 1, _day_fields(0), size=4)
    return _if_right(layout, datetime.date(2001, 2, 3), lambda contents: contents.item() == (2001, 2, 3))


def _of_datetime() -> Layout | None:
    fields = {
        "has_zone": ("u1", 0),
        **_day_fields(1),
        "hour": ("u1", 5),
        "minute": ("u1", 6),
        "second_and_microsecond": (">u4", 7),
    }
    layout = _with_fields(_BYTES_THROUGH_HASH, fields, size=12)
    sample = datetime.datetime(2001, 2, 3, 4, 5, 6, 700_000, datetime.UTC)
    expected = (1, 2001, 2, 3, 4, 5, (6 << MICROSECOND_BITS) + 700_000)
    return _if_right(layout, sample, lambda contents: contents.item() == expected)


def _try(kind: type) -> Layout | None:
    if kind is datetime.timedelta:
        return _of_timedelta()
    if kind is datetime.date:
        return _of_date()
    if kind is datetime.datetime:
        return _of_datetime()
    if kind in (np.datetime64, np.timedelta64):
        return _of_time64(kind)
    return _of_number(kind)


# The result for each type that has been tried.
_TRIED_LAYOUTS: dict[type, Layout | None] = {}


def of(kind: type) -> Layout | None:
    """Returns the layout of `kind`, or None if this interpreter has another.

    `kind` must be `float`, `complex`, a date, datetime or timedelta, or NumPy's type for a number, a boolean or a time.
    It must not be a subclass.
    """
    if kind not in _TRIED_LAYOUTS:
        _TRIED_LAYOUTS[kind] = _try(kind)
    return _TRIED_LAYOUTS[kind]
