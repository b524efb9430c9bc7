"""`ngram` compares overlapping windows, just as if they had been passed as tuples."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tauseq
from support import quadratic, ways, windows


@given(
    st.text("abc", max_size=40),
    st.text("abc", max_size=40),
    st.integers(1, 13),
    ways,
    st.sampled_from(["hash", "sort"]),
)
def test_windows_are_the_zip_of_tuples(a, b, ngram, unmatched, algorithm):
    ngram = min(ngram, max(len(a), len(b), 1))  # Sequences without any window have their own test.
    expected = tauseq.align(windows(a, ngram), windows(b, ngram), unmatched=unmatched)
    for pour in (str, iter, lambda text: pa.array(list(text), pa.string()), lambda text: pd.Categorical(list(text))):
        assert tauseq.align(pour(a), pour(b), ngram=ngram, unmatched=unmatched, algorithm=algorithm) == expected
    assert tauseq.pdist([a.upper(), b], key=str.lower, ngram=ngram, unmatched=unmatched)[0] == expected.distance
    assert tauseq.max_distance(a, ngram=ngram) == tauseq.max_distance(windows(a, ngram))


@pytest.mark.parametrize("unmatched", ["raise", "drop", "drop-approx"])
@pytest.mark.parametrize("pour", [str, list, lambda text: np.array(list(map(ord, text)), int)])
def test_sequences_too_short_for_a_window_do_not_pass_for_equal(pour, unmatched):
    texts = ["", "a", "b", "ab", "ba", "ab"]
    options = {"ngram": 3, "unmatched": unmatched}
    short = list(map(pour, texts))
    expected = [[0 if a == b else np.nan for b in texts] for a in texts]
    check = np.testing.assert_array_equal
    check([[tauseq.normalized_distance(a, b, **options) for b in short] for a in short], expected)
    check([[tauseq.align(a, b, **options).normalized for b in short] for a in short], expected)
    check(tauseq.cdist(short, short, normalized=True, **options), expected)
    check(tauseq.pdist(short, normalized=True, **options), np.array(expected)[np.triu_indices(6, 1)])
    check(tauseq.paired([short[3]] * 6, short, normalized=True, **options), expected[3])
    check(tauseq.scores([short[3]] * 6, short, **options).normalized, expected[3])
    assert tauseq.nearest([short[4]], short, normalized=True, **options)[0].tolist() == [[4]]


def test_windows_without_dropping():
    assert tauseq.distance("abaca", "acaba", ngram=2) == quadratic(windows("abaca", 2), windows("acaba", 2))
    assert tauseq.distance("ab", "x", ngram=3) == tauseq.distance("abc", "", ngram=10**30) == 0
    assert tauseq.distance([None, 1, np.nan], [np.nan, 1, None], ngram=2) == 0
    with pytest.raises(tauseq.MismatchError, match=r"the window \('a', 'b'\) occurs 1 time in a and 0 times"):
        tauseq.distance("abc", "bca", ngram=2)
    with pytest.raises(tauseq.MismatchError, match="a has 2 windows and b has 0"):
        tauseq.distance("abc", "", ngram=2)
