"""The command's --text, with folders, and the ranked table that it shares with --each-line."""

import contextlib
import io
import itertools
import json
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tauseq

OUTPUT, REFERENCE = (
    "And then we all\nwent hme.\n\nWe met on a wet day!",
    "We met on a wet day, and then we all went home.",
)
PAIR = {"a": OUTPUT, "b": REFERENCE}


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, "utf-8")


def page(number, order=range(6)):
    """Six sentences of ten words."""
    return "\n".join(" ".join(f"p{number}s{sentence}w{word}" for word in range(10)) for sentence in order)


@pytest.mark.parametrize("mode", [["--text"], []])
def test_long_paths_that_differ_only_in_the_middle(command, mode):
    new, old = (f"one/long/way/down/to/the/release/{version}/of/the/notes.txt" for version in (2, 1))
    write({new: page(1, [1, 2, 3, 4, 5, 0]), old: page(1)})
    titles = command(*mode, "--explain", new, old)[1].splitlines()[-2]
    assert 0 < titles.index("release/2") < titles.index("release/1")


def test_one_pair(command):
    found = tauseq.compare_texts(OUTPUT, REFERENCE)
    assert command("--text", "a", "b", **PAIR)[1].splitlines() == [
        "breaks      1",
        "break rate  10.00%",
        "normalized  0.5455",
        "coverage    91.7% of b, 91.7% of a",
    ]
    assert json.loads(command("a", "--text", "b", "--json", **PAIR)[1]) == found.to_dict()
    assert command("--text", "--normalized", "--strings", OUTPUT, REFERENCE) == (0, str(found.normalized))
    moved = command("--text", "--explain", "--html", "r.html", "--plot", "p.svg", "a", "b", **PAIR)[1].splitlines()[-1]
    assert moved.split(None, 5) == ["5", "lines", "1-2", "line", "1", "'And then we all went'"]
    assert Path("r.html").read_text("utf-8") == found.to_html()
    assert "30 swaps" in Path("p.svg").read_text("utf-8")


def test_encodings_windows_and_empty_outputs(command):
    def figures(*arguments, **files):
        return json.loads(command("--text", "--json", *arguments, "a", "b", **files)[1])

    assert (
        figures("--encoding-a", "cp1252", a="où ça va".encode("cp1252"), b="Où ça va".encode("utf-16"))["matched"] == 3
    )
    assert figures("--ngram", "1", a="b a", b="a b")["breaks"] == 1
    assert figures(a="", b=REFERENCE, warns=True)["break_rate"] is None
    assert figures(a=OUTPUT, b="", warns=True)["coverage_b"] is None


def test_by_lines(command):
    functions = [f"fn {name}() {{\n  {name}!\n}}\n\n" for name in "abcd"]
    files = {"a": "".join([*functions[1:], functions[0].upper()]).replace("  ", "\t"), "b": "".join(functions)}
    arguments = ("--text", "--by", "lines", "--ignore-case", "a", "b")
    figures = json.loads(command("--json", *arguments, **files)[1])
    assert (figures["breaks"], figures["matched"], figures["length_a"]) == (1, 12, 12)
    assert command("--explain", *arguments, **files)[1].endswith("3  lines 13-15  lines 1-3  'FN A() { A! }'")
    assert json.loads(command("--json", "--exact", *arguments, **files)[1])["length_a"] == 16


def test_folders(command):
    outputs = {"one": page(1, [3, 4, 5, 0, 1, 2]), "deep/v1.2": page(2), "=sum": page(3, [0, 2, 1]), "gone": ""}
    write({f"truth/{name}.txt": page(number) for number, name in enumerate(outputs, 1)})
    write({"out/one.md": outputs["one"], "out/deep/v1.2": outputs["deep/v1.2"], "out/=sum.txt": outputs["=sum"]})
    write({"out/extra.txt": "x", "out/.DS_Store": "\0", "truth/.git/one": "x"})
    each = [tauseq.compare_texts(text, page(number)) for number, text in enumerate(outputs.values(), 1)]

    pooled = json.loads(command("--text", "--json", "--table", "t.tsv", "out", "truth", warns=True)[1])
    assert ["gone" in command.warnings[0], "extra" in command.warnings[1], len(command.warnings)] == [True, True, 2]
    assert (pooled["documents"], pooled["breaks"], pooled["break_rate"]) == (4, 3, 3 / (59 + 59 + 29))
    assert (pooled["normalized"], pooled["coverage_b"]) == (1000 / (2 * 1770 + 435), 150 / 240)
    expected = pd.DataFrame([found.to_dict() for found in each], pd.Index(["one", "deep/v1.2", "'=sum", "gone"]))
    table = pd.read_csv("t.tsv", sep="\t", index_col="document").drop(columns="name").rename_axis(None)
    pd.testing.assert_frame_equal(table, expected.sort_index())
    worst = command("--text", "--explain", "out", "truth", warns=True)[1].split("worst documents:\n")[1]
    assert [line.split()[0] for line in worst.splitlines()] == ["document", "=sum", "one", "deep/v1.2", "empty:"]


