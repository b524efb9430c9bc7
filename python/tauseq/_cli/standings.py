"""A ranking for people: its table, and the sentences that say how sure it is."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from .._base.errors import printable
from . import wording
from .ranking import Row

INTERVAL_TITLE = "worse by (95%)"
LOW_COVERAGE_REMARK = "low coverage"

# With fewer lines or documents than this, a bootstrap's intervals are clearly too narrow.
FEWEST_ITEMS_FOR_SURE_INTERVALS = 10


class Style(NamedTuple):
    """How one mode's ranking is shown."""

    # This writes an output's figures under their titles. The figure that ranks the outputs comes first.
    write_figures: Callable[[Mapping[str, float]], dict[str, str]]
    # This writes a difference in the figure that ranks the outputs.
    write_difference: Callable[[float], str]
    criterion: str  # What the outputs are ranked by, such as "intact text".
    unit: str  # What is resampled: "line" or "document".
    effect_of_low_coverage: str  # The end of the sentence that explains low coverage.


def table(rows: Sequence[Row], style: Style) -> list[dict[str, str]]:
    """Writes each row's figures under their titles. The interval stands beside the figure that it is about."""
    has_intervals = any(row.interval is not None for row in rows)
    cells_by_row = []
    for row in rows:
        titled_cells = list(style.write_figures(row.entry.figures).items())
        if has_intervals:
            interval = "best" if row is rows[0] else _interval(row, style)
            titled_cells.insert(1, (INTERVAL_TITLE, interval))
        cells_by_row.append(dict(titled_cells))
    return cells_by_row


def _interval(row: Row, style: Style) -> str:
    if row.interval is None:
        return "undefined"
    if row.interval == (0, 0):
        return "tie"
    low, high = row.interval
    return f"{style.write_difference(low)} to {style.write_difference(high)}"


def caveats(rows: Sequence[Row], style: Style, item_count: int) -> list[str]:
    """Returns sentences on why a ranking from `item_count` lines or documents may mislead."""
    sentences = []
    if len(rows) > 1:
        if item_count == 1:
            sentences.append(f"One {style.unit} gives no interval, so this order may not hold for others.")
        elif not _has_interval_against_best(rows):
            sentences.append("There is no interval, since too little was matched.")
        elif item_count < FEWEST_ITEMS_FOR_SURE_INTERVALS:
            sentences.append(f"With so few {style.unit}s, the result is less sure than the intervals say.")
    if any(row.has_low_coverage for row in rows):
        sentences.append(
            f"An output with {LOW_COVERAGE_REMARK} matches far less than another does, {style.effect_of_low_coverage}."
        )
    return sentences


def _has_interval_against_best(rows: Sequence[Row]) -> bool:
    return any(row.interval is not None for row in rows[1:])


def as_text(rows: Sequence[Row], style: Style, reference: str, item_count: int) -> str:
    """Returns the table and its sentences for a terminal. `reference` is the reference's name."""
    items = wording.counted(item_count, style.unit)
    sentences = [f"Ranked by {style.criterion}, against {items} of {reference}."]
    if _has_interval_against_best(rows):
        sentences.append(_certainty(rows))
    sentences += caveats(rows, style, item_count)
    return "\n".join([*_aligned_table(rows, style), "", *map(printable, sentences)])


def _aligned_table(rows: Sequence[Row], style: Style) -> list[str]:
    """Returns the lines of the table. Each has an output's name, its figures, and perhaps a remark."""
    cells_by_row = table(rows, style)
    titles = list(cells_by_row[0])
    lines = [("output", *titles, "")]
    for row, cells in zip(rows, cells_by_row, strict=True):
        remark = LOW_COVERAGE_REMARK if row.has_low_coverage else ""
        lines.append((printable(row.entry.name), *cells.values(), remark))
    figure_alignments = ">" * len(titles)
    return wording.aligned(lines, f"<{figure_alignments}<")


def _certainty(rows: Sequence[Row]) -> str:
    best = rows[0].entry.name
    alike = [row.entry.name for row in rows[1:] if row.may_be_the_best]
    if alike:
        return f"These data cannot tell {wording.joined(alike, 'or')} from the best, {best}."
    return f"The best is {best}, and no interval against it includes 0."
