"""The distance of one pair, against the paper's values, exhaustive search and real text."""

import hashlib
import inspect
import itertools
import math
import pickle
import pydoc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tauseq
from shapes import NUMBER_KINDS
from support import arrangements, by_scipy, in_child, paths_of, quadratic, search


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ([3, 1, 4, 2], [2, 4, 3, 1], 5),
        ([2, 4, 1, 3], [4, 1, 3, 2], 3),
        ([1, 2, 3, 1, 1, 2, 2], [3, 2, 1, 2, 1, 2, 1], 6),
        ("abacada", "bcaaaad", 4),
        (["hello", "world", "hello", "blue", "sky"], ["hello", "blue", "sky", "hello", "world"], 5),
        ("abcdaabb", "dcbababa", 9),
        (range(70000), range(69999, -1, -1), 2_449_965_000),
        ([-1, -2], [-2, -1], 1),
        ("\ud800a", "a\ud800", 1),
        ("a😀", "😀a", 1),
        ("", [], 0),
    ],
    ids=itertools.count(),
)
def test_worked_values(a, b, expected, algorithm):
    assert tauseq.distance(a, b, algorithm=algorithm) == tauseq.distance(b, a, algorithm=algorithm) == expected
    assert tauseq.paired([a, b], [b, a]).tolist() == [expected, expected]


def debian_text(path, digest):
    """Returns the text at `path`, or skips the test unless the file's SHA-256 starts with `digest`."""
    file = Path(path)
    if not file.exists() or not hashlib.sha256(file.read_bytes()).hexdigest().startswith(digest):
        pytest.skip(f"needs Debian's {path}")
    return file.read_text(encoding="utf-8")


def test_word_list(algorithm):
    words = debian_text("/usr/share/dict/american-english", "9f513f1ceadb6a01").splitlines()
    assert tauseq.distance(words, sorted(words), algorithm=algorithm) == tauseq.inversions(words) == 909_485
    assert tauseq.distance(words, sorted(words, key=lambda word: word[::-1]), algorithm=algorithm) == 2_633_857_439


def test_licence_text(algorithm):
    text = debian_text("/usr/share/common-licenses/Apache-2.0", "cfc7749b96f63bd3")
    assert tauseq.distance(text.split(), sorted(text.split()), algorithm=algorithm) == 630_488
    assert tauseq.distance(text, text[::-1], algorithm=algorithm) == 3_881_867


def sequences_up_to_renaming(length):
    """Yields each pattern of `length` elements once: no element exceeds the largest before it by more than one."""
    for sequence in itertools.product(range(length), repeat=length):
        if all(x <= max(sequence[:i], default=-1) + 1 for i, x in enumerate(sequence)):
            yield sequence


@pytest.mark.parametrize("length", range(7))
def test_every_short_sequence_against_breadth_first_search(length, algorithm):
    for a in sequences_up_to_renaming(length):
        fewest_swaps = search(a)
        assert {b: tauseq.distance(a, b, algorithm=algorithm) for b in fewest_swaps} == fewest_swaps
        if list(a) == sorted(a):
            assert tauseq.max_distance(a) == max(fewest_swaps.values())


@given(arrangements(count=3))
def test_metric_axioms(sequences):
    a, b, c = sequences
    assert (tauseq.distance(a, b) == 0) == (a == b)
    assert tauseq.distance(a, b) == tauseq.distance(b, a) == quadratic(a, b)
    assert tauseq.distance(a, c) <= tauseq.distance(a, b) + tauseq.distance(b, c)


@given(arrangements())
def test_normalized(pair):
    a, b = pair
    unequal_pairs = sum(x != y for x, y in itertools.combinations(a, 2))
    assert tauseq.max_distance(a) == unequal_pairs
    expected = quadratic(a, b) / unequal_pairs if unequal_pairs > 0 else 0.0
    assert tauseq.normalized_distance(a, b) == expected


def test_normalized_without_a_maximum():
    assert tauseq.normalized_distance("aaa", "aaa", unmatched="drop") == 0.0
    assert math.isnan(tauseq.normalized_distance("aaa", "aa", unmatched="drop"))
    assert math.isnan(tauseq.normalized_distance("", "ab", unmatched="drop-last"))


@pytest.mark.parametrize("spread", ["dense", "offset", "sparse"])
@pytest.mark.parametrize("alphabet", [3, 5000, 10**6])
@pytest.mark.slow
def test_workers_change_nothing(rng, spread, alphabet):
    a = NUMBER_KINDS[spread](rng.integers(alphabet, size=1_200_007))
    b = rng.permutation(a)
    assert {tauseq.distance(a, b, workers=workers) for workers in (1, 2, 3, -1, 10**30)} == {by_scipy(a, b)}
    assert tauseq.distance(a, b, algorithm="sort", workers=2) == tauseq.distance(a, b)

    # One element becomes a copy of another value, and the error must not depend on the workers either.
    b[700_000] = b[b != b[700_000]][0]
    messages = set()
    for workers in (1, 2, 3):
        with pytest.raises(tauseq.MismatchError) as caught:
            tauseq.distance(a, b, workers=workers)
        messages.add(str(caught.value))
    assert len(messages) == 1


