"""Long rank vectors give the tau of SciPy on each path that they may take."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from polars_if_present import pl
from shapes import with_specials
from support import paths_of
from tauseq import ranks

LONG = 140_000
VECTORS = {
    "no ties": lambda values, _: values,
    "one tie, far apart": lambda values, _: np.append(values[:-1], values[0]),
    "neighbours in the last bit": lambda values, _: 1 + (np.abs(values) * 1e5).round() * np.finfo(float).eps,
    "float32": lambda values, _: values.astype(np.float32),
    "two places": lambda values, _: values.round(2),
    "grades": lambda values, _: values.round(),
    "half zeros": lambda values, _: np.maximum(values, 0),
    "infinities and signed zeros": with_specials,
    "all equal": lambda values, _: np.full(len(values), 0.5),
    "a time axis with ties": lambda values, _: np.arange(len(values)) // 3 * 10**9,
    "ranks": lambda values, _: values.argsort().argsort(),
    "large unsigned ids": lambda values, _: values.view(np.uint64) | np.uint64(2**20 - 1),
    "with gaps": lambda values, rng: np.where(rng.random(len(values)) < 0.02, np.nan, values.round(5)),
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:One or more sample|An input array is constant")
@pytest.mark.parametrize(("first", "second"), list(itertools.combinations_with_replacement(VECTORS, 2)))
def test_tau_with_ties(rng, first, second):
    base = rng.normal(size=LONG)
    # A weak correlation keeps the p-value above 0, so that it tests the ties too.
    x = VECTORS[first](base, rng)
    y = VECTORS[second](base / 100 + rng.normal(size=LONG), rng)
    is_complete = ~(np.isnan(x) | np.isnan(y))
    # An older SciPy takes two opposite infinities for a NaN, so it gets the values' ranks.
    _, x_ranks = np.unique(x[is_complete], return_inverse=True)
    _, y_ranks = np.unique(y[is_complete], return_inverse=True)
    expected = stats.kendalltau(x_ranks, y_ranks)
    np.testing.assert_allclose(ranks.kendalltau(x, y, nan_policy="omit"), expected, rtol=1e-9)
    np.testing.assert_allclose(ranks.kendalltau(y, x, nan_policy="omit"), expected, rtol=1e-9)


def test_the_paths_of_long_vectors(rng):
    x, y = rng.normal(size=(2, 2 * LONG))
    for make in (np.asarray, np.ndarray.tolist, pd.Series, pl.Series):
        assert "TwoSorts" in paths_of(ranks.correlation, make(x), make(y))
    assert "TwoSorts" in paths_of(ranks.correlation, [x], [y], axis=1)
    assert {"FewDistinct", "TwoSorts"} <= {*paths_of(ranks.correlation, x.round(2), y.round(2))}
    assert "Levels" in paths_of(ranks.correlation, x.round(), y.round())
    assert "Untied" in paths_of(ranks.correlation, np.sort(x), y)
    for x_side, y_side in ((x, y), (x.round(2), y), (np.maximum(x, 0), y.astype("f4"))):
        assert ranks.kendalltau(x_side, y_side, workers=2) == ranks.kendalltau(x_side, y_side)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("flaw", ["none", "ties", "the last", "missing", "missing inside"])
def test_a_sorted_axis(rng, step, flaw):
    axis = np.sort(rng.normal(size=3000))
    values = rng.normal(size=3000)
    if flaw == "ties":
        axis = axis.round(2)
    elif flaw == "the last":
        axis[-1] = 0
    elif flaw == "missing":
        axis[-1] = np.nan
    elif flaw == "missing inside":
        axis[1500] = np.nan
    expected = stats.kendalltau(axis[::step], values, nan_policy="omit")
    for pair in ((axis[::step], values), (values, axis[::step])):
        assert tuple(ranks.kendalltau(*pair, nan_policy="omit")) == pytest.approx(tuple(expected))


def test_long_vectors_of_few_fractions(rng):
    x, y = rng.normal(size=(2, 1_100_000)).round(2)
    x[5] = np.nan
    expected = stats.kendalltau(np.delete(x, 5), np.delete(y, 5))[0]
    assert ranks.correlation(x, y, nan_policy="omit") == pytest.approx(expected, abs=1e-13)
