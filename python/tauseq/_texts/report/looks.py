"""How the words and characters of a text look in the page.

A *look* is a `Fate`, each of which has its tag, or `LEFT_OUT`.
"""

import numpy as np
from numpy.typing import NDArray

from ..sides import Fate, Side

Looks = NDArray[np.uint8]

# The characters that a page has no room for get this look, which differs from every `Fate`.
LEFT_OUT = len(Fate)

_TAG_BY_LOOK: dict[int, str] = {
    Fate.MATCHED: "{}",
    Fate.TYPO: "<i>{}</i>",
    Fate.AFTER_INTERRUPTION: '<u class="interrupted" title="after an interruption">{}</u>',
    Fate.AFTER_BREAK: '<u title="after a break">{}</u>',
    Fate.LOST: '<s title="lost">{}</s>',
}


def tagged(look: int, content: str) -> str:
    """Puts `content`, which is HTML already, in the tag for `look`. There is no tag for `LEFT_OUT`."""
    return _TAG_BY_LOOK[look].format(content)


def of_output_words(output: Side) -> Looks:
    """Returns the look of each word of `output`. Extra text looks like a typo, since neither is a fault there."""
    is_unmatched = output.owners < 0
    return np.where(is_unmatched, Fate.TYPO, Fate.MATCHED).astype(np.uint8)


def of_characters(side: Side, word_looks: Looks) -> Looks:
    """Returns the look of each character of the text.

    A run of words with the same look passes it on to the spaces within the run. What lies between two runs is plain.
    """
    firsts, lasts = runs(word_looks)
    # The edges are the start and the stop of the first run, then those of the second run, and so on.
    edges = np.stack([side.starts[firsts], side.stops[lasts]], axis=1).ravel()
    # Two words overlap if they come from one character, as in ½, but the edges must not go backwards.
    edges = np.maximum.accumulate(edges)

    # The edges cut the text into parts, and each part with an odd index is a run.
    part_sizes = np.diff(edges, prepend=0, append=len(side.text))
    part_looks = np.full(len(part_sizes), Fate.MATCHED, np.uint8)
    part_looks[1::2] = word_looks[firsts]
    return np.repeat(part_looks, part_sizes)


def changes(character_looks: Looks) -> NDArray[np.intp]:
    """Returns the position of each character whose look differs from that of the character before it."""
    return np.flatnonzero(np.diff(character_looks)) + 1


def runs(values: Looks | NDArray[np.bool_]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Returns the first and the last position of each run of equal `values`."""
    if len(values) == 0:
        return np.empty(0, np.intp), np.empty(0, np.intp)
    before_changes = np.flatnonzero(values[1:] != values[:-1])
    firsts = np.append(0, before_changes + 1)
    lasts = np.append(before_changes, len(values) - 1)
    return firsts, lasts
