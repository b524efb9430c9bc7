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
_ON_TWO = partial(tauseq.distance, workers=2)


def zipf(length: int, vocabulary: int = 50_000) -> NDArray[np.int64]:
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
    pairs = [make(length) for _ in range(max(2, 300_000 // length))]
    times = race(pairs, rounds=3, tauseq=tauseq.distance, numpy=peers.numpy_scipy)
    return {"length": length, **times}


def shapes(shapes: Shapes, quick: bool) -> Iterator[Row]:
    for shape, length in itertools.product(shapes, (3000, 10**5) if quick else (3000, 10**4, 10**5, 10**6)):
        yield {"shape": shape, **_against_numpy(shapes[shape], length)}


def patterns() -> Iterator[Row]:
    """Keys that weak hashes fold together, against random ones."""
    n = 10**6
    keys = {
        "random": _ids(n),
        "multiples of 2³²": np.arange(n) << 32,
        "floats that differ in high bits": ((np.arange(n) + 1) << 42).view(float),
    }
    for name, values in keys.items():
        pairs = [_shuffled(_RNG.permutation(values))]
        # Sorting is there to check the result.
        yield {"keys": name, **race(pairs, hash=tauseq.distance, sort=partial(tauseq.distance, algorithm="sort"))}


def _large(shape: str, length: int) -> Row:
    pair = SHAPES[shape](length)
    memory = peak_bytes(lambda: tauseq.distance(*pair)) / length
    times = race([pair], rounds={10**6: 15, 10**7: 3}.get(length, 0), tauseq=tauseq.distance, two=_ON_TWO)
    # At 10⁸ the peer would take a minute a pass.
    peer = (
        length < 10**8 and peers.numpy_scipy and measure_all([pair], [peers.numpy_scipy], 0 if length > 10**6 else 3)[0]
    )
    assert not peer or peer.results == [tauseq.distance(*pair)]
    return {"shape": shape, "length": length, "memory": memory, **times, "numpy": peer.seconds if peer else math.nan}


def large(quick: bool) -> Iterator[Row]:
    for shape, power in itertools.product(LARGE, (6,) if quick else (6, 7, 8)):
        with child() as process:
            yield process.submit(_large, shape, 10**power).result()
