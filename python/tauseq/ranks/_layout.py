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
Side: TypeAlias = tuple[NDArray[Any] | list[NDArray[Any]], NDArray[np.int64] | None]  # As the extension takes it.


@dataclass
class GroupIndexes:
    """The index of each group of a pandas column."""

    whole: Any  # The column's own index.
    rows: NDArray[np.intp]  # The positions in it of the first group, then of the second, and so on.
    lengths: NDArray[np.int64]

    @cached_property
    def ends(self) -> NDArray[np.int64]:
        return np.cumsum(self.lengths)

    def __getitem__(self, group: int) -> Any:
        return self.whole[self.rows[self.ends[group] - self.lengths[group] : self.ends[group]]]


@dataclass
class Indexes:
    """What the container calls its vectors and their items. Nothing is aligned by these; they only show slips."""

    titles: Sequence[Any] = ()  # The index of each axis along which the vectors are laid out.
    items: Any = None  # The index that all the vectors share.
    own: Sequence[Any] | GroupIndexes | None = None  # Or else the index of each.
    dimension_names: Sequence[Hashable] = ()  # xarray's, for the axes of the titles and then for that of the items.
    are_named: bool = False  # Whether those say more than the default names in their default order.
    are_xarrays: bool = False

    def name_items(self) -> bool:
        return self.items is not None or self.own is not None

    def of_vector(self, number: int) -> Any:
        return self.items if self.own is None else self.own[number]


@dataclass
class Vectors:
    """The vectors of one argument. They are numbered from 0 in the order of `shape`, which is () for a single one."""

    name: str
    shape: Shape
    # An array whose last axis holds the vectors; one column that has them end to end; or a column for each.
    values: NDArray[Any] | Column | list[Column]
    lengths: int | NDArray[np.int64]  # That of all the vectors, or that of each.
    kind: str = "row"  # What a message calls a vector.
    indexes: Indexes = field(default_factory=Indexes)
    is_subscripted: bool = False  # Then a message says rows[1], and not row 1 of rows.
    is_table: bool = False  # Then a consensus lists the items by their index.
    is_pandas: bool = False  # Then results are labelled with the titles.
    rows: "Vectors | None" = None  # If the vectors are the columns of a list of rows, those rows.

    def __len__(self) -> int:
        return math.prod(self.shape)

    @property
    def titles(self) -> Any:
        """The index that names the vectors, if they lie along one axis."""
        return self.indexes.titles[0] if len(self.indexes.titles) == 1 else None

    def name_of(self, number: int) -> str:
        if not self.shape:
            return self.name
        if len(self.shape) > 1:
            return f"the vector at {tuple(map(int, np.unravel_index(number, self.shape)))} of {self.name}"
        if self.is_subscripted:
            return f"{self.name}[{number}]"
        # Iterating gives Python's own numbers, where indexing gives NumPy's.
        [title] = [number] if self.titles is None else self.titles[number : number + 1]
        return f"{self.kind} {shown(title)} of {self.name}"

    def as_collection(self) -> Collection:
        """What a batch needs to know of them."""
        return Collection(range(len(self)), self.name_of, self.titles, self.indexes.are_xarrays)

    def length_of(self, number: int) -> int:
        return self.lengths if isinstance(self.lengths, int) else int(self.lengths[number])

    def picks(self, shape: Shape) -> NDArray[np.intp]:
        """The number of the vector that each pair takes, if the pairs have this shape."""
        return np.broadcast_to(np.arange(len(self)).reshape(self.shape), shape)

    def pick(self, shape: Shape, pair: int) -> int:
        """One of the `picks`."""
        return int(self.picks(shape).flat[pair])

    @cached_property
    def bounds(self) -> NDArray[np.int64]:
        """Where each vector starts and ends, in a column that has them end to end."""
        ends = np.cumsum(np.broadcast_to(self.lengths, self.shape))
        return np.column_stack([ends - self.lengths, ends])

    def vector(self, number: int) -> Column:
        if isinstance(self.values, list):
            return self.values[number]
        if isinstance(self.values, Column):
            return Column.plain(self.values.elements(slice(*self.bounds[number].tolist())))
        return numpy_.read(self.values[np.unravel_index(number, self.shape)])

    def columns(self) -> list[Column]:
        """All the elements. Those that windows share come once."""
        if isinstance(self.values, list):
            return self.values
        if isinstance(self.values, Column):
            return [self.values]
        return [numpy_.read(without_overlap(self.values).ravel())]

    def as_they_are(self) -> "Numbers":
        """For an array of numbers that the extension can read."""
        assert isinstance(self.values, np.ndarray)
        return Numbers(self, self.values)

    def one_for_each(self, arrays: list[NDArray[Any]]) -> "Numbers":
        """`arrays` have the numbers of each vector."""
        return Numbers(self, arrays if self.shape else arrays[0])

    def laid_out(self, arrays: list[NDArray[Any]]) -> "Numbers":
        """`arrays` have a number for each element of `columns`."""
        if isinstance(self.values, list):
            return self.one_for_each(arrays)
        [array] = arrays
        if isinstance(self.values, Column):
            if isinstance(self.lengths, int):
                return Numbers(self, array.reshape(len(self), self.lengths))
            return Numbers(self, array, self.bounds)
        if step := window_step(self.values):
            return Numbers(self, sliding_window_view(array, self.values.shape[1])[::step])
        return Numbers(self, array.reshape(self.values.shape))


@dataclass
class Numbers:
    """Numbers that stand for the values of some vectors, in one of the same three forms. NaN is the missing value."""

    vectors: Vectors
    values: NDArray[Any] | list[NDArray[Any]]
    bounds: NDArray[np.int64] | None = None

    def side(self, shape: Shape) -> Side:
        """With a vector for each pair, if the pairs have this shape. No number is copied."""
        if shape == self.vectors.shape:
            return self.values, self.bounds
        if isinstance(self.values, list):
            return [self.values[number] for number in self.vectors.picks(shape).ravel().tolist()], None
        if self.bounds is None:
            return np.broadcast_to(self.values, shape + self.values.shape[-1:]), None
        return self.values, np.broadcast_to(self.bounds, (*shape, 2)).reshape(-1, 2)


def window_step(array: NDArray[Any]) -> int:
    """By how many elements each row of a sliding view moves on; 0 if the rows do not overlap so."""
    if type(array) is not np.ndarray or array.ndim != 2 or not array.size or not array.strides[1]:
        return 0
    step, rest = divmod(array.strides[0], array.strides[1])
    return step if rest == 0 and 0 < step < array.shape[1] else 0


def without_overlap(array: NDArray[Any]) -> NDArray[Any]:
    """The series that a sliding view is made from. Any other array stays as it is."""
    step = window_step(array)
    return np.concatenate([array[:-1, :step].ravel(), array[-1]]) if step else array
