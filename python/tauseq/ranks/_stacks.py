"""Reading the vectors along an axis, or in groups, in a form that needs no Python object for each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .. import _core
from .._base.errors import shown
from .._input import containers, numpy_
from .._input.column import Column, Kind
from .._input.labels import unwrapped_with_labels
from .._input.ragged import Ragged
from .._input.wrappers import is_column, is_grouping, is_table
from . import _reading

Bounds: TypeAlias = NDArray[np.int64] | None


@dataclass
class Stack:
    """The vectors of one argument."""

    name: str
    # An array with the vectors along its last axis; or one column that has them end to end; or a column for each.
    values: Any
    bounds: Bounds = None  # For columns: where each vector starts and ends among all their elements.
    kind: str = "row"  # What to call a vector in a message.
    titles: Any = None  # The vectors' own labels.
    item_labels: list[tuple[str, Any]] = field(default_factory=list)  # Those that all share, and then perhaps each's.

    @property
    def shape(self) -> tuple[int, ...]:
        """How the vectors are laid out: () for a single one."""
        return tuple((self.values if self.bounds is None else self.bounds).shape[:-1])

    def numbers(self) -> NDArray[Any] | None:
        """The values, if the extension can read them as they are."""
        values = self.values
        if self.bounds is not None and len(values) == 1 and values[0].kind is Kind.PLAIN and not values[0].places:
            codes, values = values[0].codes, values[0].values
            if codes is not None:
                values = values[codes] if isinstance(values, np.ndarray) and codes.min(initial=0) >= 0 else None
        return values if _core.is_native_array(values) else None

    def columns(self) -> list[Column]:
        """All the elements. Those that windows share come once."""
        if self.bounds is not None:
            return list(self.values)
        if step := _window_step(self.values):
            return [numpy_.read(np.concatenate([self.values[:-1, :step].ravel(), self.values[-1]]))]
        return [numpy_.read(self.values.ravel())]

    def laid_out(self, numbers: NDArray[Any]) -> NDArray[Any]:
        """Gives a number for each element of `columns` the shape of the values."""
        if self.bounds is not None:
            return numbers
        if step := _window_step(self.values):
            return sliding_window_view(numbers, self.values.shape[1])[::step]
        return numbers.reshape(self.values.shape)

    def vector(self, index: tuple[int, ...]) -> Any:
        if self.bounds is None:
            return self.values[index]
        if len(self.values) > 1 or not index:
            return self.values[index[0] if index else 0]
        return self.values[0].elements(slice(*self.bounds[index].tolist()))

    def name_of(self, index: tuple[int, ...]) -> str:
        if len(index) != 1:
            return f"the vector at {index} of {self.name}" if index else self.name
        [title] = index if self.titles is None else self.titles[index[0] : index[0] + 1]
        return f"{self.kind} {shown(title)} of {self.name}"


def _window_step(array: NDArray[Any]) -> int:
    """By how many elements each row of a sliding view moves on; 0 if the rows do not overlap so."""
    if type(array) is not np.ndarray or array.ndim != 2 or not array.size or not array.strides[1]:
        return 0
    step, rest = divmod(array.strides[0], array.strides[1])
    return step if rest == 0 and 0 < step < array.shape[1] else 0


@dataclass
class Argument:
    """An argument that has been looked into, and can still be read."""

    name: str
    data: Any
    dimensions: int
    labels: Sequence[Any] = (None, None)  # Of its first two axes.

    @staticmethod
    def open(given: Any, name: str, *, is_vector: bool) -> "Argument":
        """`is_vector` is for a call without an axis, where lists are values and a table is an error."""
        inner, *labels = unwrapped_with_labels(given, name)
        if not is_vector and (is_table(inner) or is_grouping(inner)):
            return Argument(name, inner, 2, labels)
        array = None if is_vector or is_column(inner) else containers.as_array(inner)
        if array is not None and array.ndim > 1:
            return Argument(name, array, array.ndim, labels)
        [column] = containers.read_all([inner], lambda _: name, _reading.FOR_TABLES)
        first: Any = _reading.first_present(map(column.element, range(len(column))))
        if is_vector or not _reading.is_row(first):
            return Argument(name, column, 1, labels)
        if type(first) in (list, np.ndarray) and len(first) and type(first[0]) in (list, np.ndarray):
            nested = np.array(column.elements(), object)
            if nested.ndim > 2:
                return Argument(name, nested, nested.ndim)
        return Argument(name, column, 2, labels)

    def along(self, axis: int, *, are_ranks: bool) -> Stack:
        """`axis` counts from the last, which is -1."""
        name, data, (rows, columns) = self.name, self.data, self.labels
        if self.dimensions == 1:
            return Stack(name, [data], np.array([0, len(data)], np.int64), item_labels=[(name, rows)])
        if self.dimensions > 2:
            return Stack(name, np.moveaxis(data, axis, -1))
        if is_grouping(data):
            groups = containers.read_collection(data, name, are_ranks=are_ranks)
            assert isinstance(groups, Ragged)
            return Stack(name, [groups.items], bounds_of(groups.lengths), "group", groups.keys)
        vectors = (_reading.rows if axis == -1 else _reading.columns)(data, name, are_ranks=are_ranks)
        titles, items = (rows, columns) if axis == -1 else (columns, rows)
        values, bounds = _in_one_piece(vectors.sequences, vectors.name)
        return Stack(name, values, bounds, vectors.kind, titles, [(name, items), *vectors.item_labels[1:]])


def _in_one_piece(vectors: containers.Sequences, name: Callable[[int], str]) -> tuple[Any, Bounds]:
    """As far as that loses nothing: arrays of two types, or two sets of categories, stay apart."""
    if isinstance(vectors, np.ndarray):
        return vectors, None
    if (ragged := Ragged.of(vectors)) is not None:
        return [ragged.items], bounds_of(ragged.lengths)
    assert not isinstance(vectors, Ragged)
    columns = containers.read_all(vectors, name, "make all the rows one array")
    return columns, bounds_of(list(map(len, columns)))


def bounds_of(lengths: Sequence[int] | NDArray[np.int64]) -> NDArray[np.int64]:
    ends = np.cumsum(lengths, dtype=np.int64)
    return np.column_stack([ends - np.asarray(lengths, np.int64), ends])
