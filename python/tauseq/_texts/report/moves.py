"""The list of the passages that moved, each with links to its two places."""

from collections.abc import Sequence

from ..figures import counted
from . import page
from .marks import OUTPUT, REFERENCE, Mark, Marks
from .pane import Pane

_OPENING = 60  # This many characters of a passage are listed.


def html(marks: Marks, panes: Sequence[Pane], unit: str, reader_anchor: str) -> str:
    moved = [mark for mark in marks.largest_first if mark.has_moved]
    if not marks.total_moved:
        return '<div class="moves"><p>No passage moved.</p></div>'
    heading = f"{counted(marks.total_moved, 'passage')} moved."
    if len(moved) < marks.total_moved:
        heading += f" Only the largest {len(moved):,} are listed."
    elif len(moved) > 1:
        heading += " The largest comes first."
    titles = ("passage", f"{unit}s", "in the output", "in the reference")
    head = "".join(f'<th scope="col">{title}</th>' for title in titles)
    rows = "\n".join(_row(mark, panes) for mark in moved)
    return (
        f'<div class="moves"><p>{heading} <a href="#{reader_anchor}">Skip to the texts</a></p>'
        f'<div class="list"><table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div></div>'
    )


def _row(mark: Mark, panes: Sequence[Pane]) -> str:
    opening = page.text(_opening(panes[OUTPUT].text_of(mark)))
    cells = [f'<b class="badge">{mark.number}</b><bdi>{opening}</bdi>', f"{mark.matched:,}"]
    for side in (OUTPUT, REFERENCE):
        cells.append(f'<a href="#{mark.anchors[side]}">{panes[side].place_of(mark)}</a>')
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"


def _opening(passage: str) -> str:
    """How a passage begins, on one line. Invisible characters go, since a direction mark could lose its end here."""
    words = passage.split(maxsplit=_OPENING)[:_OPENING]
    line = "".join(filter(str.isprintable, " ".join(words)[: 2 * _OPENING]))
    if len(line) <= _OPENING:
        return line
    return line[: _OPENING + 1].rsplit(" ", 1)[0] + "…"
