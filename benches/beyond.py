"""One pair at a time, in shapes and sizes that the paper did not try."""

import contextlib
import ctypes
import itertools
import math
import string
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tauseq

from . import peers
from .child import child
from .paper import Row
from .timing import measure, measure_all, race

_RNG = np.random.default_rng(2)
_ON_TWO = partial(tauseq.distance, workers=2)
Pair = tuple[NDArray[Any], NDArray[Any]]


def zipf(length: int, vocabulary: int = 50_000) -> NDArray[np.int64]:
    weights = 1 / np.arange(1, vocabulary + 1)
    return _RNG.choice(vocabulary, length, p=weights / weights.sum())


def _shuffled(a: NDArray[Any]) -> Pair:
    return a, _RNG.permutation(a)


def _nearly_equal(length: int) -> Pair:
    """One element in a hundred has moved by a few places."""
    a = _RNG.permutation(length)
    moved = np.arange(length) + (_RNG.random(length) < 0.01) * _RNG.normal(0, 10, length)
    return a, a[moved.argsort(kind="stable")]


def _ids(count: int) -> NDArray[np.int64]:
    return _RNG.integers(-(2**63), 2**63, count)


SHAPES: dict[str, Callable[[int], Pair]] = {
    "alphabet of 65,536": lambda n: _shuffled(_RNG.integers(65_536, size=n)),
    "sparse 64-bit ids": lambda n: _shuffled(_RNG.choice(_ids(min(n // 4, 65_536)), n)),
    "Zipf frequencies": lambda n: _shuffled(zipf(n)),
    "permutation": lambda n: _shuffled(_RNG.permutation(n)),
    "distinct 64-bit ids": lambda n: _shuffled(_ids(n)),
    "distinct floats": lambda n: _shuffled(_RNG.normal(size=n)),
    "nearly equal": _nearly_equal,
}
LARGE = ("alphabet of 65,536", "sparse 64-bit ids", "permutation", "distinct 64-bit ids")


def _against_numpy(make: Callable[[int], Pair], length: int) -> Row:
    pairs = [make(length) for _ in range(max(2, 300_000 // length))]
    times = race(pairs, tauseq=tauseq.distance, numpy=peers.numpy_scipy)
    return {"length": length, "floor": measure(peers.one_pass, pairs).seconds, **times}


def _uniform(alphabet: int, length: int) -> Pair:
    return _shuffled(_RNG.integers(alphabet, size=length))


def int64() -> Iterator[Row]:
    for length, alphabet in itertools.product((2**12, 2**17), (4, 256, 65_536)):
        yield _against_numpy(partial(_uniform, alphabet), length)


def shapes(quick: bool) -> Iterator[Row]:
    for shape, power in itertools.product(SHAPES, (3, 5) if quick else range(3, 7)):
        yield {"shape": shape, **_against_numpy(SHAPES[shape], 10**power)}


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
        yield {"keys": name, **race(pairs, hash=tauseq.distance, sort=partial(tauseq.distance, algorithm="sort"))}


def _peak_bytes(call: Callable[[], object]) -> float:
    """How far the call raises the resident memory. NaN except on Linux."""

    def read(name: str) -> int:
        return 1024 * int(Path("/proc/self/status").read_text().split(name)[1].split()[0])

    try:
        Path("/proc/self/clear_refs").write_text("5")
    except OSError:
        return math.nan
    before = read("VmRSS:")
    call()
    return read("VmHWM:") - before


def _large(shape: str, length: int) -> Row:
    pair = SHAPES[shape](length)
    _release_free_memory()
    memory = _peak_bytes(lambda: tauseq.distance(*pair)) / length
    times = race([pair], rounds=3 if length > 10**7 else 15, tauseq=tauseq.distance, two=_ON_TWO)
    # The peer takes up to a minute a pass.
    peer = peers.numpy_scipy and measure_all([pair], [peers.numpy_scipy], 0 if length > 10**6 else 3)[0]
    assert not peer or peer.results == [tauseq.distance(*pair)]
    return {"shape": shape, "length": length, "memory": memory, **times, "numpy": peer.seconds if peer else math.nan}


def _release_free_memory() -> None:
    """Or the call would reuse pages left over from making its input, and seem to need fewer."""
    with contextlib.suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


def large(quick: bool) -> Iterator[Row]:
    for shape, power in itertools.product(LARGE, (6,) if quick else (6, 7, 8)):
        with child() as process:
            yield process.submit(_large, shape, 10**power).result()


def words() -> Row:
    letters = _RNG.choice(list(string.ascii_lowercase), (20_000, 9))
    pairs = [("".join(word), "".join(_RNG.permutation(word))) for word in letters]
    ours, *peer = measure_all(pairs, [tauseq.distance, *filter(None, [peers.levenshtein])], 40)
    assert ours.results == [tauseq.distance(list(a), list(b), algorithm="sort") for a, b in pairs]
    return {"tauseq": ours.seconds, "rapidfuzz": peer[0].seconds if peer else math.nan}


def correlation() -> Iterator[Row]:
    for length in (50, 1_000, 100_000):
        pairs = [(x, x + _RNG.normal(size=length)) for x in _RNG.normal(size=(max(3, 50_000 // length), length))]
        ours = tauseq.ranks.correlation
        yield {
            "length": length,
            **race(pairs, tolerance=1e-9, tauseq=ours, scipy=peers.scipy_tau, hyper=peers.hyper_corr),
        }
