"""Which files of two folders go together."""

import bz2
import contextlib
import gzip
import importlib.util
import io
import json
import lzma
import pickle
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import tauseq
from support import page, write


def test_folders(command):
    outputs = {"one": page(1, [3, 4, 5, 0, 1, 2]), "deep/v1.2": page(2), "=sum": page(3, [0, 2, 1]), "gone": ""}
    write({f"truth/{name}.txt": page(number) for number, name in enumerate(outputs, 1)})
    write({"out/one.md": outputs["one"], "out/deep/v1.2": outputs["deep/v1.2"], "out/=sum.txt": outputs["=sum"]})
    write({"out/extra.txt": "x", "out/.DS_Store": "\0", "truth/.git/one": "x"})

    _, printed = command("--text", "--json", "--table", "t.tsv", "out", "truth", warns=True)
    no_output, no_reference = command.warnings
    assert "gone" in no_output
    assert "extra" in no_reference

    pooled = json.loads(printed)
    assert pooled["documents"] == 4
    assert pooled["breaks"] == 3
    assert pooled["break_rate"] == 3 / (59 + 59 + 29)
    assert pooled["normalized"] == 1000 / (2 * 1770 + 435)
    assert pooled["coverage_b"] == 150 / 240
    assert pooled["intact"] == (30 + 60 + 10 + 0) / 240

    comparisons = [tauseq.compare_texts(text, page(number)) for number, text in enumerate(outputs.values(), 1)]
    # The apostrophe keeps a spreadsheet from reading "=sum" as a formula.
    documents = pd.Index(["one", "deep/v1.2", "'=sum", "gone"])
    expected = pd.DataFrame([comparison.to_dict() for comparison in comparisons], documents)
    table = pd.read_csv("t.tsv", sep="\t", index_col="document").drop(columns="name").rename_axis(None)
    pd.testing.assert_frame_equal(table, expected.sort_index())

    _, explained = command("--text", "--explain", "out", "truth", warns=True)
    worst = explained.split("worst documents:\n")[1]
    assert [line.split()[0] for line in worst.splitlines()] == ["document", "=sum", "one", "empty:"]


def test_links_to_folders_are_followed_once(command):
    write({"pages/one.txt": page(1), "truth/two.txt": page(2)})
    with contextlib.suppress(OSError):
        Path("truth/more").symlink_to(Path("pages").resolve(), target_is_directory=True)
    if not Path("truth/more").is_symlink():
        pytest.skip("links cannot be made here")
    Path("pages/back").symlink_to(Path("truth").resolve(), target_is_directory=True)
    assert json.loads(command("--text", "--json", "truth", "truth")[1])["documents"] == 2


def paired(command, outputs, references, warns=False):
    """Returns for each document the name of the reference's file, and the name of the output's file or None.

    Each file has a length of its own, which the saved table gives away. If the command fails, returns its message.
    """
    names = [*(f"out/{name}" for name in outputs), *(f"truth/{name}" for name in references)]
    write({name: f"{page(1)} {'more ' * number}" for number, name in enumerate(names)})
    by_length = {60 + number: name.partition("/")[2] for number, name in enumerate(names)}
    status, message = command("--text", "--table", "t.tsv", "out", "truth", warns=warns)
    if status != 0:
        return message.replace("\\", "/")
    table = pd.read_csv("t.tsv", sep="\t")
    return {row.document: (by_length[row.length_b], by_length.get(row.length_a)) for row in table.itertuples()}


@pytest.mark.parametrize("output", ["a.md", "a.gt.txt", "a/a.md", "a/auto/a.md", "a/a.gt.txt"])
@pytest.mark.parametrize("reference", ["a.txt", "a.gt.txt", "a/a.txt", "a/ocr/a.txt"])
@pytest.mark.parametrize("parent", ["", "deep/down/"])
def test_the_ways_to_name_a_document(command, output, reference, parent):
    stem = reference.removesuffix(".txt")
    name = stem if output.rpartition(".")[0] == stem else "a"
    found = paired(command, [parent + output], [parent + reference])
    assert found == {parent + name: (parent + reference, parent + output)}


