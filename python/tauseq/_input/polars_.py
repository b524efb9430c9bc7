"""Reading Polars Series, without PyArrow. Only called once the user has imported Polars."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import categories, numpy_
from .column import Column, Encoded, Kind

_MOST_JOINED = 1 << 22  # Bytes at a time: Polars holds no single string beyond 4 GB.


def read(series: Any) -> Column:
    polars = sys.modules["polars"]
    dtype = series.dtype
    if isinstance(dtype, getattr(polars, "BaseExtension", ())):
        return read(series.ext.storage())
    if isinstance(dtype, getattr(polars, "Map", ())):
        return read(series.map.entries())
    if dtype == polars.Object or dtype == polars.Null:
        return Column.plain(series.to_list())
    # NumPy has no integers of 128 bits.
    is_wide = isinstance(dtype, (getattr(polars, "Int128", ()), getattr(polars, "UInt128", ())))
    # With a null in it, the conversion to NumPy would round integers to floats.
    if series.null_count():
        is_missing = series.is_null().to_numpy()
        if dtype.is_integer() and not is_wide:
            return numpy_.read_masked(series.fill_null(0).to_numpy(), is_missing)
        return read(series.drop_nulls()).with_gaps(is_missing)
    if dtype == polars.Enum:
        return _read_enum(series, dtype.categories)
    if dtype == polars.Categorical:
        return _read_categorical(series)
    if dtype == polars.String:
        return _read_strings(series)
    if dtype == polars.Struct:
        fields = [read(field) for field in series.struct.unnest().get_columns()]
        return Column.of_records(series.struct.fields, fields, len(series))
    if dtype == polars.List or dtype == polars.Array:
        lengths = series.list.len().to_numpy() if dtype == polars.List else np.full(len(series), dtype.size)
        # An empty list would explode into a null.
        return Column.of_lists(read(series.filter(lengths > 0).explode()), lengths)
    if dtype == polars.Time:
        return numpy_.read_times_of_day(series.to_physical().to_numpy())
    if dtype == polars.Datetime:
        return numpy_.read_times(series.to_numpy(), polars.Series([0]).cast(dtype).item().tzinfo)
    if (dtype.is_integer() and not is_wide) or dtype.is_float() or dtype.is_temporal() or dtype == polars.Boolean:
        return numpy_.read(series.to_numpy())
    if dtype == polars.Decimal and (digits := _in_64_bits(series.to_physical())) is not None:
        return Column.of_encoded(Encoded(("decimal", dtype.scale), digits), lambda part: series[part].to_list())
    return Column.of_objects(len(series), lambda part: series[part].to_list())


def _in_64_bits(integers: Any) -> Column | None:
    """None if they do not fit, or if an old Polars has not given a decimal's digits as integers."""
    if not integers.dtype.is_integer():
        return None
    narrow = integers.cast(sys.modules["polars"].Int64, strict=False)
    return None if narrow.null_count() else numpy_.read(narrow.to_numpy())


def _codes(series: Any) -> NDArray[np.int64]:
    codes: NDArray[np.int64] = series.to_physical().to_numpy().astype(np.int64)
    return codes


def _read_enum(series: Any, names: Any) -> Column:
    def take(indices: NDArray[Any] | None) -> Column:
        return _read_strings(names if indices is None else names.gather(indices))

    return categories.read(_codes(series), len(names), take, is_ordered=True)


def _read_categorical(series: Any) -> Column:
    """Its categories may be shared with other columns, and are not listed. So one element of each is read."""
    codes = _codes(series)
    # An unused code keeps position 0, which only makes one more copy of a category.
    positions = np.zeros(codes.max(initial=-1) + 1, np.int64)
    positions[codes] = np.arange(len(codes))

    def take(indices: NDArray[Any] | None) -> Column:
        examples = series.gather(positions if indices is None else positions[indices])
        return _read_strings(examples.cast(sys.modules["polars"].String))

    return categories.read(codes, len(positions), take, is_ordered=False)


def _read_strings(series: Any) -> Column:
    """Copies the text into one buffer, since Polars lends its own only through Arrow's C interface."""
    offsets = np.zeros(len(series) + 1, np.int64)
    np.cumsum(series.str.len_bytes().to_numpy(), dtype=np.int64, out=offsets[1:])
    text = np.empty(offsets[-1], np.uint8)
    start = 0
    while start < len(series):
        end = max(start + 1, int(np.searchsorted(offsets, offsets[start] + _MOST_JOINED, "right")) - 1)
        joined = series[start:end].str.join("").cast(sys.modules["polars"].Binary).item()
        text[offsets[start] : offsets[end]] = np.frombuffer(joined, np.uint8)
        start = end
    return Column(Kind.UTF8, (text, offsets), len(series), lambda part: series[part].to_list())
