"""One comparison as a part of a page: its verdict and figures, what moved, and the two texts side by side."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..figures import Counts
from ..sides import Fate, Side, fates
from . import diagram, moves, page, summary
from .marks import OUTPUT, REFERENCE, Marks
from .pane import Pane

# A view that has a page to itself shows this many characters of each text, its tags included. It marks this many
# passages, and takes at most this many bytes.
_CHARACTERS = 300_000
_PASSAGES = 2_000
_BYTES = 3_000_000
# With less than this share of that room, a view would show too little to be of use.
_LEAST_SHARE = 1 / 256

# The page's script shows these, since they do nothing without it.
_BUTTONS = (
    '<p class="steps" hidden><button data-step="-1">Previous break <kbd>P</kbd></button> '
    '<button data-step="1">Next break <kbd>N</kbd></button> <output></output></p>'
)


class Compared(NamedTuple):
    """All that a view needs of a `TextComparison`."""

    sides: Sequence[Side]
    moved: Sequence[bool]  # This has an item for each passage, in the order of the output.
    counts: Counts
    unit: str


class View(NamedTuple):
    verdict: str
    details: str
    is_complete: bool  # It is false if text was left out, or passages were left unmarked.


def render(compared: Compared, names: Sequence[str], prefix: str = "", share: float = 1.0) -> View:
    """`prefix` sets the view's ids apart from others in its page, and it may fill this share of a page's room."""
    sides, moved, counts, unit = compared
    most_passages = int(share * _PASSAGES)
    room = int(share * _CHARACTERS)
    marks = Marks(sides, moved, prefix, most_passages)
    reference_looks = fates(*sides)
    # Extra text looks like a typo, since neither is a fault where it stands.
    output_looks = np.where(sides[OUTPUT].owners < 0, Fate.TYPO, Fate.MATCHED).astype(np.uint8)
    panes = [
        Pane(OUTPUT, sides[OUTPUT], output_looks, marks.largest_first, unit, room),
        Pane(REFERENCE, sides[REFERENCE], reference_looks, marks.largest_first, unit, room),
    ]

    reader_anchor = f"{prefix}texts"
    parts = [summary.tiles(counts, unit)]
    if marks.total:
        ribbons = diagram.html(marks, max(counts.length_a, counts.length_b), most_passages)
        parts.append(f'<div class="order">{ribbons}{moves.html(marks, panes, unit, reader_anchor)}</div>')
    parts.append(summary.legend(reference_looks, unit))
    are_all_marked = marks.total <= most_passages
    if not are_all_marked:
        marked = f"Only the largest {most_passages:,} of {marks.total:,} passages are marked"
        parts.append(page.note(f"{marked}. The buttons below skip the breaks of the others, and do not count them."))
    buttons = _BUTTONS if counts.breaks else ""
    texts = "".join(pane.html(name) for pane, name in zip(panes, names, strict=True))
    parts.append(f'<div class="reader" id="{reader_anchor}">{buttons}<div class="sides">{texts}</div></div>')

    is_complete = are_all_marked and not any(pane.left_out for pane in panes)
    return View(summary.verdict(counts, reference_looks, names, unit), "\n".join(parts), is_complete)


def within(allowance: int, make: Callable[[float], list[str]]) -> list[str]:
    """What `make` gives for a share of the room. That is lowered until the parts take at most `allowance` bytes."""
    share = 1.0
    parts = make(share)
    while size(parts) > allowance and share > _LEAST_SHARE:
        # At least halving it ends the search soon, even if much of the size does not depend on the share.
        share = max(share * min(allowance / size(parts), 0.5), _LEAST_SHARE)
        parts = make(share)
    return parts


def size(parts: Sequence[str]) -> int:
    return sum(len(part.encode()) for part in parts)


def as_page(compared: Compared, names: Sequence[str], warnings: Sequence[str] = ()) -> str:
    output, reference = page.without_shared_folder(names)
    return page.whole(f"{output} against {reference}", _alone(compared, (output, reference), warnings), names)


def as_frame(compared: Compared) -> str:
    return page.framed(_alone(compared, ("a", "b"), ()))


def _alone(compared: Compared, names: Sequence[str], warnings: Sequence[str]) -> str:
    def parts(share: float) -> list[str]:
        view = render(compared, names, share=share)
        return [view.verdict, page.warnings(warnings), view.details]

    return "".join(within(_BYTES, parts))
