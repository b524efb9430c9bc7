"""Telling containers apart: the one place that knows which adapter reads what.

`read` makes a `Column` of one sequence, and `read_collection` finds the sequences in a collection of them.
"""

import array
import operator
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import shown, too_long
from . import arrow_, iterables, lazy, numpy_, pandas_, polars_, refusals, tables, windows
from .arrays import as_array
from .categories import in_shared_order
from .column import Column, Kind
from .ragged import Ragged
from .refusals import COMPARE_ROWS
from .wrappers import is_column, is_from, is_grouping, is_table, unwrapped

# The sequences of a collection are each in a container of their own, or all in one column, or the rows of an array.
Sequences: TypeAlias = Sequence[Any] | Ragged | NDArray[Any]


def read_all(sequences: Sequence[object], name: Callable[[int], str], instead: str = COMPARE_ROWS) -> list[Column]:
    """Reads each of the `sequences`. `name` gives what a message calls the one at an index.

    Lazy sequences, such as Dask's, are computed first. Wrappers, such as xarray's, are replaced by what they hold.
    """
    opened = [unwrapped(sequence, name(index)) for index, sequence in enumerate(lazy.computed(sequences))]
    # Lengths come first, so that nothing is allocated for a call that is going to be refused.
    for index, sequence in enumerate(opened):
        if length_hint(sequence) > _core.MAX_LENGTH:
            raise too_long(name(index))
    return [read(sequence, name(index), instead) for index, sequence in enumerate(opened)]


def length_hint(sequence: object) -> int:
    """Returns the length that `sequence` claims to have, or 0 if it does not tell."""
    try:
        return operator.length_hint(sequence)
    except OverflowError:
        return sys.maxsize


def read(sequence: Any, name: str, instead: str = COMPARE_ROWS) -> Column:
    """Reads one `sequence` that is already unwrapped. A message calls it `name`, and advises `instead` for a table."""
    # A column can hold these four types as they are. Which types are native is another matter, for the extension.
    if type(sequence) in (str, bytes, list, tuple):
        return Column.plain(sequence)
    if isinstance(sequence, Column):
        return sequence

    # These are Python's other containers.
    if isinstance(sequence, str):
        return Column.plain(str.__str__(sequence))  # This gives an exact str, whatever the subclass overrides.
    if isinstance(sequence, bytes | bytearray):
        return Column.plain(memoryview(sequence).tobytes())
    if isinstance(sequence, range):
        return iterables.read_range(sequence)
    if isinstance(sequence, array.array):
        has_own_iteration = type(sequence).__iter__ is not array.array.__iter__
        if has_own_iteration:
            return iterables.read_iterator(iter(sequence), name)
        holds_characters = sequence.typecode in ("u", "w")
        if holds_characters:
            return Column.plain(sequence.tounicode())

    # These are the columns of the libraries that have an adapter.
    if is_from(sequence, "pandas", "Series", "Index"):
        return pandas_.read(sequence)
    if is_from(sequence, "pandas.api.extensions", "ExtensionArray"):
        return pandas_.read_array(sequence)
    if is_from(sequence, "polars", "Series"):
        return polars_.read(sequence)
    if is_from(sequence, "pyarrow", "Array", "ChunkedArray"):
        return arrow_.read(sequence)
    return _read_other(sequence, name, instead)


def _read_other(sequence: Any, name: str, instead: str) -> Column:
    """Reads a table of one column, an array of one dimension, or an iterable. Refuses whatever has many sequences."""
    if is_grouping(sequence):
        raise refusals.of_groups(sequence, name, instead)
    if is_table(sequence):
        if len(tables.table_titles(sequence)) != 1:
            raise refusals.of_table(sequence, name, instead)
        return read(tables.table_columns(sequence)[0], name)
    values = as_array(sequence)
    if values is None:
        lazy.check_finished(sequence, name)
        return iterables.read(sequence, name)
    if values.ndim == 0:
        raise refusals.of_single_value(sequence, name)
    if values.ndim > 1:
        raise refusals.of_many_dimensions(values, name, instead)
    return numpy_.read(values)


def check_not_text(collection: object, name: str) -> None:
    """Refuses a string as a collection, where each of its characters would be taken for a sequence."""
    if isinstance(collection, str | bytes | bytearray):
        raise TypeError(
            f"{name} must be a collection of sequences, not one {type(collection).__name__}: "
            f"put it in a list, as in [{shown(collection)}]"
        )


def read_collection(collection: Any, name: str, *, are_ranks: bool = False) -> Sequences:
    """Returns the sequences of `collection`. If they `are_ranks`, ordered categories become their places."""
    if isinstance(collection, Column):
        return _sequences_in(collection, are_ranks)
    if type(collection) is np.ndarray and collection.ndim == 2 and collection.dtype != object:
        return collection
    check_not_text(collection, name)
    collection = unwrapped(collection, name)
    windows.check_rows(collection, name)
    if is_grouping(collection):
        return _groups_of(collection, name, are_ranks)
    if is_table(collection):
        return _rows_of_table(collection, name, are_ranks)
    rows = None if is_column(collection) else as_array(collection)
    if rows is not None and rows.ndim > 1:
        return _rows_of_array(rows, name)
    [column] = read_all([collection], lambda _: name)
    return _sequences_in(column, are_ranks)


def _groups_of(grouping: Any, name: str, are_ranks: bool) -> Ragged:
    if type(grouping).__name__ != "SeriesGroupBy":
        raise TypeError(
            f'{name} groups a whole table: pick the column of the elements, as in groupby("case")["activity"] for '
            'pandas, or group_by("case").agg("activity").sort("case")["activity"] for Polars'
        )
    groups = pandas_.read_groups(grouping)
    if are_ranks:
        return replace(groups, items=groups.items.by_category_order())
    return groups


def _rows_of_table(table: Any, name: str, are_ranks: bool) -> Sequences:
    numbers = tables.one_array(table)
    if numbers is not None:
        return numbers
    columns: Sequence[Column] = [read(column, name) for column in tables.table_columns(table)]
    tables.check_for_nested_sequences(columns, name)
    if are_ranks:
        columns = in_shared_order(columns)
    return tables.rows_of(columns, len(table))


def _rows_of_array(rows: NDArray[Any], name: str) -> NDArray[Any]:
    if rows.ndim > 2:
        raise ValueError(f"{name} is a {rows.ndim}-D array; reshape it to 2-D, with one sequence a row")
    is_one_column_of_objects = rows.dtype == object and rows.shape[1] == 1
    if is_one_column_of_objects:
        first_cell = Column.plain(rows[:1, 0].tolist())
        tables.check_for_nested_sequences([first_cell], name, strings_too=False)
    return rows


def _sequences_in(column: Column, are_ranks: bool) -> Sequences:
    """Returns the elements of `column` as sequences. Lists stay end to end in their buffer, where they can."""
    if column.kind is not Kind.LISTS or column.codes is not None:
        return column.elements()
    items, offsets = column.values
    if len(items) > _core.MAX_LENGTH:  # Together, the lists are too long to be labelled as one column.
        return column.elements()
    if are_ranks:
        items = items.by_category_order()
    return Ragged(items, np.diff(offsets))
