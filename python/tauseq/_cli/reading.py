"""From a file name to text, as people really save it."""

import argparse
import codecs
import contextlib
import itertools
import os
import re
import sys
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from .._base.errors import warn
from . import formats
from .command_error import CommandError

# Unicode's other spaces, such as the no-break ones, which look the same.
_SPACES = re.compile("[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
# Combining marks are among these, and no real text has so many of them in a row.
_SIGN = r"[^\w\0-\u02ff]"
# The look behind keeps a shorter run from being tried again from each of its characters.
_LONG_RUN_OF_SIGNS = re.compile(rf"(?<!{_SIGN}){_SIGN}{{200,}}")
_CONTROL_BYTES = bytes(range(32))
# UTF-16 and UTF-32 that pass as UTF-8 have a control byte in every other place, or nearly. Text has far fewer.
_MOST_CONTROL_BYTES = 0.4

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
    codecs.BOM_UTF8: "UTF-8",
}


@dataclass(frozen=True)
class Source:
    """A or B."""

    argument: str
    letter: str
    is_file: bool
    encoding: str | None
    is_prose: bool = False  # For --text, which has no use for a PDF's or an RTF file's own bytes.

    @property
    def name(self) -> str:
        if not self.is_file:
            return self.letter
        return "standard input" if self.argument == "-" else self.argument

    @property
    def is_folder(self) -> bool:
        return self.is_file and self.argument != "-" and os.path.isdir(self.argument)

    def read(self) -> bytes:
        if not self.is_file:
            return os.fsencode(self.argument)
        if self.is_folder:
            raise CommandError(f"{self.name} is a folder (a directory): name a file in it, or pass --text")
        try:
            if self.argument != "-":
                with open(self.argument, "rb") as file:
                    return file.read()
            if sys.stdin is None:
                raise CommandError("cannot read standard input: it is closed")
            return sys.stdin.buffer.read()
        except FileNotFoundError:
            raise CommandError(f"{self.name or repr('')}: no such file") from None
        except OSError as error:
            raise CommandError(f"cannot read {self.name}: {error.strerror}") from None

    def text(self, data: bytes, *, exact: bool) -> str:
        """What `read` gave, decoded and, unless `exact`, normalized."""
        text = self._decode(data) if self.is_file else self.argument
        return text if exact else normalized(text)

    def _check_is_text(self, data: bytes) -> None:
        if formats.is_pdf(data):
            raise CommandError(f"{self.name} is a PDF: extract its text first, as with pdftotext, and compare that")
        if formats.is_word_document(data) or (self.is_prose and formats.is_rtf(data)):
            raise CommandError(f"{self.name} is a Word document, or the like: extract its text first, as with pandoc")
        if formats.is_archive(data):
            raise CommandError(f"{self.name} is a workbook or an archive: unpack it, or save it as text or CSV")
        if formats.is_binary(data):
            raise CommandError(f"{self.name} is a picture or another binary file: {self._advice_for_binary}")

    @property
    def _advice_for_binary(self) -> str:
        return "leave it out, since --text compares only text" if self.is_prose else "pass --by bytes"

    def _decode(self, data: bytes) -> str:
        """A byte-order mark decides; then the options; then UTF-8. Nothing is guessed."""
        # Advice names this file's own option, since --encoding would change how the other file is read too.
        option = f"--encoding-{self.letter[0].lower()}"
        mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
        if self.encoding is None or self.is_prose:
            self._check_is_text(data)
        if not mark and self.encoding is None and (wide := _looks_wide(data)):
            raise CommandError(
                f"{self.name} has NUL or control bytes, as UTF-16 or UTF-32 without a byte-order mark does: pass "
                f"{option} {wide} (--encoding {wide} is for both files), or {option} utf-8 if they belong to the "
                f"text; if it is binary, {self._advice_for_binary}"
            )
        encoding, data = _MARKS.get(mark) or self.encoding or "UTF-8", data[len(mark) :]
        try:
            text = data.decode(encoding)
        except UnicodeError as error:
            before = ""
            with contextlib.suppress(UnicodeError):  # Not every codec can decode a part.
                before = data[: getattr(error, "start", 0)].decode(encoding)
            line = unify_line_ends(before).count("\n") + 1
            advice = (
                f"its byte-order mark names that encoding, which overrules {option}, so the file is damaged"
                if mark
                else f"it is evidently UTF-8, so pass {option} utf-8"
                if _is_evidently_utf8(data, encoding)
                else f"name the encoding that it was saved in, as in {option} cp1252 for Western European Windows"
            )
            raise CommandError(f"{self.name}, line {line}, is not valid {encoding}: {advice}") from None
        if not mark and self.encoding is not None and _is_evidently_utf8(data, encoding) and text != data.decode():
            warn(f"{self.name} is evidently UTF-8, but is read as {encoding}: pass {option} utf-8")
        return text.lstrip("\ufeff")


