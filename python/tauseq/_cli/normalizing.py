"""Making texts that look the same compare as equal: their accents, spaces, line ends and case."""

import itertools
import re
import unicodedata
from collections.abc import Callable

# These are Unicode's other spaces, such as the no-break space. They look like a plain space.
_OTHER_SPACES = re.compile("[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
# A sign is a character beyond the Latin ranges that is no letter or digit. Combining marks are among the signs.
_SIGN = r"[^\w\0-\u02ff]"
# No real text has this many combining marks in a row, and Python sorts a shorter run quickly enough.
_SHORTEST_LONG_RUN_OF_SIGNS = 200
# The look behind keeps a shorter run from being tried again from each of its characters.
_LONG_RUN_OF_SIGNS = re.compile(rf"(?<!{_SIGN}){_SIGN}{{{_SHORTEST_LONG_RUN_OF_SIGNS},}}")


def normalized(text: str) -> str:
    """Returns `text` with its accents composed (NFC), and with plain spaces."""
    if not unicodedata.is_normalized("NFC", text):
        text = _LONG_RUN_OF_SIGNS.sub(_with_marks_in_order, text)
        text = unicodedata.normalize("NFC", text)
    return with_plain_spaces(text)


def _with_marks_in_order(run: re.Match[str]) -> str:
    """Sorts the combining marks in `run` as NFC would. Python's normalization takes quadratic time for that."""
    decomposed = "".join(unicodedata.normalize("NFD", char) for char in run[0])
    parts = []
    # A mark never moves past a character that is no mark, so each group of neighbouring marks is sorted by itself.
    for _, group in itertools.groupby(decomposed, lambda char: unicodedata.combining(char) > 0):
        in_order = sorted(group, key=unicodedata.combining)
        parts.append("".join(in_order))
    return "".join(parts)


def with_plain_spaces(text: str) -> str:
    if text.isascii():
        return text
    return _OTHER_SPACES.sub(" ", text)


def with_plain_line_ends(text: str) -> str:
    if "\r" not in text:
        return text
    return text.replace("\r\n", "\n").replace("\r", "\n")


def lines(text: str, *, exact: bool) -> list[str]:
    """Splits `text`, which has plain line ends, into lines. Each line is stripped, unless `exact`."""
    # `splitlines` also breaks at form feeds, and would number the lines unlike any editor.
    found = text.split("\n")
    if found[-1] == "":
        found.pop()
    if exact:
        return found
    return list(map(str.strip, found))


def case_folding(text: str, *, exact: bool) -> Callable[[str], str]:
    """Returns the function that makes any part of `text` caseless."""
    if exact or text.isascii():
        return str.casefold
    return _fold_and_normalize


def _fold_and_normalize(text: str) -> str:
    """Makes `text` caseless by Unicode's rule, which normalizes too, since folding can undo a normal form."""
    folded = unicodedata.normalize("NFD", text).casefold()
    return unicodedata.normalize("NFC", folded)
