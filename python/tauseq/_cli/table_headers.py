"""Finding the header of a table, and its delimiter, from the title of one column.

The header need not be the first row, since a heading or a note may stand above it:

    Sales by item
    item,price
    tea,3

Each delimiter gives a few rows that may be the header. Of those that have the title, the widest is taken.
"""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .._base.errors import shown
from . import table_rows, wording
from .command_error import CommandError
from .table_rows import Row

# This many lines from the top are enough to show what a table is like.
_LINES_SEARCHED_FOR_HEADER = 200
# A row as wide as the table may be a heading only among this many first rows. Any more would take data for a header.
_MOST_WIDE_HEADINGS = 3
# A message lists this many of a header's titles: all of an ordinary table's, but not thousands.
_MOST_LISTED_TITLES = 50
# This matches cells such as "3", "-1,200.5" and "12%".
_NUMBER_CELL = re.compile(r"[-+]?[\d.,]+%?")


class Header(NamedTuple):
    row: Row
    delimiter: str
    place: int  # The index of the column that was asked for.


def find(text: str, delimiters: Sequence[str], title: str, name: str) -> Header:
    """Returns the header that has `title`, or fails if none has it exactly once. `name` is the file's."""
    candidates_by_delimiter = {delimiter: _candidates(text, delimiter) for delimiter in delimiters}
    headers = []
    for delimiter, candidates in candidates_by_delimiter.items():
        for row in candidates:
            places = _places_of_title(row, title)
            if places:
                headers.append(Header(row, delimiter, places[0]))
    if not headers:
        likeliest = _likeliest_without_title(list(candidates_by_delimiter.values()))
        raise CommandError(f"{name} has no column {shown(title)}: {_describe(likeliest)}")

    best = max(headers, key=lambda header: _likelihood(header.row, title))
    if len(_places_of_title(best.row, title)) > 1:
        raise CommandError(f"{name} has several columns {shown(title)}, so rename all but one: {_describe(best.row)}")
    if len(best.row.cells) == 1:
        return best._replace(delimiter=table_rows.NO_DELIMITER)
    return best


def _places_of_title(row: Row, title: str) -> list[int]:
    """Returns the columns that have `title`. If none has, "item name" also finds "Item  Name"."""
    exact_places = [place for place, cell in enumerate(row.cells) if cell.strip() == title]
    if exact_places:
        return exact_places
    loose_title = _without_case_and_spacing(title)
    return [place for place, cell in enumerate(row.cells) if _without_case_and_spacing(cell) == loose_title]


def _without_case_and_spacing(text: str) -> str:
    return " ".join(text.casefold().split())


def _likelihood(row: Row, title: str) -> tuple[int, int, bool, int]:
    """Returns a key that is greatest for the header, among the rows that have `title`."""
    is_spelt_exactly = title in row.cells
    # A heading above a wide header may hold the title too, so the later row wins. But in a single column, a cell
    # below the header may repeat the title, so the earlier row wins.
    preference_by_line = row.line if row.extent > 1 else -row.line
    return row.extent, len(row.cells), is_spelt_exactly, preference_by_line


def _likeliest_without_title(candidates_by_delimiter: Sequence[list[Row]]) -> Row | None:
    """Returns the widest candidate, for a message to show. Ties go to the row that `_likelihood` would prefer."""
    preferred_first: list[Row] = []
    for candidates in candidates_by_delimiter:
        is_single_column = bool(candidates) and candidates[-1].extent == 1
        preferred_first += candidates if is_single_column else reversed(candidates)
    return max(preferred_first, key=lambda row: row.extent, default=None)


def _describe(header: Row | None) -> str:
    """Lists the titles in `header`, for the end of a message about a file."""
    if header is None:
        return "it is empty"
    cells = header.cells[: header.extent]
    titles = [shown(cell.strip().removeprefix(table_rows.UNCLOSED_QUOTE)) for cell in cells]
    return f"its header, on line {header.line}, has {wording.listed(titles, _MOST_LISTED_TITLES)}"


def _candidates(text: str, delimiter: str) -> list[Row]:
    """Returns the rows that may be the header: those down to the first that cannot be a heading above the table."""
    lines = text.split("\n", _LINES_SEARCHED_FOR_HEADER)[:_LINES_SEARCHED_FOR_HEADER]
    rows = list(table_rows.read("\n".join(lines), delimiter))
    table_extent = _commonest_extent(rows)
    candidates = []
    for row, below, two_below in itertools.zip_longest(rows, rows[1:], rows[2:]):
        if row.extent == 0:
            continue
        candidates.append(row)
        if _has_shape_of_heading(row, below, table_extent):
            continue

        # A heading may also be as wide as the table. In a table of one column, nothing tells it from the header.
        is_single_column = table_extent == 1
        # A heading such as "Sales, May" is cut into cells at its comma.
        is_prose = below is not None and table_rows.reads_like_prose(
            lines[row.line - 1], lines[below.line - 1], delimiter
        )
        # Above "item,price" and "tea,3", the row "Sales,2024" is a heading, since a header comes just before numbers.
        has_header_below = two_below is not None and _has_numbers(two_below) and not _has_numbers(below)
        may_be_heading = is_single_column or is_prose or has_header_below
        if not may_be_heading or len(candidates) > _MOST_WIDE_HEADINGS:
            break
    return candidates


def _commonest_extent(rows: Sequence[Row]) -> int:
    """Returns the extent that most of the filled `rows` have. A tie goes to the wider extent."""
    row_counts = Counter(row.extent for row in rows if row.extent > 0)
    return max(row_counts, key=lambda extent: (row_counts[extent], extent), default=0)


def _has_shape_of_heading(row: Row, below: Row | None, table_extent: int) -> bool:
    """Whether `row` stands apart from the table by its shape.

    It does if it is narrower than the table, or has a blank row below it. A row of one cell also does if the cell has
    several words, or if the row below is wider.
    """
    if row.extent < table_extent:
        return True
    if below is not None and below.extent == 0:
        return True
    if row.extent > 1:
        return False
    has_several_words = " " in row.cells[0].strip()
    is_above_wider_row = below is not None and below.extent > 1
    return has_several_words or is_above_wider_row


def _has_numbers(row: Row) -> bool:
    return any(_NUMBER_CELL.fullmatch(cell.strip()) for cell in row.cells)
