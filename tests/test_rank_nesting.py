"""What holds many vectors, or more than ranks, must not pass for one vector in silence. The advice must work."""

from collections import Counter

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import tauseq
from polars_if_present import pl
from support import advised_code, licence
from tauseq import ranks

WAVE = pd.Series([1, 2, 3, 4, 3, 2, 1])
STEPS = pd.Series(range(7))
KEYS = [0, 0, 0, 1, 1, 1, 1]
DAYS = pd.Series(range(90), pd.date_range("2024", periods=90, name="time"))

OF_ONE_PAIR = [
    ranks.correlation,
    ranks.kendalltau,
    ranks.distance,
    ranks.normalized_distance,
    ranks.confidence_interval,
    ranks.top_k_distance,
]
WINDOWS = {
    "rolling": lambda series: series.rolling(3),
    "weighted": lambda series: series.rolling(3, win_type="triang"),
    "expanding": lambda series: series.expanding(),
    "rolling in groups": lambda series: series.groupby(KEYS).rolling(3),
    "expanding in groups": lambda series: series.groupby(KEYS).expanding(),
}


@pytest.mark.parametrize("windows", WINDOWS.values(), ids=WINDOWS)
def test_windows_need_an_axis(windows):
    x, y = windows(WAVE), windows(STEPS)
    for function in OF_ONE_PAIR:
        for arguments in ((x, y), (WAVE, y)):
            with pytest.raises(TypeError, match=r"windows.*axis=1"):
                function(*arguments)
    assert_array_equal(ranks.correlation(x, y, axis=1), list(map(ranks.correlation, x, y)))
    counts = eval(advised_code(lambda: ranks.pair_counts(x, y), r"as in (.*\))"))
    assert [count.discordant for count in counts] == ranks.distance(x, y, axis=1, penalty=0).tolist()
    a = x  # The advice calls the argument `a`.
    inversions = eval(advised_code(lambda: tauseq.inversions(a), r"as in (.*\))"))
    assert list(inversions) == [tauseq.inversions(window) for window in x]


REFUSED_WITH_ANY_AXIS = {
    "ewm": (WAVE.ewm(2), "weights"),
    "ewm in groups": (WAVE.groupby(KEYS).ewm(2), "weights"),
    "resampler": (DAYS.resample("MS"), "Grouper"),
    "resampler in groups": (DAYS.groupby(DAYS % 2).resample("MS"), "Grouper"),
    "xarray's groups": (xr.DataArray(DAYS).groupby("time.month"), "to_series"),
    "xarray's resampler": (xr.DataArray(DAYS).resample(time="MS"), "to_series"),
    "xarray's windows": (xr.DataArray(DAYS).rolling(time=3), "construct"),
    "xarray's blocks": (xr.DataArray(DAYS).coarsen(time=3), "construct"),
}


@pytest.mark.parametrize(("many", "words"), REFUSED_WITH_ANY_AXIS.values(), ids=REFUSED_WITH_ANY_AXIS)
def test_what_no_axis_helps(many, words):
    calls = [ranks.pair_counts, ranks.cdist, ranks.correlation_matrix, ranks.from_orderings, tauseq.paired]
    calls += [lambda x, _: tauseq.inversions(x), lambda x, _: ranks.consensus(x), *OF_ONE_PAIR]
    calls += [lambda x, y, function=function: function(x, y, axis=1) for function in OF_ONE_PAIR]
    for call in calls:
        with pytest.raises(TypeError, match=words):
            call(many, many)


def test_the_advice_for_a_resampler_works():
    code = advised_code(lambda: ranks.correlation(DAYS.resample("MS"), (-DAYS).resample("MS")), r"as with (\..*\))")
    x = eval(f"days{code}", {"days": DAYS, "pandas": pd})
    y = eval(f"days{code}", {"days": -DAYS, "pandas": pd})
    assert ranks.correlation(x, y).tolist() == [-1, -1, -1]
    assert tauseq.inversions(DAYS.resample("MS"), key=lambda month: -month[1].mean()) == 3, "a key can read the pairs"


def test_the_advice_for_counts_in_groups_works():
    x, y = WAVE.groupby(KEYS), STEPS.groupby(KEYS)
    code = advised_code(lambda: ranks.pair_counts(x, y), "as in ({.*})")
    assert eval(code, {"ranks": ranks, "x": x, "y": y}) == {0: (3, 0, 0, 0, 0), 1: (0, 6, 0, 0, 0)}


@pytest.mark.parametrize("table", [np.array, pd.DataFrame, pl.DataFrame])
def test_the_advice_for_counts_of_tables_works(table):
    x = table(np.array([[1, 2, 3], [1, 2, 3]]))
    y = table(np.array([[1, 2, 3], [3, 2, 1]]))
    with pytest.raises((TypeError, ValueError)) as caught:
        ranks.pair_counts(x, y)
    counts = eval(str(caught.value).partition("as in ")[2], {"ranks": ranks, "numpy": np, "x": x, "y": y})
    assert [count.discordant for count in counts] == [0, 3]


ROWS = [[2, 1], [4, 3]]


