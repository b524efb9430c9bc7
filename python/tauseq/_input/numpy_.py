"""Reading one-dimensional NumPy arrays of any dtype."""

import datetime
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from . import times
from .column import Column, Encoded, Kind, Masked


def read(array: Any) -> Column:
    if array.dtype.names is not None:
        return _read_records(array)
    if isinstance(array, np.ma.MaskedArray):
        return read_masked(np.asarray(array.data), np.ma.getmaskarray(array))
    kind = array.dtype.kind
    if kind in "Mm":
        return read_times(array)
    if kind in "SU" and array.itemsize:
        return Column(Kind.BYTES if kind == "S" else Kind.UCS4, array, len(array), lambda part: array[part].tolist())
    if kind in "biufc" and (numbers := _native_numbers(array)) is not None:
        return Column(Kind.PLAIN, numbers, len(array), lambda part: array[part].tolist())
    if kind == "c":
        return _read_complex(array)
    if kind == "f" and (halves := _as_two_floats(array)) is not None:
        return Column.of_encoded(Encoded("long double", halves), lambda part: array[part].tolist())
    return Column.of_objects(len(array), lambda part: array[part].tolist())


def read_masked(array: NDArray[Any], is_missing: NDArray[np.bool_]) -> Column:
    """An array whose values mean nothing where they are missing."""
    if not np.count_nonzero(is_missing):
        return read(array)
    if _core.is_native_array(array):
        return Column.of_masked(Masked(read(array), is_missing, read))
    return read(array[~is_missing]).with_gaps(is_missing)


def _read_complex(array: NDArray[Any]) -> Column:
    if (is_missing := np.isnan(array)).any():
        return read_masked(array, is_missing)
    parts = Column.of_records(None, [read(array.real), read(array.imag)], len(array))
    return Column.of_encoded(Encoded("complex", parts, is_ordered=False), lambda part: array[part].tolist())


def _as_two_floats(array: NDArray[Any]) -> Column | None:
    """Long doubles as the nearest float and what is left, if those hold them all exactly."""
    with np.errstate(all="ignore"):
        nearest = array.astype(np.float64)
        rest = (array - nearest).astype(np.float64)
        if not (nearest.astype(array.dtype) + rest == array).all():
            return None
    return Column.of_records(None, [read(nearest), read(rest)], len(array))


def _native_numbers(array: NDArray[Any]) -> NDArray[Any] | None:
    """The same numbers in a type that the extension reads, if one holds them exactly."""
    if _core.is_native_array(array):
        return array
    with np.errstate(all="ignore"):
        floats = array.real.astype(np.float32 if array.itemsize == 2 else np.float64)
        return floats if ((floats == array) | np.isnan(floats)).all() else None


def _read_records(array: Any) -> Column:
    names = array.dtype.names
    fields = [array[name] for name in names]
    columns = [read(field) if field.ndim == 1 else Column.plain(nested_elements(field, tuple)) for field in fields]
    column = Column.of_records(names, columns, len(array))
    if isinstance(array, np.ma.MaskedArray) and names:
        return column.masked(np.broadcast_to(array.recordmask, len(array)))
    return column


def nested_elements(array: Any, container: type[list[Any] | tuple[Any, ...]]) -> list[Any]:
    """Like `tolist`, but exact for every dtype, and with inner dimensions as `container`s."""
    if array.ndim == 1:
        return read(array).elements()
    return [container(nested_elements(row, container)) for row in array]


def read_times(array: NDArray[Any], zone: datetime.tzinfo | None = None) -> Column:
    """A datetime64 or timedelta64 array. With a `zone`, it holds that zone's instants in UTC."""
    if not array.dtype.isnative:
        array = array.astype(array.dtype.newbyteorder("="))
    kind = Kind.DURATION if array.dtype.kind == "m" else Kind.DATETIME if zone is None else Kind.DATETIME_UTC
    column = Column(kind, array, len(array), lambda part: times.to_python(array[part], zone))
    if (is_missing := np.isnat(array)).any():
        return Column.of_masked(Masked(column, is_missing, lambda present: read_times(present, zone)))
    return column


def read_times_of_day(nanoseconds: NDArray[np.int64]) -> Column:
    def fetch(part: slice) -> list[Any]:
        return [times.time_of_day(each) for each in nanoseconds[part].tolist()]

    return Column(Kind.TIME_OF_DAY, nanoseconds, len(nanoseconds), fetch)


def common_ticks(arrays: Sequence[NDArray[Any]]) -> list[NDArray[np.int64]] | None:
    """Datetimes or durations as integers in one unit, if one unit holds them all exactly."""
    try:
        unit = np.result_type(*{array.dtype for array in arrays})
    except (TypeError, OverflowError):
        return None
    converted = [times.cast_exactly(array, unit) for array in arrays]
    ticks = [array.view(np.int64) for array in converted if array is not None]
    return ticks if len(ticks) == len(arrays) else None


def padded_text(array: NDArray[Any], sort: bool) -> tuple[NDArray[np.uint8], int]:
    """The bytes and the width of an S or U array. Big-endian code points sort as their bytes do."""
    array = np.ascontiguousarray(array, array.dtype.newbyteorder(">" if sort else "="))
    return array.view(np.uint8), array.itemsize
