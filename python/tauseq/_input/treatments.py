"""The one table that says how the elements of each type are treated.

Most types are compared as they are. A type is converted where its own equality is not the exact one:

| Elements                                   | What `==` says          | What they become              |
|--------------------------------------------|-------------------------|-------------------------------|
| np.int64(2**53 + 1) and np.float64(2**53)  | Equal, since it rounds  | An int and a float, unequal   |
| Two NaNs, or a NaN and pandas.NA           | Unequal, or no answer   | None, the one missing value   |
| Both 1:30s when the clocks go back an hour | Equal, in the same zone | `times.Ticks`, an hour apart  |
| np.array([1, 2]) and [1, 2]                | An array, and no answer | The list [1, 2]               |

Where a type has a reader, many elements are converted in bulk instead, to a column that needs no comparison of objects.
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

    # The canonical values of two families, such as "real" and "str", are never equal. None means that the type does
    # not tell the family, so that an element may be equal to anything.
    family: str | None = None
    convert: Callable[[Any], Any] | None = None  # Gives the element's canonical value, or None if it is missing.
    unwrap: Callable[[Any], Any] | None = None  # Gives the element inside, which is then treated by its own type.
    is_missing: Callable[[Any], bool] | None = None  # Finds the missing elements of a type that is otherwise exact.
    read: bulk.Reader | None = None  # Converts all the elements of the type at once.

    def needs_no_conversion(self) -> bool:
        """Returns whether an element is its own canonical value, unless it is missing."""
        return self.convert is None and self.unwrap is None and self.family not in NESTING


# A type that no row of the table takes, such as a user's class, is compared as it is.
UNKNOWN = Treatment()
TIME = Treatment("time", times.exact)
# The items of these families are treated in turn, and then put in a new container of the type that is given here.
NESTING = {"tuple": tuple, "list": list}

_TypeTest: TypeAlias = Callable[[type], bool]


def _exactly(*kinds: type) -> _TypeTest:
    """Takes the `kinds`, and none of their subclasses."""
    return lambda kind: kind in kinds


def _any(*bases: type) -> _TypeTest:
    """Takes the `bases` and all their subclasses."""
    return lambda kind: issubclass(kind, bases)


def _like(base: type, *more_methods: str) -> _TypeTest:
    """Takes `base`, and each subclass that keeps its equality, order, hash and `more_methods`.

    `_like(int)` takes `bool`, but not a subclass of `int` that has an `__eq__` of its own.
    """
    methods = ("__eq__", "__lt__", "__hash__", *more_methods)

    def takes(kind: type) -> bool:
        return issubclass(kind, base) and all(getattr(kind, method) is getattr(base, method) for method in methods)

    return takes


def _of_pandas(*names: str) -> _TypeTest:
    """Takes the classes of pandas that have these `names`. For the name of a marker, such as NA, it takes its class."""

    def takes(kind: type) -> bool:
        pandas = libraries.if_imported("pandas")
        if pandas is None:
            return False
        for name in names:
            named = getattr(pandas, name)
            named_class = named if isinstance(named, type) else type(named)
            if kind is named_class:
                return True
        return False

    return takes


def _of_numpy(type_codes: str) -> _TypeTest:
    """Takes NumPy's scalar types that have these `type_codes`, and none of their subclasses."""
    kinds = [np.dtype(code).type for code in type_codes]
    return _exactly(*kinds)


def _to_none(_: object) -> None:
    """Converts a marker of a missing value to its canonical value, which is None."""


# The first row that takes a type decides. So a later row for `_any(float)` gets only what `_like(float)` has left.
_TREATMENTS: list[tuple[_TypeTest, Treatment]] = [
    # Python's usual types.
    (_exactly(type(None)), Treatment("missing")),
    (_exactly(str), Treatment("str", read=bulk.strings)),
    (_exactly(bytes), Treatment("bytes", read=bulk.strings)),
    (_exactly(times.Ticks), Treatment("time")),
    (_like(int), Treatment("real", read=bulk.integers)),
    (_like(tuple, "__iter__"), Treatment("tuple", read=bulk.tuples)),
    (_like(list, "__iter__"), Treatment("list")),
    # NumPy's scalars: booleans and integers, floats and complex numbers, times, strings, byte strings and records.
    (_of_numpy("?bBhHiIlLqQ"), Treatment("real", np.generic.item, read=bulk.numbers)),
    (_of_numpy("efdgFDG"), Treatment(None, scalars.exact_number, read=bulk.numbers)),
    (_of_numpy("Mm"), Treatment(None, times.exact, read=bulk.numpy_times)),
    (_of_numpy("U"), Treatment("str", str.__str__, read=bulk.strings)),
    (_of_numpy("S"), Treatment("bytes", bytes, read=bulk.strings)),
    (_exactly(np.void, np.record), Treatment(unwrap=scalars.of_array, read=bulk.numpy_records)),
    # Times.
    (_of_pandas("NA", "NaT"), Treatment("missing", _to_none)),
    (_of_pandas("Timestamp", "Timedelta"), TIME._replace(read=bulk.pandas_times)),
    (_exactly(datetime.datetime), TIME._replace(read=bulk.datetimes)),
    (_exactly(datetime.timedelta), TIME._replace(read=bulk.durations)),
    (_exactly(datetime.date), Treatment("date", read=bulk.dates)),
    (_any(datetime.datetime, datetime.timedelta, times.Day, np.datetime64, np.timedelta64), TIME),
    (_like(datetime.date), Treatment("date")),
    (_like(datetime.time), Treatment("time of day")),
    # Other numbers. A subclass with an equality of its own has no family.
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
    # Elements that hold their value within: tuples and lists that iterate in their own way, arrays and columns.
    (_like(tuple), Treatment(unwrap=tuple)),
    (_like(list), Treatment(unwrap=list)),
    (_any(np.ndarray, np.void, np.ma.mvoid), Treatment(unwrap=scalars.of_array)),
    (_any(np.generic), Treatment(unwrap=np.generic.item)),
    (wrappers.is_arrow_scalar, Treatment(unwrap=arrow_.read_scalar)),
    (wrappers.holds_column, Treatment(unwrap=scalars.of_column)),
    (lambda kind: hasattr(kind, "__array__"), Treatment(unwrap=scalars.of_tensor)),
]


_IMMUTABLE_TYPE_FLAG = 1 << 8  # This is CPython's `Py_TPFLAGS_IMMUTABLETYPE`.
_TREATMENT_OF_IMMUTABLE: dict[type, Treatment] = {}


def of(kind: type) -> Treatment:
    """Returns the treatment of `kind`.

    Only that of an immutable type is remembered, since a class written in Python may get other methods at any time.
    """
    if kind in _TREATMENT_OF_IMMUTABLE:
        return _TREATMENT_OF_IMMUTABLE[kind]
    treatment = _look_up(kind)
    if kind.__flags__ & _IMMUTABLE_TYPE_FLAG:
        _TREATMENT_OF_IMMUTABLE[kind] = treatment
    return treatment


def _look_up(kind: type) -> Treatment:
    for takes, treatment in _TREATMENTS:
        if takes(kind):
            return treatment
    return UNKNOWN
