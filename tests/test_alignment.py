import copy
import itertools
import math
import pickle
from collections import Counter, defaultdict
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tauseq
from support import arrangements, bubble, by_scipy, quadratic


@given(st.text("abcd", max_size=20), st.text("abcd", max_size=20), st.sampled_from(["drop", "drop-last"]))
def test_replaying_the_swaps(a, b, unmatched):
    alignment = tauseq.align(a, b, unmatched=unmatched)
    kept = [i for i, target in enumerate(alignment.mapping) if target >= 0]
    assert Counter(a[i] for i in kept) == Counter(a) & Counter(b)
    assert all(a[i] == b[alignment.mapping[i]] for i in kept)
    assert (alignment.matched, alignment.max_distance) == (len(kept), tauseq.max_distance(a[i] for i in kept))

    moves = [0] * len(a)
    for i in alignment.swaps():
        kept[i], kept[i + 1] = kept[i + 1], kept[i]
        moves[kept[i]] += 1
        moves[kept[i + 1]] += 1
    assert [a[i] for i in kept] == [b[j] for j in sorted(set(alignment.mapping.tolist()) - {-1})]
    assert alignment.crossings.tolist() == moves
    assert sum(moves) == 2 * alignment.distance == 2 * tauseq.distance(a, b, unmatched=unmatched)


def test_swaps_are_lazy():
    assert list(itertools.islice(tauseq.align(range(10**5), range(10**5)[::-1]).swaps(), 3)) == [0, 1, 0]


@pytest.mark.parametrize("b", ["bcaaaad", ""])
def test_immutable_and_picklable(b):
    original = tauseq.align("abacada", b, unmatched="drop")
    for alignment in (original, pickle.loads(pickle.dumps(original)), copy.deepcopy(original)):
        assert alignment == original
        assert alignment.mapping.dtype == alignment.crossings.dtype == np.int64
        with pytest.raises(AttributeError):
            alignment.distance = 0
        with pytest.raises(ValueError, match="read-only"):
            alignment.mapping[0] = 0
    assert repr(tauseq.align("ab", "ba")) == "Alignment(distance=1, max_distance=1, normalized=1.0, matched=2)"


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
    assert (tauseq.weighted_distance("ab", "ba", weights), dict(weights)) == (10, {"a": 5})


@pytest.mark.parametrize(
    "weights", [{"a": 1}, {"a": 1}.get, *({"a": 1, "b": w} for w in (-1, math.inf, math.nan, "1", 10**400))]
)
def test_bad_weights_name_their_element(weights):
    with pytest.raises(ValueError, match="'b'"):
        tauseq.weighted_distance("ab", "ab", weights)


@given(
    st.one_of(st.lists(each) for each in (st.integers(), st.floats(allow_nan=False), st.text("ab", max_size=3))),
    st.booleans(),
)
def test_inversions(a, reverse):
    assert tauseq.inversions(a, reverse=reverse) == quadratic(a, sorted(a, reverse=reverse))
    keys = [len(str(x)) for x in a]
    assert tauseq.inversions(a, key=lambda x: len(str(x)), reverse=reverse) == quadratic(
        keys, sorted(keys, reverse=reverse)
    )


def test_inversions_need_an_order():
    with pytest.raises(TypeError, match="not supported"):
        tauseq.inversions([1, "1"])
    with pytest.raises(ValueError, match="missing"):
        tauseq.inversions([(1, 2.0), (1, math.nan)])
    with pytest.raises(TypeError, match="time zone"):
        tauseq.inversions([pd.Timestamp(0), pd.Timestamp(0, tz="UTC")])


def test_each_of_many_elements_gets_its_own_weight():
    n = 70_000  # The first passes all the others.
    assert tauseq.weighted_distance(range(1, n + 1), np.roll(np.arange(1, n + 1), -1), float) == n * (n + 1) // 2 - 1
