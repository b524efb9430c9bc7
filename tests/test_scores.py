"""`scores` gives the figures of each pair, and sums them up for the corpus."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tauseq
from polars_if_present import pl
from support import least_by_enumeration, sentences, windows


@given(st.lists(st.tuples(sentences, sentences), max_size=6), st.integers(1, 2))
def test_each_entry_is_that_of_its_pair(pairs, ngram):
    first = [a for a, _ in pairs]
    second = [b for _, b in pairs]
    found = tauseq.scores(first, second, ngram=ngram, unmatched="drop-approx", workers=2)
    assert len(found) == len(pairs)
    for index, (x, y) in enumerate(pairs):
        a, b = windows(x, ngram), windows(y, ngram)
        alignment = tauseq.align(a, b, unmatched="drop")
        # If neither sequence has a window and they differ, the normalized distance is NaN.
        normalized = alignment.normalized if a or b or x == y else np.nan
        distance = least_by_enumeration(a, b)
        expected = [distance, alignment.max_distance, normalized, alignment.matched, len(a), len(b), True]
        np.testing.assert_array_equal([array[index] for array in found.to_dict().values()], expected)


def test_summary():
    found = tauseq.scores(["acb", "ab", "x"], ["abc", "zba", ""], unmatched="drop")
    sums = {"pairs": 3, "distance": 2, "max_distance": 4, "matched": 5, "length_a": 6, "length_b": 6}
    shares = {"normalized": 0.5, "mean": (1 / 3 + 1) / 2, "coverage_a": 5 / 6, "coverage_b": 5 / 6}
    assert found.summary() == sums | shares
    assert repr(found) == "Scores(pairs=3, distance=2, normalized=0.5, matched=5)"
    assert pd.DataFrame(found.to_dict()).shape == pl.DataFrame(found.to_dict()).shape == (3, 7)
    assert [name for name, value in tauseq.scores([], []).summary().items() if math.isnan(value)] == list(shares)


def test_immutable_and_picklable():
    original = tauseq.scores(["ab", "x"], ["ba", ""], unmatched="drop")
    copy = pickle.loads(pickle.dumps(original))
    assert len({original, copy}) == 1
    with pytest.raises(AttributeError):
        copy.distance = None
    with pytest.raises(ValueError, match="read-only"):
        copy.to_dict()["matched"][0] = 9
