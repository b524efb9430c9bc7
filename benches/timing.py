"""Timing contestants on the same inputs, and checking that they agree."""

import itertools
import math
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

Inputs = Sequence[tuple[Any, ...]]

# In each round a function repeats its pass for this long, so that a fast function gives many samples.
_SECONDS_IN_A_TURN = 0.015
# JPT's results are 32-bit and overflow, so they are compared modulo this number.
_JPT_MODULUS = 2**32


class Timing(NamedTuple):
    seconds: float  # The time of one call.
    results: list[Any]


def measure_all(inputs: Inputs, functions: Sequence[Callable[..., Any]], rounds: int = 3) -> list[Timing]:
    """Times each function by its median pass over `inputs`, after a first pass that warms up and gives the results.

    The functions take turns, so that a slow spell of the machine hits them all. With no rounds, the first pass
    stands alone.
    """

    def one_pass(function: Callable[..., Any]) -> tuple[float, list[Any]]:
        start = time.perf_counter()
        results = list(itertools.starmap(function, inputs))
        return time.perf_counter() - start, results

    firsts = [one_pass(function) for function in functions]
    passes: list[list[float]] = [[] for _ in functions]
    for _ in range(rounds):
        for function, seconds in zip(functions, passes, strict=True):
            end = time.perf_counter() + _SECONDS_IN_A_TURN
            while time.perf_counter() < end:
                seconds.append(one_pass(function)[0])
    timings = []
    for seconds, (first, results) in zip(passes, firsts, strict=True):
        typical = statistics.median(seconds) if seconds else first
        timings.append(Timing(typical / len(inputs), results))
    return timings


def measure(function: Callable[..., Any], inputs: Inputs) -> Timing:
    return measure_all(inputs, [function])[0]


def agreed(timings: dict[str, Timing | None], tolerance: float = 0) -> dict[str, float]:
    """Returns each contestant's seconds, or NaN if it was skipped. All must have the first contestant's results."""
    expected = next(timing.results for timing in timings.values() if timing)
    for name, timing in timings.items():
        if timing is None:
            continue
        for actual, wanted in zip(timing.results, expected, strict=True):
            if name.startswith("jpt"):
                actual = actual % _JPT_MODULUS
                wanted = wanted % _JPT_MODULUS
            if not np.all(abs(actual - wanted) <= tolerance):
                raise AssertionError(f"{name} gives {actual}, not {wanted}")
    return {name: timing.seconds if timing else math.nan for name, timing in timings.items()}


def race(inputs: Inputs, *, rounds: int = 5, tolerance: float = 0, **contestants: Any) -> dict[str, float]:
    """Times and checks the contestants. A contestant that is None is skipped."""
    present = {name: function for name, function in contestants.items() if function}
    measured = measure_all(inputs, list(present.values()), rounds)
    timings = dict(zip(present, measured, strict=True))
    return agreed({name: timings.get(name) for name in contestants}, tolerance)


def geometric_mean(values: Iterable[float]) -> float:
    return math.exp(statistics.fmean(map(math.log, values)))
