"""The words of a text, each with its place in the original. The crate does the splitting."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import shown
from .._input.column import Column, Kind

_SURROGATE = re.compile("[\ud800-\udfff]")
# Ctrl-C cannot interrupt one call of `encode` or `sub`, so each call gets at most this many characters.
_MOST_CHARACTERS_ENCODED_AT_ONCE = 1 << 18
# An integer of this many bits has few enough digits for `shown` to write it whole, just as `str` does.
_MOST_BITS_OF_AN_ID = 64


class Words(NamedTuple):
    """Word i is ``text[starts[i]:stops[i]]``, and is compared as element i of `keys`."""

    text: str
    starts: NDArray[np.int64]
    stops: NDArray[np.int64]
    keys: Column
    unit: str  # People call each one a "word", a "line" or an "element".


def split(text: str) -> Words:
    """Splits `text` into words. Their keys are folded, so that case and the like do not matter."""
    # The key of word i is the UTF-8 in `folded[offsets[i]:offsets[i + 1]]`.
    starts, stops, folded, offsets = _core.split_words(_as_utf8(text))

    def fetch(part: slice) -> list[str]:
        bounds = offsets[part.start : part.stop + 1].tolist()
        return [folded[start:stop].tobytes().decode() for start, stop in itertools.pairwise(bounds)]

    # A column of UTF-8 is labelled without making a Python object for any word.
    keys = Column(Kind.UTF8, (folded, offsets), len(starts), fetch)
    return Words(text, starts, stops, keys, "word")


def from_elements(columns: Sequence[Column]) -> list[Words]:
    """Takes the elements of each column as its words, and makes up a text of them for the report to show.

    | The elements | Are joined by | And are called |
    |---|---|---|
    | Some have line ends, as paragraphs do | Line ends | "element" |
    | Some have spaces, and none has a line end | Line ends | "line" |
    | None has either, as with ids | Spaces | "element" |
    """
    texts_by_column = []
    for column in columns:
        texts_by_column.append([_as_text(element) for element in column.elements()])
    everything = "".join(itertools.chain.from_iterable(texts_by_column))
    has_line_ends = "\n" in everything
    has_spaces = " " in everything
    separator = "\n" if has_line_ends or has_spaces else " "
    unit = "line" if has_spaces and not has_line_ends else "element"
    return [_joined(texts, separator, column, unit) for texts, column in zip(texts_by_column, columns, strict=True)]


def _joined(texts: Sequence[str], separator: str, keys: Column, unit: str) -> Words:
    """Returns the words of ``separator.join(texts)``, with each of `texts` as one word."""
    lengths = np.fromiter(map(len, texts), np.int64, len(texts))
    stops = np.cumsum(lengths + len(separator)) - len(separator)
    starts = stops - lengths
    return Words(separator.join(texts), starts, stops, keys, unit)


def _as_utf8(text: str) -> bytes:
    starts = range(0, len(text), _MOST_CHARACTERS_ENCODED_AT_ONCE)
    pieces = (text[start : start + _MOST_CHARACTERS_ENCODED_AT_ONCE] for start in starts)
    return b"".join(map(_encoded, pieces))


def _encoded(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:
        # UTF-8 has no lone surrogates. Their replacement is one character too, so positions hold. It separates words.
        return _SURROGATE.sub("\ufffd", text).encode()


def _as_text(element: object) -> str:
    if isinstance(element, str):
        return element.removesuffix("\n")
    # Ids are common, and `shown` takes many times as long as `str`.
    if type(element) is int and element.bit_length() <= _MOST_BITS_OF_AN_ID:
        return str(element)
    return shown(element)
