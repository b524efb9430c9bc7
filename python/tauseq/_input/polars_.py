"""Reading Polars Series, without PyArrow. Only called once the user has imported Polars."""

import sys
from typing import Any

import numpy as np

from . import numpy_
from .column import Column, Kind

_MOST_JOINED = 1 << 22  # Bytes at a time: Polars holds no single string beyond 4 GB.


def read(series: Any) -> Column:
    polars, dtype = sys.modules["polars"], series.dtype
    if isinstance(dtype, getattr(polars, "BaseExtension", ())):
        return read(series.ext.storage())
    if isinstance(dtype, getattr(polars, "Map", ())):
        return read(series.map.entries())
    if dtype == polars.Object or dtype == polars.Null:
        return Column.plain(series.to_list())
    # With a null in it, the conversion to NumPy would round integers to floats.
    if series.null_count():
        return read(series.drop_nulls()).with_gaps(series.is_null().to_numpy())
    if dtype == polars.Enum:
        return read(dtype.categories).picked(series.to_physical().cast(polars.Int64).to_numpy()).as_ordered()
    if dtype == polars.String or dtype == polars.Categorical:
        return _read_strings(series.cast(polars.String))
    if dtype == polars.Struct:
        fields = [read(field).elements() for field in series.struct.unnest().get_columns()]
        return Column.of_records(series.struct.fields, fields, len(series))
    if dtype == polars.List or dtype == polars.Array:
        lengths = series.list.len().to_numpy() if dtype == polars.List else np.full(len(series), dtype.size)
        # An empty list would explode into a null.
        return Column.of_lists(read(series.filter(lengths > 0).explode()), lengths)
    if dtype == polars.Time:
        return numpy_.read_times_of_day(series.to_physical().to_numpy())
    if dtype == polars.Datetime:
        return numpy_.read_times(series.to_numpy(), polars.Series([0]).cast(dtype).item().tzinfo)
    # NumPy has no integers of 128 bits.
    fits = dtype.is_integer() and not isinstance(dtype, (getattr(polars, "Int128", ()), getattr(polars, "UInt128", ())))
    if fits or dtype.is_float() or dtype.is_temporal() or dtype == polars.Boolean:
        return numpy_.read(series.to_numpy())
    return Column.of_objects(len(series), lambda part: series[part].to_list())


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
