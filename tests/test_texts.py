"""`compare_texts`: its rule for passages against a plain implementation, and each of its promises."""

import copy
import dataclasses
import itertools
import math
import pickle
import re
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import plain_passages
import tauseq
from polars_if_present import pl
from support import licence, words_of, zipf
from tauseq import compare_texts

OUTPUT = "And then we all went hme. We met on a wet day!"
REFERENCE = "We met on a wet day, and then we all went home."


def stretches_of(pairs):
    """Splits sorted pairs of matched positions into stretches that follow each other on both sides."""
    rank_in_b = {j: rank for rank, j in enumerate(sorted(j for _, j in pairs))}
    stretches = []
    previous_rank = None
    for i, j in pairs:
        if previous_rank != rank_in_b[j] - 1:
            stretches.append([])
        stretches[-1].append((i, j))
        previous_rank = rank_in_b[j]
    return stretches


def most_words_in_order(passages):
    """Returns the greatest number of matched words in a choice of passages that do not cross."""
    heaviest = []  # Entry k is the greatest number for a choice that ends with passage k.
    for passage in passages:
        before = [words for words, other in zip(heaviest, passages, strict=False) if other.start_b < passage.start_b]
        heaviest.append(passage.matched + max(before, default=0))
    return max(heaviest, default=0)


def check_against_the_plain_rule(a, b, ngram):
    """Checks the passages and figures of `compare_texts` against the matching of `plain_passages`."""
    found = compare_texts(a, b, ngram=ngram)
    pairs = sorted(plain_passages.matching(a, b, ngram).items())
    stretches = stretches_of(pairs)
    expected = []
    for stretch in stretches:
        first_a, first_b = stretch[0]
        last_a, last_b = stretch[-1]
        expected.append((first_a, last_a + 1, first_b, last_b + 1, len(stretch)))
    assert [passage[:5] for passage in found.passages] == expected
    assert found.matched == len(pairs)
    assert found.breaks == max(len(stretches) - 1, 0)
    assert found.distance == sum(x[1] > y[1] for x, y in itertools.combinations(pairs, 2))

    stayed = [passage for passage in found.passages if not passage.moved]
    assert sum(passage.matched for passage in stayed) == most_words_in_order(found.passages)
    assert stayed == sorted(stayed, key=lambda passage: passage.start_b)


@settings(max_examples=500)
@given(st.lists(st.integers(0, 4), max_size=30), st.lists(st.integers(0, 4), max_size=30), st.integers(1, 4))
def test_short_sequences_follow_the_rule(a, b, ngram):
    check_against_the_plain_rule(a, b, ngram)


@pytest.mark.parametrize("ngram", [1, 2, 3, 5])
@pytest.mark.parametrize("vocabulary", [6, 40, 1000])
@pytest.mark.slow
def test_edited_texts_follow_the_rule(rng, ngram, vocabulary):
    for _ in range(25):
        b = zipf(rng, rng.integers(20, 400), vocabulary)
        b += b[: rng.integers(40)]
        cut_count = rng.integers(12)
        cuts = np.sort(rng.integers(len(b), size=cut_count))
        pieces = np.split(b, cuts)
        keeps_order = rng.random() < 0.5
        order = np.arange(len(pieces)) if keeps_order else rng.integers(len(pieces), size=len(pieces) + 2)
        noise = rng.choice([0, 0.05, 0.3])
        a = []
        for word in np.concatenate([pieces[index] for index in order]).tolist():
            if rng.random() < noise:
                replacement_length = rng.choice([0, 1, 1, 1, 2])
                a += zipf(rng, replacement_length, vocabulary)
            else:
                a.append(word)
        check_against_the_plain_rule(a, b, ngram)


def test_the_worked_example():
    found = compare_texts(OUTPUT, REFERENCE)
    assert found.passages == ((0, 20, 21, 41, 5, True), (26, 45, 0, 19, 6, False))
    assert found.to_dict() == {
        "breaks": 1,
        "break_rate": 0.1,
        "distance": 30,
        "normalized": 30 / 55,
        "matched": 11,
        "length_a": 12,
        "length_b": 12,
        "coverage_a": 11 / 12,
        "coverage_b": 11 / 12,
        "intact": 0.5,
    }
    assert list(found.to_dict())[-1] == "intact"
    assert found.to_dict() == {name: getattr(found, name) for name in found.to_dict()}
    assert {type(value) for value in (*found.to_dict().values(), *found.passages[0])} == {int, float, bool}


def misspelt(rng, words, share=0.25):
    """Returns the words, of which about `share` have one letter replaced at random."""

    def typo(word):
        position = rng.integers(len(word))
        return word[:position] + chr(ord("a") + rng.integers(26)) + word[position + 1 :]

    return [typo(word) if rng.random() < share else word for word in words]