def sources(options: argparse.Namespace) -> list[Source]:
    """Each A, and then B."""
    paths = [*options.outputs, options.reference]
    if not options.strings:
        if paths.count("-") > 1:
            raise CommandError("only one of A and B can be - (standard input)")
        # If another is a file, this is a mistyped name, and --strings would compare the names.
        if not any(path in ("-", "") or os.path.lexists(path) for path in paths):
            raise CommandError(f"{paths[0]}: no such file (to compare the text itself, add --strings)")
    letters = ["A"] if len(paths) == 2 else [f"A{number}" for number in range(1, len(paths))]
    encodings = [options.encoding_a] * len(letters) + [options.encoding_b]
    return [
        Source(path, letter, not options.strings, encoding or options.encoding, options.text)
        for path, letter, encoding in zip(paths, [*letters, "B"], encodings, strict=True)
    ]


def normalized(text: str) -> str:
    if not unicodedata.is_normalized("NFC", text):
        text = unicodedata.normalize("NFC", _LONG_RUN_OF_SIGNS.sub(_with_marks_in_order, text))
    return with_plain_spaces(text)


def with_plain_spaces(text: str) -> str:
    return text if text.isascii() else _SPACES.sub(" ", text)


def _with_marks_in_order(run: re.Match[str]) -> str:
    """Python's normalization would sort them too, but in quadratic time."""
    decomposed = "".join(unicodedata.normalize("NFD", char) for char in run[0])
    groups = itertools.groupby(decomposed, lambda char: unicodedata.combining(char) > 0)
    return "".join("".join(sorted(group, key=unicodedata.combining)) for _, group in groups)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeError:
        return False
    return True


def _is_evidently_utf8(data: bytes, instead_of: str) -> bool:
    """Text in any other encoding is almost never valid UTF-8 as well, unless it is plain ASCII."""
    if not _is_utf8(data):
        return False
    # Encodings such as ISO-2022-JP write everything in ASCII, but no wide one does.
    return (not data.isascii() or "a".encode(instead_of) != b"a") and not _looks_wide(data)


def _looks_wide(data: bytes) -> str | None:
    """The likely encoding, if this is UTF-16 or UTF-32, much of which would also pass as UTF-8."""
    even, odd = data[:4096:2], data[1:4096:2]
    if b"\0" in data and not _are_nuls_stray(data):
        bits = 32 if b"\0\0" in data[:4] else 16
        # Every other byte of such text is nearly constant.
        return f"utf-{bits}-{'le' if (len(set(odd)), -odd.count(0)) <= (len(set(even)), -even.count(0)) else 'be'}"
    # A word in Greek, Cyrillic or Arabic has no zero byte, but the same control code in every other place.
    for high, encoding in ((odd, "utf-16-le"), (even, "utf-16-be")):
        if len(data) % 2 == 0 and len(high) > 1 and len(set(high)) == 1 and high[0] < 32 and high[0] not in b"\t\n\r":
            return encoding
    return None


def _are_nuls_stray(data: bytes) -> bool:
    """Whether this is UTF-8 text with some NULs, as PyMuPDF writes for signs that it does not know."""
    control_bytes = len(data) - len(data.translate(None, _CONTROL_BYTES))
    return control_bytes < _MOST_CONTROL_BYTES * len(data) and _is_utf8(data)


def unify_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def lines(text: str, *, exact: bool) -> list[str]:
    """Not `splitlines`, which also breaks at form feeds, and would number lines unlike any editor."""
    found = text.split("\n")
    if not found[-1]:
        found.pop()
    return found if exact else list(map(str.strip, found))


def case_folding(text: str, *, exact: bool) -> Callable[[str], str]:
    """The function that makes parts of this text caseless."""
    return str.casefold if exact or text.isascii() else _fold


def _fold(text: str) -> str:
    """Unicode's caseless match: folding can undo a normal form."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", text).casefold())
