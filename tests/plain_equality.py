"""The equality of docs/inputs.md, one element at a time and with no regard for speed.

This is the oracle for every faster way, so it imports nothing from the package.
"""

import datetime as dt
import enum
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pandas as pd

SECOND = 10**18
ATTOSECONDS = {"W": 7 * 86_400 * SECOND, "D": 86_400 * SECOND, "h": 3_600 * SECOND, "m": 60 * SECOND}
ATTOSECONDS |= {unit: 1000**power for power, unit in enumerate(["as", "fs", "ps", "ns", "us", "ms", "s"])}
EPOCH = dt.datetime(1970, 1, 1)

Scale = enum.Enum("Scale", "NAIVE UTC DURATION MONTHS")
# This stands for a missing field of a tuple or list. It also marks complex numbers that `complex` cannot hold exactly.
INNER_MISSING = object()


class Ticks(NamedTuple):
    scale: Scale
    value: int


def attoseconds(duration):
    return (duration.days * 86_400 + duration.seconds) * SECOND + duration.microseconds * ATTOSECONDS["us"]


def exact_time(value):
    """Returns a time or a duration as `Ticks`, or None for NaT."""
    if hasattr(value, "asm8"):  # pandas' times have their NumPy form here, with the nanoseconds.
        has_zone = getattr(value, "tzinfo", None) is not None
        return exact_numpy_time(value.asm8, utc=has_zone)
    if isinstance(value, dt.timedelta):
        return Ticks(Scale.DURATION, attoseconds(value))
    if isinstance(value, dt.datetime):
        if value.utcoffset() is None:
            return Ticks(Scale.NAIVE, attoseconds(dt.datetime.__sub__(value, EPOCH)))
        return Ticks(Scale.UTC, attoseconds(dt.datetime.__sub__(value, EPOCH.replace(tzinfo=dt.UTC))))
    if isinstance(value, dt.date):
        return Ticks(Scale.NAIVE, (value.toordinal() - EPOCH.toordinal()) * ATTOSECONDS["D"])
    return exact_numpy_time(value, utc=False)


def exact_numpy_time(value, utc):
    if np.isnat(value):
        return None
    unit, multiple = np.datetime_data(value.dtype)
    count = int(value.astype(np.int64)) * multiple
    if unit == "generic":
        return count
    months = {"Y": 12 * count, "M": count}.get(unit)
    if isinstance(value, np.timedelta64):
        if months is None:
            return Ticks(Scale.DURATION, count * ATTOSECONDS[unit])
        return Ticks(Scale.MONTHS, months)
    if months is not None:
        return exact_time(dt.date(1970 + months // 12, 1 + months % 12, 1))
    return Ticks(Scale.UTC if utc else Scale.NAIVE, count * ATTOSECONDS[unit])


def exact_number(number):
    """Returns `number` in Python's own types without rounding it, or None for NaN."""
    if number != number:
        return None
    if number.imag:
        real = exact_number(number.real)
        imaginary = exact_number(number.imag)
        if isinstance(real, float) and isinstance(imaginary, float):
            return complex(real, imaginary)
        return (INNER_MISSING, real, imaginary)
    rounded = float(number.real)
    return rounded if rounded == number else Fraction(*number.real.as_integer_ratio())


def compares_like(value, base):
    methods = ("__eq__", "__lt__", "__hash__")
    return isinstance(value, base) and all(getattr(type(value), name) is getattr(base, name) for name in methods)


def canonical(value, days_are_instants):
    """Returns a form of `value` that equals another's exactly when the elements are the same, or None if missing."""
    if value is pd.NA or value is pd.NaT or value is np.ma.masked:
        return None
    if isinstance(value, np.datetime64 | np.timedelta64 | dt.datetime | dt.timedelta):
        return exact_time(value)
    if isinstance(value, dt.date):
        return exact_time(value) if days_are_instants else value
    if isinstance(value, np.ndarray):
        return canonical(list(value) if value.ndim else value[()], days_are_instants)
    if isinstance(value, np.floating | np.complexfloating | complex):
        return exact_number(value)
    if isinstance(value, np.str_ | np.bytes_):
        return str.__str__(value) if isinstance(value, str) else bytes(value)
    if isinstance(value, np.generic):
        return canonical(value.item(), days_are_instants)
    if isinstance(value, float):
        return None if value != value else value
    if isinstance(value, Decimal):
        return None if value.is_nan() else value
    for base in (tuple, list):
        if compares_like(value, base):
            fields = [canonical(field, days_are_instants) for field in value]
            return base(INNER_MISSING if field is None else field for field in fields)
    return value


def holds_datetime64(value):
    if compares_like(value, tuple) or compares_like(value, list):
        return any(map(holds_datetime64, value))
    return isinstance(value, np.datetime64)


def canonical_lists(*lists):
    days_are_instants = holds_datetime64(lists)
    return [[canonical(value, days_are_instants) for value in values] for values in lists]


def labels(*lists):
    """Returns a label for each element of each list. Labels are equal where the elements are the same."""
    numbers = {}
    labelled = []
    for values in canonical_lists(*lists):
        for value in values:
            numbers.setdefault(value, len(numbers))
        labelled.append([numbers[value] for value in values])
    return labelled
