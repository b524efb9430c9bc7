"""What the batch functions share: their options, and running a batch with them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core, _progress, _slips
from ._errors import warn
from ._explain import run
from ._input.containers import read_collection
from ._input.joined import batch_input
from ._input.ragged import Ragged
from ._options import (
    UNMATCHED,
    BatchUnmatched,
    Elements,
    Key,
    check_choice,
    check_key,
    cost_per_drop,
    threads,
    window_width,
)
from ._progress import Progress

T = TypeVar("T")

_ADVICE = 'pass unmatched="inf" to put such pairs infinitely far apart, or "drop" to compare what they share'


@dataclass
class Collection:
    name: str
    sequences: Sequence[Any] | Ragged
    is_part: bool = False  # Of a larger collection, in which the first of these has index `start`.
    start: int = 0

    @classmethod
    def read(cls, name: str, collection: Elements) -> Collection:
        return cls(name, read_collection(collection, name))

    def __len__(self) -> int:
        return len(self.sequences)


class Plan(NamedTuple):
    """What the extension needs to run a batch."""

    rows: int | None  # How many of the sequences are rows; None for all against all.
    unmatched: str
    drop_cost: int
    normalized: bool
    workers: int
    progress: Callable[[int], object] | None  # Takes the number of pairs done.


@dataclass
class Settings:
    """The options of every batch function, checked. Their signatures repeat these, and a test holds them to it."""

    normalized: bool = False
    key: Key = None
    ngram: int = 1
    unmatched: BatchUnmatched = "raise"
    drop_cost: int = 0
    workers: int = 1
    progress: Progress = False

    def __post_init__(self) -> None:
        check_key(self.key)
        check_choice("unmatched", self.unmatched, (*UNMATCHED, "inf"))
        self.ngram = window_width(self.ngram)
        self.drop_cost = cost_per_drop(self.drop_cost)
        self.workers = threads(self.workers)
        _progress.check(self.progress)

    @property
    def dtype(self) -> type[np.generic]:
        return np.float64 if self.normalized or self.unmatched == "inf" else np.int64

    def run(
        self,
        rows: Collection,
        columns: Collection | None,
        pairs: int,
        work: Callable[[_core.Labelled, Plan], T],
        advice: str = _ADVICE,
    ) -> T:
        """Runs a batch of so many pairs: `rows` against `columns`, or against each other."""

        def name(index: int) -> str:
            if columns is None or index < len(rows):
                return f"{rows.name}[{rows.start + index}]"
            return f"{columns.name}[{columns.start + index - len(rows)}]"

        source = batch_input([it.sequences for it in (rows, columns) if it is not None], name, self.key, self.ngram)
        split = None if columns is None else len(rows)
        with _progress.reporter(self.progress, pairs) as report:
            plan = Plan(split, self.unmatched, self.drop_cost, bool(self.normalized), self.workers, report)
            result = run(source, lambda labelled: work(labelled, plan), self.workers, rows=split or 0, advice=advice)
        if self.unmatched != "raise" and rows and columns and not rows.is_part:
            _slips.check_pair(source, 0, len(rows), _slips.FOR_BATCHES)
        return result

    def matrix(self, rows: Collection, columns: Collection) -> NDArray[Any]:
        cells = self.run(rows, columns, len(rows) * len(columns), _core.Labelled.matrix)
        return cells.view(self.dtype).reshape(len(rows), len(columns))


def read_both(name: str, rows: Elements, other_name: str, columns: Elements) -> tuple[Collection, Collection]:
    first = Collection.read(name, rows)
    return first, Collection(other_name, first.sequences) if columns is rows else Collection.read(other_name, columns)


def read_paired(first: Elements, second: Elements) -> tuple[Collection, Collection]:
    rows, columns = read_both("first", first, "second", second)
    if len(rows) != len(columns):
        raise ValueError(
            f"first has {len(rows)} sequences and second has {len(columns)}, but pairing needs as many in each; "
            "cdist compares each with each"
        )
    keys = [each.sequences.keys if isinstance(each.sequences, Ragged) else None for each in (rows, columns)]
    if keys[0] is not None and keys[1] is not None and not keys[0].equals(keys[1]):
        warn("the groups are paired by position, but their keys differ: give both the same keys, in the same order")
    return rows, columns
