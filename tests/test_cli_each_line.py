"""The command's --each-line, which scores a corpus of sentences."""

import json
import sys
from pathlib import Path

import pandas as pd
import pytest

import tauseq

OUTPUT = "he home went\n\nthe cat sat\nc b a\n"
REFERENCE = "he went home\nnothing\nthe black cat sat\na b c\n"
EACH_LINE = ["--each-line", "--unmatched", "drop", "a", "b"]


def worst_lines(command, **files):
    """Returns the first three words of each row that --explain lists under "worst lines"."""
    _, printed = command("--explain", *EACH_LINE, **files)
    _header, *rows = printed.split("worst lines:\n")[1].splitlines()
    return [row.split()[:3] for row in rows]


def test_each_line(command):
    files = {"a": OUTPUT, "b": REFERENCE}
    assert command(*EACH_LINE, **files) == (0, "4")
    assert command("--workers", "-1", *EACH_LINE, a=OUTPUT + "\n \n", b=REFERENCE + "\n") == (0, "4")
    assert command("--normalized", *EACH_LINE, **files) == (0, str(4 / 9))

    outputs = map(str.split, OUTPUT.splitlines())
    references = map(str.split, REFERENCE.splitlines())
    expected = tauseq.scores(outputs, references, unmatched="drop")
    _, printed = command("--json", "--table", "t.tsv", *EACH_LINE, **files)
    assert json.loads(printed) == expected.summary()
    expected_table = pd.DataFrame({"line": [1, 2, 3, 4], **expected.to_dict()})
    pd.testing.assert_frame_equal(pd.read_csv("t.tsv", sep="\t"), expected_table)
    assert worst_lines(command, **files) == [["3", "line", "4"]]


def test_the_worst_lines_are_worse_than_the_corpus(command):
    long = [f"w{number}" for number in range(30)]
    a = " ".join(long[5:7] + long[:5] + long[7:]) + "\nc b a\nx y\n"
    b = " ".join(long) + "\na b c\ny x\n"
    assert worst_lines(command, a=a, b=b) == [["3", "line", "2"], ["1", "line", "3"]]


def test_lines_too_short_for_a_window(command):
    command(
        "--ngram", "3", "--table", "t.tsv", *EACH_LINE, a="a b c d\nyes\n\n", b="a b c d\nno\nthank you\n", warns=True
    )
    assert "line 2 of a or its reference is shorter than a window" in command.warnings[0]
    assert pd.read_csv("t.tsv", sep="\t")["normalized"].isna().tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("a", "b"),
    [("today it leaves.", "it leaves today."), ("¿viene él hoy?", "¿él viene hoy?"), ("आज वह आया।", "वह आया आज।")],
)
def test_sentences_that_are_not_tokenized(command, a, b):
    """Punctuation that sticks to a word hides that the word has moved, so the command warns."""
    _, untokenized = command(*EACH_LINE, a=f"{a}\np q r s t", b=f"{b}\np q r s t", warns=True)
    (warning,) = command.warnings
    assert "tokenize" in warning
    assert int(untokenized) == 0

    spaced_signs = {ord(sign): f" {sign} " for sign in ".¿?।"}
    _, tokenized = command(*EACH_LINE, a=a.translate(spaced_signs), b=b.translate(spaced_signs))
    assert int(tokenized) > 0


def test_other_words_and_a_little_punctuation_pass(command):
    assert command(*EACH_LINE, a="वह आज यहाँ है !", b="वह आज यहाँ हो ?") == (0, "0")
    many = " ".join(map(str, range(100)))
    assert command(*EACH_LINE, a=f"{many} end.", b=f"{many} end") == (0, "0")


def test_each_line_with_other_options(command):
    assert command("--each-line", "--by", "chars", "--ignore-case", "a", "b", a="Ab\r\n xyz", b="bA\nZxy") == (0, "3")
    assert command("--ngram", "2", *EACH_LINE, a="a b c d e", b="d e a b c") == (0, "2")
    assert command(*EACH_LINE, a="b a\n\n", b="a b\nlost") == (0, "1")
    assert json.loads(command("--json", *EACH_LINE, a="", b="\n")[1])["normalized"] is None
    assert command(*EACH_LINE, a="x", b="x y z", warns=True) == (0, "0")


@pytest.mark.parametrize(
    ("arguments", "a", "status", "words"),
    [
        (["--each-line"], "x y\n" * 9000 + "x z\n", 1, "line 9001 differ: 'z' (A, word 2) occurs 1 time in A and 0"),
        (["--each-line"], "x y\n" * 9002, 2, "a has 9,002 lines and b has 9,001 lines"),
        (["--each-line", "--table", "./a"], "", 2, "would overwrite a"),
        (["--each-line", "--table", "no/t"], "y x\n" * 9001, 2, "cannot write no/t"),
        (["--each-line", "--by", "lines"], "", 2, "--by words"),
        (["--each-line", "--plot", "x.png"], "", 2, "one pair"),
        (["--table", "t"], "", 2, "--each-line"),
        (["--workers", "0"], "", 2, "--workers"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_each_line_errors(command, arguments, a, status, words):
    found, message = command(*arguments, "a", "b", a=a, b="y x\n" * 9001)
    assert found == status
    assert words in message


def test_a_hard_line_is_named(command):
    a = "x" + "ab" * 9000 + "y"
    b = "y" + "ba" * 4000 + "x"
    assert "line 2: too many ways" in command("--by", "chars", *EACH_LINE, a=f"a\n{a}", b=f"a\n{b}")[1]


def test_a_terminal_gets_a_bar(tmp_path, monkeypatch, capsys):
    file = Path(tmp_path, "a")
    file.write_text(OUTPUT)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert tauseq._cli.main(["--each-line", str(file), str(file)]) == 0
    assert "0/4" in capsys.readouterr().err
