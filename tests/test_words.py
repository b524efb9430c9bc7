"""What counts as a word: examples, and the whole rule against a plain implementation."""

import json
import sys
import unicodedata
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import plain_words
from support import licence, words_of
from tauseq import compare_texts
from tauseq._texts.words import split

# The plain rule uses this Python's tables, so it can speak only of the characters that both know.
KNOWN = [char for char in map(chr, range(sys.maxunicode + 1)) if unicodedata.category(char) not in ("Cn", "Co")]
needs_older_tables = pytest.mark.skipif(
    int(unicodedata.unidata_version.partition(".")[0]) > 18, reason="this Python knows characters that tauseq does not"
)


def check_against_the_plain_rule(text):
    """Checks the words of `text` and their positions against `plain_words`."""
    found = split(text)
    words = zip(found.keys.elements(), found.starts.tolist(), found.stops.tolist(), strict=True)
    assert list(words) == plain_words.words(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# A *bold* `step_two`, [link](to) | x2", "a bold step two link to x2"),
        ("STRASSE Straße ﬁne ＡＢ x² ΟΔΟΣ", "strasse strasse fine ab x2 οδοσ"),  # noqa: RUF001
        (
            "exam-\nple exam- \r\n  ple exam\u00ad\nple well-known one -\ntwo",
            "example example example well known one two",
        ),
        ("so\u00adft ze\u200bro jo\u200d\ufffein \ufeffmark ❤\ufe0f a\u0338 ≠", "soft zero join mark a\u0338"),
        (
            '<p class="x > y">o<b>n</b>e</p><td nowrap>two</td><td>three<br/>four<!-- <i>no</i> -->',
            "one two three four",
        ),
        ("a < b, x<y and y>z <name of author> <me@host.org>", "a b x y and y z name of author me host org"),
        ("\x1b[1;31mr\x1b[Ked\x1b(B\x1b[m hy-\x1b[0m\nphen", "red hyphen"),
        ("हिन्दी भाषा", "हिन्दी भाषा"),
        ("ที่นี่ดี", "ที่ นี่ ดี"),
        ("東京でPDFを⾒る。ｶﾞｽ", "東 京 で pdf を 見 る ガ ス"),
        ("ﻻ كَتَبَ، 한국어 말", "لا كتب 한국어 말"),
        ("half\ud800way\0on", "half way on"),
    ],
    ids=ascii,
)
def test_what_counts_as_a_word(text, words):
    assert [unicodedata.normalize("NFC", key) for key in words_of(text)] == words.split()


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("المدرس\u0640ة \u0640\u0640\u0640", "المدرسة"),
        ("مُحَمَّدٌ هٰذَا سَأَلَ", "محمد هذا سأل"),
        ("בְּרֵאשִׁ֖ית עַל־פְּנֵי \ufb2a\u05dc", "בראשית על פני של"),
        *((f"مد{form}ة", "مدة") for form in "\ufc5e\ufc60\ufc63\ufcf2\ufe70\ufe71\ufe76\ufe7e\ufe7f"),
    ],
    ids=ascii,
)
def test_optional_points_make_no_difference(text, plain):
    assert words_of(text) == words_of(plain) == unicodedata.normalize("NFD", plain).split()


def test_a_hamza_or_madda_is_not_optional():
    assert len(set(words_of("سأل سال سآل"))) == 3


def test_a_word_takes_its_last_points_along():
    text = "«كَتَبَ الوَلَدُ»"
    (passage,) = compare_texts(text, "كتب الولد").passages
    assert text[passage.start_a : passage.stop_a] == text.strip("«»")


@pytest.mark.parametrize("hyphen", "-\u00ad\u058a\u2010\u2011\u2e17\ufe63\uff0d", ids=ascii)
@pytest.mark.parametrize("gap", ["\n", "\u200b\n", "\u200f\r\n", "\u00a0\n", " \u202c\n\u202b  ", "</b>\f"], ids=ascii)
def test_any_hyphen_joins_two_lines(command, hyphen, gap):
    text = f"an exam{hyphen}{gap}ple"
    assert words_of(text) == ["an", "example"]
    assert json.loads(command("--text", "--json", "a", "b", a=text, b="an example")[1])["matched"] == 2


@pytest.mark.parametrize("first", [0x17000, 0x1B170, 0x1B002, 0x31350, 0x3D000], ids=hex)
def test_each_character_is_a_word(first):
    """These are Tangut, Nüshu and hentaigana, and then Han from Unicode 15 and Seal from Unicode 18."""
    characters = [chr(first + offset) for offset in range(3)]
    assert words_of("".join(characters)) == characters


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('a<style media="x">p > b { c: d }</style>b<SCRIPT>if (x<y) f("</p>")</script >c', "a b c"),
        ('a <script src="x"/> b </script> c', "a b c"),
        ("put it in a <script> or <style> element", "put it in a or element"),
        ('<a href="x" download>a</a> <video loop MUTED>b <ol reversed>c', "a b c"),
        ("<img alt=\"x < y\" title='<b>'>a", "a"),
        ("<style scoped>a</style> the <event loop> <use default>", "the event loop use default"),
        ('a <script> tag, as in <script src="x">y</script> here', "a tag as in here"),
        ("open `<style>` first, close `</style>` last", "open first close last"),
        ('<p class="x>one</p><p>size 5">two', "p class x one size 5 two"),
        ("Vec<String> a", "vec a"),
        ("![](_page_0_Figure_1.jpeg) a ![b [c]](my file (1).png 'title') d", "a b c d"),
        ("[a](https://x.org/b_(c)) [b](HTTP://x.org) [c](<https://x.org/y z>)", "a b c"),
        ("[![a](badge.svg)](https://x.org) b", "a b"),
        ("f[i](x) ![a] b[j](y) c](https://d)", "f i x a b j y c https d"),
        ("![a](b\nc) https://d.org", "a b c https d org"),
    ],
    ids=ascii,
)
def test_markup_that_no_reader_sees(text, words):
    assert words_of(text) == words.split()


