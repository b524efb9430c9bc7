"""The list of the passages that moved, each with links to its two places."""

from collections.abc import Sequence

from ..figures import counted
from . import page
from .marks import OUTPUT, REFERENCE, Mark, Marks
from .pane import Pane

# The list shows at most this many characters of a passage: enough to know it by, and few enough for one row.
_MOST_LISTED_CHARACTERS = 60


def html(marks: Marks, panes: Sequence[Pane], unit: str, reader_anchor: str) -> str:
    """Lists the marked passages that moved. `reader_anchor` is the id of the two texts, which follow the list."""
    if marks.total_moved == 0:
        return '<div class="moves"><p>No passage moved.</p></div>'
    moved = [mark for mark in marks.largest_first if mark.has_moved]
    heading = f"{counted(marks.total_moved, 'passage')} moved."
    if len(moved) < marks.total_moved:
        heading += f" Only the largest {len(moved):,} are listed."
    elif len(moved) > 1:
        heading += " The largest comes first."
    skip_link = f'<a href="#{reader_anchor}">Skip to the texts</a>'

    head = page.table_head(["passage", f"{unit}s", "in the output", "in the reference"])
    rows = "\n".join(_row(mark, panes) for mark in moved)
    table = f"<table>{head}<tbody>{rows}</tbody></table>"
    return f'<div class="moves"><p>{heading} {skip_link}</p><div class="list">{table}</div></div>'


def _row(mark: Mark, panes: Sequence[Pane]) -> str:
    badge = f'<b class="badge">{mark.number}</b>'
    opening = _opening(panes[OUTPUT].text_of(mark))
    contents = [f"{badge}<bdi>{page.text(opening)}</bdi>", f"{mark.matched:,}"]
    for side in (OUTPUT, REFERENCE):
        place = panes[side].place_of(mark)
        contents.append(f'<a href="#{mark.anchors[side]}">{place}</a>')
    cells = "".join(f"<td>{content}</td>" for content in contents)
    return f"<tr>{cells}</tr>"


def _opening(passage: str) -> str:
    """Returns how `passage` begins, on one line, and cut after a word if that is possible."""
    limit = _MOST_LISTED_CHARACTERS
    # Each word has at least one character, so no more than `limit` words can be shown.
    words = passage.split(maxsplit=limit)[:limit]
    # Invisible characters are dropped, since the cut could part a direction mark from the mark that ends it. Taking
    # twice the limit leaves characters to spare for that.
    start = " ".join(words)[: 2 * limit]
    line = "".join(filter(str.isprintable, start))
    if len(line) <= limit:
        return line
    # The one character beyond the limit shows whether a word ends right at the limit.
    whole_words = line[: limit + 1].rsplit(" ", 1)[0]
    return f"{whole_words}…"
