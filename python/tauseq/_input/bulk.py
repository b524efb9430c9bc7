"""Converting all the elements of one type to a column at once.

Each reader takes a `survey` of some lists, and the `code` that one type has in it. It returns a column of the elements
that have the type. An element that does not fit the column is left out, and is later converted singly:

| Reader        | Elements                                 | Column               | Left out     |
|---------------|------------------------------------------|----------------------|--------------|
| `integers`    | 1, 2, 10**30                             | int64                | 10**30       |
| `tuples`      | (1, "a"), (2, "b"), (3,)                 | Records of 2 fields  | (3,)         |
| `numpy_times` | Two datetime64 in seconds, one in days   | datetime64[s]        | That in days |
| `durations`   | timedelta(1), timedelta.max              | timedelta64[us]      | The maximum  |
| `datetimes`   | Two without a time zone, one with a zone | datetime64[us]       | The third    |

A reader returns None if it cannot read the type after all, as when `layouts` does not know where its values lie.
"""

import datetime
import operator
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from . import layouts, numpy_
from .column import Column
from .pieces import mapped
from .times import SECONDS_PER_DAY

_MICROSECONDS_PER_SECOND = 10**6

# The microseconds of a longer duration may not fit an int64. One day is taken off to leave room for the seconds.
_MOST_DAYS_IN_BULK = 2**63 // (SECONDS_PER_DAY * _MICROSECONDS_PER_SECOND) - 1

# Integers are read again as unsigned if more than one in this many is too large for int64. That trades a second pass
# over all of them against converting the large ones singly.
_INTEGERS_PER_MISFIT = 8

# The usual width, unit or zone is guessed from this many values at most. A wrong guess only leaves more elements out.
_MOST_SAMPLED_VALUES = 8


class Bulk(NamedTuple):
    column: Column
    fits: NDArray[np.bool_] | None = None  # For each element, whether `column` has it. None means that it has all.


Reader: TypeAlias = Callable[[_core.Survey, int], Bulk | None]


def _those_that_fit(values: NDArray[Any], fits: NDArray[np.bool_], zone: datetime.tzinfo | None = None) -> Bulk:
    """Keeps the numbers or times in `values` where `fits` is true. With a `zone`, the times are instants in UTC."""
    all_fit = fits.all()
    kept = values if all_fit else values[fits]
    column = numpy_.read(kept) if zone is None else numpy_.read_times(kept, zone)
    return Bulk(column, None if all_fit else fits)


def _most_frequent(values: NDArray[Any]) -> Any:
    """Guesses the most frequent of the `values`, from a sample that is spread evenly over them."""
    step = 1 + len(values) // _MOST_SAMPLED_VALUES
    sample = values[::step].tolist()
    return max(sample, key=sample.count)


def integers(survey: _core.Survey, code: int) -> Bulk:
    """Reads ints as int64, or as uint64 if many are too large for int64, as half of all hashes of 64 bits are."""
    bits, misfits = survey.integers(code, signed=True)
    values: NDArray[Any] = bits.view(np.int64)
    if len(misfits) > len(values) // _INTEGERS_PER_MISFIT:
        bits, misfits_if_unsigned = survey.integers(code, signed=False)
        if len(misfits_if_unsigned) < len(misfits):
            values = bits
            misfits = misfits_if_unsigned
    fits = np.ones(len(values), bool)
    fits[misfits] = False
    return _those_that_fit(values, fits)


def floats(survey: _core.Survey, code: int) -> Bulk | None:
    """Reads `float` or a subclass of it, which keeps its value in the same place."""
    return _in_layout_of(float, survey, code)


def numbers(survey: _core.Survey, code: int) -> Bulk | None:
    """Reads `complex`, or one of NumPy's numbers and booleans."""
    return _in_layout_of(survey.types[code], survey, code)


def _in_layout_of(kind: type, survey: _core.Survey, code: int) -> Bulk | None:
    layout = layouts.of(kind)
    if layout is None:
        return None
    return Bulk(numpy_.read(layout.read(survey, code)))


def strings(survey: _core.Survey, code: int) -> Bulk:
    """Gathers strings or byte strings in a list of their own, which the extension reads natively."""
    return Bulk(Column.plain(survey.objects(code)))


def tuples(survey: _core.Survey, code: int) -> Bulk:
    """Reads the tuples that have the usual number of fields, as records."""
    widths = survey.widths(code)
    usual_width = _most_frequent(widths)
    fits = widths == usual_width
    fields = [Column.plain(field) for field in survey.fields(code, usual_width)]
    records = Column.of_records(None, fields, int(np.count_nonzero(fits)))
    return Bulk(records, None if fits.all() else fits)


def numpy_records(survey: _core.Survey, code: int) -> Bulk | None:
    """Reads single records of NumPy, if they all have one dtype."""
    records = survey.objects(code)
    dtypes = set(mapped(operator.attrgetter("dtype"), records))
    if len(dtypes) != 1:
        return None
    [dtype] = dtypes
    return Bulk(numpy_.read(np.array(records, dtype)))


def numpy_times(survey: _core.Survey, code: int) -> Bulk | None:
    """Reads the datetime64 or timedelta64 scalars that have the usual unit."""
    found = _in_usual_unit(survey, code)
    if found is None:
        return None
    values, fits = found
    return _those_that_fit(values, fits)


