"""How sure it is that one output is worse than another: a paired bootstrap over the lines or documents."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_RESAMPLES = 1000

Interval = tuple[float, float]


class Ratio(NamedTuple):
    """The sum of `parts` over the sum of `wholes`. Both have an item for each line or document."""

    parts: NDArray[np.int64]
    wholes: NDArray[np.int64]

    def pooled(self) -> float:
        return int(self.parts.sum()) / int(self.wholes.sum()) if self.wholes.any() else math.nan


def above_the_first(ratios: Sequence[Ratio]) -> list[Interval | None]:
    """For each ratio less the first, its 95% interval. One line or document gives none, and nor does a ratio of NaN."""
    size = max(len(ratio.parts) for ratio in ratios)
    if size < 2 or len(ratios) < 2:
        return [None] * len(ratios)
    resampled = _resampled(ratios, size)
    return [_middle_95(each - resampled[0]) for each in resampled]


def of_each(ratios: Sequence[Ratio]) -> list[Interval | None]:
    """Each ratio's own 95% interval, from the same resamples. These are wider, and do not compare two outputs."""
    size = max(len(ratio.parts) for ratio in ratios)
    if size < 2:
        return [None] * len(ratios)
    return [_middle_95(each) for each in _resampled(ratios, size)]


def _resampled(ratios: Sequence[Ratio], size: int) -> NDArray[np.float64]:
    """A row for each ratio, and a column for each resample, which draws the same items for all of them."""
    # Blank lines at the end of a file are not scored, so outputs may differ in length.
    table = np.array([np.pad(array, (0, size - len(array))) for ratio in ratios for array in ratio], float)
    # Unlike a Generator's, its numbers are the same in every release of NumPy.
    random = np.random.RandomState(0)
    sums = np.empty((len(table), _RESAMPLES))
    for resample in range(_RESAMPLES):
        drawn = random.randint(size, size=size, dtype=np.int64)
        sums[:, resample] = table @ np.bincount(drawn, minlength=size)
    parts, wholes = sums[::2], sums[1::2]
    with np.errstate(invalid="ignore"):
        return parts / wholes


def _middle_95(differences: NDArray[np.float64]) -> Interval | None:
    defined = differences[~np.isnan(differences)]
    if not len(defined):
        return None
    low, high = np.percentile(defined, [2.5, 97.5]).tolist()
    return low, high
