"""`inversions`, and the distance to a sorted side, on shuffled and nearly sorted input and on sorted runs."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tauseq
from polars_if_present import pl
from shapes import ORDERS, VALUES, with_specials
from support import by_scipy, inversions_by_scipy, paths_of, quadratic


@given(
    st.one_of(
        st.lists(elements) for elements in (st.integers(), st.floats(allow_nan=False), st.text("ab", max_size=3))
    ),
    st.booleans(),
)
def test_inversions(a, reverse):
    assert tauseq.inversions(a, reverse=reverse) == quadratic(a, sorted(a, reverse=reverse))
    keys = [len(str(x)) for x in a]
    expected = quadratic(keys, sorted(keys, reverse=reverse))
    assert tauseq.inversions(a, key=lambda x: len(str(x)), reverse=reverse) == expected


def test_inversions_need_an_order():
    with pytest.raises(TypeError, match="not supported"):
        tauseq.inversions([1, "1"])
    with pytest.raises(ValueError, match="missing"):
        tauseq.inversions([(1, 2.0), (1, math.nan)])
    with pytest.raises(TypeError, match="time zone"):
        tauseq.inversions([pd.Timestamp(0), pd.Timestamp(0, tz="UTC")])


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("values", ["ids", "unsigned ids", "ids with repeats", "whole, then a fraction", "bytes"])
@pytest.mark.parametrize("length", [50, 3000, 20_001])
def test_nearly_sorted(rng, length, values, order):
    a = np.sort(VALUES[values](rng, length))[ORDERS[order](rng, length)]
    expected = inversions_by_scipy(a)
    assert tauseq.inversions(a) == tauseq.inversions(a[::-1], reverse=True) == tauseq.inversions(a.tolist()) == expected


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("position", [0, 1000, -1])
def test_sorted_except_for_a_missing_value(position, reverse):
    numbers = np.arange(5000)
    if reverse:
        numbers = numbers[::-1]
    floats = numbers.astype(float)
    times = numbers.astype("M8[s]")
    floats[position] = np.nan
    times[position] = "NaT"
    for values in (floats, floats.tolist(), times, pd.Series(floats, dtype="Int64")):
        with pytest.raises(ValueError, match="missing"):
            tauseq.inversions(values, reverse=reverse)


def logs(count):
    """Returns a function that deals sorted times at random into `count` logs, and puts the logs end to end."""

    def disturb(times, rng):
        log_of_time = rng.integers(count, size=len(times))
        return times[log_of_time.argsort(kind="stable")]

    return disturb


RUNS = {
    "one late": lambda times, _: np.append(np.delete(times, 1000), times[1000]),
    "one early": lambda times, _: np.append(times[-1000], np.delete(times, -1000)),
    "a block moved": lambda times, _: np.concatenate([times[:500], times[9000:15000], times[500:9000], times[15000:]]),
    "rotated": lambda times, _: np.roll(times, 7000),
    "newest first": lambda times, _: times[::-1],
    "up and down": lambda times, _: np.append(times[::2], times[1::2][::-1]),
    "two logs": logs(2),
    "seven logs": logs(7),
}
TIMES = {
    "nanoseconds": lambda rng: rng.integers(2**62, size=20_000),
    "seconds with ties": lambda rng: rng.integers(3000, size=20_000).astype("M8[s]"),
    "floats": lambda rng: with_specials(rng.normal(size=20_000), rng),
}


@pytest.mark.parametrize("make", TIMES.values(), ids=TIMES)
@pytest.mark.parametrize("disturb", RUNS.values(), ids=RUNS)
def test_sorted_runs(rng, make, disturb):
    times = np.sort(make(rng))
    a = disturb(times, rng)
    max_distance = tauseq.max_distance(a)
    expected = by_scipy(a, times)
    assert tauseq.inversions(a) == tauseq.distance(a, times) == tauseq.distance(times, a) == expected
    assert tauseq.inversions(a, reverse=True) == tauseq.distance(a, times[::-1]) == max_distance - expected
    assert tauseq.normalized_distance(a, times) == expected / max_distance
    assert paths_of(tauseq.inversions, a) in (["Runs"], ["NearlySorted"])
    assert "Runs" in paths_of(tauseq.distance, a, times[::-1]) + paths_of(tauseq.distance, a, times)


def test_runs_in_other_containers_and_with_faults(rng):
    times = np.sort(rng.random(10_000))
    a = np.roll(times, 3000)
    for make in (np.ndarray.tolist, pd.Series, pl.Series):
        assert tauseq.distance(make(a), make(times)) == tauseq.inversions(make(a)) == 3000 * 7000
        assert "Runs" in paths_of(tauseq.distance, make(a), make(times))
    with pytest.raises(tauseq.MismatchError):
        tauseq.distance(a, np.append(times[:-1], 2))
    with pytest.raises(ValueError, match="missing value at position 2999"):
        tauseq.inversions(np.where(a == times[-1], np.nan, a))
