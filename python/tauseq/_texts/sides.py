"""What a comparison keeps of each text, and what became of each word of the reference."""

import enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core


class Side(NamedTuple):
    """One text of a comparison. Word i is ``text[starts[i]:stops[i]]``."""

    text: str
    starts: NDArray[np.int64]
    stops: NDArray[np.int64]
    owners: NDArray[np.int64]  # For each word, the index of its passage, or −1 if the word was not matched.

    def matched_words(self) -> NDArray[np.intp]:
        """Returns the indexes of the matched words, by passage and then in the order of the text.

        The k-th word in one side's array is therefore the partner of the k-th word in the other side's.
        """
        by_passage = np.argsort(self.owners, kind="stable")
        # The unmatched words sort first, since their owner is −1.
        unmatched_count = np.count_nonzero(self.owners < 0)
        return by_passage[unmatched_count:]


class Fate(enum.IntEnum):
    """What became of a word of the reference. `MATCHED` and `TYPO` count as intact.

    The numbers are those of `Fate` in the crate's `questions/texts/intact.rs`.
    """

    MATCHED = 0
    TYPO = 1
    AFTER_INTERRUPTION = 2
    AFTER_BREAK = 3
    LOST = 4


def fates(output: Side, reference: Side) -> NDArray[np.uint8]:
    """Returns the `Fate` of each word of the reference."""
    # For each word of the output, `partners` has the index of its partner in the reference, or −1.
    partners = np.full(len(output.owners), -1, np.int64)
    partners[output.matched_words()] = reference.matched_words()
    return _core.fates(partners, len(reference.owners))


def count_intact(output: Side, reference: Side) -> int:
    is_intact = fates(output, reference) <= Fate.TYPO
    return int(np.count_nonzero(is_intact))
