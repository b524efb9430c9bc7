"""Reading Arrow arrays. Only called once the user has imported PyArrow."""

import importlib
import sys
from typing import Any

import numpy as np

from . import numpy_
from .column import Column, Kind


def read(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    types, dtype = arrow.types, array.type
    if types.is_run_end_encoded(dtype):
        return read(importlib.import_module("pyarrow.compute").run_end_decode(array))
    if types.is_dictionary(dtype):
        return _read_dictionary(array)
    # One layout for all strings, whose offsets cannot overflow when chunks are joined.
    if str(dtype) in ("string", "string_view"):
        return read(array.cast(arrow.large_string()))
    if str(dtype) in ("binary", "binary_view") or types.is_fixed_size_binary(dtype):
        return read(array.cast(arrow.large_binary()))
    if isinstance(array, arrow.ChunkedArray):
        array = array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()

    is_text = types.is_large_string(dtype) or types.is_large_binary(dtype)
    is_number = types.is_integer(dtype) or types.is_floating(dtype) or types.is_boolean(dtype)
    is_time = types.is_temporal(dtype) and not types.is_interval(dtype)
    is_list = types.is_list(dtype) or types.is_large_list(dtype) or types.is_fixed_size_list(dtype)
    if not len(array) or not (is_text or is_number or is_time or is_list or types.is_struct(dtype)):
        return Column.of_objects(len(array), lambda part: array[part].to_pylist())
    # With a null in it, the conversion to NumPy would round integers to floats.
    if array.null_count:
        return read(array.drop_null()).with_gaps(array.is_null().to_numpy(zero_copy_only=False))

    if is_text:
        _, offsets, text = array.buffers()
        offsets = np.require(np.frombuffer(offsets, np.int64, len(array) + 1, 8 * array.offset), requirements="A")
        kind = Kind.UTF8 if types.is_large_string(dtype) else Kind.BYTES
        buffers = (np.frombuffer(text or b"", np.uint8), offsets)
        return Column(kind, buffers, len(array), lambda part: array[part].to_pylist())
    if is_list:
        items, ends = read(array.flatten()).elements(), np.cumsum(array.value_lengths().to_numpy()).tolist()
        return Column.plain([items[start:end] for start, end in zip([0, *ends], ends, strict=False)])
    if types.is_struct(dtype):
        fields = [read(field).elements() for field in array.flatten()]
        return Column.of_records([field.name for field in dtype], fields, len(array))
    if types.is_time(dtype):
        return numpy_.read_times_of_day(array.cast(arrow.time64("ns")).cast(arrow.int64()).to_numpy())
    if types.is_timestamp(dtype) and dtype.tz:
        return numpy_.read_times(array.to_numpy(), arrow.scalar(0, dtype).as_py().tzinfo)
    return numpy_.read(array.to_numpy(zero_copy_only=False))


def _read_dictionary(array: Any) -> Column:
    """Each chunk may have a dictionary of its own; those are read end to end, with the codes shifted to match."""
    arrow = sys.modules["pyarrow"]
    chunks = array.chunks if isinstance(array, arrow.ChunkedArray) else [array]
    dictionaries: list[Any] = []
    codes, shift = [np.empty(0, np.int64)], 0
    for chunk in chunks:
        if not dictionaries or not chunk.dictionary.equals(dictionaries[-1]):
            shift += len(dictionaries[-1]) if dictionaries else 0
            dictionaries.append(chunk.dictionary)
        indices = chunk.indices.cast(arrow.int64()).fill_null(-1).to_numpy()
        codes.append(np.where(indices < 0, -1, indices + shift))
    values = read(arrow.chunked_array(dictionaries, array.type.value_type))
    return values.picked(np.concatenate(codes), ordered=array.type.ordered and len(dictionaries) == 1)