def test_positions_count_code_points():
    text = "😀\ud83d\ude00 é\udfffb ½ 𠀀"
    found = split(text)
    assert [text[start:stop] for start, stop in zip(found.starts, found.stops, strict=True)] == [*"éb½½𠀀"]


@needs_older_tables
@pytest.mark.parametrize("context", ["a{}b ", " {}\u0301\u0323東 ", "a-{}\nb{}\nc "], ids=ascii)
@pytest.mark.slow
def test_every_character_follows_the_rule(context):
    check_against_the_plain_rule("".join(context.replace("{}", char) for char in KNOWN))


PIECES = [
    *"<>/=\"' \n\r\t\f-:[]()\\!aBéßﬁ½東ーİ한ᾳس\0\x02\x1c\x7f\x85\ud800",
    *"\u00a0\u00ad\u0301\u0323\u0345\u05b8\u0640\u064e\u0651\u0654\u200b\u2028\u2e17\ufc60",
    *("<a", "<b>", "</b>", "<td", "<br/>", " x", " open", " download", '="v"', "='<'", "=u", "<!--", "-->", "<?xml"),
    *("<script>", "</script>", "<style a=b>", "</STYLE >", "<script/>", "![", "](", "](http://", "](<https://"),
    *("`", "<video", " loop"),
    *("\x1b[", "1;3", "m", "\x1b(B"),
]


def test_random_markup_follows_the_rule(rng):
    for length in rng.integers(20, size=5000):
        indices = rng.integers(len(PIECES), size=length)
        check_against_the_plain_rule("".join(PIECES[index] for index in indices))


def test_real_texts_follow_the_rule():
    check_against_the_plain_rule(licence("GPL-3"))
    check_against_the_plain_rule((Path(__file__).parent.parent / "README.md").read_text("utf-8"))


# Decomposing can make markup or a hyphen of a sign, and it sets the presentation forms of vowel points on a space.
CHANGED_BY_DECOMPOSING = "<]\x1b\n\r\f\u2028" + "".join(map(chr, [*range(0xFC5E, 0xFC64), *range(0xFE70, 0xFE80)]))


@needs_older_tables
@given(st.text(st.characters(max_codepoint=0x1F200, exclude_characters=CHANGED_BY_DECOMPOSING), max_size=30))
def test_words_are_the_same_in_every_normal_form(text):
    found = split(text)
    assert all(words_of(unicodedata.normalize(form, text)) == words_of(text) for form in ("NFC", "NFD", "NFKD"))
    assert all(0 <= start < stop <= len(text) for start, stop in zip(found.starts, found.stops, strict=True))


def test_a_long_text_is_split_as_its_parts_are():
    part = "Ünï-\ncode <b>ﬁne</b> 東京 half\ud800words "
    few = split(part)
    many = split(part * 9000)
    assert many.keys.elements() == few.keys.elements() * 9000
    part_starts = len(part) * np.arange(9000)
    assert np.array_equal(many.stops.reshape(9000, -1), few.stops + part_starts[:, None])


# At a million copies, a quadratic step would never end.
RUNS = [
    *("<", "<a ", "<!--", '<a b="', "<a b='<a c=\"' ", "<a b=c ", "<!doctype", "<script>", "<style></style "),
    *("<script><style>", "<script a='<script>'>", '<a b="<'),
    *("-", "- ", "\u00ad", "\u00ad\u200b", "\x1b[1", "[", "![](", "[](http://(", "\u0301\u0323", "\u0651\u064e"),
]


@pytest.mark.parametrize("run", RUNS, ids=ascii)
@pytest.mark.slow
def test_long_runs_take_linear_time(run):
    assert words_of(f"a{run * 1_000_000}.\nend")[-1] == "end"


@pytest.mark.parametrize("mode", [["--text"], ["--text", "--by", "lines"], ["--ignore-case"]], ids=" ".join)
@pytest.mark.slow
def test_a_long_run_of_marks_in_any_order(command, mode):
    mixed = "a" + "\u0301\u0323" * 500_000
    in_order = "a" + "\u0323" * 500_000 + "\u0301" * 500_000
    assert json.loads(command(*mode, "--json", "a", "b", a=mixed, b=in_order)[1])["matched"] == 1
