"""A ranking for people: its table, and the sentences that say how sure it is."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from .._base.errors import printable
from . import wording
from .ranking import Row

INTERVAL = "worse by (95%)"
MARK = "low coverage"

# With fewer lines or documents than this, a bootstrap's intervals are clearly too narrow.
ENOUGH_TO_RESAMPLE = 10


class Style(NamedTuple):
    """How one mode's ranking is shown."""

    cells: Callable[[Mapping[str, float]], dict[str, str]]  # Writes an output's figures, with the ranking one first.
    difference: Callable[[float], str]  # Writes a difference in that figure.
    criterion: str  # What the outputs are ranked by.
    unit: str  # What is resampled.
    low_coverage: str  # What follows if an output has low coverage.


def table(rows: Sequence[Row], style: Style) -> list[dict[str, str]]:
    """Each row's figures under their titles. The interval stands beside the figure that it is about."""
    has_intervals = any(row.interval for row in rows)
    lines = []
    for row in rows:
        cells = list(style.cells(row.entry.figures).items())
        if has_intervals:
            cells.insert(1, (INTERVAL, "best" if row is rows[0] else _interval(row, style)))
        lines.append(dict(cells))
    return lines


def caveats(rows: Sequence[Row], style: Style, size: int) -> list[str]:
    """Sentences on why a ranking from `size` lines or documents may mislead."""
    sentences = []
    if len(rows) > 1:
        if size == 1:
            sentences.append(f"One {style.unit} gives no interval, so this order may not hold for others.")
        elif all(row.interval is None for row in rows[1:]):
            sentences.append("There is no interval, since too little was matched.")
        elif size < ENOUGH_TO_RESAMPLE:
            sentences.append(f"With so few {style.unit}s, the result is less sure than the intervals say.")
    if any(row.has_low_coverage for row in rows):
        sentences.append(f"An output with {MARK} matches far less than another does, {style.low_coverage}.")
    return sentences


def as_text(rows: Sequence[Row], style: Style, reference: str, size: int) -> str:
    cells = table(rows, style)
    lines = [("output", *cells[0], "")]
    for row, line in zip(rows, cells, strict=True):
        lines.append((printable(row.entry.name), *line.values(), MARK if row.has_low_coverage else ""))
    aligned = wording.aligned(lines, "<" + ">" * len(cells[0]) + "<")
    sentences = [f"Ranked by {style.criterion}, against {wording.counted(size, style.unit)} of {reference}."]
    if any(row.interval is not None for row in rows[1:]):
        sentences.append(_certainty(rows))
    sentences += caveats(rows, style, size)
    return "\n".join([*aligned, "", *map(printable, sentences)])


def _interval(row: Row, style: Style) -> str:
    if row.interval is None:
        return "undefined"
    if row.interval == (0, 0):
        return "tie"
    return " to ".join(map(style.difference, row.interval))


def _certainty(rows: Sequence[Row]) -> str:
    best = rows[0].entry.name
    if alike := [row.entry.name for row in rows[1:] if row.may_be_the_best]:
        return f"These data cannot tell {wording.joined(alike, 'or')} from the best, {best}."
    return f"The best is {best}, and no interval against it includes 0."
