"""The labels that a container has along its axes."""

from typing import Any

import numpy as np

from .containers import table_titles
from .wrappers import is_from, is_table, unwrapped


def unwrapped_with_labels(container: Any, name: str) -> tuple[Any, Any, Any]:
    """What a wrapper holds; the labels of its positions or rows; and those of its columns.

    Labels are a pandas Index, a list, or None.
    """
    inner = unwrapped(container, name)
    if type(container) in (list, tuple):
        axes = []
    elif isinstance(container, np.ndarray):
        axes = [None, container.dtype.names and list(container.dtype.names)]
    elif is_from(container, "xarray", "DataArray"):
        axes = [container.indexes.get(dimension) for dimension in container.dims]
    elif is_from(inner, "pandas", "Series", "DataFrame"):
        axes = inner.axes
    else:
        axes = [None, table_titles(inner)] if is_table(inner) else []
    rows, columns, *_ = *axes, None, None
    return inner, rows, columns
