"""Which lines the crossing diagram draws, in which order, and in which colours and widths. Widths are in points."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._sequences.alignment import Alignment
from ._style import Palette

# Between captions, the lines share this total width, so that they get thinner as the slots get narrower.
_TOTAL_WIDTH_BETWEEN_CAPTIONS = 30
_LEAST_WIDTH_BETWEEN_CAPTIONS = 0.7
_MOST_WIDTH_BETWEEN_CAPTIONS = 1.4

# The remaining constants are for a *crowd*, which is the lines of a diagram without captions.

# More lines than this take long to draw, and show nothing more.
_MOST_DRAWN_LINES = 20_000
# The seed is fixed, so that the same alignment always gives the same picture.
_LINE_ORDER_SEED = 0

# The colour map runs from dark at 0 to light at 1. The end that is hard to see on the paper is left out.
_COLOR_RANGE_ON_DARK_PAPER = (0.3, 1)
_COLOR_RANGE_ON_LIGHT_PAPER = (0, 0.9)

# The lines share this total opacity, so that a dense crowd does not become one solid block.
_TOTAL_CROWD_OPACITY = 700
_LEAST_CROWD_OPACITY = 0.05
_MOST_CROWD_OPACITY = 0.8
_CROWD_LINE_WIDTH = 0.5

# An *outlier* has this many times the crossings that are usual. It is drawn stronger, or the crowd would hide it.
_OUTLIER_CROSSINGS_FACTOR = 20
_USUAL_CROSSINGS_QUANTILE = 0.9
_OUTLIER_OPACITY = 0.9
_OUTLIER_LINE_WIDTH = 0.8


class Lines(NamedTuple):
    """The lines in the order in which they are drawn."""

    starts: NDArray[np.intp]  # The position of each line on the first side.
    colors: NDArray[np.float64]  # The red, green, blue and opacity of each line.
    widths: NDArray[np.float64]


def between_captions(alignment: Alignment, slots: int, palette: Palette) -> Lines:
    """Returns a line for every matched element. A line that crosses no other line is faint."""
    from matplotlib.colors import to_rgba

    starts = np.flatnonzero(alignment.mapping >= 0)
    has_crossings = alignment.crossings[starts] > 0
    colors = np.where(has_crossings[:, None], to_rgba(palette.moved), to_rgba(palette.still))
    width = np.clip(_TOTAL_WIDTH_BETWEEN_CAPTIONS / slots, _LEAST_WIDTH_BETWEEN_CAPTIONS, _MOST_WIDTH_BETWEEN_CAPTIONS)
    return Lines(starts, colors, np.full(len(starts), width))


def crowd(alignment: Alignment, first_length: int, palette: Palette) -> Lines:
    """Returns the lines of a diagram without captions. `first_length` is the number of slots on the first side."""
    from matplotlib import colormaps

    starts = _sampled_starts(alignment)
    is_outlier = _are_outliers(alignment.crossings[starts])

    # The colour of a line tells where it starts, which shows the blocks that moved.
    color_range = _COLOR_RANGE_ON_DARK_PAPER if palette.is_dark else _COLOR_RANGE_ON_LIGHT_PAPER
    shades = np.interp(starts, [0, first_length], color_range)
    colors = colormaps["viridis"](shades)

    opacity = np.clip(_TOTAL_CROWD_OPACITY / (len(starts) + 1), _LEAST_CROWD_OPACITY, _MOST_CROWD_OPACITY)
    colors[:, -1] = np.where(is_outlier, _OUTLIER_OPACITY, opacity)
    widths = np.where(is_outlier, _OUTLIER_LINE_WIDTH, _CROWD_LINE_WIDTH)

    outliers_last = np.argsort(is_outlier, kind="stable")
    return Lines(starts[outliers_last], colors[outliers_last], widths[outliers_last])


def _sampled_starts(alignment: Alignment) -> NDArray[np.intp]:
    """Returns the starts of the lines to draw. Their order is random, so that no end of a sequence covers the other."""
    matched_positions = np.flatnonzero(alignment.mapping >= 0)
    starts = np.random.default_rng(_LINE_ORDER_SEED).permutation(matched_positions)
    if len(starts) <= _MOST_DRAWN_LINES:
        return starts

    # Half of the lines are those with the most crossings. The other half are the first of the rest in the random order.
    half = _MOST_DRAWN_LINES // 2
    most_crossings_first = np.argsort(-alignment.crossings[starts], kind="stable")
    most_crossed = most_crossings_first[:half]
    sample_of_the_rest = np.sort(most_crossings_first[half:])[:half]
    chosen = np.sort(np.concatenate([most_crossed, sample_of_the_rest]))
    return starts[chosen]


def _are_outliers(crossings: NDArray[np.int64]) -> NDArray[np.bool_]:
    if len(crossings) == 0:
        return np.zeros(0, bool)
    # Without the 1, a single crossing would make an outlier wherever most lines have none.
    usual_crossings = 1 + np.quantile(crossings, _USUAL_CROSSINGS_QUANTILE)
    is_outlier: NDArray[np.bool_] = crossings > _OUTLIER_CROSSINGS_FACTOR * usual_crossings
    return is_outlier
