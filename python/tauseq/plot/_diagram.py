"""Drawing the crossing diagram.

A point of the diagram is given by its position *along* the sides, and by how far it is *across*: the first side is at
0, and the second side at 1. Lengths are in points unless their names or comments say otherwise.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import printable
from .._input.column import Column
from .._sequences.alignment import Alignment
from . import _captions, _lines, _style
from ._layout import Arrangement, Extent, Layout
from ._paths import paths
from ._style import Palette

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIRST_SIDE = 0
_SECOND_SIDE = 1

# A side with more captions than this is too crowded to read.
_MOST_CAPTIONS_ON_A_SIDE = 100
# The name of a side is cut to this length, so that it leaves room for the diagram.
_MOST_SIDE_NAME_CHARACTERS = 30
# More lines than this are saved as pixels, which keeps an SVG or PDF file small.
_MOST_VECTOR_LINES = 2_000

# A caption keeps this distance from the dot at the end of its line.
_CAPTION_GAP_EMS = 0.5
# A caption below a row has its baseline lower by about the height of a capital letter.
_CAPITAL_HEIGHT_EMS = 0.75
# The area of a dot, in square points, is this many times the size of the captions' font.
_DOT_AREA_PER_FONT_POINT = 0.7
# The dots cover the lines, which matplotlib draws at 2.
_DOT_ZORDER = 3

# Without captions, a tick marks each dropped element. Beyond this many on a side, the ticks are thinned out evenly.
_MOST_DROPPED_TICKS = 20_000
_DROPPED_TICK_LENGTH = 0.025  # The unit is the distance between the sides.
_DROPPED_TICK_WIDTH = 0.6

# The axis of positions has a few round numbers, in a smaller font than the title.
_MOST_POSITION_INTERVALS = 6
_ROUND_POSITION_STEPS = (1, 2, 5, 10)
_POSITION_TICK_LENGTH = 3
_POSITION_FONT_SHARE = 0.8

# These options keep matplotlib from reading a user's text, such as "$x$", as a formula.
_LITERAL_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


class Diagram:
    """Two sequences that face each other, with a line from each matched element to its partner."""

    def __init__(self, alignment: Alignment, sides: Sequence[Column], names: Iterable[object], ngram: int) -> None:
        self._alignment = alignment
        self._names = [printable(str(name), _MOST_SIDE_NAME_CHARACTERS) for name in names]
        self._lengths = [max(len(side) - ngram + 1, 0) for side in sides]  # The number of windows on each side.

        slots = max(*self._lengths, 1)
        has_captions = slots <= _MOST_CAPTIONS_ON_A_SIDE
        self._captions = [_captions.captions(side.elements(), ngram) if has_captions else [] for side in sides]
        all_captions = self._captions[_FIRST_SIDE] + self._captions[_SECOND_SIDE]
        widest_caption_ems = max(map(_captions.estimated_width, all_captions), default=1.0)
        self._font = _style.font_size()
        self._extent = Extent(slots, has_captions, widest_caption_ems, self._font)

        families, lacking = _style.font_families("".join(self._names + all_captions))
        self.lacking_characters = lacking  # The characters that no installed font has.
        self._text_options = {"family": families, **_LITERAL_TEXT}
        # A fallback font may have no bold face, which matplotlib would complain of.
        self._name_weight = "bold" if len(families) == 1 else "normal"

    def size(self) -> tuple[float, float]:
        """Returns the width and the height, in inches, of a figure that suits the diagram."""
        return self._extent.figure_size()

    def draw(self, ax: "Axes") -> None:
        palette = _style.palette(ax)
        width, height = ax.get_window_extent().size
        layout = self._extent.layout(width, height, ax.figure.dpi)
        self._set_up_axes(ax, layout, palette)

        if layout.arrangement is Arrangement.POSITIONS:
            lines = _lines.crowd(self._alignment, self._lengths[_FIRST_SIDE], palette)
            self._draw_lines(ax, lines, layout)
            for side, is_kept in enumerate(self._kept_on_each_side()):
                _draw_dropped_ticks(ax, side, is_kept, palette)
            self._draw_axis_of_positions(ax, palette)
        else:
            lines = _lines.between_captions(self._alignment, self._extent.slots, palette)
            self._draw_lines(ax, lines, layout)
            for side, is_kept in enumerate(self._kept_on_each_side()):
                colors = [palette.ink if kept else palette.dropped for kept in is_kept]
                self._draw_captions(ax, side, colors, layout)
                _draw_dots(ax, side, colors, layout)
        ax.set_title(self._title(len(lines.starts)), fontsize=self._font, **_LITERAL_TEXT)

    def _set_up_axes(self, ax: "Axes", layout: Layout, palette: Palette) -> None:
        """Sets the limits, hides the frame, and puts the names of the sides in place of ticks."""
        in_columns = layout.arrangement is Arrangement.COLUMNS
        # Each element is in the middle of its slot.
        along_limits = (-0.5, self._extent.slots - 0.5)
        across_limits = (-layout.margin, 1 + layout.margin)
        x_limits, (top, bottom) = _as_x_and_y(along_limits, across_limits, layout)
        ax.set(xlim=x_limits, ylim=(bottom, top), xticks=[], yticks=[])  # The y axis runs down, as text does.

        ax.spines[:].set_visible(False)
        ax.tick_params(length=0, labelcolor=palette.ink)
        ax.grid(False)

        if in_columns:
            ax.xaxis.tick_top()
        set_ticks = ax.set_xticks if in_columns else ax.set_yticks
        sides = [_FIRST_SIDE, _SECOND_SIDE]
        set_ticks(sides, self._names, style="italic", weight=self._name_weight, **self._text_options)

    def _kept_on_each_side(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Returns, for each side, whether each element was matched and not dropped."""
        mapping = self._alignment.mapping
        is_kept_in_first = mapping >= 0
        is_kept_in_second = np.zeros(self._lengths[_SECOND_SIDE], bool)
        is_kept_in_second[mapping[is_kept_in_first]] = True
        return is_kept_in_first, is_kept_in_second

    def _draw_lines(self, ax: "Axes", lines: _lines.Lines, layout: Layout) -> None:
        from matplotlib.collections import LineCollection

        ends = self._alignment.mapping[lines.starts]
        points = paths(lines.starts, ends)
        if layout.arrangement is Arrangement.COLUMNS:
            points = points[..., ::-1]  # Each point becomes (across, along).
        collection = LineCollection(list(points), colors=lines.colors, linewidths=lines.widths)
        collection.set(capstyle="round", rasterized=len(lines.starts) > _MOST_VECTOR_LINES)
        ax.add_collection(collection, autolim=False)

    def _draw_captions(self, ax: "Axes", side: int, colors: list[_style.Color], layout: Layout) -> None:
        placement = _caption_placement(side, layout)
        for position, (caption, color) in enumerate(zip(self._captions[side], colors, strict=True)):
            point = _as_x_and_y(position, side, layout)
            ax.annotate(caption, point, **placement, fontsize=layout.caption_font, color=color, **self._text_options)

    def _draw_axis_of_positions(self, ax: "Axes", palette: Palette) -> None:
        from matplotlib.ticker import MaxNLocator

        font = _POSITION_FONT_SHARE * self._font
        ax.xaxis.set_major_locator(MaxNLocator(_MOST_POSITION_INTERVALS, integer=True, steps=_ROUND_POSITION_STEPS))
        ax.xaxis.set_major_formatter("{x:,.0f}")
        ax.tick_params("x", length=_POSITION_TICK_LENGTH, color=palette.dropped, labelsize=font)
        ax.set_xlabel("position", fontsize=font, color=palette.ink)

    def _title(self, lines_drawn: int) -> str:
        distance = self._alignment.distance
        title = "1 swap" if distance == 1 else f"{distance:,} swaps"
        matched = self._alignment.matched
        dropped = sum(self._lengths) - 2 * matched
        if dropped:
            title += f", {dropped:,} dropped"
        if lines_drawn != matched:
            title += f" ({lines_drawn:,} of {matched:,} lines drawn)"
        return title


