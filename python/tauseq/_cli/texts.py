"""`--text`: reading order and moved text, for files or folders, and for one output or several."""

import argparse
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from .. import TextComparison, _core, align
from .._base.errors import printable, warn
from .._texts.comparison import for_report, sides
from .._texts.figures import extra, headline, percent, span
from .._texts.report import view
from . import overview, pairing, picture, ranking, reading, saving, scrambling, standings, wording
from .command_error import CommandError
from .corpus import Corpus, Output
from .overview.study import Study
from .ranking import Ranking
from .reading import Source

_LISTED = 10  # Passages or documents.


def _cells(figures: Mapping[str, float]) -> dict[str, str]:
    """An output's row in the ranking. Text before the start or after the end leaves all intact, so it is shown."""
    cells = headline(figures)
    return {"intact": cells.pop("intact"), "extra": extra(figures), **cells}


_STYLE = standings.Style(_cells, percent, "intact text", "document", "so its few breaks prove nothing")


def compare(options: argparse.Namespace, warnings_so_far: Callable[[], list[str]]) -> str:
    *sources, reference = reading.sources(options)
    documents = pairing.pair(sources, reference)
    if options.plot is not None and (len(sources) > 1 or reference.is_folder):
        raise CommandError("--plot draws one pair of files: for more, pass --html FILE")
    files = [file for each in documents.values() for file in (*each.outputs, each.reference) if file is not None]
    saving.check(options, files)

    corpus = Corpus(documents, [source.name for source in sources], options)
    outputs = corpus.outputs
    _warn_of_unmatched_text(outputs, reference, options.by)
    ranked = ranking.by_intact({output.entry: output.intact() for output in outputs})
    _save(corpus, ranked, reference, options, warnings_so_far())

    if len(outputs) == 1:
        result = _answer(corpus, reference, options)
    elif options.json:
        result = _ranking_as_json(outputs, ranked, options)
    else:
        result = _ranking_as_text(corpus, ranked, reference, options)
    if options.fail_under is not None and (failure := _shortfall(outputs, options.fail_under)):
        raise CommandError(failure, status=1, result=result)
    return result


def _warn_of_unmatched_text(outputs: Sequence[Output], reference: Source, by: str) -> None:
    for output in outputs:
        if output.scrambled:
            whose = _documents(output.scrambled) if reference.is_folder else reference.name
            warn(scrambling.message(output.name, whose, by))
    fullest = max(outputs, key=lambda output: output.pooled().matched)
    counts = fullest.pooled()
    # Scrambled documents have had their warning, so this one is for what is lost besides.
    scrambled = [fullest.counts[name] for name in fullest.scrambled]
    accounted_for = counts.matched + sum(each.length_b - each.matched for each in scrambled)
    if 2 * accounted_for < counts.length_b:
        wording.warn_of_low_coverage(counts.matched, counts.length_b, reference.name, by, figure="the break rate")
    if not counts.length_b:
        warn(f"{reference.name} has no {by}, so there is no order to judge")


def _documents(names: Sequence[str]) -> str:
    return f"{'document' if len(names) == 1 else 'documents'} {wording.listed(names)}"


def _save(
    corpus: Corpus, ranked: Ranking, reference: Source, options: argparse.Namespace, warnings: Sequence[str]
) -> None:
    outputs = corpus.outputs
    names = (outputs[0].name, reference.name)
    if options.table is not None:
        # Its rows follow the lines of --json.
        _save_table(options.table, corpus.in_order(ranking.by_disorder([output.entry for output in outputs])))
    if options.html is not None:
        if len(outputs) > 1 or reference.is_folder:
            html = overview.html(Study(corpus, ranked, reference, options), _STYLE, warnings)
        else:
            html = view.as_page(for_report(_only(corpus, outputs[0])), names, warnings)
        with saving.opened(options.html) as file:
            file.write(html)
    if options.plot is not None:
        _save_picture(options.plot, _only(corpus, outputs[0]), names)


def _ranking_as_json(outputs: Sequence[Output], ranked: Ranking, options: argparse.Namespace) -> str:
    lines = []
    for entry, record in ranking.records([output.entry for output in outputs], ranked):
        # The keys that programs already read keep their places.
        for key in ("rank", "intact"):
            record[key] = record.pop(key)
        record["intact_interval"] = ranked.rows[ranked.place(entry) - 1].interval
        lines.append(_as_json(record, options))
    return "\n".join(lines)


def _as_json(record: Mapping[str, object], options: argparse.Namespace) -> str:
    """With what else the figures depend on, so that they can be had again."""
    return wording.to_json({**record, "ngram": options.ngram, "version": _core.VERSION})


