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
_PIECE = 1 << 18


class Words(NamedTuple):
    """Word i is ``text[starts[i]:stops[i]]``, and is compared as element i of `keys`."""

    text: str
    starts: NDArray[np.int64]
    stops: NDArray[np.int64]
    keys: Column
    unit: str  # People call each one a "word", a "line" or an "element".


def split(text: str) -> Words:
    starts, stops, folded, offsets = _core.split_words(_as_utf8(text))

    def fetch(part: slice) -> list[str]:
        bounds = offsets[part.start : part.stop + 1].tolist()
        return [folded[start:stop].tobytes().decode() for start, stop in itertools.pairwise(bounds)]

    # Such a column is labelled with no Python object for any word.
    return Words(text, starts, stops, Column(Kind.UTF8, (folded, offsets), len(starts), fetch), "word")


def listed(columns: Sequence[Column]) -> list[Words]:
    """Sequences whose elements count as words already. Their text is for the report."""
    texts = [[_as_text(element) for element in column.elements()] for column in columns]
    everything = "".join(itertools.chain.from_iterable(texts))
    has_blocks = "\n" in everything
    has_spaces = " " in everything
    joint = "\n" if has_blocks or has_spaces else " "
    unit = "line" if has_spaces and not has_blocks else "element"
    return [_joined(each, joint, column, unit) for each, column in zip(texts, columns, strict=True)]


def _joined(texts: Sequence[str], joint: str, keys: Column, unit: str) -> Words:
    lengths = np.fromiter(map(len, texts), np.int64, len(texts))
    stops = np.cumsum(lengths + len(joint)) - len(joint)
    return Words(joint.join(texts), stops - lengths, stops, keys, unit)


def _as_utf8(text: str) -> bytes:
    pieces = (text[start : start + _PIECE] for start in range(0, len(text), _PIECE))
    return b"".join(map(_encoded, pieces))


def _encoded(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:
        # UTF-8 has no lone surrogates. Their replacement is one character too, and parts two words.
        return _SURROGATE.sub("\ufffd", text).encode()


def _as_text(element: object) -> str:
    if isinstance(element, str):
        return element.removesuffix("\n")
    # Ids are common, and `shown` takes many times as long.
    return str(element) if type(element) is int and element.bit_length() <= 64 else shown(element)
