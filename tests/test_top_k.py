"""Lists of items in order: `top_k_distance` and `from_orderings`."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tauseq import ranks


def test_top_k_values():
    trees = (["oak", "elm", "ash"], ["elm", "oak", "yew"])
    ten = range(10)
    assert ranks.top_k_distance(*trees) == 2
    assert ranks.top_k_distance(*trees, normalized=True) == 1 / 6
    assert [ranks.top_k_distance(ten, b, normalized=True) for b in (ten[::-1], range(10, 20), [])] == [45 / 145, 1, 1]
    assert math.isnan(ranks.top_k_distance(["a"], [], normalized=True))
    assert ranks.top_k_distance(iter("Ab"), "Ba", key=str.lower) == 1


@given(*[st.lists(st.integers(0, 7), unique=True)] * 2, st.sampled_from([0, 0.5, 1]))
def test_top_k_by_cases(a, b, penalty):
    def place(listed, item):
        """Returns the position of `item`. All absent items tie, behind the end of even the longest list."""
        return listed.index(item) if item in listed else 9

    expected = 0
    for x, y in itertools.combinations({*a, *b}, 2):
        order_in_a = np.sign(place(a, x) - place(a, y))
        order_in_b = np.sign(place(b, x) - place(b, y))
        if order_in_a == order_in_b:
            continue
        is_tied_in_one = order_in_a == 0 or order_in_b == 0
        expected += penalty if is_tied_in_one else 1
    assert ranks.top_k_distance(a, b, penalty=penalty) == expected
    assert not ranks.top_k_distance(a, b, penalty=penalty, normalized=True) > 1


def test_groups_absent_items_and_keys():
    tied = [["a", "b"], ["c"]], [["a"], ["b", "c"]]
    assert ranks.distance(*ranks.from_orderings(*tied, groups=True)) == 1
    found, items = ranks.from_orderings(
        [{"b", "A"}, (), iter("c")], [["a"]], groups=True, return_items=True, key=str.lower
    )
    assert found.tolist() == [[0, 0, 2], [0, 1, 1]]
    assert items == ["A", "b", "c"]
    np.testing.assert_array_equal(
        ranks.from_orderings("ab", "c", absent="missing"), [[0, 1, np.nan], [np.nan, np.nan, 0]]
    )
    for ungrouped in (tied, (["a", ("b", "c")], [("a", "b"), "c"])):
        with pytest.warns(UserWarning, match="groups=True"):
            ranks.from_orderings(*ungrouped)
    assert ranks.top_k_distance([("doc", 1), ("doc", 2)], [("doc", 2), ("doc", 1)]) == 1


@pytest.mark.parametrize("normalized", [False, True])
@given(st.lists(st.tuples(*[st.lists(st.integers(0, 9), unique=True)] * 2), min_size=1, max_size=4))
def test_top_k_lists(normalized, pairs):
    def by_definition(a, b):
        greatest = len(a) * len(b) + 0.3 * (len(a) * (len(a) - 1) + len(b) * (len(b) - 1)) / 2
        distance = ranks.distance(*ranks.from_orderings(a, b), penalty=0.3)
        if not normalized:
            return distance
        return distance / greatest if greatest else np.nan

    def as_text(row):
        return [f"doc {item}" for item in row]

    def padded(row):
        return row + [None] * (10 - len(row))

    expected = list(itertools.starmap(by_definition, pairs))
    for write in (list, as_text, padded):
        a = [write(first) for first, _ in pairs]
        b = [write(second) for _, second in pairs]
        assert_allclose(ranks.top_k_distance(a, b, axis=1, penalty=0.3, normalized=normalized), expected)


def test_top_k_lists_in_arrays_and_groups():
    a = np.array([[1, 2], [2, 3]])
    b = np.array([[2, 1], [2, 3]])
    for other in (b, b.astype(float), b.astype("u1"), b.tolist()):
        assert ranks.top_k_distance(a, other, axis=1).tolist() == [1, 0]
    assert ranks.top_k_distance(a.T, b.T + 10, axis=0, key=lambda id: id % 10).tolist() == [1, 0]
    groups = [pd.Series(rows.ravel()).groupby(list("ppqq")) for rows in (a, b)]
    assert ranks.top_k_distance(*groups).to_dict() == {"p": 1, "q": 0}


@given(st.lists(st.lists(st.integers(-5, 5), unique=True), max_size=4))
def test_from_orderings(orderings):
    union = list(dict.fromkeys(itertools.chain(*orderings)))
    result = ranks.from_orderings(*orderings)
    assert result.shape == (len(orderings), len(union))
    assert result.dtype == np.int64
    for found, ordering in zip(result.tolist(), orderings, strict=True):
        assert found == [ordering.index(item) if item in ordering else len(ordering) for item in union]
