"""The command's --text for one output: its figures, its warnings, --fail-under, and its errors."""

import io
import itertools
import json
import zipfile
from pathlib import Path

import pytest

import tauseq
from support import licence, page, write
from tauseq._cli import main

OUTPUT = "And then we all\nwent hme.\n\nWe met on a wet day!"
REFERENCE = "We met on a wet day, and then we all went home."
PAIR = {"a": OUTPUT, "b": REFERENCE}


@pytest.mark.parametrize("mode", [["--text"], []])
def test_long_paths_that_differ_only_in_the_middle(command, mode):
    new = "one/long/way/down/to/the/release/2/of/the/notes.txt"
    old = "one/long/way/down/to/the/release/1/of/the/notes.txt"
    write({new: page(1, [1, 2, 3, 4, 5, 0]), old: page(1)})
    titles = command(*mode, "--explain", new, old)[1].splitlines()[-2]
    assert 0 < titles.index("release/2") < titles.index("release/1")


def test_one_pair(command):
    found = tauseq.compare_texts(OUTPUT, REFERENCE)
    assert command("--text", "a", "b", **PAIR)[1].splitlines() == [
        "intact      50.0%",
        "breaks      1",
        "break rate  10.00%",
        "normalized  0.5455",
        "coverage    91.7% of b, 91.7% of a",
    ]
    figures = json.loads(command("a", "--text", "b", "--json", **PAIR)[1])
    assert figures == {**found.to_dict(), "ngram": 3, "version": tauseq.__version__}
    assert command("--text", "--normalized", "--strings", OUTPUT, REFERENCE) == (0, str(found.normalized))
    _, explained = command("--text", "--explain", "--html", "r.html", "--plot", "p.svg", "a", "b", **PAIR)
    moved = explained.splitlines()[-1]
    assert moved.split(None, 5) == ["5", "lines", "1-2", "line", "1", "'And then we all went'"]
    assert Path("r.html").read_text("utf-8") == found.to_html()
    assert "30 swaps" in Path("p.svg").read_text("utf-8")


def test_encodings_windows_and_empty_outputs(command):
    def figures(*arguments, **files):
        return json.loads(command("--text", "--json", *arguments, "a", "b", **files)[1])

    encoded = {"a": "où ça va".encode("cp1252"), "b": "Où ça va".encode("utf-16")}
    assert figures("--encoding-a", "cp1252", **encoded)["matched"] == 3
    assert figures("--ngram", "1", a="b a", b="a b")["breaks"] == 1
    assert figures(a="", b=REFERENCE, warns=True)["break_rate"] is None
    assert figures(a=OUTPUT, b="", warns=True)["coverage_b"] is None


def test_by_lines(command):
    functions = [f"fn {name}() {{\n  {name}!\n}}\n\n" for name in "abcd"]
    edited = "".join([*functions[1:], functions[0].upper()]).replace("  ", "\t")
    files = {"a": edited, "b": "".join(functions)}
    arguments = ("--text", "--by", "lines", "--ignore-case", "a", "b")
    figures = json.loads(command("--json", *arguments, **files)[1])
    assert figures["breaks"] == 1
    assert figures["matched"] == 12
    assert figures["length_a"] == 12
    assert command("--explain", *arguments, **files)[1].endswith("3  lines 13-15  lines 1-3  'FN A() { A! }'")
    assert json.loads(command("--json", "--exact", *arguments, **files)[1])["length_a"] == 16


def reversed_lines(text, reverse):
    """Returns `text` with the function `reverse` applied to each line."""
    return "\n".join(map(reverse, text.splitlines()))


@pytest.mark.parametrize(
    "reverse", [lambda line: " ".join(line.split()[::-1]), lambda line: line[::-1]], ids=["words", "letters"]
)
def test_reversed_lines_are_called_scrambled(command, reverse):
    text = licence("Apache-2.0")
    command("--text", "a", "b", a=reversed_lines(text, reverse), b=text, warns=True)
    (warning,) = command.warnings
    assert "a has the words of b, but scrambled" in warning

    # A single scrambled page is named, also among right pages and beside a right output.
    for folder in ("good", "bad", "truth"):
        write({f"{folder}/{number}": page(number) for number in range(5)})
    write({"bad/3": reversed_lines(page(3), reverse)})
    command("--text", "bad", "good", "truth", warns=True)
    (warning,) = command.warnings
    assert "bad has the words of document 3, but scrambled" in warning


