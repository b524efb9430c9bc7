"""No option of any mode overwrites an input, and a file that cannot be saved is noticed before the work."""

from pathlib import Path

import pytest

SAVING_OPTIONS = ["--each-line --table", "--text --table", "--text --html", "--text --plot", "--plot"]
WORDS = "one two three four\n"


@pytest.mark.parametrize("options", SAVING_OPTIONS)
@pytest.mark.parametrize(
    ("forgotten", "others"),
    [
        ("one.txt", ".txt"),
        ("one", ""),
        ("one.md", ".txt"),
        ("one.html", ".md"),
        ("one.tsv", ".TSV"),
        ("one.svg", ".svg"),
    ],
)
@pytest.mark.parametrize("content", [WORDS, f'<!DOCTYPE html>\n<html lang="en"><p>{WORDS}'])
def test_a_forgotten_name(command, options, forgotten, others, content):
    """If the user forgets to name the file to save, the option takes the first input, which must survive."""
    names = [forgotten, f"two{others}", f"truth{others}"]
    for name in names:
        Path(name).write_text(content)
    status, message = command(*options.split(), *names)
    assert status == 2
    assert f"would overwrite {forgotten}, which looks like an input" in message
    assert Path(forgotten).read_text() == content


@pytest.mark.parametrize("options", SAVING_OPTIONS)
def test_the_name_of_an_input(command, options, monkeypatch):
    assert command(*f"{options}=./b a b".split(), a=WORDS, b=WORDS)[1].endswith("overwrite b: name another file")
    with open("a") as redirected:
        monkeypatch.setattr("sys.stdin", redirected)
        assert "overwrite standard input" in command(*f"{options}=a - b".split(), a=WORDS, b=WORDS)[1]
    assert Path("a").read_text() == Path("b").read_text() == WORDS


@pytest.mark.parametrize("options", SAVING_OPTIONS)
def test_what_may_be_replaced(command, options):
    def saves(words):
        status, _ = command(*words.split(), "a", "b", a=WORDS, b=WORDS)
        return status == 0 and Path("result").read_bytes() not in (b"", b"stale")

    Path("result").write_text("stale")
    assert saves(f"{options}=result")
    assert saves(f"{options} result"), "an earlier result"
    Path("result").write_text("")
    assert saves(f"{options} result"), "an empty file, as from mktemp"


def test_a_table_that_a_spreadsheet_has_saved_again(command):
    Path("scores.tsv").write_text('"line";"distance"')
    assert command("--each-line", "--table", "scores.tsv", "a", "b", a=WORDS, b=WORDS) == (0, "0")
    assert command("--each-line", "--table", "scores.tsv", "a", "a", "b", a=WORDS, b=WORDS)[0] == 0
    assert Path("scores.tsv").read_text().startswith("name\tline\t")


@pytest.mark.parametrize("options", SAVING_OPTIONS)
@pytest.mark.parametrize(("path", "cause"), [("missing/result", "its folder does not exist"), (".", ""), ("a/b", "")])
def test_a_path_that_cannot_be_written_fails_first(command, options, path, cause):
    """The file `a` is not valid UTF-8, so reading it first would give another error."""
    status, message = command(*options.split(), path, "a", "b", a=b"\xff", b=WORDS)
    assert status == 2
    assert f"cannot write {path}: {cause}" in message


def test_a_picture_of_an_unknown_format_fails_first(command):
    assert "cannot write .docx files" in command("--plot", "picture.docx", "a", "b", a=b"\xff")[1]


@pytest.mark.parametrize("options", SAVING_OPTIONS)
def test_a_run_that_fails_leaves_the_files_as_they_were(command, options):
    Path("earlier").write_text("an earlier result")
    for name in ("new", "earlier"):
        assert "not valid UTF-8" in command(*f"{options}={name} a b".split(), a=b"\xff")[1]
    assert not Path("new").exists()
    assert Path("earlier").read_text() == "an earlier result"


def test_two_results_need_two_files(command):
    message = command("--text", "--table", "result", "--html", "./result", "a", "b", a=WORDS, b=WORDS)[1]
    assert "--table and --html would both write" in message


@pytest.mark.skipif(not Path("/dev/fd").is_dir(), reason="open files have no names here")
def test_a_stream_that_leads_to_a_file_is_no_input(command):
    Path("log").write_text("an earlier line\n")
    with open("log", "a") as log:
        assert command("--each-line", "--table", f"/dev/fd/{log.fileno()}", "a", "b", a=WORDS, b=WORDS) == (0, "0")
