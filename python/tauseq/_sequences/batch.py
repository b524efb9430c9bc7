"""The functions of many sequences."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import shown
from .._base.options import UNMATCHED, BatchUnmatched, Elements, Key, Unmatched, check_choice, integer
from .._base.progress import Progress
from .._calls.batches import Batch, Collection, Schedule
from .._calls.faults import TO_DROP
from .batch_options import BatchOptions, read_both, read_paired
from .scores import Scores


def cdist(
    queries: Elements,
    choices: Elements,
    *,
    normalized: bool = False,
    key: Key = None,
    ngram: int = 1,
    unmatched: BatchUnmatched = "raise",
    drop_cost: int = 0,
    workers: int = 1,
    progress: Progress = False,
) -> NDArray[Any]:
    """The distance from each query to each choice.

    Parameters
    ----------
    queries, choices : collection of sequences
        An iterable of sequences, a column of lists, a pandas ``SeriesGroupBy``, or a 2-D array or DataFrame whose
        rows are the sequences.
    normalized : bool
        If True, give `normalized_distance` in place of `distance`.
    key, ngram, drop_cost, workers
        As in `distance`.
    unmatched : {"raise", "drop", "drop-approx", "drop-last", "inf"}
        As in `distance`. With "inf", the distance between two sequences whose contents differ is infinity.
    progress : bool or callable
        True shows a bar. A callable is called on the calling thread with ``(done, total)``, which are numbers of pairs.
        The pairs that "inf" skips are counted at the end.

    Returns
    -------
    ndarray of shape (len(queries), len(choices))
        The type is int64, or float64 with ``normalized=True`` or ``unmatched="inf"``.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.cdist(["abc", "cba"], ["abc", "bac", "cab"])
    array([[0, 1, 2],
           [3, 2, 1]])
    """
    options = BatchOptions(normalized, key, ngram, unmatched, drop_cost, workers, progress)
    rows, columns = read_both("queries", queries, "choices", choices)
    return options.matrix(rows, columns)


def pdist(
    sequences: Elements,
    *,
    normalized: bool = False,
    key: Key = None,
    ngram: int = 1,
    unmatched: BatchUnmatched = "raise",
    drop_cost: int = 0,
    workers: int = 1,
    progress: Progress = False,
) -> NDArray[Any]:
    """The distance between every two sequences, as a condensed matrix in SciPy's order.

    The options are those of `cdist`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.pdist(["abc", "bac", "cba"])
    array([1, 3, 2])
    """
    options = BatchOptions(normalized, key, ngram, unmatched, drop_cost, workers, progress)
    batch = Batch(Collection.read("sequences", sequences))
    cells = options.measure(batch, _core.Labelled.matrix)
    return cells.view(options.dtype)


def paired(
    first: Elements,
    second: Elements,
    *,
    normalized: bool = False,
    key: Key = None,
    ngram: int = 1,
    unmatched: BatchUnmatched = "raise",
    drop_cost: int = 0,
    workers: int = 1,
    progress: Progress = False,
) -> NDArray[Any]:
    """The distance from each ``first[i]`` to ``second[i]``. The options are those of `cdist`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.paired(["ab", "xyz"], ["ba", "zyx"])
    array([1, 3])
    """
    options = BatchOptions(normalized, key, ngram, unmatched, drop_cost, workers, progress)
    return options.paired(read_paired(first, second))


def scores(
    first: Elements,
    second: Elements,
    *,
    key: Key = None,
    ngram: int = 1,
    unmatched: Unmatched = "raise",
    workers: int = 1,
    progress: Progress = False,
) -> Scores:
    """Score a corpus, by comparing each ``first[i]`` with ``second[i]``.

    Besides the distances, the result has the figures that are needed to judge them, such as how many elements matched.

    `key`, `ngram`, `unmatched`, `workers` and `progress` are as in `cdist`, except that `unmatched` cannot be "inf". A
    string is a sequence of characters, so split sentences to compare their words.

    Examples
    --------
    >>> import tauseq
    >>> outputs = [["he", "home", "went"], ["hi"]]
    >>> references = [["he", "went", "home"], ["hello"]]
    >>> found = tauseq.scores(outputs, references, unmatched="drop")
    >>> found.distance.tolist(), found.matched.tolist()
    ([1, 0], [3, 0])
    >>> found.summary()["coverage_b"]
    0.75
    """
    check_choice("unmatched", unmatched, UNMATCHED)
    options = BatchOptions(key=key, ngram=ngram, unmatched=unmatched, workers=workers, progress=progress)
    batch = read_paired(first, second)
    arrays = options.measure(batch, _core.Labelled.scores, TO_DROP)
    return Scores(*arrays)


def nearest(
    queries: Elements,
    choices: Elements,
    k: int = 1,
    *,
    normalized: bool = False,
    key: Key = None,
    ngram: int = 1,
    unmatched: BatchUnmatched = "raise",
    drop_cost: int = 0,
    workers: int = 1,
    progress: Progress = False,
) -> tuple[NDArray[np.int64], NDArray[Any]]:
    """Each query's `k` nearest choices, without ever holding the whole matrix. The options are those of `cdist`.

    Returns
    -------
    indices, distances : ndarray of shape (len(queries), k)
        Each row is sorted by distance and then by index. If fewer than `k` choices are at a finite distance, the
        remaining slots have the index −1 and the distance infinity.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.nearest(["tea"], ["ate", "tee", "eta"], k=3, unmatched="inf")
    (array([[ 2,  0, -1]]), array([[ 1.,  2., inf]]))
    """
    options = BatchOptions(normalized, key, ngram, unmatched, drop_cost, workers, progress)
    k = integer("k", k)
    rows, columns = read_both("queries", queries, "choices", choices)
    if not 0 <= k <= len(columns):
        raise ValueError(f"k must be from 0 to the number of choices, which is {len(columns)}, not {shown(k)}")

    def find_nearest(
        labelled: _core.Labelled, schedule: Schedule, options: BatchOptions
    ) -> tuple[NDArray[np.int64], NDArray[np.uint64]]:
        return labelled.nearest(schedule, options, k)

    indices, cells = options.measure(Batch(rows, columns), find_nearest)
    distances: NDArray[Any] = cells.view(options.dtype)
    if options.dtype is np.float64:
        distances[indices < 0] = np.inf
    return indices.reshape(len(rows), k), distances.reshape(len(rows), k)
