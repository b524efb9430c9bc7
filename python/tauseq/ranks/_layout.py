"""The one form that rank vectors are read into. It needs no Python object for each vector."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .._base.errors import shown
from .._calls.batches import Collection
from .._input import numpy_
from .._input.column import Column

Shape: TypeAlias = tuple[int, ...]
# The `values` and `bounds` of `Numbers`, as the extension takes them.
Side: TypeAlias = tuple[NDArray[Any] | list[NDArray[Any]], NDArray[np.int64] | None]


@dataclass
class GroupIndexes:
    """The index of each group of a pandas column."""

    whole: Any  # The index of the whole column.
    rows: NDArray[np.intp]  # The positions in `whole` of the first group's items, then of the second's, and so on.
    lengths: NDArray[np.int64]  # The number of items in each group.

    @cached_property
    def ends(self) -> NDArray[np.int64]:
        """The position in `rows` at which each group ends."""
        return np.cumsum(self.lengths)

    def __getitem__(self, group: int) -> Any:
        end = self.ends[group]
        start = end - self.lengths[group]
        return self.whole[self.rows[start:end]]


@dataclass
class Indexes:
    """What the container calls its vectors and their items. No items are aligned by their index values."""

    # For each axis along which the vectors are laid out, the index that names the vectors, or None.
    titles: Sequence[Any] = ()
    # The index of the items, if all the vectors share one index.
    shared: Any = None
    # For each vector, the index of its items. If it is given, `own` takes the place of `shared`.
    own: Sequence[Any] | GroupIndexes | None = None
    # xarray's names for the axes of the titles, and then for the axis of the items.
    dimension_names: Sequence[Hashable] = ()
    # Whether the names of xarray's dimensions are other than the default: "dim_0", "dim_1" and so on, in that order.
    has_named_dimensions: bool = False
    # Whether the indexes come from xarray, whose users get other advice than those of pandas.
    are_xarrays: bool = False

    def has_item_indexes(self) -> bool:
        return self.shared is not None or self.own is not None

    def of_vector(self, number: int) -> Any:
        """Returns the index of one vector's items, or None."""
        return self.shared if self.own is None else self.own[number]


