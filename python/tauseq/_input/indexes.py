"""The indexes that a container has along its axes. An index is a pandas Index, a list of names, or None."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .containers import table_titles
from .wrappers import is_from, is_table, unwrapped


def is_xarray(container: object) -> bool:
    return is_from(container, "xarray", "DataArray")


def unwrapped_with_indexes(container: Any, name: str) -> tuple[Any, Sequence[Any]]:
    """What a wrapper holds, and the index of each axis. The last axes are left out if they have none."""
    inner = unwrapped(container, name)
    if type(container) in (list, tuple):
        return inner, []
    if isinstance(container, np.ndarray):
        has_fields = container.ndim == 1 and container.dtype.names
        return inner, [None, list(container.dtype.names or ())] if has_fields else []
    if is_xarray(container):
        return inner, [container.indexes.get(dimension) for dimension in container.dims]
    if is_from(inner, "pandas", "Series", "DataFrame"):
        return inner, inner.axes
    return inner, [None, table_titles(inner)] if is_table(inner) else []


def unwrapped_with_index(container: Any, name: str) -> tuple[Any, Any]:
    """What a wrapper holds, and the index of its positions or rows."""
    inner, indexes = unwrapped_with_indexes(container, name)
    return inner, indexes[0] if indexes else None