@pytest.mark.parametrize(
    ("outputs", "reference", "taken"),
    [
        ("a.md a.json", "a.txt", "a.md"),
        ("a.md a.json", "a.json", "a.json"),
        ("a.md a.txt a.json", "a.txt", "a.txt"),
        ("a.md a.TXT", "a.gt.txt", "a.TXT"),
        ("a.html a.mmd", "a.txt", "a.mmd"),
        ("a/auto/a.md a/auto/a.json", "a.txt", "a/auto/a.md"),
        ("a/a.json a/auto/a.md", "a.txt", "a/auto/a.md"),
    ],
)
def test_one_of_several_formats_is_taken(command, outputs, reference, taken):
    assert paired(command, outputs.split(), [reference]) == {"a": (reference, taken)}


def test_references_that_differ_only_in_their_suffix(command):
    both = ["a.c", "a.h"]
    assert paired(command, [*both, "b.md"], [*both, "b.c"]) == {
        "a.c": ("a.c", "a.c"),
        "a.h": ("a.h", "a.h"),
        "b": ("b.c", "b.md"),
    }


def test_two_formats_on_both_sides(command):
    found = paired(command, ["a.md", "a.json"], ["a.txt", "a.json"])
    assert found == {"a.json": ("a.json", "a.json"), "a.txt": ("a.txt", "a.md")}


def test_an_output_gains_nothing_by_a_second_format(command):
    write({name: page(1) for name in ("truth/a.md", "truth/a.json", "both/a.md", "both/a.json", "one/a.md")})
    lines = command("--text", "--json", "one", "both", "truth", warns=True)[1].splitlines()
    assert [json.loads(line)["intact"] for line in lines] == [1, 1]


@pytest.mark.parametrize(
    ("outputs", "references", "expected", "warning"),
    [
        ("a.c", "a.c a.h", {"a.c": ("a.c", "a.c"), "a.h": ("a.h", None)}, "no output for a.h"),
        ("b.c", "a.c a.h b.c", {"a.c": ("a.c", None), "a.h": ("a.h", None), "b": ("b.c", "b.c")}, "for a.c, a.h"),
        ("a.txt", "a.md a.json", {"a": ("a.md", "a.txt")}, "a.json, since a Markdown or text file"),
        ("a.txt", "a.gt.txt a.box", {"a": ("a.gt.txt", "a.txt")}, "a.box, since a Markdown or text file"),
        ("a.md", "a.md a.c", {"a.c": ("a.c", None), "a.md": ("a.md", "a.md")}, "no output for a.c"),
        ("a.c a.md", "a.c a.h", {"a.c": ("a.c", "a.c"), "a.h": ("a.h", None)}, "no output for a.h"),
        ("b.gt.txt", "a.gt.txt b.gt.txt", {"a.gt": ("a.gt.txt", None), "b.gt": ("b.gt.txt", "b.gt.txt")}, "for a.gt"),
        ("a.txt a/a.md", "a.txt", {"a": ("a.txt", "a.txt")}, "no reference for a/a"),
        ("a.txt", "a.txt a.gt.txt", {"a": ("a.txt", "a.txt"), "a.gt": ("a.gt.txt", None)}, "no output for a.gt"),
        ("a/a.md", "a.txt a/a.txt", {"a": ("a.txt", None), "a/a": ("a/a.txt", "a/a.md")}, "no output for a,"),
        ("a.txt", "a.gt.txt b.gt.txt", {"a": ("a.gt.txt", "a.txt"), "b": ("b.gt.txt", None)}, "no output for b,"),
        ("a/a.md a/a_meta.json", "a.txt", {"a": ("a.txt", "a/a.md")}, "no reference for a/a_meta"),
        ("a.txt a.v2.txt a/b.txt", "a.txt", {"a": ("a.txt", "a.txt")}, "no reference for a.v2, a/b"),
    ],
)
def test_what_is_left_over_is_named(command, outputs, references, expected, warning):
    assert paired(command, outputs.split(), references.split(), warns=True) == expected
    assert warning in command.warnings[0]


