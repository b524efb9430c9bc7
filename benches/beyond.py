"""One pair at a time, in shapes and sizes that the paper did not try."""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tauseq

from . import peers
from .child import child, peak_bytes
from .near import Pair, jostled
from .paper import Row
from .timing import measure_all, race

_RNG = np.random.default_rng(2)
_ON_TWO_THREADS = partial(tauseq.distance, workers=2)
# A pass has several pairs with about this many elements in all, so that the branch predictor cannot learn them.
_SHUFFLED_ELEMENTS_IN_A_PASS = 300_000
# At this length the peer would take a minute a pass.
TOO_LONG_FOR_NUMPY = 10**8
# The longer a large pair is, the fewer rounds it gets. A length that is not listed is timed in one pass.
_OUR_ROUNDS_BY_LENGTH = {10**6: 15, 10**7: 3}
_PEER_ROUNDS_BY_LENGTH = {10**6: 3}


def zipf(length: int, vocabulary: int = 50_000) -> NDArray[np.int64]:
    """Returns `length` word numbers, each drawn with a chance that is inversely proportional to its rank."""
    weights = 1 / np.arange(1, vocabulary + 1)
    return _RNG.choice(vocabulary, length, p=weights / weights.sum())


def _shuffled(a: NDArray[Any]) -> Pair:
    return a, _RNG.permutation(a)


def _ids(count: int) -> NDArray[np.int64]:
    return _RNG.integers(-(2**63), 2**63, count)


Shapes = dict[str, Callable[[int], Pair]]

# Whole numbers that lie close together are their own labels, and all other numbers are hashed.
NARROW: Shapes = {
    "4 symbols": lambda n: _shuffled(_RNG.integers(4, size=n)),
    "65,536 symbols": lambda n: _shuffled(_RNG.integers(65_536, size=n)),
    "word numbers with Zipf frequencies": lambda n: _shuffled(zipf(n)),
    "permutation": lambda n: _shuffled(_RNG.permutation(n)),
}
HASHED: Shapes = {
    "distinct 64-bit ids": lambda n: _shuffled(_ids(n)),
    "64-bit ids with repeats": lambda n: _shuffled(_RNG.choice(_ids(min(n // 4, 65_536)), n)),
    "heavy-tailed integers": lambda n: _shuffled(_RNG.zipf(1.2, n)),
    "floats rounded to three places": lambda n: _shuffled(_RNG.normal(size=n).round(3)),
    "eight different floats": lambda n: _shuffled(_RNG.choice(_RNG.normal(size=8), n)),
    "distinct floats": lambda n: _shuffled(_RNG.normal(size=n)),
}
SHAPES: Shapes = {**NARROW, **HASHED, "ids, all moved by about 30": lambda n: jostled(_ids(n), 1, 30)}
LARGE = (
    "65,536 symbols",
    "permutation",
    "64-bit ids with repeats",
    "distinct 64-bit ids",
    "ids, all moved by about 30",
)


def _against_numpy(make: Callable[[int], Pair], length: int) -> Row:
    count = max(2, _SHUFFLED_ELEMENTS_IN_A_PASS // length)
    pairs = [make(length) for _ in range(count)]
    times = race(pairs, rounds=3, tauseq=tauseq.distance, numpy=peers.numpy_scipy)
    return {"length": length, **times}


def shapes(shapes: Shapes, quick: bool) -> Iterator[Row]:
    lengths = (3000, 10**5) if quick else (3000, 10**4, 10**5, 10**6)
    for shape, length in itertools.product(shapes, lengths):
        yield {"shape": shape, **_against_numpy(shapes[shape], length)}


def patterns() -> Iterator[Row]:
    """Times keys that weak hashes fold together, and random keys for comparison."""
    n = 10**6
    keys = {
        "random": _ids(n),
        "multiples of 2³²": np.arange(n) << 32,
        "floats that differ in high bits": ((np.arange(n) + 1) << 42).view(float),
    }
    for name, values in keys.items():
        pairs = [_shuffled(_RNG.permutation(values))]
        # Sorting is there to check the result.
        times = race(pairs, hash=tauseq.distance, sort=partial(tauseq.distance, algorithm="sort"))
        yield {"keys": name, **times}


def _large(shape: str, length: int) -> Row:
    pair = SHAPES[shape](length)
    memory = peak_bytes(lambda: tauseq.distance(*pair)) / length
    rounds = _OUR_ROUNDS_BY_LENGTH.get(length, 0)
    times = race([pair], rounds=rounds, tauseq=tauseq.distance, two=_ON_TWO_THREADS)
    peer_seconds = math.nan
    if length < TOO_LONG_FOR_NUMPY and peers.numpy_scipy:
        [peer] = measure_all([pair], [peers.numpy_scipy], _PEER_ROUNDS_BY_LENGTH.get(length, 0))
        assert peer.results == [tauseq.distance(*pair)]
        peer_seconds = peer.seconds
    return {"shape": shape, "length": length, "memory": memory, **times, "numpy": peer_seconds}


def large(quick: bool) -> Iterator[Row]:
    """Measures each large pair in a new process, so that earlier work does not hide its peak memory."""
    powers = (6,) if quick else (6, 7, 8)
    for shape, power in itertools.product(LARGE, powers):
        with child() as process:
            yield process.submit(_large, shape, 10**power).result()
