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
    """Sequences end to end. The items "abcde" with the lengths [2, 0, 3] are the sequences "ab", "" and "cde"."""

    items: Column
    lengths: NDArray[np.int64]
    keys: Any = None  # The pandas index that names the sequences, if they are groups.
    rows: NDArray[np.intp] | None = None  # Each item's position in the column that was grouped, if there was one.

    @staticmethod
    def of(sequences: Any) -> "Ragged | None":
        """Joins the rows of an array, or some lists or arrays.

        Returns None if joining would change an element, or would make a column that is too long.
        """
        if isinstance(sequences, Ragged):
            return sequences
        if isinstance(sequences, np.ndarray):
            lengths = np.full(len(sequences), sequences.shape[1], np.int64)
            if sequences.size > _core.MAX_LENGTH:
                return None
            return Ragged(numpy_.read(sequences.ravel()), lengths)
        types = set(map(type, sequences))
        are_lists = types <= {list, tuple}
        are_arrays = types == {np.ndarray} and _have_one_type(sequences)
        if not (are_lists or are_arrays):
            return None
        sizes = list(map(len, sequences))
        if sum(sizes) > _core.MAX_LENGTH:
            return None
        lengths = np.array(sizes, np.int64)
        if are_arrays:
            return Ragged(numpy_.read(_concatenated(sequences)), lengths)
        elements = list(itertools.chain.from_iterable(sequences))
        return Ragged(Column.plain(elements), lengths)

    def __len__(self) -> int:
        return len(self.lengths)

    def __iter__(self) -> Iterator[list[Any]]:
        elements = self.items.elements()
        offsets = [0, *np.cumsum(self.lengths).tolist()]
        return (elements[start:end] for start, end in itertools.pairwise(offsets))

    def column(self, index: int) -> Column:
        """Returns the sequence at `index`, as objects."""
        start = int(self.lengths[:index].sum())
        stop = start + int(self.lengths[index])
        return Column.plain(self.items.elements(slice(start, stop)))


def _have_one_type(arrays: Sequence[NDArray[Any]]) -> bool:
    """Returns whether the `arrays` are 1-D and of one type. Strings may differ in width, and empty arrays in type."""
    dimensions = set(map(operator.attrgetter("ndim"), arrays))
    if dimensions != {1}:
        return False
    filled = filter(len, arrays)
    dtypes = set(map(operator.attrgetter("dtype"), filled))
    if len(dtypes) <= 1:
        return True
    return {dtype.kind for dtype in dtypes} in ({"U"}, {"S"})


def _concatenated(arrays: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """Joins the `arrays` that are not empty, since the type of an empty array could change that of the result."""
    filled = list(filter(len, arrays))
    return np.concatenate(filled if filled else arrays[:1])
