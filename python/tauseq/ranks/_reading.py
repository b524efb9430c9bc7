"""Finding the rank vectors in any container. The later steps see only `Vectors`."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import MismatchError
from .._base.options import integer
from .._input import containers, numpy_, windows
from .._input.canonical import Canonical
from .._input.categories import in_shared_order
from .._input.column import Column
from .._input.indexes import is_xarray, unwrapped_with_index, unwrapped_with_indexes
from .._input.ragged import Ragged
from .._input.series import numbers_within
from .._input.wrappers import has_capsule, is_column, is_from, is_grouping, is_scalar_array, is_table
from ._advice import WITH_AXIS, Advice
from ._layout import GroupIndexes, Indexes, Vectors
from ._options import axis_among

# From this length on, copying vectors into one column takes longer than handling each by itself.
_LONG_VECTORS = 1024
# The lengths of this many vectors stand for all.
_FIRST_VECTORS = 8


def plain_numbers(x: Any, y: Any) -> tuple[Any, Any] | None:
    """The arrays within one Series or two, if there are no indexes that differ."""
    numbers = numbers_within(x), numbers_within(y)
    if numbers[0] is x and numbers[1] is y:
        return None
    if type(x) is type(y) and is_from(x, "pandas", "Series") and not x.index.equals(y.index):
        return None
    return numbers


def are_many(x: object, y: object, axis: int | None) -> bool:
    return axis is not None or (is_grouping(x) and is_grouping(y))


def check_one(given: object, name: str, advice: Advice) -> None:
    """Refuses groups and windows, where one vector or list is expected."""
    if _core.is_native(given) or type(given) is np.ndarray:
        return
    if is_grouping(given):
        raise TypeError(f"{name} has groups, not one sequence: {advice.for_groups}")
    windows.check_one(given, name, advice.for_windows)


def one(given: Any, name: str, advice: Advice) -> Vectors:
    """A single vector. A table or an array with one row or one column is that."""
    check_one(given, name, advice)
    argument = _Argument.open(given, name, advice)
    data = argument.data
    if isinstance(data, Column):
        return argument.single(data, 0)
    if isinstance(data, np.ndarray) and data.size == max(data.shape):
        return argument.single(numpy_.read(data.ravel()), int(np.argmax(data.shape)))
    if is_table(data) and len(data) == 1 and len(containers.table_titles(data)) > 1:
        [row] = containers.read_collection(data, name, are_ranks=True)
        return argument.single(containers.read(row, name), 1)
    return argument.single(containers.read(data, name, advice.for_tables), 0)


def paired(given: Sequence[Any], names: str, axis: int | None, *, are_ranks: bool = True) -> list[Vectors]:
    """The vectors of two arguments along an axis. A single vector runs along any axis, and so does a group."""
    arguments = [_Argument.open(each, name, WITH_AXIS) for each, name in zip(given, names, strict=True)]
    for argument in arguments:
        argument.find_dimensions()
    from_the_last = -1 if axis is None else _find_axis(arguments, integer("axis", axis), are_ranks)
    return [argument.along(from_the_last, are_ranks) for argument in arguments]


def _find_axis(arguments: list["_Argument"], axis: int, are_ranks: bool) -> int:
    """The axis, counted from the last, which is -1."""
    if axis == 1:
        # These could be one vector too, but the axis says that there are rows.
        may_be_strings = are_ranks and all(each.dimensions == 1 for each in arguments)
        for each in arguments:
            if each.dimensions == 1 and (not len(each.data) or (may_be_strings and _holds_words(each.data))):
                each.dimensions = 2
    dimensions = max(each.dimensions for each in arguments)
    axis = axis_among(axis, dimensions, " and ".join(each.name for each in arguments))
    for each in arguments:
        if 1 < each.dimensions < dimensions - axis:
            raise MismatchError(f"{each.name} lacks axis {axis}: give it {dimensions} dimensions, as the other has")
    return axis - dimensions


def table(given: Any, name: str, axis: int) -> Vectors:
    """The rows of a table if `axis` is 1, and its columns if it is 0. A string in a list is a row of characters."""
    if isinstance(given, Mapping):
        raise TypeError(f"{name} is a {type(given).__name__}: make it a DataFrame for ranks.pdist and its like")
    containers.check_not_text(given, name)
    argument = _Argument.open(given, name, WITH_AXIS)
    data = argument.data
    if isinstance(data, Column) and len(data) and not _is_row(_first_present(data), strings_too=axis == 1):
        raise TypeError(
            f"{name} is one vector, not a table: compare two vectors with ranks.correlation or ranks.distance, or "
            "make it a table, as with .to_frame() or .reshape()"
        )
    if axis == 0:
        return argument.columns(are_ranks=True)
    rows = argument.rows(are_ranks=True)
    rows.is_subscripted = True
    return rows


@dataclass
class _Argument:
    """An argument that has been looked into, before it is known along which axis its vectors run."""

    name: str
    data: Any  # A table, a grouping, an array of two or more dimensions, or else a `Column`.
    dimensions: int
    indexes: Sequence[Any]
    dimension_names: Sequence[Hashable]
    given: Any

    @staticmethod
    def open(given: Any, name: str, advice: Advice) -> "_Argument":
        # The usual containers are spared the search for an adapter, which takes longer than a short count.
        if type(given) in (list, tuple):
            return _Argument(name, Column.plain(given), 1, (), (), given)
        if _core.is_native_array(given):
            return _Argument(name, given if given.ndim > 1 else numpy_.read(given), given.ndim, (), (), given)
        data, indexes = unwrapped_with_indexes(given, name)
        names = given.dims if is_xarray(given) else ()
        if is_table(data) or is_grouping(data):
            return _Argument(name, data, 2, indexes, names, given)
        windows.check_rows(data, name)
        # A column must not be asked for an array: some conversions lose values, and one of PyArrow's aborts.
        array = None if is_column(data) else containers.as_array(data)
        if array is not None and array.ndim > 1:
            return _Argument(name, array, array.ndim, indexes, names, given)
        [column] = containers.read_all([data], lambda _: name, advice.for_tables)
        return _Argument(name, column, 1, indexes, names, given)

    def find_dimensions(self) -> None:
        """Lists within a list are further dimensions, where a call has an axis."""
        if not isinstance(self.data, Column) or not _is_row(first := _first_present(self.data)):
            return
        self.dimensions = 2
        if type(first) in (list, np.ndarray) and len(first) and type(first[0]) in (list, np.ndarray):
            nested = np.array(self.data.elements(), object)
            if nested.ndim > 2:
                self.data, self.dimensions = nested, nested.ndim

    def along(self, axis: int, are_ranks: bool) -> Vectors:
        """`axis` counts from the last, which is -1."""
        if self.dimensions == 1:
            return self.single(self.data, 0)
        if self.dimensions > 2:
            array = np.moveaxis(self.data, axis, -1)
            return Vectors(self.name, array.shape[:-1], array, array.shape[-1], indexes=self._indexes_along(axis))
        return self.rows(are_ranks) if axis == -1 or is_grouping(self.data) else self.columns(are_ranks)

    def single(self, column: Column, axis: int) -> Vectors:
        """`axis` is that of the items."""
        index = self.indexes[axis] if axis < len(self.indexes) else None
        indexes = self._with_dimensions(Indexes((), index), self.dimension_names[axis : axis + 1])
        return Vectors(self.name, (), [column], len(column), indexes=indexes)

    def rows(self, are_ranks: bool) -> Vectors:
        rows = containers.read_collection(self.data, self.name, are_ranks=are_ranks)
        if isinstance(rows, Ragged) and rows.rows is not None:
            indexes = Indexes([rows.keys], own=GroupIndexes(self.data.obj.index, rows.rows, rows.lengths))
            return self._vectors(rows, "group", indexes)
        indexes = self._indexes_along(-1)
        if isinstance(rows, Ragged | np.ndarray) or set(map(type, rows)) <= {list, tuple, np.ndarray, str}:
            return self._vectors(rows, "row", indexes)
        opened = [unwrapped_with_index(row, self._row_name(number)) for number, row in enumerate(rows)]
        if any(index is not None for _, index in opened):
            indexes = replace(indexes, own=[index for _, index in opened], are_xarrays=all(map(is_xarray, rows)))
        return self._vectors([row for row, _ in opened], "row", indexes)

    def columns(self, are_ranks: bool) -> Vectors:
        indexes = self._indexes_along(-2)
        if (columns := self._stored_columns()) is not None:
            return self._vectors(columns, "column", indexes)
        rows = self.rows(are_ranks)
        return replace(self._vectors(_transposed(rows, are_ranks), "column", indexes), rows=rows)

    def _stored_columns(self) -> containers.Sequences | None:
        """None if there are only rows."""
        if is_table(self.data):
            array = containers.one_array(self.data)
            return containers.table_columns(self.data) if array is None else array.T
        if isinstance(self.data, np.ndarray) and self.data.ndim == 2:
            return self.data.T
        if isinstance(self.given, np.ndarray) and self.given.ndim == 1 and self.given.dtype.names:
            return [numpy_.read(self.given[field]) for field in self.given.dtype.names]
        return None

    def _indexes_along(self, axis: int) -> Indexes:
        """`axis` is that of the items, counted from the last."""
        dimensions = max(self.dimensions, 2)
        titles = [*self.indexes, *[None] * dimensions][:dimensions]
        items = titles.pop(axis)
        if len(self.dimension_names) != dimensions:  # Then it is no xarray, or it has lists as its values.
            return self._with_dimensions(Indexes(titles, items), ())
        names = list(self.dimension_names)
        names.append(names.pop(axis))
        return self._with_dimensions(Indexes(titles, items), names)

    def _with_dimensions(self, indexes: Indexes, names: Sequence[Hashable]) -> Indexes:
        if not self.dimension_names:
            return indexes
        are_named = any(name != f"dim_{axis}" for axis, name in enumerate(self.dimension_names))
        return replace(indexes, dimension_names=names, are_named=are_named, are_xarrays=True)

    def _row_name(self, number: int) -> str:
        return f"{self.name}[{number}]"

    def _vectors(self, sequences: containers.Sequences, kind: str, indexes: Indexes) -> Vectors:
        values, lengths = _in_one_piece(sequences, self._row_name)
        vectors = Vectors(self.name, (len(sequences),), values, lengths, kind, indexes)
        vectors.is_table = not isinstance(self.data, Column) and is_table(self.data)
        vectors.is_pandas = kind == "group" or (vectors.is_table and is_from(self.given, "pandas", "DataFrame"))
        return vectors


def _in_one_piece(sequences: containers.Sequences, name: Callable[[int], str]) -> tuple[Any, Any]:
    """The values and the lengths of `Vectors`. Arrays of two types, or two sets of categories, stay apart."""
    if isinstance(sequences, np.ndarray):
        return sequences, sequences.shape[1]
    if isinstance(sequences, Ragged):
        return sequences.items, sequences.lengths
    are_long = min(map(containers.length_hint, sequences[:_FIRST_VECTORS]), default=0) >= _LONG_VECTORS
    if not are_long and (ragged := Ragged.of(sequences)) is not None:
        return ragged.items, _as_lengths(ragged.lengths.tolist())
    columns = containers.read_all(sequences, name, "make all the rows one array")
    return columns, _as_lengths([*map(len, columns)])


def _as_lengths(lengths: list[int]) -> int | NDArray[np.int64]:
    return lengths[0] if len(set(lengths)) == 1 else np.array(lengths, np.int64)


def _transposed(rows: Vectors, are_ranks: bool) -> list[Any]:
    """The columns of some rows, as lists."""
    width = rows.length_of(0) if len(rows) else 0
    if np.any(rows.lengths != width):
        raise MismatchError(
            f"the rows of {rows.name} differ in length, so it has no columns for ranks.correlation_matrix or axis=0: "
            "pad them with None"
        )
    columns = in_shared_order(rows.columns()) if are_ranks else rows.columns()
    elements = [element for column in columns for element in column.elements()]
    return [elements[position::width] for position in range(width)]


def _first_present(column: Column) -> Any:
    """A missing value does not tell whether the others are rows."""
    canonical = Canonical()
    elements = map(column.element, range(len(column)))
    return next((value for value in elements if _is_row(value) or canonical(value) is not None), None)


def _holds_words(column: Column) -> bool:
    """Single characters and categories are more likely one vector than many."""
    if column.codes is not None or not isinstance(_first_present(column), str | bytes):
        return False
    return any(isinstance(element, str | bytes) and len(element) != 1 for element in column.elements())


def _is_row(value: Any, strings_too: bool = False) -> bool:
    if type(value) in (list, tuple):
        return True
    if isinstance(value, str | bytes):
        return strings_too
    if is_scalar_array(value):
        return False
    is_indexable = hasattr(value, "__array__") or hasattr(value, "__getitem__")
    return not np.isscalar(value) and (isinstance(value, Iterable) or is_indexable or has_capsule(value))
