"""`rolling_correlation`, against SciPy and against the call for each window."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import tauseq
from polars_if_present import pl
from support import paths_of
from tauseq import ranks

nan = np.nan
X = [1, 2, 3, 4, 3, None, 1, 0]


def test_worked_values():
    assert_array_equal(ranks.rolling_correlation(X, range(8), 3), [nan, nan, 1, 1, 0, nan, nan, nan])
    for min_periods in (2, 1, 0, -1):
        assert_array_equal(
            ranks.rolling_correlation(X, range(8), 3, min_periods=min_periods), [nan, 1, 1, 1, 0, -1, -1, -1]
        )


values = st.sampled_from([None, -np.inf, -0.0, 0, 1, 2.5, 2**53 + 1, 2.0**53, np.inf])


@given(st.lists(st.tuples(values, values), max_size=80), st.integers(2, 90), st.data(), st.sampled_from("abc"))
def test_each_entry_is_that_of_its_window(items, window, data, variant):
    x = [value for value, _ in items]
    y = [value for _, value in items]
    min_periods = data.draw(st.none() | st.integers(0, window))
    options = {"variant": variant, "nan_policy": "omit", "min_periods": window if min_periods is None else min_periods}
    windows = (slice(max(end - window, 0), end) for end in range(1, len(x) + 1))
    expected = [ranks.correlation(x[span], y[span], **options) for span in windows]
    assert_array_equal(ranks.rolling_correlation(x, y, window, min_periods=min_periods, variant=variant), expected)


@pytest.mark.parametrize("window", [2, 31, 32, 33, 200, 700])
def test_across_blocks(rng, window):
    x = rng.normal(size=10_000).cumsum().round(1)
    y = np.where(rng.random(len(x)) < 0.03, nan, x + rng.normal(size=len(x)))
    found = ranks.rolling_correlation(x, y, window, min_periods=2)
    windows = sliding_window_view(x, window), sliding_window_view(y, window)
    assert_array_equal(found[window - 1 :], ranks.correlation(*windows, axis=1, nan_policy="omit"))


@pytest.mark.slow
@pytest.mark.parametrize(("window", "path"), [(5000, "Narrow"), (24_000, "Narrow"), (33_000, "Wide")])
def test_long_windows_against_scipy(rng, window, path):
    x = np.arange(45_000.0)
    for y in (x, -x, (x + rng.normal(0, window, len(x))).round(-1)):
        found = ranks.rolling_correlation(x, y, window)
        for end in (window, 40_000, len(x)):
            assert_allclose(found[end - 1], stats.kendalltau(x[end - window : end], y[end - window : end])[0])
    assert f"{path}Windows" in paths_of(ranks.rolling_correlation, x[:window], x[:window], window)


def test_as_in_pandas(rng):
    days = pd.date_range("2024", periods=40)
    x, y = (pd.Series(np.where(rng.random(40) < 0.1, nan, rng.random(40)), days) for _ in range(2))
    found = ranks.rolling_correlation(x, y, 6, min_periods=4)
    pd.testing.assert_series_equal(found.isna(), x.rolling(6, min_periods=4).corr(y).isna())
    assert type(ranks.rolling_correlation(x.to_numpy(), y, 6)) is np.ndarray


def test_a_window_longer_than_the_series():
    for window in (4, 10**30):
        assert_array_equal(ranks.rolling_correlation([1, 2, 3], [1, 3, 2], window), [nan] * 3)
        assert_array_equal(ranks.rolling_correlation([1, 2, 3], [1, 3, 2], window, min_periods=2), [nan, 1, 1 / 3])
    assert ranks.rolling_correlation([], [], 2).shape == (0,)


def test_any_container():
    levels = ["none", "low", "mid", "high", "top"]
    expected = ranks.rolling_correlation(X, range(8), 3, min_periods=2)
    for x in (
        iter(X),
        pd.array(X),
        pl.Series(X),
        pa.array(X, pa.timestamp("ns")),
        pd.Categorical([None if value is None else levels[value] for value in X], levels, ordered=True),
        [None if value is None else 10**30 + value for value in X],
    ):
        assert_array_equal(ranks.rolling_correlation(x, np.arange(16)[::2], np.int8(3), min_periods=2), expected)


@pytest.mark.parametrize(
    ("window", "options", "error", "words"),
    [
        (1, {}, ValueError, "at least 2"),
        (-3, {}, ValueError, "at least 2"),
        (True, {}, ValueError, "at least 2"),
        (2.5, {}, TypeError, "window must be an integer"),
        ("7D", {}, TypeError, "span of time"),
        (3, {"min_periods": 4}, ValueError, "min_periods is 4.*only 3"),
        (3, {"min_periods": 2.0}, TypeError, "min_periods"),
        (3, {"variant": "d"}, ValueError, "variant"),
    ],
)
def test_wrong_options(window, options, error, words):
    with pytest.raises(error, match=words):
        ranks.rolling_correlation(X, X, window, **options)


def test_only_two_single_vectors():
    table = pd.DataFrame({"a": [1, 2, 3], "b": [3, 1, 2]})
    rows = table.to_numpy()
    for many in (
        table,
        rows,
        list(rows),
        rows.tolist(),
        pl.Series(rows),
        table.a.groupby([0, 0, 1]),
        table.a.rolling(2),
    ):
        with pytest.raises((TypeError, ValueError), match="rolling_correlation"):
            ranks.rolling_correlation(many, [1, 2, 3], 2)
    with pytest.raises(tauseq.MismatchError):
        ranks.rolling_correlation([1, 2], [1, 2, 3], 2)
