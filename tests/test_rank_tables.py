"""Each cell of a matrix of rank vectors equals the result of the function for one pair."""

import itertools
import math
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import stats

from polars_if_present import pl
from support import around_the_switch
from tauseq import ranks


def table(rng, rows, levels, missing):
    """Returns a random table with a column for each count in `levels`, where None makes all values distinct.

    About half of the columns have gaps, and `missing` is the share of their values that is NaN.
    """
    columns = []
    for count in levels:
        if count is None:
            columns.append(rng.random(rows))
        else:
            columns.append(rng.integers(count, size=rows) * 1.5)
    values = np.column_stack(columns)
    draws = rng.random(values.shape)
    has_gaps = rng.integers(2, size=len(levels)) == 1
    return np.where(has_gaps & (draws < missing), np.nan, values)


MIXED = [None, 1, 2, 5, 16, 17, 40]


def correlate_grades(rows, levels, columns):
    """Correlates equal columns of `levels` distinct grades, so that the caller can see which path is taken."""
    ranks.correlation_matrix(np.tile(np.arange(rows) % levels, (columns, 1)).T)


MOST_LEVELS, _ = around_the_switch("Levels", lambda levels: correlate_grades(1000, levels, 2), high=1000)
ROWS_FOR_LEVELS = around_the_switch("Levels", lambda rows: correlate_grades(rows, 2, 18), high=1000)
ROWS_FOR_BITS = around_the_switch("PairBits", lambda rows: correlate_grades(rows, rows, 44), high=3000)


@pytest.mark.parametrize("missing", [0, 0.3])
@pytest.mark.parametrize(
    ("rows", "levels"),
    [
        *((rows, MIXED * 3) for rows in (0, 1, 2, 3, 20, 65)),
        (70, [None] * 36),
        (70, MIXED),
        *((rows, [2, 5, MOST_LEVELS] * 6) for rows in ROWS_FOR_LEVELS),
        *((rows, [None, 3] * 22) for rows in ROWS_FOR_BITS),
    ],
)
@pytest.mark.slow
def test_each_cell_is_that_of_its_pair(rng, rows, levels, missing):
    values = table(rng, rows, levels, missing)
    columns = list(values.T)
    omit = {"nan_policy": "omit"}
    for variant in "abc":
        expected = np.array([[ranks.kendalltau(x, y, variant=variant, **omit) for y in columns] for x in columns])
        np.testing.assert_array_equal(
            ranks.correlation_matrix(values, variant=variant, workers=2, **omit), expected[..., 0]
        )
    found = ranks.kendalltau_matrix(values, values[:, 1:], variant="c", **omit)
    np.testing.assert_array_equal(np.stack(found, axis=-1), expected[:, 1:])
    expected = np.array([[ranks.normalized_distance(x, y, penalty=0.7, **omit) for y in columns] for x in columns])
    options = {"penalty": 0.7, "normalized": True, **omit}
    np.testing.assert_array_equal(ranks.cdist(columns, columns, **options), expected)
    np.testing.assert_array_equal(ranks.pdist(values.T, **options), expected[np.triu_indices(len(columns), 1)])


@pytest.mark.parametrize("levels", [[None] * 300, MIXED * 43])
def test_many_tiles_against_pandas(rng, levels):
    missing = 0.2 if 1 in levels else 0
    frame = pd.DataFrame(table(rng, 12, levels, missing))
    calls = []
    found = ranks.correlation_matrix(
        frame, nan_policy="omit", min_periods=9, workers=2, progress=lambda *call: calls.append(call)
    )
    # pandas puts 1 on the diagonal even for a constant column.
    wanted = frame.iloc[:, ::7].corr("kendall", min_periods=9).to_numpy()
    off_diagonal = ~np.eye(len(wanted), dtype=bool)
    np.testing.assert_allclose(found.iloc[::7, ::7].to_numpy()[off_diagonal], wanted[off_diagonal], atol=1e-14)
    pairs = math.comb(len(levels), 2)
    assert calls[-1] == (pairs, pairs)


