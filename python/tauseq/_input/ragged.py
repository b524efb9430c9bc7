"""Collections that keep all their elements in one column."""

import itertools
import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from . import numpy_
from .column import Column


@dataclass(frozen=True, eq=False)
class Ragged:
    """Sequences end to end."""

    items: Column
    lengths: NDArray[np.int64]
    keys: Any = None  # For groups, the pandas index that names them.
    rows: NDArray[np.intp] | None = None  # For groups, each item's position in the column that was grouped.

    @staticmethod
    def of(sequences: Any) -> "Ragged | None":
        """The rows of an array, or some lists or arrays, end to end. None if that would change an element."""
        if isinstance(sequences, Ragged):
            return sequences
        if isinstance(sequences, np.ndarray):
            lengths = np.full(len(sequences), sequences.shape[1], np.int64)
            return Ragged(numpy_.read(sequences.ravel()), lengths) if sequences.size <= _core.MAX_LENGTH else None
        types = set(map(type, sequences))
        if not (types <= {list, tuple} or (types == {np.ndarray} and _have_one_type(sequences))):
            return None
        sizes = list(map(len, sequences))
        if sum(sizes) > _core.MAX_LENGTH:
            return None
        lengths = np.array(sizes, np.int64)
        if types == {np.ndarray}:
            filled = list(filter(len, sequences))
            return Ragged(numpy_.read(np.concatenate(filled or sequences[:1])), lengths)
        return Ragged(Column.plain(list(itertools.chain.from_iterable(sequences))), lengths)

    def __len__(self) -> int:
        return len(self.lengths)

    def __iter__(self) -> Iterator[list[Any]]:
        elements, offsets = self.items.elements(), [0, *np.cumsum(self.lengths).tolist()]
        return (elements[start:end] for start, end in itertools.pairwise(offsets))

    def column(self, index: int) -> Column:
        start = int(self.lengths[:index].sum())
        return Column.plain(self.items.elements(slice(start, start + int(self.lengths[index]))))


def _have_one_type(arrays: Sequence[NDArray[Any]]) -> bool:
    """Strings may differ in their width, and an empty array may have any type."""
    if set(map(operator.attrgetter("ndim"), arrays)) != {1}:
        return False
    dtypes = set(map(operator.attrgetter("dtype"), filter(len, arrays)))
    return len(dtypes) <= 1 or {dtype.kind for dtype in dtypes} in ({"U"}, {"S"})
