"""The shim for arbitrary objects, which are labelled through `__hash__` and `__eq__`, or `__lt__`.

Elements are first made canonical wherever their own equality is not the exact one: missing markers, NumPy
scalars (which round when compared) and times. All other objects are compared as they are.
"""

import datetime
import itertools
import sys
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .. import _core
from .._base.errors import is_refusal, shown
from . import arrow_, containers, numpy_, times, wrappers
from .column import pieces

# Built-in types that can be equal to each other share a family. Types of two families never are.
_FAMILY: dict[type, str] = {
    **{kind: kind.__name__ for kind in (str, bytes, tuple, list, complex, datetime.date, datetime.time, times.Ticks)},
    **dict.fromkeys((int, bool, float, Fraction, Decimal), "real"),
    bytearray: "bytes",
}
_KEY_ADVICE = "convert them with a key=, such as tuple for lists, frozenset for sets, or its sorted items for a dict"


def label(lists: list[list[Any]], purpose: str, has_datetime_column: bool, name: str) -> _core.Labelled:
    """`name` is that of the first list."""
    needs_order = purpose in ("order", "rank")
    lists, users_error = _canonical_lists(lists, has_datetime_column, needs_order), None
    if purpose in ("auto", "hash"):
        try:
            return _core.label_objects(lists, None)
        except TypeError as error:  # Which is how any object says that it has no hash.
            if not is_refusal(error):
                users_error = error
            elif purpose == "hash":
                error.add_note(f'algorithm="hash" needs hashable elements: {_KEY_ADVICE}')
            if purpose == "hash":
                raise
    try:
        return _core.label_objects(lists if needs_order else _by_family(lists), _check_conflict)
    except TypeError as error:
        if not is_refusal(error):
            raise
        if users_error is not None:
            raise users_error from users_error.__cause__
        if times.Ticks in _types_in(lists):
            raise TypeError(times.UNORDERED) from None
        if purpose == "rank":
            error.add_note(f"Cannot rank {name}: give its values one type, or leave out a column of names")
        else:
            needed = "hashable or ordered" if purpose == "auto" else "ordered"
            error.add_note(f"The elements must be {needed} here: {_KEY_ADVICE}")
        raise


def _canonical_lists(lists: list[list[Any]], days_are_instants: bool, needs_order: bool) -> list[list[Any]]:
    canonical = Canonical(days_are_instants=days_are_instants, needs_order=needs_order)
    if canonical.leaves_alone(lists):
        return lists
    converted = [[canonical(element) for element in elements] for elements in lists]
    return _canonical_lists(lists, True, needs_order) if canonical.should_take_days_as_instants() else converted


def _types_in(lists: Iterable[list[Any]], *, inner: bool = False) -> set[type]:
    """The types of the elements or, if those are all tuples and lists, of what is `inner` to them."""
    types: set[type] = set()
    for elements in lists:
        for part in pieces(len(elements)):
            types.update(map(type, itertools.chain.from_iterable(elements[part]) if inner else elements[part]))
    return types


def _check_conflict(x: object, y: object) -> None:
    """`<` and `==` disagree on whether these are the same. That is harmless if `==` is mere identity."""
    if any(type(element).__eq__ is not object.__eq__ for element in (x, y)):
        raise TypeError(
            f"cannot sort {shown(x)} and {shown(y)}: < and == disagree on whether they are the same, so < is not "
            "a total order; compare them by a key=, such as frozenset for sets, and without algorithm='sort'"
        )


def _by_family(lists: list[list[Any]]) -> list[list[Any]]:
    """Lets built-in values be sorted that Python would not, such as 1 and "1". Any order serves to find equals."""
    families = {_FAMILY.get(kind) for kind in _types_in(lists) - {type(None)}}
    if None in families or (len(families) == 1 and families.isdisjoint(("complex", "Ticks"))):
        return lists

    def tagged(value: Any) -> tuple[Any, ...]:
        family = _FAMILY[type(value)]
        if isinstance(value, times.Ticks):
            return family, value.scale.name, value.value
        return (family, value.real, value.imag) if isinstance(value, complex) else (family, value)

    return [[None if value is None else tagged(value) for value in values] for values in lists]


class _InnerMissing:
    """The missing value within a tuple or list. Unlike None it can be sorted, after everything else."""

    def __lt__(self, other: object) -> bool:
        return False

    def __gt__(self, other: object) -> bool:
        return other is not self

    def __repr__(self) -> str:
        return "None"


