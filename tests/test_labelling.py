"""Each way of labelling gives the same distance, also on values that are hard for it."""

import itertools

import numpy as np
import pytest
from scipy import stats

import tauseq
from shapes import NUMBER_KINDS
from support import by_scipy, inversions_by_scipy, paths_of
from tauseq import ranks


@pytest.mark.parametrize("spread", NUMBER_KINDS)
@pytest.mark.parametrize(("length", "alphabet"), [(17, 5), (513, 10**6), (5000, 300), (150_001, 3), (150_001, 10**5)])
def test_every_way_of_labelling_numbers(rng, spread, length, alphabet):
    a = NUMBER_KINDS[spread](rng.integers(alphabet, size=length))
    b = rng.permutation(a)
    expected = by_scipy(a, b)
    assert tauseq.distance(a, b) == tauseq.distance(a, b, algorithm="sort") == expected
    assert tauseq.distance(a.tolist(), b) == expected


@pytest.mark.parametrize("length", [100, 500, 3000, 200_000])
@pytest.mark.parametrize("repeats", [0, 0.001, 0.1, 0.5, 0.99])
def test_each_way_through_the_hash_table(rng, length, repeats):
    a = rng.integers(2**62, size=length)
    is_repeat = rng.random(length) < repeats
    originals = rng.integers(1 + length // 9, size=length)
    a = np.where(is_repeat, a[originals], a)
    b = rng.permutation(a)
    assert tauseq.distance(a, b) == tauseq.distance(a, b, workers=2) == by_scipy(a, b)
    for wrong in (-1, b[b != b[-1]][0]):
        with pytest.raises(tauseq.MismatchError):
            tauseq.distance(a, np.append(b[:-1], wrong))


def test_words_whose_hashes_share_their_low_bits():
    word_by_low_bits = {}
    for word in map(str, itertools.count()):
        other = word_by_low_bits.setdefault(hash(word) % 2**32, word)
        if other != word:
            break
    assert tauseq.distance([word, other], [other, word]) == 1


def test_tuples_that_are_plain_except_for_one():
    plain = [(index, "x", 0.5) for index in range(600)]
    assert tauseq.distance([(1.0, "x", 0.5), *plain[2:], (-1,), (-2,)], [(-2,), (-1,), *plain[1:]]) == 2 * 599 + 1
    assert tauseq.distance([*plain, (float("nan"),)], [(None,), *plain]) == 600


def test_short_ids_whose_halves_fold_alike_stay_apart():
    one = 1
    other = 1 << 32
    assert tauseq.distance(np.array([one, other]), np.array([other, one])) == 1
    with pytest.raises(tauseq.MismatchError):
        tauseq.distance([one], [other])


SPREADS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "many magnitudes": lambda rng, n: rng.normal(size=n) * 10.0 ** rng.integers(-300, 300, n),
    "neighbouring floats, and outliers": lambda rng, n: np.r_[1 + rng.permutation(n - 2) * 2.0**-52, -np.inf, 1e300],
    "a few ties": lambda rng, n: rng.integers(40 * n, size=n) / 7,
    "each about twenty times": lambda rng, n: rng.integers(1 + n // 20, size=n) / 7,
    "a third are zero": lambda rng, n: rng.normal(size=n) * (rng.random(n) > 1 / 3),
    "one in 400 is zero": lambda rng, n: rng.normal(size=n) * (rng.random(n) > 1 / 400),
    "the extreme integers": lambda rng, n: np.r_[rng.integers(-(2**63), 2**63, n - 3), 2**63 - 1, -(2**63), 2**63 - 1],
}


@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.parametrize("length", [70, 600, 3000, pytest.param(400_001, marks=pytest.mark.slow)])
def test_dealing_by_hash_and_by_order(rng, length, spread):
    a = SPREADS[spread](rng, length)
    b = rng.permutation(a)
    expected = by_scipy(a, b)
    for algorithm in ("hash", "sort"):
        for workers in (1, 3):
            assert tauseq.distance(a, b, algorithm=algorithm, workers=workers) == expected
    assert tauseq.inversions(b) == inversions_by_scipy(b)
    copies = np.unique(a, return_counts=True)[1].astype(np.int64)
    assert tauseq.max_distance(a) == (length**2 - copies @ copies) // 2
    assert ranks.correlation(a, b) == pytest.approx(stats.kendalltau(a, b)[0], abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(("share", "value"), [(0.005, 0.0), (0.05, np.nan), (0.6, -np.inf), (0.9, np.nan), (1, 0.5)])
def test_a_dominant_value(rng, share, value):
    a = np.where(rng.random(300_000) < share, value, rng.normal(size=300_000))
    b = rng.permutation(a)
    assert tauseq.distance(a, b) == tauseq.distance(a, b, algorithm="sort", workers=2) == by_scipy(a, b)
    assert ("Dealt" in paths_of(tauseq.distance, a, b)) == (share < 0.9)


@pytest.mark.parametrize("distinct", [2, 8, 700])
def test_few_distinct_floats(rng, distinct):
    integers = rng.integers(distinct, size=10_000)
    floats = np.sort(np.append(rng.normal(size=distinct - 1), np.inf))[integers]
    assert tauseq.inversions(floats) == by_scipy(integers, np.sort(integers))
    assert "FewDistinct" in paths_of(tauseq.inversions, floats)
