"""The confidence interval for tau."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import norm

from tauseq import ranks


def tau_b(x, y):
    """Returns Kendall's tau-b, from a look at all pairs."""
    x_signs = np.sign(x[:, None] - x)
    y_signs = np.sign(y[:, None] - y)
    return (x_signs * y_signs).sum() / np.sqrt(abs(x_signs).sum() * abs(y_signs).sum())


@np.errstate(all="ignore")
def leave_one_out(x, y, level):
    """Returns the jackknife's interval, worked out on Fisher's scale, or two NaNs if there is no interval."""
    present = ~(np.isnan(x) | np.isnan(y))
    x = x[present]
    y = y[present]
    n = present.sum()
    if n < 4:
        return np.nan, np.nan
    tau = tau_b(x, y)
    taus_without_one = [tau_b(np.delete(x, item), np.delete(y, item)) for item in range(n)]
    error = np.std(taus_without_one) * np.sqrt(n - 1)
    if not (error > 1e-12 and abs(tau) < 1):
        return np.nan, np.nan
    margins = np.array(norm.interval(level)) * error / (1 - tau**2)
    return np.tanh(np.arctanh(tau) + margins)


def test_worked_value():
    found = ranks.confidence_interval([1, 2, 3, 4, 5, 6, 7, 8], [2, 1, 4, 3, 7, 7, 5, 9])
    assert (found.low, found.high) == pytest.approx((0.334123, 0.874609), abs=1e-6)


values = st.sampled_from([0, 1, 2, 3, np.nan])


@given(st.lists(st.tuples(values, values), max_size=14), st.sampled_from([0.01, 0.8, 0.95, 0.999999]))
def test_few_items_against_leaving_each_out(items, level):
    x, y = np.array(items).reshape(-1, 2).T
    found = ranks.confidence_interval(x, y, confidence_level=level, nan_policy="omit")
    assert_allclose(found, leave_one_out(x, y, level), atol=1e-9)


@pytest.mark.parametrize("missing", [0, 0.1])
@pytest.mark.parametrize("digits", [(9, 9), (0, 9), (9, 0), (0, 1)])
def test_more_items_against_leaving_each_out(rng, digits, missing):
    x = rng.normal(size=200)
    y = x + rng.normal(size=200)
    x = x.round(digits[0])
    y = y.round(digits[1])
    x[rng.random(200) < missing] = np.nan
    y[rng.random(200) < missing] = np.nan
    assert_allclose(ranks.confidence_interval(x, y, nan_policy="omit"), leave_one_out(x, y, 0.95), atol=1e-9)


@pytest.mark.parametrize("items", [40, 150])
@pytest.mark.parametrize("rho", [0, 0.7])
def test_coverage(rng, items, rho):
    """About 95% of the intervals hold the true tau of a normal distribution with the correlation `rho`."""
    x, noise = rng.normal(size=(2, 4000, items))
    low, high = ranks.confidence_interval(x, rho * x + np.sqrt(1 - rho**2) * noise, axis=1)
    tau = 2 / np.pi * np.arcsin(rho)
    assert 0.935 < np.mean((low <= tau) & (tau <= high)) < 0.965


@pytest.mark.parametrize("level", [0, 1, 95, -0.5, np.nan, "0.95"])
def test_an_invalid_confidence_level(level):
    with pytest.raises(TypeError if isinstance(level, str) else ValueError, match="between 0 and 1"):
        ranks.confidence_interval([1, 2, 3, 4], [1, 3, 2, 4], confidence_level=level)
