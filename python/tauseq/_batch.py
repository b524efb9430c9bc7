"""The functions of many sequences."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core, _slips
from ._errors import shown
from ._explain import run
from ._input import Input
from ._input.containers import read_collection
from ._options import (
    UNMATCHED,
    BatchUnmatched,
    Elements,
    Key,
    check_choice,
    check_key,
    cost_per_drop,
    integer,
    threads,
    window_width,
)

T = TypeVar("T")
Progress: TypeAlias = bool | Callable[[int, int], object]

_ADVICE = 'pass unmatched="inf" to put such pairs infinitely far apart, or "drop" to compare what they share'


@dataclass
class Collection:
    name: str
    sequences: Sequence[Any]
    is_part: bool = False  # Of a larger collection, in which the first of these has index `start`.
    start: int = 0

    @classmethod
    def read(cls, name: str, collection: Elements) -> "Collection":
        return cls(name, read_collection(collection, name))

    def __len__(self) -> int:
        return len(self.sequences)


@dataclass
class Settings:
    normalized: bool
    key: Key
    ngram: int
    unmatched: BatchUnmatched
    drop_cost: int
    workers: int = 1
    progress: Progress = False

    def __post_init__(self) -> None:
        check_key(self.key)
        check_choice("unmatched", self.unmatched, (*UNMATCHED, "inf"))
        self.ngram = window_width(self.ngram)
        self.drop_cost = cost_per_drop(self.drop_cost)
        self.workers = threads(self.workers)
        if not (self.progress is None or isinstance(self.progress, int | np.bool_) or callable(self.progress)):
            raise TypeError(f"progress must be True, False or a function of (done, total), not {shown(self.progress)}")

    @property
    def dtype(self) -> type[np.generic]:
        return np.float64 if self.normalized or self.unmatched == "inf" else np.int64

    def run(
        self, rows: Collection, columns: Collection | None, pairs: int, work: Callable[[_core.Labelled, Any], T]
    ) -> T:
        """Runs a batch of so many pairs: `rows` against `columns`, or against each other."""

        def name(index: int) -> str:
            if columns is None or index < len(rows):
                return f"{rows.name}[{rows.start + index}]"
            return f"{columns.name}[{columns.start + index - len(rows)}]"

        source = Input(
            (*rows.sequences, *(() if columns is None else columns.sequences)), name, self.key, ngram=self.ngram
        )
        split = None if columns is None else len(rows)
        with _reporter(self.progress, pairs) as report:
            options = (split, self.unmatched, self.drop_cost, bool(self.normalized), self.workers, report)
            result = run(
                source, lambda labelled: work(labelled, options), self.workers, rows=split or 0, advice=_ADVICE
            )
        if self.unmatched != "raise" and rows and columns and not rows.is_part:
            _slips.check_pair(source, 0, len(rows), _slips.FOR_BATCHES)
        return result

    def matrix(self, rows: Collection, columns: Collection) -> NDArray[Any]:
        cells = self.run(rows, columns, len(rows) * len(columns), _core.Labelled.matrix)
        return cells.view(self.dtype).reshape(len(rows), len(columns))


@contextmanager
def _reporter(progress: Progress, total: int) -> Iterator[Callable[[int], object] | None]:
    """A function that takes the number of pairs done. It is also called at the start and after success."""
    if callable(progress):
        progress(0, total)
        yield lambda done: progress(done, total)
        progress(total, total)
    elif progress and sys.stderr is not None and not getattr(sys.stderr, "closed", False):
        from tqdm.auto import tqdm  # Slow to import, and seldom wanted.

        with (
            tqdm(total=total, unit="pair", unit_scale=total >= 10_000) as bar,
            _reporter(lambda done, _: bar.update(done - bar.n), total) as report,
        ):
            yield report
    else:
        yield None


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
        An iterable of sequences, or a 2-D array or DataFrame whose rows are the sequences.
    normalized : bool
        Give `normalized_distance` in place of `distance`.
    key, ngram, drop_cost, workers
        As in `distance`.
    unmatched : {"raise", "drop", "drop-approx", "drop-last", "inf"}
        As in `distance`; "inf" puts sequences whose contents differ infinitely far apart.
    progress : bool or callable
        True shows a bar. A callable gets ``(done, total)``, in pairs, on the calling thread.

    Returns
    -------
    ndarray of shape (len(queries), len(choices))
        int64, or float64 with ``normalized=True`` or ``unmatched="inf"``.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.cdist(["abc", "cba"], ["abc", "bac", "cab"])
    array([[0, 1, 2],
           [3, 2, 1]])
    """
    settings = Settings(normalized, key, ngram, unmatched, drop_cost, workers, progress)
    return settings.matrix(*_read_both("queries", queries, "choices", choices))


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
    """The distance between each two sequences, condensed in SciPy's order. The options are those of `cdist`.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.pdist(["abc", "bac", "cba"])
    array([1, 3, 2])
    """
    settings, rows = (
        Settings(normalized, key, ngram, unmatched, drop_cost, workers, progress),
        Collection.read("sequences", sequences),
    )
    return settings.run(rows, None, len(rows) * (len(rows) - 1) // 2, _core.Labelled.matrix).view(settings.dtype)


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
    settings = Settings(normalized, key, ngram, unmatched, drop_cost, workers, progress)
    rows, columns = _read_both("first", first, "second", second)
    if len(rows) != len(columns):
        raise ValueError(
            f"first has {len(rows)} sequences and second has {len(columns)}, but paired needs as many in each; "
            "cdist compares each with each"
        )
    return settings.run(rows, columns, len(rows), _core.Labelled.paired).view(settings.dtype)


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
    """Each query's `k` nearest choices, without ever holding the matrix. The options are those of `cdist`.

    Returns
    -------
    indices, distances : ndarray of shape (len(queries), k)
        Sorted by distance and then by index. A slot with nothing at a finite distance has index −1 and
        distance infinity.

    Examples
    --------
    >>> import tauseq
    >>> tauseq.nearest(["tea"], ["ate", "tee", "eta"], k=3, unmatched="inf")
    (array([[ 2,  0, -1]]), array([[ 1.,  2., inf]]))
    """
    settings, k = Settings(normalized, key, ngram, unmatched, drop_cost, workers, progress), integer("k", k)
    rows, columns = _read_both("queries", queries, "choices", choices)
    if not 0 <= k <= len(columns):
        raise ValueError(f"k must be from 0 to the number of choices, which is {len(columns)}, not {shown(k)}")
    indices, cells = settings.run(rows, columns, len(rows) * len(columns), lambda it, options: it.nearest(options, k))
    distances: NDArray[Any] = cells.view(settings.dtype)
    if settings.dtype is np.float64:
        distances[indices < 0] = np.inf
    return indices.reshape(len(rows), k), distances.reshape(len(rows), k)


def _read_both(name: str, rows: Elements, other_name: str, columns: Elements) -> tuple[Collection, Collection]:
    first = Collection.read(name, rows)
    return first, Collection(other_name, first.sequences) if columns is rows else Collection.read(other_name, columns)
