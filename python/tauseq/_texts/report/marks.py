"""How passages are marked.

They are numbered and coloured by their place in the reference, so the reference reads 1, 2, 3, and the output's
numbers show each jump.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..sides import Side

OUTPUT = 0
REFERENCE = 1

# The hues run from yellow to purple, which leaves red and orange for the words that are not intact.
_FIRST_HUE = 100
_LAST_HUE = 310


class Mark(NamedTuple):
    """One passage. `words` and `anchors` have an item for the output, and then one for the reference."""

    number: int
    hue: int
    matched: int
    has_moved: bool
    words: tuple[range, range]
    anchors: tuple[str, str]  # These are its ids in the page.


class Marks:
    """The passages of one comparison. If there are more than `most`, only the largest are marked."""

    def __init__(self, sides: Sequence[Side], moved: Sequence[bool], prefix: str, most: int) -> None:
        self.total = len(moved)
        self.total_moved = sum(moved)
        self.partners = [side.matched_words() for side in sides]
        self.owners = sides[OUTPUT].owners[self.partners[OUTPUT]]
        bounds = np.searchsorted(self.owners, np.arange(self.total + 1))
        sizes = np.diff(bounds)

        firsts = [words[bounds[:-1]] for words in self.partners]
        lasts = [words[bounds[1:] - 1] for words in self.partners]
        numbers = firsts[REFERENCE].argsort().argsort() + 1
        middles = (firsts[REFERENCE] + lasts[REFERENCE]) / 2
        length = len(sides[REFERENCE].owners)
        self.hues: NDArray[np.int64] = np.interp(middles, [0, length], [_FIRST_HUE, _LAST_HUE]).astype(np.int64)

        self.largest_first: list[Mark] = []
        for passage in np.argsort(-sizes, kind="stable")[:most].tolist():
            number = int(numbers[passage])
            in_output = range(firsts[OUTPUT][passage], lasts[OUTPUT][passage] + 1)
            in_reference = range(firsts[REFERENCE][passage], lasts[REFERENCE][passage] + 1)
            mark = Mark(
                number=number,
                hue=int(self.hues[passage]),
                matched=int(sizes[passage]),
                has_moved=moved[passage],
                words=(in_output, in_reference),
                anchors=(f"{prefix}a{number}", f"{prefix}b{number}"),
            )
            self.largest_first.append(mark)