def test_a_scrambled_page_does_not_hide_a_lost_one(command):
    write(
        {"out/short": "four three two one", "truth/short": "one two three four", "out/long": "", "truth/long": page(1)}
    )
    command("--text", "out", "truth", warns=True)
    scrambled, lost = command.warnings
    assert "but scrambled" in scrambled
    assert "only 0 of the 64 words" in lost


@pytest.mark.parametrize(("output", "reference"), [("GFDL-1.3", "GPL-2"), ("GPL-3", "BSD"), ("BSD", "GPL-3")])
def test_another_text_is_not_called_scrambled(command, output, reference):
    command("--text", "a", "b", a=licence(output), b=licence(reference), warns=True)
    (warning,) = command.warnings
    assert "words in b matched" in warning


LAYOUTS = {
    "PAGE XML": '<?xml version="1.0"?>\n<!-- made by a tool -->\n<pc:PcGts xmlns:pc="x">{}</pc:PcGts>',
    "ALTO XML": '<alto xmlns="x"><String CONTENT="{}"/></alto>',
    "ABBYY FineReader XML": '<document xmlns="http://www.abbyy.com/FineReader_xml/schema.xml">{}</document>',
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("side", ["out", "truth"])
def test_the_layout_of_a_page_is_not_its_text(command, layout, side):
    for folder in ("out", "truth"):
        write({f"{folder}/{number}": page(number) for number in range(9)})
    write({f"{side}/{number}": LAYOUTS[layout].format(page(number)) for number in range(2)})
    command("--text", "out", "truth", warns=True)
    (warning,) = command.warnings
    assert layout in warning
    assert str(Path(side, "1")) in warning
    assert "export the text in reading order" in warning


def test_layouts_may_be_named_in_prose_and_compared_by_lines(command):
    prose = "Its root is <alto> or <PcGts> as a rule."
    assert command("--text", "a", "b", a=prose, b=prose)[0] == 0
    assert command("--text", "--by", "lines", "a", "b", a=LAYOUTS["ALTO XML"], b=LAYOUTS["ALTO XML"])[0] == 0


@pytest.mark.parametrize(
    "text", ["the sum \0 of all the parts", "\0\0 is the sum of all the parts", "the ∑ \0 of all\n\0"]
)
def test_a_stray_nul_is_read(command, text):
    assert json.loads(command("--text", "--json", "a", "b", a=text, b=text.replace("\0", ""))[1])["intact"] == 1
    assert command("--each-line", "a", "b", a=text, b=text) == (0, "0")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("text", ["the sum of all", "сумма всех частей", "सभी भागों का योग", "すべての 部分の合計\n"])
def test_the_nuls_of_a_wide_encoding_are_not_stray(command, encoding, text):
    status, message = command("--text", "a", "b", a=text.encode(encoding), b=text)
    assert status == 2
    assert "--encoding-a utf-" in message
    assert "--by bytes" not in message


@pytest.mark.parametrize(("share", "status"), [("0", 0), ("0.5", 0), ("0.501", 1), ("1", 1)])
@pytest.mark.parametrize("form", [[], ["--json"], ["--explain"], ["--normalized"]])
def test_fail_under_prints_and_saves_as_usual(command, capsys, share, status, form):
    usual = command("--text", *form, "a", "b", **PAIR)[1]
    assert main(["--text", *form, "--table", "t.tsv", "--fail-under", share, "a", "b"]) == status
    printed, complaint = capsys.readouterr()
    assert printed == f"{usual}\n"
    assert Path("t.tsv").read_text().endswith("\t0.5\n")
    if status == 0:
        assert complaint == ""
    else:
        assert complaint.endswith(": a with 50.0% (6 of 12)\n")


def test_fail_under_names_each_output_that_fails(command, capsys):
    write({"right": REFERENCE, "moved": OUTPUT, "blank": "", "truth": REFERENCE})
    assert main(["--text", "--fail-under", "0.9", "right", "moved", "blank", "truth"]) == 1
    complaint = capsys.readouterr().err
    assert "right" not in complaint
    assert "moved" in complaint
    assert "blank" in complaint
    assert main(["--text", "--fail-under", "0", "right", "blank"]) == 1
    assert "right, whose reference is empty" in capsys.readouterr().err


def archive(member):
    """Returns the bytes of a ZIP archive that holds one file, named `member`."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as file:
        file.writestr(member, "text")
    return data.getvalue()


@pytest.mark.parametrize(
    ("arguments", "a", "words"),
    [
        ("a b", b"%PDF-1.4\n%\xe2\xe3\0", "a is a PDF: extract its text"),
        ("--text --encoding-a latin-1 a b", b"%PDF-1.7\nplain", "a is a PDF: extract its text"),
        ("--text a b", archive("word/document.xml"), "Word document, or the like: extract its text"),
        ("--text a b", rb"{\rtf1\ansi text}", "extract its text"),
        ("--text a b", archive("xl/workbook.xml"), "workbook"),
        ("--text a b", b"\xff\xd8\xff\xe0\0\x10JFIF", "a is a picture or another binary file: leave it out"),
        ("a b", b"\x89PNG\r\n\x1a\n\0", "a is a picture or another binary file: pass --by bytes"),
        ("a b", b"\0\1\2\3", "if it is binary, pass --by bytes"),
        ("--text a b", b"\0\1\2\3", "if it is binary, leave it out"),
        ("--text --fail-under 95 a b", "", "from 0 to 1, such as 0.95 for 95%, not '95'"),
        ("--text --fail-under 95% a b", "", "from 0 to 1"),
        ("--text --fail-under nan a b", "", "from 0 to 1"),
        ("--text --fail-under -0.1 a b", "", "from 0 to 1"),
        ("--each-line --fail-under 0.5 a b", "", "only --text"),
        ("--text --html ./b a b", "", "--html would overwrite b"),
        ("--text --table one/x.txt one one", "", "--table would overwrite"),
        ("--text --html no/r.html a b", "café au lait thé eau thé", "cannot write no/r.html"),
        ("--text --table a b b", "an output", "looks like an input"),
        ("--html r.html a b", "", "--text"),
        ("a a b", "", "only --text and --each-line"),
        ("a b --json --txt", "", "unrecognized option --txt"),
        ("--text a", "", "A and B are required"),
        ("--text --plot a b", "", "--plot took a as the file to save"),
        ("--each-line --table a b", "", "--table took a as the file to save"),
        ("--text --each-line a b", "", "neither --each-line"),
        ("--text --by chars a b", "", "--by words or --by lines"),
        ("--text --unmatched drop a b", "", "remove --unmatched"),
        ("--text --plot p.png a a b", "", "one pair"),
        ("--text one b", "", "one is a folder and b is not"),
        ("--text onw one", "", "onw: no such folder"),
        ("--text two one", "", "differ only in their suffix"),
        ("--text one none", "", "none has no files"),
        ("one one", "", "--text"),
    ],
    ids=lambda value: ascii(value)[:32],
)
def test_errors(command, arguments, a, words):
    write({"one/x.txt": "", "two/x.json": "", "two/x.html": "", "none/.hidden": ""})
    status, message = command(*arguments.split(), a=a)
    assert status == 2
    assert words in message


def test_paths_and_options_in_any_order(command):
    write({"-c": OUTPUT})
    expected = command("--text", "--json", "a", "./-c", "b", **PAIR)[1].replace("./-c", "-c")
    for first, second in itertools.permutations(["--text", "--json"]):
        assert command(first, "a", second, "--", "-c", "b", **PAIR)[1] == expected


def test_lines_that_were_wrapped_anew_get_advice(command):
    status, message = command("a", "b", **PAIR)
    assert status == 1
    assert "--text" in message
    assert "--unmatched" not in message
    command("--unmatched", "drop-approx", "a", "b", **PAIR, warns=True)
    assert "--text" in command.warnings[0]
    without_a_line = page(1, range(5))
    another_text = page(2)
    for other in (without_a_line, another_text):
        assert "--text" not in command("a", "b", a=other, b=page(1))[1]
