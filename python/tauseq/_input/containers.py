"""Telling containers apart: the one place that knows which adapter reads what."""

import array
import itertools
import operator
import sys
from collections.abc import Callable, Iterator, Mapping, MappingView, Reversible, Sequence, Set, Sized
from dataclasses import replace
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import shown, too_long, warn
from . import arrow_, lazy, numpy_, pandas_, polars_, windows
from .categories import in_shared_order
from .column import PIECE, Column, Kind, pieces
from .ragged import Ragged
from .wrappers import is_column, is_from, is_grouping, is_table, unwrapped

FOR_TABLES = "compare its rows with pdist or cdist"

# Each still in a container of its own, or all in one column, or the rows of an array.
Sequences: TypeAlias = Sequence[Any] | Ragged | NDArray[Any]


def read_all(sequences: Sequence[object], name: Callable[[int], str], instead: str = FOR_TABLES) -> list[Column]:
    sequences = [unwrapped(sequence, name(index)) for index, sequence in enumerate(lazy.computed(sequences))]
    # Lengths come first, so that nothing is allocated for a call that is going to be refused.
    for index, sequence in enumerate(sequences):
        if length_hint(sequence) > _core.MAX_LENGTH:
            raise too_long(name(index))
    return [read(sequence, name(index), instead) for index, sequence in enumerate(sequences)]


def length_hint(sequence: object) -> int:
    """0 if it does not tell."""
    try:
        return operator.length_hint(sequence)
    except OverflowError:
        return sys.maxsize


def read(sequence: Any, name: str, instead: str = FOR_TABLES) -> Column:
    """One sequence, already unwrapped, as a column. A message calls it `name`, and for a table advises `instead`."""
    if type(sequence) in (str, bytes, list, tuple):
        return Column.plain(sequence)
    if isinstance(sequence, Column):
        return sequence
    if isinstance(sequence, str):
        return Column.plain(str.__str__(sequence))
    if isinstance(sequence, bytes | bytearray):
        return Column.plain(memoryview(sequence).tobytes())
    if isinstance(sequence, range):
        return _read_range(sequence)
    if _has_own_iteration(sequence, array.array):
        return Column.plain(_drain(iter(sequence), name))
    if isinstance(sequence, array.array) and sequence.typecode in "uw":
        return Column.plain(sequence.tounicode())
    if is_from(sequence, "pandas", "Series", "Index"):
        return pandas_.read(sequence)
    if is_from(sequence, "pandas.api.extensions", "ExtensionArray"):
        return pandas_.read_array(sequence)
    if is_from(sequence, "polars", "Series"):
        return polars_.read(sequence)
    if is_from(sequence, "pyarrow", "Array", "ChunkedArray"):
        return arrow_.read(sequence)
    if is_grouping(sequence):
        raise TypeError(f"{name} has groups, not one sequence: {_for_groups(sequence, instead)}")
    if is_table(sequence):
        if len(table_titles(sequence)) != 1:
            raise TypeError(f"{name} is a table, not one sequence: pass one column{_for_rows(sequence, instead)}")
        return read(table_columns(sequence)[0], name)
    if (values := as_array(sequence)) is None:
        lazy.check_finished(sequence, name)
        return Column.plain(_drain(_iterate(sequence, name), name))
    if values.ndim == 0:
        raise _not_a_sequence(sequence, name)
    if values.ndim > 1:
        raise ValueError(
            f"{name} is a {values.ndim}-D array of shape {values.shape}, not one sequence: "
            f"pass one row, flatten it with .ravel(), or {instead}"
        )
    return numpy_.read(values)


def _has_own_iteration(value: Any, base: Any) -> bool:
    return isinstance(value, base) and type(value).__iter__ is not base.__iter__


def _for_groups(groups: Any, instead: str) -> str:
    """The end of a message. The functions of one sequence can also be called for each group."""
    as_rows = f"taking each group as a row, {instead}"
    if instead != FOR_TABLES:
        return as_rows
    if type(groups).__module__.startswith("polars"):
        call = '.agg(polars.col("name").implode().map_elements(tauseq.inversions, return_dtype=polars.Int64))'
    else:
        call = '["name"].apply(tauseq.inversions)' if groups.ndim > 1 else ".apply(tauseq.inversions)"
    return f"for a figure of each, call the function on it, as in groups{call}; or, {as_rows}"


