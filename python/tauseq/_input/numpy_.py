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

    def fetch(part: slice) -> Any:
        return array[part].tolist()

    dtype_kind = array.dtype.kind
    if dtype_kind in "Mm":
        return read_times(array)
    if dtype_kind in "SU" and array.itemsize > 0:
        return Column(Kind.BYTES if dtype_kind == "S" else Kind.UCS4, array, len(array), fetch)
    if dtype_kind in "biufc":
        numbers = _native_numbers(array)
        if numbers is not None:
            return Column(Kind.PLAIN, numbers, len(array), fetch)
    if dtype_kind == "c":
        return _read_complex(array)
    if dtype_kind == "f":  # Only long doubles are left.
        pairs = _as_two_floats(array)
        if pairs is not None:
            return Column.of_encoded(Encoded("long double", pairs), fetch)
    return Column.of_objects(len(array), fetch)


def read_masked(array: NDArray[Any], is_missing: NDArray[np.bool_]) -> Column:
    """Reads an `array` whose values mean nothing where `is_missing` is true."""
    if not np.count_nonzero(is_missing):
        return read(array)
    if _core.is_native_array(array):
        return Column.of_masked(Masked(read(array), is_missing, read))
    return read(array[~is_missing]).with_gaps(is_missing)


def _read_complex(array: NDArray[Any]) -> Column:
    """Reads complex numbers as records of their real and imaginary parts."""
    is_missing = np.isnan(array)
    if is_missing.any():
        return read_masked(array, is_missing)
    parts = Column.of_records(None, [read(array.real), read(array.imag)], len(array))
    return Column.of_encoded(Encoded("complex", parts, is_ordered=False), lambda part: array[part].tolist())


def _as_two_floats(array: NDArray[Any]) -> Column | None:
    """Reads long doubles as records of the nearest float and what is left. Returns None if that is not exact."""
    with np.errstate(all="ignore"):
        nearest = array.astype(np.float64)
        rest = (array - nearest).astype(np.float64)
        is_exact = (nearest.astype(array.dtype) + rest == array).all()
    if not is_exact:
        return None
    return Column.of_records(None, [read(nearest), read(rest)], len(array))


def _native_numbers(array: NDArray[Any]) -> NDArray[Any] | None:
    """Returns the numbers of `array` in a type that the extension reads, or None if no such type holds them exactly."""
    if _core.is_native_array(array):
        return array
    is_float16 = array.itemsize == 2
    with np.errstate(all="ignore"):
        floats = array.real.astype(np.float32 if is_float16 else np.float64)
        is_exact = ((floats == array) | np.isnan(floats)).all()
    return floats if is_exact else None


def _read_records(array: Any) -> Column:
    names = array.dtype.names
    fields = [_read_field(array[name]) for name in names]
    column = Column.of_records(names, fields, len(array))
    if isinstance(array, np.ma.MaskedArray) and names:
        # A record is missing if all its fields are. `recordmask` may be one flag that stands for every record.
        return column.masked(np.broadcast_to(array.recordmask, len(array)))
    return column


def _read_field(field: Any) -> Column:
    """Reads one field of an array of records. If the field is an array in each record, that becomes a tuple."""
    if field.ndim == 1:
        return read(field)
    return Column.plain(nested_elements(field, tuple))


def nested_elements(array: Any, container: type[list[Any] | tuple[Any, ...]]) -> list[Any]:
    """Does what `tolist` does, but exactly for every dtype, and with each inner dimension as a `container`."""
    if array.ndim == 1:
        return read(array).elements()
    return [container(nested_elements(row, container)) for row in array]


def read_times(array: NDArray[Any], zone: datetime.tzinfo | None = None) -> Column:
    """Reads a datetime64 or timedelta64 `array`. With a `zone`, the array holds that zone's instants in UTC."""
    if not array.dtype.isnative:  # NumPy's "native" is about the byte order.
        array = array.astype(array.dtype.newbyteorder("="))
    if array.dtype.kind == "m":
        kind = Kind.DURATION
    elif zone is None:
        kind = Kind.DATETIME
    else:
        kind = Kind.DATETIME_UTC
    column = Column(kind, array, len(array), lambda part: times.to_python(array[part], zone))
    is_missing = np.isnat(array)
    if is_missing.any():
        return Column.of_masked(Masked(column, is_missing, lambda present: read_times(present, zone)))
    return column


def read_times_of_day(nanoseconds: NDArray[np.int64]) -> Column:
    def fetch(part: slice) -> list[Any]:
        return [times.time_of_day(since_midnight) for since_midnight in nanoseconds[part].tolist()]

    return Column(Kind.TIME_OF_DAY, nanoseconds, len(nanoseconds), fetch)


def common_ticks(arrays: Sequence[NDArray[Any]]) -> list[NDArray[np.int64]] | None:
    """Returns `arrays` of datetimes or durations as integers in one unit, or None if no unit holds them all exactly."""
    try:
        common_dtype = np.result_type(*{array.dtype for array in arrays})
    except (TypeError, OverflowError):
        return None
    converted = [times.cast_exactly(array, common_dtype) for array in arrays]
    ticks = [array.view(np.int64) for array in converted if array is not None]
    return ticks if len(ticks) == len(arrays) else None


def padded_text(array: NDArray[Any], sort: bool) -> tuple[NDArray[np.uint8], int]:
    """Returns the bytes of an S or U `array`, and how many of them each string has."""
    dtype = array.dtype.newbyteorder(">" if sort else "=")  # Big-endian code points sort as their bytes do.
    array = np.ascontiguousarray(array, dtype)
    return array.view(np.uint8), array.itemsize
