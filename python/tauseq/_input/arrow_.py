"""Reading Arrow arrays of any type. Only called once PyArrow has been imported.

The types that hold other arrays are taken apart here. `arrow_dictionaries` reads categories, and `arrow_flat` the rest.
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import arrow_dictionaries, arrow_flat
from .arrow_basics import as_objects, chunks_of, is_type, nulls_of
from .column import Column, Encoded


def read(array: Any) -> Column:
    """Reads an Array or a ChunkedArray."""
    arrow = sys.modules["pyarrow"]
    dtype = array.type
    if arrow.types.is_dictionary(dtype):
        return arrow_dictionaries.read(array, read)
    if isinstance(dtype, arrow.BaseExtensionType):
        return _read_extension(array)
    if is_type(dtype, "list", "large_list", "fixed_size_list", "list_view", "large_list_view", "map"):
        return _read_lists(array)
    if arrow.types.is_struct(dtype):
        return _read_structs(array)
    if arrow.types.is_run_end_encoded(dtype):
        return _read_each_chunk(array, _read_runs)
    if arrow.types.is_nested(dtype):  # Of the nested types, only unions are left.
        return _read_each_chunk(array, _read_union)
    return arrow_flat.read(array)


def read_scalar(scalar: Any) -> Any:
    """Returns the element that `scalar` would be in an array. Its own `as_py` may round a time."""
    array = sys.modules["pyarrow"].repeat(scalar, 1)
    return read(array).element(0)


def _read_extension(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    dtype = array.type
    storage = arrow.chunked_array([chunk.storage for chunk in chunks_of(array)], dtype.storage_type)
    if dtype.extension_name == "pandas.period":
        return _encoded_by(storage, array, lambda part: list(part.to_pandas()))
    if dtype.extension_name.startswith("pandas."):
        return Column.plain(list(array.to_pandas()))
    if dtype.extension_name == "arrow.uuid" and type(dtype).__module__.startswith("pyarrow"):
        return _encoded_by(storage, array, lambda part: part.to_pylist())
    # Any other type may have Python objects of its own too. Those are made from PyArrow's, which may round a time.
    has_own_objects = dtype.__arrow_ext_scalar_class__().as_py is not arrow.ExtensionScalar.as_py
    if has_own_objects and not _holds_times(dtype):
        return as_objects(array)
    return read(storage)


def _encoded_by(storage: Any, array: Any, to_objects: Callable[[Any], list[Any]]) -> Column:
    """Reads an `array` of an extension type whose objects are equal and ordered as the values in `storage` are."""
    if array.null_count:
        present = _encoded_by(storage.drop_null(), array.drop_null(), to_objects)
        return present.with_gaps(nulls_of(storage))
    # The type itself cannot serve as the encoding, since it cannot be hashed.
    encoding = (array.type.extension_name, getattr(array.type, "freq", None))
    return Column.of_encoded(Encoded(encoding, read(storage)), lambda part: to_objects(array[part]))


def _holds_times(dtype: Any) -> bool:
    """Returns whether `dtype` is a type of times, or has such a type within it at any depth."""
    inner_types = [dtype.field(index).type for index in range(dtype.num_fields)]
    if not inner_types:
        # An extension type or a dictionary has an inner type that is no field.
        inner_types = [getattr(dtype, name) for name in ("storage_type", "value_type") if hasattr(dtype, name)]
    return bool(sys.modules["pyarrow"].types.is_temporal(dtype)) or any(map(_holds_times, inner_types))


def _read_lists(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    dtype = array.type
    if arrow.types.is_map(dtype):
        # A map is laid out as a list of its entries, and only a list can be flattened.
        dtype = arrow.list_(dtype.field(0))
    chunks = [chunk if chunk.type == dtype else chunk.view(dtype) for chunk in chunks_of(array)]
    items = read(arrow.chunked_array([chunk.flatten() for chunk in chunks], dtype.value_type))
    lengths = [np.empty(0, np.int64), *map(_lengths, chunks)]  # `concatenate` needs at least one array.
    column = Column.of_lists(items, np.concatenate(lengths))
    return column.masked(nulls_of(array)) if array.null_count else column


def _lengths(lists: Any) -> NDArray[Any]:
    """Returns the length of each list in a chunk. A null has the length 0, since `flatten` gives no items for it."""
    # PyArrow 16 has no `value_lengths` for views.
    sizes = lists.sizes if hasattr(lists, "sizes") else lists.value_lengths().fill_null(0)
    if lists.null_count:
        return np.where(nulls_of(lists), 0, sizes.to_numpy())
    return np.asarray(sizes.to_numpy())


def _read_structs(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    fields_by_chunk = [chunk.flatten() for chunk in chunks_of(array)]
    fields = []
    for index, field in enumerate(array.type):
        chunks = [chunk_fields[index] for chunk_fields in fields_by_chunk]
        fields.append(read(arrow.chunked_array(chunks, field.type)))
    names = [field.name for field in array.type]
    if not array.null_count:
        return Column.of_records(names, fields, len(array))
    # The fields of a null are missing too. They are left out, or a null would pass for a record of missing fields.
    is_missing = nulls_of(array)
    present = np.flatnonzero(~is_missing)
    present_fields = [field.picked(present) for field in fields]
    return Column.of_records(names, present_fields, len(present)).with_gaps(is_missing)


def _read_each_chunk(array: Any, read_chunk: Callable[[Any], Column]) -> Column:
    """Reads each chunk of `array` by itself. The columns of several chunks are joined as objects."""
    columns = [read_chunk(chunk) for chunk in chunks_of(array)]
    if len(columns) == 1:
        return columns[0]
    elements: list[Any] = []
    for column in columns:
        elements += column.elements()
    return Column.plain(elements)


def _read_runs(chunk: Any) -> Column:
    """Reads a chunk that is run-end encoded. It has one value for each run, and each element picks its run's value."""
    positions = np.arange(chunk.offset, chunk.offset + len(chunk))
    values = read(chunk.values)
    run_numbers = np.searchsorted(chunk.run_ends.to_numpy(), positions, "right")
    return values.picked(run_numbers)


def _read_union(chunk: Any) -> Column:
    """Takes each value through its scalar, since the accessors of a union's children disagree on slices."""
    values = (scalar.value if scalar.is_valid else None for scalar in chunk)
    return Column.plain([None if value is None else read_scalar(value) for value in values])
