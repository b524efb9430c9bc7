"""A figure for each row or group: against SciPy, and against the call for each one pair."""

import sys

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
from support import around_the_switch, in_child
from tauseq import ranks

FUNCTIONS = [ranks.correlation, ranks.kendalltau, ranks.distance, ranks.normalized_distance, ranks.confidence_interval]
for_each_function = pytest.mark.parametrize("function", FUNCTIONS)


def one_by_one(function, xs, ys, **options):
    """Calls `function` on each pair as iterators, which take none of the paths that read numbers in place."""
    found = [function(iter(x), iter(y), **options) for x, y in zip(xs, ys, strict=True)]
    return np.transpose(found)


def test_worked_values():
    assert ranks.correlation([[1, 2, 3], [1, 2]], [[1, 3, 2], [2, 1]], axis=1).tolist() == pytest.approx([1 / 3, -1])
    assert ranks.top_k_distance([["a", "b"], ["b", "c"]], [["b", "a"], ["b", "c"]], axis=1).tolist() == [1, 0]


@pytest.mark.skipif("axis" not in stats.kendalltau.__doc__, reason="this SciPy has no axis")
@pytest.mark.parametrize("keepdims", [False, True])
@pytest.mark.parametrize("nan_policy", ["propagate", "omit", "raise"])
@pytest.mark.parametrize(
    ("x_shape", "y_shape", "axis"),
    [
        ((9,), (9,), 0),
        ((4, 9), (4, 9), 1),
        ((9, 4), (9, 4), 0),
        ((3, 70), (3, 70), -1),
        ((4, 9), (9,), 1),
        ((1, 9), (4, 9), 1),
        ((9, 1), (9, 3), -2),
        ((3, 1, 9), (1, 2, 9), 2),
        ((2, 9, 3), (9, 3), 1),
        ((9, 2, 3), (9, 2, 1), 0),
    ],
)
def test_against_scipy(rng, x_shape, y_shape, axis, nan_policy, keepdims):
    for digits in (0, 9):
        x = rng.normal(0, 2, x_shape).round(digits)
        y = rng.normal(0, 2, y_shape).round(digits)
        if nan_policy != "raise":
            x.flat[rng.integers(x.size)] = np.nan
            y.flat[rng.integers(y.size)] = np.nan
        options = {"axis": axis, "nan_policy": nan_policy, "keepdims": keepdims}
        found = ranks.kendalltau(x, y, **options)
        expected = stats.kendalltau(x, y, **options)
        assert np.shape(found.statistic) == np.shape(found.pvalue) == np.shape(expected.statistic)
        assert_allclose(found, (expected.statistic, expected.pvalue), rtol=1e-10, atol=1e-15)


SHORT = around_the_switch("ShortVectors", lambda length: ranks.correlation(np.arange(length), np.arange(length)))


@pytest.mark.parametrize("length", [3, 7, 8, 9, SHORT[0] - 1, *SHORT, 300])
@pytest.mark.parametrize("dtype", ["?", "i1", "u2", ">i4", "i8", "u8", "f2", "f4", "f8", "O", "M8[s]"])
def test_each_type_and_length_against_scipy(rng, length, dtype):
    x, y = rng.integers(2 if dtype == "?" else 100, size=(2, 5, length))
    x[:, :2] = y[:, :2] = [0, 1]
    for variant in "bc":
        expected = [stats.kendalltau(*pair, variant=variant, method="asymptotic")[0] for pair in zip(x, y, strict=True)]
        assert_allclose(ranks.correlation(x.astype(dtype), y, variant=variant, axis=1), expected, atol=1e-14)


def first_figure(result):
    """Returns the first field of a result that is a tuple, or else the result itself."""
    return result[0] if isinstance(result, tuple) else result


values = st.sampled_from([0, 1, 2, 2.5, -1, 2**53 + 1, 2.0**53, np.inf, None])


@for_each_function
@given(st.lists(st.lists(st.tuples(values, values), max_size=8), min_size=1, max_size=4))
def test_ragged_and_empty_rows(function, rows):
    xs = [[x for x, _ in row] for row in rows]
    ys = [[y for _, y in row] for row in rows]
    found = function(xs, ys, axis=1, nan_policy="omit")
    assert_array_equal(found, one_by_one(function, xs, ys, nan_policy="omit"))


@for_each_function
@pytest.mark.parametrize("make", [pd.Series, pl.Series, pa.array, lambda rows: list(map(np.array, rows))])
def test_list_columns(function, make):
    xs = [[1.0, 5.0, 3.0, 4.0, 2.0], [], [2.0], [2.0, 1.0]]
    ys = [[1.0, 4.0, 5.0, 2.0, 3.0], [], [7.0], [1.0, 2.0]]
    assert_array_equal(function(make(xs), make(ys), axis=1), one_by_one(function, xs, ys))


