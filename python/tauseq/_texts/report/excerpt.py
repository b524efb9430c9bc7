"""What to leave out of a text that is too long for a page: the parts that are furthest from any landmark."""

import bisect
import itertools
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

# A note stands in for each cut and takes a line of its own, so a shorter cut would save no room.
_SHORTEST_CUT = 200
# A cut gives up this many characters at most to reach a boundary, so that one endless word cannot fill the page.
_FURTHEST_BOUNDARY = 200


def cuts(
    length: int, room: int, landmarks: Iterable[int], starts: NDArray[np.int64], stops: NDArray[np.int64]
) -> list[range]:
    """The ranges of characters to leave out, so that about `room` are kept around the landmarks and the text's ends.

    A cut begins at one of `starts` and ends at one of `stops`, which are those of the words or of the lines.
    """
    if length <= room:
        return []
    points = sorted({0, length, *landmarks})
    reach = _reach(np.diff(points), room)
    found = []
    for before, after in itertools.pairwise(points):
        start = _next_boundary(starts, before + reach)
        stop = _previous_boundary(stops, after - reach)
        if stop - start >= _SHORTEST_CUT:
            found.append(range(start, stop))
    return found


def _reach(distances: NDArray[np.int64], room: int) -> int:
    """How many characters can be kept on each side of each landmark, if neighbours lie these distances apart."""

    def kept(reach: int) -> int:
        return int(np.minimum(distances, 2 * reach).sum())

    return bisect.bisect_right(range(room + 1), room, key=kept) - 1


def _next_boundary(boundaries: NDArray[np.int64], position: int) -> int:
    index = boundaries.searchsorted(position)
    if index < len(boundaries) and boundaries[index] - position <= _FURTHEST_BOUNDARY:
        return int(boundaries[index])
    return position


def _previous_boundary(boundaries: NDArray[np.int64], position: int) -> int:
    index = boundaries.searchsorted(position, "right") - 1
    if index >= 0 and position - boundaries[index] <= _FURTHEST_BOUNDARY:
        return int(boundaries[index])
    return position
