"""What the functions of many sequences share: their options, and reading their collections."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import options
from .._base.errors import warn
from .._base.options import UNMATCHED, BatchUnmatched, Elements, Key
from .._base.progress import Progress, check_progress
from .._calls import slips
from .._calls.batches import Batch, Collection, Schedule
from .._calls.labelling import with_labels
from .._calls.positions import check_indexes
from .._input.batch_input import batch_input
from .._input.lazy import computed_with_rows
from .._input.ragged import Ragged

T = TypeVar("T")

_ADVICE = 'pass unmatched="inf" to put such pairs infinitely far apart, or "drop" to compare what they share'


@dataclass
class BatchOptions:
    """The options of every batch function, checked. Their signatures repeat these, and a test holds them to it."""

    normalized: bool = False
    key: Key = None
    ngram: int = 1
    unmatched: BatchUnmatched = "raise"
    drop_cost: int = 0
    workers: int = 1
    progress: Progress = False

    def __post_init__(self) -> None:
        options.check_key(self.key)
        options.check_choice("unmatched", self.unmatched, (*UNMATCHED, "inf"))
        self.normalized = bool(self.normalized)
        self.ngram = options.window_width(self.ngram)
        self.drop_cost = options.cost_per_drop(self.drop_cost)
        self.workers = options.threads(self.workers)
        check_progress(self.progress)

    @property
    def dtype(self) -> type[np.generic]:
        return np.float64 if self.normalized or self.unmatched == "inf" else np.int64

    def measure(
        self,
        batch: Batch,
        method: Callable[[_core.Labelled, Schedule, BatchOptions], T],
        advice: str = _ADVICE,
        *,
        warns: bool = True,
    ) -> T:
        """Labels all the sequences together, and runs a method of theirs on the batch."""
        sides = [each.sequences for each in (batch.rows, batch.columns) if each is not None]
        source = batch_input(sides, batch.name, self.key, self.ngram)

        def work(schedule: Schedule) -> T:
            return with_labels(
                source, lambda it: method(it, schedule, self), self.workers, rows=batch.first_column, advice=advice
            )

        result = batch.run(work, self.workers, self.progress)
        if warns and self.unmatched != "raise" and batch.rows and batch.columns:
            slips.check_pair(source, 0, batch.first_column, slips.FOR_BATCHES)
        return result

    def paired(self, batch: Batch) -> NDArray[Any]:
        a, b = (each.sequences for each in (batch.rows, batch.columns or batch.rows))
        is_plain = (self.key, self.ngram, self.unmatched, self.progress) == (None, 1, "raise", False)
        cells = None
        if is_plain and type(a) is np.ndarray and type(b) is np.ndarray and a.dtype == b.dtype:
            cells = _core.paired_rows(a, b, self.normalized, self.workers)
        return (self.measure(batch, _core.Labelled.paired) if cells is None else cells).view(self.dtype)

    def matrix(self, rows: Collection, columns: Collection, *, warns: bool = True) -> NDArray[Any]:
        cells = self.measure(Batch(rows, columns), _core.Labelled.matrix, warns=warns)
        return cells.view(self.dtype).reshape(len(rows), len(columns))


def read_both(name: str, rows: Elements, other_name: str, columns: Elements) -> tuple[Collection, Collection]:
    rows, columns = computed_with_rows(rows, columns)
    first = Collection.read(name, rows)
    if columns is rows:
        return first, Collection(first.sequences, f"{other_name}[{{}}]".format, first.titles)
    return first, Collection.read(other_name, columns)


def read_paired(first: Elements, second: Elements) -> Batch:
    rows, columns = read_both("first", first, "second", second)
    if len(rows) != len(columns):
        raise ValueError(
            f"first has {len(rows)} sequences and second has {len(columns)}, but pairing needs as many in each; "
            "cdist compares each with each"
        )
    keys = [each.sequences.keys if isinstance(each.sequences, Ragged) else None for each in (rows, columns)]
    if keys[0] is not None and keys[1] is not None and not keys[0].equals(keys[1]):
        warn(
            "the groups are paired by position, but their keys differ: give both the same keys, in the same order; "
            "if position is meant, pass each as .agg(list).tolist()"
        )
    else:
        check_indexes([("first", rows.titles), ("second", columns.titles)], rows.is_xarray and columns.is_xarray)
    return Batch(rows, columns, is_paired=True)