@pytest.mark.slow
def test_workers_on_distinct_elements(rng):
    length = 5_000_000
    a = rng.permutation(length)
    b = rng.permutation(length)
    assert "MatchingOnThreads" in paths_of(tauseq.distance, a, b, workers=2)
    assert {tauseq.distance(a, b, workers=workers) for workers in (2, 3, 9)} == {by_scipy(a, b)}
    for changed in (a[-1], length):
        other = np.append(changed, a[1:])
        for pair in ((other, b), (b, other)):
            with pytest.raises(tauseq.MismatchError):
                tauseq.distance(*pair, workers=2)
    # One element comes to occur twice.
    a[a == 7] = 8
    b[b == 7] = 8
    assert tauseq.distance(a, b, workers=2) == by_scipy(a, b)


def test_a_common_prefix_and_suffix(rng):
    for prefix, suffix in itertools.product([0, 31, 32, 33, 100], repeat=2):
        a = rng.integers(3, size=prefix + 20 + suffix)
        b = np.concatenate([a[:prefix], rng.permutation(a[prefix : prefix + 20]), a[prefix + 20 :]])
        assert tauseq.distance(a, b) == quadratic(a.tolist(), b.tolist())


@pytest.mark.parametrize("cap", ["avx512", "avx2", "neon", "portable"])
@pytest.mark.slow
def test_the_kernel_can_be_capped(cap):
    code = """
        rows = np.random.default_rng(1).permuted(np.tile(np.arange(90), (40, 1)), axis=1)
        print(tauseq.kernel())
        print(tauseq.distance(range(70000), np.arange(70000.0)[::-1]), tauseq.distance("abcdaabb", "dcbababa"))
        print((tauseq.cdist(rows, rows)[0] == [tauseq.distance(rows[0], row) for row in rows]).all())
    """
    fastest_first = ["avx512", "avx2", "neon", "portable"]
    [best] = in_child("print(tauseq.kernel())", TAUSEQ_KERNEL="")
    expected = max(best, cap, key=fastest_first.index)
    if cap == "neon" and best != "neon":
        # A CPU with AVX does not have NEON, so the cap leaves only the portable kernel.
        expected = "portable"
    assert in_child(code, TAUSEQ_KERNEL=cap) == [expected, "2449965000 9", "True"]


def test_key_is_called_once_per_element(algorithm):
    seen = []

    def key(word):
        seen.append(word)
        return word.lower()

    assert tauseq.distance(iter("AbA"), "Baa", key=key, algorithm=algorithm) == 1
    with pytest.raises(tauseq.MismatchError):
        tauseq.distance("x", "y", key=key, algorithm=algorithm)
    assert seen == list("AbABaaxy")


def test_distance_is_a_plain_function():
    assert pickle.loads(pickle.dumps(tauseq.distance)) is tauseq.distance
    assert list(inspect.signature(tauseq.distance).parameters) == [
        "a",
        "b",
        "algorithm",
        "key",
        "ngram",
        "unmatched",
        "drop_cost",
        "workers",
    ]
    assert inspect.getfullargspec(tauseq.distance).args == ["a", "b"]
    assert "\ndistance(" in pydoc.render_doc(tauseq.distance, renderer=pydoc.plaintext)
    assert tauseq.distance(b="ab", a="ba") == 1
    with pytest.raises(TypeError, match="positional"):
        tauseq.distance("ab", "ba", "hash")


@pytest.mark.parametrize("length", [100, 1000, 70_001])
def test_two_symbols_and_a_late_third(rng, length):
    a = rng.choice([7, 300], length, p=[0.9, 0.1])
    b = rng.permutation(a)
    assert tauseq.distance(a, b) == tauseq.distance(a / 7, b / 7) == by_scipy(a, b)
    assert tauseq.distance([*a, 5], [*b[:-1], 5, b[-1]]) == by_scipy(a, b) + 1
    other_symbol = 300 if b[-1] == 7 else 7
    for last in (5, other_symbol):
        with pytest.raises(tauseq.MismatchError):
            tauseq.distance(a, np.append(b[:-1], last))


@given(st.text("abcdefghij", max_size=70), st.text("abcdefghij", max_size=70), st.sampled_from(["drop", "drop-last"]))
def test_the_short_pipeline_agrees_with_the_long_one(a, b, unmatched):
    if unmatched == "drop":
        b = a[20:] + b[:4] + a[:18]
    expected = tauseq.align(a, b, unmatched=unmatched, algorithm="sort")
    for pour in (str, str.encode, lambda text: [f"{letter}!" for letter in text]):
        found = tauseq.align(pour(a), pour(b), unmatched=unmatched)
        assert found == expected
        assert found.optimal == expected.optimal
        assert found.crossings.tolist() == expected.crossings.tolist()
        assert tauseq.distance(pour(a), pour(b), unmatched=unmatched) == expected.distance
        np.testing.assert_equal(tauseq.normalized_distance(pour(a), pour(b), unmatched=unmatched), expected.normalized)
