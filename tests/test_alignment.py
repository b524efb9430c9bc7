"""`align` and its result: the swaps, the moves and the stored fields."""

import copy
import itertools
import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tauseq
from support import licence, with_typos


@given(st.text("abcd", max_size=20), st.text("abcd", max_size=20), st.sampled_from(["drop", "drop-last"]))
def test_replaying_the_swaps(a, b, unmatched):
    alignment = tauseq.align(a, b, unmatched=unmatched)
    kept = [i for i, target in enumerate(alignment.mapping) if target >= 0]
    assert Counter(a[i] for i in kept) == Counter(a) & Counter(b)
    assert all(a[i] == b[alignment.mapping[i]] for i in kept)
    assert alignment.matched == len(kept)
    assert alignment.max_distance == tauseq.max_distance(a[i] for i in kept)

    moves = [0] * len(a)
    for i in alignment.swaps():
        kept[i], kept[i + 1] = kept[i + 1], kept[i]
        moves[kept[i]] += 1
        moves[kept[i + 1]] += 1
    partners = sorted(set(alignment.mapping.tolist()) - {-1})
    assert [a[i] for i in kept] == [b[j] for j in partners]
    assert alignment.crossings.tolist() == moves
    assert sum(moves) == 2 * alignment.distance == 2 * tauseq.distance(a, b, unmatched=unmatched)


def test_swaps_are_lazy():
    alignment = tauseq.align(range(10**5), range(10**5)[::-1])
    assert list(itertools.islice(alignment.swaps(), 3)) == [0, 1, 0]


@pytest.mark.parametrize("b", ["bcaaaad", ""])
def test_immutable_and_picklable(b):
    original = tauseq.align("abacada", b, unmatched="drop")
    for alignment in (original, pickle.loads(pickle.dumps(original)), copy.deepcopy(original)):
        assert alignment == original
        assert alignment.mapping.dtype == alignment.crossings.dtype == np.int64
        with pytest.raises(AttributeError):
            alignment.distance = 0
        with pytest.raises(ValueError, match="read-only"):
            alignment.mapping[0] = 0
    assert repr(tauseq.align("ab", "ba")) == "Alignment(distance=1, max_distance=1, normalized=1.0, matched=2)"


def test_optimal_is_kept_but_not_compared():
    found = tauseq.align("ab", "ba")
    bare = tauseq.Alignment(1, 1, 1.0, 2, found.mapping, found.crossings)
    assert pickle.loads(pickle.dumps(found)).optimal is True
    assert bare.optimal is False
    assert len({found, bare}) == 1


@pytest.mark.parametrize(
    ("a", "b", "moves"),
    [
        ("abcdef", "deabcf", [(3, 5, 0, 2, 6)]),
        ("abc", "abc", []),
        ("", "x", []),
        ("abcdef", "badcfe", [(0, 1, 1, 2, 1), (2, 3, 3, 4, 1), (4, 5, 5, 6, 1)]),
        ("abcdefXY.Z", "X,YZabcdef", [(6, 10, 0, 4, 18)]),
        ("abcdefgVWXYZ", "VXWYZabcdefg", [(7, 12, 0, 5, 37)]),
    ],
)
def test_moves(a, b, moves):
    assert tauseq.align(a, b, unmatched="drop").moves() == moves


@given(st.permutations(range(9)))
def test_what_stayed_is_a_largest_uncrossed_set(order):
    found = tauseq.align(order, range(9))
    uncrossed = []
    for size in range(10):
        for kept in itertools.combinations(range(9), size):
            if all(order[i] < order[j] for i, j in itertools.pairwise(kept)):
                uncrossed.append(list(kept))
    largest = [kept for kept in uncrossed if len(kept) == len(uncrossed[-1])]
    totals = {2 * found.distance - found.crossings[kept].sum() for kept in largest}
    swaps = [move.swaps for move in found.moves()]
    assert sum(swaps) in totals
    assert swaps == sorted(swaps, reverse=True)


@pytest.mark.parametrize(("split", "ngram"), [(str.split, 1), (str.split, 3), (str, 12)])
def test_a_moved_paragraph_is_one_move_despite_typos(rng, split, ngram):
    text = licence("GPL-3")
    paragraphs = text.split("\n\n")
    moved = paragraphs.pop(20)
    paragraphs.insert(80, moved)
    edited = with_typos(rng, "\n\n".join(paragraphs), 300)
    alignment = tauseq.align(split(text), split(edited), ngram=ngram, unmatched="drop-approx")
    first = alignment.moves()[0]
    start = len(split(text[: text.index(moved)]))
    length = len(split(moved))
    assert start - ngram <= first.start_a <= start + length / 5
    assert start + 4 * length / 5 <= first.stop_a <= start + length + ngram
