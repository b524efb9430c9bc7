"""The report for folders or several outputs.

| Part of the page | Made in |
|---|---|
| The verdict, and the table of outputs | `verdict` |
| The chart of the intact shares | `chart` |
| The table of every document | `grid` |
| The texts of as many documents as fit | `views`, in the order that `choice` gives |

All parts read the results from a `study.Study`.
"""

from collections.abc import Sequence

from ..._texts.figures import counted
from ..._texts.report import page
from .. import standings
from . import chart, choice, grid, verdict, views
from .study import Study

# The tables and the texts may take this many bytes, so that the page stays below 5 MB and can be sent by mail.
_MOST_OVERVIEW_BYTES = 4_000_000
# The table of every document may take this many of those bytes, so that some room is always left for the texts.
_MOST_GRID_BYTES = 2_500_000


def html(study: Study, style: standings.Style, warnings: Sequence[str]) -> str:
    """Returns the whole page."""
    parts = [verdict.sentences(study, style), page.warnings(warnings), chart.html(study), verdict.table(study, style)]

    # The `listed` documents get a row in the table, and the `shown` documents among them also get their texts.
    listed, grid_bytes = grid.documents_that_fit(study, choice.worst_first(study), _MOST_GRID_BYTES)
    most_telling_first = choice.most_telling_first(study, listed)
    views_by_document = views.documents_that_fit(study, most_telling_first, _MOST_OVERVIEW_BYTES - grid_bytes)
    # The texts stand in the table's order.
    shown = {document: views_by_document[document] for document in listed if document in views_by_document}
    if study.has_folders:
        parts.append(grid.html(study, listed, shown.keys()))
    parts.append(views.html(study, shown))

    subject = study.names[0] if len(study.outputs) == 1 else counted(len(study.outputs), "output")
    return page.whole(f"{subject} against {study.reference_name}", "\n".join(parts), study.paths)