def _for_rows(table: Any, instead: str) -> str:
    """The end of a message. In a sequence, each row of a table may be one element."""
    if instead != FOR_TABLES:
        return f", or {instead}"
    if is_from(table, "pandas", "DataFrame"):
        records = "pandas.MultiIndex.from_frame(table)"
    elif is_from(table, "polars", "DataFrame"):
        records = "table.to_struct()"
    else:
        records = "pyarrow.table(table).to_struct_array()"
    return f"; if each row is one element, pass {records}; if each is a sequence, {instead}"


def check_not_text(collection: object, name: str) -> None:
    if isinstance(collection, str | bytes | bytearray):
        raise TypeError(
            f"{name} must be a collection of sequences, not one {type(collection).__name__}: "
            f"put it in a list, as in [{shown(collection)}]"
        )


def read_collection(collection: Any, name: str, *, are_ranks: bool = False) -> Sequences:
    """The sequences of a collection."""
    if isinstance(collection, Column):
        return _sequences_in(collection, are_ranks)
    if type(collection) is np.ndarray and collection.ndim == 2 and collection.dtype != object:
        return collection
    check_not_text(collection, name)
    collection = unwrapped(collection, name)
    windows.check_rows(collection, name)
    if is_grouping(collection):
        if type(collection).__name__ == "SeriesGroupBy":
            groups = pandas_.read_groups(collection)
            return replace(groups, items=groups.items.by_category_order()) if are_ranks else groups
        raise TypeError(
            f'{name} groups a whole table: pick the column of the elements, as in groupby("case")["activity"] for '
            'pandas, or group_by("case").agg("activity").sort("case")["activity"] for Polars'
        )
    if is_table(collection):
        if (array := one_array(collection)) is not None:
            return array
        table = [read(column, name) for column in table_columns(collection)]
        _check_for_nested_sequences(table, name)
        return _table_rows(in_shared_order(table) if are_ranks else table, len(collection))
    if not is_column(collection) and (rows := as_array(collection)) is not None and rows.ndim > 1:
        if rows.dtype == object and rows.ndim == 2 and rows.shape[1] == 1:
            _check_for_nested_sequences([Column.plain(rows[:1, 0].tolist())], name, strings_too=False)
        if rows.ndim > 2:
            raise ValueError(f"{name} is a {rows.ndim}-D array; reshape it to 2-D, with one sequence a row")
        return cast(NDArray[Any], rows)
    return _sequences_in(read_all([collection], lambda _: name)[0], are_ranks)


def _sequences_in(column: Column, are_ranks: bool) -> Sequences:
    if column.kind is Kind.LISTS and column.codes is None and len(column.values[0]) <= _core.MAX_LENGTH:
        items, offsets = column.values
        return Ragged(items.by_category_order() if are_ranks else items, np.diff(offsets))
    return column.elements()


def as_array(value: Any) -> Any:
    """The value as a NumPy array, if it is one or offers one; else None."""
    if type(value).__module__.startswith("scipy.sparse"):
        return np.asarray(value.toarray())
    if isinstance(value, memoryview | array.array):
        return _copied(memoryview(value))
    if not hasattr(value, "__array__") or isinstance(value, type):
        return None
    values = _values_of(value)
    return values if isinstance(values, np.ma.MaskedArray) else np.asarray(values)


def _values_of(tensor: Any) -> Any:
    """A tensor is no array while it records gradients, is on another device, or has a type that NumPy lacks."""
    try:
        return np.asanyarray(tensor.detach() if hasattr(type(tensor), "detach") else tensor)
    except (TypeError, RuntimeError):
        if not hasattr(tensor, "tolist"):
            raise
    return np.array(tensor.tolist())


def _copied(view: memoryview) -> Any:
    """A buffer's contents. Were it read in place, a traceback would hold it, and its owner could not be resized."""
    code = view.format.lstrip("@=<>!")
    if code in ("u", "w"):
        return np.frombuffer(view.tobytes(), f"u{view.itemsize}").astype(np.uint32).view("U1").reshape(view.shape or ())
    dtype = np.dtype(np.uint8) if code == "c" else np.asarray(view).dtype
    return np.array(view) if dtype.hasobject else np.frombuffer(view.tobytes(), dtype).reshape(view.shape or ())


