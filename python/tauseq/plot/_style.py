"""The diagram's colours and fonts, which follow matplotlib's current style."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Color = tuple[float, float, float]

# A faint colour is mixed with the paper, and keeps this share of itself. Less would be hard to see.
_DROPPED_COLOR_STRENGTH = 0.42
_STILL_COLOR_STRENGTH = 0.45
# A background that is no more opaque than this counts as transparent.
_MOST_TRANSPARENT_OPACITY = 0.5
# Paper whose red, green and blue have a lower mean than this counts as dark.
_LEAST_LIGHT_PAPER = 0.5
# The captions are what is read in the diagram, so they are a little larger than the style's text.
_CAPTION_FONT_SCALE = 1.1


class Palette(NamedTuple):
    ink: Color  # The colour of text, and of matched elements.
    dropped: Color  # The colour of dropped elements.
    still: Color  # The colour of the lines that cross no other line.
    moved: Color  # The colour of the lines that cross another line.
    is_dark: bool  # Whether the paper is dark.


def palette(ax: "Axes") -> Palette:
    from matplotlib import rcParams
    from matplotlib.colors import to_rgb

    ink = np.array(to_rgb(ax.title.get_color()))
    has_line_colors = "color" in rcParams["axes.prop_cycle"].keys
    line = np.array(to_rgb("C0")) if has_line_colors else ink
    paper = _paper(ax, ink)

    def faded(color: NDArray[np.float64], strength: float) -> Color:
        mixture = strength * color + (1 - strength) * paper
        red, green, blue = mixture.tolist()
        return red, green, blue

    return Palette(
        ink=faded(ink, 1),
        dropped=faded(ink, _DROPPED_COLOR_STRENGTH),
        still=faded(line, _STILL_COLOR_STRENGTH),
        moved=faded(line, 1),
        is_dark=bool(paper.mean() < _LEAST_LIGHT_PAPER),
    )


def _paper(ax: "Axes", ink: NDArray[np.float64]) -> NDArray[np.float64]:
    """Returns the colour behind the diagram."""
    from matplotlib.colors import to_rgba

    for background in (ax.get_facecolor(), ax.figure.get_facecolor()):
        red, green, blue, opacity = to_rgba(background)
        if opacity > _MOST_TRANSPARENT_OPACITY:
            return np.array([red, green, blue])
    # A transparent plot is meant for a page on which its text can be read, so the paper is the opposite of the ink.
    return 1 - ink.round()


def font_size() -> float:
    """Returns the size of the title and the captions, in points."""
    from matplotlib import rcParams

    return _CAPTION_FONT_SCALE * float(rcParams["font.size"])


def font_families(text: str) -> tuple[list[str], set[str]]:
    """Returns the font families to write `text` in, and the characters that no installed font has.

    The style's own families come first. Installed fonts follow as fallbacks, for the characters that are still lacking.
    """
    from matplotlib import rcParams

    families = list(rcParams["font.family"])
    lacking = set(text)
    for family in families:
        lacking -= _drawn_by(_path_of_family(family), lacking)
    if not lacking:
        return families, lacking

    for font in _installed_fonts():
        is_last_resort = "last" in font.name.lower()  # The "Last Resort" font has only a box for every character.
        is_usable = font.name not in families and font.style == "normal" and not is_last_resort
        if is_usable and _drawn_by(font.fname, lacking):
            families.append(font.name)
            # For this family, matplotlib may choose another file than `font.fname`.
            lacking -= _drawn_by(_path_of_family(font.name), lacking)
            if not lacking:
                break
    return families, lacking


def _path_of_family(family: str) -> str:
    from matplotlib import font_manager

    return font_manager.findfont(font_manager.FontProperties(family=[family]))


def _drawn_by(path: str, characters: set[str]) -> set[str]:
    """Returns those of the `characters` that the font at `path` has."""
    from matplotlib.font_manager import get_font

    try:
        font = get_font(path)
    except (OSError, RuntimeError):  # The font is gone since it was listed, or it is made of bitmaps.
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}


def _installed_fonts() -> Iterator[Any]:
    """Yields the fonts that matplotlib knows, sans-serif first, and then those installed since it made its list."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    yield from sorted(fontManager.ttflist, key=lambda font: ("Sans" not in font.name, font.name, font.fname))

    known_count = len(fontManager.ttflist)
    known_paths = {font.fname for font in fontManager.ttflist}
    for path in sorted(set(findSystemFonts()) - known_paths):
        with contextlib.suppress(OSError, RuntimeError, ValueError, NotImplementedError):
            fontManager.addfont(path)
    yield from fontManager.ttflist[known_count:]
