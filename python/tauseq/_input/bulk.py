"""Converting all the elements of one type to a column at once.

Each reader takes a survey of some lists and the code of a type. It gives None if it cannot read the type after all.
"""

import datetime
import operator
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from . import layouts, numpy_
from .column import Column, mapped

_DAY = 86_400 * 10**6  # In microseconds, like the others.
_MOST_DAYS = 2**63 // _DAY - 1  # A longer duration does not fit 64 bits.


class Bulk(NamedTuple):
    column: Column
    # Which of the elements the column has, if not all. The others do not fit it, like a huge `int`.
    fits: NDArray[np.bool_] | None = None


Reader: TypeAlias = Callable[[_core.Survey, int], Bulk | None]


def _those_that_fit(values: NDArray[Any], fits: NDArray[np.bool_], zone: datetime.tzinfo | None = None) -> Bulk:
    """Numbers or times. With a `zone`, the times are instants in UTC."""
    kept = values if fits.all() else values[fits]
    column = numpy_.read(kept) if zone is None else numpy_.read_times(kept, zone)
    return Bulk(column, None if kept is values else fits)


def _most_frequent(values: NDArray[Any]) -> Any:
    """It is judged by a sample, since any answer gives the right result."""
    sample = values[:: 1 + len(values) // 8].tolist()
    return max(sample, key=sample.count)


def integers(survey: _core.Survey, code: int) -> Bulk:
    bits, unfit = survey.integers(code, signed=True)
    values: NDArray[Any] = bits.view(np.int64)
    # Half of all unsigned hashes or ids are too large for a signed integer.
    if len(unfit) > len(values) // 8:
        bits, unfit_if_unsigned = survey.integers(code, signed=False)
        if len(unfit_if_unsigned) < len(unfit):
            values = bits
            unfit = unfit_if_unsigned
    fits = np.ones(len(values), bool)
    fits[unfit] = False
    return _those_that_fit(values, fits)


def floats(survey: _core.Survey, code: int) -> Bulk | None:
    return _numbers(survey, code, float)


def numbers(survey: _core.Survey, code: int) -> Bulk | None:
    return _numbers(survey, code, survey.types[code])


def _numbers(survey: _core.Survey, code: int, kind: type) -> Bulk | None:
    layout = layouts.of(kind)
    return None if layout is None else Bulk(numpy_.read(layout.read(survey, code)))


def strings(survey: _core.Survey, code: int) -> Bulk:
    return Bulk(Column.plain(survey.objects(code)))


def tuples(survey: _core.Survey, code: int) -> Bulk:
    widths = survey.widths(code)
    width = _most_frequent(widths)
    fits = widths == width
    fields = [Column.plain(field) for field in survey.fields(code, width)]
    return Bulk(Column.of_records(None, fields, int(np.count_nonzero(fits))), None if fits.all() else fits)


def numpy_records(survey: _core.Survey, code: int) -> Bulk | None:
    records = survey.objects(code)
    dtypes = set(mapped(operator.attrgetter("dtype"), records))
    return Bulk(numpy_.read(np.array(records, dtypes.pop()))) if len(dtypes) == 1 else None


def numpy_times(survey: _core.Survey, code: int) -> Bulk | None:
    found = _in_their_usual_unit(survey, code)
    return None if found is None else _those_that_fit(*found)


def _in_their_usual_unit(survey: _core.Survey, code: int) -> tuple[NDArray[Any], NDArray[np.bool_]] | None:
    """An array for datetime64 or timedelta64 scalars, and where it is right: at those that have its unit."""
    layout = layouts.of(survey.types[code])
    if layout is None:
        return None
    contents = layout.read(survey, code)
    fits = contents["unit"] == _most_frequent(contents["unit"])
    dtype = survey.object(code, int(fits.argmax())).dtype
    return np.ascontiguousarray(contents["ticks"]).view(dtype), fits


def pandas_times(survey: _core.Survey, code: int) -> Bulk | None:
    """For Timestamps and Timedeltas."""
    objects = survey.objects(code)
    found = _in_their_usual_unit(_core.Survey([mapped(operator.attrgetter("asm8"), objects)]), 0)
    if found is None:
        return None
    values, fits = found
    if values.dtype.kind == "m":
        return _those_that_fit(values, fits)
    is_naive = np.array(mapped(lambda stamp: stamp.tzinfo is None, objects))
    if _most_frequent(is_naive):
        return _those_that_fit(values, fits & is_naive)
    return _those_that_fit(values, fits & ~is_naive, datetime.UTC)


def durations(survey: _core.Survey, code: int) -> Bulk | None:
    layout = layouts.of(datetime.timedelta)
    if layout is None:
        return None
    contents = layout.read(survey, code)
    return _those_that_fit(_microseconds(contents).view("m8[us]"), abs(contents["days"]) <= _MOST_DAYS)


def _microseconds(durations: NDArray[Any]) -> NDArray[np.int64]:
    seconds = durations["days"].astype(np.int64) * 86_400 + durations["seconds"]
    microseconds: NDArray[np.int64] = seconds * 10**6 + durations["microseconds"]
    return microseconds


def dates(survey: _core.Survey, code: int) -> Bulk | None:
    layout = layouts.of(datetime.date)
    return None if layout is None else Bulk(numpy_.read(_days(layout.read(survey, code)).view("M8[D]")))


def _days(dates: NDArray[Any]) -> NDArray[np.int64]:
    """Counted from the start of 1970."""
    months = (dates["year"].astype(np.int64) - 1970) * 12 + dates["month"] - 1
    # The calendar is slow, so it is asked once for each month.
    earliest = months.min()
    firsts = np.arange(earliest, months.max() + 1).view("M8[M]").astype("M8[D]").view(np.int64)
    days: NDArray[np.int64] = firsts[months - earliest] + dates["day"] - 1
    return days


def datetimes(survey: _core.Survey, code: int) -> Bulk | None:
    layout = layouts.of(datetime.datetime)
    if layout is None:
        return None
    contents = layout.read(survey, code)
    fine = contents["fine"].astype(np.int64)
    minutes = (_days(contents) * 24 + contents["hour"]) * 60 + contents["minute"]
    on_the_clock = (minutes * 60 + (fine >> 24)) * 10**6 + (fine & 0xFFFFFF)
    is_naive = contents["has_zone"] == 0
    if _most_frequent(is_naive):
        return _those_that_fit(on_the_clock.view("M8[us]"), is_naive)
    # Only its zone knows a datetime's offset, which also tells the two folds of a repeated hour apart.
    offsets = _core.Survey([mapped(datetime.datetime.utcoffset, survey.objects(code))])
    offset_layout = layouts.of(datetime.timedelta)
    if datetime.timedelta not in offsets.types or offset_layout is None:
        return None
    offset_code = offsets.types.index(datetime.timedelta)
    has_offset = offsets.codes() == offset_code
    on_the_clock[has_offset] -= _microseconds(offset_layout.read(offsets, offset_code))
    return _those_that_fit(on_the_clock.view("M8[us]"), has_offset, datetime.UTC)
