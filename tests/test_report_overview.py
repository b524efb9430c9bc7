"""What the HTML report of folders or several outputs holds."""

import csv
import json
import os
import re
import shlex
import threading
from pathlib import Path

import pytest

from reports import in_swapped_pairs, numbered, parse, write_folders
from tauseq._cli import overview

PAGE = numbered(120)
SWAPPED = in_swapped_pairs(PAGE, 60)


@pytest.fixture
def report(command):
    """Gives a function that runs the command with `--html` and returns the parsed page."""

    def run(*arguments, warns=False):
        assert command("--text", "--html", "r.html", *arguments, warns=warns)[0] == 0
        return parse(Path("r.html").read_text("utf-8"))

    return run


def corpus(count, spoilt=()):
    """Returns `count` documents by name. Those whose numbers are in `spoilt` have their halves swapped."""
    return {f"p{number:02}": SWAPPED if number in spoilt else PAGE for number in range(count)}


def grid(page):
    """Returns the cells of each document's row in the table, under the document's name."""
    rows = page.all(".grid")[0].all("tr")[1:]
    return {row.all("bdi")[0].text: row.all("td") for row in rows}


@pytest.mark.parametrize(
    ("count", "spoilt", "verdict"),
    [
        (12, {"x": [0], "y": []}, "y is best, with 100.0% of the text intact, but these data cannot tell x from it."),
        (12, {"x": range(12), "y": []}, "intact, and the other is worse at 95% confidence."),
        (3, {"x": range(3), "y": [], "z": range(3)}, "intact, and each of the others seems worse."),
        (12, {"x": [], "y": []}, "x and y tie for best, with 100.0% of the text intact."),
        (12, {"x": [], "y": [], "z": [1]}, "but these data cannot tell z from them."),
        (1, {"x": [0], "y": []}, "on 1 document, y is best, with 100.0% of the text intact."),
        (2, {"x": [0]}, "Over 2 documents, 87.5% of the reference, truth, comes through"),
        (12, {"a": []} | {name: [0] for name in "bcdefghi"}, "cannot tell b, c, d, e, f or 3 others from it."),
    ],
)
def test_the_verdict_comes_first(report, count, spoilt, verdict):
    outputs = {f"runs/{name}": corpus(count, numbers) for name, numbers in spoilt.items()}
    write_folders(outputs | {"runs/truth": corpus(count)})
    page = report(*outputs, "runs/truth")
    first = page.all("p")[0].text
    assert verdict in first
    assert all(words in first for words in ("reading order", f"{count} document", "truth"))
    assert "runs/" not in first
    assert "runs/truth" in page.texts("footer")[0]


@pytest.mark.parametrize(("truth", "verdict"), [(PAGE, "none has any of the text intact"), ([], "has no words")])
def test_no_output_wins_with_nothing(report, truth, verdict):
    write_folders({"x": {"p": ["a"], "q": []}, "y": {"p": [], "q": []}, "truth": {"p": truth, "q": truth}})
    assert verdict in report("x", "y", "truth", warns=True).texts(".verdict")[0]


def test_the_chart_agrees_with_the_json(report, command):
    write_folders({"x": corpus(20, [0]), "y": corpus(20, [1, 2]), "z": corpus(20, range(15)), "truth": corpus(20)})
    records = [json.loads(line) for line in command("--text", "--json", *"xyz", "truth")[1].splitlines()]
    *tracks, axis = report(*"xyz", "truth").all(".track")
    low, *_, high = (float(caption.removesuffix("%")) / 100 for caption in axis.texts(".tick"))

    def shares(track, kind):
        """Returns the values on the axis at which the first mark of `kind` in `track` is drawn."""
        offsets = re.findall(r":([\d.]+)%", track.all(kind)[0].attributes["style"])
        return [low + float(offset) / 100 * (high - low) for offset in offsets]

    best = records[0]["intact"]
    for track, record in zip(tracks, records, strict=True):
        assert shares(track, ".dot") == pytest.approx([record["intact"]], abs=0.001)
        spread_start, spread_end = shares(track, ".spread")
        assert spread_start < record["intact"] < spread_end
        if record["rank"] > 1:
            expected = [min(best - worse, 1) for worse in reversed(record["intact_interval"])]
            assert shares(track, ".against-best") == pytest.approx(expected, abs=0.001)


def test_the_chart_names_each_output_that_ties_for_best(report):
    write_folders({"w": corpus(12), "x": corpus(12), "y": corpus(12, [0]), "z": corpus(12, range(12))})
    assert report(*"wxyz", "w").all(".bars")[0].texts("small") == ["best", "best", "may be best", "worse"]


def test_each_column_is_explained(report):
    write_folders({"x": corpus(3, [0]), "y": corpus(3), "truth": corpus(3)})
    titles = report("x", "y", "truth").all(".ranking")[0].all("thead")[0].all("th")
    assert len(titles) == 8
    assert all(len(title.texts("small")[0].split()) >= 3 for title in titles)


def test_the_table_has_every_figure_and_the_costliest_document_first(report):
    truth = {"good": PAGE, "long": PAGE, "tiny": PAGE[:4], "void": []}
    x = truth | {"long": SWAPPED, "tiny": []}
    write_folders({"x": x, "y": truth | {"long": PAGE[:110]}, "truth": truth})
    page = report("--table", "t.tsv", "x", "y", "truth")
    figures = {document: [cell.text for cell in cells] for document, cells in grid(page).items()}
    assert list(figures.items()) == [
        ("long", ["91.7%", "75.0%", "120", "20"]),
        ("tiny", ["100.0%", "empty", "4", "2"]),
        ("good", ["100.0%", "100.0%", "120", "0"]),
        ("void", ["undefined", "undefined", "0", "0"]),
    ]
    with open("t.tsv", encoding="utf-8") as file:
        assert {row["document"] for row in csv.DictReader(file, delimiter="\t")} == set(figures)


