"""The shortest way from a Series of plain numbers to its array. On short input, a `Column` takes most of the time."""

import sys
from typing import Any

import numpy as np

from .. import _core


def numbers_within(value: Any) -> Any:
    """The native array of a pandas or Polars Series that has numbers and no null. Any other value stays as it is."""
    kind = type(value)
    if kind is getattr(sys.modules.get("pandas"), "Series", None):
        numbers = _of_pandas(value)
    elif kind is getattr(sys.modules.get("polars"), "Series", None):
        numbers = _of_polars(value)
    else:
        return value
    return numbers if _core.is_native_array(numbers) else value


def _of_pandas(series: Any) -> Any:
    # The public `values` takes longer than a distance of a hundred elements, and converts some types to objects.
    array = series._values
    if type(array) is np.ndarray:
        return array
    return array._data if is_nullable(array) and not np.count_nonzero(array._mask) else None


def is_nullable(array: Any) -> bool:
    """Whether it is one of pandas' arrays with `_data` and a `_mask`. No public method gives those without a copy."""
    arrays = sys.modules["pandas"].arrays
    return isinstance(array, (arrays.IntegerArray, arrays.FloatingArray, arrays.BooleanArray))


# NumPy has no integers of 128 bits.
_POLARS_NUMBERS = {f"{kind}{bits}" for kind in ("Int", "UInt", "Float") for bits in (8, 16, 32, 64)} | {"Boolean"}


def _of_polars(series: Any) -> Any:
    if type(series.dtype).__name__ not in _POLARS_NUMBERS or series.null_count():
        return None
    try:
        view = series._s.to_numpy_view()  # It is private, but five times as fast. It gives None if it takes a copy.
    except AttributeError:
        view = None
    return series.to_numpy() if view is None else view
