"""The crossing diagram: a ribbon from each passage of the output down to its place in the reference."""

import numpy as np
from numpy.typing import NDArray

from .marks import Marks

# The diagram is drawn in these units, and then stretched to its box.
_DIAGRAM_WIDTH = 1000
_DIAGRAM_HEIGHT = 100
# A ribbon is cut in two where unmatched words take more than this share of the width, since that gap can be seen.
_WIDEST_BRIDGED_GAP = 0.004


def html(marks: Marks, longer_length: int, most_ribbons: int) -> str:
    """Draws the widest `most_ribbons` ribbons. The diagram's width stands for `longer_length` words."""
    words_a, words_b = marks.partners
    firsts, lasts = _ribbon_ends(marks, longer_length)
    # A ribbon's row has its start and its stop in the output, and then its start and its stop in the reference.
    corner_words = np.stack([words_a[firsts], words_a[lasts] + 1, words_b[firsts], words_b[lasts] + 1], axis=1)
    corners = corner_words * (_DIAGRAM_WIDTH / longer_length)
    hues = marks.hues[marks.owners[firsts]]

    widths = lasts - firsts + 1
    widest = np.argsort(-widths, kind="stable")[:most_ribbons]
    ribbons = "".join(_ribbon(hues[ribbon], *corners[ribbon].round(1)) for ribbon in widest)

    caption = "Ribbons join the output (top) to the reference, and cross where the order differs."
    left_out = len(firsts) - len(widest)
    if left_out > 0:
        caption += f" The {left_out:,} narrowest are left out."
    scaling = f'viewBox="0 0 {_DIAGRAM_WIDTH} {_DIAGRAM_HEIGHT}" preserveAspectRatio="none"'
    picture = f'<svg {scaling} role="img" aria-label="The crossing diagram">{ribbons}</svg>'
    return f'<figure class="diagram"><figcaption>{caption}</figcaption>{picture}</figure>'


def _ribbon_ends(marks: Marks, longer_length: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Returns the first and the last match of each ribbon, as indexes into the arrays of `marks.partners`."""
    words_a, words_b = marks.partners
    # These four arrays have an item for each step from one match to the next.
    is_new_passage = np.diff(marks.owners) > 0
    step_sizes = np.maximum(np.diff(words_a), np.diff(words_b))
    skips_visible_gap = step_sizes > 1 + _WIDEST_BRIDGED_GAP * longer_length
    is_cut = is_new_passage | skips_visible_gap

    firsts = np.flatnonzero(np.append(True, is_cut))
    lasts = np.flatnonzero(np.append(is_cut, True))
    return firsts, lasts


def _ribbon(hue: int, start_a: float, stop_a: float, start_b: float, stop_b: float) -> str:
    """Draws an outline that curves down the left edge, runs along the bottom, and curves up the right edge."""
    middle = _DIAGRAM_HEIGHT // 2
    left_edge = f"M{start_a} 0C{start_a} {middle} {start_b} {middle} {start_b} {_DIAGRAM_HEIGHT}"
    bottom_edge = f"H{stop_b}"
    right_edge = f"C{stop_b} {middle} {stop_a} {middle} {stop_a} 0Z"
    return f'<path d="{left_edge}{bottom_edge}{right_edge}" style="--hue:{hue}"/>'
