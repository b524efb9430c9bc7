"""Reading one column of a CSV or TSV file, as people and spreadsheets save them."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from .._base.errors import shown, warn
from .reading import CommandError

_DELIMITERS = ("\t", ";", ",")
_NO_DELIMITER = "\x1f"  # For a single column, whose cells may hold any of the others.
_SEP_LINE = re.compile(r'"?sep=(.)"?[ \t;,]*(?=\n)', re.IGNORECASE)  # Excel's way to name the delimiter.
_SAMPLE = 200  # So many rows show what a table is like.


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def extent(self) -> int:
        """The number of cells up to the last that is not empty."""
        return next((index for index in range(len(self.cells), 0, -1) if self.cells[index - 1].strip()), 0)


def column(text: str, title: str, name: str) -> tuple[list[str], list[int]]:
    """The cells under a title, and the line of each. `text` has plain line ends, and `name` is the file's."""
    delimiters: tuple[str, ...] = _DELIMITERS
    if named := _SEP_LINE.match(text):
        delimiters, text = (named[1],), text[named.end() :]
    tops = [(delimiter, _top(text, delimiter)) for delimiter in delimiters]
    found = [(delimiter, row) for delimiter, rows in tops for row in rows if _places(row, title)]
    if not found:
        widest = max((row for _, rows in tops for row in reversed(rows)), key=lambda row: row.extent, default=None)
        raise CommandError(f"{name} has no column {shown(title)}: {_listing(widest)}")
    # A title above the header may be the column's name too, but it is narrower.
    delimiter, header = max(found, key=lambda each: (each[1].extent, len(each[1].cells), -each[1].line))
    place, *others = _places(header, title)
    if others:
        raise CommandError(f"{name} has several columns {shown(title)}, so rename all but one: {_listing(header)}")
    rows = _all_rows(text, delimiter if len(header.cells) > 1 else _NO_DELIMITER, name)
    rows = [row for row in rows if row.line > header.line and row.extent]
    if rows and all(row.extent > len(header.cells) for row in rows):
        warn(f"every row of {name} has more cells than its header: check that the titles stand over their columns")
    elif cut := _first_cut_row(text, delimiter, header, rows):
        warn(f"{name}, line {cut.line}, has more cells than its header: a cell that holds a {delimiter!r} needs quotes")
    filled = [row for row in rows if place < len(row.cells) and row.cells[place].strip()]
    return [row.cells[place] for row in filled], [row.line for row in filled]


def _first_cut_row(text: str, delimiter: str, header: Row, rows: list[Row]) -> Row | None:
    """A row that is too wide, and has a space after a delimiter as prose does, where the header has none."""
    wide = [row for row in rows if row.extent > len(header.cells)]
    lines, prose = text.split("\n") if wide else [], f"{delimiter} "
    return next((row for row in wide if prose in lines[row.line - 1] and prose not in lines[header.line - 1]), None)


def _rows(text: str, delimiter: str, **dialect: Any) -> Iterator[Row]:
    csv.field_size_limit(2**31 - 1)
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, **dialect), 1
    for cells in reader:
        yield Row(line, cells)
        line = reader.line_num + 1


def _all_rows(text: str, delimiter: str, name: str) -> list[Row]:
    try:
        return list(_rows(text, delimiter, strict=True))
    except csv.Error:
        if delimiter in ("\t", _NO_DELIMITER):  # These are often written with no thought of quotes.
            return list(_rows(text, delimiter, quoting=csv.QUOTE_NONE))
    # Text after a closing quote does no harm, but a quote that is never closed would swallow the rows after it.
    rows, lines = list(_rows(text, delimiter)), text.split("\n")
    for row in rows:
        if breaks := sum(cell.count("\n") for cell in row.cells):
            try:
                list(_rows("\n".join(lines[row.line - 1 : row.line + breaks]), delimiter, strict=True))
            except csv.Error:
                raise CommandError(
                    f'{name}, line {row.line}, opens a quote that is not closed: write a " in a cell as ""'
                ) from None
    return rows


def _top(text: str, delimiter: str) -> list[Row]:
    """The rows that may be the header: those down to the first that cannot be a title or a note above the table."""
    rows = list(itertools.islice(_rows(text, delimiter), _SAMPLE))
    extents = Counter(row.extent for row in rows if row.extent)
    usual = max(extents, key=lambda extent: (extents[extent], extent), default=0)
    top = []
    for row, below in itertools.zip_longest(rows, rows[1:]):
        if row.extent:
            top.append(row)
            is_phrase = row.extent == 1 and (" " in row.cells[0].strip() or (below and below.extent > 1))
            if row.extent >= usual and not is_phrase and (below is None or below.extent):
                break
    return top


def _places(header: Row, title: str) -> list[int]:
    """The columns with this title; if there is none, those with it in another letter case or spacing."""

    def loosely(text: str) -> str:
        return " ".join(text.casefold().split())

    exact = [place for place, cell in enumerate(header.cells) if cell.strip() == title]
    return exact or [place for place, cell in enumerate(header.cells) if loosely(cell) == loosely(title)]


def _listing(header: Row | None) -> str:
    if header is None:
        return "it is empty"
    titles = [shown(cell.strip()) for cell in header.cells[: header.extent]]
    more = f" and {len(titles) - 50:,} more" if len(titles) > 50 else ""
    return f"its header, on line {header.line}, has {', '.join(titles[:50])}{more}"


def share_more_by_column(first: list[str], second: list[str]) -> bool:
    """Whether two files' lines are the rows of tables, in which a column has more in common than whole rows do."""
    first, second = first[: 50 * _SAMPLE], second[: 50 * _SAMPLE]
    for delimiter in _DELIMITERS:
        a, b = ([row.cells for row in _rows("\n".join(lines), delimiter)] for lines in (first, second))
        width, count = max(Counter(map(len, a + b)).items(), key=lambda each: each[1], default=(0, 0))
        if width < 2 or min(len(a), len(b)) < 2 or count < 0.8 * (len(a) + len(b)):
            continue
        shared_rows = (Counter(first) & Counter(second)).total()
        for place in range(width):
            cells = [Counter(row[place] for row in rows if len(row) == width) for rows in (a, b)]
            # Cells that repeat are shared by chance, but those that name their rows are not.
            if 2 * len(cells[0]) > cells[0].total() and (cells[0] & cells[1]).total() > shared_rows + 1:
                return True
    return False
