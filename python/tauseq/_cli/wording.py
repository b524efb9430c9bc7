"""The pieces that the command's reports and messages are made of."""

import json
import math
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from .._base.errors import printable, warn
from .._texts import figures

OPENING = 48  # How many characters of a passage are shown.
TITLE = 30  # And how many of a name, above a column.
_MOST_NAMES = 5

TO_DROP = "--unmatched drop-approx compares what they share"
TOO_HARD = (
    "too many ways to drop the surplus for an exact search: --unmatched drop-approx always answers, "
    "and windows leave fewer ways (try --ngram 3 for words, or 12 for characters)"
)
UNITS = {"lines": "line", "words": "word", "chars": "character", "bytes": "byte", "cells": "cell"}


def counted(count: int, unit: str, ngram: int = 1) -> str:
    if ngram == 1:
        return figures.counted(count, unit)
    return f"{figures.counted(count, 'window')} of {ngram:,} {unit}s"


def share(value: float, form: str = ".4g") -> str:
    return "undefined" if math.isnan(value) else format(value, form)


def opening(text: str | bytes) -> str:
    """How a text begins, quoted and safe to print."""
    return printable(repr(text[:OPENING])) + ("..." if len(text) > OPENING else "")


def check_coverage(
    matched: float, length: float, name: str, by: str, ngram: int = 1, figure: str = "the distance"
) -> None:
    if 2 * matched < length:
        whole = counted(int(length), UNITS[by], ngram)
        warn(f"only {matched:,} of the {whole} in {name} matched, and {figure} says nothing of the rest")


def to_json(record: Mapping[str, object]) -> str:
    return json.dumps({name: None if value != value else value for name, value in record.items()})  # NaN is null.


def short_names(first: str, second: str) -> tuple[str, str]:
    """Two files' names as the titles of columns. If cutting makes them alike, they start near where they differ."""
    if first != second and printable(first, TITLE) == printable(second, TITLE):
        shared = next(at for at, (x, y) in enumerate(zip_longest(first, second)) if x != y)
        start = max(shared - TITLE // 3, 0)
        first, second = f"…{first[start:]}", f"…{second[start:]}"
    return printable(first, TITLE), printable(second, TITLE)


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def joined(names: Sequence[str], conjunction: str) -> str:
    """All of the names, as in "a, b or c"."""
    *others, last = names
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    """The rows as lines. `sides` has a `<` or a `>` for each column."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map("{:{}{}}".format, row, sides, widths)).rstrip() for row in rows]


def table(rows: Sequence[Sequence[str]], sides: str = "><<<") -> list[str]:
    """Indented, to stand under a title. By default each row has a count, two places and a text."""
    return [f"  {line}" for line in aligned(rows, sides)]
