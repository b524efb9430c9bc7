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
from .timing import Inputs, Timing, agreed, measure, measure_all

Row = dict[str, Any]
_RNG = np.random.default_rng(1905_02752)
_BY_SORTING = partial(tauseq.distance, algorithm="sort")


def _pairs(length: int, alphabet: int, elements: int) -> Inputs:
    """Returns uniformly random sequences, each with a shuffled copy.

    The sequences have about `elements` elements in all, which should be too many for a branch predictor to learn.
    """
    count = max(2, elements // length)
    sequences = _RNG.integers(alphabet, size=(count, length), dtype=np.int32)
    return [(sequence, _RNG.permutation(sequence)) for sequence in sequences]


def _as(kind: str, codes: NDArray[Any]) -> Any:
    if kind == "str":
        return codes.astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")
    return codes.astype(kind)


def warm_up(jpt: Jpt) -> None:
    for kind, length, alphabet in itertools.product(KINDS, (2**8, 2**14), (4, 256)):
        jpt.measure(kind, _pairs(length, alphabet, 2**18), [f"{index:08}" for index in range(256)])


def primitives(jpt: Jpt, quick: bool) -> Iterator[Row]:
    length_powers = (8, 12, 17) if quick else range(8, 18)
    alphabet_powers = (1, 4, 8) if quick else range(9)
    with child("avx2") as avx2, child("portable") as portable:
        capped = {"avx2": avx2, "portable": portable}
        # A capped kernel is timed if the machine has it, and if it is not the default kernel anyway.
        is_timed = {}
        for name, process in capped.items():
            chosen = process.submit(tauseq.kernel).result()
            is_timed[name] = chosen == name and name != tauseq.kernel()
        for kind, length_power, alphabet_power in itertools.product(KINDS[:3], length_powers, alphabet_powers):
            length = 2**length_power
            alphabet = 4**alphabet_power
            codes = _pairs(length, alphabet, 2**18)
            pairs = [(_as(kind, a), _as(kind, b)) for a, b in codes]
            timings: dict[str, Timing | None] = {"hash": measure(tauseq.distance, pairs)}
            timings |= jpt.measure(kind, codes)
            timings["sort"] = measure(_BY_SORTING, pairs)
            for name, process in capped.items():
                timings[name] = process.submit(measure, tauseq.distance, pairs).result() if is_timed[name] else None
            # NumPy has no use for a str, and gets its code points.
            arrays = codes if kind == "str" else pairs
            # Only NumPy's results are needed, as a check, so one pass will do.
            timings["numpy"] = measure_all(arrays, [peers.numpy_scipy], rounds=0)[0] if peers.numpy_scipy else None
            floor = measure(peers.one_pass, arrays).seconds
            yield {"kind": kind, "length": length, "alphabet": alphabet, "floor": floor, **agreed(timings)}


def strings(jpt: Jpt, quick: bool) -> Iterator[Row]:
    """High-cost strings differ in their last character alone, and low-cost ones in their first."""
    length_powers = (8, 14) if quick else range(8, 15)
    size_powers = (0, 5, 11) if quick else range(12)
    for cost, length_power, size_power in itertools.product(("high", "low"), length_powers, size_powers):
        length = 2**length_power
        size = 2**size_power
        if cost == "high":
            alphabet = ["\0" * (size - 1) + chr(code) for code in range(256)]
        else:
            alphabet = [chr(code) * size for code in range(256)]
        codes = _pairs(length, 256, 2**16)
        pairs = [tuple([alphabet[code] for code in sequence] for sequence in pair) for pair in codes]
        timings: dict[str, Timing | None] = {"hash": measure(tauseq.distance, pairs)}
        timings |= jpt.measure("strings", codes, alphabet)
        timings["sort"] = measure(_BY_SORTING, pairs)
        yield {"cost": cost, "length": length, "size": size, **agreed(timings)}
