"""Long numbers as they really are: with ties, in sorted runs, or with one dominant value."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

import tauseq
from tauseq import ranks

from . import peers
from .child import child, peak_bytes
from .near import Pair
from .paper import Row
from .timing import measure_all, race

_RNG = np.random.default_rng(10)
Array = NDArray[Any]

# To save time, `correlation` gets fewer rounds from the first length on, and a single pair from the second.
_LENGTH_FOR_FEWER_ROUNDS = 10**6
_LENGTH_FOR_ONE_PAIR = 10**7


def _one_tie(values: Array) -> Array:
    return np.append(values[:-1], values[0])


def _both(change: Callable[[Array], Array]) -> Callable[[Array, Array], Pair]:
    return lambda x, y: (change(x), change(y))


# Each function changes two normal vectors, of which the second is the first plus noise.
TIES: dict[str, Callable[[Array, Array], Pair]] = {
    "one tie": _both(_one_tie),
    "rounded to float32": _both(lambda values: values.astype(np.float32)),
    "rounded to two places": _both(lambda values: values.round(2)),
    "rounded to four places": _both(lambda values: values.round(4)),
    "prices in cents": lambda x, y: (np.exp(x + 4).round(2), np.exp(y + 3).round(2)),
    "grades against a score": lambda x, y: (x.round(), y),
    "half zeros": _both(lambda values: np.maximum(values, 0)),
}
_WITHOUT_TIES: dict[str, Callable[[Array, Array], Pair]] = {
    "no ties": lambda x, y: (x, y),
    "no ties, one sorted": lambda x, y: (np.sort(x), y[x.argsort()]),
}


def _related(length: int) -> Pair:
    x = _RNG.normal(size=length)
    return x, x + _RNG.normal(size=length)


def _tau(shape: str, pairs: list[Pair]) -> Row:
    length = len(pairs[0][0])
    rivals = {"tauseq": ranks.correlation, "scipy": peers.scipy_tau, "hyper": peers.hyper_corr}
    rounds = 5 if length < _LENGTH_FOR_FEWER_ROUNDS else 2
    times = race(pairs, rounds=rounds, tolerance=1e-9, **rivals)
    return {"shape": shape, "is_tied": shape in TIES, "length": length, **times}


def correlation(quick: bool) -> Iterator[Row]:
    longest = 10**5 if quick else 10**6
    other_lengths = (50, 1000) if quick else (50, 1000, 10**5, 10**7)
    changes = TIES | _WITHOUT_TIES
    cases = [(shape, longest) for shape in changes]
    cases += [("rounded to float32", length) for length in other_lengths]
    for shape, length in cases:
        count = max(3, 50_000 // length) if length < _LENGTH_FOR_ONE_PAIR else 1
        change = changes[shape]
        yield _tau(shape, [change(*_related(length)) for _ in range(count)])
    yield from _real_table()


def _real_table() -> Iterator[Row]:
    """Times the pixels of the two photographs that come with scikit-learn, which have 256 levels of each colour."""
    if peers.sample_images is None:
        return
    pixels = np.concatenate([image.reshape(-1, 3) for image in peers.sample_images().images]) / 255
    red, green, blue = map(np.ascontiguousarray, pixels.T)
    yield _tau("the colours of two photographs", [(red, green), (green, blue), (blue, red)])


def _logs(count: int) -> Callable[[Array], Array]:
    """Returns a function that deals sorted times at random into `count` logs, and joins the logs end to end."""
    return lambda times: times[_RNG.integers(count, size=len(times)).argsort(kind="stable")]


def _block_moved(times: Array) -> Array:
    start, first, second, end = np.split(times, [len(times) // 5, 3 * len(times) // 10, 4 * len(times) // 5])
    return np.concatenate([start, second, first, end])


_RUNS: dict[str, Callable[[Array], Array]] = {
    "one element comes last": lambda times: np.append(np.delete(times, len(times) // 10), times[len(times) // 10]),
    "a block has moved": _block_moved,
    "rotated": lambda times: np.roll(times, len(times) // 3),
    "newest first": lambda times: times[::-1].copy(),
    **{f"{count} logs, one after the other": _logs(count) for count in (2, 4, 8, 64)},
}


def runs(quick: bool) -> Iterator[Row]:
    length = 10**5 if quick else 10**6
    for shape, disturb in _RUNS.items():
        row: Row = {"shape": shape, "length": length}
        # In nanoseconds the times of a day are distinct. In seconds, most have a tie.
        for unit, ticks in (("distinct", 10**9), ("tied", 1)):
            times = [np.sort(_RNG.integers(86_400 * ticks, size=length)) + 1_700_000_000 * ticks for _ in range(3)]
            pairs = [(disturb(day), day) for day in times]
            row[f"distance {unit}"] = race(pairs, rounds=3, tauseq=tauseq.distance, numpy=peers.numpy_scipy)
            singles = [pair[:1] for pair in pairs]
            row[f"inversions {unit}"] = race(singles, rounds=3, tauseq=tauseq.inversions, numpy=peers.sort_and_count)
        yield row


def _with_dominant(length: int, share: float, value: float) -> Pair:
    a = np.where(_RNG.random(length) < share, value, _RNG.normal(size=length))
    return a, _RNG.permutation(a)


def _memory(length: int, share: float, value: float, algorithm: Any) -> float:
    pair = _with_dominant(length, share, value)
    return peak_bytes(lambda: tauseq.distance(*pair, algorithm=algorithm)) / length


def dominant(quick: bool) -> Iterator[Row]:
    length = 10**6
    cases = [(0.005, 0.0), (0.05, np.nan), (0.5, 0.0), (0.7, np.nan), (0.9, 0.0)]
    if quick:
        cases = [cases[0], cases[-1]]
    for share, value in cases:
        row: Row = {"share": share, "value": "NaN" if np.isnan(value) else "zeros"}
        inputs = [(_with_dominant(length, share, value), _with_dominant(length, 0, value)) for _ in range(2)]
        for algorithm in ("hash", "sort"):
            distance = partial(tauseq.distance, algorithm=algorithm)
            calls = [lambda own, _, call=distance: call(*own), lambda _, plain, call=distance: call(*plain)]
            ours, plain = measure_all(inputs, calls, 7)
            if peers.numpy_scipy:
                assert ours.results == [peers.numpy_scipy(*own) for own, _ in inputs]
            with child() as process:
                memory = process.submit(_memory, length, share, value, algorithm).result()
            row[algorithm] = {"ratio": ours.seconds / plain.seconds, "memory": memory}
        yield row


def few_floats(quick: bool) -> Iterator[Row]:
    """Times `inversions` of few distinct floats, beside whole numbers in the same order."""
    lengths = (10**4, 10**5) if quick else (10**4, 10**5, 10**6)
    for length in lengths:
        for distinct in (8, 100, 1000):
            count = max(3, 300_000 // length)
            integers = _RNG.integers(distinct, size=(count, length))
            levels = np.sort(_RNG.normal(size=distinct))
            inputs = list(zip(levels[integers], integers, strict=True))
            times = race(
                inputs, tauseq=lambda own, _: tauseq.inversions(own), integers=lambda _, own: tauseq.inversions(own)
            )
            yield {"length": length, "distinct": distinct, **times}


def rolling(quick: bool) -> Iterator[Row]:
    windows = (30, 200) if quick else (30, 200, 1000, 5000)
    length = 10**5 if quick else 10**6
    for window in windows:
        x, y = _related(length)
        gaps = np.where(_RNG.random(length) < 0.05, np.nan, x.round(1))
        roll = partial(ranks.rolling_correlation, window=window, min_periods=2)
        tidy, untidy = measure_all([()], [partial(roll, x, y), partial(roll, gaps, y.round(1))])
        # The windows one by one would take minutes, so only the first ones are timed.
        count = 3_000_000 // window
        views = [sliding_window_view(series, window)[:count] for series in (x, y)]
        [one_by_one] = measure_all([()], [partial(ranks.correlation, *views, axis=1)])
        np.testing.assert_array_equal(tidy.results[0][window - 1 :][:count], one_by_one.results[0])
        times = {"tauseq": tidy.seconds / length, "untidy": untidy.seconds / length}
        yield {"window": window, "views": one_by_one.seconds / len(views[0]), **times}
