"""The values of several columns end to end, divided into parts by their types."""

import bisect
import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from . import times
from .canonical import Canonical
from .column import Column, Kind
from .treatments import Treatment

_SCALES = {Kind.DATETIME: times.Scale.NAIVE, Kind.DATETIME_UTC: times.Scale.UTC, Kind.DURATION: times.Scale.DURATION}

# The family of encoded values, which may be equal to those of any other.
ENCODED = "encoded"


class Part(NamedTuple):
    """Some of the values, as a column with no Python objects but plain strings."""

    family: object  # Like that of a `Treatment`, but times go by their scale, and tuples by their width.
    column: Column
    where: slice | NDArray[np.bool_]  # Its positions in the pool.


def families_of(values: list[Any], canonical: Canonical) -> list[object]:
    """The family of each canonical value, as in `Part`. None for one that may be equal to anything."""
    by_type = {kind: canonical.treatment(kind).family for kind in set(map(type, values))}
    families: list[object] = list(map(by_type.__getitem__, map(type, values)))
    if not {"time", "tuple"}.isdisjoint(by_type.values()):
        for index, value in enumerate(values):
            if families[index] == "time":
                families[index] = value.scale
            elif families[index] == "tuple":
                families[index] = ("tuple", len(value))
    return families


def _family_of_column(column: Column) -> object:
    """None unless it can be a part as it is."""
    column = column.whole_buffer()
    if column.kind is Kind.RECORDS:
        return "tuple", len(column.values.fields)
    if column.kind is Kind.ENCODED:
        return ENCODED
    if column.kind is Kind.DURATION and np.datetime_data(column.values.dtype)[0] in ("Y", "M", "generic"):
        return None  # These are no lengths of time.
    if column.kind is Kind.PLAIN and isinstance(column.values, np.ndarray):
        return "real"
    return _SCALES.get(column.kind)


def as_list(column: Column) -> Sequence[Any]:
    """The column's values as objects. A list is not copied."""
    return column.values if column.is_list() and column.codes is None else column.used_objects()


class Pool:
    """The lists come first, since one survey covers them. The columns that have buffers follow."""

    def __init__(self, columns: Sequence[Column]) -> None:
        has_buffer = [_family_of_column(column) is not None for column in columns]
        self._order = sorted(range(len(columns)), key=has_buffer.__getitem__)
        self._lists = [as_list(column) for column in itertools.compress(columns, np.logical_not(has_buffer))]
        self._with_codes = list(itertools.compress(columns, has_buffer))
        self._buffers = [replace(column, codes=None) for column in self._with_codes]
        self._bounds = list(itertools.accumulate(map(len, self._lists + self._buffers), initial=0))
        self._survey = _core.Survey(self._lists)
        self._codes = self._survey.codes()

    def __len__(self) -> int:
        return self._bounds[-1]

    def _of_type(self, code: int) -> NDArray[np.bool_]:
        where = np.zeros(len(self), bool)
        np.equal(self._codes, code, out=where[: len(self._codes)])
        return where

    def census(self, canonical: Canonical) -> list[tuple[int, Treatment]] | None:
        """For each type, how many values have it, and their treatment. None unless all the values are objects."""
        if self._buffers:
            return None
        types = enumerate(self._survey.types)
        return [(int(np.count_nonzero(self._codes == code)), canonical.treatment(kind)) for code, kind in types]

    def missing(self, canonical: Canonical) -> NDArray[np.bool_]:
        """Where the type tells that the value is missing."""
        where = np.zeros(len(self), bool)
        for code, kind in enumerate(self._survey.types):
            if canonical.treatment(kind).family == "missing":
                where |= self._of_type(code)
        return where

    def parts(self, canonical: Canonical) -> list[Part]:
        """All that can be had in bulk."""
        listed = (self._part_of_type(code, canonical) for code in range(len(self._survey.types)))
        parts = [part for part in listed if part is not None]
        for column, start in zip(self._buffers, self._bounds[len(self._lists) :], strict=False):
            parts.append(Part(_family_of_column(column), column, slice(start, start + len(column))))
        return parts

    def _part_of_type(self, code: int, canonical: Canonical) -> Part | None:
        treatment = canonical.treatment(self._survey.types[code])
        found = None if treatment.read is None else treatment.read(self._survey, code)
        if found is None:
            return None
        # The column of these does not tell their family: strings are a list, and dates look like instants.
        family = treatment.family if treatment.family in ("str", "bytes", "date") else _family_of_column(found.column)
        if family is None:
            return None
        where = self._of_type(code)
        if found.fits is not None:
            where[where] = found.fits
        return Part(family, found.column, where)

    def values_at(self, positions: NDArray[np.intp]) -> list[Any]:
        """The values at some positions, which ascend, as objects."""
        values: list[Any] = []
        cuts = np.searchsorted(positions, self._bounds)
        for index in np.flatnonzero(np.diff(cuts)).tolist():
            values += self._column(index).elements_at(positions[cuts[index] : cuts[index + 1]] - self._bounds[index])
        return values

    def value_at(self, position: int) -> Any:
        index = bisect.bisect_right(self._bounds, position) - 1
        return self._column(index).element(position - self._bounds[index])

    def _column(self, index: int) -> Column:
        is_list = index < len(self._lists)
        return Column.plain(self._lists[index]) if is_list else self._buffers[index - len(self._lists)]

    def lists(self) -> list[Any]:
        """All the values as objects, in a list for each of the columns as they were given."""
        return self._as_given(self._lists + [column.used_objects() for column in self._with_codes])

    def labelled(self, labels: NDArray[np.uint32], missing: int | None) -> _core.Labelled:
        """The columns as they were given, from a label for each position."""
        pieces = self._as_given([labels[start:end] for start, end in itertools.pairwise(self._bounds)])
        labelled = _core.Labelled.of_array(np.concatenate(pieces) if self._buffers else labels, missing)
        labelled.cut(np.array([len(piece) for piece in pieces], np.int64))
        return labelled

    def _as_given(self, pooled: list[Any]) -> list[Any]:
        by_index = dict(zip(self._order, pooled, strict=True))
        return [by_index[index] for index in range(len(pooled))]
