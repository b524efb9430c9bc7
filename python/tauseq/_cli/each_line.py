"""Comparing two files line by line, as a corpus."""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter

import numpy as np

from .._base.errors import LimitError, MismatchError, printable, warn
from .._base.progress import reporter
from .._sequences.batch import scores
from .._sequences.scores import Scores
from .._texts.figures import decimal, percent
from . import normalizing, pair_report, punctuation, ranking, reading, saving, standings, waiting, wording
from .command_error import CommandError
from .documents import Document
from .intervals import Ratio
from .reading import Source

# So many lines are split at a time, since their words take many times the memory of their text.
_BLOCK = 8192
_WORST = 10


def compare(options: argparse.Namespace) -> str:
    *outputs, reference = sources = reading.sources(options)
    saving.check(options, sources)
    truth = _lines(reference, options)
    results, explanations, is_warned = [], [], False
    for output in outputs:
        a, b = _aligned([_lines(output, options), truth], (output, reference))
        results.append(_score(a, b, (output, reference), options))
        _check_for_short_lines(results[-1], (a, b), output.name, options.ngram)
        if options.by == "words" and not is_warned:
            is_warned = punctuation.warn_if_it_hides_matches(a, b)
        if options.explain:
            explanations.append(_explanation(results[-1], a, (output, reference), options))
    names = [output.name for output in outputs]
    summaries = [found.summary() for found in results]
    most, name = max(zip(summaries, names, strict=True), key=lambda each: each[0]["matched"])
    length, longer = max((most["length_a"], name), (most["length_b"], reference.name), key=itemgetter(0))
    wording.warn_of_low_coverage(most["matched"], length, longer, options.by, options.ngram)
    if options.table is not None:
        _save_table(options.table, results, names)
    if len(outputs) > 1:
        return _ranked(results, names, reference, options.json, explanations)
    (summary,) = summaries
    if options.json:
        return wording.to_json(summary)
    return explanations[0] if options.explain else str(summary["normalized" if options.normalized else "distance"])


def _lines(source: Source, options: argparse.Namespace) -> list[str]:
    return normalizing.lines(source.read_text(exact=options.exact), exact=options.exact)


def _check_for_short_lines(found: Scores, sides: Sequence[list[str]], name: str, ngram: int) -> None:
    has_no_window = (found.length_a == 0, found.length_b == 0)
    pairs = zip(sides, has_no_window, strict=True)
    if short := {line for lines, lacks in pairs for line in np.flatnonzero(lacks).tolist() if lines[line].strip()}:
        warn(
            f"line {min(short) + 1} of {name} or its reference is shorter than a window of --ngram {ngram}, so it "
            f"counts as empty ({wording.counted(len(short), 'such line')} in all): lower --ngram to score them"
        )


def _cells(summary: Mapping[str, float]) -> dict[str, str]:
    return {
        "normalized": decimal(summary["normalized"]),
        "distance": f"{summary['distance']:,}",
        "mean": decimal(summary["mean"]),
        "coverage": percent(summary["coverage_b"]),
    }


_STYLE = standings.Style(_cells, decimal, "normalized distance", "line", "so it is last, whatever its interval")


def _ranked(
    results: Sequence[Scores], names: Sequence[str], reference: Source, as_json: bool, explanations: Sequence[str]
) -> str:
    entries = [
        ranking.Entry(name, found.summary(), Ratio(found.distance, found.max_distance))
        for name, found in zip(names, results, strict=True)
    ]
    ranked = ranking.by_disorder_if_covered(entries)
    if as_json:
        return "\n".join(wording.to_json(record) for _, record in ranking.records(entries, ranked))
    table = standings.as_text(ranked.rows, _STYLE, reference.name, max(map(len, results)))
    return "\n\n".join([table, *(f"{printable(name)}:\n{it}" for name, it in zip(names, explanations, strict=False))])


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
            lines = [normalizing.case_folding(line, exact=options.exact)(line) for line in lines]
        return lines if options.by == "chars" else [line.split() for line in lines]

    settings = {"ngram": options.ngram, "unmatched": options.unmatched, "workers": options.workers}
    blocks = []
    with reporter(waiting.is_watched(), len(a), leave=False) as advance:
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
    place = f"line {line + 1}" if len(options.outputs) == 1 else f"line {line + 1} of {sources[0].name}"
    if isinstance(error, LimitError):
        return CommandError(f"{place}: {wording.of_limit(error)}")
    a, b = (
        Document(Source(text, source.letter, False, None), b"", options)
        for text, source in zip(texts, sources, strict=True)
    )
    return CommandError(
        f"the contents of {place} differ: {pair_report.mismatch(a, b, error)}; {wording.ADVICE_TO_DROP}", status=1
    )


def _save_table(path: str, results: Sequence[Scores], names: Sequence[str]) -> None:
    """With several outputs, each row begins with its output's name."""
    is_named = len(names) > 1

    def rows() -> Iterator[tuple[object, ...]]:
        for name, found in zip(names, results, strict=True):
            start = (saving.as_cell(name),) if is_named else ()
            columns = (column.tolist() for column in found.to_dict().values())
            yield from ((*start, line, *row) for line, row in enumerate(zip(*columns, strict=True), 1))

    saving.table(path, [*(["name"] if is_named else []), "line", *results[0].to_dict()], rows())


def _explanation(found: Scores, lines: list[str], sources: Sequence[Source], options: argparse.Namespace) -> str:
    summary = found.summary()
    pooled, mean = decimal(summary["normalized"]), decimal(summary["mean"])
    matched = wording.counted(int(summary["matched"]), wording.UNITS[options.by], options.ngram)
    a, b = (decimal(summary[name], ".1%") for name in ("coverage_a", "coverage_b"))
    text = [
        f"lines       {len(found):,}",
        f"distance    {summary['distance']:,} of at most {summary['max_distance']:,} swaps",
        f"normalized  {pooled} pooled, {mean} as a mean of lines",
        f"matched     {matched}: {a} of {printable(sources[0].name)}, {b} of {printable(sources[1].name)}",
    ]
    if not found.optimal.all():
        text.append(f"optimal     not proven for {wording.counted(int((~found.optimal).sum()), 'line')}")
    # By the swaps beyond those of an average line of its length: the most swaps are simply those of the longest.
    excess = found.distance - summary["normalized"] * found.max_distance
    above_pooled = np.count_nonzero(found.normalized > summary["normalized"])
    worst = np.argsort(-excess, kind="stable")[: min(_WORST, above_pooled)]
    if len(worst):
        rows = [("swaps", "line", "normalized", f"in {printable(sources[0].name, wording.MOST_TITLE_CHARACTERS)}")]
        rows += [
            (f"{found.distance[i]:,}", f"line {i + 1}", decimal(found.normalized[i]), wording.opening(lines[i]))
            for i in worst
        ]
        text += ["", "worst lines:", *wording.table(rows)]
    return "\n".join(text)
