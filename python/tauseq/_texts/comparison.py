"""`compare_texts` and its result."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.errors import warn
from .._base.options import Elements, two_names, window_width
from .._calls import slips
from .._calls.labelling import with_labels
from .._input import Input
from . import words
from .figures import Counts
from .report import view
from .sides import Side, count_intact
from .words import Words

# Messages call the sequence at index 0 "a", and the sequence at index 1 "b".
_NAME_OF_TEXT = ("a", "b").__getitem__


class Passage(NamedTuple):
    """A stretch between two breaks: ``a[start_a:stop_a]`` is matched with ``b[start_b:stop_b]``.

    ``matched`` counts its matched words. The passages that do not cross and have the most words stayed, and the
    rest have ``moved``.
    """

    start_a: int
    stop_a: int
    start_b: int
    stop_b: int
    matched: int
    moved: bool


@dataclass(frozen=True, repr=False)
class TextComparison:
    """How the order of an output differs from its reference's. Made by `compare_texts`; immutable and picklable.

    A ratio whose divisor is 0 is NaN, so an empty output never scores as perfect. A notebook shows the report.

    Attributes
    ----------
    breaks : int
        How often the next matched word of ``a`` is not the next matched word of ``b``: how often a reader must jump.
    distance : int
        Kendall's distance between the two orders of the matched words, each taken as a distinct item.
    matched, length_a, length_b : int
        How many words were matched, and how many each side has.
    passages : tuple of Passage
        The ``breaks + 1`` stretches between breaks, in the order of ``a``. Empty if nothing matched.
    """

    breaks: int
    distance: int
    matched: int
    length_a: int
    length_b: int
    passages: tuple[Passage, ...]
    # Each `Side` is kept as a plain tuple of its fields, so that pickles name nothing private.
    _sides: tuple[tuple[Any, ...], ...] = field(compare=False)
    # A pickle of version 3 has None here, and its intact words are counted from `_sides`.
    _intact_words: int | None = field(default=None, compare=False)
    # The report calls the elements by this name. A pickle of version 3 lacks the field, and gets the default.
    _unit: str = field(default="word", compare=False)

    @property
    def intact(self) -> float:
        """The share of the reference that comes through whole and in order, from 0 to 1. Rank outputs by this.

        A lone typo costs nothing, a header in mid-text its own length, a break at most 30 words, and text that is lost
        or scrambled all of its words.
        """
        return self.to_dict()["intact"]

    @property
    def break_rate(self) -> float:
        """``breaks / (matched − 1)``. It tells the order alone, and says nothing of the words that were not matched."""
        return self.to_dict()["break_rate"]

    @property
    def normalized(self) -> float:
        """`distance` over the number of pairs of matched words."""
        return self.to_dict()["normalized"]

    @property
    def coverage_a(self) -> float:
        """The matched share of the output."""
        return self.to_dict()["coverage_a"]

    @property
    def coverage_b(self) -> float:
        """The matched share of the reference."""
        return self.to_dict()["coverage_b"]

    def to_dict(self) -> dict[str, float]:
        """All figures by name, without `passages`: a row for a DataFrame."""
        return counts(self).figures()

    def to_html(self, names: Collection[str] = ("a", "b")) -> str:
        """The report, as one self-contained page: the figures, what moved, and the texts with their faults marked.

        Of long texts it shows the parts around the breaks, and says what it leaves out. Save it as UTF-8.
        """
        return view.as_page(for_report(self), [str(name) for name in two_names(names)])

    def _repr_html_(self) -> str:
        return view.as_frame(for_report(self))

    def __repr__(self) -> str:
        return (
            f"TextComparison(breaks={self.breaks}, break_rate={self.break_rate:.3g}, "
            f"normalized={self.normalized:.3g}, coverage_b={self.coverage_b:.3g})"
        )


def compare_texts(a: str | Elements, b: str | Elements, *, ngram: int = 3) -> TextComparison:
    """How the order of a text differs from its reference's: where a reader must jump, and which passages moved.

    Words are matched by passages, and not for the fewest swaps. Typos, headers and lost parts lower the coverage,
    and are seldom taken for moves. A header can be, if the reference has the same words elsewhere.

    Parameters
    ----------
    a, b : str or sequence
        An extractor's output or a new version, and the reference. Strings are split into words, whatever their
        case, punctuation, hyphenation and HTML tags. In other sequences, such as lists of lines, the elements count
        as the words.
    ngram : int
        A passage grows from a window of ``ngram`` words that the reference has once. Pass 1 for lines or ids.

    Raises
    ------
    TypeError
        If one is a string and the other is not.

    Examples
    --------
    >>> import tauseq
    >>> a = "And then we all went hme. We met on a wet day!"
    >>> found = tauseq.compare_texts(a, "We met on a wet day, and then we all went home.")
    >>> found.intact, found.breaks, found.matched, found.distance
    (0.5, 1, 11, 30)
    >>> [a[p.start_a : p.stop_a] for p in found.passages if p.moved]
    ['And then we all went']
    """
    if isinstance(a, str) and isinstance(b, str):
        return compare_words(words.split(a), words.split(b), ngram)
    if isinstance(a, str) or isinstance(b, str):
        raise TypeError(
            f"a is a {type(a).__name__} and b is a {type(b).__name__}: pass two strings, which are split into words, "
            "or two other sequences, such as lists of lines"
        )
    if isinstance(a, bytes | bytearray) and isinstance(b, bytes | bytearray):
        warn("a and b are bytes, so each byte counts as a word: decode them, or pass list(a) and list(b) if so meant")
    source = Input((a, b), _NAME_OF_TEXT)
    words_a, words_b = words.from_elements(source.columns)
    slips.check_pair(source)
    return _compare(source, words_a, words_b, ngram, by_character=False)


def compare_words(a: Words, b: Words, ngram: int) -> TextComparison:
    """Compares two texts that are split already. The passages' positions count the characters of the texts."""
    source = Input((a.keys, b.keys), _NAME_OF_TEXT)
    return _compare(source, a, b, ngram, by_character=True)


