"""Running a batch, of sequences or of rank vectors: its pairs, their names, its threads and its progress."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from .._base.progress import Progress, reporter
from .._input.containers import Sequences, read_collection
from .._input.indexes import is_xarray, unwrapped_with_index
from .._input.lazy import computed_with_rows
from .._input.ragged import Ragged

T = TypeVar("T")


@dataclass
class Collection:
    """The sequences along one side of a batch."""

    sequences: Sequences
    name: Callable[[int], str]  # Gives what a message calls the sequence at an index.
    titles: Any = None  # The pandas index that names the sequences, if there is one.
    is_xarray: bool = False

    @staticmethod
    def read(name: str, container: Any, start: int = 0) -> "Collection":
        """Reads `container`. If it is part of a larger collection, its first sequence has the index `start` there."""
        [container] = computed_with_rows(container)
        inner, titles = unwrapped_with_index(container, name)
        sequences = read_collection(inner, name)
        if isinstance(sequences, Ragged) and sequences.keys is not None:
            titles = sequences.keys
        return Collection(sequences, lambda index: f"{name}[{start + index}]", titles, is_xarray(container))

    def __len__(self) -> int:
        return len(self.sequences)


class Schedule(NamedTuple):
    """What the extension needs to know of any batch."""

    rows: int | None  # The number of sequences that are rows, or None for all against all.
    workers: int
    progress: Callable[[int], object] | None  # Takes the number of pairs done.


@dataclass
class Batch:
    """`rows` against `columns`, or against each other. The extension gets the rows first, and then the columns."""

    rows: Collection
    columns: Collection | None = None
    is_paired: bool = False  # Whether each row meets only the column that has the same index.

    @property
    def first_column(self) -> int:
        """The index of column 0 among all the sequences."""
        return 0 if self.columns is None else len(self.rows)

    def name(self, index: int) -> str:
        """Returns what a message calls the sequence that has `index` among all the sequences."""
        if self.columns is None or index < len(self.rows):
            return self.rows.name(index)
        return self.columns.name(index - len(self.rows))

    def run(self, work: Callable[[Schedule], T], workers: int, progress: Progress) -> T:
        """Calls `work` with this batch's schedule, and reports to `progress` meanwhile."""
        row_count = None if self.columns is None else len(self.rows)
        with reporter(progress, self._pair_count()) as report:
            return work(Schedule(row_count, workers, report))

    def _pair_count(self) -> int:
        if self.columns is None:
            return math.comb(len(self.rows), 2)
        if self.is_paired:
            return len(self.rows)
        return len(self.rows) * len(self.columns)
