"""The figures of one comparison or of many, and how they are written for people."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from .._sequences.scores import ratio


class Counts(NamedTuple):
    """What the figures are made of. Each adds up over documents, so pooled figures are ratios of sums."""

    breaks: int
    steps: int  # From one matched word to the next.
    distance: int
    pairs: int  # Of matched words.
    matched: int
    length_a: int
    length_b: int
    intact: int  # Words of the reference.

    @property
    def spoilt(self) -> int:
        """The words of the reference that are not intact."""
        return self.length_b - self.intact

    @property
    def is_empty(self) -> bool:
        """Whether the output has no words, although its reference has."""
        return self.length_b > 0 and self.length_a == 0

    def figures(self) -> dict[str, float]:
        return {
            "breaks": self.breaks,
            "break_rate": ratio(self.breaks, self.steps),
            "distance": self.distance,
            "normalized": ratio(self.distance, self.pairs),
            "matched": self.matched,
            "length_a": self.length_a,
            "length_b": self.length_b,
            "coverage_a": ratio(self.matched, self.length_a),
            "coverage_b": ratio(self.matched, self.length_b),
            "intact": ratio(self.intact, self.length_b),
        }


def counted(count: int, unit: str) -> str:
    return f"{count:,} {unit}" if count == 1 else f"{count:,} {unit}s"


def span(unit: str, first: int, last: int, dash: str = "-") -> str:
    return f"{unit} {first}" if first == last else f"{unit}s {first}{dash}{last}"


def percent(share: float, decimals: int = 1) -> str:
    """Never rounded to none or to all, which would call an output perfect."""
    if math.isnan(share):
        return "undefined"
    least = 0.01 / 10**decimals
    if 0 < abs(share) < least:
        return f"{share:.{-math.floor(math.log10(100 * abs(share)))}%}"
    return f"{1 - least if 1 - least < share < 1 else share:.{decimals}%}"


def headline(figures: Mapping[str, float]) -> dict[str, str]:
    """The figures that every table shows, under their titles."""
    return {
        "intact": percent(figures["intact"]),
        "breaks": f"{figures['breaks']:,}",
        "break rate": percent(figures["break_rate"], 2),
        "normalized": "undefined" if math.isnan(figures["normalized"]) else f"{figures['normalized']:.4g}",
        "coverage": percent(figures["coverage_b"]),
    }


def extra(figures: Mapping[str, float]) -> str:
    """The share of an output that was not matched. An empty output has no extra text."""
    return percent(1 - figures["coverage_a"] if figures["length_a"] else 0)
