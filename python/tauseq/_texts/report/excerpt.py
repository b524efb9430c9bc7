"""What to leave out of a text that is too long for a page: the parts that are furthest from any landmark."""

import bisect
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Positions = NDArray[np.int64]

# A size counts characters, and a tag takes as much of a page as this many characters do.
_TAG_SIZE = 30
# A note stands in for each cut and takes a line of its own, so a cut of a smaller size would save no room.
_LEAST_CUT_SIZE = 200
# A cut gives up at most this many characters to reach a boundary, so that one endless word cannot fill the page.
_FURTHEST_BOUNDARY = 200


class Ruler:
    """Converts between positions in a text and sizes in the page, which count the tags too.

    The text has `length` characters, and gets a tag at each of the ascending positions in `tags`.
    """

    def __init__(self, length: int, tags: Positions) -> None:
        self.length = length
        self._positions = np.concatenate([[0], tags, [length]])
        tags_so_far = np.arange(len(self._positions))
        self._sizes = self._positions + _TAG_SIZE * tags_so_far

    def size_up_to(self, positions: Positions) -> Positions:
        return np.asarray(np.interp(positions, self._positions, self._sizes), np.int64)

    def position_at(self, sizes: Positions) -> Positions:
        return np.asarray(np.interp(sizes, self._sizes, self._positions), np.int64)


def cuts(ruler: Ruler, room: int, landmarks: Iterable[int], starts: Positions, stops: Positions) -> list[range]:
    """Returns the ranges of characters to leave out, so that the rest has a size of about `room`.

    The same size is kept beside each of the `landmarks`, and at both ends of the text. A cut begins at one of `starts`
    and ends at one of `stops`, which are the boundaries of the words or of the lines.
    """
    points = np.array(sorted({0, ruler.length, *landmarks}), np.int64)
    sizes = ruler.size_up_to(points)
    whole_size = sizes[-1]
    if whole_size <= room:
        return []
    reach = _reach(np.diff(sizes), room)

    # There may be one cut between each point and the next. It leaves `reach` on both of its sides.
    earliest_starts = ruler.position_at(sizes[:-1] + reach)
    latest_stops = ruler.position_at(sizes[1:] - reach)
    # Each point keeps at least one character on each side, whatever the rounding.
    earliest_starts = np.maximum(earliest_starts, points[:-1] + 1)
    latest_stops = np.minimum(latest_stops, points[1:] - 1)

    cut_starts = np.array([_next_boundary(starts, position) for position in earliest_starts.tolist()])
    cut_stops = np.array([_previous_boundary(stops, position) for position in latest_stops.tolist()])
    cut_sizes = ruler.size_up_to(cut_stops) - ruler.size_up_to(cut_starts)
    saves_room = cut_sizes >= _LEAST_CUT_SIZE
    return list(map(range, cut_starts[saves_room].tolist(), cut_stops[saves_room].tolist()))


def _reach(distances: Positions, room: int) -> int:
    """Returns the largest size that can be kept on each side of each landmark, with all of it fitting in `room`.

    `distances` has the size between each landmark and the next.
    """

    def size_kept(reach: int) -> int:
        return int(np.minimum(distances, 2 * reach).sum())

    first_too_far = bisect.bisect_right(range(room + 1), room, key=size_kept)
    return first_too_far - 1


def _next_boundary(boundaries: Positions, position: int) -> int:
    """Returns the first of `boundaries` from `position` on, or `position` itself if none is near."""
    index = boundaries.searchsorted(position)
    if index < len(boundaries) and boundaries[index] - position <= _FURTHEST_BOUNDARY:
        return int(boundaries[index])
    return position


def _previous_boundary(boundaries: Positions, position: int) -> int:
    """Returns the last of `boundaries` up to `position`, or `position` itself if none is near."""
    index = boundaries.searchsorted(position, "right") - 1
    if index >= 0 and position - boundaries[index] <= _FURTHEST_BOUNDARY:
        return int(boundaries[index])
    return position
