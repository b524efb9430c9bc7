"""`compare_texts` on whole strings, beside difflib on words that are split already."""

import difflib
import math
import string
from collections.abc import Iterator

import numpy as np

import tauseq

from .beyond import zipf
from .paper import Row
from .timing import measure, measure_all

_RNG = np.random.default_rng(5)
_VOCABULARY = 50_000


def _prose(length: int) -> list[str]:
    letters = list(string.ascii_lowercase)
    vocabulary = ["".join(_RNG.choice(letters, _RNG.integers(2, 10))) for _ in range(_VOCABULARY + 1)]
    return [vocabulary[rank] for rank in zipf(length, _VOCABULARY).tolist()]


def _misspelt(words: list[str]) -> list[str]:
    return [
        f"{word}0" if is_wrong else word for word, is_wrong in zip(words, _RNG.random(len(words)) < 0.05, strict=True)
    ]


def _row(case: str, a: list[str], b: list[str], breaks: int | None, has_peer: bool = False) -> Row:
    texts = " ".join(a), " ".join(b)
    functions = [
        lambda: tauseq.compare_texts(*texts),
        lambda: difflib.SequenceMatcher(None, a, b).get_matching_blocks(),
    ]
    ours, *peers = measure_all([()], functions, rounds=1) if has_peer else [measure(functions[0], [()])]
    (found,) = ours.results
    assert found.coverage_b < 0.1 if breaks is None else (found.breaks, found.coverage_b > 0.85) == (breaks, True)
    row = {"case": case, "length": len(b), "tauseq": ours.seconds, "coverage": found.coverage_b, "difflib": math.nan}
    for peer in peers:
        row |= {"difflib": peer.seconds, "its coverage": sum(block.size for block in peer.results[0]) / len(b)}
    return row


def texts(quick: bool) -> Iterator[Row]:
    longest = 100_000 if quick else 1_000_000
    for length in (longest // 1000, longest // 100, longest // 10, longest):
        b = _prose(length)
        a = _misspelt(b[length // 3 :] + b[: length // 3])
        yield _row("A third moved to the end", a, b, 1, has_peer=length < longest)
    for case, b in {"One word": ["word"] * longest, "A text a hundred times": _prose(longest // 100) * 100}.items():
        yield _row(case, _misspelt(b), b, 0)
    yield _row("Unrelated texts", _RNG.permutation(b := _prose(longest)).tolist(), b, None)
