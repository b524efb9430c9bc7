"""One text of a comparison, with its passages as links to their partners, and with its faults marked."""

import itertools
import re
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .. import figures
from ..sides import Fate, Side
from . import excerpt, page, typesetting
from .marks import OUTPUT, Mark

# Each character has a look, which is a `Fate` or this one.
_LEFT_OUT = len(Fate)
_TAGS: dict[int, str] = {
    Fate.MATCHED: "{}",
    Fate.TYPO: "<i>{}</i>",
    Fate.AFTER_INTERRUPTION: '<u class="interrupted" title="after an interruption">{}</u>',
    Fate.AFTER_BREAK: '<u title="after a break">{}</u>',
    Fate.LOST: '<s title="lost">{}</s>',
}
# A long text is also shown around its longest unmatched stretches: one for this many characters of room.
_ROOM_FOR_A_GAP = 750
_LINE_END = re.compile("\n")


def in_look(fate: Fate, content: str) -> str:
    return _TAGS[fate].format(content)


class Pane:
    """`index` is `OUTPUT` or `REFERENCE`. `looks` has a `Fate` for each word, and `room` counts characters."""

    def __init__(
        self, index: int, side: Side, looks: NDArray[np.uint8], marks: Sequence[Mark], unit: str, room: int
    ) -> None:
        self._index = index
        self._side = side
        self._unit = unit
        self._marks = sorted(marks, key=lambda mark: mark.words[index].start)
        self._setting = typesetting.setting(side.text, unit)
        self._line_starts = np.array([0, *(match.end() for match in _LINE_END.finditer(side.text))], np.int64)
        self._line_stops = np.append(self._line_starts[1:], len(side.text))

        self._looks = _by_character(side, looks)
        cuts = self._cuts(room)
        self.left_out = sum(map(len, cuts))
        for cut in cuts:
            self._looks[cut.start : cut.stop] = _LEFT_OUT
        self._changes = np.flatnonzero(np.diff(self._looks)) + 1

    def html(self, name: str) -> str:
        role = "Output" if self._index == OUTPUT else "Reference"
        text = f'<div {self._attributes()} role="region" aria-label="{role}" tabindex="0">{self._content()}</div>'
        note = ""
        if self.left_out:
            length = len(self._side.text)
            note = page.note(f"{self.left_out:,} of its {length:,} characters are left out, to keep this page small.")
        return f'<section><header>{role}: {page.name(name)}</header><div class="frame">{text}</div>{note}</section>'

    def text_of(self, mark: Mark) -> str:
        span = self._span(mark)
        return self._side.text[span.start : span.stop]

    def place_of(self, mark: Mark) -> str:
        """Its lines in the text, or its positions in a list, counting from 1."""
        if self._unit == "element":
            words = mark.words[self._index]
            return figures.span("element", words.start + 1, words.stop, dash="–")
        span = self._span(mark)
        return figures.span("line", self._line_at(span.start) + 1, self._line_at(span.stop) + 1, dash="–")

    def _span(self, mark: Mark) -> range:
        words = mark.words[self._index]
        return range(self._side.starts[words[0]], self._side.stops[words[-1]])

    def _line_at(self, position: int) -> int:
        return int(self._line_starts.searchsorted(position, "right")) - 1

    def _cuts(self, room: int) -> list[range]:
        side = self._side
        spans = [self._span(mark) for mark in self._marks]
        landmarks = [end for span in spans for end in (span.start, span.stop)]
        landmarks += _longest_gaps(side, room // _ROOM_FOR_A_GAP)
        changes = np.flatnonzero(np.diff(self._looks)) + 1
        tags = changes[self._looks[changes] != Fate.MATCHED]
        if self._setting.keeps_shape:
            ruler = excerpt.Ruler(len(side.text), np.union1d(tags, self._line_starts))
            return excerpt.cuts(ruler, room, landmarks, self._line_starts, self._line_stops)
        return excerpt.cuts(excerpt.Ruler(len(side.text), tags), room, landmarks, side.starts, side.stops)

    def _attributes(self) -> str:
        keeps_shape, columns, direction = self._setting
        if not keeps_shape:
            return 'class="text prose"'
        kind = "lines" if self._unit == "line" else "layout"
        if columns is None:
            return f'class="text shaped {kind}" dir="{direction}"'
        return f'class="text shaped {kind} unwrapped" dir="{direction}" style="--columns:{columns}"'

    def _content(self) -> str:
        parts = []
        position = 0
        for mark in self._marks:
            span = self._span(mark)
            # One character may hold words of two passages, as ½ does, and it is shown only once.
            start = max(span.start, position)
            parts.append(self._stretch(position, start))
            parts.append(self._link(mark, self._stretch(start, span.stop)))
            position = span.stop
        parts.append(self._stretch(position, len(self._side.text)))
        return "".join(parts)

    def _link(self, mark: Mark, content: str) -> str:
        classes = ["passage"]
        if mark.words[self._index].start > self._first_matched_word:
            classes.append("break")
        if mark.has_moved:
            classes.append("moved")
        here = mark.anchors[self._index]
        there = mark.anchors[1 - self._index]
        return (
            f'<a id="{here}" href="#{there}" class="{" ".join(classes)}" data-number="{mark.number}" '
            f'style="--hue:{mark.hue}">{content}</a>'
        )

    @cached_property
    def _first_matched_word(self) -> int:
        return int(np.argmax(self._side.owners >= 0))

    def _stretch(self, start: int, stop: int) -> str:
        pieces = _split(start, stop, self._changes)
        return "".join(itertools.starmap(self._piece, pieces))

    def _piece(self, start: int, stop: int) -> str:
        """Characters that have the same look."""
        look = int(self._looks[start])
        if look == _LEFT_OUT:
            return self._cut(start, stop)
        # A form feed must not part a line from its number.
        page_break = "" if self._setting.keeps_shape else "\n"
        parts = []
        for part_start, part_stop in _split(start, stop, self._line_starts):
            parts.append(self._line_mark(part_start))
            parts.append(page.text(self._side.text[part_start:part_stop].replace("\f", page_break)))
        content = "".join(parts)
        return content if self._side.text[start:stop].isspace() else _TAGS[look].format(content)

    def _cut(self, start: int, stop: int) -> str:
        words = int(self._side.stops.searchsorted(stop, "right") - self._side.starts.searchsorted(start))
        amount = figures.counted(words, self._unit) if words > 0 else figures.counted(stop - start, "character")
        return f'<span class="cut" dir="ltr">{amount} left out</span>'

    def _line_mark(self, position: int) -> str:
        """An empty element that carries a line's number or direction, so that neither is copied with the text."""
        line = self._line_at(position)
        is_line_start = position == self._line_starts[line]
        if self._setting.keeps_shape:
            return f'<b data-line="{line + 1}"></b>' if is_line_start else ""
        if not is_line_start and self._looks[position - 1] != _LEFT_OUT:
            return ""
        direction = typesetting.direction_to_force(self._rest_of_line(line, position), self._setting.direction)
        return "" if direction is None else f'<b class="{direction}"></b>'

    def _rest_of_line(self, line: int, position: int) -> str:
        stop = min(self._line_stops[line], position + typesetting.ENOUGH_OF_A_LINE)
        return self._side.text[position:stop]


def _split(start: int, stop: int, points: NDArray[np.int64]) -> Iterator[tuple[int, int]]:
    """The pieces that the ascending `points` cut a range into."""
    if start < stop:
        first, last = points.searchsorted([start + 1, stop])
        yield from itertools.pairwise([start, *points[first:last].tolist(), stop])


def _runs(values: NDArray[np.uint8] | NDArray[np.bool_]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The first and the last position of each run of equal values."""
    if not len(values):
        return np.empty(0, np.intp), np.empty(0, np.intp)
    changes = np.flatnonzero(values[1:] != values[:-1])
    return np.append(0, changes + 1), np.append(changes, len(values) - 1)


def _by_character(side: Side, looks: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Each character's look, from each word's. What lies between words of different looks is plain."""
    firsts, lasts = _runs(looks)
    edges = np.stack([side.starts[firsts], side.stops[lasts]], axis=1).ravel()
    # Words overlap if they come from one character.
    edges = np.maximum.accumulate(edges)
    sizes = np.diff(edges, prepend=0, append=len(side.text))
    stretch_looks = np.full(len(sizes), Fate.MATCHED, np.uint8)
    stretch_looks[1::2] = looks[firsts]
    return np.repeat(stretch_looks, sizes)


def _longest_gaps(side: Side, most: int) -> list[int]:
    """Where the longest runs of unmatched words begin in the text."""
    is_unmatched = side.owners < 0
    firsts, lasts = _runs(is_unmatched)
    is_gap = is_unmatched[firsts]
    longest = np.argsort(firsts[is_gap] - lasts[is_gap], kind="stable")[:most]
    return [int(start) for start in side.starts[firsts[is_gap][longest]]]
