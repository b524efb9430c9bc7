"""Reading one column of a CSV or TSV file, as people and spreadsheets save them.

The delimiter is that of Excel's `sep=` line, or else whichever gives the widest header that has the column. Titles may
stand above the header. A cell in quotes may hold delimiters, line ends and doubled quotes, and one that only starts
with a quoted word stands as it is. Under a drawn rule, as in Markdown, quotes are plain text.
"""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from .._base.errors import shown, warn
from .command_error import CommandError

_DELIMITERS = ("\t", ";", ",", "|")
_NO_DELIMITER = "\x1f"  # For a single column, whose cells may hold any of the others.
_SEP_LINE = re.compile(r'"?sep=(.)"?[ \t;,]*(?=\n)', re.IGNORECASE)  # Excel's way to name the delimiter.
_FOOTER = re.compile(r"\(\d+ rows?\)")  # As psql writes it.
_SAMPLE = 200  # So many rows show what a table is like.
_MOST_TITLES = 3  # Above a header that is no wider than they are.
_UNCLOSED = "\ud800"  # Marks a cell whose quote is never closed. No decoded text has it.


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
        likeliest = (row for _, rows in tops for row in (rows if rows and rows[-1].extent == 1 else reversed(rows)))
        widest = max(likeliest, key=lambda row: row.extent, default=None)
        raise CommandError(f"{name} has no column {shown(title)}: {_listing(widest)}")
    delimiter, header = max(found, key=lambda each: _likelihood(each[1], title))
    place, *others = _places(header, title)
    if others:
        raise CommandError(f"{name} has several columns {shown(title)}, so rename all but one: {_listing(header)}")
    delimiter = delimiter if len(header.cells) > 1 else _NO_DELIMITER
    rows = _drawn_rows(text, delimiter, header) or [row for row in _rows(text, delimiter) if row.line > header.line]
    rows = [row for row in rows if row.extent]
    for row in rows if text.count('"') else ():
        # Tabs are often written with no thought of quotes, and then a stray one spoils only its own cell.
        if any(cell.startswith(_UNCLOSED) for cell in (row.cells[place:][:1] if delimiter == "\t" else row.cells)):
            raise CommandError(
                f'{name}, line {row.line}, opens a quote that is not closed: put the cell in quotes, with its " as ""'
            )
    if rows and all(row.extent > len(header.cells) for row in rows):
        warn(f"every row of {name} has more cells than its header: check that the titles stand over their columns")
    elif cut := _first_cut_row(text, delimiter, header, rows):
        warn(f"{name}, line {cut.line}, has more cells than its header: a cell that holds a {delimiter!r} needs quotes")
    filled = [row for row in rows if place < len(row.cells) and row.cells[place].strip()]
    return [row.cells[place] for row in filled], [row.line for row in filled]


def _likelihood(row: Row, title: str) -> tuple[int, ...]:
    """Of being the header. A title above it may hold the column's name too, and so may a single column's cell."""
    return row.extent, len(row.cells), title in row.cells, row.line if row.extent > 1 else -row.line


def _drawn_rows(text: str, delimiter: str, header: Row) -> list[Row]:
    """The rows, if a rule is drawn under the header. Such a table has no quoting, and other text may follow it."""
    lines = text.split("\n")[header.line :] if delimiter in ("|", _NO_DELIMITER) else []
    if not lines or not _is_rule(lines[0]):
        return []
    rows = []
    for number, line in enumerate(lines, header.line + 1):
        if _is_rule(line):
            rows.append(Row(number, []))
        elif _FOOTER.fullmatch(line) or (delimiter == "|" and "|" not in line):
            break
        else:
            cells = re.split(rf"(?<!\\){re.escape(delimiter)}", line)
            rows.append(Row(number, [cell.replace("\\|", "|").strip(" ") for cell in cells]))
    return rows


def _is_rule(line: str) -> bool:
    """As Markdown and databases draw them."""
    return not line.strip("-+:=| ") and ("---" in line or ("-" in line and "|" in line))


def _first_cut_row(text: str, delimiter: str, header: Row, rows: list[Row]) -> Row | None:
    """A row that is too wide, and has a space after a delimiter as prose does, where the header has none."""
    wide = [row for row in rows if row.extent > len(header.cells)]
    lines, prose = text.split("\n") if wide else [], f"{delimiter} "
    return next((row for row in wide if prose in lines[row.line - 1] and prose not in lines[header.line - 1]), None)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    csv.field_size_limit(2**31 - 1)
    text = _with_quotes_mended(text, delimiter) if '"' in text else text
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1
    for cells in reader:
        yield Row(line, cells)
        line = reader.line_num + 1


def _with_quotes_mended(text: str, delimiter: str) -> str:
    """Quotes each cell that only starts with a quote, such as `"Hi" he said`, so that it is read as it stands."""
    end = re.escape(delimiter)
    cell = (
        rf"(?:^|(?<={end})) *(?:"
        rf'(?P<quoted>"(?>(?:[^"]++|"")*)")[^\S{end}\n]*(?={end}|$)'
        rf'|(?P<plain>"[^"\t\n]*"[^{end}\n]*)|(?P<unclosed>"[^{end}\n]*))'
    )

    def mend(match: re.Match[str]) -> str:
        content = match["plain"] or f"{_UNCLOSED}{match['unclosed']}"
        return match["quoted"] or '"' + content.replace('"', '""') + '"'

    return re.sub(cell, mend, text, flags=re.MULTILINE)


def _top(text: str, delimiter: str) -> list[Row]:
    """The rows that may be the header: those down to the first that cannot be a title or a note above the table."""
    lines = text.split("\n", _SAMPLE)[:_SAMPLE]
    rows = list(_rows("\n".join(lines), delimiter))
    extents = Counter(row.extent for row in rows if row.extent)
    usual = max(extents, key=lambda extent: (extents[extent], extent), default=0)
    top = []
    for row, below, further in itertools.zip_longest(rows, rows[1:], rows[2:]):
        if not row.extent:
            continue
        top.append(row)
        if row.extent < usual or (below and not below.extent):
            continue
        if row.extent == 1 and (" " in row.cells[0].strip() or (below and below.extent > 1)):
            continue
        # A title may be as wide as the table: if that has one column, or if the title has a comma, as a date does.
        is_prose = below and f"{delimiter} " in lines[row.line - 1] and f"{delimiter} " not in lines[below.line - 1]
        has_header_below = further and _has_numbers(further) and not _has_numbers(below)
        if len(top) > _MOST_TITLES or not (usual == 1 or is_prose or has_header_below):
            break
    return top


def _has_numbers(row: Row) -> bool:
    return any(re.fullmatch(r"[-+]?[\d.,]+%?", cell.strip()) for cell in row.cells)


def _places(header: Row, title: str) -> list[int]:
    """The columns with this title; if there is none, those with it in another letter case or spacing."""

    def loosely(text: str) -> str:
        return " ".join(text.casefold().split())

    exact = [place for place, cell in enumerate(header.cells) if cell.strip() == title]
    return exact or [place for place, cell in enumerate(header.cells) if loosely(cell) == loosely(title)]


def _listing(header: Row | None) -> str:
    if header is None:
        return "it is empty"
    titles = [shown(cell.strip().removeprefix(_UNCLOSED)) for cell in header.cells[: header.extent]]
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
