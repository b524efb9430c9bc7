"""The texts: a view for each output of each document that there is room for. The page shows one view at a time."""

from collections.abc import Mapping, Sequence

from ..._texts.comparison import for_report
from ..._texts.figures import counted
from ..._texts.report import page, view
from . import grid
from .study import MOST_OUTPUTS_WITH_TEXTS, Study

# Long documents are cut down until at least this many of them fit, so that one document cannot take the whole page.
_FEWEST_SHOWN_DOCUMENTS = 4
# A view's heading and its links to other documents take about this many bytes.
_VIEW_HEADER_BYTES = 400


def documents_that_fit(study: Study, documents: Sequence[str], room: int) -> dict[str, list[str]]:
    """Returns the first `documents` whose views fit in `room` bytes, each with the bodies of its views.

    The first document is shown even if it does not fit. `html` adds the headers, once it knows each view's neighbours.
    """
    most_bytes_per_document = room // min(len(documents), _FEWEST_SHOWN_DOCUMENTS)
    room_left = room
    shown: dict[str, list[str]] = {}
    for document in documents:
        bodies = _bodies(study, document, most_bytes_per_document)
        room_left -= view.size_in_bytes(bodies) + _VIEW_HEADER_BYTES * len(bodies)
        if room_left < 0 and shown:
            break
        shown[document] = bodies
    return shown


def html(study: Study, shown: Mapping[str, Sequence[str]]) -> str:
    """Returns all views, under their heading. `shown` has the bodies that `documents_that_fit` gave."""
    documents = list(shown)
    sections = []
    for position, document in enumerate(documents):
        for index, body in enumerate(shown[document]):
            header = _header(study, documents, position, index) if study.has_folders else ""
            anchor = study.anchor(document, index)
            sections.append(f'<section class="view" id="{anchor}">{header}{body}</section>\n')
    heading = '<h2 id="texts">The texts</h2>'
    note = _note_of_omissions(study, len(shown))
    all_views = "".join(sections)
    return f'{heading}{note}<div class="views">{all_views}</div>'


def _note_of_omissions(study: Study, shown_count: int) -> str:
    """Says which documents and outputs have their texts in the page, or nothing if all have."""
    sentences = []
    if shown_count < len(study.corpus.documents):
        documents = counted(shown_count, "document")
        sentences.append(
            f"This page has the texts of {documents}: those that cost the most {study.unit}s, and "
            "those that tell the outputs apart."
        )
    if len(study.outputs) > MOST_OUTPUTS_WITH_TEXTS:
        sentences.append(f"It has those of the first {MOST_OUTPUTS_WITH_TEXTS} outputs, and the others are left out.")
    if not sentences:
        return ""
    return page.note(" ".join(sentences))


def _bodies(study: Study, document: str, most_bytes: int) -> list[str]:
    """Returns the bodies of the views of `document`, cut down until together they take at most `most_bytes`."""
    comparisons = study.corpus.comparisons(document)
    compared_by_output = [for_report(comparisons[output]) for output in study.outputs[:MOST_OUTPUTS_WITH_TEXTS]]

    def make_bodies(share: float) -> list[str]:
        return [_body(study, document, index, compared, share) for index, compared in enumerate(compared_by_output)]

    return view.shrink_to_fit(most_bytes, make_bodies)


def _body(study: Study, document: str, index: int, compared: view.Compared, share: float) -> str:
    """Returns the view of `document` under the output at `index`, which may fill `share` of a page's room."""
    names = (study.names[index], study.reference_name)
    rendered = view.render(compared, names, prefix=study.anchor(document, index), share=share)
    body = _tabs(study, document, index) + rendered.verdict + rendered.details
    # A report of this pair alone has a share of 1, so it would show more only if this view has a smaller share.
    if not rendered.is_complete and share < 1:
        command = study.command(document, [study.outputs[index]])
        if command is not None:
            body += page.note(f"This command shows more of it: {command}")
    return body


def _tabs(study: Study, document: str, current_index: int) -> str:
    """Returns the links to `document` under each output."""
    if len(study.outputs) == 1:
        return ""
    links = []
    for index, counts in enumerate(study.counts(document)[:MOST_OUTPUTS_WITH_TEXTS]):
        attributes = f'href="#{study.anchor(document, index)}"'
        if index == current_index:
            attributes += ' aria-current="true"'
        caption = f"{page.name(study.names[index])} {grid.intact_figure(counts)}"
        links.append(f"<a {attributes}>{caption}</a>")
    content = " ".join(links)
    return f'<nav aria-label="Outputs">{content}</nav>'


def _header(study: Study, documents: Sequence[str], position: int, index: int) -> str:
    """Names the document at `position` in `documents`, and links to its neighbours under the output at `index`."""
    parts = [f"<h3>{page.name(documents[position])}</h3>", '<a href="#documents">All documents</a>']
    if position > 0:
        previous_anchor = study.anchor(documents[position - 1], index)
        parts.append(f'<a href="#{previous_anchor}">Previous document</a>')
    if position + 1 < len(documents):
        next_anchor = study.anchor(documents[position + 1], index)
        parts.append(f'<a href="#{next_anchor}">Next document</a>')
    content = " ".join(parts)
    return f"<header>{content}</header>"
