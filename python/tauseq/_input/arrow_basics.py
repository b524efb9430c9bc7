"""What all the readers of Arrow data need: its types, chunks and nulls. Only called once PyArrow has been imported."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .column import Column


def is_type(dtype: Any, *names: str) -> bool:
    """Returns whether `dtype` passes `pyarrow.types.is_<name>` for one of the `names`."""
    types = sys.modules["pyarrow"].types
    for name in names:
        test = getattr(types, f"is_{name}", None)  # An old PyArrow lacks some of the tests, along with their types.
        if test is not None and test(dtype):
            return True
    return False


def chunks_of(array: Any) -> list[Any]:
    """Returns the chunks of `array` that are not empty. An array without chunks is its own only chunk."""
    return [chunk for chunk in getattr(array, "chunks", [array]) if len(chunk)]


def in_one_chunk(array: Any) -> Any:
    """Returns `array` as a plain Array, which takes a copy if it has several chunks."""
    arrow = sys.modules["pyarrow"]
    if not isinstance(array, arrow.ChunkedArray):
        return array
    if array.num_chunks == 1:
        return array.chunk(0)
    # An empty slice that has come through the C interface has an offset but no buffer, so Arrow cannot join it.
    chunks = chunks_of(array)
    return arrow.concat_arrays(chunks) if chunks else arrow.nulls(0, array.type)


def nulls_of(array: Any) -> NDArray[np.bool_]:
    """Returns, for each element of `array`, whether it is null."""
    flags = in_one_chunk(array.is_null())
    if not len(flags):
        return np.empty(0, bool)
    # NumPy spreads bits over bytes many times as fast as Arrow does.
    packed = np.frombuffer(flags.buffers()[1], np.uint8)
    bits = np.unpackbits(packed, bitorder="little")
    return bits[flags.offset : flags.offset + len(flags)].view(bool)


def as_objects(array: Any) -> Column:
    """Reads `array` as the Python objects that PyArrow makes of it."""
    return Column.of_objects(len(array), lambda part: array[part].to_pylist())


def stored_index(schema: Any) -> Any:
    """Returns an entry for each level of the pandas index that a table with `schema` was made with.

    The entry is the title of the column that stores the level, or a dict for a range, which takes no column.
    """
    metadata = schema.pandas_metadata or {}
    return metadata.get("index_columns", [])
