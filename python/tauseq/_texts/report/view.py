"""One comparison as a part of a page: its verdict and figures, what moved, and the two texts side by side."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..figures import Counts
from ..sides import Side, fates
from . import diagram, looks, moves, page, summary
from .marks import OUTPUT, REFERENCE, Marks
from .pane import Pane

# These three limits are for a view that has a page to itself. They trade how much of long texts is shown against a
# page that opens quickly. The characters are counted for each text, and include its tags.
_MOST_PANE_CHARACTERS = 300_000
_MOST_MARKED_PASSAGES = 2_000
_MOST_VIEW_BYTES = 3_000_000
# With less than this share of a page's characters and passages, a view would show too little to be of use.
_LEAST_SHARE_OF_ROOM = 1 / 256
# Each try at least halves the share. That ends the search soon, even if much of the size does not depend on the share.
_MOST_SHARE_KEPT_PER_TRY = 0.5

# The buttons do nothing without the page's script, so they are hidden until the script shows them.
_STEP_BUTTONS = (
    '<p class="steps" hidden><button data-step="-1">Previous break <kbd>P</kbd></button> '
    '<button data-step="1">Next break <kbd>N</kbd></button> <output></output></p>'
)


class Compared(NamedTuple):
    """All that a view needs of a `TextComparison`."""

    sides: Sequence[Side]
    moved: Sequence[bool]  # For each passage in the order of the output, whether it moved.
    counts: Counts
    unit: str


class View(NamedTuple):
    """One comparison as HTML. It comes in two parts, so that a page can put its warnings between them."""

    verdict: str
    details: str
    is_complete: bool  # Whether all text is shown, and all passages are marked.


def render(compared: Compared, names: Sequence[str], prefix: str = "", share: float = 1.0) -> View:
    """Makes a view that may fill `share` of a page's room. `prefix` sets its ids apart from other views' ids."""
    sides, moved, counts, unit = compared
    most_passages = int(share * _MOST_MARKED_PASSAGES)
    room = int(share * _MOST_PANE_CHARACTERS)
    marks = Marks(sides, moved, prefix, most_passages)
    reference_fates = fates(*sides)
    output_looks = looks.of_output_words(sides[OUTPUT])
    panes = [
        Pane(OUTPUT, sides[OUTPUT], output_looks, marks.largest_first, unit, room),
        Pane(REFERENCE, sides[REFERENCE], reference_fates, marks.largest_first, unit, room),
    ]

    reader_anchor = f"{prefix}texts"
    parts = [summary.tiles(counts, unit)]
    if marks.total > 0:
        ribbons = diagram.html(marks, max(counts.length_a, counts.length_b), most_passages)
        list_of_moves = moves.html(marks, panes, unit, reader_anchor)
        parts.append(f'<div class="order">{ribbons}{list_of_moves}</div>')
    parts.append(summary.legend(reference_fates, unit))
    are_all_marked = marks.total <= most_passages
    if not are_all_marked:
        marked = f"Only the largest {most_passages:,} of {marks.total:,} passages are marked"
        parts.append(page.note(f"{marked}. The buttons below skip the breaks of the others, and do not count them."))
    parts.append(_reader(panes, names, reader_anchor, has_breaks=counts.breaks > 0))

    verdict = summary.verdict(counts, reference_fates, names, unit)
    is_all_text_shown = all(pane.characters_left_out == 0 for pane in panes)
    return View(verdict, "\n".join(parts), is_complete=are_all_marked and is_all_text_shown)


def _reader(panes: Sequence[Pane], names: Sequence[str], anchor: str, has_breaks: bool) -> str:
    """Sets the two texts side by side, under the buttons that step through the breaks."""
    buttons = _STEP_BUTTONS if has_breaks else ""
    texts = "".join(pane.html(name) for pane, name in zip(panes, names, strict=True))
    return f'<div class="reader" id="{anchor}">{buttons}<div class="sides">{texts}</div></div>'


def shrink_to_fit(most_bytes: int, make_parts: Callable[[float], list[str]]) -> list[str]:
    """Calls `make_parts` with ever smaller shares of a page's room, until the parts take at most `most_bytes`.

    The parts for the least share are returned even if they are too large.
    """
    share = 1.0
    parts = make_parts(share)
    while size_in_bytes(parts) > most_bytes and share > _LEAST_SHARE_OF_ROOM:
        fitting_fraction = most_bytes / size_in_bytes(parts)
        share *= min(fitting_fraction, _MOST_SHARE_KEPT_PER_TRY)
        share = max(share, _LEAST_SHARE_OF_ROOM)
        parts = make_parts(share)
    return parts


def size_in_bytes(parts: Sequence[str]) -> int:
    return sum(len(part.encode()) for part in parts)


def as_page(compared: Compared, names: Sequence[str], warnings: Sequence[str] = ()) -> str:
    """Returns a whole page that has this one comparison. `names` are the output's and the reference's."""
    output, reference = page.without_shared_folder(names)
    body = _body_of_own_page(compared, (output, reference), warnings)
    return page.whole(f"{output} against {reference}", body, names)


def as_frame(compared: Compared) -> str:
    """Returns the comparison for a notebook to show."""
    body = _body_of_own_page(compared, names=("a", "b"), warnings=())
    return page.framed(body)


def _body_of_own_page(compared: Compared, names: Sequence[str], warnings: Sequence[str]) -> str:
    def make_parts(share: float) -> list[str]:
        view = render(compared, names, share=share)
        return [view.verdict, page.warnings(warnings), view.details]

    return "".join(shrink_to_fit(_MOST_VIEW_BYTES, make_parts))
