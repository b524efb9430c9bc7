"""The input layer: every function reads its sequences here, so the same data gives the same labels anywhere.

Native sequences go straight to the extension. Any other container becomes a `Column` (`containers` and the
adapters beside it). Columns of one kind are labelled from their buffers, and all else as objects (`objects`).
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from .. import _core
from .._base.options import Algorithm, Key, check_key, window_width
from . import containers, numpy_, objects
from .column import Column, Kind

# An algorithm; or "order", for labels that are ordered as the elements are; or "rank", which is "order" with
# ordered categories in their own order.
Purpose: TypeAlias = Algorithm | Literal["order", "rank"]

_WORTH_A_TRY = 4096


class Input:
    """Sequences that are labelled together. Iterators are read once, and `key` is called once per element."""

    def __init__(
        self,
        sequences: tuple[object, ...],
        name: Callable[[int], str],
        key: Key = None,
        purpose: Purpose = "auto",
        ngram: int = 1,
        instead: str = containers.FOR_TABLES,
    ) -> None:
        check_key(key)
        self.sequences = sequences
        self.name = name  # What to call each sequence in a message.
        self.ngram = window_width(ngram)
        self.key = key
        self.purpose = purpose
        self._instead = instead  # What a message advises for a table.
        self._columns: list[Column] | None = None
        self._has_datetime_column = False

    @cached_property
    def originals(self) -> list[Column]:
        """The sequences as they were given."""
        return containers.read_all(self.sequences, self.name, self._instead)

    @property
    def columns(self) -> list[Column]:
        """The sequences as they are compared, which is after `key`."""
        if self._columns is None:
            columns = self.originals
            self._has_datetime_column = any(column.kind is Kind.DATETIME for column in columns)
            if self.key is not None:
                columns = [Column.plain([self.key(element) for element in column.elements()]) for column in columns]
            elif self.purpose == "rank":
                columns = [column.by_category_order() for column in columns]
            self._columns = columns
        return self._columns

    @property
    def is_adapted(self) -> bool:
        """Whether the sequences have been read as columns. Native ones need not be."""
        return self._columns is not None

    def column(self, index: int) -> Column:
        """One of `columns`, without reading the others if it is native."""
        is_native = type(self.sequences[index]) in (str, bytes, list, tuple, np.ndarray)
        if is_native and not self.is_adapted and self.key is None:
            return containers.read(self.sequences[index], self.name(index), self._instead)
        return self.columns[index]

    def length(self, index: int) -> int:
        """How many elements or windows a sequence has."""
        return max(len(self.column(index)) - self.ngram + 1, 0)

    def numbers(self) -> list[Any] | None:
        """For a try at near copies: what the extension may read in place of these sequences, if they are long."""
        if self.key is not None or self.ngram > 1 or containers.length_hint(self.sequences[0]) < _WORTH_A_TRY:
            return None
        if all(map(_is_plain, self.sequences)):
            return list(self.sequences)
        return _numbers(self.columns) if all(column.codes is None for column in self.columns) else None

    def label(self, workers: int = 1) -> _core.Labelled:
        sort = self.purpose not in ("auto", "hash")
        labelled = self._label_elements(sort, workers)
        if self.ngram > 1:
            labelled.take_windows(self.ngram, sort, workers)
        return labelled

    def _label_elements(self, sort: bool, workers: int) -> _core.Labelled:
        if self.key is None and self._columns is None and (native := _core.label(self.sequences, sort, workers)):
            return native
        labelled = _label_buffers(self.columns, sort, workers) or self._label_objects(sort)
        codes = [column.codes for column in self.columns]
        if any(each is not None for each in codes):
            labelled.expand(codes)
        return labelled

    def _label_objects(self, sort: bool) -> _core.Labelled:
        lists = [column.used_objects() for column in self.columns]
        native = _core.label(tuple(lists), sort, 1)
        return native or objects.label(lists, self.purpose, self._has_datetime_column, self.name(0))


def _is_plain(sequence: Any) -> bool:
    return (
        sequence.dtype.kind in "biuf" if type(sequence) is np.ndarray else type(sequence) in (str, bytes, list, tuple)
    )


def _label_buffers(columns: Sequence[Column], sort: bool, workers: int) -> _core.Labelled | None:
    """Labels the columns' values without Python objects, if they are of one kind."""
    if {column.kind for column in columns} in ({Kind.UTF8}, {Kind.BYTES}, {Kind.UCS4}):
        values = (column.values for column in columns)
        buffers = (numpy_.padded_text(each, sort) if isinstance(each, np.ndarray) else each for each in values)
        return _core.label_text([buffer for pair in buffers for buffer in pair], sort)
    numbers = _numbers(columns)
    return None if numbers is None else _core.label(tuple(numbers), sort, workers)


def _numbers(columns: Sequence[Column]) -> list[Any] | None:
    """The columns' values, with times as integers; if they are of one kind, which is neither text nor lists."""
    kinds, values = {column.kind for column in columns}, [column.values for column in columns]
    if len(kinds) != 1 or kinds <= {Kind.LISTS, Kind.UTF8, Kind.BYTES, Kind.UCS4}:
        return None
    return values if kinds <= {Kind.PLAIN, Kind.TIME_OF_DAY} else numpy_.common_ticks(values)
