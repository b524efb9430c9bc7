"""Slips keep their results and warn at the caller's line. Any warning about another test's call fails that test."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import tauseq
from polars_if_present import pl
from tauseq import ranks

LOG = {"case": [1, 1, 2, 2], "act": ["open", "pay", "pay", "open"]}
TRACES = pd.DataFrame(LOG).groupby("case")[["act"]].agg(list)
SIZES = ["small", "medium", "large"]


@pytest.mark.parametrize(
    ("call", "result", "words"),
    [
        (lambda: ranks.from_orderings([["a", "b"], ["b", "a"]]), [[0, 1]], r"from_orderings\(\*lists\)"),
        (lambda: ranks.from_orderings([("a", "b"), ("b", "a")]), [[0, 1]], r"\*lists"),
        (lambda: ranks.from_orderings([np.arange(2), np.arange(3)]), [[0, 1]], r"\*lists"),
        (lambda: tauseq.pdist(TRACES, unmatched="drop"), [0], "pass that column"),
        (lambda: tauseq.pdist(TRACES.to_numpy(), unmatched="drop"), [0], "pass that column"),
        (lambda: tauseq.pdist(pa.Table.from_pandas(TRACES), unmatched="inf"), [np.inf], "pass that column"),
        (lambda: tauseq.pdist(pl.DataFrame(LOG).group_by("case").agg("act"), unmatched="drop"), [0], "that column"),
        (lambda: tauseq.pdist(pd.DataFrame({"word": ["tea", "eat"]}), unmatched="drop"), [0], "that column"),
        (lambda: tauseq.cdist(["open", "pay"], [["pay", "open"]], unmatched="drop"), [[0], [0]], "list in a list"),
        (lambda: tauseq.paired(["a cat"], [["cat", "a"]], unmatched="drop-approx"), [0], "split it"),
        (lambda: tauseq.distance("a cat", ["cat", "a"], unmatched="drop"), 0, "split it"),
        (lambda: tauseq.distance(["1", "2"], [2, 1], unmatched="drop"), 0, "a holds text and b holds numbers"),
        (lambda: ranks.consensus([["elm", "ash"], ["elm", "ash"]]).ordering, [1, 0], "from_orderings"),
        (lambda: tauseq.consensus(TRACES["act"], weights=pd.Series([1, 3], [2, 1])).distance, 1, "reindex"),
        (lambda: tauseq.inversions(pd.Categorical(SIZES, SIZES, ordered=True)), 3, "codes"),
        (lambda: tauseq.inversions(pl.Series(SIZES, dtype=pl.Enum(SIZES))), 3, "codes"),
    ],
)
def test_a_slip_keeps_its_result_and_warns_at_the_callers_line(call, result, words):
    with pytest.warns(UserWarning, match=words) as caught:
        assert np.asarray(call()).tolist() == result
    assert [(warning.filename, warning.lineno) for warning in caught] == [(__file__, call.__code__.co_firstlineno)]


@pytest.mark.filterwarnings("error")
def test_correct_calls_that_resemble_slips_get_no_warning():
    assert ranks.from_orderings([("doc", 1), ("doc", 2)]).tolist() == ranks.from_orderings(["ab", "ba"]).tolist()
    assert tauseq.pdist(TRACES["act"], unmatched="drop") == tauseq.pdist(pd.DataFrame([["ab", "c"], ["c", "ab"]])) == 1
    assert tauseq.cdist(["abc"], [["b", "a", "<end>"]], unmatched="drop") == 1
    assert tauseq.distance([1, "x"], ["x", 1, 2], unmatched="drop") == 1
    assert tauseq.distance("ab", ["bee", "ant"], key=lambda word: word[0], unmatched="drop") == 1
    assert tauseq.inversions(pd.Categorical(["b", "a"], ["z", "a", "b"], ordered=True)) == 1
    assert tauseq.inversions(pd.Categorical(SIZES, SIZES)) == 3
