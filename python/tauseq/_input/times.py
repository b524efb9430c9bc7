"""Datetimes and durations as exact values, whatever their unit and their library."""

import datetime
import enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import libraries

SECONDS_PER_DAY = 86_400

# Times are counted in attoseconds, which is NumPy's finest unit, so that a time in any unit is a whole number.
_ATTOSECONDS_PER_SECOND = 10**18
_ATTOSECONDS_PER_MICROSECOND = 10**12
_ATTOSECONDS_PER_UNIT = {
    "W": 7 * SECONDS_PER_DAY * _ATTOSECONDS_PER_SECOND,
    "D": SECONDS_PER_DAY * _ATTOSECONDS_PER_SECOND,
    "h": 3_600 * _ATTOSECONDS_PER_SECOND,
    "m": 60 * _ATTOSECONDS_PER_SECOND,
    "s": _ATTOSECONDS_PER_SECOND,
    "ms": 10**15,
    "us": _ATTOSECONDS_PER_MICROSECOND,
    "ns": 10**9,
    "ps": 10**6,
    "fs": 10**3,
    "as": 1,
}
_EPOCH = datetime.datetime(1970, 1, 1)
_EPOCH_UTC = _EPOCH.replace(tzinfo=datetime.UTC)

# The calendar repeats in a cycle of 400 years.
_MONTHS_PER_CYCLE = 4_800
_DAYS_PER_CYCLE = 146_097

# NumPy's `tolist` gives an int for a time that Python's types cannot hold. This int marks more times as such.
_BEYOND_PYTHON = 0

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
    """The canonical value of a time."""

    scale: Scale
    value: int  # The time in the unit that `scale` names.

    def __repr__(self) -> str:
        nanoseconds, rest = divmod(self.value, _ATTOSECONDS_PER_UNIT["ns"])
        is_datetime = self.scale in (Scale.NAIVE, Scale.UTC)
        fits_datetime64 = rest == 0 and abs(nanoseconds) < 2**63
        if is_datetime and fits_datetime64:
            zone = " UTC" if self.scale is Scale.UTC else ""
            return f"<{np.datetime64(nanoseconds, 'ns')}{zone}>"
        return f"<{self.value} {self.scale.value}>"


class Day(datetime.date):
    """A date from a datetime64 array, where it is also the instant of its midnight."""

    __slots__ = ()

    def __repr__(self) -> str:
        return repr(datetime.date(self.year, self.month, self.day))


