"""The diagram's colours and fonts, which follow matplotlib's current style."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Color = tuple[float, float, float]


class Palette(NamedTuple):
    ink: Color
    dropped: Color
    still: Color  # Of the lines that cross no other.
    moved: Color
    is_dark: bool


def palette(ax: "Axes") -> Palette:
    from matplotlib import rcParams
    from matplotlib.colors import to_rgb, to_rgba

    ink, line = np.array(to_rgb(ax.title.get_color())), np.array(to_rgb("C0"))
    if "color" not in rcParams["axes.prop_cycle"].keys:
        line = ink
    # A transparent plot is meant for a page that its text can be read on.
    papers = (to_rgba(ax.get_facecolor()), to_rgba(ax.figure.get_facecolor()), (*(1 - ink.round()), 1))
    paper = next(np.array(color[:3]) for color in papers if color[3] > 0.5)

    def faded(color: Any, strength: float) -> Color:
        red, green, blue = (strength * color + (1 - strength) * paper).tolist()
        return red, green, blue

    return Palette(faded(ink, 1), faded(ink, 0.42), faded(line, 0.45), faded(line, 1), bool(paper.mean() < 0.5))


def font_size() -> float:
    """In points."""
    from matplotlib import rcParams

    return 1.1 * float(rcParams["font.size"])


def font_families(text: str) -> tuple[list[str], set[str]]:
    """The style's font families, then installed ones for the characters that they lack; and those that all lack."""
    from matplotlib import font_manager, rcParams

    families, lacking = list(rcParams["font.family"]), set(text)
    for family in families:
        lacking -= _drawn_by(font_manager.findfont(font_manager.FontProperties(family=[family])), lacking)
    for font in _installed_fonts() if lacking else ():
        # The "Last Resort" font has a box for every character.
        is_usable = font.name not in families and font.style == "normal" and "last" not in font.name.lower()
        if is_usable and _drawn_by(font.fname, lacking):
            families.append(font.name)
            lacking -= _drawn_by(font_manager.findfont(font_manager.FontProperties(family=[font.name])), lacking)
            if not lacking:
                break
    return families, lacking


def _drawn_by(path: str, characters: set[str]) -> set[str]:
    from matplotlib.font_manager import get_font

    try:
        font = get_font(path)
    except (OSError, RuntimeError):  # Gone since it was listed, or made of bitmaps.
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}


def _installed_fonts() -> Iterator[Any]:
    """Those that matplotlib knows, sans-serif ones first; then any that were installed since it made its list."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    yield from sorted(fontManager.ttflist, key=lambda font: ("Sans" not in font.name, font.name, font.fname))
    known = len(fontManager.ttflist)
    for path in sorted(set(findSystemFonts()) - {font.fname for font in fontManager.ttflist}):
        with contextlib.suppress(OSError, RuntimeError, ValueError, NotImplementedError):
            fontManager.addfont(path)
    yield from fontManager.ttflist[known:]
