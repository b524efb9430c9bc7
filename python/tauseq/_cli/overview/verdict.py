"""Which output is best and how sure that is: in a sentence, and in a table that explains its columns."""

import math

from ..._texts.figures import counted, percent
from ..._texts.report import page, summary
from .. import standings, wording
from .study import MOST_OUTPUTS_WITH_TEXTS, Study

# A list of more outputs than this ends in a count, as in "and 3 others", so that the verdict stays readable.
_MOST_NAMES_IN_VERDICT = 6
_INTERVAL_MEANING = "how much less is intact than in the best; a range that includes 0 proves nothing"


def sentences(study: Study, style: standings.Style) -> str:
    """Returns the verdict, and under it any reasons to doubt it."""
    verdict = f'<p class="verdict">{_verdict(study)}</p>'
    caveats = standings.caveats(study.rows, style, len(study.corpus.documents))
    if not caveats:
        return verdict
    return verdict + page.note(" ".join(caveats))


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
    winners = study.winners()
    winner_names = _listed(study, winners, "and")
    claim = "is best" if len(winners) == 1 else "tie for best"
    certainty = _certainty(study, winner_count=len(winners))
    return f"{compared}, <b>{winner_names}</b> {claim}, with {percent(intact)} of the text intact{certainty}."


def _certainty(study: Study, winner_count: int) -> str:
    """Returns the end of the verdict, which says how sure it is that the outputs after the winners are worse."""
    others = range(winner_count, len(study.rows))
    if not others or any(study.rows[index].interval is None for index in others):
        return ""
    alike = [index for index in others if study.rows[index].may_be_the_best]
    if alike:
        alike_names = _listed(study, alike, "or")
        the_winners = "it" if winner_count == 1 else "them"
        return f", but these data cannot tell {alike_names} from {the_winners}"
    subject = "the other" if len(others) == 1 else "each of the others"
    if len(study.corpus.documents) < standings.FEWEST_ITEMS_FOR_SURE_INTERVALS:
        return f", and {subject} seems worse"
    return f", and {subject} is worse at 95% confidence"


def _listed(study: Study, indexes: list[int], conjunction: str) -> str:
    """Lists the names of the outputs at `indexes`, as HTML."""
    names = [page.name(study.names[index]) for index in indexes]
    if len(names) > _MOST_NAMES_IN_VERDICT:
        # The count takes the place of the last name.
        named_count = _MOST_NAMES_IN_VERDICT - 1
        other_count = len(names) - named_count
        names = [*names[:named_count], f"{other_count:,} others"]
    return wording.joined(names, conjunction)


def table(study: Study, style: standings.Style) -> str:
    """Returns the table with a row of figures for each output, under its heading."""
    figures_by_output = standings.table(study.rows, style)
    meanings = summary.meanings(study.unit)
    meanings[standings.INTERVAL_TITLE] = _INTERVAL_MEANING
    figure_titles = [f"{title} <small>{meanings[title]}</small>" for title in figures_by_output[0]]
    head = page.table_head(["output <small>ranked by intact</small>", *figure_titles])

    rows = ""
    for index, figures in enumerate(figures_by_output):
        name_cell = f'<th scope="row">{_place_and_name(study, index)}</th>'
        figure_cells = "".join(_cell(title, value) for title, value in figures.items())
        rows += f"<tr>{name_cell}{figure_cells}</tr>\n"
    heading = "<h2>Each output in figures</h2>"
    return f'{heading}<table class="ranking">{head}<tbody>{rows}</tbody></table>'


def _cell(title: str, value: str) -> str:
    """Returns one figure's cell. It carries its `title`, which a narrow screen shows in place of the table's head."""
    if title == standings.INTERVAL_TITLE:
        return f'<td class="wide" data-title="{title}">{value}</td>'
    return f'<td data-title="{title}">{value}</td>'


def _place_and_name(study: Study, index: int) -> str:
    """Returns the start of the row of the output at `index`: its place, its name, and any remarks on it."""
    name = page.name(study.names[index])
    # Without folders the page has no table of documents, so the names lead to the texts.
    if not study.has_folders and index < MOST_OUTPUTS_WITH_TEXTS:
        (document,) = study.corpus.documents
        name = f'<a href="#{study.anchor(document, index)}">{name}</a>'
    content = f"{index + 1}.&nbsp;{name}"

    remarks = []
    if study.rows[index].has_low_coverage:
        remarks.append(standings.LOW_COVERAGE_REMARK)
    empty_count = len(study.outputs[index].empty_documents())
    if empty_count > 0:
        remarks.append(f"{counted(empty_count, 'document')} empty")
    if remarks:
        content += f" <strong>{', '.join(remarks)}</strong>"
    return content