def _ranking_as_text(corpus: Corpus, ranked: Ranking, reference: Source, options: argparse.Namespace) -> str:
    lines = [standings.as_text(ranked.rows, _STYLE, reference.name, len(corpus.documents))]
    if options.explain:
        for output in corpus.in_order(ranked):
            lines += ["", f"{printable(output.name)}:", *(_details(corpus, output, reference) or ["  nothing to list"])]
    return "\n".join(lines)


def _shortfall(outputs: Sequence[Output], least: float) -> str | None:
    """Which outputs miss --fail-under, if any does. It gives the counts, since a rounded share may seem to pass."""
    failures = []
    for output in outputs:
        counts = output.pooled()
        if not counts.length_b:
            failures.append(f"{output.name}, whose reference is empty")
        elif (intact := counts.figures()["intact"]) < least:
            failures.append(f"{output.name} with {percent(intact)} ({counts.intact:,} of {counts.length_b:,})")
    return f"too little is intact for --fail-under {least}: {'; '.join(failures)}" if failures else None


def _only(corpus: Corpus, output: Output) -> TextComparison:
    (document,) = corpus.documents
    return corpus.comparisons(document)[output]


def _answer(corpus: Corpus, reference: Source, options: argparse.Namespace) -> str:
    (output,) = corpus.outputs
    figures = output.entry.figures
    if options.json:
        return _as_json({"documents": len(output.counts), **figures} if reference.is_folder else figures, options)
    if options.normalized and not options.explain:
        return str(figures["normalized"])
    cells = ({"documents": f"{len(output.counts):,}"} if reference.is_folder else {}) | headline(figures)
    cells["coverage"] += f" of {printable(reference.name)}"
    cells["coverage"] += f", {percent(figures['coverage_a'])} of {printable(output.name)}"
    lines = wording.aligned(list(cells.items()), "<<")
    if options.explain and (details := _details(corpus, output, reference)):
        lines += ["", "worst documents:" if reference.is_folder else "moved passages:", *details]
    return "\n".join(lines)


def _details(corpus: Corpus, output: Output, reference: Source) -> list[str]:
    if reference.is_folder:
        return _worst_documents(output)
    return _moved_passages(_only(corpus, output), output, reference)


def _worst_documents(output: Output) -> list[str]:
    names = output.worst_first()[:_LISTED]
    cells = [{"document": printable(name), **headline(output.counts[name].figures())} for name in names]
    lines = wording.table([list(cells[0]), *(list(row.values()) for row in cells)], "<>>>>>") if cells else []
    return lines + ([f"  empty: {printable(wording.listed(output.empty()))}"] if output.empty() else [])


def _moved_passages(found: TextComparison, output: Output, reference: Source) -> list[str]:
    a, b = (side.text for side in sides(found))
    moved = sorted((passage for passage in found.passages if passage.moved), key=lambda passage: -passage.matched)
    name_a, name_b = wording.short_names(output.name, reference.name)
    rows = [("matched", f"in {name_a}", f"in {name_b}", "passage")]
    for start_a, stop_a, start_b, stop_b, matched, _ in moved[:_LISTED]:
        opening = wording.opening(re.sub(r"\s+", " ", a[start_a:stop_a].strip()))
        rows.append((f"{matched:,}", _lines(a, start_a, stop_a), _lines(b, start_b, stop_b), opening))
    more = [f"  and {len(moved) - _LISTED:,} more, which --html FILE shows"] if len(moved) > _LISTED else []
    return wording.table(rows) + more if moved else []


def _lines(text: str, start: int, stop: int) -> str:
    return span("line", text.count("\n", 0, start) + 1, text.count("\n", 0, stop) + 1)


def _save_table(path: str, outputs: Sequence[Output]) -> None:
    rows = [
        {"name": saving.as_cell(output.name), "document": saving.as_cell(document), **counts.figures()}
        for output in outputs
        for document, counts in output.counts.items()
    ]
    saving.table(path, list(rows[0]), (row.values() for row in rows))


def _save_picture(path: str, found: TextComparison, names: tuple[str, str]) -> None:
    a, b = sides(found)
    # Within a passage the k-th word goes to the k-th, which is how equal elements are matched.
    alignment = align(a.owners, np.where(b.owners < 0, -2, b.owners), unmatched="drop-last")
    elements = [[side.text[start:stop] for start, stop in zip(side.starts, side.stops, strict=True)] for side in (a, b)]
    picture.save(path, alignment, elements, names)
