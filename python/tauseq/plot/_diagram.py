"""Laying out and drawing the crossing diagram. Lengths are in points."""

import itertools
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import printable, shown
from .._input.column import Column
from .._sequences.alignment import Alignment
from . import _style
from ._paths import paths

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SMALLEST_FONT = 5.5
_LINE_HEIGHT = 1.35  # In ems.
_MOST_LABELS = 100
_MOST_LINES = 20_000
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


def _label(element: object) -> str:
    if isinstance(element, str):
        return printable(element if element.strip(" ") else element.replace(" ", "␣") or "''", 40)
    return printable(shown(element) if isinstance(element, int | bytes | tuple | list) else str(element), 40)


def _labels(elements: list[Any], ngram: int) -> list[str]:
    """The label of each window."""
    labels = [_label(element) for element in elements]
    joint = "" if all(isinstance(element, str) and len(element) == 1 for element in elements) else " "
    return [printable(joint.join(labels[start : start + ngram]), 40) for start in range(len(labels) - ngram + 1)]


def _width(text: str) -> float:
    """A generous estimate, in ems."""
    return sum(1.0 if unicodedata.east_asian_width(char) in "WF" or char in "mwMW" else 0.62 for char in text)


class Diagram:
    def __init__(self, alignment: Alignment, sides: Sequence[Column], names: Iterable[object], ngram: int) -> None:
        self._alignment, self._names = alignment, [printable(str(name), 30) for name in names]
        self._lengths = [max(len(side) - ngram + 1, 0) for side in sides]
        self._slots = max(*self._lengths, 1)
        self._labels = None
        if self._slots <= _MOST_LABELS:
            self._labels = [_labels(side.elements(), ngram) for side in sides]
        self._widest = max((_width(label) for side in self._labels or () for label in side), default=1.0)
        self._font = _style.font_size()
        text = "".join(itertools.chain(self._names, *self._labels or ()))
        families, self.lacking = _style.font_families(text)  # The characters that no installed font has.
        self._text = {"family": families, **_PLAIN}
        # A fallback font may have no bold face, which matplotlib would complain of.
        self._weight = "bold" if len(families) == 1 else "normal"

    def size(self) -> tuple[float, float]:
        """The width and height, in inches, of a figure that suits the diagram."""
        if self._labels is None:
            return 8.0, 3.6
        across = 0.9 + self._slots * max(self._widest + 0.8, 2.6 if self._slots <= 16 else 0) * self._font / 72
        if across <= 10:
            return max(across, 3.2), 2.4
        return 3.2 + 2 * self._widest * self._font / 72, min(0.9 + self._slots * 0.24, 11.0)

    def draw(self, ax: "Axes") -> None:
        self._colors = _style.palette(ax)
        # Rows read best, unless columns give the labels a much larger font.
        width, height = (pixels * 72 / ax.figure.dpi for pixels in ax.get_window_extent().size)
        in_rows = min(self._font, width / self._slots / (self._widest + 0.3))
        in_columns = min(self._font, height / self._slots / _LINE_HEIGHT * 1.15, 0.4 * width / self._widest)
        upright = in_rows < max(0.8 * in_columns, _SMALLEST_FONT)
        font = in_columns if upright else in_rows
        labelled = self._labels is not None and font >= _SMALLEST_FONT
        upright &= labelled

        # Elements lie `along` the two sides, which are at 0 and 1 `across`.
        room = (self._widest + 0.8) * font / width if upright else 2.2 * font / height if labelled else 0.03
        margin = min(room, 0.44) / (1 - 2 * min(room, 0.44))
        along, across = (-0.5, self._slots - 0.5), (-margin, 1 + margin)
        ax.set(xlim=across if upright else along, ylim=along[::-1] if upright else across[::-1], xticks=[], yticks=[])
        ax.spines[:].set_visible(False)
        ax.tick_params(length=0, labelcolor=self._colors.ink)
        ax.grid(False)
        if upright:
            ax.xaxis.tick_top()
        (ax.set_xticks if upright else ax.set_yticks)(
            [0, 1], self._names, style="italic", weight=self._weight, **self._text
        )

        drawn = self._draw_lines(ax, upright, labelled)
        for side, kept in enumerate(self._kept()):
            if labelled:
                self._draw_labels(ax, side, kept, upright, font)
            else:
                dropped = np.flatnonzero(~kept)
                dropped = dropped[:: 1 + len(dropped) // _MOST_LINES]
                ax.vlines(
                    dropped, side, side + (0.025 if side else -0.025), colors=[self._colors.dropped], linewidths=0.6
                )
        if not labelled:
            self._draw_positions(ax)
        ax.set_title(self._title(drawn), fontsize=self._font, **_PLAIN)

    def _kept(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        mapping = self._alignment.mapping
        in_b = np.zeros(self._lengths[1], bool)
        in_b[mapping[mapping >= 0]] = True
        return mapping >= 0, in_b

    def _draw_lines(self, ax: "Axes", upright: bool, labelled: bool) -> int:
        """Returns how many were drawn."""
        from matplotlib import colormaps
        from matplotlib.collections import LineCollection
        from matplotlib.colors import to_rgba_array

        mapping, crossings = self._alignment.mapping, self._alignment.crossings
        starts = np.flatnonzero(mapping >= 0)
        if not labelled:
            # In a fixed random order, so that no end of the sequence covers the other; beyond the limit, half
            # the lines drawn are those that cross most.
            starts = np.random.default_rng(0).permutation(starts)
            if len(starts) > _MOST_LINES:
                order = np.argsort(-crossings[starts], kind="stable")
                rest = np.sort(order[_MOST_LINES // 2 :])[: _MOST_LINES // 2]
                starts = starts[np.sort(np.concatenate([order[: _MOST_LINES // 2], rest]))]
        count = len(starts)
        if labelled:
            colors = to_rgba_array([self._colors.still, self._colors.moved])[np.minimum(crossings[starts], 1)]
            widths = np.full(count, np.clip(30 / self._slots, 0.7, 1.4))
        else:
            # Colour tells where a line starts, which shows blocks that moved. A few far travellers stand out.
            colors = colormaps["viridis"](
                np.interp(starts, [0, self._lengths[0]], [0.3, 1] if self._colors.is_dark else [0, 0.9])
            )
            far = crossings[starts] > 20 * (1 + np.quantile(crossings[starts], 0.9)) if count else np.zeros(0, bool)
            colors[:, 3] = np.where(far, 0.9, np.clip(700 / (count + 1), 0.05, 0.8))
            widths = np.where(far, 0.8, 0.5)
            order = np.argsort(far, kind="stable")
            starts, colors, widths = starts[order], colors[order], widths[order]
        points = paths(starts, mapping[starts])
        lines = LineCollection(list(points[..., ::-1] if upright else points), colors=colors, linewidths=widths)
        lines.set(capstyle="round", rasterized=count > 2_000)
        ax.add_collection(lines, autolim=False)
        return count

    def _draw_labels(self, ax: "Axes", side: int, kept: NDArray[np.bool_], upright: bool, font: float) -> None:
        assert self._labels is not None
        outwards = 0.5 * font * (1 if side else -1)
        for position, (label, is_kept) in enumerate(zip(self._labels[side], kept, strict=True)):
            ax.annotate(
                label,
                (side, position) if upright else (position, side),
                # A common baseline keeps a row level whatever its letters.
                (outwards, 0) if upright else (0, -outwards - 0.75 * font * side),
                textcoords="offset points",
                ha=("left" if side else "right") if upright else "center",
                va="center_baseline" if upright else "baseline",
                fontsize=font,
                color=self._colors.ink if is_kept else self._colors.dropped,
                **self._text,
            )
        positions, across = np.arange(len(kept)), np.full(len(kept), side)
        colors = [self._colors.ink if is_kept else self._colors.dropped for is_kept in kept]
        x, y = (across, positions) if upright else (positions, across)
        ax.scatter(x, y, s=font * 0.7, color=colors or None, lw=0, zorder=3)

    def _draw_positions(self, ax: "Axes") -> None:
        from matplotlib.ticker import MaxNLocator

        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        ax.xaxis.set_major_formatter("{x:,.0f}")
        ax.tick_params("x", length=3, color=self._colors.dropped, labelsize=0.8 * self._font)
        ax.set_xlabel("position", fontsize=0.8 * self._font, color=self._colors.ink)

    def _title(self, drawn: int) -> str:
        distance, matched = self._alignment.distance, self._alignment.matched
        title = f"{distance:,} swap{'' if distance == 1 else 's'}"
        if dropped := sum(self._lengths) - 2 * matched:
            title += f", {dropped:,} dropped"
        return title if drawn == matched else f"{title} ({drawn:,} of {matched:,} lines drawn)"
