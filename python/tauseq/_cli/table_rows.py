"""Splitting a CSV or TSV file into rows and cells, as people and spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

# These delimiters are tried. Of two that fit a file equally well, the earlier is taken.
DELIMITERS = ("\t", ";", ",", "|")
# A single column is read with this control code as its delimiter, so that its cells may hold any of `DELIMITERS`.
NO_DELIMITER = "\x1f"
# This starts a cell whose quote is never closed. It is a lone surrogate, so no decoded text has it.
UNCLOSED_QUOTE = "\ud800"

# The csv module refuses long cells by default. This is the highest limit that it takes on every system.
_MOST_CELL_CHARACTERS = 2**31 - 1
# psql ends a table with a line such as "(3 rows)".
_PSQL_FOOTER = re.compile(r"\(\d+ rows?\)")


class Row(NamedTuple):
    line: int  # The line of the file on which the row starts, counting from 1.
    cells: list[str]

    @property
    def extent(self) -> int:
        """The number of cells up to the last that is not empty. It is 3 for `a,,b,,` and 0 for a blank row."""
        extent = len(self.cells)
        while extent > 0 and not self.cells[extent - 1].strip():
            extent -= 1
        return extent


def read(text: str, delimiter: str) -> Iterator[Row]:
    """Yields every row, blank rows included. A cell in quotes may hold delimiters, line ends and doubled quotes."""
    csv.field_size_limit(_MOST_CELL_CHARACTERS)
    if '"' in text:
        text = _with_quotes_mended(text, delimiter)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for cells in reader:
        yield Row(line, cells)
        line = reader.line_num + 1


def _with_quotes_mended(text: str, delimiter: str) -> str:
    """Rewrites the cells that start with a quote but are not in quotes, so that the csv module reads them as they are.

    | The cell | Is | And is read as |
    |---|---|---|
    | `"Hi, you"` | Quoted | `Hi, you` |
    | `"Hi" he said` | Plain | `"Hi" he said` |
    | `"Hi he said` | Unclosed | `UNCLOSED_QUOTE`, and then `"Hi he said` |
    """
    end = re.escape(delimiter)
    start_of_cell = rf"(?:^|(?<={end})) *"
    # Only white space may stand between the closing quote and the end of the cell.
    quoted = rf'(?P<quoted>"(?>(?:[^"]++|"")*)")[^\S{end}\n]*(?={end}|$)'
    plain = rf'(?P<plain>"[^"\t\n]*"[^{end}\n]*)'
    unclosed = rf'(?P<unclosed>"[^{end}\n]*)'
    return re.sub(f"{start_of_cell}(?:{quoted}|{plain}|{unclosed})", _mended_cell, text, flags=re.MULTILINE)


def _mended_cell(match: re.Match[str]) -> str:
    if match["quoted"] is not None:
        return match["quoted"]
    content = match["plain"]
    if content is None:
        content = UNCLOSED_QUOTE + match["unclosed"]
    with_quotes_doubled = content.replace('"', '""')
    return f'"{with_quotes_doubled}"'


def read_below(header: Row, text: str, delimiter: str) -> list[Row]:
    """Returns the rows below `header` that are not blank."""
    rows = _read_drawn_table(header, text, delimiter)
    if rows is None:
        rows = [row for row in read(text, delimiter) if row.line > header.line]
    return [row for row in rows if row.extent > 0]


def _read_drawn_table(header: Row, text: str, delimiter: str) -> list[Row] | None:
    """Returns the rows below `header` if a rule is drawn under it, and otherwise None.

    Markdown and databases write such tables. Quotes are plain text in them, and other text may follow the table:

         item | price
        ------+-------
         "tea |     3
        (1 row)
    """
    if delimiter not in ("|", NO_DELIMITER):
        return None
    lines = text.split("\n")[header.line :]
    if not lines or not _is_rule(lines[0]):
        return None
    # Markdown puts a backslash before a bar that belongs to a cell.
    unescaped_delimiter = re.compile(rf"(?<!\\){re.escape(delimiter)}")
    rows = []
    for number, line in enumerate(lines, header.line + 1):
        if _is_rule(line):
            continue
        is_after_table = _PSQL_FOOTER.fullmatch(line) or (delimiter == "|" and "|" not in line)
        if is_after_table:
            break
        cells = [cell.replace("\\|", "|").strip(" ") for cell in unescaped_delimiter.split(line)]
        rows.append(Row(number, cells))
    return rows


def _is_rule(line: str) -> bool:
    """Whether `line` is a rule, such as `---`, `|-|:-:|` or `+----+----+`. A lone `-` is a cell."""
    has_only_drawing_characters = not line.strip("-+:=| ")
    return has_only_drawing_characters and ("---" in line or ("-" in line and "|" in line))


def reads_like_prose(line: str, other_line: str, delimiter: str) -> bool:
    """Whether `line` has a space after a delimiter, as in "May 5, 2024", while `other_line` of its table has none."""
    delimiter_and_space = f"{delimiter} "
    return delimiter_and_space in line and delimiter_and_space not in other_line
