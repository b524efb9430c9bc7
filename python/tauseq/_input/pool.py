"""The values of several columns end to end, divided into parts by their types.

Take the columns np.array([7, 8]) and [1, "x", 2.5, None, 3]. Lists come first in a pool, so its positions are:

    position   0   1     2     3      4   5   6
    value      1   "x"   2.5   None   3   7   8

It has four parts. The ints at 0 and 4, the float at 2 and the array at 5 and 6 are three parts of the family "real".
The string at 1 is a part of the family "str". None is in no part, and neither is any value that has no bulk reader.
"""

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

_SCALE_OF_KIND = {
    Kind.DATETIME: times.Scale.NAIVE,
    Kind.DATETIME_UTC: times.Scale.UTC,
    Kind.DURATION: times.Scale.DURATION,
}

# This is the family of an encoded column, such as one of decimals. Its values may be equal to those of any family.
ENCODED_FAMILY = "encoded"


class Part(NamedTuple):
    """Some of a pool's values, as a column that can be labelled in bulk."""

    # The family is like that of a `Treatment`, but finer: it is a `times.Scale` for times, and ("tuple", 2) for pairs.
    family: object
    column: Column
    where: slice | NDArray[np.bool_]  # The positions of the part's values in the pool.


class TypeCount(NamedTuple):
    """How many of a pool's values have one type, and how that type is treated."""

    size: int
    treatment: Treatment


def families_of(values: list[Any], canonical: Canonical) -> list[object]:
    """Returns the family of each of the canonical `values`, as in `Part`. A value that may equal anything gets None."""
    family_of_type = {kind: canonical.treatment(kind).family for kind in set(map(type, values))}
    families: list[object] = list(map(family_of_type.__getitem__, map(type, values)))
    need_refining = "time" in family_of_type.values() or "tuple" in family_of_type.values()
    if need_refining:
        for index, value in enumerate(values):
            if families[index] == "time":
                families[index] = value.scale
            elif families[index] == "tuple":
                families[index] = ("tuple", len(value))
    return families


def _family_of_column(column: Column) -> object:
    """Returns the family that `column` has as a `Part`, or None if its buffer cannot be a part as it is."""
    column = column.whole_buffer()
    if column.kind is Kind.RECORDS:
        return ("tuple", len(column.values.fields))
    if column.kind is Kind.ENCODED:
        return ENCODED_FAMILY
    if column.kind is Kind.DURATION:
        unit, _ = np.datetime_data(column.values.dtype)
        if unit in ("Y", "M", "generic"):  # These units have no fixed length, so they are not on the durations' scale.
            return None
    if column.kind is Kind.PLAIN and isinstance(column.values, np.ndarray):
        return "real"
    return _SCALE_OF_KIND.get(column.kind)


def as_list(column: Column) -> Sequence[Any]:
    """Returns the values of `column` as objects. If it holds a list and has no codes, that list is not copied."""
    if column.is_list() and column.codes is None:
        values: Sequence[Any] = column.values
        return values
    return column.used_objects()


