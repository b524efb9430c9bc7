"""Dask's collections as input. Two columns of one shuffled table belong together only within one computation."""

import itertools

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import tauseq
from tauseq import ranks


@pytest.fixture
def table():
    """Returns the lazy columns of a table whose rows are shuffled anew each time that it is computed.

    The column x equals y, a equals b, and the one-column table xs equals ys.
    """
    runs = itertools.count()

    def shuffled():
        numbers = np.random.default_rng(next(runs)).permutation(30)
        lists = [np.roll(np.arange(30), number).tolist() for number in numbers]
        return pd.DataFrame({"x": numbers, "y": numbers, "a": lists, "b": lists, "weight": numbers == 0})

    frame = dask.delayed(shuffled)()
    columns = {name: frame[name] for name in ("x", "y", "a", "b", "weight")}
    return {**columns, "xs": frame[["x"]], "ys": frame[["y"]]}


# Each call takes the fixture `table`, and gives 0 if its arguments come from one computation.
CALLS = {
    "distance": lambda t: tauseq.distance(t["x"], t["y"]),
    "normalized_distance": lambda t: tauseq.normalized_distance(t["x"], t["y"], key=abs),
    "align": lambda t: tauseq.align(t["x"], t["y"]).distance,
    "weighted_distance": lambda t: tauseq.weighted_distance(t["x"], t["y"], lambda _: 1),
    "compare_texts": lambda t: tauseq.compare_texts(t["x"], t["y"], ngram=1).breaks,
    "pdist": lambda t: tauseq.pdist([t["x"], t["y"]]).sum(),
    "cdist": lambda t: tauseq.cdist([t["x"]], [t["y"]]).sum(),
    "nearest": lambda t: tauseq.nearest([t["x"]], [t["y"]])[1].sum(),
    "paired": lambda t: tauseq.paired(t["a"], t["b"]).sum(),
    "scores": lambda t: tauseq.scores(t["a"], t["b"]).distance.sum(),
    "consensus": lambda t: tauseq.consensus([t["x"], t["y"]]).distance,
    "its weights": lambda t: tauseq.consensus(t["a"], weights=t["weight"]).ordering[0],
    "dask.cdist": lambda t: tauseq.dask.cdist(t["a"], t["b"]).compute().trace(),
    "plot": lambda t: int(tauseq.plot.alignment(t["x"], t["y"]).get_title().split()[0]),
    "correlation": lambda t: ranks.correlation(t["x"], t["y"]) - 1,
    "kendalltau": lambda t: ranks.kendalltau(t["x"], t["y"]).statistic - 1,
    "pair_counts": lambda t: ranks.pair_counts(t["x"], t["y"]).discordant,
    "confidence_interval": lambda t: not np.isnan(ranks.confidence_interval(t["x"], t["y"]).low),
    "by rows": lambda t: ranks.distance(t["a"], t["b"], axis=1).sum(),
    "by lazy rows": lambda t: ranks.distance([t["x"]], [t["y"]], axis=1).sum(),
    "by generators": lambda t: ranks.distance((t[c] for c in "x"), (t[c] for c in "y"), axis=1).sum(),
    "among other rows": lambda t: tauseq.cdist([range(30), t["x"], range(30)], [t["y"]])[1, 0],
    "the values of a dict": lambda t: ranks.pdist({1: range(30), 2: t["x"], 3: t["y"], 4: range(30)}.values())[3],
    "correlation_matrix": lambda t: ranks.correlation_matrix(t["xs"], t["ys"]).iloc[0, 0] - 1,
    "ranks.pdist": lambda t: ranks.pdist([t["x"], t["y"]]).sum(),
    "ranks.cdist": lambda t: ranks.cdist(t["a"], t["b"]).trace(),
    "ranks.consensus": lambda t: ranks.consensus(t["a"], weights=t["weight"]).ordering[0],
    "from_orderings": lambda t: np.ptp(ranks.from_orderings(t["x"], t["y"]), axis=0).sum(),
    "top_k_distance": lambda t: ranks.top_k_distance(t["x"], t["y"]),
    "top_k_distance by rows": lambda t: ranks.top_k_distance(t["a"], t["b"], axis=1).sum(),
}


@pytest.mark.parametrize("call", CALLS)
def test_all_arguments_are_computed_together(table, call):
    assert CALLS[call](table) == pytest.approx(0)


@pytest.fixture
def merged():
    """Returns a lazy table with the equal columns x and y. Merging shuffles its rows."""
    x = dd.from_pandas(pd.DataFrame({"k": range(100), "x": range(100)}), 4)
    y = dd.from_pandas(pd.DataFrame({"k": range(100), "y": range(100)}), 4)
    return x.merge(y, on="k")


@pytest.mark.slow
def test_two_columns_of_a_merged_table(merged):
    for _ in range(5):
        assert tauseq.distance(merged.x, merged.y) == 0
        assert ranks.correlation(merged.x, merged.y) == 1


@pytest.mark.slow
def test_arrays_from_separate_shuffles_warn(merged):
    with pytest.warns(UserWarning, match="separate shuffles"):
        tauseq.distance(merged.x.values, merged.y.values)
    both = merged[["x", "y"]].values
    assert tauseq.distance(both[:, 0], both[:, 1]) == 0


def test_an_array_of_unknown_length():
    z = da.from_array(np.array([3, 1, 2, 0] * 2000), chunks=1000)
    expected = tauseq.inversions([3, 2] * 2000)
    assert tauseq.inversions(z[z > 1]) == tauseq.distance(z[z > 1], [2] * 2000 + [3] * 2000) == expected
    assert tauseq.max_distance(z[z > 1]) == 2000**2


def test_a_lazy_wrapper_keeps_its_index():
    x = xr.DataArray(da.arange(3), coords={"item": list("abc")})
    y = xr.DataArray(da.arange(3), coords={"item": list("cba")})
    with pytest.warns(UserWarning, match="in different places"):
        ranks.correlation(x, y)


def test_a_grouping_says_what_to_call_first(merged):
    groups = merged.groupby("k")
    for call in (
        lambda: tauseq.pdist(groups.x),
        lambda: tauseq.inversions(groups),
        lambda: ranks.correlation(groups.x, groups.y),
    ):
        with pytest.raises(TypeError, match=r"call .compute\(\) on its table first"):
            call()
