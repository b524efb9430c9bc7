"""The consensus of rank vectors."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _core
from .._base.errors import shown, too_many_items
from .._base.options import Elements
from .._consensus.request import Request
from .._consensus.result import Consensus
from .._input.lazy import computed_with_rows
from . import _reading, _votes
from ._checks import checked_numbers
from ._layout import Vectors
from ._options import axis_among


def consensus(
    rows: Elements,
    *,
    axis: int = 1,
    descending: bool = False,
    weights: Elements | None = None,
    exact: bool = False,
    time_limit: float | None = None,
) -> Consensus:
    """The order of the **columns** that contradicts the rows least, lowest rank first.

    If a row ranks two columns the other way round, that costs the row's weight. It costs nothing if the row ties the
    two columns, or has a missing value for either.

    A column with few values may therefore fit many places equally well. The ordering shows one of those places, and
    the result's ``places`` shows them all. The call warns if such a column is among the first ten and could be far
    lower. A column that no row ranks comes last, also with a warning.

    Parameters
    ----------
    rows : collection of rank vectors
        A list of vectors, a 2-D array or a table, with one row for each judge.
    axis : {1, 0}
        With 0, each column is a judge, and the rows are put in order.
    descending : bool
        If True, the highest value is the best, as with scores.
    weights, exact, time_limit
        As in `tauseq.consensus`.

    Returns
    -------
    Consensus
        Its ordering lists the items by their column names or index labels, if the table has any, and otherwise by
        their positions.

    Examples
    --------
    >>> import tauseq
    >>> votes = [[2, 1, 3], [1, 1, 2], [3, None, 1], [2, 1, None]]
    >>> tauseq.ranks.consensus(votes).ordering
    [1, 0, 2]
    >>> scores = [[0.2, 0.1], [0.9, 0.7], [0.5, 0.6]]
    >>> tauseq.ranks.consensus(scores, axis=0, descending=True).ordering
    [1, 2, 0]
    """
    if not isinstance(descending, int | np.integer | np.bool_):
        raise TypeError(
            f"descending must be True or False, not {shown(descending)}: where only some rankings put high values "
            "first, negate the others"
        )
    rows, weights = computed_with_rows(rows, weights)
    request = Request(weights, exact, time_limit)
    table = _reading.table(rows, "rows", axis_among(axis, dimensions=2, names="rows"))
    vote_weights = request.weights(table.as_collection(), f"{table.kind}s")
    [votes] = checked_numbers([table], None, allows_missing=True, are_votes=True)

    item_count = table.length_of(0)
    if item_count > _core.MOST_ITEMS:
        raise too_many_items(table.name_of(0))
    item_names = _item_names(table)
    gaps = _votes.gaps_of_items(votes, item_count)
    if gaps is not None:
        _votes.check_all_are_ranked(votes, gaps, item_names)

    side = votes.side(table.shape)
    draft = _core.ConsensusDraft.of_ranks(side, bool(descending), vote_weights, request.seconds_left())
    result, order = request.finish(draft, lambda: item_names)
    if gaps is not None:
        _votes.check_leaders(result, has_gaps=gaps[order] > 0)
    return result


def _item_names(table: Vectors) -> Sequence[Any]:
    """Returns what the ordering lists for each item: its index value if the table has an index, or its position."""
    if table.is_table and table.indexes.shared is not None:
        return list(table.indexes.shared)
    return range(table.length_of(0))