@pytest.mark.parametrize("close", [[2**40, 2**40 + 1], [-(2**40) - 1, -(2**40)], [2**63, 2**63 + 1], [1.0, 1 + 1e-15]])
def test_numbers_that_differ_in_their_last_bits_are_no_tie(close):
    x = np.array([[*close, close[0]]])
    assert ranks.distance(x, [2, 1, 2], axis=1) == ranks.distance([2, 1, 2], x, axis=1) == 2


def test_no_rows_and_no_items():
    assert ranks.correlation([], [], axis=1).shape == (0,)
    assert ranks.kendalltau(np.empty((0, 4)), np.empty((0, 4)), axis=1).pvalue.shape == (0,)
    assert_array_equal(ranks.correlation(np.empty((2, 0)), np.empty((2, 0)), axis=1), [np.nan, np.nan])


def test_values_need_an_order_within_their_own_row_only():
    assert ranks.correlation([["a", "b", "c"], [3, 2, 1]], [1, 2, 3], axis=1).tolist() == [1, -1]


def test_one_row_or_column_is_a_vector_to_kendalltau():
    x = np.array([1, 2, 3, 4])
    y = np.array([1, 3, 2, 4])
    assert ranks.kendalltau(x[:, None], y[None]) == ranks.kendalltau(x, y)
    assert ranks.kendalltau(x[:, None], y[:, None], keepdims=True).pvalue.shape == (1, 1)
    with pytest.raises(ValueError, match="axis=1"):
        ranks.kendalltau(x.reshape(2, 2), y.reshape(2, 2))


def test_a_dataframe_gives_a_series_with_its_index(rng):
    x, y = (pd.DataFrame(cells, list("abcde"), list("uvwxyz")) for cells in rng.normal(size=(2, 5, 6)))
    for axis in (0, 1):
        pd.testing.assert_series_equal(ranks.correlation(x, y, axis=axis), x.corrwith(y, axis, method="kendall"))
    pd.testing.assert_series_equal(ranks.correlation(x, y["u"], axis=0), x.corrwith(y["u"], method="kendall"))
    for other in (y.iloc[::-1], y.iloc[:, ::-1]):
        with pytest.warns(UserWarning, match="different places"):
            ranks.correlation(x, other, axis=1)


@for_each_function
@pytest.mark.parametrize("options", [{}, {"sort": False}, {"dropna": False}, {"as_index": False}])
def test_groups(rng, function, options):
    frame = pd.DataFrame(
        {"query": rng.choice([3, 1, 2, np.nan], 60), "x": rng.integers(5, size=60), "y": rng.random(60)}
    )
    frame.loc[7, "query"] = 9  # This group has a single row.
    groups = frame.groupby("query", **options)
    keys, frames = zip(*iter(groups), strict=True)
    found = function(groups["x"], groups["y"])
    xs = [group.x for group in frames]
    ys = [group.y for group in frames]
    assert_array_equal(found, one_by_one(function, xs, ys))
    assert_array_equal(first_figure(found).index, keys)


def test_groups_go_together_by_key():
    x = pd.Series([1, 2, 3, 1, 2]).groupby(np.array(list("aaabb")), sort=False)
    y = pd.Series([2, 1, 1, 2, 3], [3, 4, 0, 1, 2]).groupby(np.array(list("bbaaa")), sort=False)
    assert ranks.correlation(x, y).to_dict() == {"a": 1, "b": -1}
    with pytest.raises(tauseq.MismatchError, match="group 'c' of y is not in x"):
        ranks.correlation(x, y.obj.groupby(np.array(list("ccaaa"))))
    with pytest.warns(UserWarning, match="group 'a' of x.*different places"):
        ranks.correlation(x, x.obj.iloc[::-1].groupby(np.array(list("bbaaa"))))


@for_each_function
def test_an_error_names_its_row(function):
    good = [[1, 2, 3], [1, 2, 3]]
    with pytest.raises(ValueError, match=r'row 1 of y has a missing value at position 2.*"omit"'):
        function(good, np.array([[1, 2, 3], [1, 2, np.nan]]), axis=1, nan_policy="raise")
    with pytest.raises(tauseq.MismatchError, match="row 1 of x"):
        function(good, [[1, 2, 3], [1, 2]], axis=1)
    with pytest.raises(TypeError, match="row 1 of y"):
        function(good, [[1, 2, 3], [1, "2", 3]], axis=1)
    with pytest.raises(tauseq.MismatchError, match="x has 2 rows and y has 3"):
        function(good, [*good, good[0]], axis=1)
    with pytest.raises(ValueError, match="no axis 2"):
        function(good, good, axis=2)


