"""Comparing texts by passages: each document of each output with its reference."""

import argparse
import contextlib
import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from .. import TextComparison
from .._base.progress import reporter
from .._texts.comparison import compare_words, counts
from .._texts.figures import Counts
from .._texts.words import Words
from . import ranking, scrambling, waiting
from .intervals import Ratio
from .pairing import Pairing
from .splitting import Splitter


class Output:
    """What one system, such as a PDF extractor, has made of the documents: its counts for each of them."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.counts: dict[str, Counts] = {}  # The counts of each document, by the document's name.
        self.scrambled: list[str] = []  # The documents that have the right words, in no order that could be matched.

    def worst_first(self) -> list[str]:
        """Returns the documents that have a fault, by the words that are not intact and then by their breaks.

        Empty documents are left out, since they have nothing to show and would crowd the others out.
        """

        def badness(document: str) -> tuple[int, int]:
            return self.counts[document].spoilt, self.counts[document].breaks

        faulty = [document for document, found in self.counts.items() if found.length_a > 0 and found.spoilt > 0]
        return sorted(faulty, key=badness, reverse=True)

    def empty_documents(self) -> list[str]:
        """Returns the documents that have no words, although their references have."""
        return [document for document, found in self.counts.items() if found.is_empty]

    def pooled(self) -> Counts:
        """Returns the sum of each count over all documents."""
        values_by_field = zip(*self.counts.values(), strict=True)
        return Counts(*map(sum, values_by_field))

    @cached_property
    def entry(self) -> ranking.Entry:
        """What stands for this output in a ranking. It is cached, so ask only once all documents have been added."""
        breaks = np.array([found.breaks for found in self.counts.values()])
        steps = np.array([found.steps for found in self.counts.values()])
        return ranking.Entry(self.name, self.pooled().figures(), disorder=Ratio(breaks, steps))

    def intact(self) -> Ratio:
        """Returns the intact share, with each document's part in it."""
        intact_words = np.array([found.intact for found in self.counts.values()])
        reference_words = np.array([found.length_b for found in self.counts.values()])
        return Ratio(intact_words, reference_words)


class Corpus:
    """All documents of all outputs, which are compared when the corpus is made.

    It keeps their counts and not their texts, so that any corpus fits in memory. `outputs` are in the order of the
    command line.
    """

    def __init__(self, documents: Mapping[str, Pairing], names: Sequence[str], options: argparse.Namespace) -> None:
        self.documents = documents
        self.outputs = [Output(name) for name in names]
        self._options = options
        self._splitter = Splitter(options)
        self._kept_comparisons: dict[str, list[TextComparison]] = {}
        self._add_all()
        self._splitter.warn_of_layouts()

    def in_order(self, ranked: ranking.Ranking) -> list[Output]:
        """Returns the outputs in the order of `ranked`."""
        return sorted(self.outputs, key=lambda output: ranked.place(output.entry))

    def comparisons(self, document: str) -> dict[Output, TextComparison]:
        """Returns each output's whole result for `document`. Unless those were kept, the files are read again."""
        comparisons = self._kept_comparisons.get(document)
        if comparisons is None:
            comparisons = [found for found, _, _ in self._compare(document)]
        return dict(zip(self.outputs, comparisons, strict=True))

    def only_comparison(self) -> TextComparison:
        """Returns the whole result of a corpus that has one document and one output."""
        (document,) = self.documents
        (output,) = self.outputs
        return self.comparisons(document)[output]

    def _add_all(self) -> None:
        pair_count = len(self.documents) * len(self.outputs)
        has_bar = waiting.is_watched() and len(self.documents) > 1
        # Someone who is still typing the input is not waiting for anything.
        may_be_typed = "-" in (*self._options.outputs, self._options.reference)
        ticking = contextlib.nullcontext() if has_bar or may_be_typed else waiting.ticking()
        with reporter(has_bar, pair_count, leave=False) as advance, ticking:
            for documents_done, document in enumerate(self.documents, 1):
                self._add(document)
                if advance is not None:
                    advance(documents_done * len(self.outputs))

    def _add(self, document: str) -> None:
        """Gives each output its counts for `document`."""
        # A lone document's results are kept, since they had to fit in memory anyway and reports ask for them again.
        is_kept = len(self.documents) == 1 or not _can_be_read_again(self.documents[document])
        for output, compared in zip(self.outputs, self._compare(document), strict=True):
            found, output_words, reference_words = compared
            output.counts[document] = counts(found)
            if scrambling.is_scrambled(found, output_words, reference_words):
                output.scrambled.append(document)
            if is_kept:
                self._kept_comparisons.setdefault(document, []).append(found)

    def _compare(self, document: str) -> Iterator[tuple[TextComparison, Words, Words]]:
        """Yields for each output its comparison, its words, and the reference's words."""
        sources, reference = self.documents[document]
        reference_words = self._splitter.split(reference)
        for source in sources:
            output_words = self._splitter.split(source)
            yield compare_words(output_words, reference_words, self._options.ngram), output_words, reference_words


def _can_be_read_again(pairing: Pairing) -> bool:
    """Whether all files of `pairing` are regular. A folder may hold a named pipe, which gives its text only once."""
    return all(os.path.isfile(source.argument) for source in pairing.sources())
