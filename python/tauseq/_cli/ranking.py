"""Ranking several outputs against one reference, with intervals for their differences."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.errors import printable
from . import wording

_RESAMPLES = 1000
_LOW_COVERAGE = 0.8  # A share of the best coverage.

INTERVAL = "worse than the best by (95%)"
MARK = "low coverage"
MARK_MEANING = "it matches far less of the reference than another output does, and its score says nothing of the rest"


class Entry(NamedTuple):
    """One output. Its score is the sum of `parts` over that of `wholes`, which have an item for each line or file."""

    name: str
    figures: Mapping[str, float]
    parts: NDArray[np.int64]
    wholes: NDArray[np.int64]

    @property
    def score(self) -> float:
        return int(self.parts.sum()) / int(self.wholes.sum()) if self.wholes.any() else math.nan

    @property
    def coverage(self) -> float:
        return 0.0 if math.isnan(self.figures["coverage_b"]) else self.figures["coverage_b"]


class Row(NamedTuple):
    entry: Entry
    interval: tuple[float, float] | None  # For its score less the best one's.
    has_low_coverage: bool


def rank(entries: Sequence[Entry]) -> list[Row]:
    """Best first, and NaN last. Of equal scores, the one that covers more comes first."""
    entries = sorted(entries, key=lambda entry: (math.inf if math.isnan(entry.score) else entry.score, -entry.coverage))
    least = _LOW_COVERAGE * max(entry.coverage for entry in entries)
    return [
        Row(entry, interval, entry.coverage < least)
        for entry, interval in zip(entries, _intervals(entries), strict=True)
    ]


def _intervals(entries: Sequence[Entry]) -> list[tuple[float, float] | None]:
    """A paired bootstrap: each resample draws the same lines or documents for every output."""
    size = max(len(entry.parts) for entry in entries)
    if size < 2 or len(entries) < 2:
        return [None] * len(entries)
    # Blank lines at the end of a file are not scored, so outputs may differ in length.
    arrays = [np.pad(array, (0, size - len(array))) for entry in entries for array in (entry.parts, entry.wholes)]
    table = np.array(arrays, float)
    random = np.random.RandomState(0)  # Unlike a Generator's, its numbers are the same in every release of NumPy.
    draws = (np.bincount(random.randint(size, size=size, dtype=np.int64), minlength=size) for _ in range(_RESAMPLES))
    sums = np.array([table @ counts for counts in draws])
    with np.errstate(invalid="ignore"):
        scores = sums[:, ::2] / sums[:, 1::2]
    defined = (differences[~np.isnan(differences)] for differences in (scores - scores[:, :1]).T)
    return [tuple(np.percentile(each, [2.5, 97.5]).tolist()) if len(each) else None for each in defined]


def as_json(rows: Sequence[Row]) -> str:
    def fields(row: Row) -> dict[str, Any]:
        extras = {"interval": row.interval, "low_coverage": row.has_low_coverage}
        return {"name": row.entry.name, **row.entry.figures, **extras}

    return "\n".join(wording.to_json(fields(row)) for row in rows)


def cells(
    rows: Sequence[Row], headline: Callable[[Mapping[str, float]], dict[str, str]], written: Callable[[float], str]
) -> list[dict[str, str]]:
    """Each row's figures under their titles. `written` writes a difference of scores."""
    table = [headline(row.entry.figures) for row in rows]
    if any(row.interval for row in rows):
        for line, row in zip(table, rows, strict=True):
            line[INTERVAL] = " to ".join(map(written, row.interval)) if row.interval else "undefined"
        table[0][INTERVAL] = "best"
    return table


def as_text(rows: Sequence[Row], table: Sequence[Mapping[str, str]]) -> str:
    """`table` has the `cells` of the rows."""
    lines = [("output", *table[0], "")]
    for row, line in zip(rows, table, strict=True):
        lines.append((printable(row.entry.name), *line.values(), MARK if row.has_low_coverage else ""))
    text = wording.aligned(lines, "<" + ">" * len(table[0]) + "<")
    if any(row.has_low_coverage for row in rows):
        text += ["", f"{MARK}: {MARK_MEANING}"]
    return "\n".join(text)
