"""Near copies and nearly sorted input, against the time that it takes to read them."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tauseq

from . import peers
from .paper import Row
from .timing import measure_all

_RNG = np.random.default_rng(9)
Pair = tuple[NDArray[Any], NDArray[Any]]


def jostled(a: NDArray[Any], share: float, reach: float) -> Pair:
    """With a copy in which that share of the elements has moved by about so many places."""
    places = _RNG.normal(0, reach, len(a))
    places *= _RNG.random(len(a)) < share
    places += np.arange(len(a))
    return a, a[places.argsort(kind="stable")]


_CHANGES: dict[str, Callable[[NDArray[Any]], Pair]] = {
    "equal": lambda a: (a, a.copy()),
    "1% moved by about 5": partial(jostled, share=0.01, reach=5),
    "all moved by about 30": partial(jostled, share=1, reach=30),
    "20 moved anywhere": lambda a: jostled(a, 20 / len(a), len(a) / 3),
}
_VALUES: dict[str, Callable[[int], NDArray[Any]]] = {
    "64-bit ids": lambda n: _RNG.integers(-(2**63), 2**63, n),
    "floats": lambda n: _RNG.normal(size=n),
    "32-bit ids": lambda n: _RNG.integers(2**31, size=n, dtype=np.int32),
    "letters": lambda n: _RNG.integers(97, 123, n, np.uint8),
}


def _row(call: str, values: str, length: int, pour: Callable[[NDArray[Any]], Any] = np.asarray) -> Iterator[Row]:
    function, is_sorted = getattr(tauseq, call), call == "inversions"
    for change, make in _CHANGES.items():
        originals = (_VALUES[values](length) for _ in range(max(2, 500_000 // length)))
        pairs = [make(np.sort(a) if is_sorted else a) for a in originals]
        inputs = [(a, b, *((b,) if is_sorted else (pour(a), pour(b)))) for a, b in pairs]
        ours, floor = measure_all(inputs, [lambda _, __, *own: function(*own), lambda a, b, *_: peers.one_pass(a, b)])
        for (a, b), result in zip(pairs, ours.results, strict=True) if peers.numpy_scipy else ():
            most = tauseq.max_distance(a) if call == "normalized_distance" else 1
            assert peers.numpy_scipy and result == peers.numpy_scipy(a, b) / most
        yield {"change": change, "length": length, "tauseq": ours.seconds, "floor": floor.seconds}


def near(quick: bool) -> Iterator[Row]:
    lengths = (10**5,) if quick else (10**5, 10**6)
    for call, values, length in itertools.product(("distance", "inversions"), ("64-bit ids", "floats"), lengths):
        yield from ({"work": f"`{call}`, {values}", **row} for row in _row(call, values, length))
    others = {
        "`distance`, 32-bit ids": _row("distance", "32-bit ids", lengths[-1]),
        "`distance`, a str": _row("distance", "letters", lengths[-1], lambda a: a.tobytes().decode()),
        "`distance`, a list of floats": _row("distance", "floats", lengths[-1], np.ndarray.tolist),
        "`normalized_distance`, 64-bit ids": _row("normalized_distance", "64-bit ids", lengths[-1]),
    }
    yield from ({"work": work, **row} for work, rows in others.items() for row in rows)