@dataclass
class Vectors:
    """The vectors of one argument. A vector's *number* is its position among them, counted flat over `shape`."""

    name: str  # The name of the argument.
    shape: Shape  # How the vectors are laid out. The shape is () for a single vector.
    # The values have one of three forms: an array whose last axis runs along each vector, one column that has the
    # vectors end to end, or a list with a column for each vector.
    values: NDArray[Any] | Column | list[Column]
    lengths: int | NDArray[np.int64]  # The length that all the vectors share, or the length of each vector.
    kind: str = "row"  # What a message calls a vector: "row", "column" or "group".
    indexes: Indexes = field(default_factory=Indexes)
    is_subscripted: bool = False  # Whether a message says "rows[1]", and not "row 1 of rows".
    is_table: bool = False  # Whether the argument is a table, whose items a consensus lists by their index values.
    is_pandas: bool = False  # Whether results are pandas objects, with the titles as their index.
    source_rows: "Vectors | None" = None  # The rows that were given, if the vectors are columns made from such rows.

    def __len__(self) -> int:
        return math.prod(self.shape)

    @property
    def titles(self) -> Any:
        """The index that names the vectors, if they lie along one axis and have such an index. Otherwise None."""
        return self.indexes.titles[0] if len(self.indexes.titles) == 1 else None

    def name_of(self, number: int) -> str:
        """Returns what a message calls one vector."""
        if not self.shape:
            return self.name
        if len(self.shape) > 1:
            coordinates = tuple(map(int, np.unravel_index(number, self.shape)))
            return f"the vector at {coordinates} of {self.name}"
        if self.is_subscripted:
            return f"{self.name}[{number}]"
        if self.titles is None:
            title = number
        else:
            # Iterating over a slice gives Python's own numbers, where indexing would give NumPy's.
            [title] = self.titles[number : number + 1]
        return f"{self.kind} {shown(title)} of {self.name}"

    def as_collection(self) -> Collection:
        """Returns what a batch needs to know of the vectors: their count, their names and their titles."""
        return Collection(range(len(self)), self.name_of, self.titles, self.indexes.are_xarrays)

    def length_of(self, number: int) -> int:
        return self.lengths if isinstance(self.lengths, int) else int(self.lengths[number])

    def numbers_in_pairs(self, shape: Shape) -> NDArray[np.intp]:
        """Returns the number of the vector that each pair takes, when the vectors are broadcast to `shape`."""
        numbers = np.arange(len(self)).reshape(self.shape)
        return np.broadcast_to(numbers, shape)

    def number_in_pair(self, shape: Shape, pair: int) -> int:
        """Returns the number of the vector that `pair` takes, when the vectors are broadcast to `shape`."""
        return int(self.numbers_in_pairs(shape).flat[pair])

    @cached_property
    def bounds(self) -> NDArray[np.int64]:
        """The start and the end of each vector, in a column that has the vectors end to end."""
        ends = np.cumsum(np.broadcast_to(self.lengths, self.shape))
        starts = ends - self.lengths
        return np.column_stack([starts, ends])

    def vector(self, number: int) -> Column:
        if isinstance(self.values, list):
            return self.values[number]
        if isinstance(self.values, Column):
            start, end = self.bounds[number].tolist()
            return Column.plain(self.values.elements(slice(start, end)))
        return numpy_.read(self.values[np.unravel_index(number, self.shape)])

    def columns(self) -> list[Column]:
        """Returns columns that hold all the elements. An element that several windows share comes only once."""
        if isinstance(self.values, list):
            return self.values
        if isinstance(self.values, Column):
            return [self.values]
        return [numpy_.read(without_overlap(self.values).ravel())]

    def own_numbers(self) -> "Numbers":
        """Returns the values themselves as `Numbers`. They must be an array that the extension can read."""
        assert isinstance(self.values, np.ndarray)
        return Numbers(self, self.values)

    def numbers_from_vectors(self, arrays: list[NDArray[Any]]) -> "Numbers":
        """Makes `Numbers` from one array for each vector."""
        is_single = not self.shape
        return Numbers(self, arrays[0] if is_single else arrays)

    def numbers_from_columns(self, arrays: list[NDArray[Any]]) -> "Numbers":
        """Makes `Numbers` from one array for each column that `columns` returns."""
        if isinstance(self.values, list):
            return self.numbers_from_vectors(arrays)
        [array] = arrays
        if isinstance(self.values, Column):
            if isinstance(self.lengths, int):
                return Numbers(self, array.reshape(len(self), self.lengths))
            return Numbers(self, array, self.bounds)
        step = window_step(self.values)
        if step is None:
            return Numbers(self, array.reshape(self.values.shape))
        windows = sliding_window_view(array, self.values.shape[1])
        return Numbers(self, windows[::step])


@dataclass
class Numbers:
    """Numbers that stand for the values of some vectors. NaN stands for a missing value."""

    vectors: Vectors
    # The numbers have one of three forms: an array whose last axis runs along each vector, one array that has the
    # vectors end to end, or a list with an array for each vector.
    values: NDArray[Any] | list[NDArray[Any]]
    bounds: NDArray[np.int64] | None = None  # The start and the end of each vector, if the vectors lie end to end.

    def side(self, shape: Shape) -> Side:
        """Returns the vectors for the extension, broadcast to the `shape` of the pairs. No number is copied."""
        if shape == self.vectors.shape:
            return self.values, self.bounds
        if isinstance(self.values, list):
            vector_numbers = self.vectors.numbers_in_pairs(shape).ravel().tolist()
            return [self.values[number] for number in vector_numbers], None
        if self.bounds is None:
            length = self.values.shape[-1]
            return np.broadcast_to(self.values, (*shape, length)), None
        bounds_of_pairs = np.broadcast_to(self.bounds, (*shape, 2))
        return self.values, bounds_of_pairs.reshape(-1, 2)


def window_step(array: NDArray[Any]) -> int | None:
    """Returns by how many elements each row of a sliding view moves on, or None if the rows do not overlap so."""
    if type(array) is not np.ndarray or array.ndim != 2 or not array.size:
        return None
    row_stride, element_stride = array.strides
    if element_stride == 0:
        return None
    step, remainder = divmod(row_stride, element_stride)
    do_rows_overlap = remainder == 0 and 0 < step < array.shape[1]
    return step if do_rows_overlap else None


def without_overlap(array: NDArray[Any]) -> NDArray[Any]:
    """Returns the series that a sliding view is made from. Any other array is returned as it is."""
    step = window_step(array)
    if step is None:
        return array
    # The series has the first `step` elements of each window, and then the whole of the last window.
    return np.concatenate([array[:-1, :step].ravel(), array[-1]])