def _compare(source: Input, a: Words, b: Words, ngram: int, by_character: bool) -> TextComparison:
    """Runs the comparison. The passages' positions count characters if `by_character`, and otherwise words."""
    width = window_width(ngram)
    compared = with_labels(source, lambda labelled: _core.compare_texts(labelled, width))
    distance, intact_words, flat_passages, owners_a, owners_b = compared

    # The extension gives the fields of all passages in one flat array, passage after passage.
    passage_rows = flat_passages.astype(np.int64).reshape(-1, len(Passage._fields))
    start_a, stop_a, start_b, stop_b, matched, moved = passage_rows.T
    if by_character:
        start_a = a.starts[start_a]
        stop_a = a.stops[stop_a - 1]
        start_b = b.starts[start_b]
        stop_b = b.stops[stop_b - 1]
    columns = (start_a, stop_a, start_b, stop_b, matched, moved.astype(bool))
    column_lists = [column.tolist() for column in columns]
    passages = tuple(map(Passage, *column_lists))

    side_a = (a.text, a.starts, a.stops, owners_a)
    side_b = (b.text, b.starts, b.stops, owners_b)
    breaks = max(len(passages) - 1, 0)
    matched_words = int(matched.sum())
    return TextComparison(
        breaks, distance, matched_words, len(a.keys), len(b.keys), passages, (side_a, side_b), intact_words, b.unit
    )


def counts(found: TextComparison) -> Counts:
    """Returns the whole numbers that the figures of `found` are made of."""
    steps = max(found.matched - 1, 0)
    pairs = found.matched * steps // 2
    intact = found._intact_words
    if intact is None:
        intact = count_intact(*sides(found))
    return Counts(found.breaks, steps, found.distance, pairs, found.matched, found.length_a, found.length_b, intact)


def sides(found: TextComparison) -> list[Side]:
    """Returns the output's side, and then the reference's."""
    return [Side(*fields) for fields in found._sides]


def for_report(found: TextComparison) -> view.Compared:
    """Returns what the report needs of `found`. The report cannot import this module, which imports the report."""
    moved = [passage.moved for passage in found.passages]
    return view.Compared(sides(found), moved, counts(found), found._unit)
