"""How sure it is that one output is worse than another: a paired bootstrap over the lines or documents."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# More resamples would steady the ends of an interval, but each takes a pass over all lines or documents.
_RESAMPLES = 1000
# A single line or document gives the same resample every time, which says nothing of how sure a figure is.
_FEWEST_ITEMS_TO_RESAMPLE = 2
# The middle 95% of the resamples lie between these two percentiles.
_PERCENTILES_OF_INTERVAL = (2.5, 97.5)

Interval = tuple[float, float]


class Ratio(NamedTuple):
    """The sum of `parts` over the sum of `wholes`. Both have an item for each line or document."""

    parts: NDArray[np.int64]
    wholes: NDArray[np.int64]

    def pooled(self) -> float:
        if not self.wholes.any():
            return math.nan
        return int(self.parts.sum()) / int(self.wholes.sum())


def above_the_first(ratios: Sequence[Ratio]) -> list[Interval | None]:
    """Returns for each ratio the 95% interval of how far it lies above the first ratio.

    An interval is None if there is only one ratio, or only one line or document, or if the difference is NaN.
    """
    item_count = _item_count(ratios)
    if item_count < _FEWEST_ITEMS_TO_RESAMPLE or len(ratios) == 1:
        return [None] * len(ratios)
    resampled = _resampled(ratios, item_count)
    return [_middle_95(values - resampled[0]) for values in resampled]


def of_each(ratios: Sequence[Ratio]) -> list[Interval | None]:
    """Returns each ratio's own 95% interval, from the same resamples as `above_the_first`.

    These intervals are wider than those of the differences, and do not serve to compare two outputs.
    """
    item_count = _item_count(ratios)
    if item_count < _FEWEST_ITEMS_TO_RESAMPLE:
        return [None] * len(ratios)
    return [_middle_95(values) for values in _resampled(ratios, item_count)]


def _item_count(ratios: Sequence[Ratio]) -> int:
    """Returns the number of lines or documents. Outputs may differ, since blank lines at the end are not scored."""
    return max(len(ratio.parts) for ratio in ratios)


def _resampled(ratios: Sequence[Ratio], item_count: int) -> NDArray[np.float64]:
    """Returns a row for each ratio, and a column for each resample. A resample draws the same items for all ratios."""
    # The even rows of `table` are the ratios' parts, and the odd rows their wholes, so one product sums them all.
    rows = []
    for ratio in ratios:
        rows.append(np.pad(ratio.parts, (0, item_count - len(ratio.parts))))
        rows.append(np.pad(ratio.wholes, (0, item_count - len(ratio.wholes))))
    table = np.array(rows, float)
    del rows

    # Unlike a Generator, a RandomState gives the same numbers in every release of NumPy.
    random = np.random.RandomState(0)
    sums = np.empty((len(table), _RESAMPLES))
    for resample in range(_RESAMPLES):
        drawn = random.randint(item_count, size=item_count, dtype=np.int64)
        times_drawn = np.bincount(drawn, minlength=item_count)
        sums[:, resample] = table @ times_drawn
    parts = sums[0::2]
    wholes = sums[1::2]
    with np.errstate(invalid="ignore"):
        return parts / wholes


def _middle_95(values: NDArray[np.float64]) -> Interval | None:
    """Returns the interval that has the middle 95% of the `values` that are not NaN, or None if all are NaN."""
    defined = values[~np.isnan(values)]
    if len(defined) == 0:
        return None
    low, high = np.percentile(defined, _PERCENTILES_OF_INTERVAL).tolist()
    return low, high
