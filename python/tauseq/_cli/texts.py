"""`--text`: reading order and moved text, for files or folders, and for one output or several."""

import argparse
from collections.abc import Callable, Sequence

import numpy as np

from .. import TextComparison, align
from .._base.errors import warn
from .._texts.comparison import for_report, sides
from .._texts.figures import percent
from .._texts.report import view
from .._texts.sides import Side
from . import overview, pairing, picture, ranking, reading, saving, scrambling, texts_report, wording
from .command_error import EXIT_MISMATCH, CommandError
from .corpus import Corpus, Output
from .overview.study import Study
from .ranking import Ranking
from .reading import Source


def compare(options: argparse.Namespace, warnings_so_far: Callable[[], list[str]]) -> str:
    """Compares the texts, saves the files that were asked for, and returns the text to print.

    The HTML report repeats the messages that `warnings_so_far` gives.
    """
    *sources, reference = reading.sources(options)
    documents = pairing.pair(sources, reference)
    is_one_pair = len(sources) == 1 and not reference.is_folder
    if options.plot is not None and not is_one_pair:
        raise CommandError("--plot draws one pair of files: for more, pass --html FILE")
    inputs = []
    for document in documents.values():
        inputs += document.sources()
    saving.check(options, inputs)

    corpus = Corpus(documents, [source.name for source in sources], options)
    _warn_of_scrambled_text(corpus.outputs, reference, options.by)
    _warn_of_unmatched_text(corpus.outputs, reference, options.by)
    ranked = ranking.by_intact({output.entry: output.intact() for output in corpus.outputs})

    warnings = warnings_so_far()
    if options.table is not None:
        _save_table(options.table, corpus)
    if options.html is not None:
        _save_report(corpus, ranked, reference, options, warnings)
    if options.plot is not None:
        _save_picture(options.plot, corpus.only_comparison(), names=(sources[0].name, reference.name))

    result = texts_report.result(corpus, ranked, reference, options)
    if options.fail_under is not None:
        _check_enough_is_intact(corpus.outputs, options.fail_under, result)
    return result


def _warn_of_scrambled_text(outputs: Sequence[Output], reference: Source, by: str) -> None:
    for output in outputs:
        if not output.scrambled:
            continue
        originals = reference.name
        if reference.is_folder:
            noun = "document" if len(output.scrambled) == 1 else "documents"
            originals = f"{noun} {wording.listed(output.scrambled)}"
        warn(scrambling.message(output.name, originals, by))


def _warn_of_unmatched_text(outputs: Sequence[Output], reference: Source, by: str) -> None:
    """Warns if even the output that matches most leaves most of the reference unmatched, or if that is empty."""
    fullest = max(outputs, key=lambda output: output.pooled().matched)
    total = fullest.pooled()
    # Scrambled documents have had their own warning, so their unmatched words do not count towards this warning.
    scrambled = [fullest.counts[document] for document in fullest.scrambled]
    scrambled_words = sum(counts.length_b - counts.matched for counts in scrambled)
    if wording.is_mostly_unmatched(total.matched + scrambled_words, total.length_b):
        wording.warn_of_low_coverage(total.matched, total.length_b, reference.name, by, figure="the break rate")
    if total.length_b == 0:
        warn(f"{reference.name} has no {by}, so there is no order to judge")


def _check_enough_is_intact(outputs: Sequence[Output], least_share: float, result: str) -> None:
    """Fails if an output misses --fail-under. The error carries `result`, which is printed all the same."""
    failures = []
    for output in outputs:
        counts = output.pooled()
        intact_share = counts.figures()["intact"]
        if counts.length_b == 0:
            failures.append(f"{output.name}, whose reference is empty")
        elif intact_share < least_share:
            # The counts are given too, since a rounded share may seem to pass.
            failures.append(f"{output.name} with {percent(intact_share)} ({counts.intact:,} of {counts.length_b:,})")
    if failures:
        message = f"too little is intact for --fail-under {least_share}: {'; '.join(failures)}"
        raise CommandError(message, status=EXIT_MISMATCH, result=result)


def _save_table(path: str, corpus: Corpus) -> None:
    """Saves a row for each document of each output. The outputs are in the order of the lines of --json."""
    as_in_json = ranking.by_disorder([output.entry for output in corpus.outputs])
    rows = []
    for output in corpus.in_order(as_in_json):
        for document, counts in output.counts.items():
            rows.append({"name": saving.as_cell(output.name), "document": saving.as_cell(document), **counts.figures()})
    titles = list(rows[0])
    saving.table(path, titles, (row.values() for row in rows))


def _save_report(
    corpus: Corpus, ranked: Ranking, reference: Source, options: argparse.Namespace, warnings: Sequence[str]
) -> None:
    if len(corpus.outputs) > 1 or reference.is_folder:
        study = Study(corpus, ranked, reference, options)
        html = overview.html(study, texts_report.STYLE_FOR_TEXTS, warnings)
    else:
        names = (corpus.outputs[0].name, reference.name)
        html = view.as_page(for_report(corpus.only_comparison()), names, warnings)
    with saving.opened(options.html) as file:
        file.write(html)


def _save_picture(path: str, found: TextComparison, names: tuple[str, str]) -> None:
    """Draws the matching of `found`, which `align` finds again if each word stands for the number of its passage."""
    a, b = sides(found)
    # Unmatched words have the number −1 on both sides. Giving the reference's −2 keeps them from being matched.
    owners_b = np.where(b.owners < 0, -2, b.owners)
    # Within a passage the k-th word goes to the k-th, which is how `align` matches equal elements.
    alignment = align(a.owners, owners_b, unmatched="drop-last")
    picture.save(path, alignment, [_words_as_written(a), _words_as_written(b)], names)


def _words_as_written(side: Side) -> list[str]:
    return [side.text[start:stop] for start, stop in zip(side.starts, side.stops, strict=True)]