class Pool:
    """The values of some columns, each at a position of its own.

    A column whose buffer can be a part is kept as it is, and any other becomes a list. The lists come first, so that
    one survey covers the positions from 0 on. The buffers follow.
    """

    def __init__(self, columns: Sequence[Column]) -> None:
        list_indices = []
        buffer_indices = []
        for index, column in enumerate(columns):
            if _family_of_column(column) is None:
                list_indices.append(index)
            else:
                buffer_indices.append(index)
        self._given_indices = list_indices + buffer_indices  # The index in `columns` of each list and each buffer.
        self._lists = [as_list(columns[index]) for index in list_indices]
        self._buffers_with_codes = [columns[index] for index in buffer_indices]
        self._buffers = [replace(column, codes=None) for column in self._buffers_with_codes]
        sizes = map(len, self._lists + self._buffers)
        self._bounds = list(itertools.accumulate(sizes, initial=0))  # Where each list or buffer starts, and the end.
        self._survey = _core.Survey(self._lists)
        self._type_codes = self._survey.codes()  # For each value in the lists, its type's index in the survey.

    def __len__(self) -> int:
        return self._bounds[-1]

    def _has_type(self, code: int) -> NDArray[np.bool_]:
        """Returns, for each position, whether its value is in a list and has the type with `code`."""
        has_type = np.zeros(len(self), bool)
        np.equal(self._type_codes, code, out=has_type[: len(self._type_codes)])
        return has_type

    def census(self, canonical: Canonical) -> list[TypeCount] | None:
        """Counts the values of each type. Returns None if some values are in buffers, and so are no objects yet."""
        if self._buffers:
            return None
        census = []
        for code, kind in enumerate(self._survey.types):
            size = int(np.count_nonzero(self._type_codes == code))
            census.append(TypeCount(size, canonical.treatment(kind)))
        return census

    def missing(self, canonical: Canonical) -> NDArray[np.bool_]:
        """Returns, for each position, whether its value is missing by its very type, as None is and a NaN is not."""
        is_missing = np.zeros(len(self), bool)
        for code, kind in enumerate(self._survey.types):
            if canonical.treatment(kind).family == "missing":
                is_missing |= self._has_type(code)
        return is_missing

    def parts(self, canonical: Canonical) -> list[Part]:
        """Returns a part for each type in the lists that can be read in bulk, and then a part for each buffer."""
        parts = []
        for code in range(len(self._survey.types)):
            part = self._part_of_type(code, canonical)
            if part is not None:
                parts.append(part)
        buffer_starts = self._bounds[len(self._lists) : -1]
        for column, start in zip(self._buffers, buffer_starts, strict=True):
            parts.append(Part(_family_of_column(column), column, slice(start, start + len(column))))
        return parts

    def _part_of_type(self, code: int, canonical: Canonical) -> Part | None:
        """Reads the values whose type has `code` in bulk. Returns None if that cannot be done."""
        treatment = canonical.treatment(self._survey.types[code])
        if treatment.read is None:
            return None
        bulk = treatment.read(self._survey, code)
        if bulk is None:
            return None
        # The column does not tell these three families: strings are a plain list, and dates look like instants.
        is_told_by_type = treatment.family in ("str", "bytes", "date")
        family = treatment.family if is_told_by_type else _family_of_column(bulk.column)
        if family is None:
            return None
        where = self._has_type(code)
        if bulk.fits is not None:
            where[where] = bulk.fits  # Of the positions that have the type, this keeps those whose values fit.
        return Part(family, bulk.column, where)

    def values_at(self, positions: NDArray[np.intp]) -> list[Any]:
        """Returns the values at `positions`, which must ascend, as objects."""
        values: list[Any] = []
        # The list or buffer at `index` has the positions from `cuts[index]` up to `cuts[index + 1]`.
        cuts = np.searchsorted(positions, self._bounds)
        indices_with_positions = np.flatnonzero(np.diff(cuts)).tolist()
        for index in indices_with_positions:
            own_positions = positions[cuts[index] : cuts[index + 1]] - self._bounds[index]
            values += self._column(index).elements_at(own_positions)
        return values

    def value_at(self, position: int) -> Any:
        index = bisect.bisect_right(self._bounds, position) - 1
        return self._column(index).element(position - self._bounds[index])

    def _column(self, index: int) -> Column:
        """Returns the list or the buffer that has `index` in the pool's own order."""
        if index < len(self._lists):
            return Column.plain(self._lists[index])
        return self._buffers[index - len(self._lists)]

    def lists(self) -> list[Any]:
        """Returns the values of each column as a list of objects, in the order that the columns were given in."""
        from_buffers = [column.used_objects() for column in self._buffers_with_codes]
        return self._in_given_order(self._lists + from_buffers)

    def labelled(self, labels: NDArray[np.uint32], missing: int | None) -> _core.Labelled:
        """Divides `labels`, which has a label for each position, among the columns in the order they were given in.

        `missing` is the label of the missing values, if there are any.
        """
        in_pool_order = [labels[start:end] for start, end in itertools.pairwise(self._bounds)]
        by_column = self._in_given_order(in_pool_order)
        # Without buffers the pool has the given order already, which spares a copy.
        labelled = _core.Labelled.of_array(np.concatenate(by_column) if self._buffers else labels, missing)
        labelled.cut(np.array(list(map(len, by_column)), np.int64))
        return labelled

    def _in_given_order(self, in_pool_order: list[Any]) -> list[Any]:
        """Rearranges one entry for each list and each buffer into the order that the columns were given in."""
        by_given_index = dict(zip(self._given_indices, in_pool_order, strict=True))
        return [by_given_index[index] for index in range(len(in_pool_order))]
