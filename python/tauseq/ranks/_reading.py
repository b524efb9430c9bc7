"""Finding the rank vectors in any container. The later steps see only `Vectors`.

Lists of items are read here too. For those, `are_ranks` is False, and the order of categories plays no part.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import MismatchError
from .._base.options import integer
from .._input import containers, numpy_, tables, windows
from .._input.arrays import as_array
from .._input.canonical import Canonical
from .._input.capsules import has_capsule
from .._input.categories import in_shared_order
from .._input.column import Column
from .._input.indexes import is_xarray, unwrapped_with_index, unwrapped_with_indexes
from .._input.ragged import Ragged
from .._input.series import numbers_within
from .._input.wrappers import is_column, is_from, is_grouping, is_scalar_array, is_table
from ._advice import WITH_AXIS, Advice
from ._layout import GroupIndexes, Indexes, Vectors
from ._options import axis_among

# From this length on, copying vectors into one column takes longer than handling each vector by itself.
_SHORTEST_VECTOR_KEPT_APART = 1024
# Only this many vectors are measured to decide whether vectors are long, since there may be millions.
_MEASURED_VECTORS = 8

# Rows of these types wrap nothing and have no index.
_BARE_ROW_TYPES = {list, tuple, np.ndarray, str}


def arrays_of_series(x: Any, y: Any) -> tuple[Any, Any] | None:
    """Returns `x` and `y`, with an array in place of each Series of plain numbers.

    Returns None if neither is such a Series, or if their indexes differ and so need checking.
    """
    x_numbers = numbers_within(x)
    y_numbers = numbers_within(y)
    if x_numbers is x and y_numbers is y:
        return None
    are_both_pandas = type(x) is type(y) and is_from(x, "pandas", "Series")
    if are_both_pandas and not x.index.equals(y.index):
        return None
    return x_numbers, y_numbers


def are_many(x: object, y: object, axis: int | None) -> bool:
    """Returns whether a call asks for many pairs. Two grouped columns do so without an axis."""
    return axis is not None or (is_grouping(x) and is_grouping(y))


def check_one(given: object, name: str, advice: Advice) -> None:
    """Refuses groups and windows, where one vector or list is expected."""
    if _core.is_native(given) or type(given) is np.ndarray:
        return
    if is_grouping(given):
        raise TypeError(f"{name} has groups, not one sequence: {advice.for_groups}")
    windows.check_one(given, name, advice.for_windows)


def one_vector(given: Any, name: str, advice: Advice) -> Vectors:
    """Reads a single vector. A table or an array with one row or one column counts as a vector too."""
    check_one(given, name, advice)
    argument = _Argument.open(given, name, advice)
    data = argument.data
    if isinstance(data, Column):
        return argument.single(data, item_axis=0)
    if isinstance(data, np.ndarray) and data.size == max(data.shape):
        longest_axis = int(np.argmax(data.shape))
        return argument.single(numpy_.read(data.ravel()), item_axis=longest_axis)
    is_table_of_one_row = is_table(data) and len(data) == 1 and len(tables.table_titles(data)) > 1
    if is_table_of_one_row:
        [row] = containers.read_collection(data, name, are_ranks=True)
        return argument.single(containers.read(row, name), item_axis=1)
    # This reads a table of one column, and refuses any wider table or array.
    column = containers.read(data, name, advice.for_tables)
    return argument.single(column, item_axis=0)


def paired(given: Sequence[Any], names: Sequence[str], axis: int | None, *, are_ranks: bool = True) -> list[Vectors]:
    """Reads the vectors of two arguments along `axis`. A single vector runs along any axis, and so does a group."""
    arguments = [_Argument.open(container, name, WITH_AXIS) for container, name in zip(given, names, strict=True)]
    for argument in arguments:
        argument.count_nested_dimensions()
    if axis is None:
        axis_from_last = -1
    else:
        axis = integer("axis", axis)
        if axis == 1:
            _take_doubtful_arguments_as_rows(arguments, are_ranks)
        axis_from_last = _axis_from_last(arguments, axis)
    return [argument.along(axis_from_last, are_ranks) for argument in arguments]


def _take_doubtful_arguments_as_rows(arguments: list["_Argument"], are_ranks: bool) -> None:
    """Gives a second dimension to the arguments that could be one vector or many, since axis=1 asks for rows.

    Such an argument is an empty list, or a list of strings such as ["ABC", "BAC"] if neither argument has other rows.
    """
    strings_may_be_rows = are_ranks and all(argument.dimensions == 1 for argument in arguments)
    for argument in arguments:
        if argument.dimensions != 1:
            continue
        is_empty = len(argument.data) == 0
        if is_empty or (strings_may_be_rows and _holds_words(argument.data)):
            argument.dimensions = 2


def _axis_from_last(arguments: list["_Argument"], axis: int) -> int:
    """Returns `axis` counted from the last axis, which is -1. Raises if an argument lacks the axis."""
    dimensions = max(argument.dimensions for argument in arguments)
    names = " and ".join(argument.name for argument in arguments)
    axis = axis_among(axis, dimensions, names)
    # When arrays broadcast, their last axes go together, so an array with fewer dimensions lacks the first axes.
    needed_dimensions = dimensions - axis
    for argument in arguments:
        is_single_vector = argument.dimensions <= 1
        if not is_single_vector and argument.dimensions < needed_dimensions:
            raise MismatchError(f"{argument.name} lacks axis {axis}: give it {dimensions} dimensions, as the other has")
    return axis - dimensions


def table(given: Any, name: str, axis: int) -> Vectors:
    """Reads the rows of a table if `axis` is 1, and its columns if `axis` is 0.

    If `axis` is 1, a string in a list is a row of characters.
    """
    if isinstance(given, Mapping):
        raise TypeError(f"{name} is a {type(given).__name__}: make it a DataFrame for ranks.pdist and its like")
    containers.check_not_text(given, name)
    argument = _Argument.open(given, name, WITH_AXIS)
    data = argument.data
    is_filled_column = isinstance(data, Column) and len(data) > 0
    if is_filled_column and not _is_row(_first_present(data), strings_are_rows=axis == 1):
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
    given: Any  # The argument as the user passed it.
    data: Any  # A table, a grouping, an array of two or more dimensions, or else a `Column`.
    dimensions: int
    indexes: Sequence[Any] = ()  # The index of each axis, or None. Last axes that have no index may be left out.
    dimension_names: Sequence[Hashable] = ()  # xarray's name for each axis.

    @staticmethod
    def open(given: Any, name: str, advice: Advice) -> "_Argument":
        # The usual containers are spared the search for an adapter, which takes longer than a short count.
        if type(given) in (list, tuple):
            return _Argument(name, given, Column.plain(given), 1)
        if _core.is_native_array(given):
            data = given if given.ndim > 1 else numpy_.read(given)
            return _Argument(name, given, data, given.ndim)

        data, indexes = unwrapped_with_indexes(given, name)
        dimension_names = given.dims if is_xarray(given) else ()
        if is_table(data) or is_grouping(data):
            return _Argument(name, given, data, 2, indexes, dimension_names)
        windows.check_rows(data, name)
        # A column must not be asked for an array: some conversions lose values, and one of PyArrow's aborts.
        array = None if is_column(data) else as_array(data)
        if array is not None and array.ndim > 1:
            return _Argument(name, given, array, array.ndim, indexes, dimension_names)
        [column] = containers.read_all([data], lambda _: name, advice.for_tables)
        return _Argument(name, given, column, 1, indexes, dimension_names)

    def count_nested_dimensions(self) -> None:
        """Counts lists within a list as further dimensions, which is what they are in a call with an axis."""
        if not isinstance(self.data, Column):
            return
        first_row = _first_present(self.data)
        if not _is_row(first_row):
            return
        self.dimensions = 2

        nesting_types = (list, np.ndarray)
        holds_rows = type(first_row) in nesting_types and len(first_row) > 0 and type(first_row[0]) in nesting_types
        if holds_rows:
            nested = np.array(self.data.elements(), object)
            if nested.ndim > 2:  # NumPy finds a third dimension only if the inner lists are equally long.
                self.data = nested
                self.dimensions = nested.ndim

    def along(self, axis_from_last: int, are_ranks: bool) -> Vectors:
        """Returns the vectors that run along an axis, which is counted from the last axis, -1."""
        if self.dimensions == 1:
            return self.single(self.data, item_axis=0)
        if self.dimensions > 2:
            array = np.moveaxis(self.data, axis_from_last, -1)
            indexes = self._indexes_along(axis_from_last)
            return Vectors(self.name, shape=array.shape[:-1], values=array, lengths=array.shape[-1], indexes=indexes)
        if axis_from_last == -1 or is_grouping(self.data):
            return self.rows(are_ranks)
        return self.columns(are_ranks)

    def single(self, column: Column, item_axis: int) -> Vectors:
        """Returns `column` as the only vector. In the argument, its items lie along `item_axis`."""
        index = self.indexes[item_axis] if item_axis < len(self.indexes) else None
        dimension_names = self.dimension_names[item_axis : item_axis + 1]
        indexes = self._with_dimension_names(Indexes(shared=index), dimension_names)
        return Vectors(self.name, shape=(), values=[column], lengths=len(column), indexes=indexes)

    def rows(self, are_ranks: bool) -> Vectors:
        """Returns the rows as the vectors. The rows of a grouped column are its groups."""
        rows = containers.read_collection(self.data, self.name, are_ranks=are_ranks)
        if isinstance(rows, Ragged) and rows.rows is not None:
            group_indexes = GroupIndexes(self.data.obj.index, rows.rows, rows.lengths)
            return self._vectors(rows, "group", Indexes(titles=[rows.keys], own=group_indexes))

        indexes = self._indexes_along(-1)
        if isinstance(rows, Ragged | np.ndarray) or set(map(type, rows)) <= _BARE_ROW_TYPES:
            return self._vectors(rows, "row", indexes)

        # Each row may have an index of its own, as in a list of Series.
        bare_rows = []
        own_indexes = []
        for number, row in enumerate(rows):
            bare_row, index = unwrapped_with_index(row, self._row_name(number))
            bare_rows.append(bare_row)
            own_indexes.append(index)
        if any(index is not None for index in own_indexes):
            indexes = replace(indexes, own=own_indexes, are_xarrays=all(map(is_xarray, rows)))
        return self._vectors(bare_rows, "row", indexes)

    def columns(self, are_ranks: bool) -> Vectors:
        """Returns the columns as the vectors."""
        indexes = self._indexes_along(-2)
        stored_columns = self._stored_columns()
        if stored_columns is not None:
            return self._vectors(stored_columns, "column", indexes)
        rows = self.rows(are_ranks)
        columns = self._vectors(_transposed(rows, are_ranks), "column", indexes)
        columns.source_rows = rows
        return columns

    def _stored_columns(self) -> containers.Sequences | None:
        """Returns the columns of a table, an array or an array of records. Returns None if there are only rows."""
        if is_table(self.data):
            array = tables.one_array(self.data)
            return tables.table_columns(self.data) if array is None else array.T
        if isinstance(self.data, np.ndarray) and self.data.ndim == 2:
            return self.data.T
        if isinstance(self.given, np.ndarray) and self.given.ndim == 1 and self.given.dtype.names:
            return [numpy_.read(self.given[field]) for field in self.given.dtype.names]
        return None

    def _indexes_along(self, axis_from_last: int) -> Indexes:
        """Returns the indexes for vectors that run along an axis, which is counted from the last axis, -1."""
        dimensions = max(self.dimensions, 2)  # A list of rows has two dimensions, even if they were never counted.
        titles = list(self.indexes[:dimensions])
        titles += [None] * (dimensions - len(titles))
        item_index = titles.pop(axis_from_last)

        # The names do not fit the dimensions if the argument is no xarray, or is an xarray whose values are lists.
        dimension_names = []
        if len(self.dimension_names) == dimensions:
            dimension_names = list(self.dimension_names)
            item_dimension = dimension_names.pop(axis_from_last)
            dimension_names.append(item_dimension)
        return self._with_dimension_names(Indexes(titles, item_index), dimension_names)

    def _with_dimension_names(self, indexes: Indexes, names: Sequence[Hashable]) -> Indexes:
        """Returns `indexes` with `names` for its dimensions, if the argument is an xarray."""
        if not self.dimension_names:
            return indexes
        has_named_dimensions = any(name != f"dim_{axis}" for axis, name in enumerate(self.dimension_names))
        return replace(indexes, dimension_names=names, has_named_dimensions=has_named_dimensions, are_xarrays=True)

    def _row_name(self, number: int) -> str:
        return f"{self.name}[{number}]"

    def _vectors(self, sequences: containers.Sequences, kind: str, indexes: Indexes) -> Vectors:
        values, lengths = _values_and_lengths(sequences, self._row_name)
        vectors = Vectors(self.name, (len(sequences),), values, lengths, kind, indexes)
        vectors.is_table = not isinstance(self.data, Column) and is_table(self.data)
        vectors.is_pandas = kind == "group" or (vectors.is_table and is_from(self.given, "pandas", "DataFrame"))
        return vectors


def _values_and_lengths(sequences: containers.Sequences, name: Callable[[int], str]) -> tuple[Any, Any]:
    """Returns `Vectors.values` and `Vectors.lengths`. Short vectors are joined end to end if that changes no value.

    Arrays of two types stay apart, and so do columns with two sets of categories.
    """
    if isinstance(sequences, np.ndarray):
        return sequences, sequences.shape[1]
    if isinstance(sequences, Ragged):
        return sequences.items, sequences.lengths

    measured_lengths = map(containers.length_hint, sequences[:_MEASURED_VECTORS])
    if min(measured_lengths, default=0) < _SHORTEST_VECTOR_KEPT_APART:
        joined = Ragged.of(sequences)
        if joined is not None:
            return joined.items, _as_lengths(joined.lengths.tolist())
    columns = containers.read_all(sequences, name, "make all the rows one array")
    return columns, _as_lengths(list(map(len, columns)))


def _as_lengths(lengths: list[int]) -> int | NDArray[np.int64]:
    are_all_equal = len(set(lengths)) == 1
    return lengths[0] if are_all_equal else np.array(lengths, np.int64)


def _transposed(rows: Vectors, are_ranks: bool) -> list[Any]:
    """Returns the columns of `rows`, each as a list."""
    width = rows.length_of(0) if len(rows) else 0
    if np.any(rows.lengths != width):
        raise MismatchError(
            f"the rows of {rows.name} differ in length, so it has no columns for ranks.correlation_matrix or axis=0: "
            "pad them with None"
        )
    pieces: Sequence[Column] = rows.columns()  # Each piece holds one row, or all the rows end to end.
    if are_ranks:
        pieces = in_shared_order(pieces)
    elements = [element for piece in pieces for element in piece.elements()]
    return [elements[position::width] for position in range(width)]


def _first_present(column: Column) -> Any:
    """Returns the first element that is not missing, since a missing value does not tell whether others are rows."""
    canonical = Canonical()
    for position in range(len(column)):
        element = column.element(position)
        if _is_row(element) or canonical(element) is not None:
            return element
    return None


def _holds_words(column: Column) -> bool:
    """Returns whether a column holds strings that could each be a vector, as ["ABC", "BAC"] does.

    Single characters, as in ["A", "B"], and categories are more likely the values of one vector.
    """
    if column.codes is not None or not isinstance(_first_present(column), str | bytes):
        return False
    return any(isinstance(element, str | bytes) and len(element) != 1 for element in column.elements())


def _is_row(value: Any, strings_are_rows: bool = False) -> bool:
    """Returns whether `value` is a container of values, and not one value."""
    if type(value) in (list, tuple):
        return True
    if isinstance(value, str | bytes):
        return strings_are_rows
    if is_scalar_array(value) or np.isscalar(value):
        return False
    is_indexable = hasattr(value, "__array__") or hasattr(value, "__getitem__")
    return isinstance(value, Iterable) or is_indexable or has_capsule(value)