def test_other_errors_name_their_row():
    with pytest.raises(ValueError, match="row 1 of x"):
        ranks.kendalltau([[1, 2, 3], [1, 1, 3]], [1, 2, 3], axis=1, method="exact")
    with pytest.raises(ValueError, match="row 1 of b"):
        ranks.top_k_distance([[1, 2], [1, 2]], np.array([[1, 2], [2, 2]]), axis=1)


@pytest.mark.parametrize("null", [None, np.nan, pd.NA])
@pytest.mark.parametrize("axis", [0, 1, -1])
def test_a_null_first_row_does_not_make_the_rows_one_vector(null, axis):
    rows = pd.Series([null, [1, 2, 3], [3, 1, 2]], dtype=object)
    with pytest.raises(TypeError, match=r"x\[0\] must be a sequence"):
        ranks.correlation(rows, rows, axis=axis, nan_policy="omit")


def test_slips_with_groups_scores_and_directions():
    scores = pd.DataFrame([[0.3, 0.1, 0.7], [0.25, 0.9, 0.45]], columns=list("abc"), index=list("pq"))
    with pytest.raises(TypeError, match="group both"):
        ranks.correlation(scores["a"].groupby([0, 0]), scores["b"])
    for table, axis in ((scores, 1), (scores.T, 0)):
        with pytest.warns(UserWarning, match="scores"):
            ranks.top_k_distance(table, table * 2, axis=axis)
    for descending in ([True, False], "no"):
        with pytest.raises(TypeError, match="negate the others"):
            ranks.consensus(scores, descending=descending)


def test_a_forgotten_axis_gets_a_warning():
    with pytest.warns(UserWarning, match="axis=1"):
        ranks.correlation([[1, 2], [2, 1]], [[1, 2], [3, 1]])


@pytest.mark.parametrize("dtype", [float, "M8[s]", object])
@pytest.mark.parametrize("width", [5, 80])
def test_windows_and_workers(rng, dtype, width):
    x, y = (sliding_window_view(series.astype(dtype), width) for series in rng.integers(50, size=(2, 3000)))
    found = ranks.correlation(x, y, axis=1, workers=2)
    assert_array_equal(found[::97], one_by_one(ranks.correlation, x[::97], y[::97]))
    assert_array_equal(found[::-3], ranks.correlation(x[::-3], y[::-3], axis=1))
    assert_array_equal(found[::3], ranks.correlation(x[::3], y[::3], axis=1))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's count of resident memory")
def test_windows_are_not_copied():
    [megabytes] = in_child("""
        def peak():
            status = open("/proc/self/status").read()
            kilobytes = status.split("VmHWM:")[1].split()[0]
            return int(kilobytes) / 1024

        series = np.random.default_rng(0).normal(size=100_000)
        before = peak()
        for values in (series, (series * 1e9).astype("M8[s]")):
            windows = np.lib.stride_tricks.sliding_window_view(values, 200)
            tauseq.ranks.correlation(windows, np.arange(200), axis=1)
        print(peak() - before)
    """)
    assert float(megabytes) < 30  # A copy takes 160.


@pytest.mark.parametrize("function", [ranks.correlation, ranks.kendalltau])
@pytest.mark.parametrize("length", [5, 100])
def test_min_periods(rng, function, length):
    x, y = rng.random((2, length))
    x[0] = y[1] = np.nan
    expected = function(x[2:], y[2:])
    for min_periods, wanted in ((0, expected), (length - 2, expected), (length - 1, np.nan), (10**30, np.nan)):
        options = {"nan_policy": "omit", "min_periods": min_periods}
        for make in (np.array, np.ndarray.tolist, pd.Series, iter):
            found = function(make(x), make(y), **options)
            assert_array_equal(found, wanted)
            assert type(first_figure(found)) is float
        assert_array_equal(np.squeeze(function([x], [y], axis=1, **options)), wanted)
    for min_periods, error in ((-1, ValueError), (2.5, TypeError)):
        with pytest.raises(error, match="min_periods"):
            function(x, y, min_periods=min_periods)


@pytest.mark.parametrize(
    "x",
    [
        sliding_window_view(np.where(np.arange(40) == 30, np.nan, 1), 4),
        np.where(np.arange(37 * 4) == 27 * 4 + 3, np.nan, 1).reshape(37, 4).astype("f4"),
        [[1]] * 27 + [[1, 2, 3, None]],
        [pd.Series([1, 2, 3, 4 if row < 27 else None]) for row in range(28)],
    ],
)
def test_the_first_missing_value_is_named(x):
    with pytest.raises(ValueError, match="row 27 of x has a missing value at position 3"):
        ranks.correlation(x, x, axis=1)