def _as_x_and_y(along: Any, across: Any, layout: Layout) -> tuple[Any, Any]:
    if layout.arrangement is Arrangement.COLUMNS:
        return across, along
    return along, across


def _caption_placement(side: int, layout: Layout) -> dict[str, Any]:
    """Returns the options of `annotate` that put a caption beyond its side, away from the lines."""
    gap = _CAPTION_GAP_EMS * layout.caption_font
    offset: tuple[float, float]
    if layout.arrangement is Arrangement.COLUMNS:
        vertical_alignment = "center_baseline"
        if side == _FIRST_SIDE:
            horizontal_alignment = "right"
            offset = (-gap, 0)
        else:
            horizontal_alignment = "left"
            offset = (gap, 0)
    else:
        # A common baseline keeps a row level, whatever its letters are.
        vertical_alignment = "baseline"
        horizontal_alignment = "center"
        capital_height = _CAPITAL_HEIGHT_EMS * layout.caption_font
        offset = (0, gap) if side == _FIRST_SIDE else (0, -gap - capital_height)
    return {"xytext": offset, "textcoords": "offset points", "ha": horizontal_alignment, "va": vertical_alignment}


def _draw_dots(ax: "Axes", side: int, colors: list[_style.Color], layout: Layout) -> None:
    """Draws a dot for each element of a side."""
    along = np.arange(len(colors))
    across = np.full(len(colors), side)
    x, y = _as_x_and_y(along, across, layout)
    area = layout.caption_font * _DOT_AREA_PER_FONT_POINT
    # An empty side has no colours to give, and leaves the choice to matplotlib.
    ax.scatter(x, y, s=area, color=colors if colors else None, lw=0, zorder=_DOT_ZORDER)


def _draw_dropped_ticks(ax: "Axes", side: int, is_kept: NDArray[np.bool_], palette: Palette) -> None:
    """Draws a tick for each dropped element of a side, pointing away from the lines."""
    dropped_positions = np.flatnonzero(~is_kept)
    stride = 1 + len(dropped_positions) // _MOST_DROPPED_TICKS
    tip = side - _DROPPED_TICK_LENGTH if side == _FIRST_SIDE else side + _DROPPED_TICK_LENGTH
    ax.vlines(dropped_positions[::stride], side, tip, colors=[palette.dropped], linewidths=_DROPPED_TICK_WIDTH)
