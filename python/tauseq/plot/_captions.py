"""The captions of the crossing diagram: the text that stands for each element or window."""

import unicodedata
from typing import Any

from .._base.errors import printable, shown

# A longer caption is cut in the middle, since the widest caption decides how much room all of them get.
_MOST_CAPTION_CHARACTERS = 40

# These widths are in ems. They are generous, so that captions do not touch.
_WIDE_CHARACTER_WIDTH = 1.0
_USUAL_CHARACTER_WIDTH = 0.62


def captions(elements: list[Any], ngram: int) -> list[str]:
    """Returns the caption of each window of `ngram` elements."""
    element_captions = [_caption(element) for element in elements]
    are_characters = all(isinstance(element, str) and len(element) == 1 for element in elements)
    separator = "" if are_characters else " "
    window_captions = []
    for start in range(len(elements) - ngram + 1):
        text = separator.join(element_captions[start : start + ngram])
        window_captions.append(printable(text, _MOST_CAPTION_CHARACTERS))
    return window_captions


def _caption(element: object) -> str:
    if isinstance(element, str):
        text = _visible(element)
    elif isinstance(element, int | bytes | tuple | list):
        text = shown(element)  # These may be huge, and `shown` writes only a part of them.
    else:
        text = str(element)
    return printable(text, _MOST_CAPTION_CHARACTERS)


def _visible(text: str) -> str:
    """Returns `text`, or a stand-in if it is empty or has only spaces."""
    if text.strip(" "):
        return text
    if text:
        return text.replace(" ", "␣")
    return "''"


def estimated_width(caption: str) -> float:
    """Returns a generous estimate of the width of `caption`, in ems."""
    widths = []
    for character in caption:
        is_wide = unicodedata.east_asian_width(character) in ("W", "F") or character in "mwMW"
        widths.append(_WIDE_CHARACTER_WIDTH if is_wide else _USUAL_CHARACTER_WIDTH)
    return sum(widths)
