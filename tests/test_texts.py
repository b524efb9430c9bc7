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
from support import licence, zipf
from tauseq import compare_texts
from tauseq._texts.words import split

OUTPUT, REFERENCE = "And then we all went hme. We met on a wet day!", "We met on a wet day, and then we all went home."


def words_of(text):
    return split(text).keys.elements()


def check_against_the_plain_rule(a, b, ngram):
    found, pairs = compare_texts(a, b, ngram=ngram), sorted(plain_passages.matching(a, b, ngram).items())
    rank = {j: rank for rank, j in enumerate(sorted(j for _, j in pairs))}
    groups = itertools.groupby(enumerate(pairs), lambda each: rank[each[1][1]] - each[0])
    stretches = [[pair for _, pair in group] for _, group in groups]
    expected = [(it[0][0], it[-1][0] + 1, it[0][1], it[-1][1] + 1, len(it)) for it in stretches]
    assert [passage[:5] for passage in found.passages] == expected
    assert (found.matched, found.breaks) == (len(pairs), max(len(stretches) - 1, 0))
    assert found.distance == sum(x[1] > y[1] for x, y in itertools.combinations(pairs, 2))

    heaviest = []  # For each passage, the most words in passages that do not cross and end with it.
    for passage in found.passages:
        before = [words for words, other in zip(heaviest, found.passages, strict=False) if other[2] < passage[2]]
        heaviest.append(passage.matched + max(before, default=0))
    stayed = [passage for passage in found.passages if not passage.moved]
    assert sum(passage.matched for passage in stayed) == max(heaviest, default=0)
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
        pieces = np.split(b, np.sort(rng.integers(len(b), size=rng.integers(12))))
        order = np.arange(len(pieces)) if rng.random() < 0.5 else rng.integers(len(pieces), size=len(pieces) + 2)
        a, noise = [], rng.choice([0, 0.05, 0.3])
        for word in np.concatenate([pieces[index] for index in order]).tolist():
            a += zipf(rng, rng.choice([0, 1, 1, 1, 2]), vocabulary) if rng.random() < noise else [word]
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
    def typo(word):
        position = rng.integers(len(word))
        return word[:position] + chr(ord("a") + rng.integers(26)) + word[position + 1 :]

    return [typo(word) if rng.random() < share else word for word in words]


def with_headers(words, header):
    return [word for start in range(0, len(words), 300) for word in (*header, f"p{start}", *words[start : start + 300])]


def with_parts_lost(rng, words):
    return [word for start in range(0, len(words), 250) for word in words[start + rng.integers(120) : start + 250]]


DAMAGE = {
    "typos": lambda rng, words: misspelt(rng, words),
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
    assert (found.breaks, found.distance, found.coverage_b > 0.45) == (0, 0, True)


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
        assert (found.breaks, start - 3 <= moved.start_b < moved.stop_b <= start + 123) == (3, True)
        assert moved.matched >= 100 * (1 - 2 * share)


@pytest.mark.parametrize("shape", [["def {}", "  use {}", "}}"], ["@cached", "def {}", "  log()", "  {}()", "", "}}"]])
def test_functions_move_whole_although_their_lines_repeat(shape):
    def source(order):
        return [line.format(name) for name in order for line in shape]

    for order in itertools.permutations(range(4)):
        found = compare_texts(source(order), source(range(4)), ngram=1)
        assert found.breaks == sum(second != first + 1 for first, second in itertools.pairwise(order))
        assert found.matched >= 4 * len(shape) - 2 * ("@cached" in shape)  # Either neighbour may claim a shared line.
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
    same, page = np.zeros(size, int), np.array(zipf(rng, size // 100))
    for b in (same, np.tile(page, 100)):
        a = np.where(rng.random(size) < 0.01, -1, b)
        found = compare_texts(a, b)
        assert (found.breaks, found.coverage_b > 0.98, compare_texts(b, b).matched) == (0, True, size)
    assert compare_texts(np.tile(page, 100), page).passages == ((0, len(page), 0, len(page), len(page), False),)
    assert compare_texts(same, same + 1).matched == 0
    assert compare_texts(*rng.integers(10_000, size=(2, size))).coverage_b < 0.001
    assert compare_texts(np.arange(size)[::-1], np.arange(size), ngram=1).break_rate == 1


@pytest.mark.parametrize(
    ("a", "b"), [("", REFERENCE), (REFERENCE, ""), ("", ""), ([], []), ("?!", "?!"), ("a b", "b a")]
)
def test_nothing_matched_is_not_perfect(a, b):
    found = compare_texts(a, b)
    assert (found.breaks, found.matched, found.passages) == (0, 0, ())
    assert math.isnan(found.break_rate) and math.isnan(found.normalized)
    assert math.isnan(found.coverage_a) if not found.length_a else found.coverage_a == 0


def test_no_pattern_repeats_a_group_possessively():
    """Python before 3.11.5, as in Debian 12, matches those wrongly. An atomic group does the same job."""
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
    a, b = map(unicodedata.normalize, forms, (f"«{second}{joint}{first}»", f"{first}{joint}{second}"))
    found = compare_texts(a, b)
    assert (found.breaks, found.coverage_a, found.coverage_b) == (1, 1, 1)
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
            assert (twin, hash(twin), twin.to_html()) == (found, hash(found), found.to_html())
        assert (b"tauseq._" in stored, len(repr(found)) < 100, found.breaks) == (False, True, 1)
        with pytest.raises(dataclasses.FrozenInstanceError):
            found.breaks = 0
    assert isinstance(found, tauseq.TextComparison) and isinstance(found.passages[0], tauseq.Passage)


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
