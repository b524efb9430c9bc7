"""The titles, columns and rows of the tables of pandas, Polars and PyArrow."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import warn
from .arrow_basics import stored_index
from .column import Column
from .wrappers import is_from


def one_array(table: Any) -> NDArray[Any] | None:
    """Returns a pandas DataFrame as a 2-D array if all its columns have one type of number, or else None.

    That spares reading each column. The type need not be native, since an array of any numbers can be read.
    """
    if not is_from(table, "pandas", "DataFrame"):
        return None
    dtypes = set(table.dtypes)
    if len(dtypes) != 1:
        return None
    [dtype] = dtypes
    is_number = isinstance(dtype, np.dtype) and dtype.kind in "biuf"
    return table.to_numpy() if is_number else None


def table_titles(table: Any) -> list[Any]:
    """Returns the title of each column of `table`."""
    if not is_from(table, "pyarrow", "Table", "RecordBatch"):
        return list(table.columns)
    # PyArrow stores a pandas index among the columns, and an index is no part of a row.
    index_titles = stored_index(table.schema)
    return [title for title in table.schema.names if title not in index_titles]


def table_columns(table: Any) -> list[Any]:
    """Returns the library's own object for each column that `table_titles` names."""
    if is_from(table, "pandas", "DataFrame"):
        return [column for _, column in table.items()]
    if is_from(table, "polars", "DataFrame"):
        return list(table.get_columns())
    titles = set(table_titles(table))
    return [column for title, column in zip(table.schema.names, table.columns, strict=True) if title in titles]


def rows_of(columns: Sequence[Column], height: int) -> NDArray[Any] | list[tuple[Any, ...]]:
    """Returns the `height` rows of a table that has these `columns`, as one array if that changes no element."""
    if not columns:
        return [()] * height
    if all(column.is_array_of_numbers() for column in columns):
        arrays = [column.values for column in columns]
        # Only columns of one type may share an array: NumPy would round big integers to fit them beside floats.
        if len({array.dtype for array in arrays}) == 1:
            return np.column_stack(arrays)
    by_column = [column.elements() for column in columns]
    return list(zip(*by_column, strict=True))


def check_for_nested_sequences(columns: Sequence[Column], name: str, *, strings_too: bool = True) -> None:
    """Warns of a table that has the sequences in one of its `columns`, where its rows would be taken for them.

    It judges by the first row. It catches (7, ["a", "b"]), where exactly one cell is a list or an array. It also
    catches a row whose only cell is a tuple of several fields or, with `strings_too`, a string such as "abc".
    """
    first_row = [column.element(0) for column in columns if len(column)]
    list_cells = [cell for cell in first_row if _is_list_or_array(cell)]
    sequence_types = (tuple, str) if strings_too else (tuple,)
    is_lone_sequence = len(first_row) == 1 and isinstance(first_row[0], sequence_types)
    if len(list_cells) == 1 or (is_lone_sequence and len(first_row[0]) > 1):
        warn(
            f"{name} is a table, so its rows are the sequences, and each cell is one element; but one column holds "
            'whole sequences: pass that column, as in table["name"]; if the rows are meant, pass a list of them'
        )


def _is_list_or_array(cell: object) -> bool:
    return isinstance(cell, list) or (isinstance(cell, np.ndarray) and cell.ndim > 0)
