"""The warning for arguments that have an index but go together by position, such as two pandas Series."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import shown, warn
from .._input import Input
from .._input.wrappers import is_from

_FOR_PANDAS = "reindex one by the other; if position is meant, give both the same labels, as with .set_axis()"
_FOR_XARRAY = "reindex one by the other, as with .reindex_like(); if position is meant, pass one's .values"


def check_indexes(owners: Iterable[tuple[str, Any]], are_xarrays: bool) -> bool:
    """Warns if an index value has different positions in two of the `owners`, and returns whether it warned.

    Each owner is a name and its index, or None for no index. The indexes ["a", "b"] and ["b", "a"] get the warning.
    ["a", "b"] and ["x", "y"] do not, since they share no value that the user could have meant to go by.
    """
    names, indexes = _without_repeats(owners)
    if len(indexes) < 2:
        return False
    if len(set(map(len, indexes))) > 1:  # Different lengths have their own check.
        return False
    source = Input(tuple(indexes), names.__getitem__)
    labels = source.label().array().reshape(len(indexes), -1)  # There is a row for each owner.
    first_owners = _first_owners(labels)
    # The first owner of an index value must have that value at every position where another owner has it.
    labels_of_first_owners = np.take_along_axis(labels, first_owners, axis=0)
    misplaced = np.argwhere(labels_of_first_owners != labels)
    if len(misplaced) == 0:
        return False
    owner, position = misplaced[0].tolist()
    first_owner = first_owners[owner, position]
    index_value = source.column(owner).element(position)
    advice = _FOR_XARRAY if are_xarrays else _FOR_PANDAS
    warn(
        f"{names[first_owner]} and {names[owner]} have the label {shown(index_value)} in different places, but go "
        f"together by position: to go by label, {advice}"
    )
    return True


def _without_repeats(owners: Iterable[tuple[str, Any]]) -> tuple[list[str], list[Any]]:
    """Returns the names and the indexes of the `owners` that have an index which differs from the previous one."""
    names: list[str] = []
    indexes: list[Any] = []
    for name, index in owners:
        if index is None:
            continue
        if indexes and _are_equal(index, indexes[-1]):
            continue
        names.append(name)
        indexes.append(index)
    return names, indexes


def _first_owners(labels: NDArray[np.uint32]) -> NDArray[np.intp]:
    """Returns, for each cell of `labels`, the first row that has the same label anywhere."""
    _, first_cells, distinct_numbers = np.unique(labels.ravel(), return_index=True, return_inverse=True)
    row_length = max(labels.shape[1], 1)  # Empty indexes must not make this a division by zero.
    return first_cells[distinct_numbers].reshape(labels.shape) // row_length


def _are_equal(index: Any, other: Any) -> bool:
    """Compares two indexes quickly, which spares a correct call from labelling them."""
    if is_from(index, "pandas", "Index"):
        return bool(index.equals(other))
    return isinstance(other, list) and bool(index == other)
