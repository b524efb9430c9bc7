"""Putting several outputs in order, against one reference."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from . import intervals
from .intervals import Interval, Ratio

# An output has low coverage if it matches less than this share of what another matches.
_LOW_COVERAGE = 0.8


@dataclass(frozen=True, eq=False)
class Entry:
    """One output, with its pooled figures."""

    name: str
    figures: Mapping[str, float]
    disorder: Ratio  # The break rate of --text, or the normalized distance of --each-line.

    @property
    def coverage(self) -> float:
        return _zero_for_nan(self.figures["coverage_b"])


class Row(NamedTuple):
    entry: Entry
    interval: Interval | None  # For how much worse it is than the best.
    has_low_coverage: bool

    @property
    def may_be_the_best(self) -> bool:
        """Whether these data cannot tell it from the best, since its interval includes 0."""
        return self.interval is not None and self.interval[0] <= 0 <= self.interval[1]


@dataclass(frozen=True)
class Ranking:
    """Outputs, with the best first. Each has a penalty, which is the figure that its interval is about."""

    entries: Sequence[Entry]
    penalties: Sequence[Ratio]

    @cached_property
    def rows(self) -> list[Row]:
        """They are made on demand, since resampling a large corpus takes seconds."""
        least = _least_coverage(self.entries)
        pairs = zip(self.entries, intervals.above_the_first(self.penalties), strict=True)
        return [Row(entry, interval, entry.coverage < least) for entry, interval in pairs]

    def place(self, entry: Entry) -> int:
        """The best has place 1."""
        return self.entries.index(entry) + 1


def by_intact(intact: Mapping[Entry, Ratio]) -> Ranking:
    """The order of --text: the most intact, then the fewest breaks, then the least extra text."""

    def badness(entry: Entry) -> tuple[float, float, float]:
        figures = entry.figures
        return -_zero_for_nan(figures["intact"]), figures["breaks"], -_zero_for_nan(figures["coverage_a"])

    entries = sorted(intact, key=badness)
    # Less of a penalty is better, so the intact words count against it.
    return Ranking(entries, [Ratio(-intact[entry].parts, intact[entry].wholes) for entry in entries])


def by_disorder(entries: Sequence[Entry]) -> Ranking:
    """The order of the lines of --json, which programs rely on: the least disorder, then the greatest coverage."""
    entries = sorted(entries, key=_disorder_then_coverage)
    return Ranking(entries, [entry.disorder for entry in entries])


def by_disorder_if_covered(entries: Sequence[Entry]) -> Ranking:
    """The order of --each-line. An output that leaves words out has fewer to get wrong, so it comes after the rest."""
    least = _least_coverage(entries)
    entries = sorted(entries, key=lambda entry: (entry.coverage < least, _disorder_then_coverage(entry)))
    return Ranking(entries, [entry.disorder for entry in entries])


def records(entries: Sequence[Entry], ranked: Ranking) -> Iterator[tuple[Entry, dict[str, object]]]:
    """What --json says of each output in any mode. `entries` are in the order of the command line."""
    for entry, interval, has_low_coverage in by_disorder(entries).rows:
        standing = {"interval": interval, "low_coverage": has_low_coverage, "rank": ranked.place(entry)}
        yield entry, {"name": entry.name, **entry.figures, **standing}


def _disorder_then_coverage(entry: Entry) -> tuple[float, float]:
    disorder = entry.disorder.pooled()
    return (math.inf if math.isnan(disorder) else disorder), -entry.coverage


def _least_coverage(entries: Sequence[Entry]) -> float:
    return _LOW_COVERAGE * max(entry.coverage for entry in entries)


def _zero_for_nan(share: float) -> float:
    return 0.0 if math.isnan(share) else share