def one_array(table: Any) -> NDArray[Any] | None:
    """A pandas DataFrame as a 2-D array, if all its columns have one type of number. That spares reading each."""
    dtypes = set(table.dtypes) if is_from(table, "pandas", "DataFrame") else set()
    is_uniform = len(dtypes) == 1 and all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in dtypes)
    return table.to_numpy() if is_uniform else None


def table_titles(table: Any) -> list[Any]:
    if not is_from(table, "pyarrow", "Table", "RecordBatch"):
        return list(table.columns)
    # PyArrow stores a pandas index among the columns, and an index is no part of a row.
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    return [title for title in table.schema.names if title not in index]


def table_columns(table: Any) -> list[Any]:
    if is_from(table, "pandas", "DataFrame"):
        return [column for _, column in table.items()]
    if is_from(table, "polars", "DataFrame"):
        return list(table.get_columns())
    titles = set(table_titles(table))
    return [column for title, column in zip(table.schema.names, table.columns, strict=True) if title in titles]


def _check_for_nested_sequences(table: list[Column], name: str, *, strings_too: bool = True) -> None:
    """Warns of a table that has the sequences in one column, where its rows would be taken for them."""
    first_row = [column.element(0) for column in table if len(column)]
    lists = sum(isinstance(cell, list) or (isinstance(cell, np.ndarray) and cell.ndim > 0) for cell in first_row)
    is_lone_sequence = len(first_row) == 1 and isinstance(first_row[0], (tuple, str) if strings_too else tuple)
    if lists == 1 or (is_lone_sequence and len(first_row[0]) > 1):
        warn(
            f"{name} is a table, so its rows are the sequences, and each cell is one element; but one column holds "
            'whole sequences: pass that column, as in table["name"]; if the rows are meant, pass a list of them'
        )


def _table_rows(columns: Sequence[Column], height: int) -> Sequences:
    if not columns:
        return [()] * height
    # Only columns of one type may share an array: NumPy would round big integers to fit them beside floats.
    if all(isinstance(each.values, np.ndarray) and each.kind is Kind.PLAIN and each.codes is None for each in columns):
        arrays = [column.values for column in columns]
        if len({each.dtype for each in arrays}) == 1:
            return np.column_stack(arrays)
    return list(zip(*(column.elements() for column in columns), strict=True))


def _read_range(numbers: range) -> Column:
    if max(abs(numbers.start), abs(numbers.stop), abs(numbers.step)) >= 2**62:
        return Column.of_objects(len(numbers), lambda part: list(numbers[part]))
    values = np.empty(len(numbers), np.int32 if max(abs(numbers.start), abs(numbers.stop)) < 2**31 else np.int64)
    for part in pieces(len(numbers)):
        # Not `arange(start, stop, step)`, which works its length out in floating point.
        piece = values[part]
        piece[:] = np.arange(len(piece), dtype=np.int64) * numbers.step + numbers[part.start]
    return numpy_.read(values)


def _iterate(value: Any, name: str) -> Iterator[Any]:
    kind = type(value).__name__
    if isinstance(value, Mapping):
        raise TypeError(
            f"{name} is a {kind}, which could mean its keys or its values: pass list({name}) for the keys in order, "
            f"or [{name}[item] for item in items] for the values as a rank vector"
        )
    if isinstance(value, Set) and not isinstance(value, MappingView | Reversible):
        raise TypeError(f"{name} is a {kind}, which has no order: pass a list in the order that you mean")
    if not (hasattr(type(value), "__iter__") or (hasattr(type(value), "__getitem__") and isinstance(value, Sized))):
        raise _not_a_sequence(value, name)
    iterator: Iterator[Any] = iter(value)
    return iterator


def _drain(iterator: Iterator[Any], name: str) -> list[Any]:
    elements: list[Any] = []
    while len(elements) <= _core.MAX_LENGTH:
        before = len(elements)
        elements += itertools.islice(iterator, PIECE)
        if len(elements) < before + PIECE:
            return elements
    raise too_long(name)


def _not_a_sequence(value: object, name: str) -> TypeError:
    is_missing = value is None or (isinstance(value, float) and value != value)
    advice = "; if it is missing, leave it out or make it an empty list" if is_missing else ""
    return TypeError(
        f"{name} must be a sequence, such as a list, str or 1-D array, not the single value {shown(value)}{advice}"
    )
