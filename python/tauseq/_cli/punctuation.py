"""Noticing sentences that were not tokenized.

A word that moves to or from the end of a sentence gains or loses a full stop. It is then dropped, and so the very
words that moved are left out of the distance.
"""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from .._base.errors import warn
from . import wording

_SAMPLE = 1000  # Lines.
_FEW = 0.02  # Of the matches: so many may be lost without a warning.


def check(a: Sequence[str], b: Sequence[str]) -> bool:
    """Warns, and is true, if punctuation keeps words of these lines from matching."""
    lost: Counter[str] = Counter()
    matched, step = 0, 1 + len(a) // _SAMPLE
    for line_a, line_b in zip(a[::step], b[::step], strict=True):
        first, second = Counter(line_a.casefold().split()), Counter(line_b.casefold().split())
        matched += (first & second).total()
        lost.update(_bare(first - second) & _bare(second - first))
    if lost.total() <= _FEW * matched:
        return False
    [(commonest, _)] = lost.most_common(1)
    warn(
        f"words such as {wording.opening(commonest)} go unmatched for the punctuation beside them, which hides moves "
        "to or from a sentence's end: tokenize the files first, or replace their punctuation with spaces"
    )
    return True


def _bare(words: Counter[str]) -> Counter[str]:
    signs = "".join({char for word in words for char in word if unicodedata.category(char).startswith("P")})
    return Counter(filter(None, (word.strip(signs) for word in words.elements())))
