"""What to compare instead, when two files' lines differ and dropping those lines would mislead.

| The lines of A | The lines of B | The advice |
|---|---|---|
| `tea,3` and `milk,2` and so on | `milk,5` and `tea,4` and so on | --column, since the first cells agree |
| `We met on a` and `wet day in May` | `We met on a wet day` and `in May` | --text, since the words agree |
"""

import itertools
from collections import Counter
from collections.abc import Sequence

from .. import compare_texts
from . import table_rows
from .documents import Document

_ADVICE_FOR_TABLES = "these look like tables, and whole rows are compared: to compare one column, pass --column NAME"
_ADVICE_FOR_PROSE = "the lines differ but their words mostly agree: --text compares the order of the words"

# The advice rests on at most this many lines of each file, so that it takes little time beside the comparison.
_MOST_LINES_JUDGED_FOR_ADVICE = 10_000
# Dropping up to this share of the lines does not mislead, so it gets no advice to compare words.
_MOST_SHARE_DROPPED_WITHOUT_ADVICE = 0.1
# In a table at least this share of the rows have the same width. The rest may be headings and notes.
_LEAST_SHARE_OF_ALIKE_ROWS = 0.8


def for_differing_lines(a: Document, b: Document) -> str | None:
    """Returns the advice, or None if there is none or if the elements are not lines."""
    if a.unit != "line":
        return None
    if _are_tables(a, b):
        return _ADVICE_FOR_TABLES
    if _have_same_words_in_other_lines(a, b):
        return _ADVICE_FOR_PROSE
    return None


def _have_same_words_in_other_lines(a: Document, b: Document) -> bool:
    """Whether many lines have no partner but hold the same text, as when it was wrapped anew or has typos."""
    lines_a = Counter(a.keys)
    lines_b = Counter(b.keys)
    only_in_a = lines_a - lines_b
    only_in_b = lines_b - lines_a
    dropped_count = max(only_in_a.total(), only_in_b.total())
    if dropped_count <= _MOST_SHARE_DROPPED_WITHOUT_ADVICE * max(len(a.keys), len(b.keys)):
        return False
    text_a = "\n".join(itertools.islice(only_in_a, _MOST_LINES_JUDGED_FOR_ADVICE))
    text_b = "\n".join(itertools.islice(only_in_b, _MOST_LINES_JUDGED_FOR_ADVICE))
    found = compare_texts(text_a, text_b)
    # The texts agree if more than half of the shorter text is matched.
    shorter_length = min(found.length_a, found.length_b)
    return 2 * found.matched > shorter_length


def _are_tables(a: Document, b: Document) -> bool:
    lines_a = a.keys[:_MOST_LINES_JUDGED_FOR_ADVICE]
    lines_b = b.keys[:_MOST_LINES_JUDGED_FOR_ADVICE]
    if any(_share_more_by_column(lines_a, lines_b, delimiter) for delimiter in table_rows.DELIMITERS):
        return True
    # Files that were saved with different delimiters share no row at all, so only their names tell.
    are_named_as_tables = all(side.name.lower().endswith((".csv", ".tsv")) for side in (a, b))
    return are_named_as_tables and set(a.keys).isdisjoint(b.keys)


def _share_more_by_column(lines_a: Sequence[str], lines_b: Sequence[str], delimiter: str) -> bool:
    """Whether the lines are the rows of two tables, in which one column has more in common than whole rows do."""
    rows_a = [row.cells for row in table_rows.read("\n".join(lines_a), delimiter)]
    rows_b = [row.cells for row in table_rows.read("\n".join(lines_b), delimiter)]
    width = _width_as_tables(rows_a, rows_b)
    if width is None:
        return False
    shared_rows = (Counter(lines_a) & Counter(lines_b)).total()
    for place in range(width):
        cells_a = Counter(row[place] for row in rows_a if len(row) == width)
        cells_b = Counter(row[place] for row in rows_b if len(row) == width)
        # Cells that repeat are shared by chance, but cells that name their rows are not.
        are_mostly_distinct = 2 * len(cells_a) > cells_a.total()
        # A single shared cell more proves nothing, since it may be the column's title.
        shared_cells = (cells_a & cells_b).total()
        if are_mostly_distinct and shared_cells > shared_rows + 1:
            return True
    return False


def _width_as_tables(rows_a: list[list[str]], rows_b: list[list[str]]) -> int | None:
    """Returns the number of columns if both are tables of one width, with several rows and several columns."""
    if min(len(rows_a), len(rows_b)) < 2:
        return None
    all_rows = rows_a + rows_b
    width, rows_of_width = Counter(map(len, all_rows)).most_common(1)[0]
    if width < 2 or rows_of_width < _LEAST_SHARE_OF_ALIKE_ROWS * len(all_rows):
        return None
    return width
