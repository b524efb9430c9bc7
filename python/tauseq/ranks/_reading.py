"""Finding the rank vectors in any container, with their labels and the order of their categories."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.errors import MismatchError, shown
from .._calls.batches import Collection
from .._calls.positions import check_labels
from .._input import containers, numpy_
from .._input.canonical import Canonical
from .._input.categories import in_shared_order
from .._input.labels import unwrapped_with_labels
from .._input.ragged import Ragged
from .._input.wrappers import has_capsule, is_column, is_from, is_scalar_array, is_table

FOR_TABLES = (
    "give ranks.correlation axis=1 to pair rows, or axis=0 to pair columns; or compare its columns with "
    "ranks.correlation_matrix, or its rows with ranks.pdist"
)


@dataclass
class Vectors(Collection):
    """One vector, or the columns or the rows of a table."""

    # Whatever labels the vectors' positions: its name, and the labels.
    item_labels: list[tuple[str, Any]] = field(default_factory=list)
    item_names: Sequence[Any] | None = None  # What a table calls the items, if it names them.
    kind: str = "row"  # What each vector is to its table.


def one(vector: Any, name: str) -> Vectors:
    vector, labels, _ = unwrapped_with_labels(vector, name)
    return Vectors([vector], lambda _: name, None, [(name, labels)])


def squeezed(value: Any) -> Any:
    """The vector, if the value is an array or a pandas DataFrame with one row or column."""
    if is_from(value, "pandas", "DataFrame") and 1 in value.shape:
        return value.iloc[:, 0] if value.shape[1] == 1 else value.iloc[0]
    if isinstance(value, np.ndarray) and value.ndim > 1 and value.size == max(value.shape):
        return containers.as_array(value).ravel()
    return value


def columns(table: Any, name: str, *, are_ranks: bool = True) -> Vectors:
    """Its `titles` are set for a pandas DataFrame only, whose results are labelled."""
    titles = table.columns if is_from(table, "pandas", "DataFrame") else None
    table, row_labels, names = unwrapped_with_labels(table, name)
    # A column must not be asked for an array: some conversions lose values, and one of PyArrow's aborts.
    may_be_array = not (is_table(table) or is_column(table) or isinstance(table, Mapping))
    array = containers.as_array(table) if may_be_array else containers.one_array(table)
    sequences: containers.Sequences
    if array is not None and array.ndim == 2:
        sequences = array.T
    elif array is not None and array.ndim == 1 and array.dtype.names:
        sequences = [numpy_.read(array[field]) for field in array.dtype.names]
    else:
        sequences = containers.table_columns(table) if is_table(table) else _transposed(table, name, are_ranks)
    names = range(len(sequences)) if names is None else list(names)
    vectors = Vectors(sequences, lambda index: f"column {shown(names[index])} of {name}", titles, [(name, row_labels)])
    vectors.kind, vectors.item_names = "column", row_labels if is_table(table) else None
    return vectors


def _transposed(table: Any, name: str, are_ranks: bool) -> list[Any]:
    """The columns of a list of rows."""
    vectors = rows(table, name, strings_too=False, are_ranks=are_ranks)
    read = containers.read_all(list(vectors.sequences), vectors.name, FOR_TABLES)
    if len(set(map(len, read))) > 1:
        raise MismatchError(
            f"the rows of {name} differ in length, so it has no columns for ranks.correlation_matrix or axis=0: pad "
            "them with None"
        )
    if are_ranks:
        check_labels(vectors.item_labels)
    return list(zip(*(row.elements() for row in (in_shared_order(read) if are_ranks else read)), strict=True))


def rows(table: Any, name: str, *, strings_too: bool = True, are_ranks: bool = True) -> Vectors:
    """`strings_too` lets a string be a row of characters."""
    if isinstance(table, Mapping):
        raise TypeError(f"{name} is a {type(table).__name__}: make it a DataFrame for ranks.pdist and its like")
    table, titles, column_labels = unwrapped_with_labels(table, name)
    found = Collection.read(name, table, are_ranks=are_ranks)
    vectors = Vectors(found.sequences, found.name, found.titles if titles is None else titles)
    vectors.item_labels = [(name, column_labels)]
    vectors.item_names = containers.table_titles(table) if is_table(table) else None
    if isinstance(found.sequences, Ragged) and found.sequences.keys is not None and not table.obj.index.is_unique:
        # The groups of a pandas column, whose index may name the items.
        vectors.item_labels += [(found.name(index), group.index) for index, (_, group) in enumerate(table)]
    if isinstance(found.sequences, Ragged | np.ndarray):
        return vectors
    if vectors and not is_row(first_present(found.sequences), strings_too):
        raise TypeError(
            f"{name} is one vector, not a table: compare two vectors with ranks.correlation or ranks.distance, or "
            "make it a table, as with .to_frame() or .reshape()"
        )
    if not set(map(type, found.sequences)) <= {list, tuple, np.ndarray}:  # Then each may have labels of its own.
        each = [unwrapped_with_labels(row, found.name(index)) for index, row in enumerate(found.sequences)]
        vectors.sequences = [row for row, _, _ in each]
        vectors.item_labels += [(found.name(index), labels) for index, (_, labels, _) in enumerate(each)]
    return vectors


def first_present(values: Iterable[Any]) -> Any:
    """A missing value does not tell whether the others are rows."""
    canonical = Canonical()
    return next((value for value in values if is_row(value) or canonical(value) is not None), None)


def is_row(value: Any, strings_too: bool = False) -> bool:
    if isinstance(value, str | bytes):
        return strings_too
    if is_scalar_array(value):
        return False
    is_indexable = hasattr(value, "__array__") or hasattr(value, "__getitem__")
    return not np.isscalar(value) and (isinstance(value, Iterable) or is_indexable or has_capsule(value))
