"""Comparing texts by passages: each document of each output with its reference."""

import argparse
import contextlib
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from .. import TextComparison
from .._base.errors import warn
from .._base.progress import reporter
from .._input.column import Column
from .._texts import words
from .._texts.comparison import compare_words, counts
from .._texts.figures import Counts
from . import formats, ranking, reading, scrambling, waiting, wording
from .intervals import Ratio
from .pairing import Pairing
from .reading import Source


class Output:
    """One output's results. Only its `kept` worst documents are held whole, so that any corpus fits in memory."""

    def __init__(self, name: str, kept: int) -> None:
        self.name, self._kept = name, kept
        self.counts: dict[str, Counts] = {}
        self.comparisons: dict[str, TextComparison] = {}
        self.scrambled: list[str] = []  # The documents that have the right words, in no order that could be matched.

    def add(self, document: str, found: TextComparison) -> None:
        self.counts[document], self.comparisons[document] = counts(found), found
        worst = sorted(self.comparisons, key=self._quality)[: self._kept]
        self.comparisons = {name: self.comparisons[name] for name in worst}

    def worst_first(self) -> list[str]:
        """The documents that have words. Empty ones have nothing to show, and would crowd the others out."""
        return sorted((name for name, each in self.counts.items() if each.length_a), key=self._quality)

    def empty(self) -> list[str]:
        """The documents that have no words, although their references have."""
        return [name for name, each in self.counts.items() if each.length_b and not each.length_a]

    def pooled(self) -> Counts:
        return Counts(*map(sum, zip(*self.counts.values(), strict=True)))

    @cached_property
    def entry(self) -> ranking.Entry:
        """Its place is found by this, once all documents have been added."""
        breaks, steps = np.array([(each.breaks, each.steps) for each in self.counts.values()]).T
        return ranking.Entry(self.name, self.pooled().figures(), Ratio(breaks, steps))

    def intact(self) -> Ratio:
        intact, lengths = np.array([(each.intact, each.length_b) for each in self.counts.values()]).T
        return Ratio(intact, lengths)

    def _quality(self, document: str) -> tuple[bool, int, int]:
        """It is least for the document that costs the most words, and then for the one with the most breaks."""
        found = self.counts[document]
        is_empty = not found.length_a
        return is_empty, found.intact - found.length_b, -found.breaks


def compare(documents: Mapping[str, Pairing], outputs: Sequence[Output], options: argparse.Namespace) -> None:
    """Adds each document to each output."""
    has_bar = waiting.is_watched() and len(documents) > 1
    may_be_typed = "-" in (*options.outputs, options.reference)
    reader = _Reader(options)
    with (
        reporter(has_bar, len(documents) * len(outputs), leave=False) as advance,
        contextlib.nullcontext() if has_bar or may_be_typed else waiting.ticking(),
    ):
        for done, (name, (sources, reference)) in enumerate(documents.items()):
            b = reader.split(reference)
            for output, source in zip(outputs, sources, strict=True):
                a = reader.split(source)
                found = compare_words(a, b, options.ngram)
                output.add(name, found)
                if scrambling.is_scrambled(found, a, b):
                    output.scrambled.append(name)
            if advance is not None:
                advance((done + 1) * len(outputs))
    reader.warn_of_layouts()


class _Reader:
    """Splits files into words or lines, and notes those whose words are taken from a page's layout."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options
        self._files_by_layout: dict[str, list[str]] = {}

    def split(self, source: Source | None) -> words.Words:
        """A missing file is empty."""
        if self._options.by == "lines":
            return _lines(_read(source, exact=self._options.exact), self._options)
        # Splitting normalizes the words, by tables that do not depend on the Python.
        text = reading.with_plain_spaces(_read(source, exact=True))
        if source is not None and (layout := formats.layout(text)):
            self._files_by_layout.setdefault(layout, []).append(source.name)
        return words.split(text)

    def warn_of_layouts(self) -> None:
        for layout, files in self._files_by_layout.items():
            warn(
                f"the figures mean little for {wording.listed(files)}, since {layout} without its tags is not a page's "
                "text in reading order: export the text in reading order, and compare that"
            )


def _read(source: Source | None, *, exact: bool) -> str:
    return "" if source is None else reading.unify_line_ends(source.text(source.read(), exact=exact))


def _lines(text: str, options: argparse.Namespace) -> words.Words:
    lines = reading.lines(text, exact=True)
    lengths = np.fromiter(map(len, lines), np.int64, len(lines))
    stops = np.cumsum(lengths + 1) - 1
    keys = reading.lines(text, exact=options.exact)
    kept = [number for number, key in enumerate(keys) if key or options.exact]
    fold = reading.case_folding(text, exact=options.exact) if options.ignore_case else str
    return words.Words(
        text, (stops - lengths)[kept], stops[kept], Column.plain([fold(keys[each]) for each in kept]), "line"
    )
