"""Reading Polars Series, without PyArrow. Only called once the user has imported Polars."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import categories, numpy_
from .column import Column, Encoded, Kind

# Strings are copied out by joining them, and Polars holds no single string beyond 4 GB. A join of this many bytes
# stays far below that, and needs little memory beside the buffer that it is copied to.
_MOST_BYTES_JOINED = 1 << 22


def read(series: Any) -> Column:
    polars = sys.modules["polars"]
    dtype = series.dtype
    # An old Polars lacks some types. The empty tuple then stands in, since nothing is an instance of it.
    if isinstance(dtype, getattr(polars, "BaseExtension", ())):
        return read(series.ext.storage())
    if isinstance(dtype, getattr(polars, "Map", ())):
        return read(series.map.entries())
    if dtype == polars.Object or dtype == polars.Null:
        return Column.plain(series.to_list())
    has_128_bits = isinstance(dtype, (getattr(polars, "Int128", ()), getattr(polars, "UInt128", ())))
    is_numpy_integer = dtype.is_integer() and not has_128_bits
    # The nulls are taken out first, since with them the conversion to NumPy would round integers to floats.
    if series.null_count():
        is_missing = series.is_null().to_numpy()
        if is_numpy_integer:
            return numpy_.read_masked(series.fill_null(0).to_numpy(), is_missing)
        return read(series.drop_nulls()).with_gaps(is_missing)
    if dtype == polars.Enum:
        return _read_enum(series, dtype.categories)
    if dtype == polars.Categorical:
        return _read_categorical(series)
    if dtype == polars.String:
        return _read_strings(series)
    if dtype == polars.Struct:
        return _read_structs(series)
    if dtype == polars.List:
        return _read_lists(series, series.list.len().to_numpy())
    if dtype == polars.Array:
        return _read_lists(series, np.full(len(series), dtype.size))
    if dtype == polars.Time:
        return numpy_.read_times_of_day(series.to_physical().to_numpy())
    if dtype == polars.Datetime:
        return _read_datetimes(series)
    if is_numpy_integer or dtype.is_float() or dtype.is_temporal() or dtype == polars.Boolean:
        return numpy_.read(series.to_numpy())
    if dtype == polars.Decimal:
        return _read_decimals(series)
    return _as_objects(series)


def _as_objects(series: Any) -> Column:
    return Column.of_objects(len(series), lambda part: series[part].to_list())


def _read_structs(series: Any) -> Column:
    fields = [read(field) for field in series.struct.unnest().get_columns()]
    return Column.of_records(series.struct.fields, fields, len(series))


def _read_lists(series: Any, lengths: NDArray[Any]) -> Column:
    items = series.filter(lengths > 0).explode()  # An empty list would explode into a null.
    return Column.of_lists(read(items), lengths)


def _read_datetimes(series: Any) -> Column:
    instants = series.to_numpy()
    # The type has only the name of its time zone, so the zone's object is taken from a datetime of that type.
    example = sys.modules["polars"].Series([0]).cast(series.dtype).item()
    return numpy_.read_times(instants, example.tzinfo)


def _read_decimals(series: Any) -> Column:
    digits = _in_64_bits(series.to_physical())
    if digits is None:
        return _as_objects(series)
    encoded = Encoded(("decimal", series.dtype.scale), digits)
    return Column.of_encoded(encoded, lambda part: series[part].to_list())


def _in_64_bits(digits: Any) -> Column | None:
    """Reads the `digits` of decimals as int64. Returns None if they do not fit, or an old Polars gave no integers."""
    if not digits.dtype.is_integer():
        return None
    narrow = digits.cast(sys.modules["polars"].Int64, strict=False)  # A number that does not fit becomes a null.
    return None if narrow.null_count() else numpy_.read(narrow.to_numpy())


def _codes(series: Any) -> NDArray[np.int64]:
    codes: NDArray[np.int64] = series.to_physical().to_numpy().astype(np.int64)
    return codes


def _read_enum(series: Any, names: Any) -> Column:
    def take(indices: NDArray[Any] | None) -> Column:
        return _read_strings(names if indices is None else names.gather(indices))

    return categories.read(_codes(series), len(names), take, is_ordered=True)


def _read_categorical(series: Any) -> Column:
    """Finds each category by reading one element that has its code.

    The categories of a Categorical may be shared with other columns, and are not listed.
    """
    codes = _codes(series)
    # An unused code keeps position 0, which only makes one more copy of a category.
    position_of_code = np.zeros(codes.max(initial=-1) + 1, np.int64)
    position_of_code[codes] = np.arange(len(codes))

    def take(indices: NDArray[Any] | None) -> Column:
        examples = series.gather(position_of_code if indices is None else position_of_code[indices])
        return _read_strings(examples.cast(sys.modules["polars"].String))

    return categories.read(codes, len(position_of_code), take, is_ordered=False)


def _read_strings(series: Any) -> Column:
    """Copies the text into one buffer, since Polars lends its own buffers only through Arrow's C interface."""
    offsets = np.zeros(len(series) + 1, np.int64)
    np.cumsum(series.str.len_bytes().to_numpy(), dtype=np.int64, out=offsets[1:])
    text = np.empty(offsets[-1], np.uint8)
    start = 0
    while start < len(series):
        byte_limit = offsets[start] + _MOST_BYTES_JOINED
        end_within_limit = int(np.searchsorted(offsets, byte_limit, "right")) - 1
        end = max(start + 1, end_within_limit)  # A string that is longer than the limit goes by itself.
        joined = series[start:end].str.join("").cast(sys.modules["polars"].Binary).item()
        text[offsets[start] : offsets[end]] = np.frombuffer(joined, np.uint8)
        start = end
    return Column(Kind.UTF8, (text, offsets), len(series), lambda part: series[part].to_list())
