"""`--column`: reading one column of a CSV or TSV file, and noticing rows that do not fit their header.

`table_headers` finds the header and the delimiter, and `table_rows` splits the text into rows and cells.
"""

import re
from collections.abc import Sequence

from .._base.errors import warn
from . import table_headers, table_rows
from .command_error import CommandError
from .table_headers import Header
from .table_rows import Row

# Excel lets a first line such as "sep=;" name the delimiter.
_SEP_LINE = re.compile(r'"?sep=(.)"?[ \t;,]*(?=\n)', re.IGNORECASE)


def column(text: str, title: str, name: str) -> tuple[list[str], list[int]]:
    """Returns the cells under `title` that are not blank, and the line of each.

    `text` has plain line ends, and `name` is the file's.
    """
    delimiters: Sequence[str] = table_rows.DELIMITERS
    sep_line = _SEP_LINE.match(text)
    if sep_line is not None:
        delimiters = [sep_line[1]]
        # The line's end stays, so that the other lines keep their numbers.
        text = text[sep_line.end() :]

    header = table_headers.find(text, delimiters, title, name)
    rows = table_rows.read_below(header.row, text, header.delimiter)
    if '"' in text:
        _check_quotes_are_closed(rows, header, name)
    _warn_of_wide_rows(rows, header, text, name)

    place = header.place
    filled_rows = [row for row in rows if place < len(row.cells) and row.cells[place].strip()]
    cells = [row.cells[place] for row in filled_rows]
    lines = [row.line for row in filled_rows]
    return cells, lines


def _check_quotes_are_closed(rows: Sequence[Row], header: Header, name: str) -> None:
    """Fails at a row such as `"tea,3`, where nobody can tell which delimiters belong to the cell."""
    for row in rows:
        checked_cells = row.cells
        if header.delimiter == "\t":
            # Tabs are often written with no thought of quotes, and then a stray quote spoils only its own cell.
            checked_cells = row.cells[header.place : header.place + 1]
        if any(cell.startswith(table_rows.UNCLOSED_QUOTE) for cell in checked_cells):
            raise CommandError(
                f'{name}, line {row.line}, opens a quote that is not closed: put the cell in quotes, with its " as ""'
            )


def _warn_of_wide_rows(rows: Sequence[Row], header: Header, text: str, name: str) -> None:
    """Warns of rows that have more cells than the header, if the titles may then stand over the wrong cells.

    | Below the header `item,price` | The likely cause |
    |---|---|
    | Every row is like `1,tea,3` | The header has no title for the rows' numbers. |
    | One row is `tea, green,3` | A cell with a comma lacks its quotes. |
    | One row is `tea,3,cheap` | A note stands beside the table. That does no harm, and gets no warning. |
    """
    wide_rows = [row for row in rows if row.extent > len(header.row.cells)]
    if not wide_rows:
        return
    if len(wide_rows) == len(rows):
        warn(f"every row of {name} has more cells than its header: check that the titles stand over their columns")
        return
    lines = text.split("\n")
    header_line = lines[header.row.line - 1]
    for row in wide_rows:
        if table_rows.reads_like_prose(lines[row.line - 1], header_line, header.delimiter):
            advice = f"a cell that holds a {header.delimiter!r} needs quotes"
            warn(f"{name}, line {row.line}, has more cells than its header: {advice}")
            return
