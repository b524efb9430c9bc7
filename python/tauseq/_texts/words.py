"""Splitting a text into words, each with its place in the original.

Markup is blanked out, every character is folded, and then each is given a role. The work is done on arrays, since a
loop over a million words would take several times as long as matching them. Published figures depend on every detail
here, so what counts as a word must never change.
"""

import enum
import itertools
import re
import unicodedata
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.errors import shown
from .._input.column import Column, Kind


class Words(NamedTuple):
    """Word i is ``text[starts[i]:stops[i]]``, and is compared as element i of `keys`."""

    text: str
    starts: NDArray[np.int64]
    stops: NDArray[np.int64]
    keys: Column


class _Role(enum.IntEnum):
    SEPARATOR = 0
    LETTER = 1  # Or digit.
    WHOLE_WORD = 2  # A letter of a script that is written without spaces.
    MARK = 3
    IGNORED = 4


_NOTHING = "\x7f"  # Stands in for what is ignored, so that positions hold.
# Besides format characters: the grapheme joiner, and the two that PDFium writes for a hyphen at a line's end.
_UNSEEN = (_NOTHING, "\u034f", "\x02", "\ufffe")
_SPACELESS = (
    *("CJK ", "IDEOGRAPHIC ", "HIRAGANA", "KATAKANA", "BOPOMOFO", "YI ", "THAI ", "LAO ", "KHMER ", "MYANMAR "),
    *("TIBETAN ", "TAI ", "NEW TAI ", "BALINESE ", "JAVANESE "),
)
# These tags may stand inside a word. Any other, such as <td> or <br>, parts two words.
_INLINE_TAGS = (
    *("a", "abbr", "b", "bdi", "bdo", "big", "cite", "code", "del", "dfn", "em", "font", "i", "ins", "kbd", "mark"),
    *("s", "samp", "small", "span", "strike", "strong", "sub", "sup", "tt", "u", "var", "wbr"),
)
# Only a few attributes need no value, so "<name of author>" and "x<y and y>z" stay text.
_TAG = re.compile(
    r"""
    < (?: /? (?P<name> [a-z][\w-]*+ (?: :[a-z][\w-]*+ )? )
        (?> (?: \s++ [\w:-]++ \s*+ = \s*+ (?: "[^"<]*+" | '[^'<]*+' | [^\s"'<>]++ )
          | \s++ (?: async|autoplay|checked|controls|defer|disabled|hidden|nowrap|open|readonly|required|selected )
        )* ) \s*+ /?>
    | !-- (?> .*? (?= <!-- | --> ) ) -->
    | (?: !doctype | \?xml ) [^<>]*+ > )
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL | re.ASCII,
)
# Arrays of this size stay in the cache. A block ends between two words.
_BLOCK = re.compile(r".{0,65536}[^ \t\n]*+", re.DOTALL)
_TERMINAL_CODE = re.compile(r"\x1b(?:\[[0-?]*+[@-~]|\(B)")
_HYPHEN_AT_LINE_END = re.compile(rf"[-\u00ad\u2010\u2011][ \t{_NOTHING}]*+[\n\r\f\u2028][\s{_NOTHING}]*+")


def split(text: str) -> Words:
    plain = _without_markup(text)
    blocks = [_split_block(block[0], block.start()) for block in _BLOCK.finditer(plain)]
    starts, stops, sizes, codes = map(np.concatenate, zip(*blocks, strict=True))
    return Words(text, starts, stops, _strings(codes, np.append(0, sizes.cumsum())))


def _split_block(block: str, offset: int) -> tuple[NDArray[Any], ...]:
    """Where its words start and stop; the sizes of their folded forms; and those forms, end to end."""
    codes = _codes(_folded(block))
    roles = _for_each(codes, _role)
    # A mark belongs to the character before it, so the words are found among the other characters.
    is_base = (roles != _Role.MARK) & (roles != _Role.IGNORED)
    bases = roles[is_base]
    is_joined = np.zeros(len(bases) + 1, bool)
    is_joined[1:-1] = (bases[:-1] == _Role.LETTER) & (bases[1:] == _Role.LETTER)
    is_in_word, bounds = bases != _Role.SEPARATOR, np.flatnonzero(np.append(is_base, True))
    starts, stops = bounds[:-1][is_in_word & ~is_joined[:-1]], bounds[1:][is_in_word & ~is_joined[1:]]

    compared = np.flatnonzero(within(starts, stops, len(codes)) & (roles != _Role.IGNORED))
    edges = np.append(compared.searchsorted(starts), len(compared))
    firsts, lasts = starts, compared[edges[1:] - 1]
    if len(codes) > len(block):  # Folding has made several characters of one.
        origins = np.repeat(np.arange(len(block)), _for_each(_codes(block), lambda char: len(_folded(char))))
        firsts, lasts = origins[firsts], origins[lasts]
    return offset + firsts, offset + lasts + 1, np.diff(edges), codes[compared]


def listed(column: Column) -> Words:
    """Elements that count as words already. Their text is for the report."""
    labels = [element if isinstance(element, str) else _label(element) for element in column.elements()]
    joint = "\n" if any(" " in label or "\n" in label for label in labels) else " "
    labels = [label.removesuffix("\n") for label in labels]
    lengths = np.fromiter(map(len, labels), np.int64, len(labels))
    stops = np.cumsum(lengths + len(joint)) - len(joint)
    return Words(joint.join(labels), stops - lengths, stops, column)


def within(starts: NDArray[np.int64], stops: NDArray[np.int64], length: int) -> NDArray[np.bool_]:
    """For each position, whether it is in one of these ranges. Starts must ascend, and so must stops."""
    starts = np.maximum(starts, np.append(0, stops[:-1]))
    edges = np.stack([starts, stops], axis=1).ravel().clip(0, length)
    sizes = np.diff(edges, prepend=0, append=length)
    return np.repeat(np.arange(len(sizes)) % 2 == 1, sizes)


def _strings(codes: NDArray[np.uint32], offsets: NDArray[np.int64]) -> Column:
    """The pieces between the offsets, as a column that is labelled with no Python object for any of them."""

    def fetch(part: slice) -> list[str]:
        bounds = offsets[part.start : part.stop + 1].tolist()
        return [codes[start:stop].tobytes().decode("utf-32-le") for start, stop in itertools.pairwise(bounds)]

    return Column(Kind.BYTES, (codes.view(np.uint8), offsets * codes.itemsize), len(offsets) - 1, fetch)


def _label(element: object) -> str:
    # Ids are common, and `shown` takes many times as long.
    return str(element) if type(element) is int and element.bit_length() <= 64 else shown(element)


def _without_markup(text: str) -> str:
    """The same length of text, with tags, terminal codes and hyphenation blanked out."""

    def ignore(match: re.Match[str]) -> str:
        return _NOTHING * len(match[0])

    def blank(tag: re.Match[str]) -> str:
        return ignore(tag) if (tag["name"] or "").lower() in _INLINE_TAGS else " " * len(tag[0])

    return _HYPHEN_AT_LINE_END.sub(ignore, _TAG.sub(blank, _TERMINAL_CODE.sub(ignore, text)))


def _folded(text: str) -> str:
    """Equal where NFKC and case folding make texts equal. Unlike NFKC, it never makes one character of two."""
    return unicodedata.normalize("NFKD", text).casefold()


def _role(char: str) -> _Role:
    category, name = unicodedata.category(char), unicodedata.name(char, "")
    if char in _UNSEEN or category == "Cf" or "VARIATION SELECTOR" in name:
        return _Role.IGNORED
    if category[0] in "LN":
        return _Role.WHOLE_WORD if name.startswith(_SPACELESS) else _Role.LETTER
    return _Role.MARK if category[0] == "M" else _Role.SEPARATOR


def _codes(text: str) -> NDArray[np.uint32]:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def _for_each(codes: NDArray[np.uint32], function: Callable[[str], int]) -> NDArray[np.uint8]:
    """The function's value for each character. It is called once for each distinct one."""
    distinct = np.flatnonzero(np.bincount(codes))
    table = np.zeros(int(codes.max(initial=0)) + 1, np.uint8)
    table[distinct] = [function(chr(code)) for code in distinct.tolist()]
    return table.take(codes)
