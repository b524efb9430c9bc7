"""The pieces that the command's reports and messages are made of."""

import json
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from .._base.errors import Limit, LimitError, printable, warn
from .._texts import figures

# These two limits keep a table's rows short. One is for the start of a passage, and one for a name above a column.
MOST_OPENING_CHARACTERS = 48
MOST_TITLE_CHARACTERS = 30
# If two names are cut at their start, this many characters are kept before their first difference, to give it context.
_CHARACTERS_BEFORE_DIFFERENCE = MOST_TITLE_CHARACTERS // 3
# A message lists this many names and counts the rest, so that it stays one readable line.
_MOST_NAMES_IN_MESSAGE = 5

ADVICE_TO_DROP = "--unmatched drop-approx compares what they share"
_SEARCH_IS_TOO_HARD = (
    "too many ways to drop the surplus for an exact search: --unmatched drop-approx always answers, "
    "and windows leave fewer ways (try --ngram 3 for words, or 12 for characters)"
)
# For each value of --by, this has what one element is called.
UNITS = {"lines": "line", "words": "word", "chars": "character", "bytes": "byte", "cells": "cell"}


def of_limit(error: LimitError) -> str:
    """Returns the message of `error`. The advice for a search is reworded, to name the command's options."""
    return _SEARCH_IS_TOO_HARD if error._limit is Limit.SEARCH else str(error)


def counted(count: int, unit: str, ngram: int = 1) -> str:
    """Writes a count of elements or of windows, as in "5 words" and "5 windows of 3 words"."""
    if ngram == 1:
        return figures.counted(count, unit)
    windows = figures.counted(count, "window")
    return f"{windows} of {ngram:,} {unit}s"


def opening(text: str | bytes) -> str:
    """Returns how `text` begins, quoted and safe to print."""
    quoted = printable(repr(text[:MOST_OPENING_CHARACTERS]))
    if len(text) > MOST_OPENING_CHARACTERS:
        return f"{quoted}..."
    return quoted


def is_mostly_unmatched(matched: float, length: float) -> bool:
    """Whether less than half of `length` elements matched. A figure of their order then says little of the whole."""
    return 2 * matched < length


def warn_of_low_coverage(
    matched: float, length: float, name: str, by: str, ngram: int = 1, figure: str = "the distance"
) -> None:
    """Warns if most of the `length` elements of the file `name` are unmatched, since `figure` ignores them."""
    if is_mostly_unmatched(matched, length):
        whole = counted(int(length), UNITS[by], ngram)
        warn(f"only {matched:,} of the {whole} in {name} matched, and {figure} says nothing of the rest")


def to_json(record: Mapping[str, object]) -> str:
    """Writes `record` on one line. JSON has no NaN, so that is written as null."""
    values = {}
    for name, value in record.items():
        is_nan = value != value
        values[name] = None if is_nan else value
    return json.dumps(values)


def short_names(first: str, second: str) -> tuple[str, str]:
    """Cuts two files' names to be the titles of columns.

    Names are cut in the middle. If that would make them alike, they start shortly before their first difference.
    """
    would_be_alike = printable(first, MOST_TITLE_CHARACTERS) == printable(second, MOST_TITLE_CHARACTERS)
    if would_be_alike and first != second:
        are_equal = [in_first == in_second for in_first, in_second in zip_longest(first, second)]
        first_difference = are_equal.index(False)
        start = max(first_difference - _CHARACTERS_BEFORE_DIFFERENCE, 0)
        first = f"…{first[start:]}"
        second = f"…{second[start:]}"
    return printable(first, MOST_TITLE_CHARACTERS), printable(second, MOST_TITLE_CHARACTERS)


def listed(names: Sequence[str], most_names: int = _MOST_NAMES_IN_MESSAGE) -> str:
    """Lists the first `most_names` of `names` and counts the rest, as in "a, b, c, d, e and 2 more"."""
    text = ", ".join(names[:most_names])
    if len(names) > most_names:
        text += f" and {len(names) - most_names:,} more"
    return text


def joined(names: Sequence[str], conjunction: str) -> str:
    """Lists all of `names`, as in "a, b or c"."""
    *others, last = names
    if not others:
        return last
    return f"{', '.join(others)} {conjunction} {last}"


def aligned(rows: Sequence[Sequence[str]], alignments: str) -> list[str]:
    """Returns a line for each row. For each column, `alignments` has `<` to align it left or `>` to align it right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        columns = zip(row, alignments, widths, strict=False)
        padded_cells = [f"{cell:{alignment}{width}}" for cell, alignment, width in columns]
        lines.append("  ".join(padded_cells).rstrip())
    return lines


def table(rows: Sequence[Sequence[str]], alignments: str = "><<<") -> list[str]:
    """Aligns `rows` and indents them, to stand under a title. By default a row has a count, two places and a text."""
    return [f"  {line}" for line in aligned(rows, alignments)]
