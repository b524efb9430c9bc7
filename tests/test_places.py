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

# The weights are text, so that the oracle reads them as decimals, in which 0.1 and 0.2 balance 0.3.
WEIGHT_CHOICES = (["1"], ["0", "1", "2", "3"], ["0.1", "0.2", "0.3", "0.7", "1"], ["1", "2", str(2**60)])
weights = st.one_of(st.lists(st.sampled_from(choices), min_size=4, max_size=4) for choices in WEIGHT_CHOICES)


def by_moving(ordering, weights, distances_of):
    """Returns the first and the last place to which each item can slide without raising the weighted distance."""

    def cost(order):
        distances = distances_of(order)
        return sum(Fraction(weight) * distance for weight, distance in zip(weights, distances, strict=True))

    least = cost(ordering)

    def furthest(place, step):
        order = list(ordering)
        while 0 <= place + step < len(order) and order[place] != order[place + step]:
            order[place], order[place + step] = order[place + step], order[place]
            if cost(order) > least:
                break
            place += step
        return place

    return [[furthest(place, -1), furthest(place, 1)] for place in range(len(ordering))]


def check_ranks(rows, weights, **options):
    """Checks the places in the consensus of `rows` against `by_moving`, and returns the consensus."""
    table = np.array(rows, float)

    def distances_of(order):
        ranked = table[:, order]
        if options.get("descending"):
            ranked = -ranked
        is_greater = ranked[:, :, None] > ranked[:, None, :]
        return np.triu(is_greater).sum(axis=(1, 2)).tolist()

    with warnings.catch_warnings(action="ignore"):
        found = ranks.consensus(rows, weights=list(map(float, weights)), **options)
    assert found.places.tolist() == by_moving(found.ordering, weights, distances_of)
    return found


def test_worked_values():
    assert ranks.consensus([[1, 1, 2], [1, 1, 2]]).places.tolist() == [[0, 1], [0, 1], [2, 2]]
    found = ranks.consensus([[1, 2, 3, np.nan], [1, 2, 3, np.nan], [np.nan, np.nan, 2, 1]])
    assert found.ordering == [0, 3, 1, 2]
    assert found.places.tolist() == [[0, 1], [0, 2], [1, 2], [3, 3]]
    assert ranks.consensus([[1, 2], [1, 2], [2, 1]], weights=[0.1, 0.2, 0.3]).places.tolist() == [[0, 1], [0, 1]]
    assert tauseq.consensus([""]).places.shape == (0, 2)


@given(st.lists(st.lists(st.none() | st.integers(0, 3), min_size=7, max_size=7), min_size=4, max_size=4), weights)
def test_ties_and_gaps(rows, weights):
    check_ranks(rows, weights)
    check_ranks(rows, weights, descending=True)


@given(arrangements(st.integers(0, 4), count=4, max_size=9), weights)
def test_repeats(sequences, weights):
    found = tauseq.consensus(sequences, weights=list(map(float, weights)))

    def distances_of(order):
        return [quadratic(order, sequence) for sequence in sequences]

    assert found.places.tolist() == by_moving(found.ordering, weights, distances_of)


@pytest.mark.slow
@pytest.mark.parametrize(("levels", "gaps"), [(2, 0), (1000, 0.9), (3, 0.7)])
def test_long_slides(rng, levels, gaps):
    rows = np.where(rng.random((3, 120)) < gaps, np.nan, rng.integers(levels, size=(3, 120)))
    places = check_ranks(rows, ["1", "1", "2"]).places
    slide_lengths = np.ptp(places, axis=1)
    assert slide_lengths.max() > 16


def test_an_order_that_had_no_time_to_improve(rng):
    check_ranks(rng.integers(30, size=(5, 40)), ["1"] * 5, exact=True, time_limit=0)


def test_places_are_no_part_of_the_value():
    found = tauseq.consensus(["abc", "bac"])
    bare = tauseq.Consensus(found.ordering, found.distance, found.distances, found.lower_bound, found.optimal)
    assert bare.places is None
    assert bare == found
    assert repr(bare) == repr(found)
    assert hash(bare) == hash(found)
    for places in (found.places, pickle.loads(pickle.dumps(found)).places):
        assert places.tolist() == [[0, 1], [0, 1], [2, 2]]
        assert places.dtype == np.int64
        assert places.flags.writeable is False


def board(models, beaten):
    """Returns a table in which three benchmarks agree, and a fourth says only that a newcomer beats model `beaten`."""
    names = [f"m{number}" for number in range(models)]
    agreeing = np.tile(np.arange(models, dtype=float), (3, 1))
    table = pd.DataFrame(agreeing.T, names)
    table.loc["new"] = np.nan
    table.loc[["new", f"m{beaten}"], 3] = [0, 1]
    return table


def test_a_leader_with_one_score_warns():
    scores = board(40, 39)
    scores.loc[[f"m{number}" for number in range(20, 39)], 3] = 1
    with pytest.warns(UserWarning, match=r"slide far down.*'new' from place \d to 20.*\.places"):
        assert ranks.consensus(scores.iloc[:, [0, 3, 3, 3, 3]], axis=0).optimal


def test_the_warning_follows_its_rule(rng):
    """The warning names each of the first ten items that has a gap and can slide far down."""
    outcomes = set()
    for items, gaps, levels in itertools.product((6, 8, 12, 20, 21, 40), (0, 0.3, 0.6), (2, 50)):
        for _ in range(5):
            rows = np.where(rng.random((4, items)) < gaps, np.nan, rng.integers(levels, size=(4, items)))
            with warnings.catch_warnings(record=True, action="always") as caught:
                found = ranks.consensus(rows)
            message = "".join(str(warning.message) for warning in caught if "slide" in str(warning.message))
            for place, (item, (_, last)) in enumerate(zip(found.ordering, found.places, strict=True)):
                is_far = last - place > items / 4 and last - place >= 5
                is_expected = place < 10 and np.isnan(rows[:, item]).any() and is_far
                assert (f" {item} from place" in message) == is_expected
                outcomes.add((bool(is_far), bool(is_expected)))
    assert len(outcomes) == 3, "the cases include near slides, and far ones with and without a warning"
