"""`weighted_distance`: its sums, and how it finds the weight of each element."""

import math
from collections import Counter, defaultdict
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tauseq
from polars_if_present import pl
from support import arrangements, bubble, by_scipy


@given(arrangements(), st.lists(st.just(0.0) | st.floats(1e-140, 1e140), min_size=7, max_size=7))
def test_weights_of_any_magnitude(pair, weights):
    exact = sum(Fraction(weights[x]) * Fraction(weights[y]) for x, y in bubble(*pair))
    for given_as in (weights.__getitem__, dict(enumerate(weights)), pd.Series(weights)):
        assert tauseq.weighted_distance(*pair, given_as) == pytest.approx(float(exact), rel=1e-14, abs=0)


def test_weights_neither_drift_nor_overflow(rng):
    a = rng.integers(9, size=300_000)
    assert tauseq.weighted_distance(a, a[::-1], lambda _: 0.1) == pytest.approx(by_scipy(a, a[::-1]) / 100, rel=1e-14)
    assert tauseq.weighted_distance("aaab", "baaa", {"a": 1e308, "b": 1e-300}) == pytest.approx(3e8)
    assert tauseq.weighted_distance("aaab", "baaa", {"a": 1e308, "b": 0}) == 0
    assert tauseq.weighted_distance("ab", "ba", lambda _: 1e200) == math.inf


def test_weights_are_looked_up_by_value():
    assert tauseq.weighted_distance("Ab", "Ba", {"a": 2, "b": 3}, key=str.lower) == 6
    assert tauseq.weighted_distance(np.array([np.nan, 1]), [1, None], {None: 2, 1: 3}) == 6
    with pytest.raises(ValueError, match="no weight"):
        tauseq.weighted_distance([2**53 + 1], [2**53 + 1], pd.Series([1], [2.0**53]))
    weights = defaultdict(lambda: 2, a=5)
    assert tauseq.weighted_distance("ab", "ba", weights) == 10
    assert dict(weights) == {"a": 5}


@pytest.mark.parametrize(
    "weights", [{"a": 1}, {"a": 1}.get, *({"a": 1, "b": bad} for bad in (-1, math.inf, math.nan, "1", 10**400))]
)
def test_bad_weights_name_their_element(weights):
    with pytest.raises(ValueError, match="'b'"):
        tauseq.weighted_distance("ab", "ab", weights)


def test_each_of_many_elements_gets_its_own_weight():
    n = 70_000
    # The first element weighs 1 and passes all the others, so the distance is the sum of their weights.
    rotated = np.roll(np.arange(1, n + 1), -1)
    assert tauseq.weighted_distance(range(1, n + 1), rotated, float) == n * (n + 1) // 2 - 1


REPEATED_HOUR = pd.Series(
    pd.date_range("2020-11-01 05:00", periods=2, freq="h", tz="UTC").tz_convert("America/New_York")
)


def test_weights_tell_the_repeated_hour_apart():
    a = pa.array(REPEATED_HOUR)
    b = pa.array(REPEATED_HOUR[::-1])
    assert tauseq.weighted_distance(a, b, pd.Series([2, 3], index=REPEATED_HOUR)) == 6
    assert tauseq.weighted_distance(a, b, dict(zip(REPEATED_HOUR.dt.tz_convert("UTC"), [2, 3], strict=True))) == 6
    only_first = {a[0].as_py(): 2}
    assert tauseq.weighted_distance(a, b, Counter(only_first)) == 0
    with pytest.raises(ValueError, match="no weight"):
        tauseq.weighted_distance(a, b, only_first)


@pytest.mark.parametrize("pour", [list, tuple, np.array, pl.Series, pa.array])
def test_a_list_of_weights_is_indexed_by_the_elements(pour):
    assert tauseq.weighted_distance([2, 0, 1], np.array([0.0, 2.0, 1.0]), pour([2.0, 3.0, 5.0])) == 10
    for element in (-1, 3, 0.5, "a", None, float("inf")):
        with pytest.raises(ValueError, match="integers from 0 to 2"):
            tauseq.weighted_distance([element], [element], pour([2.0, 3.0, 5.0]))
