"""`--text`: reading order and moved text, for files or folders, and for one output or several."""

import argparse
import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from .. import TextComparison, align
from .._base.errors import printable, warn
from .._texts.comparison import sides
from .._texts.figures import headline, percent
from . import corpus, overview, pairing, picture, ranking, reading, saving, wording
from .corpus import Output
from .reading import Source

_LISTED = 10  # Passages or documents.


def compare(options: argparse.Namespace) -> str:
    *sources, reference = reading.sources(options)
    documents = pairing.pair(sources, reference)
    files = [file for outputs, truth in documents.values() for file in (*outputs, truth) if file is not None]
    saving.check(options, files)
    is_one_pair = len(sources) == 1 and not reference.is_folder
    if options.plot is not None and not is_one_pair:
        raise reading.CommandError("--plot draws one pair of files: for more, pass --html FILE")

    outputs = [Output(source.name, overview.documents_shown(len(sources))) for source in sources]
    corpus.compare(documents, outputs, options)
    rows = ranking.rank([output.entry() for output in outputs])
    by_name = {output.name: output for output in outputs}
    outputs = [by_name[row.entry.name] for row in rows]
    most = max((row.entry.figures for row in rows), key=lambda figures: figures["matched"])
    wording.check_coverage(most["matched"], most["length_b"], reference.name, options.by)
    if not most["length_b"]:
        warn(f"{reference.name} has no {options.by}, so there is no order to judge")

    table = ranking.cells(rows, headline, partial(percent, decimals=2))
    if options.table is not None:
        _save_table(options.table, outputs)
    if options.html is not None:
        with saving.opened(options.html) as file:
            if is_one_pair:
                file.write(_only(outputs[0]).to_html((sources[0].name, reference.name)))
            else:
                file.write(overview.html(rows, table, outputs, reference))
    if options.plot is not None:
        _save_picture(options.plot, _only(outputs[0]), (sources[0].name, reference.name))

    if len(outputs) == 1:
        return _answer(outputs[0], reference, options)
    if options.json:
        return ranking.as_json(rows)
    explanations = [["", f"{printable(each.name)}:", *_details(each, reference)] for each in outputs if options.explain]
    return "\n".join([ranking.as_text(rows, table), *(line for lines in explanations for line in lines)])


def _only(output: Output) -> TextComparison:
    (found,) = output.comparisons.values()
    return found


def _answer(output: Output, reference: Source, options: argparse.Namespace) -> str:
    figures = output.entry().figures
    if options.json:
        return wording.to_json({"documents": len(output.counts), **figures} if reference.is_folder else figures)
    if options.normalized and not options.explain:
        return str(figures["normalized"])
    cells = ({"documents": f"{len(output.counts):,}"} if reference.is_folder else {}) | headline(figures)
    cells["coverage"] += f" of {printable(reference.name)}"
    cells["coverage"] += f", {percent(figures['coverage_a'])} of {printable(output.name)}"
    lines = wording.aligned(list(cells.items()), "<<")
    if options.explain and (details := _details(output, reference)):
        lines += ["", "worst documents:" if reference.is_folder else "moved passages:", *details]
    return "\n".join(lines)


def _details(output: Output, reference: Source) -> list[str]:
    return _worst_documents(output) if reference.is_folder else _moved_passages(output, reference)


def _worst_documents(output: Output) -> list[str]:
    names = output.worst_first()[:_LISTED]
    cells = [{"document": printable(name), **headline(output.counts[name].figures())} for name in names]
    lines = wording.table([list(cells[0]), *(list(row.values()) for row in cells)], "<>>>>") if cells else []
    return lines + ([f"  empty: {printable(wording.listed(output.empty()))}"] if output.empty() else [])


def _moved_passages(output: Output, reference: Source) -> list[str]:
    found = _only(output)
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
    return wording.span("line", text.count("\n", 0, start) + 1, text.count("\n", 0, stop) + 1)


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
