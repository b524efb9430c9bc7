"""The command on two whole files: its options, its output and its errors."""

import errno
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import threading
import warnings
from pathlib import Path
from unittest.mock import Mock

import pytest

import tauseq
from support import FIRST, SECOND, has_font, licence, with_typos
from tauseq._cli import main


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        (["--strings", "abacada", "bcaaaad"], "4"),
        (["--strings", " ab", "ab "], "2"),
        (["--strings", "--by", "words", "x y", "y  x"], "1"),
        (["--strings", "--by", "bytes", "éa", "aé"], "2"),
        (["--strings", "--ignore-case", "Éa", "Aé"], "1"),
        (["--strings", "--ignore-case", "--by", "words", "Maße x", "X MASSE"], "1"),
        (["--strings", "--normalized", "--algorithm", "sort", "aab", "aba"], "0.5"),
        (["--strings", "--unmatched", "drop", "abca", "bca"], "0"),
        (["--strings", "--unmatched", "drop-last", "abca", "bca"], "2"),
        (["--strings", "--ignore-case", "straße", "STRASES"], "1"),
        (["--strings", "--", "-ab", "b-a"], "2"),
        (["--strings", "--unmatched", "drop-approx", "--ngram", "2", "abcde", "deabc"], "2"),
        (["--version"], f"tauseq {tauseq.__version__}"),
    ],
)
def test_options(command, arguments, printed):
    assert command(*arguments) == (0, printed)


def test_exact_and_empty(command):
    assert command("--exact", "a", "b", a="x\n\nx \r\n", b="x \nx\n\n") == (0, "2")
    assert command("--exact", "a", "b", a="é", b="e\u0301")[0] == 1
    assert command("a", "b", a="", b="\n \n") == (0, "0")


def test_json(command):
    _, printed = command("--json", "--unmatched", "drop", "a", "b", b="eau", warns=True)
    figures = {"distance": 0, "max_distance": 0, "normalized": None, "matched": 1, "length_a": 4, "length_b": 1}
    assert json.loads(printed) == figures | {"optimal": True}


def test_explain_has_original_line_numbers_and_no_control_characters(command):
    _, printed = command("--explain", "a", "b", a="\n\n\x1b[2J\u202e\ny\nz\n", b="y\n\nz\n\x1b[2J\u202e\n")
    assert printed.splitlines()[6].split() == ["2", "line", "3", "line", "4", r"'\x1b[2J\u202e'"]


@pytest.mark.parametrize(
    ("by", "b", "words"),
    [
        ("lines", "x\nq", "'y z' (a, line 3) occurs 1 time in a and 0 times in b"),
        ("words", "x y q", "'z' (a, line 3 (word 3))"),
        ("chars", "", "a has 5 characters and b has 0"),
        ("lines", "x\ny z\n\nw", "'w' (b, line 4) has no partner"),
    ],
)
def test_different_contents(command, by, b, words):
    status, message = command("--by", by, "a", "b", a="x\n\ny z\n", b=b)
    assert status == 1
    assert words in message
    assert "--unmatched drop" in message


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["a", "no\nfile"], r"no\nfile: " + ("Invalid" if sys.platform == "win32" else "no such file")),
        (["a", "."], "folder"),
        (["-", "-"], "only one"),
        (["a"], "--help"),
        (["--ngram", "0", "a", "b"], "from 1 up"),
        (["--by", "pages", "a", "b"], "--by"),
        (["--encoding", "rot13", "a", "b"], "not a known text encoding"),
        (["--plot", "nowhere/x.png", "a", "b"], "cannot write nowhere/x.png"),
        (["--encoding", "idna", "a", "b"], "is not valid idna"),
        (["--plot", "-", "a", "b"], "name of a file"),
        (["--plot", "x.doc", "a", "b"], ".png"),
        (
            ["--strings", "--unmatched", "drop", "x" + "ab" * 9000 + "y", "y" + "ba" * 4000 + "x"],
            "--unmatched drop-approx always answers, and windows leave fewer ways (try --ngram 3",
        ),
    ],
)
def test_errors(command, arguments, words):
    status, message = command(*arguments)
    assert status == 2
    assert words in message


def test_a_mismatch_of_windows(command):
    status, message = command("--by", "words", "--ngram", "2", "a", "b", a="x\ny z", b="y z x")
    assert status == 1
    assert "'x y' (a, lines 1-2 (words 1-2)) occurs 1 time in a" in message


