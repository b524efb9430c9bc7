"""Comparing two files as one pair of sequences."""

import argparse

from .. import Alignment, MismatchError, align, distance, normalized_distance
from .._base.errors import warn
from . import advice, pair_report, picture, reading, saving, waiting, wording
from .command_error import EXIT_MISMATCH, CommandError
from .documents import Document


def compare(options: argparse.Namespace) -> str:
    """Returns the text to print."""
    source_a, source_b = reading.sources(options)
    saving.check(options, [source_a, source_b])
    # The ticking starts after the reading, since someone who is still typing the input is not waiting for anything.
    data_a = source_a.read()
    data_b = source_b.read()
    with waiting.ticking():
        a = Document(source_a, data_a, options)
        b = Document(source_b, data_b, options)
        # The files may be large, and the comparison can use their memory.
        del data_a, data_b
        _warn_if_shorter_than_window(a)
        _warn_if_shorter_than_window(b)
        try:
            return _answer(a, b, options)
        except MismatchError as error:
            raise _contents_differ(a, b, error) from None


def _warn_if_shorter_than_window(side: Document) -> None:
    if len(side.keys) > 0 and len(side) == 0:
        warn(f"{side.name} is shorter than a window of --ngram {side.ngram}, so it counts as empty")


def _contents_differ(a: Document, b: Document, error: MismatchError) -> CommandError:
    remedy = advice.for_differing_lines(a, b)
    if remedy is None:
        remedy = wording.ADVICE_TO_DROP
    difference = pair_report.mismatch(a, b, error)
    return CommandError(f"the contents differ: {difference}; {remedy}", status=EXIT_MISMATCH)


def _answer(a: Document, b: Document, options: argparse.Namespace) -> str:
    settings = {"algorithm": options.algorithm, "ngram": options.ngram, "unmatched": options.unmatched}
    # Only an alignment tells how much was dropped and what moved. A bare number is quicker without it.
    needs_alignment = options.unmatched != "raise" or options.json or options.explain or options.plot is not None
    if not needs_alignment:
        measure = normalized_distance if options.normalized else distance
        return str(measure(a.keys, b.keys, workers=options.workers, **settings))

    alignment = align(a.keys, b.keys, **settings)
    _warn_of_dropped_elements(a, b, alignment, options)
    if options.plot is not None:
        picture.save(options.plot, alignment, (a.elements, b.elements), (a.name, b.name), a.ngram)
    if options.json:
        return pair_report.as_json(a, b, alignment)
    if options.explain:
        return pair_report.explanation(a, b, alignment)
    return str(alignment.normalized if options.normalized else alignment.distance)


def _warn_of_dropped_elements(a: Document, b: Document, alignment: Alignment, options: argparse.Namespace) -> None:
    longer = max(a, b, key=len)
    if alignment.matched < len(longer):
        remedy = advice.for_differing_lines(a, b)
        if remedy is not None:
            warn(remedy)
    wording.warn_of_low_coverage(alignment.matched, len(longer), longer.name, options.by, options.ngram)
