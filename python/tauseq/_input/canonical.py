"""Canonical values: those whose own equality is the exact one. `treatments` says how each type gets there."""

import datetime
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import shown
from . import times, treatments
from .column import Column, Kind, mapped, pieces
from .scalars import INNER_MISSING
from .treatments import NESTING, Treatment


class Canonical:
    """Maps elements to values that are equal exactly when the elements are the same. A missing one becomes None.

    Python tells a date from the midnight that starts it, and NumPy does not. `days_are_instants` says whether to take
    NumPy's view. It is called only if there is a date, since the answer may take a look at all the elements.
    """

    def __init__(self, *, days_are_instants: Callable[[], bool] = lambda: False, needs_order: bool = False) -> None:
        self._days_are_instants = days_are_instants
        self._needs_order = needs_order
        self._treatments: dict[type, Treatment] = {}

    def treatment(self, kind: type) -> Treatment:
        if kind not in self._treatments:
            found = treatments.of(kind)
            is_day = issubclass(kind, datetime.date) and found.convert is None
            if is_day and self._days_are_instants():
                found = treatments.TIME._replace(read=found.read)
            self._treatments[kind] = found
        return self._treatments[kind]

    def __call__(self, element: object) -> Any:
        family, convert, unwrap, is_missing, _ = self.treatment(type(element))
        if convert is not None:
            return convert(element)
        if unwrap is not None:
            inner = unwrap(element)
            return element if inner is element else self(inner)
        if family in NESTING:
            return NESTING[family](self._items(element))
        return None if is_missing is not None and is_missing(element) else element

    def _items(self, items: Any) -> list[Any]:
        values = [self(item) for item in items]
        if self._needs_order and any(value is None for value in values):
            raise ValueError(f"{shown(items)} holds a missing value, which has no place in an order: fill it in first")
        return [INNER_MISSING if value is None else value for value in values]

    def of_lists(self, lists: list[Any]) -> list[Any]:
        """The lists, with canonical values. Only the elements that would change are looked at singly."""
        positions = np.flatnonzero(self._would_change(lists, are_inner=False))
        if not len(positions):
            return lists
        values = _joined(lists)
        for position in positions.tolist():
            values[position] = self(values[position])
        bounds = itertools.accumulate(map(len, lists), initial=0)
        return [values[start:end] for start, end in itertools.pairwise(bounds)]

    def _would_change(self, lists: list[Any], are_inner: bool) -> NDArray[np.bool_]:
        """For each element of the lists. If they `are_inner`, they are tuples or lists within others."""
        survey = _core.Survey(lists)
        codes = survey.codes()
        changes = codes >= len(survey.types)  # The survey lists only the first 255 types.
        for code, kind in enumerate(survey.types):
            family, convert, unwrap, is_missing, _ = self.treatment(kind)
            if convert is not None or unwrap is not None or (family == "missing" and are_inner):
                changes |= codes == code
            elif is_missing is not None:
                changes[codes == code] = mapped(is_missing, survey.objects(code))
            elif family in NESTING:
                changes[codes == code] = self._hold_a_change(survey.objects(code))
        return changes

    def _hold_a_change(self, nests: list[Any]) -> NDArray[np.bool_]:
        """For each of some tuples or lists."""
        positions = np.flatnonzero(self._would_change([_joined(nests)], are_inner=True))
        holds = np.zeros(len(nests), bool)
        if len(positions):
            holds[np.searchsorted(np.cumsum(mapped(len, nests)), positions, "right")] = True
        return holds


def _joined(lists: Sequence[Iterable[Any]]) -> list[Any]:
    joined: list[Any] = []
    for part in pieces(len(lists)):
        joined += itertools.chain.from_iterable(lists[part])
    return joined


def holds_datetime64(column: Column) -> bool:
    """Whether one of NumPy's datetimes is among its elements, at any depth."""
    if column.is_list():
        return any(_finds_datetime64(column.values))
    if column.kind in (Kind.RECORDS, Kind.LISTS):
        return any(any(_finds_datetime64(column.fetch(part))) for part in pieces(column.size))
    return False


def _finds_datetime64(elements: Sequence[Any]) -> Iterator[bool]:
    survey = _core.Survey([elements])
    yield any(kind in (np.datetime64, times.Day) for kind in survey.types)
    for code, kind in enumerate(survey.types):
        treatment = treatments.of(kind)
        if treatment.family in NESTING:
            yield from _finds_datetime64(_joined(survey.objects(code)))
        elif treatment.unwrap is not None:
            outer = survey.objects(code)
            pairs = zip(outer, mapped(treatment.unwrap, outer), strict=True)
            yield from _finds_datetime64([inner for element, inner in pairs if inner is not element])
