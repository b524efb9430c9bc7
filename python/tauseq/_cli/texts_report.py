"""What --text prints: one output's figures or the ranking of several, as text or as JSON."""

import argparse
import re
from collections.abc import Mapping, Sequence

from .. import TextComparison, _core
from .._base.errors import printable
from .._texts.comparison import sides
from .._texts.figures import extra, headline, percent, span
from . import ranking, standings, wording
from .corpus import Corpus, Output
from .ranking import Ranking
from .reading import Source

# --explain is a short report, so it lists only this many passages or documents. --html and --table have more.
_MOST_LISTED_PASSAGES = 10
_MOST_LISTED_DOCUMENTS = 10


def _figures_in_ranking(figures: Mapping[str, float]) -> dict[str, str]:
    """Writes an output's row. Text before the start or after the end leaves all intact, so "extra" is shown too."""
    other_cells = headline(figures)
    intact = other_cells.pop("intact")
    return {"intact": intact, "extra": extra(figures), **other_cells}


STYLE_FOR_TEXTS = standings.Style(
    write_figures=_figures_in_ranking,
    write_difference=percent,
    criterion="intact text",
    unit="document",
    effect_of_low_coverage="so its few breaks prove nothing",
)


def result(corpus: Corpus, ranked: Ranking, reference: Source, options: argparse.Namespace) -> str:
    """Returns the text to print."""
    if len(corpus.outputs) > 1 and options.json:
        return _ranking_as_json(corpus.outputs, ranked, options)
    if len(corpus.outputs) > 1:
        return _ranking_as_text(corpus, ranked, reference, options)
    (output,) = corpus.outputs
    if options.json:
        return _output_as_json(output, reference, options)
    if options.normalized and not options.explain:
        return str(output.entry.figures["normalized"])
    return _output_as_text(corpus, output, reference, options)


def _ranking_as_json(outputs: Sequence[Output], ranked: Ranking, options: argparse.Namespace) -> str:
    entries = [output.entry for output in outputs]
    lines = []
    for entry, record in ranking.records(entries, ranked):
        # These two keys go to the end, so that the keys before them have the places that programs rely on.
        for key in ("rank", "intact"):
            value = record.pop(key)
            record[key] = value
        record["intact_interval"] = ranked.row_of(entry).interval
        lines.append(_as_json(record, options))
    return "\n".join(lines)


def _output_as_json(output: Output, reference: Source, options: argparse.Namespace) -> str:
    record = output.entry.figures
    if reference.is_folder:
        record = {"documents": len(output.counts), **record}
    return _as_json(record, options)


def _as_json(record: Mapping[str, object], options: argparse.Namespace) -> str:
    """Writes `record` with what else its figures depend on, so that they can be reproduced."""
    return wording.to_json({**record, "ngram": options.ngram, "version": _core.VERSION})


def _ranking_as_text(corpus: Corpus, ranked: Ranking, reference: Source, options: argparse.Namespace) -> str:
    lines = [standings.as_text(ranked.rows, STYLE_FOR_TEXTS, reference.name, len(corpus.documents))]
    if options.explain:
        for output in corpus.in_order(ranked):
            details = _details(corpus, output, reference)
            if not details:
                details = ["  nothing to list"]
            lines += ["", f"{printable(output.name)}:", *details]
    return "\n".join(lines)


def _output_as_text(corpus: Corpus, output: Output, reference: Source, options: argparse.Namespace) -> str:
    figures = output.entry.figures
    cells = {}
    if reference.is_folder:
        cells["documents"] = f"{len(output.counts):,}"
    cells.update(headline(figures))
    of_reference = f"{cells['coverage']} of {printable(reference.name)}"
    of_output = f"{percent(figures['coverage_a'])} of {printable(output.name)}"
    cells["coverage"] = f"{of_reference}, {of_output}"
    lines = wording.aligned(list(cells.items()), "<<")

    if options.explain:
        details = _details(corpus, output, reference)
        if details:
            title = "worst documents:" if reference.is_folder else "moved passages:"
            lines += ["", title, *details]
    return "\n".join(lines)


def _details(corpus: Corpus, output: Output, reference: Source) -> list[str]:
    """Returns the lines that --explain adds for `output`. There are none if it has nothing to list."""
    if reference.is_folder:
        return _worst_documents(output)
    (document,) = corpus.documents
    found = corpus.comparisons(document)[output]
    return _moved_passages(found, output.name, reference.name)


def _worst_documents(output: Output) -> list[str]:
    cells_by_document = []
    for document in output.worst_first()[:_MOST_LISTED_DOCUMENTS]:
        figures = output.counts[document].figures()
        cells_by_document.append({"document": printable(document), **headline(figures)})

    lines = []
    if cells_by_document:
        titles = list(cells_by_document[0])
        rows = [list(cells.values()) for cells in cells_by_document]
        lines += wording.table([titles, *rows], "<>>>>>")
    empty_documents = output.empty_documents()
    if empty_documents:
        lines.append(f"  empty: {printable(wording.listed(empty_documents))}")
    return lines


def _moved_passages(found: TextComparison, output_name: str, reference_name: str) -> list[str]:
    moved = [passage for passage in found.passages if passage.moved]
    if not moved:
        return []
    moved.sort(key=lambda passage: passage.matched, reverse=True)

    a, b = sides(found)
    name_a, name_b = wording.short_names(output_name, reference_name)
    rows = [("matched", f"in {name_a}", f"in {name_b}", "passage")]
    for passage in moved[:_MOST_LISTED_PASSAGES]:
        place_a = _place_in_lines(a.text, passage.start_a, passage.stop_a)
        place_b = _place_in_lines(b.text, passage.start_b, passage.stop_b)
        text = a.text[passage.start_a : passage.stop_a].strip()
        on_one_line = re.sub(r"\s+", " ", text)
        rows.append((f"{passage.matched:,}", place_a, place_b, wording.opening(on_one_line)))
    lines = wording.table(rows)
    if len(moved) > _MOST_LISTED_PASSAGES:
        lines.append(f"  and {len(moved) - _MOST_LISTED_PASSAGES:,} more, which --html FILE shows")
    return lines


def _place_in_lines(text: str, start: int, stop: int) -> str:
    """Writes which lines of `text` have the characters from `start` to `stop`, counting from 1."""
    first_line = text.count("\n", 0, start) + 1
    last_line = text.count("\n", 0, stop) + 1
    return span("line", first_line, last_line)
