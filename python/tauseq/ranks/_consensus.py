"""The consensus of rank vectors."""

from __future__ import annotations

from .. import _core
from .._base.errors import too_many_items
from .._base.options import Elements
from .._consensus.request import Request
from .._consensus.result import Consensus
from . import _checks, _reading


def consensus(
    rows: Elements, *, weights: Elements | None = None, exact: bool = False, time_limit: float | None = None
) -> Consensus:
    """The order of the **columns** that contradicts the rows least, lowest rank first.

    Each pair of columns that a row ranks the other way costs that row's weight. A pair that a row ties, or has a
    missing value for, costs nothing there. A column that no row ranks comes last, with a warning. For scores of which
    the highest is best, negate them first.

    Parameters
    ----------
    rows : collection of rank vectors
        A list of them, a 2-D array or a table, with one row for each judge.
    weights, exact, time_limit
        As in `tauseq.consensus`.

    Returns
    -------
    Consensus
        Its ordering lists the columns' positions, or their names for a DataFrame or other table.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.consensus([[2, 1, 3], [1, 1, 2], [3, None, 1], [2, 1, None]]).ordering
    [1, 0, 2]
    """
    request = Request(weights, exact, time_limit)
    table = _reading.rows(rows, "rows")
    numbers, vectors = request.weights(table, "rows"), _checks.labelled(table, None, "last")
    [items] = vectors[0].lengths
    if items > _core.MOST_ITEMS:
        raise too_many_items("rows[0]")
    draft = _core.ConsensusDraft.of_ranks(vectors, numbers, request.seconds_left())
    return request.finish(draft, lambda: table.item_names or range(items))
