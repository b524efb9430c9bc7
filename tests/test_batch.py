"""`cdist`, `pdist`, `paired` and `nearest` agree with the distance of each pair."""

import inspect
import itertools

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import linkage
from scipy.sparse import csr_matrix
from scipy.spatial.distance import squareform

import tauseq
from polars_if_present import pl
from support import around_the_switch
from tauseq._sequences.batch_options import BatchOptions


def one_by_one(queries, choices, normalized=False, unmatched="raise"):
    """Returns the matrix of distances, from a separate call for each pair."""
    measure = tauseq.normalized_distance if normalized else tauseq.distance

    def single(a, b):
        try:
            return measure(a, b, unmatched="raise" if unmatched == "inf" else unmatched)
        except tauseq.MismatchError:
            return np.inf

    dtype = float if normalized or unmatched == "inf" else np.int64
    rows = [[single(a, b) for b in choices] for a in queries]
    return np.array(rows, dtype).reshape(len(queries), len(choices))


def assert_same_array(actual, expected):
    """Checks the shape and the dtype as well as the values."""
    assert actual.shape == expected.shape
    assert actual.dtype == expected.dtype
    np.testing.assert_array_equal(actual, expected)


def check_all(queries, choices, k, workers=1, **options):
    """Checks `cdist`, `pdist`, `paired` and `nearest` against `one_by_one`."""
    expected = one_by_one(queries, choices, **options)
    among_queries = one_by_one(queries, queries, **options)
    options["workers"] = workers

    assert_same_array(tauseq.cdist(queries, choices, **options), expected)
    assert_same_array(tauseq.cdist(choices, queries, **options), expected.T)
    assert_same_array(tauseq.pdist(queries, **options), among_queries[np.triu_indices(len(queries), 1)])
    pair_count = min(len(queries), len(choices))
    assert_same_array(tauseq.paired(queries[:pair_count], choices[:pair_count], **options), expected.diagonal())

    # Where no choice has a finite distance, `nearest` gives the index -1 and an infinite distance.
    order = np.argsort(expected, axis=1, kind="stable")[:, :k]
    least = np.take_along_axis(expected, order, axis=1)
    indices, distances = tauseq.nearest(queries, choices, k, **options)
    assert_same_array(indices, np.where(np.isfinite(least), order, -1))
    assert_same_array(distances, np.where(np.isnan(least), np.inf, least).astype(least.dtype))


collections = st.lists(st.text("abc", max_size=4), max_size=25)


@given(collections, collections, st.sampled_from(["inf", "drop", "drop-last"]), st.booleans(), st.integers(0, 5))
def test_mixed_contents(queries, choices, unmatched, normalized, k):
    check_all(queries, choices, min(k, len(choices)), unmatched=unmatched, normalized=normalized)


LENGTHS_AROUND_PAIR_BITS = around_the_switch(
    "PairBits", lambda length: tauseq.pdist(np.tile(np.arange(length), (100, 1))), high=3000
)


@pytest.mark.parametrize("length", [0, 1, 2, 10, 100, 500, *LENGTHS_AROUND_PAIR_BITS, 3000])
@pytest.mark.parametrize(("rows", "columns"), [(1, 70), (7, 7), (8, 8), (41, 43)])
def test_same_contents(rng, length, rows, columns):
    sequences = rng.permuted(np.tile(rng.integers(length + 1, size=length), (rows + columns, 1)), axis=1)
    check_all(sequences[:rows], sequences[rows:], 3, normalized=length % 2 == 1)


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.slow
def test_many_tiles_of_interleaved_groups(rng, workers):
    contents = ["aabcdefg"] * 20 + ["abc", "abd"]
    words = []
    for _ in range(330):
        letters = list(rng.choice(contents))
        words.append("".join(rng.permutation(letters)))
    check_all(words, words[::-1], 4, workers, unmatched="inf")
    check_all(words[:40], words[:50], 50, workers, unmatched="drop", normalized=True)


def test_threads_on_long_sequences(rng):
    sequences = rng.permuted(np.tile(rng.integers(99, size=70_001), (7, 1)), axis=1)
    check_all(sequences[:4], sequences[4:], 2, workers=3)


def test_pair_bits_beyond_their_memory_budget(rng):
    choices = rng.random((9000, 256)).argsort()
    np.testing.assert_array_equal(tauseq.cdist(choices[:8], choices)[:, -50:], one_by_one(choices[:8], choices[-50:]))


ROWS = [[1, 2, 3], [3, 1, 2], [3, 2, 1]]
COLUMNS = {"x": [1, 3, 3], "y": [2, 1, 2], "z": [3, 2, 1]}


