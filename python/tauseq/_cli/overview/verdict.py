"""Which output is best and how sure that is: in a sentence, and in a table that explains its columns."""

import math

from ..._texts.figures import counted, percent
from ..._texts.report import page, summary
from .. import standings, wording
from .study import MOST_OUTPUTS_WITH_TEXTS, Study

_MOST_NAMES = 6  # A sentence counts the outputs that it would otherwise name.
_INTERVAL_MEANING = "how much less is intact than in the best; a range that includes 0 proves nothing"


def sentences(study: Study, style: standings.Style) -> str:
    caveats = standings.caveats(study.rows, style, len(study.corpus.documents))
    note = page.note(" ".join(caveats)) if caveats else ""
    return f'<p class="verdict">{_verdict(study)}</p>{note}'


def _verdict(study: Study) -> str:
    documents = counted(len(study.corpus.documents), "document")
    reference = page.name(study.reference_name)
    best = page.name(study.names[0])
    intact = study.rows[0].entry.figures["intact"]
    if math.isnan(intact):
        return f"The reference, {reference}, has no {study.unit}s in its {documents}, so there is no order to judge."
    if len(study.outputs) == 1:
        return (
            f"Over {documents}, <b>{percent(intact)}</b> of the reference, {reference}, comes through whole and in "
            f"reading order in {best}."
        )
    compared = f"Of {len(study.outputs):,} outputs whose reading order was compared with {reference} on {documents}"
    if intact == 0:
        return f"{compared}, none has any of the text intact."
    level = study.winners()
    winners = f"<b>{best}</b> is best" if len(level) == 1 else f"<b>{_listed(study, level, 'and')}</b> tie for best"
    return f"{compared}, {winners}, with {percent(intact)} of the text intact{_certainty(study, len(level))}."


def _certainty(study: Study, winners: int) -> str:
    """The end of the verdict, on the outputs that come after the first `winners`."""
    others = range(winners, len(study.rows))
    if not others or any(study.rows[index].interval is None for index in others):
        return ""
    alike = [index for index in others if study.rows[index].may_be_the_best]
    if alike:
        return f", but these data cannot tell {_listed(study, alike, 'or')} from {'it' if winners == 1 else 'them'}"
    subject = "the other" if len(others) == 1 else "each of the others"
    if len(study.corpus.documents) < standings.FEWEST_ITEMS_FOR_SURE_INTERVALS:
        return f", and {subject} seems worse"
    return f", and {subject} is worse at 95% confidence"


def _listed(study: Study, indexes: list[int], conjunction: str) -> str:
    names = [page.name(study.names[index]) for index in indexes]
    if len(names) > _MOST_NAMES:
        named = _MOST_NAMES - 1
        names[named:] = [f"{len(names) - named:,} others"]
    return wording.joined(names, conjunction)


def table(study: Study, style: standings.Style) -> str:
    cells = standings.table(study.rows, style)
    meanings = summary.meanings(study.unit) | {standings.INTERVAL_TITLE: _INTERVAL_MEANING}
    head = "".join(f'<th scope="col">{title} <small>{meanings[title]}</small></th>' for title in cells[0])
    rows = []
    for index, figures in enumerate(cells):
        row = "".join(_cell(title, value) for title, value in figures.items())
        rows.append(f'<tr><th scope="row">{_output(study, index)}</th>{row}</tr>\n')
    return (
        '<h2>Each output in figures</h2><table class="ranking"><thead>'
        f'<tr><th scope="col">output <small>ranked by intact</small></th>{head}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table>"
    )


def _cell(title: str, value: str) -> str:
    """On a narrow screen each cell shows its own title."""
    kind = ' class="wide"' if title == standings.INTERVAL_TITLE else ""
    return f'<td{kind} data-title="{title}">{value}</td>'


def _output(study: Study, index: int) -> str:
    name = page.name(study.names[index])
    if not study.has_folders and index < MOST_OUTPUTS_WITH_TEXTS:
        (document,) = study.corpus.documents
        name = f'<a href="#{study.anchor(document, index)}">{name}</a>'
    remarks = []
    if study.rows[index].has_low_coverage:
        remarks.append(standings.LOW_COVERAGE_REMARK)
    if empty := study.outputs[index].empty_documents():
        remarks.append(f"{counted(len(empty), 'document')} empty")
    remark = f" <strong>{', '.join(remarks)}</strong>" if remarks else ""
    return f"{index + 1}.&nbsp;{name}{remark}"
