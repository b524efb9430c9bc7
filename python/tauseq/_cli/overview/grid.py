"""The table of every document, with its intact share under each output."""

from collections.abc import Collection, Sequence

from ..._texts.figures import Counts, counted, percent
from ..._texts.report import page
from . import choice
from .study import MOST_OUTPUTS_WITH_TEXTS, Study

# A browser takes about a second to lay out this many cells.
_MOST_CELLS = 20_000
# A cell gets the first shade whose limit its share is below.
_SHADES = {"bad": 0.5, "poor": 0.8, "fair": 0.95}


def documents_that_fit(study: Study, documents: Sequence[str], room: int) -> tuple[list[str], int]:
    """The first documents whose rows fit in `room` bytes, and about how many bytes those take."""
    most_rows = max(_MOST_CELLS // len(study.outputs), 1)
    listed: list[str] = []
    size = 0
    for document in documents[:most_rows]:
        size += len(_row(study, document, is_shown=False).encode())
        listed.append(document)
        if size > room:
            break
    return listed, size


def html(study: Study, listed: Sequence[str], shown: Collection[str]) -> str:
    """`shown` are the documents whose texts the page has."""
    spoilt = f"{study.unit}s not intact"
    if len(study.outputs) > 1:
        spoilt += " <small>mean of the outputs</small>"
    titles = ["document", *map(page.name, study.names), f"{study.unit}s <small>in the reference</small>", spoilt]
    head = "".join(f'<th scope="col">{title}</th>' for title in titles)
    rows = "".join(_row(study, document, document in shown) for document in listed)
    return (
        f'<h2 id="documents">Every document</h2>{page.note(_explanation(study, len(listed), len(shown)))}'
        '<div class="grid" role="region" aria-label="Every document" tabindex="0">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div>"
    )


def _explanation(study: Study, listed: int, shown: int) -> str:
    total = len(study.corpus.documents)
    sentences = [
        f"How much is intact in {counted(total, 'document')}.",
        f"The worst come first: those with the most {study.unit}s that are not intact.",
        "The stronger a cell's colour, the less is intact. An underlined figure leads to its texts.",
    ]
    if shown < total:
        sentences.append(
            f"To keep this page small, the texts of {total - shown:,} of the {total:,} documents are left out. Open "
            "such a document's name for the command that shows it, to be run where this report was made."
        )
    if listed < total:
        sentences.append(
            f"<strong>The table leaves out {counted(total - listed, 'document')}</strong>: those with the fewest "
            f"{study.unit}s that are not intact. The option <code>--table FILE</code> saves the figures of all."
        )
    sentences.append('<a href="#texts">Skip to the texts</a>.')
    return " ".join(sentences)


def _row(study: Study, document: str, is_shown: bool) -> str:
    name = page.name(document)
    if not is_shown:
        command = study.command(document, study.outputs) or "No output has this document."
        name = f"<details><summary>{name}</summary>{command}</details>"
    cells = []
    for index, counts in enumerate(study.counts(document)):
        has_view = is_shown and index < MOST_OUTPUTS_WITH_TEXTS
        cells.append(_cell(counts, study.anchor(document, index) if has_view else None))
    length = study.outputs[0].counts[document].length_b
    mean_cost = choice.cost(study, document) / len(study.outputs)
    return f'<tr><th scope="row">{name}</th>{"".join(cells)}<td>{length:,}</td><td>{mean_cost:,.0f}</td></tr>\n'


def _cell(counts: Counts, anchor: str | None) -> str:
    content = figure(counts)
    if anchor is not None:
        content = f'<a href="#{anchor}">{content}</a>'
    for shade, limit in _SHADES.items():
        if counts.intact < limit * counts.length_b:
            return f'<td class="{shade}">{content}</td>'
    return f"<td>{content}</td>"


def figure(counts: Counts) -> str:
    return "empty" if counts.is_empty else percent(counts.figures()["intact"])
