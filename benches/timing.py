"""Timing contestants on the same inputs, and checking that they agree."""

import itertools
import math
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

Inputs = Sequence[tuple[Any, ...]]


class Timing(NamedTuple):
    seconds: float  # For one call.
    results: list[Any]


def measure_all(inputs: Inputs, functions: Sequence[Callable[..., Any]], rounds: int = 3) -> list[Timing]:
    """The median pass over all inputs, after one that warms up and gives the results.

    The functions take turns, so that a slow spell of the machine hits them all. With no rounds, the first pass
    stands alone.
    """

    def one_pass(function: Callable[..., Any]) -> tuple[float, list[Any]]:
        start = time.perf_counter()
        results = list(itertools.starmap(function, inputs))
        return time.perf_counter() - start, results

    firsts = [one_pass(function) for function in functions]
    passes: list[list[float]] = [[] for _ in functions]
    for _, (function, seconds) in itertools.product(range(rounds), zip(functions, passes, strict=True)):
        end = time.perf_counter() + 0.015
        while time.perf_counter() < end:
            seconds.append(one_pass(function)[0])
    return [
        Timing(statistics.median(seconds or [first]) / len(inputs), results)
        for seconds, (first, results) in zip(passes, firsts, strict=True)
    ]


def measure(function: Callable[..., Any], inputs: Inputs) -> Timing:
    return measure_all(inputs, [function])[0]


def agreed(timings: dict[str, Timing | None], tolerance: float = 0) -> dict[str, float]:
    """The seconds of each contestant, or NaN for one that was skipped. All must have the first one's results."""
    expected = next(timing.results for timing in timings.values() if timing)
    for name, timing in timings.items():
        for actual, wanted in zip(timing.results, expected, strict=True) if timing else ():
            if name.startswith("jpt"):  # Its results are 32-bit.
                actual, wanted = actual % 2**32, wanted % 2**32
            if not np.all(abs(actual - wanted) <= tolerance):
                raise AssertionError(f"{name} gives {actual}, not {wanted}")
    return {name: timing.seconds if timing else math.nan for name, timing in timings.items()}


def race(inputs: Inputs, *, rounds: int = 5, tolerance: float = 0, **contestants: Any) -> dict[str, float]:
    """Times and checks the contestants. One that is None is skipped."""
    present = {name: function for name, function in contestants.items() if function}
    timings = dict(zip(present, measure_all(inputs, list(present.values()), rounds), strict=True))
    return agreed({name: timings.get(name) for name in contestants}, tolerance)


def geometric_mean(values: Iterable[float]) -> float:
    return math.exp(statistics.fmean(map(math.log, values)))
