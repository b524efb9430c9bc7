"""The p-values of `kendalltau`, against SciPy and exact arithmetic."""

import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tauseq
from tauseq import ranks

ALTERNATIVES = ["two-sided", "less", "greater"]


def close(actual, expected, rtol=1e-10):
    """Asserts that the values agree by a relative tolerance alone, since p-values may be tiny."""
    np.testing.assert_allclose(actual, expected, rtol=rtol, atol=0)


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize("n", [2, 3, 4, 9, 33, 34, 100, 2000])
def test_pvalues_against_scipy(rng, n, alternative):
    x = np.arange(n)
    option_sets = [{}, {"variant": "c"}]
    if n > 2:
        option_sets.append({"method": "asymptotic"})
    for noise, digits in itertools.product((0.3, 3, 1000), (9, 0, -2)):
        direction = rng.choice([-1, 1])
        y = (direction * x + rng.normal(0, noise, n)).round(digits)
        for options, first in itertools.product(option_sets, (x, x // 3)):
            expected = stats.kendalltau(first, y, alternative=alternative, **options)
            found = ranks.kendalltau(first, y, alternative=alternative, **options)
            np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-300)


def with_inversions(n, count):
    """Returns a permutation of `range(n)` that has `count` inversions."""
    rest = list(range(n))
    order = []
    while rest:
        taken = min(count, len(rest) - 1)
        order.append(rest.pop(taken))
        count -= taken
    return order


def permutations_by_inversions(n):
    """Returns a list whose entry k is the number of permutations of `n` items that have k inversions."""
    ways = [1]
    for items in range(2, n + 1):
        # The new item adds from 0 to `items - 1` inversions, so each new entry is the sum of a window of old ones.
        sums = [0, *itertools.accumulate(ways + [0] * (items - 1))]
        ways = [sums[k + 1] - sums[max(k + 1 - items, 0)] for k in range(len(sums) - 1)]
    return ways


@pytest.mark.parametrize("n", [5, 34, 170, 171, 175])
@pytest.mark.slow
def test_exact_pvalues_against_integers(n):
    ways = permutations_by_inversions(n)
    pairs = n * (n - 1) // 2
    for count in (0, 1, 2, pairs // 20, pairs // 3, pairs // 2, pairs // 2 + 1, pairs - 1, pairs):
        lower_tail = Fraction(sum(ways[: count + 1]), math.factorial(n))
        upper_tail = Fraction(sum(ways[count:]), math.factorial(n))
        two_sided = min(1, 2 * min(lower_tail, upper_tail))
        y = with_inversions(n, count)
        for alternative, expected in zip(ALTERNATIVES, (two_sided, upper_tail, lower_tail), strict=True):
            found = ranks.kendalltau(range(n), y, method="exact", alternative=alternative).pvalue
            assert found == pytest.approx(float(expected), rel=1e-11, abs=1e-323)
            assert 0 <= found <= 1


@pytest.mark.slow
def test_a_variance_beyond_64_bits(rng):
    n = 3_000_000
    x, y = rng.integers(2, size=(2, n))
    # For two levels a side, the variance of S is known in closed form.
    (a, b), (c, d) = np.bincount(2 * x + y).reshape(2, 2).tolist()
    z = (a * d - b * c) / math.sqrt((a + b) * (c + d) * (a + c) * (b + d) / (n - 1))
    close(ranks.kendalltau(x, y).pvalue, 2 * stats.norm.sf(abs(z)))
    y = rng.permutation(n)
    counts = ranks.pair_counts(range(n), y)
    z = (counts.concordant - counts.discordant) / math.sqrt(n * (n - 1) * (2 * n + 5) / 18)
    close(ranks.kendalltau(range(n), y).pvalue, 2 * stats.norm.sf(abs(z)))


def test_what_has_no_pvalue(rng):
    for x, y in (([], []), ([1], [1]), ([1, 1], [1, 2]), ([1, 2, None], [1, 2, 3])):
        assert np.isnan(ranks.kendalltau(x, y, method="exact")).all()
    found = ranks.kendalltau([1, 2, None], [1, 2, 3], nan_policy="omit")
    assert pickle.loads(pickle.dumps(found)) == (1, 1)
    assert found.correlation == 1
    assert ranks.kendalltau(range(10**5), range(10**5)) == (1, 0)
    with pytest.raises(tauseq.LimitError, match="asymptotic"):
        ranks.kendalltau(*rng.random((2, 10_000)), method="exact")
    with pytest.raises(ValueError, match=r"ties in column 'b' of table.*asymptotic"):
        ranks.kendalltau_matrix(pd.DataFrame({"a": [1, 2, 3], "b": [1, 1, 2]}), method="exact")
