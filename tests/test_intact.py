"""`TextComparison.intact`: its rule against a plain implementation, and what each kind of damage costs."""

import math
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import plain_intact
import plain_passages
from support import licence, with_pieces_shuffled, zipf
from tauseq import compare_texts

SIX = "one two three four five six"
PAGE = list(range(200))


def as_version_3_stored_it(found):
    """Returns a copy of the comparison `found` without the count of intact words, which older pickles lack."""
    stored = pickle.loads(pickle.dumps(found))
    del vars(stored)["_intact_words"]
    return stored


def check_against_the_plain_rule(a, b, ngram):
    """Checks `intact` against the plain rule, both as it is stored and as it is worked out for an older pickle."""
    found = compare_texts(a, b, ngram=ngram)
    expected = plain_intact.intact_words(plain_passages.matching(a, b, ngram), len(a), len(b))
    assert found.intact == len(expected) / len(b)
    assert as_version_3_stored_it(found).intact == found.intact


@settings(max_examples=500)
@given(
    st.lists(st.integers(0, 9), max_size=20), st.lists(st.integers(0, 6), min_size=1, max_size=20), st.integers(1, 3)
)
def test_short_sequences_follow_the_rule(a, b, ngram):
    check_against_the_plain_rule(a, b, ngram)


@pytest.mark.parametrize("ngram", [1, 3])
@pytest.mark.parametrize("vocabulary", [40, 5000])
def test_edited_texts_follow_the_rule(rng, ngram, vocabulary):
    for _ in range(40):
        b = zipf(rng, rng.integers(20, 300), vocabulary)
        a = with_pieces_shuffled(rng, b, most_pieces=5)
        # Each edit replaces a few words with copies of a word that `b` lacks.
        for _ in range(rng.integers(15)):
            start = rng.integers(len(a) + 1)
            inserted = rng.choice([0, 1, 2, 3, 4, 5, 29, 33, 40])
            removed = rng.integers(5)
            a[start : start + removed] = [-1] * inserted
        check_against_the_plain_rule(a, b, ngram)


@pytest.mark.parametrize(
    ("output", "intact"),
    [
        ("", 0),
        ("six five four three two one", 0),
        ("four five six one two three", 0.5),
        ("two three four", 0.5),
        (f"{SIX} {SIX}", 1),
        ("one two three four five sic", 1),
        ("one two three four five", 5 / 6),
        ("one two three a b c four five six", 0.5),
    ],
)
def test_worked_values_of_words(output, intact):
    assert compare_texts(output, SIX).intact == intact


def test_worked_values_of_ids():
    ids = [1, 2, 3, 4, 5, 6, 7, 8]
    assert compare_texts([1, 2, "x", 4, 6, 7, 8], ids, ngram=1).intact == 7 / 8
    assert compare_texts([1, 2, "x", "y", "z", *ids[2:]], ids, ngram=1).intact == 5 / 8


@pytest.mark.parametrize(
    ("output", "cost"),
    [
        pytest.param([*PAGE[:50], -1, *PAGE[52:]], 0, id="two words run together"),
        pytest.param([*PAGE[:50], -1, *PAGE[53:]], 3, id="three words run together"),
        pytest.param([*PAGE[:50], *PAGE[51:]], 1, id="a word is left out"),
        pytest.param([*PAGE[:50], -1, -1, *PAGE[50:]], 0, id="two extra words"),
        pytest.param([*PAGE[:50], *[-1] * 7, *PAGE[50:]], 7, id="a header"),
        pytest.param([*PAGE[:50], *[-1] * 70, *PAGE[50:]], 30, id="a long interruption"),
        pytest.param([*[-1] * 70, *PAGE, *[-1] * 70], 0, id="text before and after"),
        pytest.param([*PAGE[100:], *PAGE[:100]], 30, id="exchanged columns"),
        pytest.param([*PAGE[190:], *PAGE[:190]], 10, id="a break near the end"),
        pytest.param([*PAGE[:50], *PAGE[60:], *PAGE[50:60]], 40, id="two breaks that overlap"),
    ],
)
def test_what_damage_costs(output, cost):
    assert compare_texts(output, PAGE).intact == (len(PAGE) - cost) / len(PAGE)


@pytest.mark.parametrize("output", ["", SIX])
def test_an_empty_reference_has_no_share(output):
    assert math.isnan(compare_texts(output, "").intact)
    assert math.isnan(as_version_3_stored_it(compare_texts(output, "")).intact)


def test_reversed_lines_are_not_intact_although_they_have_few_breaks():
    text = licence("GPL-3")
    reversed_lines = "\n".join(" ".join(line.split()[::-1]) for line in text.splitlines())
    found = compare_texts(reversed_lines, text)
    assert found.intact < 0.02
