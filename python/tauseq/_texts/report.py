"""One comparison as HTML: its figures, the crossing diagram, and the two texts side by side.

Passages are numbered and coloured by their place in the reference, so the reference reads 1, 2, 3, and the output's
numbers show each jump. Texts that do not fit are cut down to what lies around the ends of the passages.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from . import page
from .excerpt import Excerpt
from .figures import headline, percent
from .sides import Side

# The room of a whole page.
_CHARACTERS = 200_000  # Of each side.
_PASSAGES = 2_000

_WIDTH, _HEIGHT = 1000, 100  # Of the diagram, in its own units.
_VISIBLE_GAP = 0.004  # A share of the diagram's width.
_HUES = (25, 310)  # From red to purple, which cannot be mistaken for each other.

_LEGEND = (
    '<p class="legend"><span><span class="passage" data-number="1">matched passage</span>, numbered by its place in '
    'the reference</span> <span><span class="passage break" data-number="3">after a break</span></span> '
    '<span><span class="passage break moved" data-number="2">moved</span></span> <span><i>not matched</i></span> '
    "<span>Click a passage to find its partner.</span></p>"
)


class Report:
    def __init__(
        self, sides: Sequence[Side], moved: Sequence[bool], names: Sequence[str], prefix: str, share: float
    ) -> None:
        self._sides, self._moved, self._prefix = sides, moved, prefix
        self._names = [page.name(name) for name in names]
        self._characters, self._passages = int(share * _CHARACTERS), int(share * _PASSAGES)
        self._words = [side.matched_words() for side in sides]
        self._owners = sides[0].owners[self._words[0]]
        bounds = np.searchsorted(self._owners, np.arange(len(moved) + 1))
        # The first and last word of each passage, on each side.
        self._ends = [(words[bounds[:-1]], words[bounds[1:] - 1]) for words in self._words]
        first, last = self._ends[1]
        self._numbers = (first.argsort().argsort() + 1).tolist()
        self._hues = np.interp((first + last) / 2, [0, len(sides[1].owners)], _HUES).astype(int).tolist()

    def section(self, figures: Mapping[str, float]) -> str:
        texts = f'<div class="sides">{self._pane(0)}{self._pane(1)}</div>'
        return "\n".join([self._figures(figures), self._diagram(), _LEGEND, texts])

    def _figures(self, figures: Mapping[str, float]) -> str:
        values = headline(figures)
        meanings = {
            "intact": "of the reference comes through whole and in order",
            "breaks": "times that a reader must jump",
            "break rate": "of the steps from word to word",
            "normalized": f"how far words moved: {figures['distance']:,} swaps",
            "coverage": f"of the reference's {figures['length_b']:,} words; "
            f"{percent(figures['coverage_a'])} of the output's {figures['length_a']:,}",
        }
        tiles = (f"<div><dt>{title}</dt><dd>{values[title]}</dd><dd>{meanings[title]}</dd></div>" for title in values)
        return f'<dl class="figures">{"".join(tiles)}</dl>'

    def _diagram(self) -> str:
        """A ribbon for each passage, which is cut where much of it was not matched."""
        if not self._moved:
            return page.note("Nothing matched, so there is no order to judge.")
        (a, b), slots = self._words, max(len(side.owners) for side in self._sides)
        is_cut = (np.diff(self._owners) > 0) | (np.maximum(np.diff(a), np.diff(b)) > 1 + _VISIBLE_GAP * slots)
        firsts, lasts = np.flatnonzero(np.append(True, is_cut)), np.flatnonzero(np.append(is_cut, True))
        widest = np.argsort(firsts - lasts, kind="stable")[: self._passages]
        corners = np.stack([a[firsts], a[lasts] + 1, b[firsts], b[lasts] + 1], axis=1) * (_WIDTH / slots)
        ribbons = "".join(self._ribbon(self._owners[firsts[each]], *corners[each].round(1)) for each in widest)
        left_out = f" The {len(firsts) - len(widest):,} narrowest are left out." if len(widest) < len(firsts) else ""
        return (
            f"<figure><div>output: {self._names[0]}</div>"
            f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" preserveAspectRatio="none" role="img" '
            f'aria-label="The crossing diagram">{ribbons}</svg><div>reference: {self._names[1]}</div>'
            f"<figcaption>Ribbons join matched text, and cross where the order differs.{left_out}</figcaption></figure>"
        )

    def _ribbon(self, passage: int, start_a: float, stop_a: float, start_b: float, stop_b: float) -> str:
        middle = _HEIGHT // 2
        down = f"M{start_a} 0C{start_a} {middle} {start_b} {middle} {start_b} {_HEIGHT}"
        up = f"H{stop_b}C{stop_b} {middle} {stop_a} {middle} {stop_a} 0Z"
        return f'<path d="{down}{up}" style="--hue:{self._hues[passage]}"/>'

    def _pane(self, index: int) -> str:
        side, parts, position = self._sides[index], [], 0
        starts, stops = side.starts[self._ends[index][0]], side.stops[self._ends[index][1]]
        starts, stops = starts[: self._passages], stops[: self._passages]
        is_all_marked = len(starts) == len(self._moved)
        shown = Excerpt(side, np.concatenate([starts, stops]), self._characters)
        for passage in starts.argsort(kind="stable").tolist():
            parts.append(shown.html(position, starts[passage]))
            parts.append(self._link(index, passage, shown.html(starts[passage], stops[passage])))
            position = stops[passage]
        parts.append(shown.html(position, len(side.text)))
        notes = ""
        if shown.left_out:
            notes = f"{shown.left_out:,} of its {len(side.text):,} characters are left out, to keep this page small."
        if not is_all_marked:
            notes += f" Only the output's first {len(starts):,} of {len(self._moved):,} passages are marked."
        return (
            f"<section><header>{('Output', 'Reference')[index]}: {self._names[index]}</header>"
            f'<div class="text" tabindex="0">{"".join(parts)}</div>{page.note(notes) if notes else ""}</section>'
        )

    def _link(self, index: int, passage: int, content: str) -> str:
        number, has_moved = self._numbers[passage], self._moved[passage]
        here, there = (f"{self._prefix}{letter}{number}" for letter in ("ab", "ba")[index])
        follows_another = passage > 0 if index == 0 else number > 1
        classes = ["passage", *(["break"] if follows_another else []), *(["moved"] if has_moved else [])]
        return (
            f'<a id="{here}" href="#{there}" class="{" ".join(classes)}" data-number="{number}" '
            f'style="--hue:{self._hues[passage]}">{content}</a>'
        )
