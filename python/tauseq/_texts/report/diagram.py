"""The crossing diagram: a ribbon from each passage of the output down to its place in the reference."""

import numpy as np

from .marks import Marks

# The diagram is drawn in these units, and then stretched to its box.
_WIDTH = 1000
_HEIGHT = 100
# A ribbon is cut where unmatched words take more than this share of the width.
_VISIBLE_GAP = 0.004


def html(marks: Marks, longer_length: int, most_ribbons: int) -> str:
    """`longer_length` is the number of words that the width stands for."""
    a, b = marks.partners
    is_new_passage = np.diff(marks.owners) > 0
    is_after_gap = np.maximum(np.diff(a), np.diff(b)) > 1 + _VISIBLE_GAP * longer_length
    is_cut = is_new_passage | is_after_gap
    firsts = np.flatnonzero(np.append(True, is_cut))
    lasts = np.flatnonzero(np.append(is_cut, True))
    corners = np.stack([a[firsts], a[lasts] + 1, b[firsts], b[lasts] + 1], axis=1) * (_WIDTH / longer_length)
    hues = marks.hues[marks.owners[firsts]]

    widest = np.argsort(firsts - lasts, kind="stable")[:most_ribbons]
    ribbons = "".join(_ribbon(hues[each], *corners[each].round(1)) for each in widest)
    caption = "Ribbons join the output (top) to the reference, and cross where the order differs."
    if len(widest) < len(firsts):
        caption += f" The {len(firsts) - len(widest):,} narrowest are left out."
    return (
        f'<figure class="diagram"><figcaption>{caption}</figcaption><svg viewBox="0 0 {_WIDTH} {_HEIGHT}" '
        f'preserveAspectRatio="none" role="img" aria-label="The crossing diagram">{ribbons}</svg></figure>'
    )


def _ribbon(hue: int, start_a: float, stop_a: float, start_b: float, stop_b: float) -> str:
    middle = _HEIGHT // 2
    down = f"M{start_a} 0C{start_a} {middle} {start_b} {middle} {start_b} {_HEIGHT}"
    up = f"H{stop_b}C{stop_b} {middle} {stop_a} {middle} {stop_a} 0Z"
    return f'<path d="{down}{up}" style="--hue:{hue}"/>'
