"""Sorting elements into kinds, for advice. Elements of two different kinds are never equal."""

import datetime
from collections.abc import Sequence

import numpy as np


def of(element: object, text: str = "text") -> str | None:
    """What a message calls elements like this one, if they are of a usual kind. Strings are called `text`."""
    if isinstance(element, str | bytes):
        return text if isinstance(element, str) else "bytes"
    if isinstance(element, datetime.datetime):
        return f"datetimes {'without' if element.tzinfo is None else 'with'} a time zone"
    if isinstance(element, tuple):
        return "tuples"
    if isinstance(element, np.timedelta64):  # NumPy counts it among its integers.
        return None
    return "numbers" if isinstance(element, int | float | np.integer | np.floating) and element == element else None


def shared_by(elements: Sequence[object]) -> str | None:
    """The one kind of several elements, if they have one."""
    found = set(map(of, elements))
    return found.pop() if len(found) == 1 and len(elements) > 1 else None
