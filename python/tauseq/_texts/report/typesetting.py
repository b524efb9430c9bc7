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

_SAMPLE = 50_000  # A text is judged by this many characters from its start.
ENOUGH_OF_A_LINE = 2_000  # A line is judged by this many.

# Spaces or a tab that put a word in its place, between two columns or as a deep indentation.
_PLACING = re.compile(r"\S(?: {3}|\t)\s*+\S|^(?: {4}|\t)")
# The shape matters if at least this share of the lines have such spaces. Plain prose has them in a title or two.
_LEAST_PLACED = 0.3
# A longer line is a paragraph, which nobody wants to read by scrolling sideways.
_WIDEST_LINE = 240
# Lines are kept from wrapping only if paragraphs hold less than this share of the text.
_MOST_IN_PARAGRAPHS = 0.1

# Poppler starts each line of Hebrew or Arabic with the first of these.
_RIGHT_TO_LEFT_MARKS = ("\u202b", "\u2067")
_STRONG_CLASSES: dict[str, Direction] = {"L": "ltr", "R": "rtl", "AL": "rtl"}


class Setting(NamedTuple):
    keeps_shape: bool
    columns: int | None  # This is the width of its lines, or None if they wrap.
    direction: Direction  # This is the direction of most lines.


def setting(text: str, unit: str) -> Setting:
    lines = [line.rstrip() for line in text[:_SAMPLE].split("\n") if line.strip()]
    columns = _columns(lines)
    placed = sum(1 for line in lines if _PLACING.search(line))
    is_laid_out = columns is not None and placed >= _LEAST_PLACED * len(lines)
    keeps_shape = unit == "line" or is_laid_out
    return Setting(keeps_shape, columns if keeps_shape else None, _main_direction(lines))


def direction_to_force(line: str, main: Direction) -> Direction | None:
    """A browser takes a line's direction from its first letter. This is the right direction, where that is wrong."""
    if main == "ltr" and line.isascii():
        return None
    letters = _letters(line)
    # In a Hebrew text, only a line that is all Latin reads from the left.
    is_in_main_direction = not letters or (main == "rtl" and "rtl" in letters)
    direction = main if is_in_main_direction else _line_direction(line, letters)
    by_first_letter = letters[0] if letters else "ltr"
    return None if direction == by_first_letter else direction


def _columns(lines: Sequence[str]) -> int | None:
    widths = [len(line.expandtabs(4)) for line in lines]
    in_paragraphs = sum(width for width in widths if width > _WIDEST_LINE)
    if in_paragraphs >= _MOST_IN_PARAGRAPHS * sum(widths):
        return None
    return max(width for width in widths if width <= _WIDEST_LINE)


def _main_direction(lines: Sequence[str]) -> Direction:
    from_the_right = sum(1 for line in lines if not line.isascii() and _line_direction(line, _letters(line)) == "rtl")
    with_letters = sum(1 for line in lines if any(map(str.isalpha, line)))
    return "rtl" if 2 * from_the_right > with_letters else "ltr"


def _line_direction(line: str, letters: Sequence[Direction]) -> Direction:
    is_marked = line.lstrip().startswith(_RIGHT_TO_LEFT_MARKS)
    return "rtl" if is_marked or 2 * letters.count("rtl") > len(letters) else "ltr"


def _letters(line: str) -> list[Direction]:
    """The direction of each character that has one of its own."""
    classes = map(unicodedata.bidirectional, line)
    return [_STRONG_CLASSES[each] for each in classes if each in _STRONG_CLASSES]
