"""Long numbers with ties, sorted runs or a dominant value, against SciPy, on each path that they may take."""

import itertools
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tauseq
from polars_if_present import pl
from support import by_scipy, in_child, paths_of
from tauseq import ranks

LONG = 140_000


def with_specials(values, rng):
    return np.where(rng.random(len(values)) < 0.1, rng.choice([-np.inf, np.inf, 0.0, -0.0], len(values)), values)


VECTORS = {
    "no ties": lambda values, _: values,
    "one tie, far apart": lambda values, _: np.append(values[:-1], values[0]),
    "neighbours in the last bit": lambda values, _: 1 + (np.abs(values) * 1e5).round() * np.finfo(float).eps,
    "float32": lambda values, _: values.astype(np.float32),
    "two places": lambda values, _: values.round(2),
    "grades": lambda values, _: values.round(),
    "half zeros": lambda values, _: np.maximum(values, 0),
    "infinities and signed zeros": with_specials,
    "all equal": lambda values, _: np.full(len(values), 0.5),
    "a time axis with ties": lambda values, _: np.arange(len(values)) // 3 * 10**9,
    "ranks": lambda values, _: values.argsort().argsort(),
    "large unsigned ids": lambda values, _: values.view(np.uint64) | np.uint64(2**20 - 1),
    "with gaps": lambda values, rng: np.where(rng.random(len(values)) < 0.02, np.nan, values.round(5)),
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:One or more sample|An input array is constant")
@pytest.mark.parametrize(("first", "second"), list(itertools.combinations_with_replacement(VECTORS, 2)))
def test_tau_with_ties(rng, first, second):
    base = rng.normal(size=LONG)
    # A weak correlation keeps the p-value above 0, so that it tests the ties too.
    x, y = VECTORS[first](base, rng), VECTORS[second](base / 100 + rng.normal(size=LONG), rng)
    is_complete = ~(np.isnan(x) | np.isnan(y))
    # An older SciPy takes two opposite infinities for a NaN, so it gets the values' ranks.
    expected = stats.kendalltau(*(np.unique(each[is_complete], return_inverse=True)[1] for each in (x, y)))
    np.testing.assert_allclose(ranks.kendalltau(x, y, nan_policy="omit"), expected, rtol=1e-9)
    np.testing.assert_allclose(ranks.kendalltau(y, x, nan_policy="omit"), expected, rtol=1e-9)


def test_the_paths_of_long_vectors(rng):
    x, y = rng.normal(size=(2, 2 * LONG))
    for make in (np.asarray, np.ndarray.tolist, pd.Series, pl.Series):
        assert "TwoSorts" in paths_of(ranks.correlation, make(x), make(y))
    assert "TwoSorts" in paths_of(ranks.correlation, [x], [y], axis=1)
    assert {"FewDistinct", "TwoSorts"} <= {*paths_of(ranks.correlation, x.round(2), y.round(2))}
    assert "Levels" in paths_of(ranks.correlation, x.round(), y.round())
    assert "Untied" in paths_of(ranks.correlation, np.sort(x), y)
    for x_side, y_side in ((x, y), (x.round(2), y), (np.maximum(x, 0), y.astype("f4"))):
        assert ranks.kendalltau(x_side, y_side, workers=2) == ranks.kendalltau(x_side, y_side)


def logs(count):
    return lambda times, rng: times[rng.integers(count, size=len(times)).argsort(kind="stable")]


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
    most = tauseq.max_distance(a)
    expected = by_scipy(a, times)
    assert tauseq.inversions(a) == tauseq.distance(a, times) == tauseq.distance(times, a) == expected
    assert tauseq.inversions(a, reverse=True) == tauseq.distance(a, times[::-1]) == most - expected
    assert tauseq.normalized_distance(a, times) == expected / most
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


@pytest.mark.slow
@pytest.mark.parametrize(("share", "value"), [(0.005, 0.0), (0.05, np.nan), (0.6, -np.inf), (0.9, np.nan), (1, 0.5)])
def test_a_dominant_value(rng, share, value):
    a = np.where(rng.random(300_000) < share, value, rng.normal(size=300_000))
    b = rng.permutation(a)
    assert tauseq.distance(a, b) == tauseq.distance(a, b, algorithm="sort", workers=2) == by_scipy(a, b)
    assert ("Dealt" in paths_of(tauseq.distance, a, b)) == (share < 0.9)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's count of resident memory")
@pytest.mark.parametrize("share", [0.005, 0.6, 0.75, 0.9])
def test_a_dominant_value_keeps_to_the_limit_on_memory(share, algorithm):
    [peak] = in_child(f"""
        def read(name):
            return 1024 * int(open("/proc/self/status").read().split(name)[1].split()[0])
        rng = np.random.default_rng(0)
        a = rng.normal(size=10**6)
        a[: int({share} * 10**6)] = 0
        rng.shuffle(a)
        b = rng.permutation(a)
        before = read("VmRSS:")
        tauseq.distance(a, b, algorithm="{algorithm}")
        print((read("VmHWM:") - before) / len(a))
    """)
    assert float(peak) <= 48


@pytest.mark.parametrize("distinct", [2, 8, 700])
def test_few_distinct_floats(rng, distinct):
    integers = rng.integers(distinct, size=10_000)
    floats = np.sort(np.append(rng.normal(size=distinct - 1), np.inf))[integers]
    assert tauseq.inversions(floats) == by_scipy(integers, np.sort(integers))
    assert "FewDistinct" in paths_of(tauseq.inversions, floats)
