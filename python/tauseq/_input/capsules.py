"""Reading a producer of the Arrow PyCapsule protocol, through PyArrow, or Polars, or else without either.

A producer is any object that exports Arrow data, such as the result of a database query.
"""

import importlib
from types import SimpleNamespace
from typing import Any

import numpy as np

from .._base.errors import warn
from . import arrow_formats
from .arrow_basics import stored_index

_STREAM_METHOD = "__arrow_c_stream__"
_ARRAY_METHOD = "__arrow_c_array__"
EXPORT_METHODS = (_STREAM_METHOD, _ARRAY_METHOD)

_INSTALL_PYARROW = "install PyArrow (pip install pyarrow), and it is read exactly"


def has_capsule(value: object) -> bool:
    """Returns whether `value` is a producer. A class that has the methods is not."""
    return not isinstance(value, type) and any(hasattr(value, method) for method in EXPORT_METHODS)


def imported(producer: Any, name: str) -> Any:
    """Returns the data of `producer` in a container that an adapter reads. A message calls the producer `name`."""
    # The protocol does not tell a table from a column of structs, but a table names its columns.
    has_columns = hasattr(type(producer), "columns") or hasattr(getattr(producer, "schema", None), "names")
    method = _STREAM_METHOD if hasattr(producer, _STREAM_METHOD) else _ARRAY_METHOD
    # `bare` offers the protocol alone, so that a reader cannot prefer another way in.
    bare = SimpleNamespace(**{method: getattr(producer, method)})
    arrow = _if_installed("pyarrow")
    if arrow is not None and hasattr(arrow.ChunkedArray, "_import_from_c_capsule"):  # PyArrow has this from 16 on.
        if has_columns or _is_from_pandas(arrow, getattr(producer, "schema", producer)):
            return arrow.table(producer)
        column = arrow.chunked_array(bare) if method == _STREAM_METHOD else arrow.array(bare)
        return _as_table_if_indexed(arrow, bare, column)
    polars = _if_installed("polars")
    if polars is not None and hasattr(polars.Series, _STREAM_METHOD):  # Polars has this from 1.3 on.
        return _through_polars(polars, producer, method, name, has_columns)
    return _without_a_reader(producer, name)


def _if_installed(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        return None


def _is_from_pandas(arrow: Any, schema: Any) -> bool:
    """Returns whether `schema` has the metadata that pandas gives a table."""
    if not hasattr(schema, "__arrow_c_schema__"):
        return False
    metadata = arrow.field(schema).metadata
    return metadata is not None and b"pandas" in metadata


def _as_table_if_indexed(arrow: Any, producer: Any, column: Any) -> Any:
    """Returns `column`, or a table of its fields if one of them stores a pandas index.

    Only a table's schema names a stored index, so `producer` is read a second time, as a table.
    """
    if not arrow.types.is_struct(column.type):
        return column
    read_again = arrow.RecordBatchReader.from_stream if hasattr(producer, _STREAM_METHOD) else arrow.record_batch
    try:
        schema = read_again(producer).schema
    except Exception:  # Some producers can be read only once.
        return column
    has_index_column = any(isinstance(level, str) for level in stored_index(schema))
    if not has_index_column:
        return column
    return arrow.Table.from_arrays(column.flatten(), schema=schema)


def _through_polars(polars: Any, producer: Any, method: str, name: str, has_columns: bool) -> Any:
    """Returns the data of `producer` as a Series, or as a DataFrame if it is a table."""
    series = _as_polars_series(polars, producer, method, name)
    if series.dtype == polars.Categorical:
        warn(f"{name} is an Arrow dictionary, and Polars does not keep the order of its categories: {_INSTALL_PYARROW}")
    # Polars drops the metadata that names a stored index, but pandas gives an unnamed index a title that shows it.
    titles = series.struct.fields if series.dtype == polars.Struct else []
    index_titles = [title for title in titles if title.startswith("__index_level_")]
    if has_columns or index_titles:
        return series.struct.unnest().drop(index_titles)
    return series


def _as_polars_series(polars: Any, producer: Any, method: str, name: str) -> Any:
    refusal = f"{name} holds Arrow data of a type that Polars cannot read: {_INSTALL_PYARROW}"
    exported = getattr(producer, method)()
    # Polars would panic on a decimal of 256 bits, and print that.
    if any(map(_is_decimal_of_256_bits, arrow_formats.of(exported))):
        raise TypeError(refusal)
    # Polars gets the capsules that were just checked, since the producer may be unable to export its data again.
    stand_in = SimpleNamespace(**{method: lambda *_, **__: exported})
    try:
        return polars.Series(stand_in)
    except (ValueError, polars.exceptions.PolarsError, polars.exceptions.PanicException) as error:
        raise TypeError(refusal) from error


def _is_decimal_of_256_bits(format_string: bytes) -> bool:
    """Reads a decimal's format, which is b"d:precision,scale", with ",bits" after it unless there are 128."""
    return format_string.startswith(b"d:") and format_string.split(b",")[2:] == [b"256"]


def _without_a_reader(producer: Any, name: str) -> Any:
    """Returns the array or the elements that `producer` offers by itself. Refuses them if they may be wrong."""
    refusal = f"{name} holds Arrow data, and no library here can read that without loss: {_INSTALL_PYARROW}"
    if not hasattr(producer, "__array__"):
        if not hasattr(type(producer), "__iter__"):
            raise TypeError(refusal)
        elements = list(producer)
        are_still_arrow = any(hasattr(element, "as_py") or has_capsule(element) for element in elements)
        if are_still_arrow:
            raise TypeError(refusal)
        return elements
    try:
        array = np.asanyarray(producer)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise TypeError(refusal) from error
    if _may_be_rounded_integers(array):
        raise TypeError(refusal)
    if array.dtype.kind not in "biuf":
        warn(
            f"{name} holds Arrow data, which may lose time zones, precision or the order of categories: "
            f"{_INSTALL_PYARROW}"
        )
    return array


def _may_be_rounded_integers(array: Any) -> bool:
    """Returns whether `array` may be integers that became floats beside a null, and were too large to stay exact."""
    if array.dtype.kind != "f" or not np.isnan(array).any():
        return False
    end_of_exact_integers = 2.0 ** (np.finfo(array.dtype).nmant + 1)  # This is 2**53 for float64.
    return bool((abs(array) >= end_of_exact_integers).any())
