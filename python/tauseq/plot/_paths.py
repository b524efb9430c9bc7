"""The shapes of the crossing diagram's lines.

Three or more straight lines can meet in one point, which hides crossings: a reversed block shows only one crossing. So
if the lines are few enough to count, they bend as parabolas. The *bulge* of a line is how far its middle is pushed
aside. Two lines differ by a parabola whose bulge is less than one position. So they still cross exactly once if their
ends are in opposite order, and otherwise never.

Lengths are in positions along the sides.
"""

import numpy as np
from numpy.typing import NDArray

# Nobody counts the crossings of more lines than this, so they stay straight.
_MOST_BENT_LINES = 16
# Two bulges must differ by less than one position, or their lines could cross where they should not.
_MOST_BULGE = 0.45
# A bent line has enough points to look smooth.
_POINTS_OF_A_BENT_LINE = 33
_POINTS_OF_A_STRAIGHT_LINE = 2

# The search tries this many bulges for a line. The number is odd, so that a straight line is among them.
_BULGES_TRIED = 7
# The search goes over all the lines this many times, since bending one line can change what is best for another.
_BENDING_ROUNDS = 3
# Crossings that are this far apart are easy to tell apart.
_CLEAR_CROSSING_DISTANCE = 0.2
# The two sides are roughly this far apart in a drawing.
_DISTANCE_BETWEEN_SIDES = 3.0
# Bending has this small weight beside crowding, so that a line stays straight unless bending helps.
_BENDING_WEIGHT = 0.1


def paths(starts: NDArray[np.int64], ends: NDArray[np.int64]) -> NDArray[np.float64]:
    """Returns the points of each line as (along, across), from (start, 0) to (end, 1)."""
    bulges = _bulges(starts, ends) if len(starts) <= _MOST_BENT_LINES else np.zeros(len(starts))
    point_count = _POINTS_OF_A_BENT_LINE if bulges.any() else _POINTS_OF_A_STRAIGHT_LINE
    across = np.linspace(0, 1, point_count)
    straight = np.outer(starts, 1 - across) + np.outer(ends, across)
    parabola = 4 * across * (1 - across)  # It is 0 at both sides, and 1 in the middle.
    along = straight + np.outer(bulges, parabola)
    return np.stack(np.broadcast_arrays(along, across), axis=-1)


def _bulges(starts: NDArray[np.int64], ends: NDArray[np.int64]) -> NDArray[np.float64]:
    """Returns the bulge of each line. One line at a time gets the bulge that leaves the crossings least crowded."""
    crossings = _Crossings(starts, ends)
    # Rounding makes the middle candidate exactly 0.
    candidates = np.linspace(-_MOST_BULGE, _MOST_BULGE, _BULGES_TRIED).round(9)
    bulges = np.zeros(len(starts))
    for _ in range(_BENDING_ROUNDS):
        for line in range(len(starts)):
            trials = np.tile(bulges, (_BULGES_TRIED, 1))
            trials[:, line] = candidates
            bulges = min(trials, key=crossings.cost)
    return bulges


class _Crossings:
    """The pairs of lines that cross. The *left* line of a pair starts before the *right* line, and ends after it."""

    def __init__(self, starts: NDArray[np.int64], ends: NDArray[np.int64]) -> None:
        do_cross = (starts[:, None] < starts) & (ends[:, None] > ends)
        self._left, self._right = np.nonzero(do_cross)
        self._left_starts = starts[self._left]
        self._left_ends = ends[self._left]
        self._start_gaps = starts[self._right] - self._left_starts
        self._end_gaps = ends[self._right] - self._left_ends

    def cost(self, bulges: NDArray[np.float64]) -> float:
        """Returns how crowded the crossings are with these bulges, plus a little for the bending."""
        points = self._points(bulges)
        distances = abs(points[:, None] - points)
        closeness = np.maximum(1 - distances / _CLEAR_CROSSING_DISTANCE, 0)
        closeness_of_each_two = np.triu(closeness, 1)
        crowding = (closeness_of_each_two**2).sum()
        bending = (bulges**2).sum()
        return float(crowding + _BENDING_WEIGHT * bending)

    def _points(self, bulges: NDArray[np.float64]) -> NDArray[np.complex128]:
        """Returns where each pair crosses. A point is a complex number, so that `abs` gives distances."""
        # The gap between two lines is start_gap + slope × across − curve × across², with one root between 0 and 1.
        curve = 4 * (bulges[self._right] - bulges[self._left])
        slope = self._end_gaps - self._start_gaps + curve
        discriminant = slope**2 + 4 * curve * self._start_gaps
        # This form of the quadratic formula also holds if `curve` is 0.
        across = 2 * self._start_gaps / (np.sqrt(discriminant) - slope)

        straight = self._left_starts * (1 - across) + self._left_ends * across
        along = straight + 4 * bulges[self._left] * across * (1 - across)
        points: NDArray[np.complex128] = along + 1j * _DISTANCE_BETWEEN_SIDES * across
        return points
