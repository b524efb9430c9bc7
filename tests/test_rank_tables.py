"""P-values against SciPy and exact arithmetic, and each cell of a matrix against the function for one pair."""

import itertools
import math
import pickle
import re
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import tauseq
from polars_if_present import pl
from support import around_the_switch
from tauseq import ranks

ALTERNATIVES = ["two-sided", "less", "greater"]


def close(actual, expected, rtol=1e-10):
    np.testing.assert_allclose(actual, expected, rtol=rtol, atol=0)


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize("n", [2, 3, 4, 9, 33, 34, 100, 2000])
def test_against_scipy(rng, n, alternative):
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


def table(rng, rows, levels, missing):
    """A column for each number of levels; None is all distinct."""
    values = np.column_stack(
        [rng.random(rows) if count is None else rng.integers(count, size=rows) * 1.5 for count in levels]
    )
    return np.where(rng.random(values.shape) < missing * rng.integers(2, size=len(levels)), np.nan, values)


MIXED = [None, 1, 2, 5, 16, 17, 40]


def correlate_grades(rows, levels, columns):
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
    columns, omit = list(values.T), {"nan_policy": "omit"}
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
    frame, calls = pd.DataFrame(table(rng, 12, levels, 0.2 * (1 in levels))), []
    found = ranks.correlation_matrix(
        frame, nan_policy="omit", min_periods=9, workers=2, progress=lambda *call: calls.append(call)
    )
    # pandas puts 1 on the diagonal even for a constant column.
    wanted = frame.iloc[:, ::7].corr("kendall", min_periods=9).to_numpy()
    off_diagonal = ~np.eye(len(wanted), dtype=bool)
    np.testing.assert_allclose(found.iloc[::7, ::7].to_numpy()[off_diagonal], wanted[off_diagonal], atol=1e-14)
    assert calls[-1] == (math.comb(len(levels), 2),) * 2


def test_omitting_against_scipy(rng):
    values = table(rng, 300, [*MIXED[2:], None], 0.4)
    for (i, x), (j, y) in itertools.combinations(enumerate(values.T), 2):
        both = ~np.isnan(x + y)
        close(
            [matrix[i, j] for matrix in ranks.kendalltau_matrix(values, nan_policy="omit")],
            stats.kendalltau(x[both], y[both]),
        )
        assert np.isnan(ranks.kendalltau_matrix(values).pvalue[i, j]) == (not both.all())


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


def test_labels_and_rows():
    frame = pd.DataFrame({"a": [1, 2, 3], "b": [3, 2, 1]})
    assert ranks.correlation_matrix(frame, frame[["b"]]).to_dict() == {"b": {"a": -1, "b": 1}}
    with pytest.warns(UserWarning, match="by position"):
        ranks.correlation_matrix(frame, frame[::-1])
    scale = pd.CategoricalDtype(["low", "mid", "high"], ordered=True)
    answers = pd.DataFrame([["low", "mid", "high"], ["low", "high", "mid"], ["mid", "low", "high"]], dtype=scale)
    assert ranks.pdist(answers).tolist() == [1, 1, 2]
    assert ranks.pdist([[0, 2, 1], [2, 0, 1]]).tolist() == [3]


def test_top_k_values():
    trees, ten = (["oak", "elm", "ash"], ["elm", "oak", "yew"]), range(10)
    assert (ranks.top_k_distance(*trees), ranks.top_k_distance(*trees, normalized=True)) == (2, 1 / 6)
    assert [ranks.top_k_distance(ten, b, normalized=True) for b in (ten[::-1], range(10, 20), [])] == [45 / 145, 1, 1]
    assert math.isnan(ranks.top_k_distance(["a"], [], normalized=True))
    assert ranks.top_k_distance(iter("Ab"), "Ba", key=str.lower) == 1


@given(*[st.lists(st.integers(0, 7), unique=True)] * 2, st.sampled_from([0, 0.5, 1]))
def test_top_k_by_cases(a, b, penalty):
    def says(listed, x, y):
        return np.sign((listed.index(x) if x in listed else 9) - (listed.index(y) if y in listed else 9))

    costs = {0: 0, 1: penalty, 2: 1}
    expected = sum(costs[abs(says(a, x, y) - says(b, x, y))] for x, y in itertools.combinations({*a, *b}, 2))
    assert ranks.top_k_distance(a, b, penalty=penalty) == expected
    assert not ranks.top_k_distance(a, b, penalty=penalty, normalized=True) > 1


def test_groups_absent_items_and_keys():
    tied = [["a", "b"], ["c"]], [["a"], ["b", "c"]]
    assert ranks.distance(*ranks.from_orderings(*tied, groups=True)) == 1
    found, items = ranks.from_orderings(
        [{"b", "A"}, (), iter("c")], [["a"]], groups=True, return_items=True, key=str.lower
    )
    assert (found.tolist(), items) == ([[0, 0, 2], [0, 1, 1]], ["A", "b", "c"])
    np.testing.assert_array_equal(
        ranks.from_orderings("ab", "c", absent="missing"), [[0, 1, np.nan], [np.nan, np.nan, 0]]
    )
    for ungrouped in (tied, (["a", ("b", "c")], [("a", "b"), "c"])):
        with pytest.warns(UserWarning, match="groups=True"):
            ranks.from_orderings(*ungrouped)
    assert ranks.top_k_distance([("doc", 1), ("doc", 2)], [("doc", 2), ("doc", 1)]) == 1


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