def test_omitting_against_scipy(rng):
    values = table(rng, 300, [*MIXED[2:], None], 0.4)
    for (i, x), (j, y) in itertools.combinations(enumerate(values.T), 2):
        is_complete = ~np.isnan(x + y)
        found = [matrix[i, j] for matrix in ranks.kendalltau_matrix(values, nan_policy="omit")]
        expected = stats.kendalltau(x[is_complete], y[is_complete])
        np.testing.assert_allclose(found, expected, rtol=1e-10, atol=0)
        assert np.isnan(ranks.kendalltau_matrix(values).pvalue[i, j]) == (not is_complete.all())


@pytest.mark.parametrize(
    "pour", [lambda x: x, pa.Table.from_pandas, lambda x: pl.from_pandas(x).cast({"size": pl.Enum(["s", "m", "l"])})]
)
def test_columns_of_mixed_types(pour):
    frame = pd.DataFrame(
        {
            "size": pd.Categorical(["s", "m", "l"], ["s", "m", "l"], ordered=True),
            "id": [2**53, 2**53 + 1, 2**53 + 2],
            "price": [0.5, 1.5, 2.5],
            "name": ["c", "b", "a"],
            "day": pd.to_datetime([3, 2, 1]),
        },
        index=[9, 7, 4],
    )
    found = ranks.correlation_matrix(pour(frame))
    assert np.asarray(found)[0].tolist() == [1, 1, 1, -1, -1]
    assert isinstance(found, pd.DataFrame) == (pour(frame) is frame)


def test_titles_indexes_and_rows():
    frame = pd.DataFrame({"a": [1, 2, 3], "b": [3, 2, 1]})
    assert ranks.correlation_matrix(frame, frame[["b"]]).to_dict() == {"b": {"a": -1, "b": 1}}
    with pytest.warns(UserWarning, match="by position"):
        ranks.correlation_matrix(frame, frame[::-1])
    scale = pd.CategoricalDtype(["low", "mid", "high"], ordered=True)
    answers = pd.DataFrame([["low", "mid", "high"], ["low", "high", "mid"], ["mid", "low", "high"]], dtype=scale)
    assert ranks.pdist(answers).tolist() == [1, 1, 2]
    assert ranks.pdist([[0, 2, 1], [2, 0, 1]]).tolist() == [3]


def test_omitting_everything_is_no_agreement():
    assert math.isnan(ranks.normalized_distance([1, None], [None, 2], nan_policy="omit"))
    assert ranks.normalized_distance([1], [2], nan_policy="omit") == 0


@pytest.mark.parametrize(
    "call",
    [
        lambda: ranks.correlation(np.eye(2), np.eye(2)),
        lambda: ranks.kendalltau(pd.DataFrame(np.eye(2)), [1, 2]),
        lambda: ranks.distance([1], [1, 2]),
        lambda: ranks.from_orderings(np.eye(2)),
        lambda: ranks.from_orderings(["oak", ["elm"]], groups=True),
        lambda: ranks.top_k_distance("aa", "a"),
        lambda: ranks.pdist([1, 2]),
        lambda: ranks.pdist([[1], [1, 2]]),
        lambda: ranks.correlation_matrix(pd.Series([1, 2])),
        lambda: ranks.correlation_matrix(["oak", "elm"]),
        lambda: ranks.correlation_matrix({"a": [1]}),
        lambda: ranks.correlation_matrix([[1], [1, 2]]),
        lambda: ranks.correlation_matrix(np.eye(2), np.eye(3)),
    ],
)
def test_errors_point_to_the_functions_on_ranks(call):
    with pytest.raises((TypeError, ValueError), match=r"ranks\.\w+") as caught:
        call()
    assert not re.search(r"(?<!ranks\.)\b([pc]dist|distance)\b", str(caught.value))


def test_a_table_against_itself_is_read_once():
    rows = iter([[1, 2, 3], [3, 1, 2]])
    assert ranks.cdist(rows, rows).tolist() == [[0, 2], [2, 0]]


def test_a_column_that_cannot_be_ranked_is_named():
    with pytest.raises(TypeError, match="not supported") as caught:
        ranks.correlation_matrix(pd.DataFrame({"id": [1, "x"]}))
    assert "column 'id' of table" in caught.value.__notes__[0]
