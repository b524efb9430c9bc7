"""What a comparison keeps of each text, and what became of each word of the reference."""

import enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core


class Side(NamedTuple):
    """A text, where its words are, and the passage that each belongs to: −1 if it was not matched."""

    text: str
    starts: NDArray[np.int64]
    stops: NDArray[np.int64]
    owners: NDArray[np.int64]

    def matched_words(self) -> NDArray[np.intp]:
        """By passage and then in order, so that the two sides' arrays list partners."""
        return np.argsort(self.owners, kind="stable")[np.count_nonzero(self.owners < 0) :]


class Fate(enum.IntEnum):
    """The first two are intact. The numbers are those of `Fate` in the crate's `questions/texts/intact.rs`."""

    MATCHED = 0
    TYPO = 1
    AFTER_INTERRUPTION = 2
    AFTER_BREAK = 3
    LOST = 4


def fates(output: Side, reference: Side) -> NDArray[np.uint8]:
    """The `Fate` of each word of the reference."""
    mapping = np.full(len(output.owners), -1, np.int64)
    mapping[output.matched_words()] = reference.matched_words()
    return _core.fates(mapping, len(reference.owners))


def count_intact(output: Side, reference: Side) -> int:
    return int(np.count_nonzero(fates(output, reference) <= Fate.TYPO))
