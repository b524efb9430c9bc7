"""The command's --each-line and --column."""

import json
import sys
from pathlib import Path

import pandas as pd
import pytest

import tauseq

OUTPUT, REFERENCE = "he home went\n\nthe cat sat\nc b a\n", "he went home\nnothing\nthe black cat sat\na b c\n"
EACH = ["--each-line", "--unmatched", "drop", "a", "b"]


def test_each_line(command):
    files = {"a": OUTPUT, "b": REFERENCE}
    assert (
        command(*EACH, **files) == command("--workers", "-1", *EACH, a=OUTPUT + "\n \n", b=REFERENCE + "\n") == (0, "4")
    )
    assert command("--normalized", *EACH, **files) == (0, str(4 / 9))
    expected = tauseq.scores(*(map(str.split, text.splitlines()) for text in files.values()), unmatched="drop")
    assert json.loads(command("--json", "--table", "t.tsv", *EACH, **files)[1]) == expected.summary()
    pd.testing.assert_frame_equal(
        pd.read_csv("t.tsv", sep="\t"), pd.DataFrame({"line": [1, 2, 3, 4], **expected.to_dict()})
    )
    worst = command("--explain", *EACH, **files)[1].split("worst lines:\n")[1].splitlines()[1:]
    assert [line.split()[:3] for line in worst] == [["3", "line", "4"]]


def test_the_worst_lines_are_worse_than_the_corpus(command):
    long = [f"w{number}" for number in range(30)]
    a, b = " ".join(long[5:7] + long[:5] + long[7:]) + "\nc b a\nx y\n", " ".join(long) + "\na b c\ny x\n"
    worst = command("--explain", *EACH, a=a, b=b)[1].split("worst lines:\n")[1].splitlines()[1:]
    assert [line.split()[:3] for line in worst] == [["3", "line", "2"], ["1", "line", "3"]]


def test_lines_too_short_for_a_window(command):
    command("--ngram", "3", "--table", "t.tsv", *EACH, a="a b c d\nyes\n\n", b="a b c d\nno\nthank you\n", warns=True)
    assert "line 2 of a or its reference is shorter than a window" in command.warnings[0]
    assert pd.read_csv("t.tsv", sep="\t")["normalized"].isna().tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("a", "b"),
    [("today it leaves.", "it leaves today."), ("¿viene él hoy?", "¿él viene hoy?"), ("आज वह आया।", "वह आया आज।")],
)
def test_sentences_that_are_not_tokenized(command, a, b):
    _, hidden = command(*EACH, a=f"{a}\np q r s t", b=f"{b}\np q r s t", warns=True)
    assert ["tokenize" in warning for warning in command.warnings] == [True]
    a, b = (line.translate({ord(sign): f" {sign} " for sign in ".¿?।"}) for line in (a, b))
    assert int(command(*EACH, a=a, b=b)[1]) > int(hidden) == 0


def test_other_words_and_a_little_punctuation_pass(command):
    assert command(*EACH, a="वह आज यहाँ है !", b="वह आज यहाँ हो ?") == (0, "0")
    many = " ".join(map(str, range(100)))
    assert command(*EACH, a=f"{many} end.", b=f"{many} end") == (0, "0")


def test_each_line_with_other_options(command):
    assert command("--each-line", "--by", "chars", "--ignore-case", "a", "b", a="Ab\r\n xyz", b="bA\nZxy") == (0, "3")
    assert command("--ngram", "2", *EACH, a="a b c d e", b="d e a b c") == (0, "2")
    assert command(*EACH, a="b a\n\n", b="a b\nlost") == (0, "1")
    assert json.loads(command("--json", *EACH, a="", b="\n")[1])["normalized"] is None
    assert command(*EACH, a="x", b="x y z", warns=True) == (0, "0")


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
    assert (found, words in message) == (status, True)


def test_a_hard_line_is_named(command):
    a, b = "x" + "ab" * 9000 + "y", "y" + "ba" * 4000 + "x"
    assert "line 2: too many ways" in command("--by", "chars", *EACH, a=f"a\n{a}", b=f"a\n{b}")[1]


def test_a_terminal_gets_a_bar(tmp_path, monkeypatch, capsys):
    (file := Path(tmp_path, "a")).write_text(OUTPUT)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert tauseq._cli.main(["--each-line", str(file), str(file)]) == 0
    assert "0/4" in capsys.readouterr().err


RANKING = "rank,item\n1,elm\n2,7\n3,oak\n4,007\n"


