"""Noticing an output that has the right words, but in no order that could be matched.

Some extractors reverse each line of Arabic or Hebrew, word by word or letter by letter. A table of one-word cells that
is read by columns fares the same. No passage is left, so there is no break, and the words look lost.

For the reference "we met on a wet day", both "day wet a on met we" and "yad tew a no tem ew" are scrambled.
"""

from collections import Counter

from .. import TextComparison
from .._texts.comparison import sides
from .._texts.sides import Side
from .._texts.words import Words
from . import wording

# Reversed lines have at least this share of the reference's unmatched words, while unrelated prose has up to 0.6.
_LEAST_SHARE_OF_REFERENCE = 0.7
# A far longer text has most words of any short text, so the words in common must also be this share of the output's
# unmatched words.
_LEAST_SHARE_OF_OUTPUT = 0.5


def is_scrambled(found: TextComparison, output: Words, reference: Words) -> bool:
    """Whether most of `reference` is unmatched, although `output` has those words, forwards or backwards."""
    if found.length_a == 0 or not wording.is_mostly_unmatched(found.matched, found.length_b):
        return False
    output_side, reference_side = sides(found)
    in_output = _unmatched_words(output, output_side)
    in_reference = _unmatched_words(reference, reference_side)
    in_output_backwards = Counter({word[::-1]: count for word, count in in_output.items()})

    shared_forwards = (in_output & in_reference).total()
    shared_backwards = (in_output_backwards & in_reference).total()
    shared = max(shared_forwards, shared_backwards)
    explains_reference = shared >= _LEAST_SHARE_OF_REFERENCE * in_reference.total()
    explains_output = shared >= _LEAST_SHARE_OF_OUTPUT * in_output.total()
    return explains_reference and explains_output


def message(output_name: str, originals: str, by: str) -> str:
    """Returns the warning. `originals` names the reference or its documents, and `by` is "words" or "lines"."""
    return (
        f"{output_name} has the {by} of {originals}, but scrambled, so they count as lost: see whether its lines are "
        "reversed, as some extractors write Arabic and Hebrew, or whether it reads a table by columns"
    )


def _unmatched_words(words: Words, side: Side) -> Counter[str]:
    keys_and_owners = zip(words.keys.elements(), side.owners.tolist(), strict=True)
    return Counter(key for key, owner in keys_and_owners if owner < 0)
