"""Comparing texts by passages: each document of each output with its reference."""

import argparse
import contextlib
import math
from collections.abc import Mapping, Sequence

import numpy as np

from .. import TextComparison
from .._base.progress import reporter
from .._input.column import Column
from .._texts import words
from .._texts.comparison import compare_words, counts
from .._texts.figures import Counts
from . import ranking, reading, waiting
from .reading import Source


class Output:
    """One output's results. Only its `kept` worst documents are held whole, so that any corpus fits in memory."""

    def __init__(self, name: str, kept: int) -> None:
        self.name, self._kept = name, kept
        self.counts: dict[str, Counts] = {}
        self.comparisons: dict[str, TextComparison] = {}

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

    def entry(self) -> ranking.Entry:
        columns = list(zip(*self.counts.values(), strict=True))
        breaks, steps = np.array([(each.breaks, each.steps) for each in self.counts.values()]).T
        return ranking.Entry(self.name, Counts(*map(sum, columns)).figures(), breaks, steps)

    def _quality(self, document: str) -> tuple[bool, float, float]:
        """Least for the highest break rate, and then the lowest coverage. Matching nothing is worst of all."""
        figures = self.counts[document].figures()
        lost = 1 - figures["coverage_b"] if figures["length_b"] else 0.0
        return not figures["length_a"], -(lost if math.isnan(figures["break_rate"]) else figures["break_rate"]), -lost


def compare(
    documents: Mapping[str, tuple[Sequence[Source | None], Source]],
    outputs: Sequence[Output],
    options: argparse.Namespace,
) -> None:
    """Adds each document to each output."""
    has_bar = waiting.is_watched() and len(documents) > 1
    may_be_typed = "-" in (*options.outputs, options.reference)
    with (
        reporter(has_bar, len(documents) * len(outputs), leave=False) as advance,
        contextlib.nullcontext() if has_bar or may_be_typed else waiting.ticking(),
    ):
        for done, (name, (sources, reference)) in enumerate(documents.items()):
            b = _split(reference, options)
            for output, source in zip(outputs, sources, strict=True):
                output.add(name, compare_words(_split(source, options), b, options.ngram))
            if advance is not None:
                advance((done + 1) * len(outputs))


def _split(source: Source | None, options: argparse.Namespace) -> words.Words:
    text = "" if source is None else reading.unify_line_ends(source.text(source.read(), exact=options.exact))
    if options.by == "words":
        return words.split(text)
    lines = reading.lines(text, exact=True)
    lengths = np.fromiter(map(len, lines), np.int64, len(lines))
    stops = np.cumsum(lengths + 1) - 1
    keys = reading.lines(text, exact=options.exact)
    kept = [number for number, key in enumerate(keys) if key or options.exact]
    fold = reading.case_folding(text, exact=options.exact) if options.ignore_case else str
    return words.Words(text, (stops - lengths)[kept], stops[kept], Column.plain([fold(keys[each]) for each in kept]))
