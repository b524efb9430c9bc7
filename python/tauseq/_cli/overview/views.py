"""The texts: a view for each output of each document that there is room for. The page shows one view at a time."""

from collections.abc import Mapping, Sequence

from ..._texts.comparison import for_report
from ..._texts.figures import counted
from ..._texts.report import page, view
from . import grid
from .study import MOST_OUTPUTS_WITH_TEXTS, Study

# Long documents are cut down until at least this many of them fit.
_FEWEST_DOCUMENTS = 4
# A view's heading and its links to other documents take about this many bytes.
_HEADER_SIZE = 400


def documents_that_fit(study: Study, documents: Sequence[str], room: int) -> dict[str, list[str]]:
    """The first documents whose views fit in `room` bytes, each with those views."""
    allowance = room // min(len(documents), _FEWEST_DOCUMENTS)
    shown: dict[str, list[str]] = {}
    for document in documents:
        bodies = _bodies_within(study, document, allowance)
        room -= view.size_in_bytes(bodies) + _HEADER_SIZE * len(bodies)
        if room < 0 and shown:
            break
        shown[document] = bodies
    return shown


def html(study: Study, shown: Mapping[str, Sequence[str]]) -> str:
    documents = list(shown)
    sections = []
    for position, document in enumerate(documents):
        for index, body in enumerate(shown[document]):
            header = _header(study, documents, position, index) if study.has_folders else ""
            sections.append(f'<section class="view" id="{study.anchor(document, index)}">{header}{body}</section>\n')
    return f'<h2 id="texts">The texts</h2>{_explanation(study, len(shown))}<div class="views">{"".join(sections)}</div>'


def _explanation(study: Study, shown: int) -> str:
    sentences = []
    if shown < len(study.corpus.documents):
        sentences.append(
            f"This page has the texts of {counted(shown, 'document')}: those that cost the most {study.unit}s, and "
            "those that tell the outputs apart."
        )
    if len(study.outputs) > MOST_OUTPUTS_WITH_TEXTS:
        sentences.append(f"It has those of the first {MOST_OUTPUTS_WITH_TEXTS} outputs, and the others are left out.")
    return page.note(" ".join(sentences)) if sentences else ""


def _bodies_within(study: Study, document: str, allowance: int) -> list[str]:
    """A document's views, which together take at most `allowance` bytes."""
    comparisons = study.corpus.comparisons(document)
    compared = [for_report(comparisons[output]) for output in study.outputs[:MOST_OUTPUTS_WITH_TEXTS]]

    def bodies(share: float) -> list[str]:
        return [_body(study, document, index, each, share) for index, each in enumerate(compared)]

    return view.shrink_to_fit(allowance, bodies)


def _body(study: Study, document: str, index: int, compared: view.Compared, share: float) -> str:
    names = (study.names[index], study.reference_name)
    rendered = view.render(compared, names, study.anchor(document, index), share)
    body = _tabs(study, document, index) + rendered.verdict + rendered.details
    # A report of this pair alone has the whole share, so it would show more only if this one has less.
    if not rendered.is_complete and share < 1 and (command := study.command(document, [study.outputs[index]])):
        body += page.note(f"This command shows more of it: {command}")
    return body


def _tabs(study: Study, document: str, current: int) -> str:
    """Links to the same document under each output."""
    if len(study.outputs) == 1:
        return ""
    links = []
    for index, counts in enumerate(study.counts(document)[:MOST_OUTPUTS_WITH_TEXTS]):
        state = ' aria-current="true"' if index == current else ""
        label = f"{page.name(study.names[index])} {grid.figure(counts)}"
        links.append(f'<a href="#{study.anchor(document, index)}"{state}>{label}</a>')
    return f'<nav aria-label="Outputs">{" ".join(links)}</nav>'


def _header(study: Study, documents: Sequence[str], position: int, index: int) -> str:
    parts = [f"<h3>{page.name(documents[position])}</h3>", '<a href="#documents">All documents</a>']
    if position > 0:
        parts.append(f'<a href="#{study.anchor(documents[position - 1], index)}">Previous document</a>')
    if position + 1 < len(documents):
        parts.append(f'<a href="#{study.anchor(documents[position + 1], index)}">Next document</a>')
    return f"<header>{' '.join(parts)}</header>"
