"""One text of a comparison, with its passages as links to their partners, and with its faults marked.

The text is divided three times over: into *stretches* at the ends of passages, each stretch into *pieces* where the
look changes, and each piece at the starts of lines. A position counts characters, and a line's index counts from 0.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .. import figures
from ..sides import Fate, Side
from . import excerpt, looks, page, typesetting
from .marks import OUTPUT, REFERENCE, Mark

# A long text is also shown around its longest runs of unmatched words. Each run needs this many characters of room,
# which trades the number of runs against the text that is seen around each of them.
_ROOM_FOR_A_GAP = 750
_LINE_END = re.compile("\n")


class Pane:
    """One of the two texts of a view.

    `which` is `OUTPUT` or `REFERENCE`. `word_looks` has a `Fate` for each word. `room` counts characters, with the
    tags included, and parts of a longer text are left out.
    """

    def __init__(
        self, which: int, side: Side, word_looks: looks.Looks, marks: Sequence[Mark], unit: str, room: int
    ) -> None:
        self._which = which
        self._side = side
        self._unit = unit
        self._marks = sorted(marks, key=lambda mark: mark.words[which].start)
        self._setting = typesetting.setting(side.text, unit)
        after_line_ends = (match.end() for match in _LINE_END.finditer(side.text))
        self._line_starts = np.array([0, *after_line_ends], np.int64)
        self._line_stops = np.append(self._line_starts[1:], len(side.text))

        self._character_looks = looks.of_characters(side, word_looks)
        cuts = self._choose_cuts(room)
        self.characters_left_out = sum(map(len, cuts))
        for cut in cuts:
            self._character_looks[cut.start : cut.stop] = looks.LEFT_OUT
        self._changes_of_look = looks.changes(self._character_looks)

    def html(self, name: str) -> str:
        """Returns the pane, under a header that has the `name` of its text."""
        role = "Output" if self._which == OUTPUT else "Reference"
        header = f"<header>{role}: {page.name(name)}</header>"
        attributes = f'{self._setting_attributes()} role="region" aria-label="{role}" tabindex="0"'
        text = f"<div {attributes}>{self._content()}</div>"
        note = ""
        if self.characters_left_out > 0:
            amount = f"{self.characters_left_out:,} of its {len(self._side.text):,} characters"
            note = page.note(f"{amount} are left out, to keep this page small.")
        return f'<section>{header}<div class="frame">{text}</div>{note}</section>'

    def text_of(self, mark: Mark) -> str:
        """Returns the passage as it stands in this text, unescaped."""
        span = self._span(mark)
        return self._side.text[span.start : span.stop]

    def place_of(self, mark: Mark) -> str:
        """Writes the passage's lines in this text, or its positions in a list of elements, counting from 1."""
        if self._unit == "element":
            words = mark.words[self._which]
            return figures.span("element", words.start + 1, words.stop, dash="–")
        span = self._span(mark)
        first_line = self._line_at(span.start)
        last_line = self._line_at(span.stop)
        return figures.span("line", first_line + 1, last_line + 1, dash="–")

    def _span(self, mark: Mark) -> range:
        """Returns the positions from the passage's first character to its last."""
        words = mark.words[self._which]
        return range(self._side.starts[words[0]], self._side.stops[words[-1]])

    def _line_at(self, position: int) -> int:
        return int(self._line_starts.searchsorted(position, "right")) - 1

    def _choose_cuts(self, room: int) -> list[range]:
        """Returns the ranges of characters to leave out. What lies near a passage's end or a long gap is kept."""
        side = self._side
        landmarks = []
        for mark in self._marks:
            span = self._span(mark)
            landmarks += [span.start, span.stop]
        landmarks += _starts_of_longest_gaps(side, most_gaps=room // _ROOM_FOR_A_GAP)

        # A tag opens wherever the look changes, unless the new look is plain.
        changes = looks.changes(self._character_looks)
        tags = changes[self._character_looks[changes] != Fate.MATCHED]
        if self._setting.keeps_shape:
            # Each line also has a tag for its number, and a cut takes whole lines.
            ruler = excerpt.Ruler(len(side.text), np.union1d(tags, self._line_starts))
            return excerpt.cuts(ruler, room, landmarks, self._line_starts, self._line_stops)
        ruler = excerpt.Ruler(len(side.text), tags)
        return excerpt.cuts(ruler, room, landmarks, side.starts, side.stops)

    def _setting_attributes(self) -> str:
        """Returns the attributes by which page.css sets the text."""
        keeps_shape, columns, direction = self._setting
        if not keeps_shape:
            return 'class="text prose"'
        kind = "lines" if self._unit == "line" else "layout"
        if columns is None:
            return f'class="text shaped {kind}" dir="{direction}"'
        return f'class="text shaped {kind} unwrapped" dir="{direction}" style="--columns:{columns}"'

    def _content(self) -> str:
        """Returns the whole text, with each marked passage as a link."""
        parts = []
        position = 0
        for mark in self._marks:
            span = self._span(mark)
            # One character may hold words of two passages, as ½ does, and it is shown only once.
            start = max(span.start, position)
            parts.append(self._stretch(position, start))
            passage = self._stretch(start, span.stop)
            parts.append(self._link(mark, passage))
            position = span.stop
        parts.append(self._stretch(position, len(self._side.text)))
        return "".join(parts)

    def _link(self, mark: Mark, content: str) -> str:
        """Makes `content` a link to the same passage in the other text."""
        classes = "passage"
        follows_a_break = mark.words[self._which].start > self._first_matched_word
        if follows_a_break:
            classes += " break"
        if mark.has_moved:
            classes += " moved"
        other = REFERENCE if self._which == OUTPUT else OUTPUT
        ends = f'id="{mark.anchors[self._which]}" href="#{mark.anchors[other]}"'
        appearance = f'class="{classes}" data-number="{mark.number}" style="--hue:{mark.hue}"'
        return f"<a {ends} {appearance}>{content}</a>"

    @cached_property
    def _first_matched_word(self) -> int:
        is_matched = self._side.owners >= 0
        return int(np.argmax(is_matched))

    def _stretch(self, start: int, stop: int) -> str:
        """Returns the characters from `start` to `stop`, each in its look."""
        pieces = _split_range(start, stop, self._changes_of_look)
        return "".join(itertools.starmap(self._piece, pieces))

    def _piece(self, start: int, stop: int) -> str:
        """Returns the characters from `start` to `stop`, which all have the same look."""
        look = int(self._character_looks[start])
        if look == looks.LEFT_OUT:
            return self._note_of_cut(start, stop)
        # Where lines are numbered, a form feed is dropped, since a new line would part the text from its number.
        page_break = "" if self._setting.keeps_shape else "\n"
        parts = []
        for part_start, part_stop in _split_range(start, stop, self._line_starts):
            characters = self._side.text[part_start:part_stop].replace("\f", page_break)
            parts.append(self._line_tag(part_start))
            parts.append(page.text(characters))
        content = "".join(parts)
        if self._side.text[start:stop].isspace():
            return content
        return looks.tagged(look, content)

    def _note_of_cut(self, start: int, stop: int) -> str:
        """Says how much is left out from `start` to `stop`: in words, or in characters if no whole word lies there."""
        first_word = self._side.starts.searchsorted(start)
        after_last_word = self._side.stops.searchsorted(stop, "right")
        word_count = int(after_last_word - first_word)
        if word_count > 0:
            amount = figures.counted(word_count, self._unit)
        else:
            amount = figures.counted(stop - start, "character")
        return f'<span class="cut" dir="ltr">{amount} left out</span>'

    def _line_tag(self, position: int) -> str:
        """Returns the empty tag that carries a line's number or direction, if `position` needs such a tag.

        The style sheet shows what the tag carries, so that it is not copied with the text.
        """
        line = self._line_at(position)
        is_line_start = position == self._line_starts[line]
        if self._setting.keeps_shape:
            return f'<b data-line="{line + 1}"></b>' if is_line_start else ""
        # The note of a cut takes a line of its own, so the page also starts a new line after a cut.
        starts_line_in_page = is_line_start or self._character_looks[position - 1] == looks.LEFT_OUT
        if not starts_line_in_page:
            return ""
        judged_stop = min(self._line_stops[line], position + typesetting.JUDGED_CHARACTERS_OF_LINE)
        rest_of_line = self._side.text[position:judged_stop]
        direction = typesetting.direction_to_force(rest_of_line, self._setting.direction)
        return "" if direction is None else f'<b class="{direction}"></b>'


def _split_range(start: int, stop: int, points: NDArray[np.int64]) -> Iterator[tuple[int, int]]:
    """Yields the start and the stop of each part that the ascending `points` divide a range into."""
    if start >= stop:
        return
    first_inside, after_last_inside = points.searchsorted([start + 1, stop])
    points_inside = points[first_inside:after_last_inside].tolist()
    yield from itertools.pairwise([start, *points_inside, stop])


def _starts_of_longest_gaps(side: Side, most_gaps: int) -> list[int]:
    """Returns the positions where the longest runs of unmatched words begin."""
    is_unmatched = side.owners < 0
    firsts, lasts = looks.runs(is_unmatched)
    is_gap = is_unmatched[firsts]
    gap_firsts = firsts[is_gap]
    gap_lengths = lasts[is_gap] - gap_firsts + 1
    longest = np.argsort(-gap_lengths, kind="stable")[:most_gaps]
    return [int(start) for start in side.starts[gap_firsts[longest]]]
