"""Sorting elements into kinds, for advice. Elements of two different kinds are never equal."""

import datetime
from collections.abc import Sequence

import numpy as np


def of(element: object, text: str = "text") -> str | None:
    """Returns what a message calls elements like `element`, or None for an unusual kind. Strings are called `text`."""
    if isinstance(element, str):
        return text
    if isinstance(element, bytes):
        return "bytes"
    if isinstance(element, datetime.datetime):
        return "datetimes without a time zone" if element.tzinfo is None else "datetimes with a time zone"
    if isinstance(element, tuple):
        return "tuples"
    if isinstance(element, np.timedelta64):  # NumPy counts a timedelta64 among its integers.
        return None
    is_number = isinstance(element, int | float | np.integer | np.floating)
    if is_number and element == element:  # A NaN is a missing value, which has no kind.
        return "numbers"
    return None


def shared_by(elements: Sequence[object]) -> str | None:
    """Returns the kind that all the `elements` have. Returns None if they differ in kind, or are fewer than two."""
    found = set(map(of, elements))
    if len(found) == 1 and len(elements) > 1:
        return found.pop()
    return None
