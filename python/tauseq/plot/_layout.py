"""How the crossing diagram uses its room: the size of the figure, the direction of the sides, and the captions' font.

Each side has a *slot* for each element or window. Lengths are in points unless their names say otherwise, and an *em*
is the size of the captions' font. Most constants are tuned, and trade large captions against room for lines.
"""

import enum
from typing import NamedTuple

_POINTS_PER_INCH = 72

# A caption is given this much room beyond its width, in ems.
_CAPTION_PADDING_EMS = 0.8

# These constants size a new figure. Pairs are a width and a height.
_INCHES_WITHOUT_CAPTIONS = (8.0, 3.6)
_FRAME_INCHES = 0.9  # The room along the sides that the names or the title take from the slots.
_LEAST_ROW_INCHES = 3.2  # A narrower figure would have little room for its title.
_MOST_ROW_INCHES = 10  # If rows would be wider, the figure is shaped for columns.
_INCHES_ACROSS_ROWS = 2.4
_INCHES_BETWEEN_COLUMNS = 3.2
_COLUMN_INCHES_PER_SLOT = 0.24
_MOST_COLUMN_INCHES = 11.0  # A figure of this height still fits on a page.
# A few slots are spread out to at least this width, so that their crossings can be counted.
_MOST_SPREAD_SLOTS = 16
_SPREAD_SLOT_EMS = 2.6

# These constants choose the font and the arrangement for given axes.
_SMALLEST_LEGIBLE_FONT = 5.5
_LEAST_GAP_IN_A_ROW_EMS = 0.3
_CAPTION_LINE_HEIGHT_EMS = 1.35
_MOST_SQUEEZE_IN_A_COLUMN = 1.15  # Captions in a column may stand closer than their line height by this factor.
_MOST_WIDTH_SHARE_OF_A_CAPTION = 0.4  # Two columns of captions must leave some of the width for the lines.
# Rows read best, so they are kept as long as their font is at least this share of the font that columns would allow.
_LEAST_FONT_SHARE_FOR_ROWS = 0.8

# These constants size the margin beyond each side. A share is a part of the axes' extent across the sides.
_CAPTION_ROW_EMS = 2.2
_MARGIN_SHARE_WITHOUT_CAPTIONS = 0.03  # This leaves room for the ticks that mark dropped elements.
_MOST_MARGIN_SHARE = 0.44  # Two margins must leave some room for the lines.


class Arrangement(enum.Enum):
    """How the two sides are shown."""

    ROWS = "rows"  # The sides are two rows of captions, with the first side on top.
    COLUMNS = "columns"  # The sides are two columns of captions, with the first side on the left.
    POSITIONS = "positions"  # The sides are two rows without captions, above an axis of positions.


class Layout(NamedTuple):
    """How a diagram is drawn in axes of a certain size."""

    arrangement: Arrangement
    caption_font: float
    margin: float  # The room beyond each side, in units of the distance between the sides.


class Extent(NamedTuple):
    """How much a diagram has to show."""

    slots: int  # The number of slots on the longer side, and at least 1.
    has_captions: bool
    widest_caption_ems: float
    full_font: float  # The size of the captions' font if there is room enough.

    def figure_size(self) -> tuple[float, float]:
        """Returns the width and the height, in inches, of a figure that suits the diagram."""
        if not self.has_captions:
            return _INCHES_WITHOUT_CAPTIONS

        slot_ems = self.widest_caption_ems + _CAPTION_PADDING_EMS
        if self.slots <= _MOST_SPREAD_SLOTS:
            slot_ems = max(slot_ems, _SPREAD_SLOT_EMS)
        row_inches = _FRAME_INCHES + self.slots * slot_ems * self.full_font / _POINTS_PER_INCH
        if row_inches <= _MOST_ROW_INCHES:
            return max(row_inches, _LEAST_ROW_INCHES), _INCHES_ACROSS_ROWS

        both_captions_inches = 2 * self.widest_caption_ems * self.full_font / _POINTS_PER_INCH
        column_inches = _FRAME_INCHES + self.slots * _COLUMN_INCHES_PER_SLOT
        return _INCHES_BETWEEN_COLUMNS + both_captions_inches, min(column_inches, _MOST_COLUMN_INCHES)

    def layout(self, width_in_pixels: float, height_in_pixels: float, dpi: float) -> Layout:
        """Returns the layout for axes of the given size."""
        width = width_in_pixels * _POINTS_PER_INCH / dpi
        height = height_in_pixels * _POINTS_PER_INCH / dpi
        row_font = self._font_in_rows(width)
        column_font = self._font_in_columns(width, height)
        are_rows_too_small = row_font < max(_LEAST_FONT_SHARE_FOR_ROWS * column_font, _SMALLEST_LEGIBLE_FONT)
        font = column_font if are_rows_too_small else row_font

        shows_captions = self.has_captions and font >= _SMALLEST_LEGIBLE_FONT
        if not shows_captions:
            return Layout(Arrangement.POSITIONS, font, _margin(_MARGIN_SHARE_WITHOUT_CAPTIONS))
        if are_rows_too_small:
            column_width = (self.widest_caption_ems + _CAPTION_PADDING_EMS) * font
            return Layout(Arrangement.COLUMNS, font, _margin(column_width / width))
        row_height = _CAPTION_ROW_EMS * font
        return Layout(Arrangement.ROWS, font, _margin(row_height / height))

    def _font_in_rows(self, width: float) -> float:
        slot_width = width / self.slots
        font_that_fits_a_slot = slot_width / (self.widest_caption_ems + _LEAST_GAP_IN_A_ROW_EMS)
        return min(self.full_font, font_that_fits_a_slot)

    def _font_in_columns(self, width: float, height: float) -> float:
        slot_height = height / self.slots
        font_that_fits_a_slot = slot_height / _CAPTION_LINE_HEIGHT_EMS * _MOST_SQUEEZE_IN_A_COLUMN
        font_that_fits_the_width = _MOST_WIDTH_SHARE_OF_A_CAPTION * width / self.widest_caption_ems
        return min(self.full_font, font_that_fits_a_slot, font_that_fits_the_width)


def _margin(share: float) -> float:
    """Converts a margin from a share of the axes to units of the distance between the sides."""
    share = min(share, _MOST_MARGIN_SHARE)
    share_between_the_sides = 1 - 2 * share
    return share / share_between_the_sides
