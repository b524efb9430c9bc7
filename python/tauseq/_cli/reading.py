"""From a file name to text, as people really save it."""

import codecs
import contextlib
import sys
from pathlib import Path

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
    codecs.BOM_UTF8: "UTF-8",
}


class CommandError(Exception):
    """What stopped the command, in one line and in the command's own terms."""


def read_bytes(path: str) -> bytes:
    try:
        if path != "-":
            return Path(path).read_bytes()
        if sys.stdin is None:
            raise CommandError("cannot read standard input: it is closed")
        return sys.stdin.buffer.read()
    except FileNotFoundError:
        raise CommandError(f"{path}: no such file (to compare the text itself, add --strings)") from None
    except OSError as error:
        if path != "-" and Path(path).is_dir():
            raise CommandError(f"{path or repr(path)} is a folder (a directory): name a file in it") from None
        raise CommandError(f"cannot read {path}: {error.strerror}") from None


def check_encoding(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise CommandError(
            f"--encoding {encoding} is not a known text encoding; try utf-8, utf-16-le or cp1252"
        ) from None


def decode(data: bytes, name: str, encoding: str | None) -> str:
    """A byte-order mark decides; then `encoding`; then UTF-8. Nothing is guessed."""
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    if not mark and encoding is None and (wide := _looks_wide(data)):
        raise CommandError(
            f"{name} has NUL or control bytes, as UTF-16 or UTF-32 without a byte-order mark does: pass --encoding "
            f"{wide}, or --encoding utf-8 if they belong to the text, or --by bytes if it is binary"
        )
    encoding, data = _MARKS.get(mark) or encoding or "UTF-8", data[len(mark) :]
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeError as error:
        before = ""
        with contextlib.suppress(UnicodeError):  # Not every codec can decode a part.
            before = data[: getattr(error, "start", 0)].decode(encoding)
        line = unify_line_ends(before).count("\n") + 1
        advice = (
            "its byte-order mark names that encoding, which overrules --encoding, so the file is damaged"
            if mark
            else "name the file's encoding with --encoding, such as cp1252"
        )
        raise CommandError(f"{name}, line {line}, is not valid {encoding}: {advice}") from None


def _looks_wide(data: bytes) -> str | None:
    """The likely encoding, if this is UTF-16 or UTF-32, much of which would also pass as UTF-8."""
    even, odd = data[:4096:2], data[1:4096:2]
    if b"\0" in data:
        bits = 32 if b"\0\0" in data[:4] else 16
        # Every other byte of such text is nearly constant.
        return f"utf-{bits}-{'le' if (len(set(odd)), -odd.count(0)) <= (len(set(even)), -even.count(0)) else 'be'}"
    # A word in Greek, Cyrillic or Arabic has no zero byte, but the same control code in every other place.
    for high, encoding in ((odd, "utf-16-le"), (even, "utf-16-be")):
        if len(data) % 2 == 0 and len(high) > 1 and len(set(high)) == 1 and high[0] < 32 and high[0] not in b"\t\n\r":
            return encoding
    return None


def unify_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