@pytest.mark.parametrize(
    "collection",
    [
        (iter(row) for row in ROWS),
        np.asfortranarray(ROWS),
        np.array(ROWS).astype(str),
        np.ma.masked_equal(ROWS, 2),
        csr_matrix(ROWS),
        pd.DataFrame(ROWS),
        (pd.DataFrame(ROWS) + 2**53).astype({0: "uint64"}),
        pd.Series(ROWS),
        pl.DataFrame(COLUMNS),
        pl.Series(ROWS),
        pa.table(COLUMNS),
        pa.array(ROWS),
        np.array(["abc", "cab", "cba"]),
        [b"\1\2\3", pd.Categorical([3, 1, 2]), range(3, 0, -1)],
    ],
)
def test_collections(collection):
    assert tauseq.pdist(collection).tolist() == [2, 3, 1]


def test_key_is_called_once_per_element():
    seen = []

    def key(letter):
        seen.append(letter)
        return letter.lower()

    assert tauseq.pdist(["aB", "Ba", "bA"], key=key).tolist() == [1, 1, 0]
    assert "".join(seen) == "aBBabA"


def test_linkage_takes_pdist_as_it_is():
    condensed = tauseq.pdist(["abcd", "abdc", "dcba", "cdba"])
    assert squareform(condensed)[0, 2] == 6
    assert linkage(condensed, "complete")[:, 2].tolist() == [1, 1, 6]


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: tauseq.pdist(["ab", "ba", "ac"]), tauseq.MismatchError, r"'b' .* sequences\[0\] .* sequences\[2\]"),
        (lambda: tauseq.cdist(["ab", "b"], ["ba"]), tauseq.MismatchError, r"queries\[1\] has 1 .* choices\[0\] has 2"),
        (lambda: tauseq.nearest(["ab"], ["ba", "x"]), tauseq.MismatchError, r'choices\[1\].*unmatched="inf"'),
        (lambda: tauseq.paired(["a", "b"], ["a", "c"]), tauseq.MismatchError, r"first\[1\] .* second\[1\]"),
        (lambda: tauseq.paired(["a"], []), ValueError, "first has 1 sequences and second has 0"),
        (lambda: tauseq.cdist("ab", ["ab"]), TypeError, "put it in a list"),
        (lambda: tauseq.pdist([1, 2]), TypeError, r"sequences\[0\] must be a sequence"),
        (lambda: tauseq.pdist(np.zeros((2, 2, 2))), ValueError, "3-D"),
        (lambda: tauseq.nearest(["a"], ["a"], 2), ValueError, "number of choices"),
        (lambda: tauseq.nearest(["a"], ["a"], 1.0), TypeError, "k must be an integer"),
        (lambda: tauseq.pdist([], progress="yes"), TypeError, "progress"),
    ],
)
def test_errors(call, kind, words):
    with pytest.raises(kind, match=words):
        call()


def test_a_hopeless_pair_is_named(rng):
    a, b = rng.integers(26, size=(2, 300_000))
    with pytest.raises(tauseq.LimitError, match=r"first\[1\] and second\[1\]"):
        tauseq.paired([a, a], [a, b], unmatched="drop")


def test_progress(rng, capsys):
    rows = rng.random((500, 2000)).argsort()
    reports = []
    tauseq.pdist(rows, progress=lambda *report: reports.append(report), workers=2)
    assert reports[0] == (0, 124_750)
    assert reports[-1] == (124_750, 124_750)
    assert all(x <= y for x, y in itertools.pairwise(reports))
    tauseq.pdist(rows[:3], progress=True)
    assert "3/3" in capsys.readouterr().err

    def fail_once_started(done, _total):
        if done > 0:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        tauseq.pdist(rows, progress=fail_once_started, workers=2)


@pytest.mark.parametrize("function", [tauseq.cdist, tauseq.pdist, tauseq.paired, tauseq.nearest, tauseq.dask.cdist])
def test_signatures_repeat_the_settings(function):
    """Except for `chunks`, a function's options are the first of `BatchOptions`, with the same defaults and types."""

    def described(parameters):
        return [(parameter.name, parameter.default, parameter.annotation) for parameter in parameters]

    declared = list(inspect.signature(BatchOptions).parameters.values())
    parameters = inspect.signature(function).parameters.values()
    options = [option for option in parameters if option.kind is option.KEYWORD_ONLY and option.name != "chunks"]
    assert described(options) == described(declared[: len(options)])
