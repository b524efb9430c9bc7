"""`--each-line`: comparing each line of an output with the same line of the reference, and summing up."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._base.errors import LimitError, MismatchError, warn
from .._base.progress import Progress, reporter
from .._sequences.batch import scores
from .._sequences.scores import Scores
from . import each_line_report, normalizing, pair_report, punctuation, reading, saving, waiting, wording
from .command_error import EXIT_MISMATCH, CommandError
from .documents import Document
from .reading import Source

# This many lines are split at a time, since their words take many times the memory of their text.
_LINES_SPLIT_AT_ONCE = 8192


class _Lines(NamedTuple):
    """The lines of one file, blank lines included."""

    source: Source
    lines: list[str]


def compare(options: argparse.Namespace) -> str:
    """Scores each output against the reference, and returns the text to print."""
    sources = reading.sources(options)
    saving.check(options, sources)
    *outputs, reference = sources
    reference_lines = _read_lines(reference, options)

    results = []
    explanations = []
    has_warned_of_punctuation = False
    for output in outputs:
        a, b = _with_equal_lengths(_read_lines(output, options), reference_lines)
        found = _score(a, b, options)
        results.append(found)
        _warn_of_short_lines(found, a, b, options.ngram)
        if options.by == "words" and not has_warned_of_punctuation:
            has_warned_of_punctuation = punctuation.warn_if_it_hides_matches(a.lines, b.lines)
        if options.explain:
            explanations.append(each_line_report.explanation(found, a.lines, output.name, reference.name, options))

    names = [output.name for output in outputs]
    summaries = [found.summary() for found in results]
    _warn_of_low_coverage(summaries, names, reference.name, options)
    if options.table is not None:
        _save_table(options.table, results, names)

    if len(outputs) > 1 and options.json:
        return each_line_report.ranking_as_json(results, names)
    if len(outputs) > 1:
        return each_line_report.ranking_as_text(results, names, reference.name, explanations)
    if options.json:
        return wording.to_json(summaries[0])
    if options.explain:
        return explanations[0]
    figure = "normalized" if options.normalized else "distance"
    return str(summaries[0][figure])


def _read_lines(source: Source, options: argparse.Namespace) -> _Lines:
    text = source.read_text(exact=options.exact)
    return _Lines(source, normalizing.lines(text, exact=options.exact))


def _with_equal_lengths(a: _Lines, b: _Lines) -> tuple[_Lines, _Lines]:
    """Drops the lines at the end that are blank in both files. It fails if one file is then too short."""
    length = max(_length_without_blank_end(a.lines), _length_without_blank_end(b.lines))
    if min(len(a.lines), len(b.lines)) < length:
        amount_a = wording.counted(len(a.lines), "line")
        amount_b = wording.counted(len(b.lines), "line")
        raise CommandError(
            f"{a.source.name} has {amount_a} and {b.source.name} has {amount_b}, but --each-line needs as many in "
            "each; an empty output needs a blank line"
        )
    return _Lines(a.source, a.lines[:length]), _Lines(b.source, b.lines[:length])


def _length_without_blank_end(lines: Sequence[str]) -> int:
    length = len(lines)
    while length > 0 and not lines[length - 1].strip():
        length -= 1
    return length


def _score(a: _Lines, b: _Lines, options: argparse.Namespace) -> Scores:
    """Scores each pair of lines, a block at a time, with a progress bar if someone is watching."""
    line_count = len(a.lines)
    blocks = []
    with reporter(waiting.is_watched(), line_count, leave=False) as advance:
        # Empty files get one empty block, from which the empty columns are made.
        for start in range(0, max(line_count, 1), _LINES_SPLIT_AT_ONCE):
            block = _score_block(a, b, start, options, _progress_of_block(advance, start))
            blocks.append(block.to_dict())
    columns = {}
    for name in blocks[0]:
        columns[name] = np.concatenate([block[name] for block in blocks])
    return Scores(**columns)


def _progress_of_block(advance: Callable[[int], object] | None, start: int) -> Progress:
    """Returns the `progress` for the block that begins at line `start`. `advance` takes the number of lines done."""
    if advance is None:
        return False
    return lambda done_in_block, _total: advance(start + done_in_block)


def _score_block(a: _Lines, b: _Lines, start: int, options: argparse.Namespace, progress: Progress) -> Scores:
    stop = start + _LINES_SPLIT_AT_ONCE
    sequences_a = _split_each(a.lines[start:stop], options)
    sequences_b = _split_each(b.lines[start:stop], options)
    settings = {"ngram": options.ngram, "unmatched": options.unmatched, "workers": options.workers}
    try:
        return scores(sequences_a, sequences_b, progress=progress, **settings)
    except (MismatchError, LimitError) as error:
        if error._pair is None:
            raise
        index_in_block = error._pair[0]
        raise _failure_at_line(error, start + index_in_block, a, b, options) from None


def _split_each(lines: list[str], options: argparse.Namespace) -> Sequence[Sequence[str]]:
    """Returns the elements of each line: its words, or its characters."""
    if options.ignore_case:
        folded_lines = []
        for line in lines:
            fold = normalizing.case_folding(line, exact=options.exact)
            folded_lines.append(fold(line))
        lines = folded_lines
    if options.by == "chars":
        return lines
    return [line.split() for line in lines]


def _failure_at_line(
    error: MismatchError | LimitError, index: int, a: _Lines, b: _Lines, options: argparse.Namespace
) -> CommandError:
    """Words the `error` that the pair of lines at `index` has caused."""
    place = f"line {index + 1}"
    if len(options.outputs) > 1:
        place += f" of {a.source.name}"
    if isinstance(error, LimitError):
        return CommandError(f"{place}: {wording.of_limit(error)}")
    difference = pair_report.mismatch(_line_as_document(a, index, options), _line_as_document(b, index, options), error)
    return CommandError(f"the contents of {place} differ: {difference}; {wording.ADVICE_TO_DROP}", status=EXIT_MISMATCH)


def _line_as_document(file: _Lines, index: int, options: argparse.Namespace) -> Document:
    """Takes one line as if it had been passed with --strings, so that a message can point at a word within it."""
    source = Source(file.lines[index], file.source.letter, is_file=False, encoding=None)
    return Document(source, b"", options)


def _warn_of_short_lines(found: Scores, a: _Lines, b: _Lines, ngram: int) -> None:
    """Warns of the lines that are not blank, and yet have no window of `ngram` elements."""
    short_lines: set[int] = set()
    for lines, window_counts in ((a.lines, found.length_a), (b.lines, found.length_b)):
        without_window = np.flatnonzero(window_counts == 0).tolist()
        short_lines.update(index for index in without_window if lines[index].strip())
    if short_lines:
        place = f"line {min(short_lines) + 1} of {a.source.name} or its reference"
        amount = wording.counted(len(short_lines), "such line")
        warn(
            f"{place} is shorter than a window of --ngram {ngram}, so it counts as empty ({amount} in all): "
            "lower --ngram to score them"
        )


def _warn_of_low_coverage(
    summaries: Sequence[dict[str, float]], names: Sequence[str], reference_name: str, options: argparse.Namespace
) -> None:
    """Warns if even the output that matches most leaves most of itself, or of the reference, unmatched."""
    fullest = max(range(len(summaries)), key=lambda index: summaries[index]["matched"])
    summary = summaries[fullest]
    if summary["length_a"] >= summary["length_b"]:
        longer_name = names[fullest]
        longer_length = summary["length_a"]
    else:
        longer_name = reference_name
        longer_length = summary["length_b"]
    wording.warn_of_low_coverage(summary["matched"], longer_length, longer_name, options.by, options.ngram)


def _save_table(path: str, results: Sequence[Scores], names: Sequence[str]) -> None:
    """Saves a row for each line. With several outputs, each row begins with its output's name."""
    has_names = len(names) > 1
    titles = ["line", *results[0].to_dict()]
    if has_names:
        titles.insert(0, "name")

    def rows() -> Iterator[tuple[object, ...]]:
        for name, found in zip(names, results, strict=True):
            leading_cells = [saving.as_cell(name)] if has_names else []
            columns = [column.tolist() for column in found.to_dict().values()]
            for line, figures in enumerate(zip(*columns, strict=True), 1):
                yield (*leading_cells, line, *figures)
            # One output's columns are freed before the next output's are made.
            del columns

    saving.table(path, titles, rows())
