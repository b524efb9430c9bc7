"""`compare_texts` on whole strings, beside difflib on words that are split already."""

import difflib
import math
import statistics
import string
from collections.abc import Iterator

import numpy as np

import tauseq

from .beyond import zipf
from .paper import Row
from .timing import measure, measure_all

_RNG = np.random.default_rng(5)
_VOCABULARY = 50_000
# Short texts come in as many pairs as make this many words, so that the branch predictor cannot learn them.
_WORDS_IN_A_PASS = 50_000
# These loose bounds check the results. An output with 5% typos is mostly matched, and an unrelated output hardly.
_LEAST_COVERAGE_OF_A_COPY = 0.85
_MOST_COVERAGE_BY_CHANCE = 0.1

_Pair = tuple[list[str], list[str]]


def _prose(length: int) -> list[str]:
    letters = list(string.ascii_lowercase)
    vocabulary = ["".join(_RNG.choice(letters, _RNG.integers(2, 10))) for _ in range(_VOCABULARY + 1)]
    return [vocabulary[rank] for rank in zipf(length, _VOCABULARY).tolist()]


def _japanese(length: int) -> list[str]:
    """Each character is a word. The kana are the commonest, and then come the kanji."""
    characters = [chr(code) for code in (*range(0x3042, 0x3094), *range(0x4E00, 0x5700))]
    return [characters[rank % len(characters)] for rank in zipf(length, len(characters)).tolist()]


def _misspelt(words: list[str]) -> list[str]:
    def typo(word: str) -> str:
        return f"{word}0" if word.isascii() else "〆"

    are_wrong = _RNG.random(len(words)) < 0.05
    return [typo(word) if is_wrong else word for word, is_wrong in zip(words, are_wrong, strict=True)]


def _with_a_third_moved(words: list[str], length: int) -> list[_Pair]:
    """Cuts `words` into references of `length` words, and gives each reference its output."""
    references = [words[start : start + length] for start in range(0, len(words), length)]
    return [(_misspelt(b[length // 3 :] + b[: length // 3]), b) for b in references]


def _row(case: str, pairs: list[_Pair], breaks: int | None, has_peer: bool = False, joint: str = " ") -> Row:
    """Times `pairs`, which must have `breaks` breaks each. `breaks` is None if the texts are unrelated."""
    inputs = [(joint.join(a), joint.join(b), a, b) for a, b in pairs]
    functions = [
        lambda text_a, text_b, _a, _b: tauseq.compare_texts(text_a, text_b),
        lambda _text_a, _text_b, a, b: difflib.SequenceMatcher(None, a, b).get_matching_blocks(),
    ]
    if has_peer:
        ours, peer = measure_all(inputs, functions, rounds=1)
    else:
        ours = measure(functions[0], inputs)
        peer = None
    for found in ours.results:
        if breaks is None:
            assert found.coverage_b < _MOST_COVERAGE_BY_CHANCE
        else:
            assert found.breaks == breaks
            assert found.coverage_b > _LEAST_COVERAGE_OF_A_COPY
    length = len(pairs[0][1])
    coverage = statistics.fmean(found.coverage_b for found in ours.results)
    row = {"case": case, "length": length, "tauseq": ours.seconds, "coverage": coverage, "difflib": math.nan}
    if peer is not None:
        matched = statistics.fmean(sum(block.size for block in blocks) for blocks in peer.results)
        row |= {"difflib": peer.seconds, "its coverage": matched / length}
    return row


def texts(quick: bool) -> Iterator[Row]:
    longest = 100_000 if quick else 1_000_000
    for length in (400, longest // 100, longest // 10, longest):
        pairs = _with_a_third_moved(_prose(max(length, _WORDS_IN_A_PASS)), length)
        yield _row("A third moved to the end", pairs, breaks=1, has_peer=length < longest)
    yield _row("The same, in Japanese", _with_a_third_moved(_japanese(longest), longest), breaks=1, joint="")
    repetitive = {"One word": ["word"] * longest, "A text a hundred times": _prose(longest // 100) * 100}
    for case, b in repetitive.items():
        yield _row(case, [(_misspelt(b), b)], breaks=0)
    b = _prose(longest)
    yield _row("Unrelated texts", [(_RNG.permutation(b).tolist(), b)], breaks=None)