@pytest.mark.parametrize(
    "saved",
    [
        "rank,item\n1,007\n2,oak\n3,7\n4,elm\n",
        "\ufeffitem;score\r\n007;0,5\r\noak;0,4\r\n7;0,3\r\nelm;0,2",
        'sep=|\nrank|item\n1|"007"\n2|oak\n3|7\n4|elm\n',
        "Item,,\n\n,,\nrank, ITEM ,note\n1,007\n,,\n2, oak ,x,y\n3\n4,7\n\n5,elm,\n",
        'Trees, 2024\n\n,item,note\n0,007,"a, ""b""\nc"\n1,"oak" ,\n2,7,\n3,elm,\n',
        'note\titem\n"5 inch\t007\n\toak\n\t7\n\telm\n',
        "item\n007\noak\n\n7\nelm\n",
        "My favourite trees\nItem\n007\noak\n7\nelm\n",
        "Trees\nitem,note\n007\noak\n7\nelm\n",
        "Table of June 3, 2024\nitem,points\n007,4\noak,3\n7,2\nelm,1\n",
        "Trees;2024\nitem;points\n007;4\noak;3\n7;2\nelm;1\n",
        "Top trees, item\nitem,points\n007,4\noak,3\n7,2\nelm,1\n",
        "Item\nitem\n007\noak\n7\nelm\n",
        'item,note\n"007"\t,\noak,\n7,\nelm,\n',
        " item\n------\n 007\n oak\n 7\n elm\n(4 rows)\n\nTime: 0.3 ms\n",
        '|note|item|\n|:-:|--:|\n|a \\| b|007|\n|"|oak|\n|"|7|\n||elm|\n\n|note|item|\n|-|-|\n|x|yew|\n',
        "+---+------+\n| n | item |\n+---+------+\n| 1 | 007 |\n| 2 | oak |\n| 3 | 7 |\n| 4 | elm |\n+---+------+\n",
        "Trees\nitem\n007\noak\n7\nelm\n",
        "rank|item\n1|007\n2|oak\n3|7\n4|elm\n",
        "| rank | item |\n|---:|:---|\n| 1 | 007 |\n| 2 | oak |\n| 3 | 7 |\n| 4 | elm |\n",
        " rank | item\n------+------\n 1 | 007\n 2 | oak\n 3 | 7\n 4 | elm\n(4 rows)\n",
        'item\tnote\n"007"\t"Hi" he said\n"oak"\t\n7\t\n"elm"\t\n',
        "Item,item\nx,007\ny,oak\nz,7\nw,elm\n".encode("utf-16"),
    ],
)
def test_tables_as_people_save_them(command, saved):
    assert command("--column", "item", "a", "b", a=saved, b=RANKING) == (0, "6")


@pytest.mark.parametrize("end", ["", "\t1", ",1"])
def test_a_cell_that_only_starts_with_a_quote_leaves_the_others_quoted(command, end):
    a, b = ["name", '"oak"', '"Hi" he said', '"elm"'], ["name", "elm", '"""Hi"" he said"', "oak"]
    files = {name: "".join(f"{cell}{end}\n" for cell in cells) for name, cells in (("a", a), ("b", b))}
    assert command("--column", "name", "--unmatched", "drop", "a", "b", **files) == (0, "3")


def test_a_single_column_keeps_its_commas(command):
    assert command("--column", "name", "a", "b", a="name\nLee, Al\nLee, Bo\n", b='name\n"Lee, Bo"\n"Lee, Al"\n') == (
        0,
        "1",
    )


@pytest.mark.parametrize(
    ("title", "a", "words"),
    [
        ("oak", "Trees\n\nrank;item\n1;oak\n2;elm", "no column 'oak': its header, on line 3, has 'rank', 'item'"),
        ("item", "Item,ITEM,rank\n1,2,3", "several columns 'item', so rename all but one: its header, on line 1, has"),
        ("item", "", "it is empty"),
        ("item", 'rank,item\n1,"oak\n2,elm\n', "line 2, opens a quote"),
        ("item", 'rank,item\n1,oak\n2,"elm', "line 3, opens a quote"),
        ("item", 'rank\titem\n1\t"oak\n2\telm\n', "line 2, opens a quote"),
        ("item", 'item\noak\n"elm\n', "line 3, opens a quote"),
        ("item", b"PK\x03\x04\0\0", "save it as text or CSV"),
        ("item", "\nrank,item\n1,elm\n2,7\n3,oak\n4,8\n", "'8' (a, line 6) occurs 1 time"),
    ],
)
def test_column_errors(command, title, a, words):
    assert words in command("--column", title, "a", "b", a=a, b=RANKING)[1]


def test_cells_cut_at_a_comma_get_a_warning(command):
    assert command("--column", "item", "a", "b", a="rank,item\n1,a\n2,b, x\n", b="item\nb\na", warns=True) == (0, "1")
    assert "a, line 3, has more cells" in command.warnings[0]


def test_a_file_shorter_than_the_window_gets_a_warning(command):
    assert command("--by", "words", "--ngram", "3", "a", "b", a="x y", b="y x", warns=True) == (0, "0")
