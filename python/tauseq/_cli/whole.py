"""Comparing two files as one pair of sequences."""

import argparse
import itertools
from collections import Counter

from .. import MismatchError, align, compare_texts, distance, normalized_distance
from .._base.errors import warn
from . import picture, reading, report, saving, tables, waiting, wording
from .command_error import CommandError
from .documents import Document

_TO_COLUMN = "these look like tables, and whole rows are compared: to compare one column, pass --column NAME"
_TO_TEXT = "the lines differ but their words mostly agree: --text compares the order of the words"
_FEW_LINES = 0.1  # So small a share may be dropped without advice.
_SAMPLE = 10_000  # Lines.


def compare(options: argparse.Namespace) -> str:
    sources = reading.sources(options)
    saving.check(options, sources)
    # Someone who is still typing the input is not waiting for anything.
    data = [source.read() for source in sources]
    with waiting.ticking():
        a, b = (Document(source, each, options) for source, each in zip(sources, data, strict=True))
        del data
        for side in (a, b):
            if side.keys and not len(side):
                warn(f"{side.name} is shorter than a window of --ngram {side.ngram}, so it counts as empty")
        try:
            return _answer(a, b, options)
        except MismatchError as error:
            advice = _advice(a, b) or wording.ADVICE_TO_DROP
            raise CommandError(f"the contents differ: {report.mismatch(a, b, error)}; {advice}", status=1) from None


def _answer(a: Document, b: Document, options: argparse.Namespace) -> str:
    settings = {"algorithm": options.algorithm, "ngram": options.ngram, "unmatched": options.unmatched}
    if options.unmatched == "raise" and not (options.json or options.explain or options.plot is not None):
        measure = normalized_distance if options.normalized else distance
        return str(measure(a.keys, b.keys, workers=options.workers, **settings))
    alignment = align(a.keys, b.keys, **settings)
    longer = max(a, b, key=len)
    if alignment.matched < len(longer) and (advice := _advice(a, b)):
        warn(advice)
    wording.warn_of_low_coverage(alignment.matched, len(longer), longer.name, options.by, options.ngram)
    if options.plot is not None:
        picture.save(options.plot, alignment, (a.elements, b.elements), (a.name, b.name), a.ngram)
    if options.json:
        return report.as_json(a, b, alignment)
    if options.explain:
        return report.explanation(a, b, alignment)
    return str(alignment.normalized if options.normalized else alignment.distance)


def _advice(a: Document, b: Document) -> str | None:
    """For files whose lines differ: what to compare instead, if dropping those lines would mislead."""
    if a.unit != "line":
        return None
    if _are_tables(a, b):
        return _TO_COLUMN
    # The lines that have no partner hold the same text if it was wrapped anew, or has typos.
    first, second = Counter(a.keys), Counter(b.keys)
    lone = [first - second, second - first]
    if max(lines.total() for lines in lone) <= _FEW_LINES * max(len(a.keys), len(b.keys)):
        return None
    found = compare_texts(*("\n".join(itertools.islice(lines, _SAMPLE)) for lines in lone))
    return _TO_TEXT if 2 * found.matched > min(found.length_a, found.length_b) else None


def _are_tables(a: Document, b: Document) -> bool:
    # Files that were saved with different delimiters share no row at all.
    are_named_so = all(side.name.lower().endswith((".csv", ".tsv")) for side in (a, b))
    return tables.share_more_by_column(list(a.keys), list(b.keys)) or (are_named_so and set(a.keys).isdisjoint(b.keys))
