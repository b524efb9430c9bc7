"""`unmatched="drop-approx"` gives a real matching, and calls it optimal only if it is."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import tauseq
from support import by_scipy, four_letter_texts, least_by_enumeration, licence, ways, zipf


def approximate(a, b, **options):
    """Returns the approximate alignment, after checking that it is a real matching with the distance that it claims."""
    found = tauseq.align(a, b, unmatched="drop-approx", **options)
    a = np.array(list(a))
    b = np.array(list(b))
    is_kept = found.mapping >= 0
    partners = found.mapping[is_kept]
    shared = Counter(a.tolist()) & Counter(b.tolist())
    assert (a[is_kept] == b[partners]).all()
    assert len(set(partners)) == shared.total() == found.matched
    assert by_scipy(a[is_kept], b[np.sort(partners)]) == found.distance
    return found


@settings(max_examples=300)
@given(four_letter_texts, four_letter_texts, ways)
def test_optimal_against_enumeration(a, b, unmatched):
    found = tauseq.align(a, b, unmatched=unmatched)
    least = least_by_enumeration(a, b)
    if found.optimal:
        assert found.distance == least
    else:
        assert unmatched == "drop-last"
        assert found.distance >= least


def with_some_words_changed(rng, text):
    """Returns a copy of `text` in which about a tenth of the words, which are numbers, are halved."""
    return [word if rng.random() < 0.9 else word // 2 for word in text]


def test_the_approximation_lies_between_and_is_optimal_only_if_exact(rng):
    proofs = set()
    for length, vocabulary in [(90, 12), (130, 26), (400, 3000), (1500, 10_000)] * 3:
        a = zipf(rng, length, vocabulary)
        is_edited_copy = length >= 1000
        b = with_some_words_changed(rng, a) if is_edited_copy else zipf(rng, length, vocabulary)
        found = approximate(a, b)
        least = tauseq.distance(a, b, unmatched="drop")
        assert least <= found.distance <= tauseq.distance(a, b, unmatched="drop-last")
        if found.optimal:
            assert found.distance == least
        proofs.add(found.optimal)
    assert proofs == {True, False}


def text_and_looping_copy(rng):
    """Returns a text, and a copy that lacks the start and then repeats one passage 300 times."""
    text = zipf(rng, 2000)
    return text, text[500:] + text[100:120] * 300


@pytest.mark.parametrize(
    "make",
    [
        lambda rng: (zipf(rng, 3000), zipf(rng, 3000)),
        lambda rng: rng.integers(4, size=(2, 3000)).tolist(),
        lambda rng: (zipf(rng, 300), zipf(rng, 20_000)),
        text_and_looping_copy,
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
    found = approximate(split(licence(first)), split(licence(second)))
    assert found.distance <= 1.001 * reached
