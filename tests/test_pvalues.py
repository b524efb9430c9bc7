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
    np.testing.assert_allclose(actual, expected, rtol=rtol, atol=0)


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize("n", [2, 3, 4, 9, 33, 34, 100, 2000])
def test_pvalues_against_scipy(rng, n, alternative):
    x = np.arange(n)
    for noise, digits in itertools.product((0.3, 3, 1000), (9, 0, -2)):
        y = (rng.choice([-1, 1]) * x + rng.normal(0, noise, n)).round(digits)
        for options in ({}, {"variant": "c"}, *([{"method": "asymptotic"}] if n > 2 else [])):
            for first in (x, x // 3):
                expected = stats.kendalltau(first, y, alternative=alternative, **options)
                np.testing.assert_allclose(
                    ranks.kendalltau(first, y, alternative=alternative, **options), expected, 1e-9, 1e-300
                )


def with_inversions(n, count):
    rest, order = list(range(n)), []
    while rest:
        order.append(rest.pop(taken := min(count, len(rest) - 1)))
        count -= taken
    return order


@pytest.mark.parametrize("n", [5, 34, 170, 171, 175])
@pytest.mark.slow
def test_exact_pvalues_against_integers(n):
    ways, most = [1], n * (n - 1) // 2
    for items in range(2, n + 1):
        sums = [0, *itertools.accumulate(ways + [0] * (items - 1))]
        ways = [sums[k + 1] - sums[max(k + 1 - items, 0)] for k in range(len(sums) - 1)]
    for count in (0, 1, 2, most // 20, most // 3, most // 2, most // 2 + 1, most - 1, most):
        low, high = (Fraction(sum(part), math.factorial(n)) for part in (ways[: count + 1], ways[count:]))
        for alternative, expected in zip(ALTERNATIVES, (min(1, 2 * min(low, high)), high, low), strict=True):
            found = ranks.kendalltau(
                range(n), with_inversions(n, count), method="exact", alternative=alternative
            ).pvalue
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
    assert (pickle.loads(pickle.dumps(found)), found.correlation) == ((1, 1), 1)
    assert ranks.kendalltau(range(10**5), range(10**5)) == (1, 0)
    with pytest.raises(tauseq.LimitError, match="asymptotic"):
        ranks.kendalltau(*rng.random((2, 10_000)), method="exact")
    with pytest.raises(ValueError, match=r"ties in column 'b' of table.*asymptotic"):
        ranks.kendalltau_matrix(pd.DataFrame({"a": [1, 2, 3], "b": [1, 1, 2]}), method="exact")
