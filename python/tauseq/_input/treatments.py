"""The one table that says how the elements of each type are treated.

Most types are compared as they are. A type is converted where its own equality is not the exact one: NumPy's scalars
round when they are compared, a NaN is unequal to itself, and times differ in their units. Where a type has a reader,
many elements are converted in bulk instead, to a column that needs no comparison of objects.
"""

import datetime
import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import arrow_, bulk, libraries, scalars, times, wrappers


class Treatment(NamedTuple):
    """How to get from an element to a value whose own equality is the exact one."""

    # Converted elements of two families are never equal. Without one, an element may be equal to anything.
    family: str | None = None
    convert: Callable[[Any], Any] | None = None  # Gives a value whose own equality is exact, or None if it is missing.
    unwrap: Callable[[Any], Any] | None = None  # Gives the element inside, which is then treated by its own type.
    is_missing: Callable[[Any], bool] | None = None  # Finds the missing ones in a type that is otherwise exact.
    read: bulk.Reader | None = None

    def needs_no_conversion(self) -> bool:
        return self.convert is None and self.unwrap is None and self.family not in NESTING


UNKNOWN = Treatment()
TIME = Treatment("time", times.exact)
# The fields of tuples and the items of lists are treated in turn.
NESTING = {"tuple": tuple, "list": list}

_Test: TypeAlias = Callable[[type], bool]


def _exactly(*kinds: type) -> _Test:
    return lambda kind: kind in kinds


def _any(*bases: type) -> _Test:
    return lambda kind: issubclass(kind, bases)


def _like(base: type, *more_methods: str) -> _Test:
    """The base, and those of its subclasses that have no equality or order of their own."""
    methods = ("__eq__", "__lt__", "__hash__", *more_methods)
    return lambda kind: issubclass(kind, base) and all(getattr(kind, name) is getattr(base, name) for name in methods)


def _of_pandas(*names: str) -> _Test:
    """The classes with these names, or the classes of the markers with them."""

    def test(kind: type) -> bool:
        if (pandas := libraries.if_imported("pandas")) is None:
            return False
        found = (getattr(pandas, name) for name in names)
        return any(kind is each or (kind is type(each) and not isinstance(each, type)) for each in found)

    return test


def _of_numpy(type_codes: str) -> _Test:
    return _exactly(*(np.dtype(code).type for code in type_codes))


def _missing(_: object) -> None:
    return None


# The first row that takes a type decides.
_TABLE: list[tuple[_Test, Treatment]] = [
    # Python's usual types.
    (_exactly(type(None)), Treatment("missing")),
    (_exactly(str), Treatment("str", read=bulk.strings)),
    (_exactly(bytes), Treatment("bytes", read=bulk.strings)),
    (_exactly(times.Ticks), Treatment("time")),
    (_like(int), Treatment("real", read=bulk.integers)),
    (_like(tuple, "__iter__"), Treatment("tuple", read=bulk.tuples)),
    (_like(list, "__iter__"), Treatment("list")),
    # NumPy's scalars.
    (_of_numpy("?bBhHiIlLqQ"), Treatment("real", np.generic.item, read=bulk.numbers)),
    (_of_numpy("efdgFDG"), Treatment(None, scalars.exact_number, read=bulk.numbers)),
    (_of_numpy("Mm"), Treatment(None, times.exact, read=bulk.numpy_times)),
    (_of_numpy("U"), Treatment("str", str.__str__, read=bulk.strings)),
    (_of_numpy("S"), Treatment("bytes", bytes, read=bulk.strings)),
    (_exactly(np.void, np.record), Treatment(unwrap=scalars.of_array, read=bulk.numpy_records)),
    # Times.
    (_of_pandas("NA", "NaT"), Treatment("missing", _missing)),
    (_of_pandas("Timestamp", "Timedelta"), TIME._replace(read=bulk.pandas_times)),
    (_exactly(datetime.datetime), TIME._replace(read=bulk.datetimes)),
    (_exactly(datetime.timedelta), TIME._replace(read=bulk.durations)),
    (_exactly(datetime.date), Treatment("date", read=bulk.dates)),
    (_any(datetime.datetime, datetime.timedelta, times.Day, np.datetime64, np.timedelta64), TIME),
    (_like(datetime.date), Treatment("date")),
    (_like(datetime.time), Treatment("time of day")),
    # Other numbers.
    (_exactly(complex), Treatment("complex", scalars.exact_number, read=bulk.numbers)),
    (_any(complex, np.inexact), Treatment(None, scalars.exact_number)),
    (_like(float), Treatment("real", is_missing=math.isnan, read=bulk.floats)),
    (_any(float), Treatment(is_missing=lambda number: number != number)),
    (_like(Decimal), Treatment("real", is_missing=Decimal.is_nan)),
    (_any(Decimal), Treatment(is_missing=Decimal.is_nan)),
    (_like(Fraction), Treatment("real")),
    # Other strings.
    (_any(np.str_), Treatment("str", str.__str__)),
    (_any(np.bytes_), Treatment("bytes", bytes)),
    (_like(str), Treatment("str")),
    (_exactly(bytearray), Treatment("bytes")),
    # What holds its value within.
    (_like(tuple), Treatment(unwrap=tuple)),
    (_like(list), Treatment(unwrap=list)),
    (_any(np.ndarray, np.void, np.ma.mvoid), Treatment(unwrap=scalars.of_array)),
    (_any(np.generic), Treatment(unwrap=np.generic.item)),
    (wrappers.is_arrow_scalar, Treatment(unwrap=arrow_.read_scalar)),
    (wrappers.holds_column, Treatment(unwrap=scalars.of_column)),
    (lambda kind: hasattr(kind, "__array__"), Treatment(unwrap=scalars.of_tensor)),
]


_IS_IMMUTABLE = 1 << 8  # Among the flags of a type.
_OF_IMMUTABLE: dict[type, Treatment] = {}


def of(kind: type) -> Treatment:
    """A class that is written in Python may get other methods at any time, so only the others are remembered."""
    if kind in _OF_IMMUTABLE:
        return _OF_IMMUTABLE[kind]
    found = next((treatment for takes, treatment in _TABLE if takes(kind)), UNKNOWN)
    if kind.__flags__ & _IS_IMMUTABLE:
        _OF_IMMUTABLE[kind] = found
    return found
