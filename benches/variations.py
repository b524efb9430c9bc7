"""One step to either side of the plain call: other functions, options and kinds of element."""

import string
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas
import polars

import tauseq

from . import peers
from .paper import Row
from .tasks import sentences
from .timing import Inputs, measure_all

_RNG = np.random.default_rng(6)
# The oracles are slow, so only the first results of a workload are checked.
_MOST_CHECKED_RESULTS = 200


def _row(
    work: str, against: str, ours: Callable[..., Any], peer: Any, inputs: Inputs, oracle: Callable[..., Any]
) -> Row:
    """The yardstick answers another question, so our results are checked against the `oracle`, on a sample."""
    functions = [ours, peer] if peer else [ours]
    timings = measure_all(inputs, functions, 15)
    for result, arguments in zip(timings[0].results[:_MOST_CHECKED_RESULTS], inputs, strict=False):
        distance = getattr(result, "distance", result)  # An alignment has its distance as an attribute.
        assert np.isclose(distance, oracle(*arguments), rtol=1e-9, atol=0), work
    return {
        "work": work,
        "against": against,
        "tauseq": timings[0].seconds,
        "peer": timings[1].seconds if peer else np.nan,
    }


def _the_long_way(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """Returns `function` with options that avoid its fast paths, to serve as an oracle."""
    return partial(function, algorithm="sort", key=lambda element: element, **options)


def _short() -> Iterator[Row]:
    letters = _RNG.choice(list(string.ascii_lowercase), (20_000, 9))
    words = [("".join(word), "".join(_RNG.permutation(word))) for word in letters]
    for ours, name in (
        (tauseq.distance, "distance"),
        (tauseq.normalized_distance, "normalized_distance"),
        (tauseq.align, "editops"),
    ):
        oracle = _the_long_way(tauseq.distance if ours is tauseq.align else ours)
        yield _row(
            f"`{ours.__name__}` of two 9-letter words",
            f"RapidFuzz's `{name}`",
            ours,
            peers.levenshtein(name),
            words,
            oracle,
        )
    pairs = list(zip(*sentences(5000), strict=True))
    peer = peers.levenshtein("distance")
    for way in ("drop-last", "drop"):
        # The call is a lambda, since `partial` copies its keywords for each call.
        call = lambda a, b, way=way: tauseq.distance(a, b, unmatched=way)  # noqa: E731
        work = f'Two 20-word sentences, `"{way}"`'
        yield _row(work, "RapidFuzz's `distance`", call, peer, pairs, _the_long_way(tauseq.distance, unmatched=way))


def _shuffled(length: int, symbols: int) -> Inputs:
    count = max(2, 500_000 // length)
    sequences = _RNG.integers(symbols, size=(count, length))
    return [(a, _RNG.permutation(a)) for a in sequences]


def _distance_of_bits(a: Any, b: Any) -> Any:
    """With only zeros and ones, the distance is how far the ones move in all."""
    return abs(np.flatnonzero(a) - np.flatnonzero(b)).sum()


def _long(length: int) -> Iterator[Row]:
    pairs = _shuffled(length, 1000)
    plain = "our `distance`"
    yield _row(f"`align`, {length:,} of 1,000 symbols", plain, tauseq.align, tauseq.distance, pairs, tauseq.distance)
    weighted = partial(tauseq.weighted_distance, weights=dict.fromkeys(range(1000), 0.3))
    work = f"`weighted_distance`, {length:,} of 1,000 symbols"
    # Each swap costs the product of two weights, which is 0.3 × 0.3.
    yield _row(work, plain, weighted, tauseq.distance, pairs, lambda a, b: 0.09 * tauseq.distance(a, b))
    both = [(*two, *many) for two, many in zip(_shuffled(length, 2), pairs, strict=True)]
    yield _row(
        f"`distance`, {length:,} of two symbols",
        "the same with 1,000 symbols",
        lambda a, b, *_: tauseq.distance(a, b),
        lambda *pairs: tauseq.distance(*pairs[2:]),
        both,
        lambda a, b, *_: _distance_of_bits(a, b),
    )
    yield _row(
        f"`normalized_distance`, {length:,} of two symbols",
        plain,
        tauseq.normalized_distance,
        tauseq.distance,
        _shuffled(length, 2),
        lambda a, b: _distance_of_bits(a, b) / (a.sum() * (length - a.sum())),
    )


def _containers() -> Iterator[Row]:
    codes = _shuffled(100_000, 20_000)[:2]
    tuples = [tuple([(f"w{code // 100}", code % 100) for code in side.tolist()] for side in pair) for pair in codes]
    yield _row(
        "Lists of 100,000 tuples",
        "`dict.fromkeys` of both",
        tauseq.distance,
        lambda a, b: len(dict.fromkeys(a)) + len(dict.fromkeys(b)),
        tuples,
        lambda a, b, *_: _the_long_way(tauseq.distance)(a, b),
    )
    words = [[[f"word {code}" for code in side.tolist()] for side in pair] for pair in codes]
    yield _row(
        "Polars columns of 100,000 strings",
        "the same in pandas",
        lambda a, b, *_: tauseq.distance(a, b),
        lambda *columns: tauseq.distance(*columns[2:]),
        [(*map(polars.Series, pair), *map(pandas.Series, pair)) for pair in words],
        lambda a, b, *_: _the_long_way(tauseq.distance)(a, b),
    )


def variations() -> Iterator[Row]:
    yield from _short()
    for length in (10**5, 10**6):
        yield from _long(length)
    yield from _containers()
