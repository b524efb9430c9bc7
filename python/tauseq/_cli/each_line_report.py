"""What --each-line prints beyond a bare number: the ranking of several outputs, and the text of --explain."""

import argparse
from collections.abc import Mapping, Sequence

import numpy as np

from .._base.errors import printable
from .._sequences.scores import Scores
from .._texts.figures import decimal, percent
from . import ranking, standings, wording
from .intervals import Ratio

# --explain is a short report, so it lists only this many of the worst lines. --table has them all.
_MOST_LISTED_LINES = 10


def _figures_in_ranking(summary: Mapping[str, float]) -> dict[str, str]:
    return {
        "normalized": decimal(summary["normalized"]),
        "distance": f"{summary['distance']:,}",
        "mean": decimal(summary["mean"]),
        "coverage": percent(summary["coverage_b"]),
    }


_STYLE_FOR_LINES = standings.Style(
    write_figures=_figures_in_ranking,
    write_difference=decimal,
    criterion="normalized distance",
    unit="line",
    effect_of_low_coverage="so it is last, whatever its interval",
)


def ranking_as_json(results: Sequence[Scores], names: Sequence[str]) -> str:
    """Returns one line of JSON for each output."""
    entries = _entries(results, names)
    ranked = ranking.by_disorder_if_covered(entries)
    return "\n".join(wording.to_json(record) for _, record in ranking.records(entries, ranked))


def ranking_as_text(
    results: Sequence[Scores], names: Sequence[str], reference_name: str, explanations: Sequence[str]
) -> str:
    """Returns the table of the outputs, and then each output's explanation. Without --explain there are none."""
    ranked = ranking.by_disorder_if_covered(_entries(results, names))
    line_count = max(map(len, results))
    sections = [standings.as_text(ranked.rows, _STYLE_FOR_LINES, reference_name, line_count)]
    if explanations:
        for name, text in zip(names, explanations, strict=True):
            sections.append(f"{printable(name)}:\n{text}")
    return "\n\n".join(sections)


def _entries(results: Sequence[Scores], names: Sequence[str]) -> list[ranking.Entry]:
    entries = []
    for name, found in zip(names, results, strict=True):
        disorder = Ratio(found.distance, found.max_distance)
        entries.append(ranking.Entry(name, found.summary(), disorder))
    return entries


def explanation(
    found: Scores, output_lines: Sequence[str], output_name: str, reference_name: str, options: argparse.Namespace
) -> str:
    """Returns the text of --explain for one output."""
    summary = found.summary()
    pooled = decimal(summary["normalized"])
    mean = decimal(summary["mean"])
    matched = wording.counted(int(summary["matched"]), wording.UNITS[options.by], options.ngram)
    coverage_a = decimal(summary["coverage_a"], ".1%")
    coverage_b = decimal(summary["coverage_b"], ".1%")
    text = [
        f"lines       {len(found):,}",
        f"distance    {summary['distance']:,} of at most {summary['max_distance']:,} swaps",
        f"normalized  {pooled} pooled, {mean} as a mean of lines",
        f"matched     {matched}: {coverage_a} of {printable(output_name)}, {coverage_b} of {printable(reference_name)}",
    ]
    unproven_count = int(np.count_nonzero(~found.optimal))
    if unproven_count > 0:
        text.append(f"optimal     not proven for {wording.counted(unproven_count, 'line')}")

    worst = _worst_lines(found, summary["normalized"])
    if worst:
        rows = [("swaps", "line", "normalized", f"in {printable(output_name, wording.MOST_TITLE_CHARACTERS)}")]
        for index in worst:
            swaps = f"{found.distance[index]:,}"
            opening = wording.opening(output_lines[index])
            rows.append((swaps, f"line {index + 1}", decimal(found.normalized[index]), opening))
        text += ["", "worst lines:", *wording.table(rows)]
    return "\n".join(text)


def _worst_lines(found: Scores, pooled_normalized: float) -> list[int]:
    """Returns the indexes of the lines with the most swaps beyond those of an average line of their length.

    Going by the swaps alone would simply list the longest lines. No line that is as good as the average is listed.
    """
    excess_swaps = found.distance - pooled_normalized * found.max_distance
    worse_than_average = int(np.count_nonzero(found.normalized > pooled_normalized))
    worst_first = np.argsort(-excess_swaps, kind="stable")
    listed_count = min(_MOST_LISTED_LINES, worse_than_average)
    return [int(index) for index in worst_first[:listed_count]]
