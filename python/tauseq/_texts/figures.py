"""The figures of one comparison or of many, and how they are written for people."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from .._sequences.scores import ratio


class Counts(NamedTuple):
    """What the figures are made of. Each count adds up over documents, so pooled figures are ratios of sums."""

    breaks: int
    steps: int  # The number of steps from one matched word to the next.
    distance: int
    pairs: int  # The number of pairs of matched words.
    matched: int
    length_a: int
    length_b: int
    intact: int  # The number of the reference's words that are intact.

    @property
    def spoilt(self) -> int:
        """The number of the reference's words that are not intact."""
        return self.length_b - self.intact

    @property
    def is_empty(self) -> bool:
        """Whether the output has no words, although its reference has."""
        return self.length_b > 0 and self.length_a == 0

    def figures(self) -> dict[str, float]:
        """Returns the figures, with the names and the order that `to_dict`, --json and --table give them."""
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
    """Writes a count with its unit, as in "1 word" and "1,200 words"."""
    return f"{count:,} {unit}" if count == 1 else f"{count:,} {unit}s"


def span(unit: str, first: int, last: int, dash: str = "-") -> str:
    """Writes a range that includes `last`, as in "line 3" and "lines 3-5"."""
    return f"{unit} {first}" if first == last else f"{unit}s {first}{dash}{last}"


def percent(share: float, decimals: int = 1) -> str:
    """Writes `share` as a percentage. It never rounds to 0% or to 100%, which would call an output perfect.

    With one decimal, 0.00004 gives "0.004%" and 0.99996 gives "99.9%".
    """
    if math.isnan(share):
        return "undefined"
    smallest_shown = 0.01 / 10**decimals
    if 0 < abs(share) < smallest_shown:
        decimals_to_first_digit = -math.floor(math.log10(100 * abs(share)))
        return f"{share:.{decimals_to_first_digit}%}"
    largest_below_all = 1 - smallest_shown
    if largest_below_all < share < 1:
        share = largest_below_all
    return f"{share:.{decimals}%}"


def decimal(value: float, form: str = ".4g") -> str:
    """Writes `value` in the format `form`, or "undefined" if it is NaN."""
    return "undefined" if math.isnan(value) else format(value, form)


def headline(figures: Mapping[str, float]) -> dict[str, str]:
    """Writes the figures that every table shows, under their titles."""
    return {
        "intact": percent(figures["intact"]),
        "breaks": f"{figures['breaks']:,}",
        "break rate": percent(figures["break_rate"], decimals=2),
        "normalized": decimal(figures["normalized"]),
        "coverage": percent(figures["coverage_b"]),
    }


def extra(figures: Mapping[str, float]) -> str:
    """Writes the share of an output that was not matched. An empty output has no extra text."""
    if figures["length_a"] == 0:
        return percent(0)
    return percent(1 - figures["coverage_a"])
