"""From a file to the words or the lines that --text compares."""

import argparse

import numpy as np

from .._base.errors import warn
from .._input.column import Column
from .._texts import words
from .._texts.words import Words
from . import formats, normalizing, wording
from .reading import Source


class Splitter:
    """Splits files as --by says, and notes the files whose words are taken from a page's layout."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options
        self._files_by_layout: dict[str, list[str]] = {}

    def split(self, source: Source | None) -> Words:
        """Reads and splits `source`. None stands for a missing file, which counts as empty."""
        if self._options.by == "lines":
            return self._split_into_lines(source)
        return self._split_into_words(source)

    def warn_of_layouts(self) -> None:
        """Gives one warning for each layout format among the files that were split so far."""
        for layout, files in self._files_by_layout.items():
            warn(
                f"the figures mean little for {wording.listed(files)}, since {layout} without its tags is not a page's "
                "text in reading order: export the text in reading order, and compare that"
            )

    def _split_into_words(self, source: Source | None) -> Words:
        if source is None:
            return words.split("")
        # The text is read as it is, since splitting normalizes the words, by tables that do not depend on the Python.
        text = normalizing.with_plain_spaces(source.read_text(exact=True))
        layout = formats.layout(text)
        if layout is not None:
            self._files_by_layout.setdefault(layout, []).append(source.name)
        return words.split(text)

    def _split_into_lines(self, source: Source | None) -> Words:
        """Takes each line as one word. Its place is the whole line, while its key is stripped unless --exact."""
        exact = self._options.exact
        text = "" if source is None else source.read_text(exact=exact)

        whole_lines = normalizing.lines(text, exact=True)
        lengths = np.fromiter(map(len, whole_lines), np.int64, len(whole_lines))
        # Each line is followed by one line end.
        stops = np.cumsum(lengths + 1) - 1
        starts = stops - lengths

        lines = normalizing.lines(text, exact=exact)
        kept = [index for index, line in enumerate(lines) if line or exact]
        keys = [lines[index] for index in kept]
        if self._options.ignore_case:
            fold = normalizing.case_folding(text, exact=exact)
            keys = list(map(fold, keys))
        return Words(text, starts[kept], stops[kept], Column.plain(keys), "line")
