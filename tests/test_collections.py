"""A batch reads its sequences from a column of lists, or from groups."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import tauseq
from polars_if_present import pl
from support import quadratic, sentences

# Each function puts a list of sentences into a container. A leading ["z"] that is cut off leaves an offset.
POURS = [
    list,
    lambda v: pl.Series(v, dtype=pl.List(pl.String)),
    lambda v: pl.concat([pl.Series([x], dtype=pl.List(pl.String)) for x in [["z"], *v]], rechunk=False)[1:],
    lambda v: pl.Series(v, dtype=pl.List(pl.Categorical)),
    lambda v: pa.array([["z"], *v], pa.list_(pa.string()))[1:],
    lambda v: pa.chunked_array([v[:1], v[1:]], pa.large_list(pa.string())),
    lambda v: pd.Series(v, dtype=pd.ArrowDtype(pa.list_(pa.string()))),
    lambda v: [iter(x) for x in v],
]


@given(st.lists(sentences, max_size=4), st.lists(sentences, max_size=4), st.sampled_from(POURS), st.sampled_from(POURS))
def test_list_columns_equal_lists(first, second, pour_a, pour_b):
    for options in ({"unmatched": "inf"}, {"unmatched": "drop", "ngram": 2, "key": bool}):
        expected = tauseq.cdist(first, second, **options)
        np.testing.assert_array_equal(tauseq.cdist(pour_a(first), pour_b(second), **options), expected)


@pytest.mark.parametrize("pour", [pl.Series, pa.array, lambda v: pl.Series(v).list.to_array(2)])
@pytest.mark.parametrize("rows", [[["a", "b"], ["b", "a"]], [[2**53, 2**53 + 1], [2**53 + 1, 2**53]]])
def test_list_columns_make_no_python_objects(pour, rows, monkeypatch):
    monkeypatch.delattr(tauseq._input.column.Column, "value_objects")
    assert tauseq.paired(pour(rows), pour(rows[::-1])).tolist() == [1, 1]


@pytest.mark.parametrize(
    ("second", "words"),
    [
        (pl.Series([["a"], ["b", "z"]]), r"'c' occurs 1 time in first\[1\] and 0 times in second\[1\]"),
        (pa.array([["a"], ["b"]]), r"first\[1\] has 2 elements and second\[1\] has 1"),
        (pl.Series([["a"], None]), r"second\[1\] must be a sequence"),
        ([["a"]], "as many in each"),
        (pd.DataFrame({"case": [1]}).groupby("case"), "pick the column"),
        (pl.DataFrame({"case": [1]}).group_by("case"), "pick the column"),
    ],
)
def test_errors(second, words):
    with pytest.raises((TypeError, ValueError), match=words):
        tauseq.scores(pl.Series([["a"], ["b", "c"]]), second)


@pytest.mark.parametrize("options", [{}, {"sort": False}, {"dropna": False}, {"as_index": False}])
@pytest.mark.parametrize("kind", [object, "category"])
def test_groups_are_sequences(rng, options, kind):
    cases = pd.Series(rng.permutation(np.repeat(np.array(["z", "m", None, "b"]), 6)), dtype=kind)
    log = pd.DataFrame({"case": cases, "act": pd.Categorical(rng.integers(3, size=24))}).set_axis([7] * 24)
    groups = log.groupby("case", observed=True, **options)["act"]
    if groups.size().ndim == 1 or pd.__version__ >= "2.1":
        traces = [group.tolist() for _, group in groups]
        found = tauseq.pdist(groups, unmatched="drop", drop_cost=1)
        expected = tauseq.pdist(traces, unmatched="drop", drop_cost=1)
        assert (found == expected).all()


def test_groups_that_nothing_falls_in_keep_their_place():
    cases = pd.Categorical(["c", "a", "c", "a"], ["a", "b", "c"])
    groups = pd.Series(list("xyyx")).groupby(cases, observed=False)
    assert tauseq.cdist(groups, [["x", "y"]], unmatched="inf").ravel().tolist() == [quadratic("yx", "xy"), np.inf, 0]


def test_pairing_groups_with_other_keys_warns():
    acts = pd.Series(list("xyyx"))
    with pytest.warns(UserWarning, match="keys differ"):
        assert tauseq.paired(acts.groupby([1, 1, 2, 2]), acts.groupby([3, 3, 2, 2])).tolist() == [1, 1]


@pytest.mark.parametrize("dtype", [int, "u1", float, "U2"])
def test_batches_of_sequences_read_arrays_as_their_rows(rng, dtype):
    a = rng.integers(9, size=(30, 12)).astype(dtype)
    b = rng.permuted(a, axis=1)
    for first, second in ((a, b), (np.asfortranarray(a), b[:, ::-1]), (a[::2], b[::2])):
        assert_array_equal(tauseq.paired(first, second), list(map(tauseq.distance, first, second)))
        assert_array_equal(tauseq.paired(first, second, normalized=True), tauseq.scores(first, second).normalized)
    with pytest.raises(tauseq.MismatchError, match=r"\[29\]"):
        tauseq.paired(a, np.vstack([b[:-1], b[:1]]))