@pytest.mark.parametrize(
    ("outputs", "references", "candidates"),
    [
        ("a.md a.txt", "a.html", "out/a.md and out/a.txt"),
        ("a.json a.html", "a.txt", "out/a.html and out/a.json"),
        ("a/auto/a.md a/ocr/a.md", "a.txt", "out/a/auto/a.md and out/a/ocr/a.md"),
        ("a/a.md a.gt.txt", "a.txt", "out/a.gt.txt and out/a/a.md"),
        ("a.md", "a.gt.txt a/a.txt", "truth/a.gt.txt and truth/a/a.txt"),
        ("a.md", "a.c a.h", "truth/a.c and truth/a.h"),
        ("a/a.html", "a.md a.txt", "truth/a.md and truth/a.txt"),
        ("a.c a.h", "a.c a.h a.c.txt", "truth/a.c and truth/a.c.txt"),
    ],
)
def test_a_doubt_is_an_error_that_names_the_candidates(command, outputs, references, candidates):
    assert paired(command, outputs.split(), references.split()).startswith(f"tauseq: {candidates}")


def saved(save, *arguments, **options):
    """Returns the bytes that `save` writes to the file that it gets as its first argument."""
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def binary_files():
    """Returns the content of a small file in each of many binary formats, by suffix."""
    files = {}
    figure = Figure(figsize=(0.2, 0.2))
    for suffix in ("png", "jpg", "pdf"):
        files[suffix] = saved(figure.savefig, format=suffix)
    picture = pytest.importorskip("PIL.Image").new("RGB", (9, 9), "white")
    for suffix in ("gif", "tiff", "bmp", "ppm"):
        files[suffix] = saved(picture.save, suffix)
    return {
        **files,
        "gz": gzip.compress(b"text"),
        "bz2": bz2.compress(b"text"),
        "xz": lzma.compress(b"text"),
        "npy": saved(np.save, [1]),
        "npz": saved(np.savez, [1]),
        "pyc": importlib.util.MAGIC_NUMBER + bytes(12),
        "pickle": pickle.dumps(["text"]),
        "tar": tarfile.TarInfo("text").tobuf(),
    }


def test_binary_files_are_skipped_with_one_warning(command):
    files = binary_files()
    for name in ("out/a", "truth/a", "truth/imgs/figure"):
        write({f"{name}.{suffix}": content for suffix, content in files.items()})
    assert paired(command, ["a.md"], ["a.txt"], warns=True) == {"a": ("a.txt", "a.md")}
    (warning,) = command.warnings
    assert f"skipped {3 * len(files)} binary files" in warning


def test_a_reference_of_binary_files_alone(command):
    write({"out/a.txt": page(1), "truth/a.pdf": b"%PDF-1.7"})
    assert "no files to compare with, hidden and binary" in command("--text", "out", "truth", warns=True)[1]


@pytest.mark.parametrize(
    "start", ["BMW cars", "GIF89a is old", "RIFF and", "OTTO von", "ID3 tags", "P5\n10 20\n", "II*"]
)
def test_text_that_starts_like_a_binary_file(command, start):
    write({f"{folder}/a.txt": f"{start} {page(1)} hy\x02phen" for folder in ("out", "truth")})
    assert json.loads(command("--text", "--json", "out", "truth")[1])["intact"] == 1


@pytest.mark.parametrize(("encoding", "advice"), [("cp1252", "--encoding-a cp1252"), ("utf-16-le", "-a utf-16-le")])
def test_a_wrong_encoding_is_not_skipped(command, encoding, advice):
    write({"out/a.txt": "un café au lait".encode(encoding), "truth/a.txt": "un café au lait"})
    status, message = command("--text", "out", "truth")
    assert status == 2
    assert advice in message