_INNER_MISSING = _InnerMissing()


class Canonical:
    """Maps elements to values that are equal exactly when the elements are the same. A missing one becomes None.

    Python tells a date from the midnight that starts it, and NumPy does not. `days_are_instants` takes NumPy's
    view, for the calls that involve its datetimes.
    """

    def __init__(self, *, days_are_instants: bool = False, needs_order: bool = False) -> None:
        self._days_are_instants = days_are_instants
        self._needs_order = needs_order
        self._converters: dict[type, Callable[[Any], Any] | None] = {}

    def __call__(self, element: object) -> Any:
        convert = self._converter(type(element))
        return element if convert is None else convert(element)

    def should_take_days_as_instants(self) -> bool:
        """Whether it has left dates alone although it has met NumPy's datetimes too."""
        return any(kind in self._converters for kind in (np.datetime64, times.Day)) and any(
            issubclass(kind, datetime.date) and convert is None for kind, convert in self._converters.items()
        )

    def leaves_alone(self, lists: list[list[Any]]) -> bool:
        """A quick test that no element would change."""
        types = _types_in(lists)
        if types <= {tuple, list} and type(None) in (types := _types_in(lists, inner=True)):
            return False
        return all(self._converter(kind) is None for kind in types)

    def _converter(self, kind: type) -> Callable[[Any], Any] | None:
        if kind not in self._converters:
            self._converters[kind] = self._find_converter(kind)
        return self._converters[kind]

    def _find_converter(self, kind: type) -> Callable[[Any], Any] | None:
        pandas, arrow = sys.modules.get("pandas"), sys.modules.get("pyarrow")
        if pandas is not None and kind in (type(pandas.NA), type(pandas.NaT)):
            return lambda _: None
        if arrow is not None and issubclass(kind, arrow.Scalar):
            return lambda scalar: self(arrow_.read_scalar(scalar))
        if issubclass(kind, np.datetime64 | np.timedelta64 | datetime.datetime | datetime.timedelta | times.Day):
            return times.exact
        if issubclass(kind, datetime.date):
            return times.exact if self._days_are_instants else None
        if issubclass(kind, np.ndarray | np.void | np.ma.mvoid):
            return self._array
        if wrappers.holds_column(kind):
            return self._column
        if issubclass(kind, np.floating | np.complexfloating | complex):
            return _exact_number
        if issubclass(kind, np.str_ | np.bytes_):
            return str.__str__ if issubclass(kind, str) else bytes
        if issubclass(kind, np.generic):
            return np.generic.item
        if issubclass(kind, float):
            return lambda number: None if number != number else number
        if issubclass(kind, Decimal):
            return lambda number: None if number.is_nan() else number
        # A subclass with an equality or an order of its own keeps them.
        for base in (tuple, list):
            if kind is not times.Ticks and issubclass(kind, base) and _compares_like(kind, base):
                return self._tuple if base is tuple else self._list
        return None

    def _array(self, array: Any) -> Any:
        if array is np.ma.masked:
            return None
        if array.ndim:
            return self._list(numpy_.nested_elements(array, list))
        return self(numpy_.read(np.asanyarray(array).reshape(1)).elements()[0])

    def _column(self, column: Any) -> Any:
        column = wrappers.unwrapped(column, "an element")
        if isinstance(column, np.ndarray):
            return self._array(column)
        return self._list(containers.read(column, "an element").elements())

    def _list(self, items: Iterable[Any]) -> list[Any]:
        values = [self(item) for item in items]
        if self._needs_order and any(value is None for value in values):
            raise ValueError(f"{shown(items)} holds a missing value, which has no place in an order: fill it in first")
        return [_INNER_MISSING if value is None else value for value in values]

    def _tuple(self, items: Iterable[Any]) -> tuple[Any, ...]:
        return tuple(self._list(items))


def _compares_like(kind: type, base: type) -> bool:
    return all(getattr(kind, method) is getattr(base, method) for method in ("__eq__", "__lt__", "__hash__"))


def _exact_number(number: Any) -> Any:
    """A float or complex number of any precision as the simplest Python value that holds it."""
    if number != number:
        return None
    if number.imag:
        parts = _exact_number(number.real), _exact_number(number.imag)
        return complex(*parts) if all(isinstance(part, float) for part in parts) else (_INNER_MISSING, *parts)
    with np.errstate(over="ignore"):
        rounded = float(number.real)
    return rounded if rounded == number else Fraction(*number.real.as_integer_ratio())