def _in_usual_unit(survey: _core.Survey, code: int) -> tuple[NDArray[Any], NDArray[np.bool_]] | None:
    """Returns datetime64 or timedelta64 scalars as an array in their usual unit, and whether each has that unit.

    The array's entry for a scalar in another unit is meaningless.
    """
    layout = layouts.of(survey.types[code])
    if layout is None:
        return None
    contents = layout.read(survey, code)
    fits = contents["unit"] == _most_frequent(contents["unit"])
    first_that_fits = survey.object(code, int(fits.argmax()))
    return np.ascontiguousarray(contents["ticks"]).view(first_that_fits.dtype), fits


def pandas_times(survey: _core.Survey, code: int) -> Bulk | None:
    """Reads the Timestamps or Timedeltas that have the usual unit, and that have a time zone just if most do."""
    objects = survey.objects(code)
    # `asm8` is the same time as one of NumPy's scalars, in UTC. Those all have one type, whose code is therefore 0.
    found = _in_usual_unit(_core.Survey([mapped(operator.attrgetter("asm8"), objects)]), code=0)
    if found is None:
        return None
    values, fits = found
    are_durations = values.dtype.kind == "m"
    if are_durations:
        return _those_that_fit(values, fits)
    is_naive = np.array(mapped(lambda timestamp: timestamp.tzinfo is None, objects))
    if _most_frequent(is_naive):
        return _those_that_fit(values, fits & is_naive)
    return _those_that_fit(values, fits & ~is_naive, datetime.UTC)


def durations(survey: _core.Survey, code: int) -> Bulk | None:
    """Reads the timedeltas whose microseconds fit an int64."""
    layout = layouts.of(datetime.timedelta)
    if layout is None:
        return None
    contents = layout.read(survey, code)
    values = _microseconds(contents).view("m8[us]")
    fits = abs(contents["days"]) <= _MOST_DAYS_IN_BULK
    return _those_that_fit(values, fits)


def _microseconds(contents: NDArray[Any]) -> NDArray[np.int64]:
    """Returns the length of each timedelta, from the `contents` that its layout has read."""
    seconds = contents["days"].astype(np.int64) * SECONDS_PER_DAY + contents["seconds"]
    microseconds: NDArray[np.int64] = seconds * _MICROSECONDS_PER_SECOND + contents["microseconds"]
    return microseconds


def dates(survey: _core.Survey, code: int) -> Bulk | None:
    layout = layouts.of(datetime.date)
    if layout is None:
        return None
    days = _days_since_1970(layout.read(survey, code))
    return Bulk(numpy_.read(days.view("M8[D]")))


def _days_since_1970(contents: NDArray[Any]) -> NDArray[np.int64]:
    """Returns the number of each date's or datetime's day, from the `contents` that its layout has read."""
    months = (contents["year"].astype(np.int64) - 1970) * 12 + contents["month"] - 1
    # NumPy's calendar is slow, so it is asked only once for each month from the earliest to the latest.
    earliest = months.min()
    all_months = np.arange(earliest, months.max() + 1).view("M8[M]")
    first_days = all_months.astype("M8[D]").view(np.int64)
    days: NDArray[np.int64] = first_days[months - earliest] + contents["day"] - 1
    return days


def datetimes(survey: _core.Survey, code: int) -> Bulk | None:
    """Reads the datetimes without a time zone if most have none. Otherwise reads those with a zone, in UTC."""
    layout = layouts.of(datetime.datetime)
    if layout is None:
        return None
    contents = layout.read(survey, code)
    microseconds = _on_the_clock(contents)
    is_naive = contents["has_zone"] == 0
    if _most_frequent(is_naive):
        return _those_that_fit(microseconds.view("M8[us]"), is_naive)
    # Only its zone knows a datetime's offset from UTC, which also tells the two folds of a repeated hour apart.
    offsets = _core.Survey([mapped(datetime.datetime.utcoffset, survey.objects(code))])
    offset_layout = layouts.of(datetime.timedelta)
    if datetime.timedelta not in offsets.types or offset_layout is None:
        return None
    offset_code = offsets.types.index(datetime.timedelta)
    has_offset = offsets.codes() == offset_code
    microseconds[has_offset] -= _microseconds(offset_layout.read(offsets, offset_code))
    return _those_that_fit(microseconds.view("M8[us]"), has_offset, datetime.UTC)


def _on_the_clock(contents: NDArray[Any]) -> NDArray[np.int64]:
    """Returns each datetime in microseconds since 1970, as its own clock shows it, whatever its time zone."""
    packed = contents["second_and_microsecond"].astype(np.int64)
    microsecond_mask = (1 << layouts.MICROSECOND_BITS) - 1
    # One array counts in ever finer units, since a new one for each unit would take time and memory.
    ticks = _days_since_1970(contents)
    ticks *= 24
    ticks += contents["hour"]
    ticks *= 60
    ticks += contents["minute"]
    ticks *= 60
    ticks += packed >> layouts.MICROSECOND_BITS
    ticks *= _MICROSECONDS_PER_SECOND
    ticks += packed & microsecond_mask
    return ticks
