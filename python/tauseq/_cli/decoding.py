"""From a file's bytes to its text.

A byte-order mark decides the encoding; then the options; then UTF-8. No file is read in an encoding that was guessed.
The guesses here only lead to errors and warnings:

| The bytes | Are read as | Which gives |
|---|---|---|
| `68 00 69 00`, which is "hi" in UTF-16 | UTF-8, by default | An error that suggests utf-16-le |
| `34 04 30 04`, which is a Russian word in UTF-16, and valid UTF-8 | UTF-8, by default | The same error |
| `63 61 66 e9`, which is "café" in cp1252 | UTF-8, by default | An error that suggests cp1252 |
| `63 61 66 c3 a9`, which is "café" in UTF-8 | cp1252, by an option | A warning that suggests utf-8 |
"""

import codecs
import contextlib

from .._base.errors import warn
from . import normalizing
from .command_error import CommandError

# UTF-32's little-endian mark starts with UTF-16's, so UTF-32 comes first.
_ENCODING_BY_MARK = {
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
    codecs.BOM_UTF8: "UTF-8",
}

_CONTROL_BYTES = bytes(range(32))
# UTF-16 and UTF-32 that pass as UTF-8 have a control byte in every other place, or nearly. Text has far fewer.
_MOST_SHARE_OF_CONTROL_BYTES = 0.4
# Only this many bytes from the start are searched for the pattern of a wide encoding, so a long file takes no longer.
_BYTES_JUDGED_FOR_WIDTH = 4096


def decode(data: bytes, given_encoding: str | None, *, name: str, option: str, advice_if_binary: str) -> str:
    """Returns the text of the file `name`. `given_encoding` is from the options, if they name an encoding.

    The messages tell the user to pass `option`, or to follow `advice_if_binary`.
    """
    mark = _byte_order_mark(data)
    if mark:
        encoding = _ENCODING_BY_MARK[mark]
        data = data[len(mark) :]
    elif given_encoding is not None:
        encoding = given_encoding
    else:
        _check_is_not_wide(data, name, option, advice_if_binary)
        encoding = "UTF-8"

    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = _line_of_error(data, encoding, error)
        advice = _advice_if_invalid(data, encoding, option, has_mark=bool(mark))
        raise CommandError(f"{name}, line {line}, is not valid {encoding}: {advice}") from None

    is_read_as_given = not mark and given_encoding is not None
    if is_read_as_given and _is_evidently_utf8(data, instead_of=encoding) and text != data.decode():
        warn(f"{name} is evidently UTF-8, but is read as {encoding}: pass {option} utf-8")
    # A file may have more than one byte-order mark at its start.
    return text.lstrip("\ufeff")


def _byte_order_mark(data: bytes) -> bytes:
    """Returns the mark that `data` starts with, or no bytes if it has none."""
    for mark in _ENCODING_BY_MARK:
        if data.startswith(mark):
            return mark
    return b""


def _check_is_not_wide(data: bytes, name: str, option: str, advice_if_binary: str) -> None:
    wide = _likely_wide_encoding(data)
    if wide is not None:
        raise CommandError(
            f"{name} has NUL or control bytes, as UTF-16 or UTF-32 without a byte-order mark does: pass "
            f"{option} {wide} (--encoding {wide} is for both files), or {option} utf-8 if they belong to the "
            f"text; if it is binary, {advice_if_binary}"
        )


def _line_of_error(data: bytes, encoding: str, error: UnicodeError) -> int:
    """Returns the line in which decoding failed, counting from 1. It is 1 if the codec does not tell."""
    error_position = getattr(error, "start", 0)
    text_before = ""
    # Not every codec can decode a part of a file.
    with contextlib.suppress(UnicodeError):
        text_before = data[:error_position].decode(encoding)
    return normalizing.with_plain_line_ends(text_before).count("\n") + 1


def _advice_if_invalid(data: bytes, encoding: str, option: str, has_mark: bool) -> str:
    if has_mark:
        return f"its byte-order mark names that encoding, which overrules {option}, so the file is damaged"
    if _is_evidently_utf8(data, instead_of=encoding):
        return f"it is evidently UTF-8, so pass {option} utf-8"
    return f"name the encoding that it was saved in, as in {option} cp1252 for Western European Windows"


def _is_valid_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeError:
        return False
    return True


def _is_evidently_utf8(data: bytes, instead_of: str) -> bool:
    """Whether `data` is UTF-8, and not in the encoding `instead_of`.

    Text in any other encoding is almost never valid UTF-8 as well, unless its bytes are plain ASCII.
    """
    if not _is_valid_utf8(data):
        return False
    # Encodings such as ISO-2022-JP write everything in ASCII, so ASCII rules out only an encoding such as UTF-16.
    if data.isascii() and "a".encode(instead_of) == b"a":
        return False
    return _likely_wide_encoding(data) is None


def _likely_wide_encoding(data: bytes) -> str | None:
    """Returns the likely encoding if `data` looks like UTF-16 or UTF-32, much of which would also pass as UTF-8.

    In such text the high byte of each character is nearly constant. It stands in the odd places if the text is
    little-endian, and in the even places if it is big-endian.
    """
    even_bytes = data[0:_BYTES_JUDGED_FOR_WIDTH:2]
    odd_bytes = data[1:_BYTES_JUDGED_FOR_WIDTH:2]
    if b"\0" in data and not _are_nuls_stray(data):
        # The first character of UTF-32 has two NULs in a row.
        bits = 32 if b"\0\0" in data[:4] else 16
        byte_order = "le" if _variety(odd_bytes) <= _variety(even_bytes) else "be"
        return f"utf-{bits}-{byte_order}"

    # A word in Greek, Cyrillic or Arabic has no NUL in UTF-16, but the same control code in every other place.
    has_even_length = len(data) % 2 == 0
    if has_even_length and _is_one_control_code_repeated(odd_bytes):
        return "utf-16-le"
    if has_even_length and _is_one_control_code_repeated(even_bytes):
        return "utf-16-be"
    return None


def _variety(data: bytes) -> tuple[int, int]:
    """Returns a key that is lower for fewer distinct bytes, and then for more NULs."""
    return len(set(data)), -data.count(0)


def _is_one_control_code_repeated(data: bytes) -> bool:
    """Whether `data` repeats one control code. Tabs and line ends do not count, since "1\\n2\\n" is plain text."""
    if len(data) < 2 or len(set(data)) > 1:
        return False
    return data[0] in _CONTROL_BYTES and data[0] not in b"\t\n\r"


def _are_nuls_stray(data: bytes) -> bool:
    """Whether `data` is UTF-8 text with some NULs, which PyMuPDF writes for signs that it does not know."""
    without_control_bytes = len(data.translate(None, delete=_CONTROL_BYTES))
    control_bytes = len(data) - without_control_bytes
    return control_bytes < _MOST_SHARE_OF_CONTROL_BYTES * len(data) and _is_valid_utf8(data)
