"""How passages are marked.

Passages are numbered and coloured by their place in the reference, so the reference reads 1, 2, 3, and the output's
numbers show each jump.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..sides import Side

# Whatever has an item for each of the two texts has the items at these indexes.
OUTPUT = 0
REFERENCE = 1

# The hues run from yellow to purple, which leaves red and orange for the words that are not intact.
_FIRST_HUE = 100
_LAST_HUE = 310


class Mark(NamedTuple):
    """One passage. `words` and `anchors` have an item for the output, and then one for the reference."""

    number: int  # The passage's place in the reference, counting from 1.
    hue: int
    matched: int  # The number of the passage's matched words.
    has_moved: bool
    words: tuple[range, range]  # The indexes of the words that the passage spans in each text.
    anchors: tuple[str, str]  # The passage's two ids in the page.


class Marks:
    """The passages of one comparison. If there are more than `most_marks`, only the largest get a `Mark`.

    `moved` has an item for each passage, in the order of the output. Each id in the page starts with `prefix`.
    """

    def __init__(self, sides: Sequence[Side], moved: Sequence[bool], prefix: str, most_marks: int) -> None:
        self.total = len(moved)
        self.total_moved = sum(moved)
        # Match k joins word `partners[OUTPUT][k]` with word `partners[REFERENCE][k]`, in the passage `owners[k]`.
        self.partners = [side.matched_words() for side in sides]
        self.owners = sides[OUTPUT].owners[self.partners[OUTPUT]]

        # Passage p has the matches from `bounds[p]` up to `bounds[p + 1]`.
        bounds = np.searchsorted(self.owners, np.arange(self.total + 1))
        sizes = np.diff(bounds)
        first_words = [words[bounds[:-1]] for words in self.partners]
        last_words = [words[bounds[1:] - 1] for words in self.partners]

        # Inverting the order of the passages in the reference gives each passage's place there.
        in_order_of_reference = first_words[REFERENCE].argsort()
        numbers = in_order_of_reference.argsort() + 1

        # A passage's hue says where its middle lies in the reference.
        middles = (first_words[REFERENCE] + last_words[REFERENCE]) / 2
        reference_length = len(sides[REFERENCE].owners)
        exact_hues = np.interp(middles, [0, reference_length], [_FIRST_HUE, _LAST_HUE])
        self.hues: NDArray[np.int64] = exact_hues.astype(np.int64)

        self.largest_first: list[Mark] = []
        largest_passages = np.argsort(-sizes, kind="stable")[:most_marks]
        for passage in largest_passages.tolist():
            number = int(numbers[passage])
            in_output = range(first_words[OUTPUT][passage], last_words[OUTPUT][passage] + 1)
            in_reference = range(first_words[REFERENCE][passage], last_words[REFERENCE][passage] + 1)
            mark = Mark(
                number=number,
                hue=int(self.hues[passage]),
                matched=int(sizes[passage]),
                has_moved=moved[passage],
                words=(in_output, in_reference),
                anchors=(f"{prefix}a{number}", f"{prefix}b{number}"),
            )
            self.largest_first.append(mark)
