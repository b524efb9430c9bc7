"""Recognising the containers of libraries that may be absent, and getting at the column inside a wrapper.

A wrapper is opened because its `__array__` would convert the column inside, and might lose something.
"""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import _core
from . import capsules, lazy
from .capsules import has_capsule

# These give, by module, the classes that the adapters read as columns or as tables, and those that wrap a column.
_COLUMN_CLASSES = {
    "pandas": ("Series", "Index"),
    "pandas.api.extensions": ("ExtensionArray",),
    "polars": ("Series",),
    "pyarrow": ("Array", "ChunkedArray"),
}
_TABLE_CLASSES = {"pandas": ("DataFrame",), "polars": ("DataFrame",), "pyarrow": ("Table", "RecordBatch")}
_WRAPPER_CLASSES = {"narwhals": ("Series",), "xarray": ("DataArray", "Variable")}


def _is_among(kind: type, classes: Mapping[str, tuple[str, ...]]) -> bool:
    """Returns whether `kind` is a subclass of one of the `classes`, which are given by module and name.

    It imports nothing: if a module has not been imported yet, no class can be from it.
    """
    if kind is list or kind is np.ndarray:  # These are the usual input, and the search takes microseconds.
        return False
    for module, names in classes.items():
        library = sys.modules.get(module)
        if library is None:
            continue
        for name in names:
            base = getattr(library, name, None)
            if base is not None and issubclass(kind, base):
                return True
    return False


def is_from(value: object, module: str, *classes: str) -> bool:
    """Returns whether `value` is an instance of one of the `classes` of `module`, which is not imported for this."""
    return module in sys.modules and _is_among(type(value), {module: classes})


def is_column(value: object) -> bool:
    return _is_among(type(value), _COLUMN_CLASSES)


def is_table(value: object) -> bool:
    return _is_among(type(value), _TABLE_CLASSES)


def is_arrow_scalar(kind: type) -> bool:
    return _is_among(kind, {"pyarrow": ("Scalar",)})


def is_scalar_array(value: Any) -> bool:
    """Returns whether `value` offers an array without dimensions, as the scalars of torch and JAX do."""
    if not hasattr(type(value), "__array__") or is_column(value) or is_table(value) or has_capsule(value):
        return False
    if hasattr(value, "ndim"):
        return bool(value.ndim == 0)
    try:
        return bool(np.asanyarray(value).ndim == 0)
    except Exception:  # An object whose `__array__` fails has no array to offer, and is an object like any other.
        return False


def is_grouping(value: object) -> bool:
    """Returns whether `value` has the groups of a table or a column, from pandas or from an eager Polars table."""
    class_name = type(value).__name__
    if not class_name.endswith("GroupBy"):
        return False
    library = type(value).__module__.partition(".")[0]
    if library == "pandas":
        # The classes of pandas for the windows and the resamplers within groups are named in the same way.
        return class_name in ("SeriesGroupBy", "DataFrameGroupBy")
    return library == "polars" and class_name != "LazyGroupBy"


def holds_column(kind: type) -> bool:
    """Returns whether an instance of `kind` is a column, or wraps one."""
    if _is_among(kind, _COLUMN_CLASSES | _WRAPPER_CLASSES):
        return True
    return any(hasattr(kind, method) for method in capsules.EXPORT_METHODS)


def unwrapped(value: Any, name: str) -> Any:
    """Returns what `value` holds if it is a wrapper, or else `value` itself. A message calls it `name`."""
    if _core.is_native(value) or type(value) is np.ndarray or is_column(value):
        return value
    [value] = lazy.computed([value])
    if is_from(value, "narwhals", "Series", "DataFrame"):
        return unwrapped(value.to_native(), name)
    if is_from(value, "xarray", "DataArray", "Variable"):
        return unwrapped(value.data, name)
    if has_capsule(value) and not (is_column(value) or is_table(value)):
        return capsules.imported(value, name)
    return value