def test_links_to_folders_are_followed_once(command):
    write({"pages/one.txt": page(1), "truth/two.txt": page(2)})
    with contextlib.suppress(OSError):
        Path("truth/more").symlink_to(Path("pages").resolve(), target_is_directory=True)
    if not Path("truth/more").is_symlink():
        pytest.skip("links cannot be made here")
    Path("pages/back").symlink_to(Path("truth").resolve(), target_is_directory=True)
    assert json.loads(command("--text", "--json", "truth", "truth")[1])["documents"] == 2


def test_several_folders(command, rng):
    pages = range(30)
    write({f"truth/{n}": page(n) for n in pages} | {f"right/{n}": page(n) for n in pages})
    write({f"mixed/{n}": page(n, rng.permutation(6)) for n in pages} | {f"short/{n}": page(n, [0]) for n in pages})
    write({f"blank/{n}": "" for n in pages})
    arguments = ("--text", "blank", "mixed", "short", "right", "truth")
    rows = [json.loads(line) for line in command("--json", *arguments)[1].splitlines()]
    marks = [("right", False), ("short", True), ("mixed", False), ("blank", True)]
    assert [(row["name"], row["low_coverage"]) for row in rows] == marks
    assert (rows[1]["interval"], rows[3]["interval"], rows[3]["break_rate"]) == ([0, 0], None, None)
    assert 0 < rows[2]["interval"][0] < rows[2]["break_rate"] < rows[2]["interval"][1]
    lines = command(*arguments)[1].splitlines()
    assert [(line.split()[0], line.endswith("low coverage")) for line in lines[1:5]] == marks
    assert command("--explain", *arguments)[1].splitlines()[: len(lines)] == lines


def test_several_files_have_no_interval(command):
    write({"c\x1b[2J": REFERENCE} if sys.platform != "win32" else {"c": REFERENCE})
    name = next(path.name for path in Path().glob("c*"))
    text = command("--text", "--explain", "a", name, "b", **PAIR)[1]
    assert ("95%" in text, "\x1b" in text, [line[0] for line in text.splitlines()[1:3]]) == (False, False, ["c", "a"])


def test_several_outputs_line_by_line(command, rng, monkeypatch):
    references = [list(map(str, range(rng.integers(3, 12)))) for _ in range(300)]
    shuffled = [rng.permutation(words).tolist() for words in references]
    # The second is only a little worse, which only a paired interval can tell.
    systems = {"first": shuffled, "second": [words[::-1] for words in references[:6]] + shuffled[6:]}
    write({name: "\n".join(map(" ".join, lines)) for name, lines in systems.items()})
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("\n".join(map(" ".join, references)).encode())))
    text = command("--each-line", "--json", "--table", "t.tsv", "second", "first", "-")[1]
    best, other = map(json.loads, text.splitlines())

    first, second = (tauseq.scores(lines, references) for lines in systems.values())
    assert best == {"name": "first", **first.summary(), "interval": [0, 0], "low_coverage": False}
    expected = stats.bootstrap(
        (second.distance - first.distance, first.max_distance),
        lambda gain, most, axis: gain.sum(axis) / most.sum(axis),
        paired=True,
        method="percentile",
        random_state=rng,
    ).confidence_interval
    assert np.allclose(other["interval"], expected, atol=0.1 * (expected.high - expected.low))
    table = pd.read_csv("t.tsv", sep="\t")
    assert table.groupby("name")["distance"].sum().to_dict() == {"first": best["distance"], "second": other["distance"]}


def test_a_line_that_differs_names_its_output(command):
    write({"c": "x z"})
    assert "line 1 of c differ" in command("--each-line", "a", "c", "b", a="y x", b="x y")[1]


def archive(member):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as file:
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
    assert (status, words in message) == (2, True)


def test_paths_and_options_in_any_order(command):
    write({"-c": OUTPUT})
    expected = command("--text", "--json", "a", "./-c", "b", **PAIR)[1].replace("./-c", "-c")
    for first, second in itertools.permutations(["--text", "--json"]):
        assert command(first, "a", second, "--", "-c", "b", **PAIR)[1] == expected


def test_lines_that_were_wrapped_anew_get_advice(command):
    status, message = command("a", "b", **PAIR)
    assert (status, "--text" in message, "--unmatched" in message) == (1, True, False)
    command("--unmatched", "drop-approx", "a", "b", **PAIR, warns=True)
    assert "--text" in command.warnings[0]
    for other in (page(1, range(5)), page(2)):  # A line lost, and another text.
        assert "--text" not in command("a", "b", a=other, b=page(1))[1]
