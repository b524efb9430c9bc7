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

_FOR_MISMATCHED_PAIRS = (
    'pass unmatched="inf" to put such pairs infinitely far apart, or "drop" to compare what they share'
)


@dataclass
class BatchOptions:
    """The checked options of a batch function.

    The signatures of the batch functions repeat these fields, and a test makes sure that they agree.
    """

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
        """The type of a distance. The extension returns its cells as uint64, which must be viewed as this type."""
        return np.float64 if self.normalized or self.unmatched == "inf" else np.int64

    def measure(
        self,
        batch: Batch,
        method: Callable[[_core.Labelled, Schedule, BatchOptions], T],
        advice: str = _FOR_MISMATCHED_PAIRS,
        *,
        warns: bool = True,
    ) -> T:
        """Labels all the sequences of `batch` together, and calls `method` on the labels."""
        sides = [batch.rows.sequences]
        if batch.columns is not None:
            sides.append(batch.columns.sequences)
        source = batch_input(sides, batch.name, self.key, self.ngram)

        def label_and_count(schedule: Schedule) -> T:
            def count(labelled: _core.Labelled) -> T:
                return method(labelled, schedule, self)

            return with_labels(source, count, self.workers, rows=batch.first_column, advice=advice)

        result = batch.run(label_and_count, self.workers, self.progress)
        # Unless different contents raise, a slip would go unnoticed. The first row and column stand for all.
        has_rows_and_columns = bool(batch.rows) and bool(batch.columns)
        if warns and self.unmatched != "raise" and has_rows_and_columns:
            slips.check_pair(source, 0, batch.first_column, slips.FOR_BATCHES)
        return result

    def paired(self, batch: Batch) -> NDArray[Any]:
        """Returns the distance from each row of `batch` to its own column."""
        cells = self._paired_rows_of_arrays(batch)
        if cells is None:
            cells = self.measure(batch, _core.Labelled.paired)
        return cells.view(self.dtype)

    def _paired_rows_of_arrays(self, batch: Batch) -> NDArray[np.uint64] | None:
        """Takes the shortcut for two 2-D arrays of one type. Returns None if the shortcut does not apply."""
        # An empty collection is false, so without pairs the rows stand in for the columns.
        columns = batch.columns if batch.columns else batch.rows
        a = batch.rows.sequences
        b = columns.sequences
        has_plain_options = (self.key, self.ngram, self.unmatched, self.progress) == (None, 1, "raise", False)
        if has_plain_options and type(a) is np.ndarray and type(b) is np.ndarray and a.dtype == b.dtype:
            return _core.paired_rows(a, b, self.normalized, self.workers)
        return None

    def matrix(self, rows: Collection, columns: Collection, *, warns: bool = True) -> NDArray[Any]:
        """Returns the distance from each row to each column."""
        cells = self.measure(Batch(rows, columns), _core.Labelled.matrix, warns=warns)
        return cells.view(self.dtype).reshape(len(rows), len(columns))


def read_both(rows_name: str, rows: Elements, columns_name: str, columns: Elements) -> tuple[Collection, Collection]:
    """Reads two collections. A collection that is given twice is read once, since it may be an iterator."""
    rows, columns = computed_with_rows(rows, columns)
    first = Collection.read(rows_name, rows)
    if columns is rows:
        second = Collection(first.sequences, lambda index: f"{columns_name}[{index}]", first.titles)
    else:
        second = Collection.read(columns_name, columns)
    return first, second


def read_paired(first: Elements, second: Elements) -> Batch:
    """Reads two collections whose sequences go together by position, and warns if their titles disagree."""
    rows, columns = read_both("first", first, "second", second)
    if len(rows) != len(columns):
        raise ValueError(
            f"first has {len(rows)} sequences and second has {len(columns)}, but pairing needs as many in each; "
            "cdist compares each with each"
        )
    row_keys = _group_keys(rows)
    column_keys = _group_keys(columns)
    are_both_grouped = row_keys is not None and column_keys is not None
    if are_both_grouped and not row_keys.equals(column_keys):
        warn(
            "the groups are paired by position, but their keys differ: give both the same keys, in the same order; "
            "if position is meant, pass each as .agg(list).tolist()"
        )
    else:
        are_xarrays = rows.is_xarray and columns.is_xarray
        check_indexes([("first", rows.titles), ("second", columns.titles)], are_xarrays)
    return Batch(rows, columns, is_paired=True)


def _group_keys(collection: Collection) -> Any:
    """Returns the pandas index of the groups' keys, or None if the sequences are no groups."""
    return collection.sequences.keys if isinstance(collection.sequences, Ragged) else None
