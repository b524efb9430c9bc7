"""The input layer: every function reads its sequences here, so the same data gives the same labels anywhere.

Native sequences go straight to the extension. Any other container becomes a `Column` (`containers` and the
adapters beside it), and `labelling` takes it from there.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from .. import _core
from .._base.options import Key, check_key, window_width
from . import containers, labelling, lazy
from .canonical import holds_datetime64
from .column import Column, Kind
from .rules import Purpose, Rules, sorts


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
        self.sequences = tuple(lazy.computed(sequences))
        self.name = name  # What to call each sequence in a message.
        self.ngram = window_width(ngram)
        self.key = key
        self.purpose = purpose
        self._instead = instead  # What a message advises for a table.
        self._columns: list[Column] | None = None
        self.is_declined = False  # Whether the extension has had its try at the sequences as they were given.

    @cached_property
    def originals(self) -> list[Column]:
        """The sequences as they were given."""
        return containers.read_all(self.sequences, self.name, self._instead)

    @property
    def columns(self) -> list[Column]:
        """The sequences as they are compared, which is after `key`."""
        if self._columns is None:
            columns = self.originals
            if self.key is not None:
                columns = [Column.plain([self.key(element) for element in column.elements()]) for column in columns]
            self._columns = columns
        return self._columns

    @property
    def is_adapted(self) -> bool:
        """Whether the sequences have been read as columns. Native ones need not be."""
        return self._columns is not None

    def column(self, index: int) -> Column:
        """One of `columns`, without reading the others if it is native."""
        if _core.is_native(self.sequences[index]) and not self.is_adapted and self.key is None:
            return containers.read(self.sequences[index], self.name(index), self._instead)
        return self.columns[index]

    def length(self, index: int) -> int:
        """How many elements or windows a sequence has."""
        return max(len(self.column(index)) - self.ngram + 1, 0)

    def arrays(self) -> tuple[list[Any], list[Any]] | None:
        """What the extension may read in place of the sequences, if the adapters have found an array in one of them.

        Each comes with a mask of its missing values, or None.
        """
        if self.key is not None or all(map(_core.is_native, self.sequences)):
            return None
        if any(column.codes is not None for column in self.columns):
            return None
        numbers = labelling.numbers([column.whole_buffer() for column in self.columns])
        if numbers is None or not any(map(_core.is_native_array, numbers)):
            return None
        return numbers, [column.values.is_missing if column.kind is Kind.MASKED else None for column in self.columns]

    def label(self, workers: int = 1) -> _core.Labelled:
        sort = sorts(self.purpose)
        labelled = self._label_natively(sort, workers)
        if labelled is None:
            labelled = self._label_columns(Rules(self.purpose, workers, self.name, lambda: self._days_are_instants))
        if self.ngram > 1:
            labelled.take_windows(self.ngram, sort, workers)
        return labelled

    def _label_natively(self, sort: bool, workers: int) -> _core.Labelled | None:
        if self.key is not None or self.is_declined:
            return None
        return _core.label(self.sequences, sort, workers)

    def _label_columns(self, rules: Rules) -> _core.Labelled:
        are_declined = self.key is None and all(map(_core.is_native, self.sequences))
        return labelling.label(self.columns, rules, are_declined=are_declined)

    @cached_property
    def _days_are_instants(self) -> bool:
        """A date is the same as its midnight only in a call that involves a datetime column or a datetime64."""
        has_datetime_column = any(column.whole_buffer().kind is Kind.DATETIME for column in self.originals)
        return has_datetime_column or any(map(holds_datetime64, self.columns))
