"""From orderings to rank vectors."""

import numpy as np
from numpy.typing import NDArray

from .. import _slips
from .._errors import shown, warn
from .._explain import run
from .._input import Input
from .._options import Elements


def from_orderings(*orderings: Elements) -> NDArray[np.int64]:
    """Turn lists of items in order into rank vectors over all their items: one row for each list.

    The columns are the items in order of first appearance. Ranks start at 0, and the items that a list lacks
    are tied last in it, so ``distance(*from_orderings(a, b))`` is Fagin's distance between top-k lists.

    Raises
    ------
    ValueError
        If a list has an item twice.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.ranks.from_orderings("abc", "cd")
    array([[0, 1, 2, 3],
           [2, 2, 0, 1]])
    """
    source = Input(orderings, lambda index: f"orderings[{index}]")
    labels, lengths = run(source, lambda labelled: (labelled.array(), labelled.lengths))
    if len(orderings) == 1 and _slips.is_list_of_orderings(source.column(0)):
        warn(
            "from_orderings got one ordering, whose items look like orderings: to pass each, use from_orderings(*lists)"
        )
    lists = np.split(labels, np.cumsum(lengths, dtype=np.int64))[:-1]
    columns, items = np.full(int(labels.max(initial=0)) + 1, -1), 0
    for listed in lists:
        new = listed[columns[listed] < 0]
        columns[new] = np.arange(items, items + len(new))
        items += len(new)
    ranks = np.empty((len(lists), items), np.int64)
    for index, (row, listed) in enumerate(zip(ranks, (columns[each] for each in lists), strict=True)):
        row[:] = len(listed)
        row[listed] = places = np.arange(len(listed))
        if len(repeated := np.flatnonzero(row[listed] != places)):
            item = shown(source.columns[index].element(int(repeated[0])))
            raise ValueError(
                f"{source.name(index)} has {item} more than once, so it has no one rank: "
                "remove the repeats, or compare the sequences with tauseq.distance"
            )
    return ranks
