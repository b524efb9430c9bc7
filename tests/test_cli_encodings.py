"""The command reads text files as people save them, in any encoding."""

import unicodedata

import pytest

import tauseq
from support import FIRST, SECOND

DISTANCE_BY = {"lines": "3", "words": "7", "chars": str(tauseq.distance(FIRST.strip(), SECOND.strip()))}


@pytest.mark.parametrize("by", DISTANCE_BY)
@pytest.mark.parametrize(
    "saved",
    [
        FIRST,
        *(("\ufeff" + FIRST).encode(name) for name in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")),
        FIRST.replace("\n", "\r\n"),
        FIRST.replace("\n", "\r"),
        FIRST.rstrip(),
        unicodedata.normalize("NFD", FIRST),
        FIRST.replace("\n", " \t\xa0\n\n "),
    ],
)
def test_files_as_people_save_them(command, saved, by):
    assert command("--by", by, "a", "b", a=saved) == (0, DISTANCE_BY[by])


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_unmarked_encodings_need_the_option(command, encoding):
    status, message = command("a", "b", a=FIRST.encode(encoding))
    assert status == 2
    assert "--encoding" in message
    assert encoding in message
    assert command("--encoding", encoding, "a", "b", a=FIRST.encode(encoding), b="\ufeff" + SECOND) == (0, "3")


@pytest.mark.parametrize("text", ["a\nb\n", "привет"])
def test_utf16_that_is_also_valid_utf8(command, text):
    status, message = command("a", "a", a=text.encode("utf-16-le"))
    assert status == 2
    assert "--encoding-a utf-16-le" in message


def test_the_advice_on_encodings_leads_to_the_right_answer(command):
    files = {"a": "crème\nnaïve\nx\ny", "b": "naïve\ncrème\nx\ny".encode("cp1252")}
    assert "--encoding-b cp1252" in command("a", "b", **files)[1]
    assert command("--encoding-b", "cp1252", "a", "b", **files) == (0, "1")
    assert command("--encoding", "cp1252", "--encoding-a", "utf-8", "a", "b", **files) == (0, "1")
    assert command("--encoding", "cp1252", "--unmatched", "drop", "a", "b", **files, warns=True) == (0, "0")
    assert command.warnings == ["tauseq: warning: a is evidently UTF-8, but is read as cp1252: pass --encoding-a utf-8"]
    assert command("--encoding", "utf-16-le", "a", "b", a="x\ny\n", b="y\nx".encode("utf-16-le"), warns=True)[0] == 1
    assert command("--encoding", "cp1252", "a", "b", a="x\ny", b="y\nx") == (0, "1")


def test_spaces_that_look_alike(command):
    files = {"a": "10\xa0km\n5\u202f%", "b": "5 %\n10 km"}
    assert command("a", "b", **files) == (0, "1")
    assert command("--exact", "a", "b", **files)[0] == 1
