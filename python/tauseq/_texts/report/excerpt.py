"""What to leave out of a text that is too long for a page: the parts that are furthest from any landmark."""

import bisect
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Positions = NDArray[np.int64]

# Sizes count characters, and a tag takes as much of a page as this many do.
_TAG_SIZE = 30
# A note stands in for each cut and takes a line of its own, so a smaller cut would save no room.
_SMALLEST_CUT = 200
# A cut gives up this many characters at most to reach a boundary, so that one endless word cannot fill the page.
_FURTHEST_BOUNDARY = 200


class Ruler:
    """Measures a text of `length` characters that gets a tag at each of the ascending positions in `tags`."""

    def __init__(self, length: int, tags: Positions) -> None:
        self.length = length
        self._positions = np.concatenate([[0], tags, [length]])
        self._sizes = self._positions + _TAG_SIZE * np.arange(len(self._positions))

    def size_up_to(self, positions: Positions) -> Positions:
        return np.asarray(np.interp(positions, self._positions, self._sizes), np.int64)

    def position_at(self, sizes: Positions) -> Positions:
        return np.asarray(np.interp(sizes, self._sizes, self._positions), np.int64)


def cuts(ruler: Ruler, room: int, landmarks: Iterable[int], starts: Positions, stops: Positions) -> list[range]:
    """The ranges of characters to leave out, so that a size of about `room` is kept around the landmarks and the ends.

    A cut begins at one of `starts` and ends at one of `stops`, which are those of the words or of the lines.
    """
    points = np.array(sorted({0, ruler.length, *landmarks}), np.int64)
    sizes = ruler.size_up_to(points)
    if sizes[-1] <= room:
        return []
    reach = _reach(np.diff(sizes), room)
    # Each landmark keeps at least one character on each side, whatever the rounding.
    earliest = np.maximum(ruler.position_at(sizes[:-1] + reach), points[:-1] + 1)
    latest = np.minimum(ruler.position_at(sizes[1:] - reach), points[1:] - 1)
    cut_starts = np.array([_next_boundary(starts, position) for position in earliest.tolist()])
    cut_stops = np.array([_previous_boundary(stops, position) for position in latest.tolist()])
    saves_room = ruler.size_up_to(cut_stops) - ruler.size_up_to(cut_starts) >= _SMALLEST_CUT
    return list(map(range, cut_starts[saves_room].tolist(), cut_stops[saves_room].tolist()))


def _reach(distances: Positions, room: int) -> int:
    """How much can be kept on each side of each landmark, if neighbours lie these distances apart."""

    def kept(reach: int) -> int:
        return int(np.minimum(distances, 2 * reach).sum())

    return bisect.bisect_right(range(room + 1), room, key=kept) - 1


def _next_boundary(boundaries: Positions, position: int) -> int:
    index = boundaries.searchsorted(position)
    if index < len(boundaries) and boundaries[index] - position <= _FURTHEST_BOUNDARY:
        return int(boundaries[index])
    return position


def _previous_boundary(boundaries: Positions, position: int) -> int:
    index = boundaries.searchsorted(position, "right") - 1
    if index >= 0 and position - boundaries[index] <= _FURTHEST_BOUNDARY:
        return int(boundaries[index])
    return position
