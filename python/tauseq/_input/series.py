"""The shortest way from a Series of plain numbers to its array.

An array is *native* if the extension can read it as it is. Such an array needs no `Column`, and on short input, making
a `Column` would take most of the time.
"""

import sys
from typing import Any

import numpy as np

from .. import _core

# A Polars Series of these types gives its numbers to NumPy unchanged, which one of 128 bits could not. This only says
# which types are worth converting: whether the array is then native is for the extension to say.
_POLARS_NUMBER_TYPES = {f"{kind}{bits}" for kind in ("Int", "UInt", "Float") for bits in (8, 16, 32, 64)} | {"Boolean"}


def numbers_within(value: Any) -> Any:
    """Returns the native array of a pandas or Polars Series that has numbers and no null, or else `value` itself."""
    kind = type(value)
    if kind is getattr(sys.modules.get("pandas"), "Series", None):
        numbers = _of_pandas(value)
    elif kind is getattr(sys.modules.get("polars"), "Series", None):
        numbers = _of_polars(value)
    else:
        return value
    return numbers if _core.is_native_array(numbers) else value


def _of_pandas(series: Any) -> Any:
    """Returns the NumPy array within `series`, or None if it has no such array or has a null beside it."""
    # The public `values` takes longer than a distance of a hundred elements, and converts some types to objects.
    array = series._values
    if type(array) is np.ndarray:
        return array
    # On a short mask, `count_nonzero` is faster than `any`.
    if is_nullable(array) and np.count_nonzero(array._mask) == 0:
        return array._data
    return None


def is_nullable(array: Any) -> bool:
    """Returns whether `array` is a pandas array with `_data` and `_mask`. No public method gives them uncopied."""
    arrays = sys.modules["pandas"].arrays
    return isinstance(array, (arrays.IntegerArray, arrays.FloatingArray, arrays.BooleanArray))


def _of_polars(series: Any) -> Any:
    """Returns the numbers of `series` as a NumPy array, or None if it has other values or a null."""
    if type(series.dtype).__name__ not in _POLARS_NUMBER_TYPES or series.null_count() > 0:
        return None
    try:
        # This method is private, but five times as fast as `to_numpy`. It gives None where a copy is needed.
        view = series._s.to_numpy_view()
    except AttributeError:
        view = None
    return series.to_numpy() if view is None else view