def exact(value: Any, *, utc: bool = False) -> Ticks | int | None:
    """Returns the canonical value of a date, datetime or duration of Python, NumPy or pandas. NaT gives None.

    With `utc`, a datetime64 is an instant in UTC. This runs for each element, so its cases are not functions.
    """
    if hasattr(value, "asm8"):  # pandas keeps nanoseconds, which Python's own arithmetic would lose.
        has_zone = getattr(value, "tzinfo", None) is not None
        return exact(value.asm8, utc=has_zone)

    # These are Python's types. The subtraction is that of `datetime` itself, whatever a subclass overrides.
    if isinstance(value, datetime.timedelta):
        return Ticks(Scale.DURATION, _attoseconds(value))
    if isinstance(value, datetime.datetime):
        if value.utcoffset() is None:
            return Ticks(Scale.NAIVE, _attoseconds(datetime.datetime.__sub__(value, _EPOCH)))
        return Ticks(Scale.UTC, _attoseconds(datetime.datetime.__sub__(value, _EPOCH_UTC)))
    if isinstance(value, datetime.date):
        days = value.toordinal() - _EPOCH.toordinal()
        return Ticks(Scale.NAIVE, days * _ATTOSECONDS_PER_UNIT["D"])

    # Only datetime64 and timedelta64 are left.
    if np.isnat(value):
        return None
    unit, multiple = np.datetime_data(value.dtype)
    count = int(value.astype(np.int64)) * multiple
    if unit == "generic":  # A duration without a unit is just a number.
        return count
    if unit == "Y":
        count *= 12
        unit = "M"
    if isinstance(value, np.timedelta64):
        if unit == "M":  # A month has no fixed length.
            return Ticks(Scale.MONTHS, count)
        return Ticks(Scale.DURATION, count * _ATTOSECONDS_PER_UNIT[unit])
    if unit == "M":
        # Taking whole cycles off brings any month within the years that Python's dates reach.
        cycles, months = divmod(count, _MONTHS_PER_CYCLE)
        first_day = datetime.date(1970 + months // 12, 1 + months % 12, 1)
        count = cycles * _DAYS_PER_CYCLE + first_day.toordinal() - _EPOCH.toordinal()
        unit = "D"
    return Ticks(Scale.UTC if utc else Scale.NAIVE, count * _ATTOSECONDS_PER_UNIT[unit])


def _attoseconds(duration: datetime.timedelta) -> int:
    seconds = duration.days * SECONDS_PER_DAY + duration.seconds
    return seconds * _ATTOSECONDS_PER_SECOND + duration.microseconds * _ATTOSECONDS_PER_MICROSECOND


def cast_exactly(array: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any] | None:
    """Returns `array` in the unit of `dtype`, or None if that rounds or overflows, as NumPy may do in silence."""
    if array.dtype == dtype:
        return array
    try:
        cast = array.astype(dtype, casting="same_kind")
        is_exact = (cast.astype(array.dtype) == array).all()
    except (TypeError, OverflowError):
        return None
    return cast if is_exact else None


def to_python(array: NDArray[Any], zone: datetime.tzinfo | None) -> list[Any]:
    """Returns the times in `array` as Python's dates, datetimes or durations, except where those cannot hold them.

    With a `zone`, `array` has instants in UTC, and the datetimes come in that zone.
    """
    # Until the last line, an int in `objects` marks a time that Python's types cannot hold.
    objects = array.tolist()
    unit, _ = np.datetime_data(array.dtype)
    are_datetimes = array.dtype.kind == "M"
    if unit in ("ns", "ps", "fs", "as"):
        # `tolist` gives only ints for these units, even for a time that is a whole number of microseconds.
        rounded = array.astype("M8[us]" if are_datetimes else "m8[us]")
        are_whole = (rounded.astype(array.dtype) == array).tolist()
        pairs = zip(rounded.tolist(), are_whole, strict=True)
        objects = [value if is_whole else _BEYOND_PYTHON for value, is_whole in pairs]
    elif are_datetimes and unit in ("Y", "M", "W", "D"):
        objects = [value if isinstance(value, int) else Day.fromordinal(value.toordinal()) for value in objects]
    if zone is not None:
        objects = [_in_zone(value, zone) for value in objects]
    return [
        _in_other_type(array[index], zone) if isinstance(value, int) else value for index, value in enumerate(objects)
    ]


def _in_other_type(value: Any, zone: datetime.tzinfo | None) -> Any:
    """Returns the most useful exact form of a datetime64 or timedelta64 that Python's types cannot hold.

    If pandas is in use, that is its type, which acts as Python's do.
    """
    pandas = libraries.if_imported("pandas")
    if pandas is None or np.datetime_data(value.dtype) != ("ns", 1):
        return value if zone is None else exact(value, utc=True)
    if isinstance(value, np.timedelta64):
        return pandas.Timedelta(value)
    if zone is None:
        return pandas.Timestamp(value)
    return pandas.Timestamp(value, tz="UTC").tz_convert(zone)


def _in_zone(in_utc: datetime.datetime | int, zone: datetime.tzinfo) -> datetime.datetime | int:
    """Returns the instant `in_utc` as a datetime in `zone`, or `_BEYOND_PYTHON` if no datetime holds it."""
    if isinstance(in_utc, int):
        return _BEYOND_PYTHON
    try:
        return in_utc.replace(tzinfo=datetime.UTC).astimezone(zone)
    except OverflowError:
        return _BEYOND_PYTHON


def time_of_day(nanoseconds: int) -> datetime.time | Ticks:
    """Returns the time that is `nanoseconds` after midnight. Python's own type holds only whole microseconds."""
    if nanoseconds % 1000 != 0:
        return Ticks(Scale.TIME_OF_DAY, nanoseconds)
    since_midnight = datetime.timedelta(microseconds=nanoseconds // 1000)
    return (_EPOCH + since_midnight).time()
