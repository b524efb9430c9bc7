"""Comparing two files line by line, as a corpus."""

import argparse
import csv
import os
from collections.abc import Sequence
from operator import itemgetter

import numpy as np

from .. import _progress
from .._batch import scores
from .._errors import Limit, LimitError, MismatchError, printable, warn
from .._scores import Scores
from . import reading, report, waiting, wording
from .documents import Document
from .reading import CommandError, Source

# So many lines are split at a time, since their words take many times the memory of their text.
_BLOCK = 8192
_WORST = 10


def compare(options: argparse.Namespace) -> str:
    sources = reading.sources(options)
    _check_table(options.table, sources)
    texts = [reading.unify_line_ends(source.text(source.read(), exact=options.exact)) for source in sources]
    a, b = _aligned([reading.lines(text, exact=options.exact) for text in texts], sources)
    del texts
    found = _score(a, b, sources, options)
    summary = found.summary()
    length, name = max(
        ((summary[f"length_{source.letter.lower()}"], source.name) for source in sources), key=itemgetter(0)
    )
    if 2 * summary["matched"] < length:
        whole = wording.counted(int(length), wording.UNITS[options.by], options.ngram)
        warn(wording.low_coverage(int(summary["matched"]), whole, name))
    if options.table is not None:
        _write_table(found, options.table)
    if options.json:
        return wording.to_json(summary)
    if options.explain:
        return _explanation(found, a, sources, options)
    return str(summary["normalized" if options.normalized else "distance"])


def _check_table(path: str | None, sources: Sequence[Source]) -> None:
    if path is None or not os.path.isfile(path):
        return
    for source in sources:
        if source.is_file and os.path.isfile(source.argument) and os.path.samefile(path, source.argument):
            raise CommandError(f"--table would overwrite {source.name}: name another file")


def _aligned(sides: list[list[str]], sources: Sequence[Source]) -> list[list[str]]:
    """The lines of both files, down to the last that is not blank in either."""
    filled = [next((end for end in range(len(lines), 0, -1) if lines[end - 1].strip()), 0) for lines in sides]
    if min(map(len, sides)) < max(filled):
        a, b = (
            f"{source.name} has {wording.counted(len(lines), 'line')}"
            for source, lines in zip(sources, sides, strict=True)
        )
        raise CommandError(f"{a} and {b}, but --each-line needs as many in each; an empty output needs a blank line")
    return [lines[: max(filled)] for lines in sides]


def _score(a: list[str], b: list[str], sources: Sequence[Source], options: argparse.Namespace) -> Scores:
    def split(lines: list[str]) -> Sequence[Sequence[str]]:
        if options.ignore_case:
            lines = [reading.folder(line, exact=options.exact)(line) for line in lines]
        return lines if options.by == "chars" else [line.split() for line in lines]

    settings = {"ngram": options.ngram, "unmatched": options.unmatched, "workers": options.workers}
    blocks = []
    with _progress.reporter(waiting.is_watched(), len(a), leave=False) as advance:
        for start in range(0, max(len(a), 1), _BLOCK):
            part = slice(start, start + _BLOCK)
            progress = advance is not None and (lambda done, _, start=start: advance(start + done))
            try:
                blocks.append(scores(split(a[part]), split(b[part]), progress=progress, **settings).to_dict())
            except (MismatchError, LimitError) as error:
                if error._pair is None:
                    raise
                line = start + error._pair[0]
                raise _failure(error, line, (a[line], b[line]), sources, options) from None
    return Scores(**{name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]})


def _failure(
    error: MismatchError | LimitError,
    line: int,
    texts: Sequence[str],
    sources: Sequence[Source],
    options: argparse.Namespace,
) -> CommandError:
    if isinstance(error, LimitError):
        return CommandError(f"line {line + 1}: {wording.TOO_HARD if error._limit is Limit.SEARCH else error}")
    a, b = (
        Document(Source(text, source.letter, False, None), b"", options)
        for text, source in zip(texts, sources, strict=True)
    )
    return CommandError(
        f"the contents of line {line + 1} differ: {report.mismatch(a, b, error)}; {wording.TO_DROP}", status=1
    )


def _write_table(found: Scores, path: str) -> None:
    columns = {"line": np.arange(1, len(found) + 1), **found.to_dict()}
    try:
        with open(path, "w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, delimiter="\t", lineterminator="\n")
            writer.writerow(columns)
            writer.writerows(zip(*(column.tolist() for column in columns.values()), strict=True))
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}") from None


def _explanation(found: Scores, lines: list[str], sources: Sequence[Source], options: argparse.Namespace) -> str:
    summary = found.summary()
    pooled, mean = wording.share(summary["normalized"]), wording.share(summary["mean"])
    matched = wording.counted(int(summary["matched"]), wording.UNITS[options.by], options.ngram)
    a, b = (wording.share(summary[name], ".1%") for name in ("coverage_a", "coverage_b"))
    text = [
        f"lines       {len(found):,}",
        f"distance    {summary['distance']:,} of at most {summary['max_distance']:,} swaps",
        f"normalized  {pooled} pooled, {mean} as a mean of lines",
        f"matched     {matched}: {a} of {printable(sources[0].name)}, {b} of {printable(sources[1].name)}",
    ]
    if not found.optimal.all():
        text.append(f"optimal     not proven for {wording.counted(int((~found.optimal).sum()), 'line')}")
    worst = np.argsort(-found.distance, kind="stable")[: min(_WORST, np.count_nonzero(found.distance))]
    if len(worst):
        rows = [("swaps", "line", "normalized", f"in {printable(sources[0].name, 30)}")]
        rows += [
            (f"{found.distance[i]:,}", f"line {i + 1}", wording.share(found.normalized[i]), wording.opening(lines[i]))
            for i in worst
        ]
        text += ["", "worst lines:", *wording.table(rows)]
    return "\n".join(text)
