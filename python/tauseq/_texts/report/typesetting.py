"""How a text is set: as prose or with its shape kept, and from the left or from the right.

| Text | Is set |
|---|---|
| Source code, or anything else that is compared by lines | In a fixed-width font, with line numbers |
| The output of `pdftotext -layout`, where spaces make the columns | The same |
| Markdown with long paragraphs, even if it has a padded table | As prose, which wraps |
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

Direction: TypeAlias = Literal["ltr"] | Literal["rtl"]

# Only this many characters from the start of a text are judged, so that a long text takes no longer.
_JUDGED_CHARACTERS_OF_TEXT = 50_000
# Only this many characters from the start of a line decide its direction, so that a long line takes no longer.
JUDGED_CHARACTERS_OF_LINE = 2_000

# This matches spaces or a tab that put a word in its place: between two columns, as in "name   price", or as a deep
# indentation, as in "    return".
_PLACING_SPACES = re.compile(r"\S(?: {3}|\t)\s*+\S|^(?: {4}|\t)")
# The shape matters if at least this share of the lines have `_PLACING_SPACES`. Prose has them in a title or two.
_LEAST_SHARE_OF_PLACED_LINES = 0.3
# A wider line is a paragraph, which nobody wants to read by scrolling sideways.
_WIDEST_UNWRAPPED_LINE = 240
# Lines are kept from wrapping only if paragraphs hold less than this share of the text.
_MOST_SHARE_IN_PARAGRAPHS = 0.1
# A tab is this many columns wide, as `tab-size` in page.css has it.
_TAB_WIDTH = 4

# These marks open a stretch that reads from the right. Poppler starts each line of Hebrew or Arabic with U+202B.
_RIGHT_TO_LEFT_MARKS = ("\u202b", "\u2067")
# Unicode gives a direction of their own only to the characters of these bidirectional classes.
_DIRECTION_BY_CLASS: dict[str, Direction] = {"L": "ltr", "R": "rtl", "AL": "rtl"}


class Setting(NamedTuple):
    """How one text is set."""

    keeps_shape: bool  # Whether the text gets a fixed-width font and line numbers.
    columns: int | None  # The width of the text's lines, or None if they wrap.
    direction: Direction  # The direction of most lines.


def setting(text: str, unit: str) -> Setting:
    """Chooses how to set `text`, which was compared by the `unit` "word", "line" or "element"."""
    sample = text[:_JUDGED_CHARACTERS_OF_TEXT]
    lines = [line.rstrip() for line in sample.split("\n") if line.strip()]
    columns = _columns(lines)
    direction = _main_direction(lines)
    placed_count = sum(1 for line in lines if _PLACING_SPACES.search(line))
    is_laid_out = columns is not None and placed_count >= _LEAST_SHARE_OF_PLACED_LINES * len(lines)
    if unit == "line" or is_laid_out:
        return Setting(keeps_shape=True, columns=columns, direction=direction)
    return Setting(keeps_shape=False, columns=None, direction=direction)


def direction_to_force(line: str, main: Direction) -> Direction | None:
    """Returns the direction of `line` if a browser would get it wrong, and otherwise None.

    A browser goes by a line's first letter, so it sets a Hebrew sentence that starts with "PDF" from the left.
    `main` is the direction of most lines of the text.
    """
    if main == "ltr" and line.isascii():
        return None
    letters = _letter_directions(line)
    # In a Hebrew text, only a line that is all Latin reads from the left.
    is_in_main_direction = not letters or (main == "rtl" and "rtl" in letters)
    direction = main if is_in_main_direction else _line_direction(line, letters)
    direction_in_browser = letters[0] if letters else "ltr"
    return None if direction == direction_in_browser else direction


def _columns(lines: Sequence[str]) -> int | None:
    """Returns the width of the widest line that is no paragraph, or None if the lines had better wrap."""
    widths = [len(line.expandtabs(_TAB_WIDTH)) for line in lines]
    characters_in_paragraphs = sum(width for width in widths if width > _WIDEST_UNWRAPPED_LINE)
    if characters_in_paragraphs >= _MOST_SHARE_IN_PARAGRAPHS * sum(widths):
        return None
    return max(width for width in widths if width <= _WIDEST_UNWRAPPED_LINE)


def _main_direction(lines: Sequence[str]) -> Direction:
    """Returns the direction of most of the lines that have letters."""
    lines_from_the_right = 0
    lines_with_letters = 0
    for line in lines:
        if not line.isascii() and _line_direction(line, _letter_directions(line)) == "rtl":
            lines_from_the_right += 1
        if any(map(str.isalpha, line)):
            lines_with_letters += 1
    most_are_from_the_right = 2 * lines_from_the_right > lines_with_letters
    return "rtl" if most_are_from_the_right else "ltr"


def _line_direction(line: str, letters: Sequence[Direction]) -> Direction:
    """Judges `line` by the mark that it starts with, or else by the direction of most of its `letters`."""
    is_marked = line.lstrip().startswith(_RIGHT_TO_LEFT_MARKS)
    most_are_from_the_right = 2 * letters.count("rtl") > len(letters)
    return "rtl" if is_marked or most_are_from_the_right else "ltr"


def _letter_directions(line: str) -> list[Direction]:
    """Returns the direction of each character that has a direction of its own."""
    class_names = map(unicodedata.bidirectional, line)
    return [_DIRECTION_BY_CLASS[name] for name in class_names if name in _DIRECTION_BY_CLASS]
