"""How the command ranks several outputs, with --text and with --each-line."""

import io
import json
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tauseq
from support import licence, page, write
from tauseq._cli import main

SIX = "one two three four five six"


def write_folders(**folders):
    """Makes a folder for each keyword, with its texts in the files 0.txt, 1.txt and so on."""
    for name, texts in folders.items():
        write({f"{name}/{number}.txt": text for number, text in enumerate(texts)})


def records(command, *arguments, **settings):
    """Returns the records that --json prints, by name and in their order."""
    lines = command("--json", *arguments, **settings)[1].splitlines()
    return {record["name"]: record for record in map(json.loads, lines)}


def table_and_verdict(command, *arguments, **settings):
    """Returns the printed table's rows, by name and in their order, and the sentences below the table."""
    table, verdict = command(*arguments, **settings)[1].split("\n\n")
    return {row.split()[0]: row for row in table.splitlines()[1:]}, verdict


def test_a_lost_or_scrambled_page_does_not_win(command):
    right = [page(number) for number in range(9)]
    write_folders(
        truth=[*right, SIX],
        empty=[*right, ""],
        backwards=[*right, "six five four three two one"],
        halves=[*right, "four five six one two three"],
    )
    arguments = ("--text", "empty", "backwards", "halves", "truth")
    assert list(table_and_verdict(command, *arguments, warns=True)[0]) == ["halves", "empty", "backwards"]
    ranks = [(name, record["rank"]) for name, record in records(command, *arguments, warns=True).items()]
    assert ranks == [("empty", 2), ("backwards", 3), ("halves", 1)]


def test_a_typo_in_each_document_is_a_tie(command):
    moved = [page(number, [3, 4, 5, 0, 1, 2]) for number in range(12)]
    write_folders(truth=map(page, range(12)), clean=moved, typos=[text.replace("s1w5", "s1vv5") for text in moved])
    rows, verdict = table_and_verdict(command, "--text", "typos", "clean", "truth")
    assert list(rows) == ["clean", "typos"]
    assert rows["typos"].split()[1:3] == ["50.0%", "tie"]
    assert verdict.splitlines() == [
        "Ranked by intact text, against 12 documents of truth.",
        "These data cannot tell typos from the best, clean.",
    ]


def test_a_loop_shows_as_extra_text(command):
    write({"loop": page(1, [*range(6), *[5] * 54]), "typo": page(1).replace("s2w2", "s2vv2"), "truth": page(1)})
    rows, verdict = table_and_verdict(command, "--text", "loop", "typo", "truth")
    assert [row.split()[:3] for row in rows.values()] == [["typo", "100.0%", "1.7%"], ["loop", "100.0%", "90.0%"]]
    assert "One document gives no interval" in verdict
    assert records(command, "--text", "loop", "typo", "truth")["loop"]["intact_interval"] is None


def test_of_equally_intact_outputs_the_one_with_fewer_breaks_wins(command):
    write({"moved": page(1, [3, 4, 5, 0, 1, 2]), "cut": f"{page(1, [0, 1, 2])} and more", "truth": page(1)})
    found = records(command, "--text", "moved", "cut", "truth")
    assert [(found[name]["intact"], found[name]["rank"]) for name in ("cut", "moved")] == [(0.5, 1), (0.5, 2)]


def test_json_keeps_its_released_order_and_baseline(command, rng):
    pages = range(30)
    write_folders(
        truth=map(page, pages),
        right=map(page, pages),
        mixed=[page(number, rng.permutation(6)) for number in pages],
        short=[page(number, [0]) for number in pages],
        blank=[""] * 30,
    )
    found = records(command, "--text", "--table", "t.tsv", "blank", "mixed", "short", "truth")
    standings = [(name, record["low_coverage"], record["rank"]) for name, record in found.items()]
    assert standings == [("short", True, 2), ("mixed", False, 1), ("blank", True, 3)]
    short, mixed, blank = found.values()
    assert short["interval"] == [0, 0]
    assert blank["interval"] is None
    assert blank["break_rate"] is None
    assert 0 < mixed["interval"][0] < mixed["break_rate"] < mixed["interval"][1]
    assert mixed["intact_interval"] == [0, 0]
    assert mixed["ngram"] == 3
    assert mixed["version"] == tauseq.__version__
    assert blank["intact_interval"][0] < mixed["intact"] < blank["intact_interval"][1]
    assert list(mixed)[10:] == ["interval", "low_coverage", "rank", "intact", "intact_interval", "ngram", "version"]
    table = pd.read_csv("t.tsv", sep="\t")
    assert list(table["name"].unique()) == list(found)
    assert table.columns[-1] == "intact"

    arguments = ("--text", "blank", "mixed", "short", "right", "truth")
    rows, verdict = table_and_verdict(command, *arguments)
    marks = [(name, row.endswith("low coverage")) for name, row in rows.items()]
    assert marks == [("right", False), ("mixed", False), ("short", True), ("blank", True)]
    assert "The best is right, and no interval against it includes 0." in verdict
    assert command("--explain", *arguments)[1].startswith(command(*arguments)[1])


def check_against_scipy(interval, gains, wholes, rng):
    """Checks that `interval` is near SciPy's paired bootstrap for the sum of `gains` over the sum of `wholes`."""
    expected = stats.bootstrap(
        (gains, wholes),
        lambda gain, whole, axis: gain.sum(axis) / whole.sum(axis),
        paired=True,
        method="percentile",
        random_state=rng,
    ).confidence_interval
    assert np.allclose(interval, expected, atol=0.1 * (expected.high - expected.low))


