"""Noticing an output that has the right words, but in no order that could be matched.

Some extractors reverse each line of Arabic or Hebrew, word by word or letter by letter. A table of one-word cells that
is read by columns fares the same. No passage is left, so there is no break, and the words look lost.
"""

from collections import Counter

from .. import TextComparison
from .._texts.comparison import sides
from .._texts.sides import Side
from .._texts.words import Words

# Of the reference's unmatched words, reversed lines keep at least this share, where unrelated prose has up to 0.6.
_LEAST_OF_REFERENCE = 0.7
# A far longer text has most words of any short one, so they must also be this share of the output's unmatched words.
_LEAST_OF_OUTPUT = 0.5


def is_scrambled(found: TextComparison, a: Words, b: Words) -> bool:
    if 2 * found.matched >= found.length_b or not found.length_a:
        return False
    side_a, side_b = sides(found)
    output = _unmatched(a, side_a)
    reference = _unmatched(b, side_b)
    backwards = Counter({word[::-1]: count for word, count in output.items()})
    shared = max((output & reference).total(), (backwards & reference).total())
    return shared >= _LEAST_OF_REFERENCE * reference.total() and shared >= _LEAST_OF_OUTPUT * output.total()


def message(output: str, whose: str, by: str) -> str:
    return (
        f"{output} has the {by} of {whose}, but scrambled, so they count as lost: see whether its lines are reversed, "
        "as some extractors write Arabic and Hebrew, or whether it reads a table by columns"
    )


def _unmatched(words: Words, side: Side) -> Counter[str]:
    pairs = zip(words.keys.elements(), side.owners.tolist(), strict=True)
    return Counter(word for word, owner in pairs if owner < 0)
