"""Comparing texts by passages: each document of each output with its reference."""

import argparse
import contextlib
import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from .. import TextComparison
from .._base.errors import warn
from .._base.progress import reporter
from .._input.column import Column
from .._texts import words
from .._texts.comparison import compare_words, counts
from .._texts.figures import Counts
from . import formats, normalizing, ranking, scrambling, waiting, wording
from .intervals import Ratio
from .pairing import Pairing
from .reading import Source


class Output:
    """One output's figures for each document."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.counts: dict[str, Counts] = {}
        self.scrambled: list[str] = []  # The documents that have the right words, in no order that could be matched.

    def worst_first(self) -> list[str]:
        """The documents that have a fault, by the words that it costs and then by their breaks.

        Empty ones have nothing to show, and would crowd the others out.
        """
        faulty = [name for name, each in self.counts.items() if each.length_a and each.spoilt]
        return sorted(faulty, key=lambda name: (-self.counts[name].spoilt, -self.counts[name].breaks))

    def empty(self) -> list[str]:
        """The documents that have no words, although their references have."""
        return [name for name, each in self.counts.items() if each.is_empty]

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


class Corpus:
    """Compares all documents at once. It keeps their figures and not their texts, so that any corpus fits in memory."""

    def __init__(self, documents: Mapping[str, Pairing], names: Sequence[str], options: argparse.Namespace) -> None:
        self.documents = documents
        self.outputs = [Output(name) for name in names]
        self._options = options
        self._reader = _Reader(options)
        self._kept: dict[str, list[TextComparison]] = {}
        self._add_all()
        self._reader.warn_of_layouts()

    def in_order(self, ranked: ranking.Ranking) -> list[Output]:
        return sorted(self.outputs, key=lambda output: ranked.place(output.entry))

    def comparisons(self, document: str) -> dict[Output, TextComparison]:
        """Each output's whole result for one document. Unless that was kept, its files are read again."""
        found = self._kept.get(document) or [found for found, _, _ in self._compare(document)]
        return dict(zip(self.outputs, found, strict=True))

    def _add_all(self) -> None:
        has_bar = waiting.is_watched() and len(self.documents) > 1
        may_be_typed = "-" in (*self._options.outputs, self._options.reference)
        with (
            reporter(has_bar, len(self.documents) * len(self.outputs), leave=False) as advance,
            contextlib.nullcontext() if has_bar or may_be_typed else waiting.ticking(),
        ):
            for done, document in enumerate(self.documents, 1):
                self._add(document)
                if advance is not None:
                    advance(done * len(self.outputs))

    def _add(self, document: str) -> None:
        is_kept = len(self.documents) == 1 or not _can_be_read_again(self.documents[document])
        for output, (found, a, b) in zip(self.outputs, self._compare(document), strict=True):
            output.counts[document] = counts(found)
            if scrambling.is_scrambled(found, a, b):
                output.scrambled.append(document)
            if is_kept:
                self._kept.setdefault(document, []).append(found)

    def _compare(self, document: str) -> Iterator[tuple[TextComparison, words.Words, words.Words]]:
        sources, reference = self.documents[document]
        b = self._reader.split(reference)
        for source in sources:
            a = self._reader.split(source)
            yield compare_words(a, b, self._options.ngram), a, b


def _can_be_read_again(pairing: Pairing) -> bool:
    """A folder may hold a named pipe, which gives its text only once."""
    return all(source is None or os.path.isfile(source.argument) for source in (*pairing.outputs, pairing.reference))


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
        text = normalizing.with_plain_spaces(_read(source, exact=True))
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
    return "" if source is None else source.read_text(exact=exact)


def _lines(text: str, options: argparse.Namespace) -> words.Words:
    lines = normalizing.lines(text, exact=True)
    lengths = np.fromiter(map(len, lines), np.int64, len(lines))
    stops = np.cumsum(lengths + 1) - 1
    keys = normalizing.lines(text, exact=options.exact)
    kept = [number for number, key in enumerate(keys) if key or options.exact]
    fold = normalizing.case_folding(text, exact=options.exact) if options.ignore_case else str
    column = Column.plain([fold(keys[each]) for each in kept])
    return words.Words(text, (stops - lengths)[kept], stops[kept], column, "line")
