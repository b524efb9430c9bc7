"""The approximation, windows, the cost of dropping, and moves."""

import itertools
import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tauseq
from support import by_scipy, least_by_enumeration, licence, quadratic, windows, with_typos, zipf

words = st.text("abcd", max_size=11)
ways = st.sampled_from(["drop", "drop-approx", "drop-last"])


def approximate(a, b, **options):
    """The alignment, checked to be a real matching with the distance that it claims."""
    found = tauseq.align(a, b, unmatched="drop-approx", **options)
    a, b, kept = np.array(list(a)), np.array(list(b)), found.mapping >= 0
    assert (a[kept] == b[found.mapping[kept]]).all()
    assert len(set(found.mapping[kept])) == (Counter(a.tolist()) & Counter(b.tolist())).total() == found.matched
    assert by_scipy(a[kept], b[np.sort(found.mapping[kept])]) == found.distance
    return found


@settings(max_examples=300)
@given(words, words, ways)
def test_optimal_against_enumeration(a, b, unmatched):
    found, least = tauseq.align(a, b, unmatched=unmatched), least_by_enumeration(a, b)
    assert found.optimal or unmatched == "drop-last"
    assert found.distance == least if found.optimal else found.distance >= least


def test_the_approximation_lies_between_and_is_optimal_only_if_exact(rng):
    proofs = set()
    for length, vocabulary in [(90, 12), (130, 26), (400, 3000), (1500, 10_000)] * 3:
        a = zipf(rng, length, vocabulary)
        b = zipf(rng, length, vocabulary) if length < 1000 else [x if rng.random() < 0.9 else x // 2 for x in a]
        found, least = approximate(a, b), tauseq.distance(a, b, unmatched="drop")
        assert least <= found.distance <= tauseq.distance(a, b, unmatched="drop-last")
        assert found.distance == least or not found.optimal
        proofs.add(found.optimal)
    assert proofs == {True, False}


@pytest.mark.parametrize(
    "make",
    [
        lambda rng: (zipf(rng, 3000), zipf(rng, 3000)),
        lambda rng: rng.integers(4, size=(2, 3000)).tolist(),
        lambda rng: (zipf(rng, 300), zipf(rng, 20_000)),
        lambda rng: (text := zipf(rng, 2000), text[500:] + text[100:120] * 300),
        lambda rng: ([2, *[0, 1] * 2000, 3], [3, *[1, 0] * 900, 2]),
    ],
    ids=["unrelated", "four letters", "one far longer", "repeats itself", "periodic"],
)
def test_hard_pairs_get_one_answer_in_either_order_and_from_any_labels(rng, make):
    a, b = make(rng)
    found = approximate(a, b)
    assert found.distance == approximate(b, a).distance <= tauseq.distance(a, b, unmatched="drop-last")
    assert found == tauseq.align(a, b, unmatched="drop-approx", key=str, algorithm="sort")
    assert found == tauseq.align(-np.int64(a) << 40, pd.Series(-np.int64(b) << 40), unmatched="drop-approx")
    assert tauseq.paired([a, b], [b, a], unmatched="drop-approx", workers=2).tolist() == [found.distance] * 2


@pytest.mark.parametrize(
    ("first", "second", "split", "reached"),
    [
        ("GFDL-1.2", "GFDL-1.3", str.split, 964),
        ("LGPL-2", "LGPL-2.1", str.split, 33_888),
        ("GPL-1", "GPL-2", str.split, 20_607),
        ("GPL-2", "GPL-3", str.split, 159_769),
        ("GFDL-1.2", "GFDL-1.3", str, 371_106),
        ("LGPL-2", "LGPL-2.1", str, 460_595),
        ("GPL-2", "GPL-3", str, 852_861),
    ],
)
@pytest.mark.slow
def test_real_documents_come_near_an_exhaustive_local_search(first, second, split, reached):
    assert approximate(split(licence(first)), split(licence(second))).distance <= 1.001 * reached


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
    texts, options = ["", "a", "b", "ab", "ba", "ab"], {"ngram": 3, "unmatched": unmatched}
    short, expected = list(map(pour, texts)), [[0 if a == b else np.nan for b in texts] for a in texts]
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


@pytest.mark.parametrize("option", [{"ngram": 0}, {"ngram": 1.0}, {"drop_cost": -1}, {"drop_cost": 0.5}])
def test_bad_options(option):
    for call in (tauseq.distance, tauseq.normalized_distance, tauseq.cdist, tauseq.dask.cdist):
        with pytest.raises((TypeError, ValueError), match=f"{next(iter(option))} must be"):
            call(["a"], ["a"], **option)


@given(words, words, ways, st.integers(1, 9))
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


def test_optimal_is_kept_but_not_compared():
    found = tauseq.align("ab", "ba")
    bare = tauseq.Alignment(1, 1, 1.0, 2, found.mapping, found.crossings)
    assert (pickle.loads(pickle.dumps(found)).optimal, bare.optimal, len({found, bare})) == (True, False, 1)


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
    subsets = (kept for size in range(10) for kept in itertools.combinations(range(9), size))
    uncrossed = [kept for kept in subsets if all(order[i] < order[j] for i, j in itertools.pairwise(kept))]
    totals = {
        2 * found.distance - found.crossings[list(kept)].sum() for kept in uncrossed if len(kept) == len(uncrossed[-1])
    }
    swaps = [move.swaps for move in found.moves()]
    assert sum(swaps) in totals
    assert swaps == sorted(swaps, reverse=True)


@pytest.mark.parametrize(("split", "ngram"), [(str.split, 1), (str.split, 3), (str, 12)])
def test_a_moved_paragraph_is_one_move_despite_typos(rng, split, ngram):
    text = licence("GPL-3")
    paragraphs = text.split("\n\n")
    paragraphs.insert(80, moved := paragraphs.pop(20))
    copy = with_typos(rng, "\n\n".join(paragraphs), 300)
    first = tauseq.align(split(text), split(copy), ngram=ngram, unmatched="drop-approx").moves()[0]
    start, length = len(split(text[: text.index(moved)])), len(split(moved))
    assert start - ngram <= first.start_a <= start + length / 5
    assert start + 4 * length / 5 <= first.stop_a <= start + length + ngram
