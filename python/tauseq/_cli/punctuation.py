"""Noticing sentences that were not tokenized.

A word that moves to or from the end of a sentence gains or loses a full stop. It is then dropped, and so the very
words that moved are left out of the distance. In these two lines "home" and "today" moved, and neither is matched:

    we went home today.
    we went today home.
"""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from .._base.errors import warn
from . import wording

# At most this many lines are looked at, evenly spread, so that the check takes little time beside the comparison.
_MOST_LINES_JUDGED_FOR_PUNCTUATION = 1000
# Punctuation may cost up to this share of the matches without a warning, since a few lost words change little.
_MOST_SHARE_LOST_TO_PUNCTUATION = 0.02


def warn_if_it_hides_matches(lines_a: Sequence[str], lines_b: Sequence[str]) -> bool:
    """Warns if punctuation keeps many words of these lines from matching, and returns whether it has warned."""
    matched = 0
    lost: Counter[str] = Counter()
    step = 1 + len(lines_a) // _MOST_LINES_JUDGED_FOR_PUNCTUATION
    for line_a, line_b in zip(lines_a[::step], lines_b[::step], strict=True):
        words_a = Counter(line_a.casefold().split())
        words_b = Counter(line_b.casefold().split())
        matched += (words_a & words_b).total()
        # An unmatched word is lost to punctuation if it would have a partner without its punctuation.
        bare_unmatched_a = _without_punctuation(words_a - words_b)
        bare_unmatched_b = _without_punctuation(words_b - words_a)
        lost.update(bare_unmatched_a & bare_unmatched_b)
    if lost.total() <= _MOST_SHARE_LOST_TO_PUNCTUATION * matched:
        return False
    commonest, _ = lost.most_common(1)[0]
    warn(
        f"words such as {wording.opening(commonest)} go unmatched for the punctuation beside them, which hides moves "
        "to or from a sentence's end: tokenize the files first, or replace their punctuation with spaces"
    )
    return True


def _without_punctuation(words: Counter[str]) -> Counter[str]:
    """Strips the punctuation from both ends of each word. A word that is all punctuation is dropped."""
    characters = set("".join(words))
    punctuation = "".join(char for char in characters if unicodedata.category(char).startswith("P"))
    stripped_words = [word.strip(punctuation) for word in words.elements()]
    return Counter(word for word in stripped_words if word)
