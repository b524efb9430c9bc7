"""The shapes of the crossing diagram's lines.

Straight lines can meet three or more in a point, which hides crossings: a reversed block shows only one. So
where there are few enough to count, lines bend as parabolas. Two of them differ by a parabola whose bulge is
less than one position, so they still cross once if their ends are in opposite order, and otherwise never.
"""

import numpy as np
from numpy.typing import NDArray

_MOST_BENT = 16
_BULGE = 0.45  # In positions.
_CLEAR = 0.2  # Crossings this far apart, in positions, are easy to tell apart.
_HEIGHT = 3.0  # Roughly the distance between the two sides, in positions.


def paths(starts: NDArray[np.int64], ends: NDArray[np.int64]) -> NDArray[np.float64]:
    """For each line, its points as (along, across), from (start, 0) to (end, 1)."""
    bulges = _bulges(starts, ends) if len(starts) <= _MOST_BENT else np.zeros(len(starts))
    across = np.linspace(0, 1, 33 if bulges.any() else 2)
    along = np.outer(starts, 1 - across) + np.outer(ends, across) + np.outer(bulges, 4 * across * (1 - across))
    return np.stack(np.broadcast_arrays(along, across), axis=-1)


def _bulges(starts: NDArray[np.int64], ends: NDArray[np.int64]) -> NDArray[np.float64]:
    """Bends one line at a time, for as long as that leaves the crossings less crowded."""
    left, right = np.nonzero((starts[:, None] < starts) & (ends[:, None] > ends))
    first, last = starts[right] - starts[left], ends[right] - ends[left]

    def cost(bulges: NDArray[np.float64]) -> float:
        # The gap between two lines is first + slope t - curve t², and has one root between 0 and 1.
        curve = 4 * (bulges[right] - bulges[left])
        slope = last - first + curve
        t = 2 * first / (np.sqrt(slope**2 + 4 * curve * first) - slope)
        points = starts[left] * (1 - t) + ends[left] * t + 4 * bulges[left] * t * (1 - t) + 1j * _HEIGHT * t
        crowding = np.triu(np.maximum(1 - abs(points[:, None] - points) / _CLEAR, 0), 1)
        return float((crowding**2).sum() + 0.1 * (bulges**2).sum())

    bulges = np.zeros(len(starts))
    for line in [*range(len(starts))] * 3:
        trials = np.tile(bulges, (7, 1))
        trials[:, line] = np.linspace(-_BULGE, _BULGE, 7).round(9)
        bulges = min(trials, key=cost)
    return bulges
