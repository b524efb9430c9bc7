"""The consensus of sequences."""

from __future__ import annotations

import numpy as np

from .. import _core
from .._base.options import Elements, Key
from .._calls.batches import Collection
from .._calls.labelling import with_labels
from .._input import Input
from .._input.lazy import computed_with_rows
from .request import Request
from .result import Consensus


def consensus(
    sequences: Elements,
    *,
    weights: Elements | None = None,
    key: Key = None,
    exact: bool = False,
    time_limit: float | None = None,
) -> Consensus:
    """The ordering with the least total `distance` to the sequences: Kemeny's median.

    The default is a deterministic search, which is exact up to 20 elements and seldom misses the best ordering
    beyond that. If several orderings are equally good, it returns one of them.

    Parameters
    ----------
    sequences : collection of sequences
        As in `cdist`. All must have the same contents, repeats included. For ranks, ties or incomplete lists, use
        `ranks.consensus`.
    weights : sequence of float, optional
        A finite number for each sequence, 0 or more.
    key : callable, optional
        As in `distance`. The ordering has the elements of the first sequence, as they are before `key`.
    exact : bool
        If True, go on until the result is proven the best. This needs the extra ``exact``, and can take very long.
    time_limit : float, optional
        With `exact`, return the best ordering so far after this many seconds. If no proof is found, the time still goes
        into improving the ordering.

    Raises
    ------
    MismatchError
        If the contents differ.
    LimitError
        If a sequence has more than 10,000 elements.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.consensus(["aabb", "abab", "bbaa"])
    Consensus(ordering=['a', 'b', 'a', 'b'], distance=4.0, lower_bound=4.0, optimal=True)
    """
    sequences, weights = computed_with_rows(sequences, weights)
    request = Request(weights, exact, time_limit)
    collection = Collection.read("sequences", sequences)
    source = Input(tuple(collection.sequences), collection.name, key)
    checked_weights = request.weights(collection, "sequences")

    def search(labelled: _core.Labelled) -> _core.ConsensusDraft:
        return _core.ConsensusDraft.of_sequences(labelled, checked_weights, request.seconds_left())

    draft = with_labels(source, search, advice=lambda: _advice_for_different_contents(source))
    # The ordering lists the elements as they are before `key`. Without a key, `column` spares reading the others.
    first_sequence = source.column(0) if key is None else source.originals[0]
    result, _order = request.finish(draft, first_sequence.elements)
    return result


def _advice_for_different_contents(source: Input) -> str:
    if _has_repeats(source.label()):
        return (
            "with repeats too they have no consensus, so take the medoid: the one whose row of "
            'scipy.spatial.distance.squareform(pdist(sequences, unmatched="drop", drop_cost=1)) has the least sum'
        )
    return 'for lists of different items, use ranks.consensus(ranks.from_orderings(*lists, absent="missing"))'


def _has_repeats(labelled: _core.Labelled) -> bool:
    """Returns whether any sequence has an element twice. Missing values do not count, since they may be padding."""
    ends = np.cumsum(labelled.lengths)
    for labels in np.split(labelled.array(), ends):
        present_labels = labels[labels != labelled.missing]
        if len(np.unique(present_labels)) < len(present_labels):
            return True
    return False
