"""Two rank vectors, against a quadratic count and SciPy."""

import itertools
import math

import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import kendalltau

from polars_if_present import pl
from tauseq import ranks

items = st.lists(st.tuples(st.integers(0, 4), st.sampled_from([-0.5, -0.0, 0.0, 2**53 + 1, 2.0**53, math.inf])))


def quadratic(items):
    """Returns the five counts of `pair_counts`, by looking at every pair of items."""
    concordant = discordant = tied_x = tied_y = tied_both = 0
    for (x1, y1), (x2, y2) in itertools.combinations(items, 2):
        if x1 == x2 and y1 == y2:
            tied_both += 1
        elif x1 == x2:
            tied_x += 1
        elif y1 == y2:
            tied_y += 1
        elif (x1 < x2) == (y1 < y2):
            concordant += 1
        else:
            discordant += 1
    return concordant, discordant, tied_x, tied_y, tied_both


def test_worked_values():
    assert ranks.distance([2, 4, 1, 3], [4, 1, 3, 2]) == 5
    assert ranks.pair_counts([1, 2, 3, 1, 1, 2, 2], [3, 2, 1, 2, 1, 2, 1]) == (2, 8, 5, 5, 1)
    assert [ranks.distance(*ranks.from_orderings("ab", "cd"), penalty=p) for p in (0, 0.5, 1)] == [4, 5, 6]


@given(items)
def test_against_a_quadratic_count(items):
    x, y = [x for x, _ in items], [y for _, y in items]
    counts = quadratic(items)
    concordant, discordant, tied_x, tied_y, _ = counts
    assert ranks.pair_counts(x, y) == ranks.pair_counts(map(str, x), iter(y)) == counts
    assert ranks.distance(x, y, penalty=0.25) == discordant + (tied_x + tied_y) / 4
    assert ranks.normalized_distance(x, y, penalty=1) == (discordant + tied_x + tied_y) / max(sum(counts), 1)
    if sum(counts):
        assert ranks.correlation(x, y, variant="a") == (concordant - discordant) / sum(counts)


@pytest.mark.parametrize("variant", "bc")
@pytest.mark.parametrize("n", [50, 1000, 300_000])
@pytest.mark.parametrize("digits", [0, 2, 17])
def test_against_scipy(rng, n, digits, variant):
    x = rng.normal(size=n).round(digits)
    y = (x + rng.normal(size=n)).round(digits)
    assert ranks.correlation(x, y, variant=variant) == pytest.approx(kendalltau(x, y, variant=variant)[0], abs=1e-13)


@pytest.mark.parametrize("variant", "abc")
def test_extremes(rng, variant):
    for n in (*range(2, 60), 123_457):
        x = rng.random(n)
        assert ranks.correlation(x, x, variant=variant) == 1
        assert ranks.correlation(x, -x, variant=variant) == -1
    assert all(math.isnan(ranks.correlation(x, x, variant=variant)) for x in ([], [1]))
    assert math.isnan(ranks.correlation([1, 1], [1, 2], variant=variant)) == (variant != "a")


def test_missing_items():
    x = pd.array([2**60, None, 2**60 + 1, 5], "Int64")
    y = [2.0, 1.0, 1.0, math.nan]
    assert ranks.pair_counts(x, y, nan_policy="omit") == (0, 1, 0, 0, 0)
    with pytest.raises(ValueError, match=r"y has a missing value at position 3.*nan_policy"):
        ranks.correlation([1, 2, 3, 4], y)


def test_ordered_categories_rank_by_their_order():
    levels = ["low", "mid", "high"]
    assert ranks.correlation(pd.Series(pd.Categorical(levels, levels, ordered=True)), [1, 2, 3]) == 1
    assert ranks.correlation(pl.Series(levels, dtype=pl.Enum(levels)), [1, 2, 3]) == 1
    with pytest.warns(UserWarning, match="alphabet"):
        assert ranks.correlation(pd.Categorical(levels, levels), [2, 3, 1]) == 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ranks.from_orderings("ab", "cdc"), r"orderings\[1\] has 'c' more than once"),
        (lambda: ranks.distance([1], [1, 2]), "x has 1 ranks and y has 2"),
        (lambda: ranks.distance([1], [1], penalty=math.nan), "penalty"),
        (lambda: ranks.normalized_distance([1], [1], penalty=1.5), "penalty"),
        (lambda: ranks.correlation([1], [1], variant="d"), "variant"),
        (lambda: ranks.pair_counts([1], [1], nan_policy="propagate"), "nan_policy"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_ordered_chunks_with_different_dictionaries():
    def column(*dictionaries):
        chunks = [pa.DictionaryArray.from_arrays([0, 1], dictionary, ordered=True) for dictionary in dictionaries]
        return pa.chunked_array(chunks)

    assert ranks.correlation(column(["mid", "high"], ["low", "mid", "high"]), [2, 3, 1, 2]) == 1
    with pytest.raises(ValueError, match="disagree on the order"):
        ranks.correlation(column(["a", "b"], ["b", "a"]), [1, 2, 3, 4])
