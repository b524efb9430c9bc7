"""The table of every document, with its intact share under each output."""

from collections.abc import Collection, Sequence

from ..._texts.figures import Counts, counted, percent
from ..._texts.report import page
from . import choice
from .study import MOST_OUTPUTS_WITH_TEXTS, Study

# A browser takes about a second to lay out this many cells.
_MOST_GRID_CELLS = 20_000
# A cell gets the first of these CSS classes whose limit its intact share is below. Any other cell has no shade.
_LIMIT_BY_SHADE = {"bad": 0.5, "poor": 0.8, "fair": 0.95}


def documents_that_fit(study: Study, documents: Sequence[str], room: int) -> tuple[list[str], int]:
    """Returns the first `documents` whose rows fill `room` bytes, and about how many bytes those rows take.

    The last row may overrun `room`, so at least one document is listed.
    """
    most_rows = max(_MOST_GRID_CELLS // len(study.outputs), 1)
    listed: list[str] = []
    size = 0
    for document in documents[:most_rows]:
        # Which texts are shown depends on the room that the table leaves, so each row is measured as if without them.
        row = _row(study, document, is_shown=False)
        size += len(row.encode())
        listed.append(document)
        if size > room:
            break
    return listed, size


def html(study: Study, listed: Sequence[str], shown: Collection[str]) -> str:
    """Returns the table of the `listed` documents, under its heading. The page has the texts of those `shown`."""
    heading = '<h2 id="documents">Every document</h2>'
    note = page.note(_explanation(study, len(listed), len(shown)))
    head = page.table_head(_titles(study))
    rows = "".join(_row(study, document, is_shown=document in shown) for document in listed)
    table = f"<table>{head}<tbody>{rows}</tbody></table>"
    scrolling_box = f'<div class="grid" role="region" aria-label="Every document" tabindex="0">{table}</div>'
    return f"{heading}{note}{scrolling_box}"


def _titles(study: Study) -> list[str]:
    length_title = f"{study.unit}s <small>in the reference</small>"
    cost_title = f"{study.unit}s not intact"
    if len(study.outputs) > 1:
        cost_title += " <small>mean of the outputs</small>"
    return ["document", *map(page.name, study.names), length_title, cost_title]


def _explanation(study: Study, listed_count: int, shown_count: int) -> str:
    total = len(study.corpus.documents)
    sentences = [
        f"How much is intact in {counted(total, 'document')}.",
        f"The worst come first: those with the most {study.unit}s that are not intact.",
        "The stronger a cell's colour, the less is intact. An underlined figure leads to its texts.",
    ]
    if shown_count < total:
        not_shown = total - shown_count
        sentences.append(
            f"To keep this page small, the texts of {not_shown:,} of the {total:,} documents are left out. Open "
            "such a document's name for the command that shows it, to be run where this report was made."
        )
    if listed_count < total:
        left_out = counted(total - listed_count, "document")
        sentences.append(
            f"<strong>The table leaves out {left_out}</strong>: those with the fewest "
            f"{study.unit}s that are not intact. The option <code>--table FILE</code> saves the figures of all."
        )
    sentences.append('<a href="#texts">Skip to the texts</a>.')
    return " ".join(sentences)


def _row(study: Study, document: str, is_shown: bool) -> str:
    """Returns the row of `document`. If its texts are not shown, its name opens to a command that shows them."""
    name = page.name(document)
    if not is_shown:
        command = study.command(document, study.outputs)
        if command is None:
            command = "No output has this document."
        name = f"<details><summary>{name}</summary>{command}</details>"
    cells = [f'<th scope="row">{name}</th>']

    for index, counts in enumerate(study.counts(document)):
        has_view = is_shown and index < MOST_OUTPUTS_WITH_TEXTS
        anchor = study.anchor(document, index) if has_view else None
        cells.append(_cell(counts, anchor))

    reference_length = study.outputs[0].counts[document].length_b
    mean_cost = choice.cost(study, document) / len(study.outputs)
    cells.append(f"<td>{reference_length:,}</td>")
    cells.append(f"<td>{mean_cost:,.0f}</td>")
    return f"<tr>{''.join(cells)}</tr>\n"


def _cell(counts: Counts, anchor: str | None) -> str:
    """Returns the cell of one document under one output. It links to `anchor`, if there is a view to link to."""
    content = intact_figure(counts)
    if anchor is not None:
        content = f'<a href="#{anchor}">{content}</a>'
    for shade, limit in _LIMIT_BY_SHADE.items():
        if counts.intact < limit * counts.length_b:
            return f'<td class="{shade}">{content}</td>'
    return f"<td>{content}</td>"


def intact_figure(counts: Counts) -> str:
    """Writes the intact share of one document, or "empty" if the output has no words."""
    return "empty" if counts.is_empty else percent(counts.figures()["intact"])
