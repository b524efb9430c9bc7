"""The pieces that the command's reports and messages are made of."""

import json
import math
from collections.abc import Mapping, Sequence

from .._errors import printable

OPENING = 48  # How many characters of a passage are shown.

TO_DROP = "--unmatched drop-approx compares what they share"
TOO_HARD = (
    "too many ways to drop the surplus for an exact search: --unmatched drop-approx always answers, "
    "and windows leave fewer ways (try --ngram 3 for words, or 12 for characters)"
)
UNITS = {"lines": "line", "words": "word", "chars": "character", "bytes": "byte", "cells": "cell"}


def counted(count: int, unit: str, ngram: int = 1) -> str:
    plural = "" if count == 1 else "s"
    return f"{count:,} {unit}{plural}" if ngram == 1 else f"{count:,} window{plural} of {ngram:,} {unit}s"


def share(value: float, form: str = ".4g") -> str:
    return "undefined" if math.isnan(value) else format(value, form)


def opening(text: str | bytes) -> str:
    """How a text begins, quoted and safe to print."""
    return printable(repr(text[:OPENING])) + ("..." if len(text) > OPENING else "")


def low_coverage(matched: int, whole: str, name: str) -> str:
    return f"only {matched:,} of the {whole} in {name} matched, and the distance says nothing of the rest"


def to_json(figures: Mapping[str, float]) -> str:
    return json.dumps({name: None if math.isnan(value) else value for name, value in figures.items()})


def table(rows: Sequence[tuple[str, str, str, str]]) -> list[str]:
    """A count, two places and a text in each row."""
    count, first, second = (max(len(row[column]) for row in rows) for column in range(3))
    return [f"  {row[0]:>{count}}  {row[1]:<{first}}  {row[2]:<{second}}  {row[3]}" for row in rows]
