"""`Consensus.places`, against moving each item and measuring again."""

import itertools
import pickle
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tauseq
from support import arrangements, quadratic
from tauseq import ranks

# As decimals, in which 0.1 and 0.2 balance 0.3.
weights = st.one_of(
    st.lists(st.sampled_from(values), min_size=4, max_size=4)
    for values in (["1"], ["0", "1", "2", "3"], ["0.1", "0.2", "0.3", "0.7", "1"], ["1", "2", str(2**60)])
)


def by_moving(ordering, weights, distances_of):
    def cost(order):
        return sum(Fraction(weight) * each for weight, each in zip(weights, distances_of(order), strict=True))

    def furthest(place, step):
        order = list(ordering)
        while 0 <= place + step < len(order) and order[place] != order[place + step]:
            order[place], order[place + step] = order[place + step], order[place]
            if cost(order) > least:
                break
            place += step
        return place

    least = cost(ordering)
    return [[furthest(place, -1), furthest(place, 1)] for place in range(len(ordering))]


def check_ranks(rows, weights, **options):
    table = np.array(rows, float)

    def distances_of(order):
        ranked = table[:, order] * (-1 if options.get("descending") else 1)
        return np.triu(ranked[:, :, None] > ranked[:, None, :]).sum(axis=(1, 2)).tolist()

    with warnings.catch_warnings(action="ignore"):
        found = ranks.consensus(rows, weights=list(map(float, weights)), **options)
    assert found.places.tolist() == by_moving(found.ordering, weights, distances_of)
    return found


def test_worked_values():
    assert ranks.consensus([[1, 1, 2], [1, 1, 2]]).places.tolist() == [[0, 1], [0, 1], [2, 2]]
    found = ranks.consensus([[1, 2, 3, np.nan], [1, 2, 3, np.nan], [np.nan, np.nan, 2, 1]])
    assert (found.ordering, found.places.tolist()) == ([0, 3, 1, 2], [[0, 1], [0, 2], [1, 2], [3, 3]])
    assert ranks.consensus([[1, 2], [1, 2], [2, 1]], weights=[0.1, 0.2, 0.3]).places.tolist() == [[0, 1], [0, 1]]
    assert tauseq.consensus([""]).places.shape == (0, 2)


@given(st.lists(st.lists(st.none() | st.integers(0, 3), min_size=7, max_size=7), min_size=4, max_size=4), weights)
def test_ties_and_gaps(rows, weights):
    check_ranks(rows, weights)
    check_ranks(rows, weights, descending=True)


@given(arrangements(st.integers(0, 4), count=4, max_size=9), weights)
def test_repeats(sequences, weights):
    found = tauseq.consensus(sequences, weights=list(map(float, weights)))
    expected = by_moving(found.ordering, weights, lambda order: [quadratic(order, each) for each in sequences])
    assert found.places.tolist() == expected


@pytest.mark.slow
@pytest.mark.parametrize(("levels", "gaps"), [(2, 0), (1000, 0.9), (3, 0.7)])
def test_long_slides(rng, levels, gaps):
    rows = np.where(rng.random((3, 120)) < gaps, np.nan, rng.integers(levels, size=(3, 120)))
    assert np.ptp(check_ranks(rows, ["1", "1", "2"]).places, axis=1).max() > 16


def test_an_order_that_had_no_time_to_improve(rng):
    check_ranks(rng.integers(30, size=(5, 40)), ["1"] * 5, exact=True, time_limit=0)


def test_places_are_no_part_of_the_value():
    found = tauseq.consensus(["abc", "bac"])
    bare = tauseq.Consensus(found.ordering, found.distance, found.distances, found.lower_bound, found.optimal)
    assert (bare.places, bare, repr(bare), hash(bare)) == (None, found, repr(found), hash(found))
    for places in (found.places, pickle.loads(pickle.dumps(found)).places):
        assert (places.tolist(), places.dtype, places.flags.writeable) == ([[0, 1], [0, 1], [2, 2]], np.int64, False)


def board(models, beaten):
    """Three benchmarks agree on the models. A fourth says only that a newcomer beats one of them."""
    table = pd.DataFrame(np.tile(np.arange(models, dtype=float), (3, 1)).T, [f"m{it}" for it in range(models)])
    table.loc["new"] = np.nan
    table.loc[["new", f"m{beaten}"], 3] = [0, 1]
    return table


def test_a_leader_with_one_score_warns():
    scores = board(40, 39)
    scores.loc[[f"m{it}" for it in range(20, 39)], 3] = 1
    with pytest.warns(UserWarning, match=r"slide far down.*'new' from place \d to 20.*\.places"):
        assert ranks.consensus(scores.iloc[:, [0, 3, 3, 3, 3]], axis=0).optimal


def test_the_warning_follows_its_rule(rng):
    outcomes = set()
    for items, gaps, levels in itertools.product((6, 8, 12, 20, 21, 40), (0, 0.3, 0.6), (2, 50)):
        for _ in range(5):
            rows = np.where(rng.random((4, items)) < gaps, np.nan, rng.integers(levels, size=(4, items)))
            with warnings.catch_warnings(record=True, action="always") as caught:
                found = ranks.consensus(rows)
            message = "".join(str(each.message) for each in caught if "slide" in str(each.message))
            for place, (item, (_, last)) in enumerate(zip(found.ordering, found.places, strict=True)):
                is_far = last - place > items / 4 and last - place >= 5
                is_expected = place < 10 and np.isnan(rows[:, item]).any() and is_far
                assert (f" {item} from place" in message) == is_expected
                outcomes.add((bool(is_far), bool(is_expected)))
    assert len(outcomes) == 3