@pytest.mark.parametrize(
    "rows",
    [ROWS, list(np.array(ROWS)), pd.Series(ROWS), pl.Series(ROWS), pa.array(ROWS), list(map(pd.Series, ROWS))],
    ids=lambda rows: type(rows).__module__,
)
def test_inversions_of_many_sequences(rows):
    with pytest.warns(UserWarning, match=r"a holds lists.*map\(tauseq.inversions, a\).*key=tuple"):
        assert tauseq.inversions(rows) == 0
    assert tauseq.inversions(rows, key=tuple, reverse=True) == 1


def test_a_list_of_keys_with_their_groups_warns():
    with pytest.warns(UserWarning, match="ranked as one value"):
        ranks.correlation(list(WAVE.groupby(KEYS)), list(STEPS.groupby(KEYS)))


HITS = {
    "ids and scores": ([("d1", 9.0), ("d2", 8.0)], [("d1", 0.9), ("d2", 0.8)]),
    "scores and ids": ([(9.0, "d1"), (8.0, "d2")], [(0.9, "d1"), (0.8, "d2")]),
    "numbers as ids": ([(17, 9.5), (4, 8.5)], [(4, 0.9), (17, 0.8)]),
    "NumPy's scores": ([("d1", np.float32(9)), ("d2", np.float32(8))], [("d1", np.float32(0.5))]),
    "with a rank": ([("d1", 1, 9.5), ("d2", 2, 8.5)], [("d2", 1, 0.9), ("d1", 2, 0.8)]),
    "one each": ([("d1", 9.0)], [("d1", 0.9)]),
}


@pytest.mark.parametrize(("a", "b"), HITS.values(), ids=HITS)
def test_hits_are_no_items(a, b):
    calls = [
        lambda **options: ranks.top_k_distance(a, b, **options),
        lambda **options: ranks.from_orderings(a, b, **options),
        lambda **options: ranks.top_k_distance([[], a, a], [[], a, b], axis=1, **options),
        lambda **options: ranks.top_k_distance(pd.MultiIndex.from_tuples(a), pd.MultiIndex.from_tuples(b), **options),
    ]
    for call in calls:
        with pytest.warns(UserWarning, match="with their scores.*pass the ids.*key=tuple"):
            call()
        call(key=tuple)


def test_words_with_their_counts_are_no_items():
    a, b = (Counter(licence(name).split()).most_common(10) for name in ("GPL-2", "GPL-3"))
    with pytest.warns(UserWarning, match="pass the ids"):
        ranks.top_k_distance(a, b)


@pytest.mark.parametrize(
    "items",
    [
        [("doc", 3), ("doc", 2), ("doc", 1)],
        [("oak", 3), ("elm", 2), ("ash", 1)],
        [(0.5, 1.5), (1.5, 1.0), (2.5, 0.5)],
        [("rate", 0.1), ("rate", 0.01), ("decay", 0.1)],
        [("oak", 0.9), ("elm", 0.5), ("ash", 0.1)],
    ],
)
def test_tuples_that_are_items(items):
    assert ranks.top_k_distance(items, items[::-1]) == 3


CUBE = xr.DataArray(
    np.random.default_rng(0).random((4, 2, 2)), {"t": range(4), "lon": [5, 6], "lat": [10, 20]}, ("t", "lon", "lat")
)


@pytest.mark.parametrize("axis", [0, 1, -1])
@pytest.mark.parametrize("dimension", CUBE.dims)
def test_each_dimension_has_its_index_checked(dimension, axis):
    turned = CUBE.sortby(dimension, ascending=False)
    with pytest.warns(UserWarning, match="different places.*reindex_like") as caught:
        ranks.correlation(CUBE, turned, axis=axis)
    assert len(caught) == 1
    assert (ranks.correlation(CUBE, turned.reindex_like(CUBE), axis=axis) == 1).all()


def test_fewer_dimensions_go_with_the_last_ones():
    series = CUBE.isel(lon=0, lat=0)
    assert ranks.correlation(CUBE, series, axis=0)[0, 0] == 1
    for other, axis in ((series[::-1], 0), (CUBE[0, :, ::-1], 1), (CUBE[0, ::-1], 2)):
        with pytest.warns(UserWarning, match="different places"):
            ranks.correlation(CUBE, other, axis=axis)


def test_transposed_dimensions():
    bare = CUBE.drop_vars(["lon", "lat"])
    square = CUBE[0].drop_vars(["lon", "lat"])
    unnamed = xr.DataArray(square.values)
    for call in (
        lambda: ranks.correlation(bare, bare.transpose("t", "lat", "lon"), axis=0),
        lambda: ranks.correlation(square, square.T, axis=1),
        lambda: ranks.correlation(unnamed, unnamed.T, axis=1),
        lambda: ranks.correlation(square, square[0], axis=0),
        lambda: ranks.top_k_distance(square.argsort(), square.T.argsort(), axis=1),
        lambda: ranks.correlation_matrix(square, square.T),
        lambda: ranks.cdist(square, square.T),
    ):
        with pytest.warns(UserWarning, match="the dimension .* in different places.*transpose"):
            call()
    assert ranks.correlation(unnamed, xr.DataArray(square.values[0]), axis=1)[0] == 1


def test_sequences_and_weights_get_the_advice_for_xarray_too():
    rows = xr.DataArray([[1, 2], [2, 1]], {"judge": ["x", "y"]}, ("judge", "item"))
    for call in (lambda: tauseq.paired(rows, rows[::-1]), lambda: ranks.consensus(rows, weights=rows[::-1, 0])):
        with pytest.warns(UserWarning, match="reindex_like"):
            call()
