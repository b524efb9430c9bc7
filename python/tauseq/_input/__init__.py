"""The input layer: every function reads its sequences here, so the same data gives the same labels anywhere.

Native sequences go straight to the extension. Any other container becomes a `Column` (`containers` and the
adapters beside it), and `labelling` takes it from there. Only the extension says what is native: the package asks
`_core.is_native` and `_core.is_native_array`, and keeps no list of its own.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from .. import _core
from .._base.options import Key, check_key, window_width
from . import containers, labelling, lazy
from .canonical import holds_datetime64
from .column import Column, Kind
from .refusals import COMPARE_ROWS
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
        instead: str = COMPARE_ROWS,
    ) -> None:
        check_key(key)
        self.sequences = tuple(lazy.computed(sequences))
        self.name = name  # Gives what a message calls the sequence at an index.
        self.ngram = window_width(ngram)
        self.key = key
        self.purpose = purpose
        self._instead = instead  # What a message advises if a sequence turns out to be a table.
        self._columns: list[Column] | None = None
        self.is_declined = False  # Whether the extension has had its try at the sequences as they were given.

    @cached_property
    def originals(self) -> list[Column]:
        """The sequences as they were given, before `key`."""
        return containers.read_all(self.sequences, self.name, self._instead)

    @property
    def columns(self) -> list[Column]:
        """The sequences as they are compared, which is after `key`."""
        if self._columns is None:
            if self.key is None:
                self._columns = self.originals
            else:
                self._columns = [_with_key(column, self.key) for column in self.originals]
        return self._columns

    @property
    def is_adapted(self) -> bool:
        """Whether the sequences have been read as columns. Native sequences need not be."""
        return self._columns is not None

    def column(self, index: int) -> Column:
        """Returns `columns[index]`. If that sequence is native, the others are not read for it."""
        if _core.is_native(self.sequences[index]) and not self.is_adapted and self.key is None:
            return containers.read(self.sequences[index], self.name(index), self._instead)
        return self.columns[index]

    def length(self, index: int) -> int:
        """Returns how many elements or windows the sequence at `index` has."""
        return max(len(self.column(index)) - self.ngram + 1, 0)

    def arrays(self) -> tuple[list[Any], list[Any]] | None:
        """Returns what the extension may read in place of each sequence, and for each a mask of its nulls or None.

        Returns None unless the adapters have found a native array within at least one of the sequences.
        """
        if self.key is not None or all(map(_core.is_native, self.sequences)):
            return None
        columns = self.columns
        if any(column.codes is not None for column in columns):
            return None
        numbers = labelling.numbers([column.whole_buffer() for column in columns])
        if numbers is None or not any(map(_core.is_native_array, numbers)):
            return None
        masks = [column.values.is_missing if column.kind is Kind.MASKED else None for column in columns]
        return numbers, masks

    def label(self, workers: int = 1) -> _core.Labelled:
        """Labels the elements of all the sequences, or their windows if `ngram` is more than 1."""
        sort = sorts(self.purpose)
        labelled = self._label_natively(sort, workers)
        if labelled is None:
            rules = Rules(self.purpose, workers, self.name, lambda: self._days_are_instants)
            labelled = self._label_columns(rules)
        if self.ngram > 1:
            labelled.take_windows(self.ngram, sort, workers)
        return labelled

    def _label_natively(self, sort: bool, workers: int) -> _core.Labelled | None:
        """Lets the extension label the sequences as they were given. Returns None if it cannot."""
        if self.key is not None or self.is_declined:
            return None
        return _core.label(self.sequences, sort, workers)

    def _label_columns(self, rules: Rules) -> _core.Labelled:
        # The columns of native containers hold just what the extension has declined, such as a list of tuples.
        are_declined = self.key is None and all(map(_core.is_native, self.sequences))
        return labelling.label(self.columns, rules, are_declined=are_declined)

    @cached_property
    def _days_are_instants(self) -> bool:
        """Whether a date is the same as its midnight. That is so in a call with a datetime column or a datetime64."""
        has_datetime_column = any(column.whole_buffer().kind is Kind.DATETIME for column in self.originals)
        return has_datetime_column or any(map(holds_datetime64, self.columns))


def _with_key(column: Column, key: Callable[[Any], Any]) -> Column:
    # `map` would be wrong here: it would take a StopIteration from `key` for the end of the elements.
    return Column.plain([key(element) for element in column.elements()])
