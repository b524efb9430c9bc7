"""The report for folders or several outputs.

| Part of the page | Made in |
|---|---|
| The verdict, and the table of outputs | `verdict` |
| The chart between those two | `chart` |
| The table of every document | `grid` |
| The texts of as many documents as fit | `views`, in the order that `choice` gives |

All of them read the results from a `study.Study`.
"""

from collections.abc import Sequence

from ..._texts.figures import counted
from ..._texts.report import page
from .. import standings
from . import chart, choice, grid, verdict, views
from .study import Study

# The tables and the texts may take this many bytes, so that the page stays below 5 MB and can be sent by mail.
_ROOM = 4_000_000
_ROOM_FOR_GRID = 2_500_000


def html(study: Study, style: standings.Style, warnings: Sequence[str]) -> str:
    parts = [verdict.sentences(study, style), page.warnings(warnings), chart.html(study), verdict.table(study, style)]
    listed, grid_size = grid.documents_that_fit(study, choice.worst_first(study), _ROOM_FOR_GRID)
    shown = views.documents_that_fit(study, choice.most_telling_first(study, listed), _ROOM - grid_size)
    # The texts stand in the table's order.
    shown = {document: shown[document] for document in listed if document in shown}
    if study.has_folders:
        parts.append(grid.html(study, listed, shown.keys()))
    parts.append(views.html(study, shown))

    subject = study.names[0] if len(study.outputs) == 1 else counted(len(study.outputs), "output")
    return page.whole(f"{subject} against {study.reference_name}", "\n".join(parts), study.paths)
