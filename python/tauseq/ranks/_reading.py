"""Reading rank vectors, alone or from a table. Each is labelled by itself, so they may differ in type."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base.errors import MismatchError, shown
from .._calls.batches import Collection
from .._calls.labelling import with_labels
from .._input import Input, containers, numpy_
from .._input.ragged import Ragged
from .._input.wrappers import is_from, is_table, unwrapped

_FOR_TABLES = "compare its columns with ranks.correlation_matrix, or its rows with ranks.pdist"


def label(vector: object, name: str) -> _core.Labelled:
    return with_labels(Input((vector,), lambda _: name, None, "rank", instead=_FOR_TABLES), lambda labelled: labelled)


def check_lengths(vectors: Sequence[_core.Labelled], name: Callable[[int], str]) -> None:
    lengths = [vector.lengths[0] for vector in vectors]
    for index, length in enumerate(lengths):
        if length != lengths[0]:
            raise MismatchError(
                f"{name(0)} has {lengths[0]} ranks and {name(index)} has {length}, but each needs one for every item; "
                "if they are lists of items in order, convert them with ranks.from_orderings"
            )


def check_complete(vector: _core.Labelled, name: str) -> None:
    if vector.missing is not None and (is_missing := vector.array() == vector.missing).any():
        raise ValueError(
            f'{name} has a missing value at position {is_missing.argmax()}: pass nan_policy="omit" to leave such '
            "items out"
        )


@dataclass
class Vectors(Collection):
    """The columns or the rows of a table."""

    sequences: Sequence[Any]
    items: Any = None  # For a pandas DataFrame, the index that names their positions.

    def label(self) -> list[_core.Labelled]:
        return [
            _core.label((vector,), True, 1) or label(vector, self.name(index))
            for index, vector in enumerate(self.sequences)
        ]


def columns(table: Any, name: str) -> Vectors:
    titles, items = (table.columns, table.index) if is_from(table, "pandas", "DataFrame") else (None, None)
    table = unwrapped(table, name)
    names: Sequence[Any] | None = None
    if is_table(table):
        array = containers.one_array(table)
        sequences = containers.table_columns(table) if array is None else list(array.T)
        names = containers.table_titles(table)
    elif (array := None if isinstance(table, Mapping) else containers.as_array(table)) is not None and array.ndim == 2:
        sequences = list(array.T)
    elif array is not None and array.ndim == 1 and array.dtype.names:
        sequences, names = [numpy_.read(array[field]) for field in array.dtype.names], array.dtype.names
    else:
        sequences = _transposed(table, name)
    return Vectors(
        sequences, lambda index: f"column {shown(names[index] if names else index)} of {name}", titles, items
    )


def _transposed(table: Any, name: str) -> list[Any]:
    """The columns of a list of rows."""
    vectors = rows(table, name, strings_too=False)
    read = [column.elements() for column in containers.read_all(vectors.sequences, vectors.name, _FOR_TABLES)]
    if len({len(row) for row in read}) > 1:
        raise MismatchError(f"the rows of {name} differ in length, but ranks.correlation_matrix compares its columns")
    return list(zip(*read, strict=True))


def rows(table: Any, name: str, *, strings_too: bool = True) -> Vectors:
    """`strings_too` lets a string be a row of characters."""
    titles, items = (table.index, table.columns) if is_from(table, "pandas", "DataFrame") else (None, None)
    if isinstance(table, Mapping):
        raise TypeError(f"{name} is a {type(table).__name__}: make it a DataFrame for ranks.pdist and its like")
    sequences = containers.read_collection(table, name, are_ranks=True)
    sequences = list(sequences) if isinstance(sequences, Ragged) else sequences
    first = sequences[0] if len(sequences) else ()
    if first is None or (np.isscalar(first) and not (strings_too and isinstance(first, str | bytes))):
        raise TypeError(
            f"{name} is one vector, not a table: compare two vectors with ranks.correlation or ranks.distance, or "
            "make it a table, as with .to_frame() or .reshape()"
        )
    return Vectors(sequences, lambda index: f"{name}[{index}]", titles, items)
