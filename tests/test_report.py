"""What the HTML report of one pair holds."""

import re
from pathlib import Path

import numpy as np
import pytest

import plain_intact
import plain_passages
from reports import GAZETTE, HOSTILE, in_swapped_pairs, numbered, parse, unreadable
from support import licence, with_pieces_shuffled
from tauseq import compare_texts


def report(a, b, ngram=3):
    """Returns the parsed report that compares `a` with `b`."""
    return parse(compare_texts(a, b, ngram=ngram).to_html())


def kinds_of_panes(page):
    """Returns the CSS classes of each pane of text, except the class that all panes have."""
    return [set(pane.attributes["class"].split()) - {"text"} for pane in page.all(".text")]


@pytest.mark.parametrize("convert", [str, str.split], ids=["strings", "lists"])
def test_text_stays_text(convert):
    a = f"one two three {HOSTILE} four five six \x1b\u202e\ud800"
    b = f"four five six {HOSTILE} one two three"
    page = parse(compare_texts(convert(a), convert(b)).to_html(names=(HOSTILE, "\ud800\n")))
    output, reference = page.texts(".text")
    assert reference.split() == b.split()
    assert output.endswith(r"\x1b\u202e\ud800")


def test_both_texts_are_shown_whole():
    a, b = licence("GPL-3"), licence("GPL-2")
    assert report(a, b).texts(".text") == [text.replace("\f", "\n") for text in (a, b)]


def test_a_character_that_holds_two_passages_is_shown_once():
    assert report("½ ¼", "2 4 1", ngram=1).texts(".text") == ["½ ¼", "2 4 1"]


@pytest.mark.parametrize(
    ("a", "b", "verdict"),
    [
        ("", "", "The reference, b, has no words"),
        ("", "a b c", "The output, a, has no words"),
        ("a b c", "x y z", "0 of 3 words. Nothing matched"),
        ("a", "a", "100.0% of the reference, b, comes through whole and in order in a: 1 of 1 word."),
        ([1, 2], [2, 1], "1 of 2 elements."),
        (["x = 1\n", "y = 2\n"], ["y = 2\n", "x = 1\n"], "1 of 2 lines."),
        (["two\nlines", "one line"], ["one line"], "1 of 1 element."),
    ],
)
def test_the_verdict(a, b, verdict):
    assert verdict in report(a, b, ngram=1).texts(".verdict")[0]


def test_the_verdict_owns_up_to_changes_that_pass_for_typos():
    page = report("we pay five hundred for the work", "we pay nothing whatsoever for the work", ngram=1)
    verdict = page.texts(".verdict")[0]
    assert "7 of 7 words. That includes 2 that the output has changed" in verdict


def test_one_break_in_many_words_is_not_rounded_away():
    numbers = np.arange(100_000)
    figures = report(np.roll(numbers[1:], 50), numbers).texts("dd")
    assert {"0.001%", "99.9%"} <= set(figures)


def damaged(rng, words):
    """Returns the words with up to four pieces shuffled, and with a few stretches replaced by a foreign word."""
    output = with_pieces_shuffled(rng, words, most_pieces=4)
    for _ in range(rng.integers(12)):
        start = rng.integers(len(output) + 1)
        inserted = rng.choice([0, 1, 2, 3, 5, 40])
        removed = rng.integers(5)
        output[start : start + removed] = ["x"] * inserted
    return output


def not_intact(a, b):
    """Returns the positions in `b` that are not intact by the plain rule, each under the first reason that applies."""
    partner = plain_passages.matching(a, b, 3)
    passages = plain_intact.passages_of(partner)
    positions = set(range(len(b)))
    lost = plain_intact.lost(partner, len(a), len(b))
    after_breaks = (plain_intact.after_breaks(passages) & positions) - lost
    after_interruptions = (plain_intact.after_interruptions(passages) & positions) - lost - after_breaks
    return {"lost": lost, "after a break": after_breaks, "after an interruption": after_interruptions}


def test_each_word_that_is_not_intact_is_marked_with_its_reason(rng):
    b = numbered(300)
    for _ in range(30):
        a = damaged(rng, b)
        expected = not_intact(a, b)

        page = report(" ".join(a), " ".join(b))
        marked = {reason: set() for reason in expected}
        for element in page.all(".text")[1].descendants():
            if "title" in element.attributes:
                marked[element.attributes["title"]] |= {b.index(word) for word in element.text.split()}
        assert marked == expected

        legend = " ".join(page.texts(".legend"))
        entries = re.findall(r"(\d+) words? (lost|after a break|after an interruption)", legend)
        counts = {reason: int(count) for count, reason in entries}
        assert counts == {reason: len(words) for reason, words in expected.items() if words}