def test_explain_names_a_moved_paragraph_first(command, rng):
    text = licence("GPL-3")
    paragraphs = text.split("\n\n")
    moved = paragraphs.pop(70)
    paragraphs.insert(10, moved)
    arguments = ["--by", "words", "--ngram", "3", "--unmatched", "drop-approx", "--explain", "a", "b"]
    _, printed = command(*arguments, a=text, b=with_typos(rng, "\n\n".join(paragraphs), 300))
    passages = printed.split("passage\n")[1]
    line_range = passages.split()[2]
    first, last = map(int, line_range.split("-"))
    start = text[: text.index(moved)].count("\n") + 1
    end = start + moved.count("\n")
    assert start <= first <= start + 1
    assert end - 1 <= last <= end


@pytest.mark.parametrize("is_terminal", [True, False])
@pytest.mark.slow
def test_a_slow_call_shows_on_a_terminal_only(is_terminal, monkeypatch, capsys):
    written = []
    ticked = threading.Event()

    def record(text):
        written.append(text)
        ticked.set()

    def slow(*_, **__):
        # Without a terminal no tick may come, so the call lasts just beyond the second at which a tick is due.
        ticked.wait(300 if is_terminal else 1.2)
        return 7

    monkeypatch.setattr("tauseq._cli.whole.distance", slow)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr(sys.stderr, "write", record)
    assert main(["--strings", "a", "a"]) == 0
    assert capsys.readouterr().out == "7\n"
    shown = "".join(written)
    if is_terminal:
        assert "working" in shown
        assert shown.endswith(" \r")
    else:
        assert shown == ""


def test_strings_are_advised_only_if_neither_is_a_file(command):
    assert "--strings" not in command("a", "typo")[1]
    assert "--strings" in command("word", "typo")[1]


def test_matching_under_half_of_a_side_gets_a_warning(command):
    assert command("--strings", "--unmatched", "drop", "ab", "baxy") == (0, "1")
    assert command("--strings", "--unmatched", "drop", "ab", "baxyz", warns=True) == (0, "1")
    assert "only 2 of the 5 characters in B" in command.warnings[0]


def test_a_plot_says_when_no_font_will_do(command):
    hieroglyph = "\U00013000"
    lacks_font = not has_font(hieroglyph)
    status, _ = command("--strings", "--plot", "out.png", f"a{hieroglyph}", f"{hieroglyph}a", warns=lacks_font)
    assert status == 0


def test_a_plot_does_not_pass_on_the_warnings_of_other_packages(command, monkeypatch):
    from matplotlib.figure import Figure

    def save(*arguments, original=Figure.savefig, **options):
        for kind in (DeprecationWarning, UserWarning):
            warnings.warn("this is going away", kind, stacklevel=2)
        return original(*arguments, **options)

    monkeypatch.setattr(Figure, "savefig", save)
    assert command("--plot", "out.png", "a", "b", warns=False) == (0, "3")


def test_a_closed_pipe_on_windows(monkeypatch, capsys, tmp_path):
    with open(tmp_path / "out", "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(pipe, "write", Mock(side_effect=OSError(errno.EINVAL, "Invalid argument")))
        patch.setattr(sys, "stdout", pipe)
        patch.setattr(sys, "platform", "win32")
        assert main(["--version"]) == 2
    assert capsys.readouterr().err == ""


def test_help_and_plot(command):
    assert "examples:" in command("--help")[1]
    assert command("--plot", "out.png", "a", "b") == (0, "3")
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_pipes(tmp_path):
    (tmp_path / "b").write_text(SECOND, "utf-8")
    folders = os.pathsep.join([os.path.dirname(sys.executable), sysconfig.get_path("scripts")])
    arguments = [shutil.which("tauseq", path=folders), "-", tmp_path / "b"]
    assert subprocess.run(arguments, input=FIRST.encode(), capture_output=True).stdout.strip() == b"3"

    # Nobody reads this pipe, so the command must fail without a message.
    reader, writer = os.pipe()
    os.close(reader)
    closed = subprocess.run([sys.executable, "-m", "tauseq", "--help"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (closed.returncode, closed.stderr) == (2, b"")


def test_a_file_shorter_than_the_window_gets_a_warning(command):
    assert command("--by", "words", "--ngram", "3", "a", "b", a="x y", b="y x", warns=True) == (0, "0")