def with_headers(words, header):
    """Returns the words with `header` and a page number before each page of 300 words."""
    output = []
    for start in range(0, len(words), 300):
        output += [*header, f"p{start}", *words[start : start + 300]]
    return output


def with_parts_lost(rng, words):
    """Returns the words without a random start of each block of 250 words."""
    output = []
    for start in range(0, len(words), 250):
        lost = rng.integers(120)
        output += words[start + lost : start + 250]
    return output


DAMAGE = {
    "typos": misspelt,
    "headers that quote the title": lambda rng, words: with_headers(words, words[:6]),
    "headers that quote the text, and typos": lambda rng, words: with_headers(misspelt(rng, words), words[620:626]),
    "lost parts": with_parts_lost,
    "lost parts and typos": lambda rng, words: misspelt(rng, with_parts_lost(rng, words)),
    "twice": lambda rng, words: 2 * misspelt(rng, words),
    "twice, with the same parts lost": lambda rng, words: misspelt(rng, 2 * with_parts_lost(rng, words), 0.05),
    "twice, with other parts lost": lambda rng, words: with_parts_lost(rng, words) + with_parts_lost(rng, words),
    "twice, with other typos": lambda rng, words: misspelt(rng, 2 * words),
    "twice, with a few typos": lambda rng, words: misspelt(rng, 2 * words, 0.002),
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("name", ["Apache-2.0", "GPL-3", "MPL-2.0", "GFDL-1.3"])
def test_if_nothing_moved_there_is_no_break(rng, name, damage):
    words = words_of(licence(name))
    found = compare_texts(DAMAGE[damage](rng, words), words)
    assert found.breaks == 0
    assert found.distance == 0
    assert found.coverage_b > 0.45


def test_the_words_across_a_cut_are_no_passage():
    lines = licence("Apache-2.0").splitlines()
    output = [line for number, line in enumerate(lines) if number not in (2, 3, 124)]
    assert compare_texts("\n".join(output), "\n".join(lines)).breaks == 0


@pytest.mark.parametrize("share", [0, 0.1, 0.2])
def test_a_moved_passage_is_one_passage(rng, share):
    words = words_of(licence("GPL-3"))
    for start in range(200, 3000, 100):
        output = words[:start] + words[start + 120 : 4000] + words[start : start + 120] + words[4000:]
        found = compare_texts(misspelt(rng, output, share), words)
        (moved,) = (passage for passage in found.passages if passage.moved)
        assert found.breaks == 3
        assert start - 3 <= moved.start_b < moved.stop_b <= start + 123
        assert moved.matched >= 100 * (1 - 2 * share)


@pytest.mark.parametrize("shape", [["def {}", "  use {}", "}}"], ["@cached", "def {}", "  log()", "  {}()", "", "}}"]])
def test_functions_move_whole_although_their_lines_repeat(shape):
    def source(order):
        return [line.format(name) for name in order for line in shape]

    for order in itertools.permutations(range(4)):
        found = compare_texts(source(order), source(range(4)), ngram=1)
        assert found.breaks == sum(second != first + 1 for first, second in itertools.pairwise(order))
        spare_lines = 2 if "@cached" in shape else 0  # Either neighbour may claim a shared line.
        assert found.matched >= 4 * len(shape) - spare_lines
    found = compare_texts(source([1, 2, 3, 0]), source(range(4)), ngram=1)
    assert [passage.moved for passage in found.passages] == [False, True]


@given(st.lists(st.integers(0, 2), min_size=1, max_size=8), st.integers(1, 30), st.integers(1, 12))
def test_equal_texts_match_whole(period, copies, ngram):
    text = period * copies
    assert compare_texts(text, text, ngram=ngram).passages == ((0, len(text), 0, len(text), len(text), False),)


@pytest.mark.slow
def test_long_repetitive_and_unrelated_texts(rng):
    """At this length, a quadratic step would never end."""
    size = 500_000
    same = np.zeros(size, int)
    page = np.array(zipf(rng, size // 100))
    for b in (same, np.tile(page, 100)):
        a = np.where(rng.random(size) < 0.01, -1, b)
        found = compare_texts(a, b)
        assert found.breaks == 0
        assert found.coverage_b > 0.98
        assert compare_texts(b, b).matched == size
    assert compare_texts(np.tile(page, 100), page).passages == ((0, len(page), 0, len(page), len(page), False),)
    assert compare_texts(same, same + 1).matched == 0
    assert compare_texts(*rng.integers(10_000, size=(2, size))).coverage_b < 0.001
    assert compare_texts(np.arange(size)[::-1], np.arange(size), ngram=1).break_rate == 1


@pytest.mark.parametrize(
    ("a", "b"), [("", REFERENCE), (REFERENCE, ""), ("", ""), ([], []), ("?!", "?!"), ("a b", "b a")]
)
def test_nothing_matched_is_not_perfect(a, b):
    found = compare_texts(a, b)
    assert found.breaks == 0
    assert found.matched == 0
    assert found.passages == ()
    assert math.isnan(found.break_rate)
    assert math.isnan(found.normalized)
    if found.length_a:
        assert found.coverage_a == 0
    else:
        assert math.isnan(found.coverage_a)


def test_no_pattern_repeats_a_group_possessively():
    """Python before 3.11.5, as in Debian 12, matches such groups wrongly. An atomic group does the same job."""
    sources = {file: file.read_text("utf-8") for file in Path(tauseq.__file__).parent.rglob("*.py")}
    assert sources
    assert [file for file, source in sources.items() if re.search(r"\)[*+?]\+", source)] == []


@pytest.mark.parametrize(
    ("first", "second", "joint"),
    [
        ("आज सुबह बहुत तेज़ बारिश हुई", "फिर हम सब अपने घर लौट गए थे", "। "),
        ("เช้านี้ฝนตกหนัก", "แล้วพวกเราก็กลับบ้านที่อยู่ใกล้", " "),
        ("今朝は雨がひどかった", "それから皆でバスに乗って家へ帰りました", "。"),
        ("هطل المطر بغزارة هذا الصباح", "ثم عدنا جميعًا إلى البيت قبل الظهر", "، "),
        ("L'été dernier, à Orléans, il a gelé", "Même la forêt près du château a été abîmée", " 🙂 "),
    ],
    ids=["Hindi", "Thai", "Japanese", "Arabic", "French"],
)
@pytest.mark.parametrize("forms", [("NFC", "NFD"), ("NFD", "NFC")])
def test_positions_slice_the_original_strings(first, second, joint, forms):
    a = unicodedata.normalize(forms[0], f"«{second}{joint}{first}»")
    b = unicodedata.normalize(forms[1], f"{first}{joint}{second}")
    found = compare_texts(a, b)
    assert found.breaks == 1
    assert found.coverage_a == 1
    assert found.coverage_b == 1
    for passage, part in zip(found.passages, (second, first), strict=True):
        slices = [a[passage.start_a : passage.stop_a], b[passage.start_b : passage.stop_b]]
        assert slices == [unicodedata.normalize(form, part) for form in forms]


@pytest.mark.parametrize("make", [tuple, iter, np.array, pd.Series, pl.Series, pd.Categorical])
def test_any_container(make):
    a, b = words_of(OUTPUT), words_of(REFERENCE)
    assert compare_texts(make(a), make(b)) == compare_texts(make(a), b) == compare_texts(a, b)
    assert compare_texts(a, b).passages == ((0, 5, 6, 11, 5, True), (6, 12, 0, 6, 6, False))


def test_the_result_is_a_value():
    class Local:  # Such elements cannot be pickled, but the result can.
        pass

    elements = [Local(), Local()]
    for found in (compare_texts(OUTPUT, REFERENCE), compare_texts(elements, elements[::-1], ngram=1)):
        stored = pickle.dumps(found)
        for twin in (pickle.loads(stored), copy.deepcopy(found)):
            assert twin == found
            assert hash(twin) == hash(found)
            assert twin.to_html() == found.to_html()
        assert b"tauseq._" not in stored
        assert len(repr(found)) < 100
        assert found.breaks == 1
        with pytest.raises(dataclasses.FrozenInstanceError):
            found.breaks = 0
    assert isinstance(found, tauseq.TextComparison)
    assert isinstance(found.passages[0], tauseq.Passage)


def test_slips():
    with pytest.raises(TypeError, match="a is a str and b is a list"):
        compare_texts(OUTPUT, REFERENCE.split())
    with pytest.raises(ValueError, match="ngram must be at least 1"):
        compare_texts(OUTPUT, REFERENCE, ngram=0)
    with pytest.raises(ValueError, match="two names"):
        compare_texts(OUTPUT, REFERENCE).to_html("ab")
    with pytest.warns(UserWarning, match="decode them"):
        compare_texts(OUTPUT.encode(), REFERENCE.encode())
    with pytest.warns(UserWarning, match="never equal"):
        compare_texts([1, 2, 3], ["1", "2", "3"])
    assert compare_texts(OUTPUT, OUTPUT, ngram=10**30).matched == 12
