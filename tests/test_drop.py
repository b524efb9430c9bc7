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
from support import four_letter_texts, least_by_enumeration, licence, quadratic, ways, windows, zipf

words = st.text("abcde", max_size=11)


def test_worked_value():
    a = ["the", "cat", "sat", "on", "the", "mat"]
    b = ["cat", "sat", "on", "the", "mat"]
    assert tauseq.distance(a, b, unmatched="drop") == 0
    assert tauseq.distance(a, b, unmatched="drop-last") == 3


@settings(max_examples=500)
@given(words, words)
def test_drop_against_enumeration(a, b):
    least = least_by_enumeration(a, b)
    assert tauseq.distance(a, b, unmatched="drop") == least
    assert tauseq.distance(b, a, unmatched="drop") == least


@given(words, words)
def test_drop_last_keeps_the_earliest(a, b):
    def earliest(x, y):
        return [element for i, element in enumerate(x) if x[:i].count(element) < y.count(element)]

    assert tauseq.distance(a, b, unmatched="drop-last") == quadratic(earliest(a, b), earliest(b, a))


def linear_constraints(rows, variable_count):
    """Returns SciPy's form of `rows`. Each row has its coefficients by variable, a lower and an upper limit."""
    coefficients, lower, upper = zip(*rows, strict=True)
    matrix = dok_array((len(rows), variable_count))
    for row, by_variable in enumerate(coefficients):
        for variable, coefficient in by_variable.items():
            matrix[row, variable] = coefficient
    return LinearConstraint(matrix.tocsr(), lower, upper)


def least_by_integer_program(a, b):
    """Returns the fewest crossings of any largest matching, from SciPy's solver.

    An edge joins two equal elements. There is a variable for each edge, and then one for each two edges that cross.
    """
    edges = [(i, j) for i, j in itertools.product(range(len(a)), range(len(b))) if a[i] == b[j]]
    crossings = [(x, y) for x, y in itertools.combinations(edges, 2) if x[0] < y[0] and x[1] > y[1]]
    variable_of = {edge: variable for variable, edge in enumerate(edges)}
    variable_count = len(edges) + len(crossings)

    rows = []
    # An element has at most one edge. It must have one if the other side has enough copies.
    for side, (own, other) in enumerate([(a, b), (b, a)]):
        for position, element in enumerate(own):
            own_edges = {variable_of[edge]: 1 for edge in edges if edge[side] == position}
            fewest_edges = 1 if own.count(element) <= other.count(element) else 0
            rows.append((own_edges, fewest_edges, 1))
    # The variable of a crossing must be 1 if both of its edges are taken.
    for variable, (x, y) in enumerate(crossings, len(edges)):
        rows.append(({variable_of[x]: 1, variable_of[y]: 1, variable: -1}, -1, 1))

    is_edge = np.arange(variable_count) < len(edges)
    costs = np.where(is_edge, 0.0, 1.0)
    constraints = linear_constraints(rows, variable_count)
    result = milp(costs, constraints=constraints, integrality=is_edge, bounds=Bounds(0, 1))
    return round(result.fun)


@pytest.mark.slow
def test_longer_pairs_against_an_integer_program(rng):
    for _ in range(6):
        a, b = rng.integers(12, size=(2, 24)).tolist()
        assert tauseq.distance(a, b, unmatched="drop") == least_by_integer_program(a, b)


def test_independent_parts_add_up(rng):
    """The parts are enough for the search's methods for long documents, and enumeration can solve each part."""
    parts = [(rng.integers(4, size=(2, 8)) + 4 * part).tolist() for part in range(400)]
    a = []
    b = []
    for part_a, part_b in parts:
        a += part_a
        b += part_b
    assert tauseq.distance(a, b, unmatched="drop") == sum(least_by_enumeration(*part) for part in parts)


def edited(rng, words, share):
    """Returns a copy of `words` that has lost about `share` of them, and has gained about as many random words."""
    copy = [word for word in words if rng.random() > share]
    for word in zipf(rng, int(share * len(words))):
        copy.insert(rng.integers(len(copy)), word)
    return copy


@pytest.mark.parametrize("lengths", [(150, 150), (75, 150), (5000, None)])
def test_natural_text_is_within_the_bound(rng, lengths):
    """Without a second length, `b` is an edited copy of `a`. No search may exceed its budget."""
    length_a, length_b = lengths
    is_copy = length_b is None
    for _ in range(3 if is_copy else 20):
        a = zipf(rng, length_a)
        b = edited(rng, a, 0.04) if is_copy else zipf(rng, length_b)
        # Each view sends the search down another path, to the same minimum.
        views = [(a, b), (b, a), (a[::-1], b[::-1])]
        distances = {tauseq.distance(x, y, unmatched="drop") for x, y in views}
        assert len(distances) == 1
        least = distances.pop()
        assert least <= tauseq.distance(a, b, unmatched="drop-last")


def test_ties_break_alike_under_any_labelling(rng):
    for _ in range(50):
        a = zipf(rng, 40, 30)
        b = zipf(rng, 40, 30)
        found = set()
        for key in (None, str, lambda x: -x):
            for algorithm in ("hash", "sort"):
                found.add(tauseq.align(a, b, unmatched="drop", key=key, algorithm=algorithm))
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
        b = ["y", "x", *["u"] * n, *(i // 2 for i in range(2 * n)), "u", *"heklflabcliidfkbbafkgegclecdjd"]
        return a, b

    assert tauseq.distance(*pair(60_000), unmatched="drop") == tauseq.distance(*pair(2), unmatched="drop") == 56


@pytest.mark.parametrize("length", [700, 1_000_000])
@pytest.mark.slow
def test_hopeless_input_is_refused(rng, length):
    with pytest.raises(tauseq.LimitError, match=r"drop-approx.*ngram=3"):
        tauseq.distance(*rng.integers(26, size=(2, length)), unmatched="drop")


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
    a = split(licence(first))
    b = split(licence(second))
    found = tauseq.align(a, b, ngram=ngram, unmatched="drop")
    shared = Counter(windows(a, ngram)) & Counter(windows(b, ngram))
    assert found.distance == least
    assert found.matched == shared.total()
    assert found.optimal is True


@given(four_letter_texts, four_letter_texts, ways, st.integers(1, 9))
def test_drop_cost(a, b, unmatched, cost):
    plain = tauseq.align(a, b, unmatched=unmatched)
    options = {"unmatched": unmatched, "drop_cost": cost}
    extra = cost * (len(a) + len(b) - 2 * plain.matched)
    total = plain.distance + extra
    share = total / max(plain.max_distance + extra, 1)
    assert tauseq.distance(a, b, **options) == tauseq.nearest([a], [b], **options)[1] == total
    assert tauseq.normalized_distance(a, b, **options) == tauseq.pdist([a, b], normalized=True, **options) == share


def test_drop_cost_at_its_limits():
    assert tauseq.distance("abcd", "bac", unmatched="drop", drop_cost=2) == 3
    assert tauseq.normalized_distance("abcd", "bac", unmatched="drop", drop_cost=2) == 0.6
    assert tauseq.distance("ab", "ba", unmatched="drop", drop_cost=10**30) == 1
    assert tauseq.paired(["abc"], ["ba"], unmatched="drop", drop_cost=2**63 - 2) == 2**63 - 1
    with pytest.raises(tauseq.LimitError, match=r"first\[0\].*lower drop_cost"):
        tauseq.paired(["abc"], ["ba"], unmatched="drop", drop_cost=2**63 - 1)