def test_the_moved_passages_are_listed_with_links_to_both_places():
    texts = licence("GPL-3"), licence("GPL-2")
    found = compare_texts(*texts)
    moved = [passage for passage in found.passages if passage.moved]
    moved.sort(key=lambda passage: -passage.matched)
    page = parse(found.to_html())
    (moves,) = page.all(".moves")
    passages = {f"#{link.attributes['id']}": link.text for link in page.all(".passage") if link.tag == "a"}
    assert f"{len(moved)} passages moved" in moves.text
    for row, passage in zip(moves.all("tr")[1:], moved, strict=True):
        spans = [(passage.start_a, passage.stop_a), (passage.start_b, passage.stop_b)]
        for link, text, (start, stop) in zip(row.all("a"), texts, spans, strict=True):
            assert passages[link.attributes["href"]].split() == text[start:stop].split()
            assert int(re.search(r"\d+", link.text)[0]) == text[:start].count("\n") + 1


def test_the_list_gives_the_positions_of_ids():
    page = report([4, 5, 1, 2, 3], [1, 2, 3, 4, 5], ngram=1)
    assert page.all(".list")[0].texts("a") == ["elements 1–2", "elements 4–5"]


def test_columns_keep_their_shape_and_prose_wraps():
    assert kinds_of_panes(parse(unreadable().to_html())) == [{"shaped", "layout", "unwrapped"}, {"prose"}]
    assert kinds_of_panes(report(licence("GPL-3"), "")) == [{"prose"}, {"prose"}]
    paragraph = " ".join(numbered(100))
    with_table = f"{paragraph}\n| a     | b     |\n| c     | d     |\n"
    assert kinds_of_panes(report(with_table, paragraph)) == [{"prose"}, {"prose"}]
    assert kinds_of_panes(report([paragraph], ["x = 1"])) == [{"shaped", "lines"}, {"shaped", "lines", "unwrapped"}]


def test_code_has_the_line_numbers_of_its_file(command):
    new, old = (GAZETTE.parent / name for name in ("new.py", "old.py"))
    command("--text", "--by", "lines", "--html", "r.html", str(new), str(old))
    page = parse(Path("r.html").read_text("utf-8"))
    numbers = [int(mark.attributes["data-line"]) for mark in page.all(".text")[0].all("b")]
    assert numbers == list(range(1, len(new.read_text("utf-8").splitlines()) + 1))
    assert "word" not in page.text


def test_a_form_feed_does_not_part_a_line_from_its_number():
    assert report(["x = 1", "\fy = 2"], ["x = 1"], ngram=1).texts(".text")[0] == "x = 1\ny = 2"


def test_the_page_repeats_the_warnings_of_the_command(command):
    command("--text", "--html", "r.html", "a", "b", a="a b c", b="a b c d e f g", warns=True)
    (warning,) = parse(Path("r.html").read_text("utf-8")).texts("li")
    assert warning.removeprefix("Warning: ") == command.warnings[0].removeprefix("tauseq: warning: ")


@pytest.mark.slow
@pytest.mark.parametrize("size", [20, 50, 100, 100_000])
def test_long_texts_are_cut_between_words_and_only_to_save_room(size):
    words = numbered(200_000 if size >= 100 else 40_000)
    html = compare_texts(" ".join(in_swapped_pairs(words, size)), " ".join(words)).to_html()
    reference = parse(html).all(".text")[1]
    left_out = [int(cut.split()[0].replace(",", "")) for cut in reference.texts(".cut")]
    shown = re.sub(r"[\d,]+ words left out", " ", reference.text).split()
    assert set(shown) <= set(words)
    assert len(shown) + sum(left_out) == len(words)
    assert all(count >= 20 for count in left_out)
    assert set(words[size - 1 :: size]) | set(words[::size]) <= set(shown)
    assert bool(left_out) == (size >= 100)
    assert len(html) < 2_000_000


@pytest.mark.slow
def test_a_long_text_shows_where_words_are_lost():
    words = numbered(200_000)
    page = report(" ".join(words[:70_000] + words[70_010:]), " ".join(words))
    assert page.all(".text")[1].texts("s") == [" ".join(words[70_000:70_010])]


@pytest.mark.slow
def test_long_code_is_cut_between_lines():
    lines = [f"    value_{number} = {number}" for number in range(30_000)]
    reference = report(in_swapped_pairs(lines, 15_000), lines, ngram=1).all(".text")[1]
    numbers = [int(mark.attributes["data-line"]) for mark in reference.all("b")]
    shown = re.sub(r"[\d,]+ lines left out", "", reference.text).split("\n")
    assert shown == [lines[number - 1] for number in numbers]
    assert len(shown) < len(lines) / 2


@pytest.mark.slow
def test_no_text_makes_a_huge_page(rng):
    words = numbered(200_000)
    shuffled = compare_texts(rng.permutation(words), words, ngram=1).to_html()
    assert len(shuffled) < 2_500_000
    assert "passages are marked" in parse(shuffled).text
    assert len(compare_texts("a b c " + "<" * 10**6, "x" * 10**6 + " a b c").to_html()) < 2_000_000
    assert len(compare_texts("\x01" * 10**6, "\u202e" * 10**6).to_html()) < 3_100_000
    short_lines = ["0 "] * 100_000
    assert compare_texts(short_lines, short_lines, ngram=1).to_html().count("data-line=") < 20_000
