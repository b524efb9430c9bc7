"""Exact dropping, `"drop-last"` and `drop_cost`, against enumeration and an integer program."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import dok_array

import tauseq
from support import least_by_enumeration, licence, quadratic, windows, zipf

words = st.text("abcde", max_size=11)


def test_worked_value():
    a, b = ["the", "cat", "sat", "on", "the", "mat"], ["cat", "sat", "on", "the", "mat"]
    assert (tauseq.distance(a, b, unmatched="drop"), tauseq.distance(a, b, unmatched="drop-last")) == (0, 3)


@settings(max_examples=500)
@given(words, words)
def test_drop_against_enumeration(a, b):
    assert (
        tauseq.distance(a, b, unmatched="drop") == tauseq.distance(b, a, unmatched="drop") == least_by_enumeration(a, b)
    )


@given(words, words)
def test_drop_last_keeps_the_earliest(a, b):
    def earliest(x, y):
        return [element for i, element in enumerate(x) if x[:i].count(element) < y.count(element)]

    assert tauseq.distance(a, b, unmatched="drop-last") == quadratic(earliest(a, b), earliest(b, a))


def least_by_integer_program(a, b):
    """A variable for each possible edge, and one for each two edges that cross."""
    edges = [(i, j) for i in range(len(a)) for j in range(len(b)) if a[i] == b[j]]
    crossing = [(x, y) for x, y in itertools.combinations(edges, 2) if x[0] < y[0] and x[1] > y[1]]
    index = {edge: column for column, edge in enumerate(edges)}
    rows = []
    for side, (own, other) in enumerate(((a, b), (b, a))):
        for position, element in enumerate(own):
            columns = {index[edge]: 1 for edge in edges if edge[side] == position}
            rows.append((columns, own.count(element) <= other.count(element), 1))
    rows += [({index[x]: 1, index[y]: 1, len(edges) + k: -1}, -1, 1) for k, (x, y) in enumerate(crossing)]
    matrix = dok_array((len(rows), len(edges) + len(crossing)))
    for row, (columns, _, _) in enumerate(rows):
        for column, value in columns.items():
            matrix[row, column] = value
    is_edge = np.arange(matrix.shape[1]) < len(edges)
    limits = LinearConstraint(matrix.tocsr(), [row[1] for row in rows], [row[2] for row in rows])
    return round(milp(~is_edge * 1.0, constraints=limits, integrality=is_edge, bounds=Bounds(0, 1)).fun)


@pytest.mark.slow
def test_longer_pairs_against_an_integer_program(rng):
    for _ in range(6):
        a, b = rng.integers(12, size=(2, 24)).tolist()
        assert tauseq.distance(a, b, unmatched="drop") == least_by_integer_program(a, b)


def test_independent_parts_add_up(rng):
    # Enough of them for the search's methods for long documents, with an answer that enumeration can give.
    parts = [(rng.integers(4, size=(2, 8)) + 4 * part).tolist() for part in range(400)]
    a, b = ([x for part in parts for x in part[side]] for side in (0, 1))
    assert tauseq.distance(a, b, unmatched="drop") == sum(least_by_enumeration(*part) for part in parts)


def edited(rng, words, share):
    copy = [word for word in words if rng.random() > share]
    for word in zipf(rng, int(share * len(words))):
        copy.insert(rng.integers(len(copy)), word)
    return copy


@pytest.mark.parametrize("lengths", [(150, 150), (75, 150), (5000, None)])
def test_natural_text_is_within_the_bound(rng, lengths):
    for _ in range(20 if lengths[1] else 3):
        a = zipf(rng, lengths[0])
        b = zipf(rng, lengths[1]) if lengths[1] else edited(rng, a, 0.04)
        # Each view sends the search down another path, to the same minimum.
        [least] = {tauseq.distance(x, y, unmatched="drop") for x, y in ((a, b), (b, a), (a[::-1], b[::-1]))}
        assert least <= tauseq.distance(a, b, unmatched="drop-last")


def test_ties_break_alike_under_any_labelling(rng):
    for _ in range(50):
        a, b = zipf(rng, 40, 30), zipf(rng, 40, 30)
        keys = (None, str, lambda x: -x)
        found = {
            tauseq.align(a, b, unmatched="drop", key=key, algorithm=way) for key in keys for way in ("hash", "sort")
        }
        assert len(found) == 1


def test_long_input_that_needs_little_search(rng):
    n = 300_000
    assert tauseq.distance(range(n), range(n + 9, 9, -1), unmatched="drop") == (n - 10) * (n - 11) // 2
    assert tauseq.distance([0, *range(n), 0], [*range(n - 1, 0, -1), 0], unmatched="drop") == (n - 1) * (n - 2) // 2
    text = rng.integers(4, size=n)
    assert tauseq.distance(text, text[rng.random(n) < 0.5], unmatched="drop") == 0


@pytest.mark.slow
def test_one_choice_that_spans_very_many_others():
    def pair(n):
        a = ["x", "y", "u", *range(n), *"laiblakiklceiddckkjclgcffagegl"]
        return a, ["y", "x", *["u"] * n, *(i // 2 for i in range(2 * n)), "u", *"heklflabcliidfkbbafkgegclecdjd"]

    assert tauseq.distance(*pair(60_000), unmatched="drop") == tauseq.distance(*pair(2), unmatched="drop") == 56


@pytest.mark.parametrize("length", [700, 1_000_000])
@pytest.mark.slow
def test_hopeless_input_is_refused(rng, length):
    with pytest.raises(tauseq.LimitError, match=r"drop-approx.*ngram=3"):
        tauseq.distance(*rng.integers(26, size=(2, length)), unmatched="drop")


longer_words = st.text("abcd", max_size=11)
ways = st.sampled_from(["drop", "drop-approx", "drop-last"])


@pytest.mark.parametrize(
    ("first", "second", "split", "ngram", "least"),
    [
        ("LGPL-2", "LGPL-2.1", str.split, 1, 33_887),
        ("LGPL-2", "LGPL-2.1", str.split, 3, 2_475),
        ("LGPL-2", "LGPL-2.1", str, 12, 139_150),
        ("GPL-2", "GPL-3", str.split, 3, 12_789),
    ],
)
def test_real_documents_exactly(first, second, split, ngram, least):
    a, b = split(licence(first)), split(licence(second))
    found, shared = (
        tauseq.align(a, b, ngram=ngram, unmatched="drop"),
        Counter(windows(a, ngram)) & Counter(windows(b, ngram)),
    )
    assert (found.distance, found.matched, found.optimal) == (least, shared.total(), True)


@given(longer_words, longer_words, ways, st.integers(1, 9))
def test_drop_cost(a, b, unmatched, cost):
    plain, options = tauseq.align(a, b, unmatched=unmatched), {"unmatched": unmatched, "drop_cost": cost}
    extra = cost * (len(a) + len(b) - 2 * plain.matched)
    total, share = plain.distance + extra, (plain.distance + extra) / max(plain.max_distance + extra, 1)
    assert tauseq.distance(a, b, **options) == tauseq.nearest([a], [b], **options)[1] == total
    assert tauseq.normalized_distance(a, b, **options) == tauseq.pdist([a, b], normalized=True, **options) == share


def test_drop_cost_at_its_limits():
    assert tauseq.distance("abcd", "bac", unmatched="drop", drop_cost=2) == 3
    assert tauseq.normalized_distance("abcd", "bac", unmatched="drop", drop_cost=2) == 0.6
    assert tauseq.distance("ab", "ba", unmatched="drop", drop_cost=10**30) == 1
    assert tauseq.paired(["abc"], ["ba"], unmatched="drop", drop_cost=2**63 - 2) == 2**63 - 1
    with pytest.raises(tauseq.LimitError, match=r"first\[0\].*lower drop_cost"):
        tauseq.paired(["abc"], ["ba"], unmatched="drop", drop_cost=2**63 - 1)
