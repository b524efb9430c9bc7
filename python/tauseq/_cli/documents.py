"""From text to elements, and from an element back to its place in the file."""

import argparse
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._texts.figures import span
from . import reading, tables, wording


class Document:
    """One side of the comparison. `elements` are what is shown, and `keys` what is compared."""

    def __init__(self, source: reading.Source, data: bytes, options: argparse.Namespace) -> None:
        self.name, self.unit = source.name, wording.UNITS[options.by]
        self.ngram: int = options.ngram
        self._is_file = source.is_file
        self.elements: Sequence[Any]
        self.keys: Sequence[Any]
        if options.by == "bytes":
            self.elements, self.keys = data, data.lower() if options.ignore_case else data
            return

        text = source.text(data, exact=options.exact)
        fold = reading.case_folding(text, exact=options.exact)
        if options.ignore_case and options.by == "chars":
            text = fold(text)  # Before the split, since one character may fold to two.
        if not source.is_file and options.by == "chars":
            self.elements = text  # Every character was typed on purpose, spaces too.
        elif options.by == "cells":
            title = reading.normalized(options.column)
            cells, self._cell_lines = tables.column(reading.unify_line_ends(text), title, self.name)
            self.elements = cells if options.exact else list(map(str.strip, cells))
        else:
            self.elements = self._split(reading.unify_line_ends(text), options.exact)
        self.keys = self.elements
        if options.ignore_case and options.by != "chars":
            self.keys = list(map(fold, self.elements))

    def _split(self, text: str, exact: bool) -> Sequence[str]:
        self._text, self._exact = text, exact
        if self.unit == "word":
            return text.split()
        lines = self._lines() if exact else list(filter(None, self._lines()))
        return lines if self.unit == "line" else "\n".join(lines)

    def _lines(self) -> list[str]:
        return reading.lines(self._text, exact=self._exact)

    @cached_property
    def _line_ends(self) -> NDArray[np.int64]:
        """For each line of the file, the number of elements up to its end."""
        counts: Any
        if self.unit == "cell":
            counts = np.bincount(self._cell_lines)[1:]
        elif self.unit == "word":
            counts = [len(line.split()) for line in self._lines()]
        else:
            counts = [(self.unit == "line" or len(line) + 1) if line or self._exact else 0 for line in self._lines()]
        return np.cumsum(counts, dtype=np.int64)

    def __len__(self) -> int:
        """The number of elements, or of windows."""
        return max(len(self.keys) - self.ngram + 1, 0)

    def place(self, start: int, stop: int) -> str:
        """Where some elements or windows are, counting from 1, with the line numbers of the original."""
        last = stop + self.ngram - 2
        own = span(self.unit, start + 1, last + 1)
        if self.unit == "byte" or not (self._is_file or self.unit == "line"):
            return own
        lines = span("line", *(np.searchsorted(self._line_ends, [start, last], "right") + 1))
        return lines if self.unit in ("line", "cell") else f"{lines} ({own})"

    def opening(self, start: int, stop: int) -> str:
        """How some elements or windows begin, quoted and safe to print."""
        part: Any = self.elements[start : min(stop + self.ngram - 1, start + wording.MOST_OPENING_CHARACTERS + 1)]
        text = part if isinstance(part, str | bytes) else (" " if self.unit == "word" else " / ").join(part)
        return wording.opening(text)
