"""As much of one text as fits a page, with what was not matched in faint type."""

import itertools

import numpy as np
from numpy.typing import NDArray

from . import page
from .sides import Side

_MATCHED, _FAINT, _LEFT_OUT = range(3)


class Excerpt:
    """The whole text if it has no more than `room` characters, or else the parts around its ends and `landmarks`."""

    def __init__(self, side: Side, landmarks: NDArray[np.int64], room: int) -> None:
        self._text = side.text
        # What lies between two words looks matched only if both are.
        is_matched = side.owners >= 0
        after, before = np.append(False, is_matched), np.append(is_matched, False)
        starts, stops = side.starts[is_matched & ~after[:-1]], side.stops[is_matched & ~before[1:]]
        self._looks = np.where(_within(starts, stops, len(side.text)), np.uint8(_MATCHED), np.uint8(_FAINT))
        if len(side.text) > room:
            landmarks = np.sort(np.append(landmarks, [0, len(side.text)]))
            reach = room // (2 * len(landmarks) - 2)
            self._looks[~_within(landmarks - reach, landmarks + reach, len(side.text))] = _LEFT_OUT
        self._changes = np.flatnonzero(np.diff(self._looks)) + 1
        self.left_out = int(np.count_nonzero(self._looks == _LEFT_OUT))

    def html(self, start: int, stop: int) -> str:
        if start >= stop:
            return ""
        first, last = self._changes.searchsorted([start + 1, stop])
        cuts = [start, *self._changes[first:last].tolist(), stop]
        return "".join(itertools.starmap(self._piece, itertools.pairwise(cuts)))

    def _piece(self, start: int, stop: int) -> str:
        if self._looks[start] == _LEFT_OUT:
            return f'<span class="cut">{stop - start:,} characters left out</span>'
        content = page.text(self._text[start:stop])
        return f"<i>{content}</i>" if self._looks[start] == _FAINT and content.strip() else content


def _within(starts: NDArray[np.int64], stops: NDArray[np.int64], length: int) -> NDArray[np.bool_]:
    """For each position, whether it is in one of these ranges. Starts must ascend, and so must stops."""
    starts = np.maximum(starts, np.append(0, stops[:-1]))
    edges = np.stack([starts, stops], axis=1).ravel().clip(0, length)
    sizes = np.diff(edges, prepend=0, append=length)
    return np.repeat(np.arange(len(sizes)) % 2 == 1, sizes)