def test_each_figure_leads_to_its_texts_and_those_to_the_other_outputs(report):
    texts = {"y": corpus(3), "x": corpus(3, [1]), "truth": corpus(3)}
    write_folders(texts)
    page = report("x", "y", "truth")
    views = {f"#{view.attributes['id']}": view for view in page.all(".view")}
    for document, cells in grid(page).items():
        links = [link.attributes["href"] for cell in cells for link in cell.all("a")]
        for link, output in zip(links, "yx", strict=True):
            assert views[link].texts("h3") == [document]
            assert views[link].texts(".text")[0].split() == texts[output][document]
            assert [tab.attributes["href"] for tab in views[link].all("nav")[0].all("a")] == links


def test_the_texts_are_those_that_cost_most_or_tell_the_outputs_apart(report, monkeypatch):
    monkeypatch.setattr(overview, "_MOST_OVERVIEW_BYTES", 100_000)
    truth = corpus(40) | {"hard": PAGE, "apart": PAGE, "blank": PAGE, "tiny": PAGE[:3]}
    # Both outputs do alike everywhere but in one document, which costs less than most.
    x = corpus(40, range(40)) | {"hard": PAGE[:40], "apart": PAGE, "blank": [], "tiny": ["a"]}
    write_folders({"x": x, "y": x | {"apart": PAGE[:110]}, "truth": truth})
    page = report("x", "y", "truth")
    shown = set(page.texts("h3"))
    assert {"hard", "apart"} <= shown
    assert not {"blank", "tiny"} & shown
    assert f"the texts of {len(truth) - len(shown)} of the 44 documents are left out" in page.text
    assert len(page.all(".grid")[0].all(".command")) == len(truth) - len(shown)


@pytest.mark.skipif(os.name == "nt", reason="the command is quoted for another shell")
def test_the_command_for_a_document_that_is_left_out_gives_its_figures(report, command, monkeypatch):
    monkeypatch.setattr(overview, "_MOST_OVERVIEW_BYTES", 0)
    lines = [f"Line é {number}" for number in range(40)]
    files = {
        "-x/worst.md": ["none"],
        "-x/it's <b>/it's <b>.md": [line.upper() for line in in_swapped_pairs(lines, 20)],
        "y/worst.md": ["none"],
        "truth/worst.txt": lines * 2,
        "truth/it's <b>.txt": lines,
    }
    for path, content in files.items():
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text("\n".join(content), "cp1252")
    page = report("--by", "lines", "--ignore-case", "--encoding", "cp1252", "--", "-x", "y", "truth", warns=True)
    (line,) = page.all(".grid")[0].texts(".command")
    program, *arguments = shlex.split(line)
    assert program == "tauseq"
    assert command(*arguments)[0] == 0
    assert grid(page)["it's <b>"][0].text == "50.0%"
    assert parse(Path("document.html").read_text("utf-8")).texts(".verdict")[0].startswith("50.0%")


def test_several_files_get_a_view_each(report):
    write_folders({".": {"x": SWAPPED, "y": PAGE, "truth": PAGE}})
    page = report("x.txt", "y.txt", "truth.txt")
    assert [view.texts(".text")[0].split() for view in page.all(".view")] == [PAGE, SWAPPED]
    assert "One document gives no interval" in page.text


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_in_a_folder_is_read_once(report):
    write_folders({"x": corpus(1), "truth": corpus(2)})
    os.mkfifo("x/p01.txt")
    pipe = Path("x/p01.txt")
    writer = threading.Thread(target=pipe.write_text, args=(" ".join(SWAPPED),), daemon=True)
    writer.start()
    assert report("x", "truth").texts(".text")[0].split() == SWAPPED


@pytest.mark.slow
def test_seven_outputs_of_200_pages_make_less_than_5_mb(report):
    page = numbered(600, "слово")
    outputs = {f"out{size}": in_swapped_pairs(page, size) for size in (5, 10, 20, 30, 50, 100, 300)}
    texts = outputs | {"truth": page}
    write_folders({name: dict.fromkeys(range(200), words) for name, words in texts.items()})
    found = report(*outputs, "truth")
    assert Path("r.html").stat().st_size < 5_000_000
    assert len(grid(found)) == 200
    assert len(set(found.texts("h3"))) >= 4


@pytest.mark.slow
def test_a_table_that_is_too_long_says_what_it_leaves_out(report, monkeypatch):
    monkeypatch.setattr(overview.grid, "_MOST_GRID_CELLS", 20)
    write_folders({"x": corpus(30, range(20, 30)), "y": corpus(30), "truth": corpus(30)})
    page = report("x", "y", "truth")
    assert list(grid(page)) == [f"p{number}" for number in range(20, 30)]
    assert "leaves out 20 documents: those with the fewest words" in page.text


@pytest.mark.slow
def test_many_outputs_of_scrambled_documents(report, rng):
    words = numbered(3000)
    names = [f"{letter}&lt;'" for letter in "vwxyz"]
    outputs = {f"out{number}": {name: rng.permutation(words) for name in names} for number in range(22)}
    write_folders(outputs | {"truth": dict.fromkeys(names, words)})
    page = report("--ngram", "1", *outputs, "truth")
    assert Path("r.html").stat().st_size < 5_000_000
    assert set(grid(page)) == set(names)
    assert all(words in page.text for words in ("first 20 outputs", "passages are marked", "shows more of it"))
