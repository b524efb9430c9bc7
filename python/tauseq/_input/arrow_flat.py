"""Reading the Arrow arrays that hold no other arrays: numbers, times, decimals and strings."""

import contextlib
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import numpy_
from .arrow_basics import as_objects, in_one_chunk, is_type, nulls_of
from .column import Column, Encoded, Kind


def read(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    dtype = array.type
    # All strings get the large layout, whose offsets cannot overflow when chunks are joined. Views can be cast only
    # from PyArrow 18 on. Before that they stay as they are, and are read as objects.
    with contextlib.suppress(NotImplementedError):
        if is_type(dtype, "string", "string_view"):
            array = array.cast(arrow.large_string())
        elif is_type(dtype, "binary", "binary_view"):
            array = array.cast(arrow.large_binary())
    return _read_chunk(in_one_chunk(array))


def _read_chunk(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    types = arrow.types
    dtype = array.type
    is_text = is_type(dtype, "large_string", "large_binary", "fixed_size_binary")
    is_number = is_type(dtype, "integer", "floating", "boolean")
    is_time = types.is_temporal(dtype) and not types.is_interval(dtype)
    has_usable_buffer = is_text or is_number or is_time or types.is_decimal(dtype)
    if len(array) == 0 or not has_usable_buffer:
        return as_objects(array)
    if array.null_count:
        if is_type(dtype, "integer", "floating"):
            return _read_numbers_with_nulls(array)
        # A null timestamp or duration needs no gap, since it becomes NaT, which is missing too.
        if not is_type(dtype, "timestamp", "duration"):
            return _read_chunk(array.drop_null()).with_gaps(nulls_of(array))
    if types.is_decimal(dtype):
        digits = Encoded(("decimal", dtype.scale), _read_digits(array))
        return Column.of_encoded(digits, lambda part: array[part].to_pylist())
    if is_text:
        return _read_text(array)
    if types.is_time(dtype):
        nanoseconds = array.cast(arrow.time64("ns")).cast(arrow.int64())
        return numpy_.read_times_of_day(nanoseconds.to_numpy())
    values = array.to_numpy(zero_copy_only=False)
    if types.is_timestamp(dtype) and dtype.tz:
        zone = arrow.scalar(0, dtype).as_py().tzinfo  # The type has only the zone's name.
        return numpy_.read_times(values, zone)
    if types.is_date64(dtype):  # Arrow stores these dates as milliseconds.
        return numpy_.read(values.astype("M8[D]"))
    return numpy_.read(values)


def _read_numbers_with_nulls(array: Any) -> Column:
    """Reads the numbers apart from their nulls, since with nulls `to_numpy` would round integers to floats."""
    buffers = [None, array.buffers()[1]]  # The first buffer would mark the nulls.
    without_nulls = sys.modules["pyarrow"].Array.from_buffers(array.type, len(array), buffers, offset=array.offset)
    return numpy_.read_masked(without_nulls.to_numpy(), nulls_of(array))


def _read_digits(decimals: Any) -> Column:
    """Reads each decimal's digits as an integer. If 64 bits are too few, reads a record of words, the highest first."""
    lowest, *higher = _words_of(decimals)
    lowest = np.ascontiguousarray(lowest)
    # A number fits the lowest word if the higher words only repeat its sign, which `>> 63` spreads over a word.
    if all((word == lowest >> 63).all() for word in higher):
        return numpy_.read(lowest)
    # Only the highest word has a sign. With the others unsigned, the records sort as the numbers do.
    highest, *lower = reversed([lowest, *higher])
    fields = [highest] + [word.view(np.uint64) for word in lower]
    return Column.of_records(None, [numpy_.read(field) for field in fields], len(decimals))


def _words_of(decimals: Any) -> NDArray[Any]:
    """Returns an array with a row for each word of a decimal, the lowest first, and a column for each decimal."""
    word_size = min(decimals.type.byte_width, 8)  # A decimal has 4, 8, 16 or 32 bytes.
    words_per_decimal = decimals.type.byte_width // word_size
    words = np.frombuffer(decimals.buffers()[1], f"i{word_size}")
    start = decimals.offset * words_per_decimal
    stop = start + len(decimals) * words_per_decimal
    by_word = words[start:stop].reshape(-1, words_per_decimal).T
    return by_word if sys.byteorder == "little" else by_word[::-1]


def _read_text(array: Any) -> Column:
    kind = Kind.UTF8 if sys.modules["pyarrow"].types.is_large_string(array.type) else Kind.BYTES
    buffer = array.buffers()[-1] or b""  # An array of empty strings may have no buffer.
    text = np.frombuffer(buffer, np.uint8)
    return Column(kind, (text, _offsets(array)), len(array), lambda part: array[part].to_pylist())


def _offsets(array: Any) -> NDArray[np.int64]:
    """Returns where each string of `array` starts in its buffer, and where the last string ends."""
    count = len(array) + 1
    if sys.modules["pyarrow"].types.is_fixed_size_binary(array.type):
        # A cast to the large layout would give offsets too, but PyArrow 15 and 16 cast a slice wrongly, and then crash.
        return np.arange(array.offset, array.offset + count, dtype=np.int64) * int(array.type.byte_width)
    skipped_bytes = array.offset * np.dtype(np.int64).itemsize
    offsets = np.frombuffer(array.buffers()[1], np.int64, count, skipped_bytes)
    return np.require(offsets, requirements="A")  # The extension needs the offsets aligned.