def test_the_interval_for_intact(command, rng):
    lengths = rng.integers(2, 12, 80)
    truth = [page(number, range(length)) for number, length in enumerate(lengths)]
    kept = {name: rng.integers(lengths // 2, lengths + 1) for name in ("one", "two")}
    write_folders(truth=truth)
    for name, counts in kept.items():
        pages = [page(number, range(count)) for number, count in enumerate(counts)]
        write_folders(**{name: pages})
    found = records(command, "--text", *kept, "truth")
    best, other = sorted(found.values(), key=lambda record: record["rank"])
    assert best["intact"] == kept[best["name"]].sum() / lengths.sum() > other["intact"]
    check_against_scipy(other["intact_interval"], kept[best["name"]] - kept[other["name"]], lengths, rng)
    low, high = other["intact_interval"]
    assert low < 0 < high
    assert f"cannot tell {other['name']} from" in table_and_verdict(command, "--text", *kept, "truth")[1]


def woven(rng, words):
    """Returns `words` with one foreign passage inserted again and again, at a random spacing."""
    size = rng.integers(1, 15)
    foreign = licence("BSD").split()[:size]
    result = []
    for start in range(0, len(words), size):
        result += words[start : start + size]
        result += foreign
    return result


def thinned(rng, words):
    """Returns `words` without about three tenths of them."""
    draws = rng.random(len(words))
    return [word for word, draw in zip(words, draws, strict=True) if draw > 0.3]


DAMAGE = {
    "emptied": lambda rng, words: [],
    "truncated": lambda rng, words: words[: rng.integers(len(words))],
    "beheaded": lambda rng, words: words[rng.integers(len(words)) :],
    "thinned": thinned,
    "reversed": lambda rng, words: words[::-1],
    "woven": woven,
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_to_a_right_page_never_improves_the_rank(command, capsys, rng, damage):
    def flawed(words):
        cut = rng.integers(len(words))
        rotated = words[cut:] + words[:cut]
        with_typo = [*words[:cut], "typo", *words[cut + 1 :]]
        versions = [words, rotated, with_typo]
        return versions[rng.integers(3)]

    def ranks(*outputs):
        assert main(["--text", "--json", *outputs, "truth"]) == 0
        lines = capsys.readouterr().out.splitlines()
        return {record["name"]: record["rank"] for record in map(json.loads, lines)}

    text = licence("GPL-3").split()
    for _ in range(10):
        truth = []
        for start in rng.integers(5000, size=4):
            length = rng.choice([4, 12, 60, 200])
            truth.append(text[start : start + length])
        # Each output has the first page right, except "damaged", which is otherwise the same as "ours".
        folders = {name: [truth[0], *map(flawed, truth[1:])] for name in ("ours", "rival", "other")}
        folders["truth"] = truth
        folders["damaged"] = [DAMAGE[damage](rng, truth[0]), *folders["ours"][1:]]
        write_folders(**{name: map(" ".join, pages) for name, pages in folders.items()})
        assert ranks("rival", "damaged", "other")["damaged"] >= ranks("rival", "ours", "other")["ours"]
        assert ranks("ours", "damaged")["ours"] == 1


def test_names_cannot_steer_the_terminal(command):
    hostile = "c\x1b[2J" if sys.platform != "win32" else "c"
    names = [hostile, f"{hostile}2", f"{hostile}3"]
    for name in names:
        write({f"{name}/{number}": page(number) for number in range(2)})
    assert "\x1b" not in command("--text", "--explain", *names)[1]


def test_empty_references_give_no_interval(command):
    write_folders(truth=["", ""], one=[SIX, ""], two=["", ""])
    assert "There is no interval" in table_and_verdict(command, "--text", "one", "two", "truth", warns=True)[1]


def test_several_outputs_line_by_line(command, rng, monkeypatch):
    references = [list(map(str, range(rng.integers(3, 12)))) for _ in range(300)]
    shuffled = [rng.permutation(words).tolist() for words in references]
    # The second system is only a little worse, which only a paired interval can tell.
    systems = {"first": shuffled, "second": [words[::-1] for words in references[:6]] + shuffled[6:]}
    write({name: "\n".join(map(" ".join, lines)) for name, lines in systems.items()})
    piped = "\n".join(map(" ".join, references)).encode()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(piped)))
    best, other = records(command, "--each-line", "--table", "t.tsv", "second", "first", "-").values()

    first = tauseq.scores(systems["first"], references)
    second = tauseq.scores(systems["second"], references)
    assert best == {"name": "first", **first.summary(), "interval": [0, 0], "low_coverage": False, "rank": 1}
    check_against_scipy(other["interval"], second.distance - first.distance, first.max_distance, rng)
    table = pd.read_csv("t.tsv", sep="\t")
    assert table.groupby("name")["distance"].sum().to_dict() == {"first": best["distance"], "second": other["distance"]}


def test_low_coverage_is_last_line_by_line(command):
    lines = {"short": "one two", "bad": "six five four three two one", "good": "two one three four five six"}
    write({name: f"{line}\n" * 20 for name, line in {**lines, "truth": SIX}.items()})
    arguments = ("--each-line", "--unmatched", "drop", *lines, "truth")
    rows, verdict = table_and_verdict(command, *arguments)
    assert list(rows) == ["good", "bad", "short"]
    assert rows["good"].split()[2] == "best"
    assert rows["bad"].split()[2:5] == ["0.9333", "to", "0.9333"], "against good, and not against short"
    assert "20 lines of truth" in verdict
    assert "whatever its interval" in verdict
    found = records(command, *arguments)
    assert [(name, record["rank"]) for name, record in found.items()] == [("short", 3), ("good", 1), ("bad", 2)]
    assert found["bad"]["interval"] == [1, 1]


def test_a_line_that_differs_names_its_output(command):
    write({"c": "x z"})
    assert "line 1 of c differ" in command("--each-line", "a", "c", "b", a="y x", b="x y")[1]
