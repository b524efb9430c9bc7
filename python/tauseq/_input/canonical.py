"""Canonical values, whose own equality is the exact one. `treatments` says how each type becomes such a value."""

import datetime
import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import shown
from . import times, treatments
from .column import Column, Kind
from .pieces import mapped, pieces
from .scalars import INNER_MISSING
from .treatments import NESTING, Treatment


class Canonical:
    """Maps elements to values that are equal exactly when the elements are the same. A missing one becomes None.

    Python tells a date from the midnight that starts it, and NumPy does not. `days_are_instants` says whether to take
    NumPy's view. It is called only if there is a date, since the answer may take a look at all the elements.

    With `needs_order`, a missing value within a tuple or a list is an error.
    """

    def __init__(self, *, days_are_instants: Callable[[], bool] = lambda: False, needs_order: bool = False) -> None:
        self._days_are_instants = days_are_instants
        self._needs_order = needs_order
        self._treatments: dict[type, Treatment] = {}

    def treatment(self, kind: type) -> Treatment:
        """Returns the treatment of `kind`, which stays the same for as long as this object lasts."""
        if kind not in self._treatments:
            treatment = treatments.of(kind)
            is_plain_date = issubclass(kind, datetime.date) and treatment.convert is None
            if is_plain_date and self._days_are_instants():
                treatment = treatments.TIME._replace(read=treatment.read)
            self._treatments[kind] = treatment
        return self._treatments[kind]

    def __call__(self, element: object) -> Any:
        """Returns the canonical value of `element`."""
        family, convert, unwrap, is_missing, _ = self.treatment(type(element))
        if convert is not None:
            return convert(element)
        if unwrap is not None:
            inner = unwrap(element)
            return element if inner is element else self(inner)
        if family in NESTING:
            return NESTING[family](self._of_items(element))
        if is_missing is not None and is_missing(element):
            return None
        return element

    def _of_items(self, nest: Any) -> list[Any]:
        """Returns the canonical values of the items of `nest`, which is a tuple or a list."""
        values = [self(item) for item in nest]
        if self._needs_order and any(value is None for value in values):
            raise ValueError(f"{shown(nest)} holds a missing value, which has no place in an order: fill it in first")
        return [INNER_MISSING if value is None else value for value in values]

    def of_lists(self, lists: list[Any]) -> list[Any]:
        """Returns the `lists` with canonical values. Only the elements that may change are converted."""
        positions = np.flatnonzero(self._may_change(lists, are_inner=False))
        if not len(positions):
            return lists
        values = _joined(lists)
        for position in positions.tolist():
            values[position] = self(values[position])
        bounds = itertools.accumulate(map(len, lists), initial=0)
        return [values[start:end] for start, end in itertools.pairwise(bounds)]

    def _may_change(self, lists: list[Any], are_inner: bool) -> NDArray[np.bool_]:
        """Returns, for each element of the `lists` end to end, whether its canonical value may be another object.

        If the elements `are_inner`, they are the items of tuples or lists, where None changes to `INNER_MISSING`.
        """
        survey = _core.Survey(lists)
        codes = survey.codes()
        # A survey has room for only a limited number of types. The elements of any further type are all converted.
        changes = codes >= len(survey.types)
        for code, kind in enumerate(survey.types):
            family, convert, unwrap, is_missing, _ = self.treatment(kind)
            always_changes = convert is not None or unwrap is not None or (family == "missing" and are_inner)
            if always_changes:
                changes |= codes == code
            elif is_missing is not None:
                changes[codes == code] = mapped(is_missing, survey.objects(code))
            elif family in NESTING:
                changes[codes == code] = self._hold_a_change(survey.objects(code))
        return changes

    def _hold_a_change(self, nests: list[Any]) -> NDArray[np.bool_]:
        """Returns, for each tuple or list in `nests`, whether any of its items may change."""
        item_positions = np.flatnonzero(self._may_change([_joined(nests)], are_inner=True))
        holds_change = np.zeros(len(nests), bool)
        if len(item_positions):
            nest_ends = np.cumsum(mapped(len, nests))
            holds_change[np.searchsorted(nest_ends, item_positions, "right")] = True
        return holds_change


def _joined(lists: Sequence[Iterable[Any]]) -> list[Any]:
    """Returns the items of the `lists` end to end."""
    joined: list[Any] = []
    for piece in pieces(len(lists)):
        joined += itertools.chain.from_iterable(lists[piece])
    return joined


def holds_datetime64(column: Column) -> bool:
    """Returns whether one of NumPy's datetimes is among the objects of `column`, at any depth."""
    if column.is_list():
        return _has_datetime64(column.values)
    if column.kind in (Kind.RECORDS, Kind.LISTS):
        return any(_has_datetime64(column.fetch(piece)) for piece in pieces(column.size))
    return False


def _has_datetime64(elements: Sequence[Any]) -> bool:
    """Returns whether a datetime64, or a date that came from one, is among the `elements` or within one of them."""
    survey = _core.Survey([elements])
    if any(kind in (np.datetime64, times.Day) for kind in survey.types):
        return True
    for code, kind in enumerate(survey.types):
        treatment = treatments.of(kind)
        if treatment.family in NESTING:
            if _has_datetime64(_joined(survey.objects(code))):
                return True
        elif treatment.unwrap is not None:
            wrappers = survey.objects(code)
            pairs = zip(wrappers, mapped(treatment.unwrap, wrappers), strict=True)
            # An element that `unwrap` leaves as it is has nothing within it.
            contents = [inner for wrapper, inner in pairs if inner is not wrapper]
            if _has_datetime64(contents):
                return True
    return False
