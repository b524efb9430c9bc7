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
from .timing import Inputs, measure_all

_RNG = np.random.default_rng(9)
# A pass has several pairs with about this many elements in all, so that the branch predictor cannot learn them.
_NEAR_ELEMENTS_IN_A_PASS = 500_000
Pair = tuple[NDArray[Any], NDArray[Any]]


def jostled(a: NDArray[Any], share: float, reach: float) -> Pair:
    """Returns `a`, and a copy in which `share` of the elements have moved by about `reach` places."""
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


def _check(call: str, pairs: list[Pair], results: list[Any]) -> None:
    if peers.numpy_scipy is None:
        return
    for (a, b), result in zip(pairs, results, strict=True):
        divisor = tauseq.max_distance(a) if call == "normalized_distance" else 1
        assert result == peers.numpy_scipy(a, b) / divisor


def _rows(
    work: str, call: str, values: str, length: int, convert: Callable[[NDArray[Any]], Any] = np.asarray
) -> Iterator[Row]:
    """Times the function named `call` after each change. `convert` puts an array into the container to be timed."""
    function = getattr(tauseq, call)
    count = max(2, _NEAR_ELEMENTS_IN_A_PASS // length)
    for change, make in _CHANGES.items():
        originals = (_VALUES[values](length) for _ in range(count))
        # An input has the two arrays for the floor, and then the arguments of `function`.
        inputs: Inputs
        if call == "inversions":
            pairs = [make(np.sort(a)) for a in originals]
            inputs = [(a, b, b) for a, b in pairs]
        else:
            pairs = [make(a) for a in originals]
            inputs = [(a, b, convert(a), convert(b)) for a, b in pairs]
        ours, floor = measure_all(inputs, [lambda _, __, *own: function(*own), lambda a, b, *_: peers.one_pass(a, b)])
        _check(call, pairs, ours.results)
        yield {"work": work, "change": change, "length": length, "tauseq": ours.seconds, "floor": floor.seconds}


def near(quick: bool) -> Iterator[Row]:
    lengths = (10**5,) if quick else (10**5, 10**6)
    for call, values, length in itertools.product(("distance", "inversions"), ("64-bit ids", "floats"), lengths):
        yield from _rows(f"`{call}`, {values}", call, values, length)
    longest = lengths[-1]
    yield from _rows("`distance`, 32-bit ids", "distance", "32-bit ids", longest)
    yield from _rows("`distance`, a str", "distance", "letters", longest, lambda a: a.tobytes().decode())
    yield from _rows("`distance`, a list of floats", "distance", "floats", longest, np.ndarray.tolist)
    yield from _rows("`normalized_distance`, 64-bit ids", "normalized_distance", "64-bit ids", longest)
