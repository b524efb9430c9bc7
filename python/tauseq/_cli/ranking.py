"""Putting several outputs in order, against one reference."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from . import intervals
from .intervals import Interval, Ratio

# An output has low coverage if it matches less than this share of what another output matches. Its order is then
# judged on far fewer words, which flatters it.
_LEAST_SHARE_OF_BEST_COVERAGE = 0.8


@dataclass(frozen=True, eq=False)
class Entry:
    """One output, with its pooled figures. Entries are compared by identity, since two outputs may be alike."""

    name: str
    figures: Mapping[str, float]
    disorder: Ratio  # The break rate of --text, or the normalized distance of --each-line.

    @property
    def coverage(self) -> float:
        """The matched share of the reference, or 0 if the reference is empty."""
        return _zero_for_nan(self.figures["coverage_b"])


class Row(NamedTuple):
    """One output in a ranking."""

    entry: Entry
    interval: Interval | None  # The 95% interval of how much worse this output is than the best.
    has_low_coverage: bool

    @property
    def may_be_the_best(self) -> bool:
        """Whether the data cannot tell this output from the best, since its interval includes 0."""
        if self.interval is None:
            return False
        low, high = self.interval
        return low <= 0 <= high


@dataclass(frozen=True)
class Ranking:
    """Outputs, with the best first."""

    entries: Sequence[Entry]
    penalties: Sequence[Ratio]  # For each entry, the figure that its interval is about. Less is better.

    @cached_property
    def rows(self) -> list[Row]:
        """The entries with their intervals. They are made on demand, since resampling a large corpus takes seconds."""
        least_coverage = _least_fair_coverage(self.entries)
        worse_by = intervals.above_the_first(self.penalties)
        rows = []
        for entry, interval in zip(self.entries, worse_by, strict=True):
            rows.append(Row(entry, interval, has_low_coverage=entry.coverage < least_coverage))
        return rows

    def place(self, entry: Entry) -> int:
        """Returns the place of `entry`. The best has place 1."""
        return self.entries.index(entry) + 1

    def row_of(self, entry: Entry) -> Row:
        return self.rows[self.entries.index(entry)]


def by_intact(intact: Mapping[Entry, Ratio]) -> Ranking:
    """Ranks as --text does: the most intact first, then the fewest breaks, then the least extra text."""

    def badness(entry: Entry) -> tuple[float, float, float]:
        intact_share = _zero_for_nan(entry.figures["intact"])
        matched_share_of_output = _zero_for_nan(entry.figures["coverage_a"])
        return -intact_share, entry.figures["breaks"], -matched_share_of_output

    entries = sorted(intact, key=badness)
    # Less of a penalty is better, so the intact words are negated.
    penalties = [Ratio(-intact[entry].parts, intact[entry].wholes) for entry in entries]
    return Ranking(entries, penalties)


def by_disorder(entries: Sequence[Entry]) -> Ranking:
    """Ranks as the lines of --json stand, which programs rely on: the least disorder, then the greatest coverage."""
    entries = sorted(entries, key=_disorder_then_coverage)
    return Ranking(entries, [entry.disorder for entry in entries])


def by_disorder_if_covered(entries: Sequence[Entry]) -> Ranking:
    """Ranks as --each-line does. An output that leaves words out has fewer to get wrong, so it comes after the rest."""
    least_coverage = _least_fair_coverage(entries)

    def badness(entry: Entry) -> tuple[bool, tuple[float, float]]:
        has_low_coverage = entry.coverage < least_coverage
        return has_low_coverage, _disorder_then_coverage(entry)

    entries = sorted(entries, key=badness)
    return Ranking(entries, [entry.disorder for entry in entries])


def records(entries: Sequence[Entry], ranked: Ranking) -> Iterator[tuple[Entry, dict[str, object]]]:
    """Yields each entry with what --json says of it in any mode. `entries` are in the order of the command line.

    The records' order and their intervals go `by_disorder`. Only their "rank" is from `ranked`.
    """
    for entry, interval, has_low_coverage in by_disorder(entries).rows:
        standing = {"interval": interval, "low_coverage": has_low_coverage, "rank": ranked.place(entry)}
        yield entry, {"name": entry.name, **entry.figures, **standing}


def _disorder_then_coverage(entry: Entry) -> tuple[float, float]:
    """Returns a key that is least for the best. An output whose disorder is undefined comes last."""
    disorder = entry.disorder.pooled()
    if math.isnan(disorder):
        disorder = math.inf
    return disorder, -entry.coverage


def _least_fair_coverage(entries: Sequence[Entry]) -> float:
    """Returns the coverage below which one of `entries` has low coverage."""
    return _LEAST_SHARE_OF_BEST_COVERAGE * max(entry.coverage for entry in entries)


def _zero_for_nan(share: float) -> float:
    return 0.0 if math.isnan(share) else share
