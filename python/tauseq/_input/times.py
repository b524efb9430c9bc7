"""Datetimes and durations as exact values, whatever their unit and their library."""

import datetime
import enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import libraries

_SECOND = 10**18
_MICROSECOND = 10**12
_ATTOSECONDS = {
    "W": 7 * 86_400 * _SECOND,
    "D": 86_400 * _SECOND,
    "h": 3_600 * _SECOND,
    "m": 60 * _SECOND,
    **{unit: 1000**power for power, unit in enumerate(["as", "fs", "ps", "ns", "us", "ms", "s"])},
}
_EPOCH = datetime.datetime(1970, 1, 1)
_EPOCH_UTC = _EPOCH.replace(tzinfo=datetime.UTC)

UNORDERED = (
    "dates, datetimes without a time zone, datetimes with one, and durations can each be ordered only among "
    "themselves: convert the elements to one of these"
)


class Scale(enum.Enum):
    """Times on different scales are never equal, as in Python."""

    NAIVE = "attoseconds since 1970"
    UTC = "attoseconds since 1970 UTC"
    DURATION = "attoseconds"
    MONTHS = "months"
    TIME_OF_DAY = "nanoseconds since midnight"

    def __lt__(self, other: object) -> bool:
        raise TypeError(UNORDERED)

    __gt__ = __lt__


class Ticks(NamedTuple):
    scale: Scale
    value: int

    def __repr__(self) -> str:
        nanoseconds, rest = divmod(self.value, 10**9)
        if self.scale in (Scale.NAIVE, Scale.UTC) and not rest and abs(nanoseconds) < 2**63:
            return f"<{np.datetime64(nanoseconds, 'ns')}{' UTC' if self.scale is Scale.UTC else ''}>"
        return f"<{self.value} {self.scale.value}>"


class Day(datetime.date):
    """A date from a datetime64 array, where it is also the instant of its midnight."""

    __slots__ = ()

    def __repr__(self) -> str:
        return repr(datetime.date(self.year, self.month, self.day))


def exact(value: Any, *, utc: bool = False) -> Ticks | int | None:
    """A date, datetime or duration of Python, NumPy or pandas as a plain value; None if it is NaT."""
    if hasattr(value, "asm8"):  # pandas keeps nanoseconds, which Python's own arithmetic would lose.
        return exact(value.asm8, utc=getattr(value, "tzinfo", None) is not None)
    if isinstance(value, datetime.timedelta):
        return Ticks(Scale.DURATION, _attoseconds(value))
    if isinstance(value, datetime.datetime):
        if value.utcoffset() is None:
            return Ticks(Scale.NAIVE, _attoseconds(datetime.datetime.__sub__(value, _EPOCH)))
        return Ticks(Scale.UTC, _attoseconds(datetime.datetime.__sub__(value, _EPOCH_UTC)))
    if isinstance(value, datetime.date):
        return Ticks(Scale.NAIVE, (value.toordinal() - _EPOCH.toordinal()) * _ATTOSECONDS["D"])
    if np.isnat(value):
        return None
    unit, multiple = np.datetime_data(value.dtype)
    count = int(value.astype(np.int64)) * multiple
    if unit == "generic":
        return count
    months = {"Y": 12 * count, "M": count}.get(unit)
    if isinstance(value, np.timedelta64):
        return Ticks(Scale.DURATION, count * _ATTOSECONDS[unit]) if months is None else Ticks(Scale.MONTHS, months)
    if months is not None:
        # The calendar repeats every 400 years, which brings any year within Python's reach.
        cycles, months = divmod(months, 4_800)
        day = datetime.date(1970 + months // 12, 1 + months % 12, 1).toordinal() - _EPOCH.toordinal()
        count, unit = 146_097 * cycles + day, "D"
    return Ticks(Scale.UTC if utc else Scale.NAIVE, count * _ATTOSECONDS[unit])


def _attoseconds(duration: datetime.timedelta) -> int:
    return (duration.days * 86_400 + duration.seconds) * _SECOND + duration.microseconds * _MICROSECOND


def cast_exactly(array: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any] | None:
    """The array in another unit, unless that rounds or overflows: NumPy may do either in silence."""
    if array.dtype == dtype:
        return array
    try:
        cast = array.astype(dtype, casting="same_kind")
        return cast if (cast.astype(array.dtype) == array).all() else None
    except (TypeError, OverflowError):
        return None


def to_python(array: NDArray[Any], zone: datetime.tzinfo | None) -> list[Any]:
    """The values as Python's dates, datetimes or durations, but for those that these cannot hold."""
    objects = array.tolist()
    unit = np.datetime_data(array.dtype)[0]
    if unit in ("ns", "ps", "fs", "as"):
        # `tolist` gives bare integers for these units.
        rounded = array.astype("M8[us]" if array.dtype.kind == "M" else "m8[us]")
        whole = (rounded.astype(array.dtype) == array).tolist()
        objects = [value if is_whole else 0 for value, is_whole in zip(rounded.tolist(), whole, strict=True)]
    elif array.dtype.kind == "M" and unit in ("Y", "M", "W", "D"):
        objects = [value if isinstance(value, int) else Day.fromordinal(value.toordinal()) for value in objects]
    if zone is not None:
        objects = [_in_zone(value, zone) or 0 for value in objects]
    return [_beyond_python(array[index], zone) if isinstance(x, int) else x for index, x in enumerate(objects)]


def _beyond_python(value: Any, zone: datetime.tzinfo | None) -> Any:
    """The most useful exact form of a time: that of pandas if it is in use, since it acts as Python's do."""
    pandas = libraries.if_imported("pandas")
    if pandas is None or np.datetime_data(value.dtype) != ("ns", 1):
        return value if zone is None else exact(value, utc=True)
    if isinstance(value, np.timedelta64):
        return pandas.Timedelta(value)
    return pandas.Timestamp(value) if zone is None else pandas.Timestamp(value, tz="UTC").tz_convert(zone)


def _in_zone(utc: datetime.datetime | int, zone: datetime.tzinfo) -> datetime.datetime | None:
    try:
        return None if isinstance(utc, int) else utc.replace(tzinfo=datetime.UTC).astimezone(zone)
    except OverflowError:
        return None


def time_of_day(nanoseconds: int) -> datetime.time | Ticks:
    if nanoseconds % 1000:
        return Ticks(Scale.TIME_OF_DAY, nanoseconds)
    return (_EPOCH + datetime.timedelta(microseconds=nanoseconds // 1000)).time()
