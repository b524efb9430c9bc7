"""From text to elements, and from an element back to its place in the file."""

import argparse
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._texts.figures import span
from . import normalizing, tables, wording
from .reading import Source


class Document:
    """One side of a comparison, split as --by says.

    `elements` are what is shown. `keys` are what is compared, and differ from `elements` only by --ignore-case.
    """

    def __init__(self, source: Source, data: bytes, options: argparse.Namespace) -> None:
        self.name = source.name
        self.unit = wording.UNITS[options.by]
        self.ngram: int = options.ngram
        self._is_file = source.is_file
        self._is_exact: bool = options.exact
        # An element's line is found again from one of these two, if a message needs it.
        self._text = ""
        self._line_of_each_cell: list[int] = []

        self.elements: Sequence[Any]
        self.keys: Sequence[Any]
        if self.unit == "byte":
            self.elements = data
            self.keys = data.lower() if options.ignore_case else data
            return

        text = source.text(data, exact=self._is_exact)
        fold = normalizing.case_folding(text, exact=self._is_exact)
        if options.ignore_case and self.unit == "character":
            # Characters are folded before the split, since one character may fold to two, as ß does to ss.
            text = fold(text)

        if self.unit == "cell":
            self.elements = self._split_into_cells(text, title=options.column)
        elif self.unit == "character" and not source.is_file:
            # Every character of --strings was typed on purpose, so no space is stripped.
            self.elements = text
        else:
            self.elements = self._split(text)

        if options.ignore_case and self.unit != "character":
            self.keys = list(map(fold, self.elements))
        else:
            self.keys = self.elements

    def _split_into_cells(self, text: str, title: str) -> list[str]:
        """Returns the cells of the column under `title`, and keeps their lines for `place`."""
        title = normalizing.normalized(title)
        text = normalizing.with_plain_line_ends(text)
        cells, self._line_of_each_cell = tables.column(text, title, self.name)
        if self._is_exact:
            return cells
        return list(map(str.strip, cells))

    def _split(self, text: str) -> Sequence[str]:
        """Returns the words, the lines or the characters of `text`, and keeps the text for `place`."""
        self._text = normalizing.with_plain_line_ends(text)
        if self.unit == "word":
            return self._text.split()
        lines = self._lines()
        if not self._is_exact:
            lines = [line for line in lines if line]
        if self.unit == "line":
            return lines
        return "\n".join(lines)

    def _lines(self) -> list[str]:
        """Returns every line of the file, blank lines included."""
        return normalizing.lines(self._text, exact=self._is_exact)

    def _elements_in_each_line(self) -> Sequence[int] | NDArray[np.intp]:
        """Returns how many elements each line of the file gave."""
        if self.unit == "cell":
            # Lines count from 1, so the count for line 0 is dropped.
            return np.bincount(self._line_of_each_cell)[1:]
        if self.unit == "word":
            return [len(line.split()) for line in self._lines()]
        counts = []
        by_lines = self.unit == "line"
        for line in self._lines():
            was_skipped = not line and not self._is_exact
            if was_skipped:
                counts.append(0)
            elif by_lines:
                counts.append(1)
            else:
                # The line end is a character too.
                counts.append(len(line) + 1)
        return counts

    @cached_property
    def _elements_up_to_line_end(self) -> NDArray[np.int64]:
        """For each line of the file, the number of elements up to its end."""
        return np.cumsum(self._elements_in_each_line(), dtype=np.int64)

    def _line_of(self, element: int) -> int:
        """Returns the line of the file that has the element at this index. Lines count from 1."""
        lines_before = np.searchsorted(self._elements_up_to_line_end, element, "right")
        return int(lines_before) + 1

    def __len__(self) -> int:
        """Returns the number of windows, which with an `ngram` of 1 is the number of elements."""
        return max(len(self.keys) - self.ngram + 1, 0)

    def _stop_of_elements(self, stop_of_windows: int) -> int:
        """Returns the index after the last element that the windows before `stop_of_windows` cover."""
        return stop_of_windows + self.ngram - 1

    def place(self, start: int, stop: int) -> str:
        """Writes where the windows from `start` to `stop` are, as in "lines 3-4 (words 17-25)". All count from 1."""
        last = self._stop_of_elements(stop) - 1
        in_elements = span(self.unit, start + 1, last + 1)
        has_lines = self.unit != "byte" and (self._is_file or self.unit == "line")
        if not has_lines:
            return in_elements
        in_lines = span("line", self._line_of(start), self._line_of(last))
        if self.unit in ("line", "cell"):
            return in_lines
        return f"{in_lines} ({in_elements})"

    def opening(self, start: int, stop: int) -> str:
        """Returns how the windows from `start` to `stop` begin, quoted and safe to print."""
        # One element more than can be shown is enough to tell that the text goes on.
        stop_of_shown = start + wording.MOST_OPENING_CHARACTERS + 1
        elements = self.elements[start : min(self._stop_of_elements(stop), stop_of_shown)]
        if isinstance(elements, str | bytes):
            return wording.opening(elements)
        separator = " " if self.unit == "word" else " / "
        return wording.opening(separator.join(elements))
