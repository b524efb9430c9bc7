"""Collections that keep all their elements in one column."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .column import Column


@dataclass(frozen=True, eq=False)
class Ragged:
    """Sequences end to end."""

    items: Column
    lengths: NDArray[np.int64]
    keys: Any = None  # For groups, the pandas index that names them.

    @classmethod
    def of_lists(cls, lists: Sequence[Sequence[Any]]) -> Self:
        return cls(Column.plain(list(itertools.chain.from_iterable(lists))), np.array([*map(len, lists)], np.int64))

    def __len__(self) -> int:
        return len(self.lengths)

    def __iter__(self) -> Iterator[list[Any]]:
        elements, offsets = self.items.elements(), [0, *np.cumsum(self.lengths).tolist()]
        return (elements[start:end] for start, end in itertools.pairwise(offsets))

    def column(self, index: int) -> Column:
        start = int(self.lengths[:index].sum())
        return Column.plain(self.items.elements(slice(start, start + int(self.lengths[index]))))
