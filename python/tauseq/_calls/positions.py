"""Things that have an index but go together by position, such as two pandas Series."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base.errors import shown, warn
from .._input import Input
from .._input.wrappers import is_from

_FOR_PANDAS = "reindex one by the other; if position is meant, give both the same labels, as with .set_axis()"
_FOR_XARRAY = "reindex one by the other, as with .reindex_like(); if position is meant, pass one's .values"


def check_indexes(owners: Iterable[tuple[str, Any]], are_xarrays: bool) -> bool:
    """Warns, and is true, if a label has different positions in two owners: each a name, and its index or None."""
    names: list[str] = []
    distinct: list[Any] = []
    for name, index in owners:
        if index is not None and not (distinct and _are_equal(index, distinct[-1])):
            names.append(name)
            distinct.append(index)
    if len(distinct) < 2 or len(set(map(len, distinct))) > 1:  # Lengths have their own check.
        return False
    source = Input(tuple(distinct), names.__getitem__)
    codes = source.label().array().reshape(len(distinct), -1)
    # Each label's first owner must have it wherever the others do.
    _, firsts, numbers = np.unique(codes.ravel(), return_index=True, return_inverse=True)
    first_owners = firsts[numbers].reshape(codes.shape) // max(codes.shape[1], 1)
    misplaced = np.argwhere(np.take_along_axis(codes, first_owners, axis=0) != codes)
    if len(misplaced):
        owner, position = misplaced[0].tolist()
        warn(
            f"{names[first_owners[owner, position]]} and {names[owner]} have the label "
            f"{shown(source.column(owner).element(position))} in different places, but go together by position: to go "
            f"by label, {_FOR_XARRAY if are_xarrays else _FOR_PANDAS}"
        )
    return len(misplaced) > 0


def _are_equal(x: Any, y: Any) -> bool:
    """A quick test, which spares correct calls the rest."""
    if is_from(x, "pandas", "Index"):
        return bool(x.equals(y))
    return isinstance(y, list) and bool(x == y)
