"""Reading Arrow arrays. Only called once the user has imported PyArrow."""

import contextlib
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import numpy_
from .column import Column, Kind


def read(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    types, dtype = arrow.types, array.type
    if types.is_dictionary(dtype):
        return _read_dictionary(array)
    if str(getattr(dtype, "extension_name", "")).startswith("pandas."):  # Periods and intervals.
        return Column.plain(list(array.to_pandas()))
    if types.is_nested(dtype) or types.is_run_end_encoded(dtype):
        columns = [_read_nested(chunk) for chunk in _chunks(array)]
        return columns[0] if len(columns) == 1 else Column.plain([x for column in columns for x in column.elements()])
    # One layout for all strings, whose offsets cannot overflow when chunks are joined. Views can be cast only
    # from PyArrow 18 on.
    with contextlib.suppress(NotImplementedError):
        if str(dtype) in ("string", "string_view"):
            array = array.cast(arrow.large_string())
        elif str(dtype) in ("binary", "binary_view") or types.is_fixed_size_binary(dtype):
            array = array.cast(arrow.large_binary())
    if isinstance(array, arrow.ChunkedArray):
        array = array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
    return _read_flat(array)


def _chunks(array: Any) -> list[Any]:
    return [chunk for chunk in getattr(array, "chunks", [array]) if len(chunk)]


def _nulls(array: Any) -> NDArray[np.bool_]:
    return np.asarray(array.is_null().to_numpy(zero_copy_only=False))


def _as_objects(array: Any) -> Column:
    return Column.of_objects(len(array), lambda part: array[part].to_pylist())


def _read_flat(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    types, dtype = arrow.types, array.type
    is_text = types.is_large_string(dtype) or types.is_large_binary(dtype)
    is_number = types.is_integer(dtype) or types.is_floating(dtype) or types.is_boolean(dtype)
    is_time = types.is_temporal(dtype) and not types.is_interval(dtype)
    if not (len(array) and (is_text or is_number or is_time)):
        return _as_objects(array)
    # With a null in it, the conversion to NumPy would round integers to floats.
    if array.null_count:
        return _read_flat(array.drop_null()).with_gaps(_nulls(array))
    if is_text:
        _, offsets, text = array.buffers()
        offsets = np.require(np.frombuffer(offsets, np.int64, len(array) + 1, 8 * array.offset), requirements="A")
        kind = Kind.UTF8 if types.is_large_string(dtype) else Kind.BYTES
        buffers = (np.frombuffer(text or b"", np.uint8), offsets)
        return Column(kind, buffers, len(array), lambda part: array[part].to_pylist())
    if types.is_time(dtype):
        return numpy_.read_times_of_day(array.cast(arrow.time64("ns")).cast(arrow.int64()).to_numpy())
    if types.is_timestamp(dtype) and dtype.tz:
        return numpy_.read_times(array.to_numpy(), arrow.scalar(0, dtype).as_py().tzinfo)
    values = array.to_numpy(zero_copy_only=False)
    return numpy_.read(values.astype("M8[D]") if types.is_date64(dtype) else values)


def _read_nested(array: Any) -> Column:
    types, dtype = sys.modules["pyarrow"].types, array.type
    if types.is_run_end_encoded(dtype):
        positions = np.arange(array.offset, array.offset + len(array))
        return read(array.values).picked(np.searchsorted(array.run_ends.to_numpy(), positions, "right"))
    if types.is_struct(dtype):
        fields = [read(field).elements() for field in array.flatten()]
        return Column.of_records([field.name for field in dtype], fields, len(array)).masked(_nulls(array))
    if types.is_list(dtype) or types.is_large_list(dtype) or types.is_fixed_size_list(dtype):
        items = read(array.flatten()).elements()
        ends = np.cumsum(array.value_lengths().fill_null(0).to_numpy(), dtype=np.int64).tolist()
        lists = [items[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        return Column.plain(lists).masked(_nulls(array))
    return _as_objects(array)


def _read_dictionary(array: Any) -> Column:
    """Each chunk may have a dictionary of its own; those are read end to end, with the codes shifted to match."""
    arrow = sys.modules["pyarrow"]
    dictionaries: list[Any] = []
    codes, shift = [np.empty(0, np.int64)], 0
    for chunk in _chunks(array):
        if not dictionaries or not chunk.dictionary.equals(dictionaries[-1]):
            shift += len(dictionaries[-1]) if dictionaries else 0
            dictionaries.append(chunk.dictionary)
        indices = chunk.indices.cast(arrow.int64()).fill_null(-1).to_numpy()
        codes.append(np.where(indices < 0, -1, indices + shift))
    column = read(arrow.chunked_array(dictionaries, array.type.value_type)).picked(np.concatenate(codes))
    if not array.type.ordered:
        return column
    return column.as_ordered((lambda: _common_order(dictionaries)) if len(dictionaries) > 1 else None)


def _common_order(dictionaries: list[Any]) -> list[int]:
    """The place of each dictionary's values in the longest dictionary, which must agree with them all."""
    lists = [read(dictionary).value_objects() for dictionary in dictionaries]
    longest = max(lists, key=len)
    order = {value: place for place, value in enumerate(longest)}
    places = [[order.get(value, -1) for value in values] for values in lists]
    if any(-1 in each or each != sorted(each) for each in places):
        raise ValueError("the chunks of an ordered dictionary array disagree on the order: give them one dictionary")
    return [place for each in places for place in each]
