"""The indexes that a container has along its axes. An index is a pandas Index, a list of names, or None."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .tables import table_titles
from .wrappers import is_from, is_table, unwrapped


def is_xarray(container: object) -> bool:
    return is_from(container, "xarray", "DataArray")


def unwrapped_with_indexes(container: Any, name: str) -> tuple[Any, Sequence[Any]]:
    """Returns `container` unwrapped, and the index of each of its axes. Last axes without an index may be left out."""
    inner = unwrapped(container, name)
    if type(container) in (list, tuple):
        return inner, []
    if isinstance(container, np.ndarray):
        # A 1-D array of records counts as a table, whose titles are the names of the fields.
        if container.ndim == 1 and container.dtype.names:
            return inner, [None, list(container.dtype.names)]
        return inner, []
    if is_xarray(container):
        return inner, [container.indexes.get(dimension) for dimension in container.dims]
    if is_from(inner, "pandas", "Series", "DataFrame"):
        return inner, inner.axes
    if is_table(inner):
        return inner, [None, table_titles(inner)]
    return inner, []


def unwrapped_with_index(container: Any, name: str) -> tuple[Any, Any]:
    """Returns `container` unwrapped, and the index of its positions or rows."""
    inner, indexes = unwrapped_with_indexes(container, name)
    first_index = indexes[0] if indexes else None
    return inner, first_index
