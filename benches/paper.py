"""The experiments of the paper's section 4. Each row has its parameters and each contestant's seconds a call."""

import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tauseq

from . import peers
from .child import child
from .jpt import KINDS, Jpt
from .timing import Inputs, agreed, measure, measure_all

Row = dict[str, Any]
_RNG = np.random.default_rng(1905_02752)
_BY_SORTING = partial(tauseq.distance, algorithm="sort")


def _pairs(length: int, alphabet: int, elements: int) -> Inputs:
    """Uniformly random sequences against shuffled copies: too many for a branch predictor to learn."""
    sequences = _RNG.integers(alphabet, size=(max(2, elements // length), length), dtype=np.int32)
    return [(sequence, _RNG.permutation(sequence)) for sequence in sequences]


def _as(kind: str, codes: NDArray[Any]) -> Any:
    return codes.astype("<u4").tobytes().decode("utf-32-le", "surrogatepass") if kind == "str" else codes.astype(kind)


def warm_up(jpt: Jpt) -> None:
    for kind, length, alphabet in itertools.product(KINDS, (2**8, 2**14), (4, 256)):
        jpt.measure(kind, _pairs(length, alphabet, 2**18), [f"{index:08}" for index in range(256)])


def primitives(jpt: Jpt, quick: bool) -> Iterator[Row]:
    lengths, alphabets = ((8, 12, 17), (1, 4, 8)) if quick else (range(8, 18), range(9))
    with child("avx2") as avx2, child("portable") as portable:
        capped = {"avx2": avx2, "portable": portable}
        runs = {
            name: process.submit(tauseq.kernel).result() == name != tauseq.kernel() for name, process in capped.items()
        }
        for kind, power, exponent in itertools.product(KINDS[:3], lengths, alphabets):
            codes = _pairs(2**power, 4**exponent, 2**18)
            pairs = [(_as(kind, a), _as(kind, b)) for a, b in codes]
            timings = {"hash": measure(tauseq.distance, pairs), **jpt.measure(kind, codes)}
            timings["sort"] = measure(_BY_SORTING, pairs)
            for name, process in capped.items():
                timings[name] = process.submit(measure, tauseq.distance, pairs).result() if runs[name] else None
            # NumPy has no use for a str, and gets its code points.
            arrays = codes if kind == "str" else pairs
            # Only its results are needed, as a check, so one pass will do.
            timings["numpy"] = peers.numpy_scipy and measure_all(arrays, [peers.numpy_scipy], rounds=0)[0]
            floor = measure(peers.one_pass, arrays).seconds
            yield {"kind": kind, "length": 2**power, "alphabet": 4**exponent, "floor": floor, **agreed(timings)}


def strings(jpt: Jpt, quick: bool) -> Iterator[Row]:
    """High-cost strings differ in their last character alone, and low-cost ones in their first."""
    lengths, sizes = ((8, 14), (0, 5, 11)) if quick else (range(8, 15), range(12))
    for cost, power, exponent in itertools.product(("high", "low"), lengths, sizes):
        size = 2**exponent
        alphabet = ["\0" * (size - 1) + chr(code) if cost == "high" else chr(code) * size for code in range(256)]
        codes = _pairs(2**power, 256, 2**16)
        pairs = [tuple([alphabet[code] for code in sequence] for sequence in pair) for pair in codes]
        timings = {"hash": measure(tauseq.distance, pairs), **jpt.measure("strings", codes, alphabet)}
        timings["sort"] = measure(_BY_SORTING, pairs)
        yield {"cost": cost, "length": 2**power, "size": size, **agreed(timings)}
