"""Getting a NumPy array from whatever offers one: a tensor, a sparse matrix or a buffer."""

import array
from typing import Any

import numpy as np


def as_array(value: Any) -> Any:
    """Returns `value` as a NumPy array, or None if it neither is one nor offers one. A masked array keeps its mask."""
    if type(value).__module__.startswith("scipy.sparse"):
        return np.asarray(value.toarray())
    if isinstance(value, memoryview | array.array):
        return _copy_of_buffer(memoryview(value))
    if not hasattr(value, "__array__") or isinstance(value, type):
        return None
    values = _values_of(value)
    return values if isinstance(values, np.ma.MaskedArray) else np.asarray(values)


def _values_of(tensor: Any) -> Any:
    """Returns the values of `tensor` as an array, by way of a list if need be.

    A tensor refuses to be an array while it records gradients, is on another device, or has a type that NumPy lacks.
    """
    try:
        detached = tensor.detach() if hasattr(type(tensor), "detach") else tensor
        return np.asanyarray(detached)
    except (TypeError, RuntimeError):
        if not hasattr(tensor, "tolist"):
            raise
    return np.array(tensor.tolist())


def _copy_of_buffer(view: memoryview) -> Any:
    """Copies the contents of `view` to an array.

    If the buffer were read in place, a traceback would hold on to it, and its owner could not be resized.
    """
    type_code = view.format.lstrip("@=<>!")  # The stripped characters give the byte order.
    shape = view.shape or ()
    if type_code in ("u", "w"):
        code_points = np.frombuffer(view.tobytes(), f"u{view.itemsize}").astype(np.uint32)
        return code_points.view("U1").reshape(shape)
    dtype = np.dtype(np.uint8) if type_code == "c" else np.asarray(view).dtype
    if dtype.hasobject:  # References to objects cannot be copied as bytes.
        return np.array(view)
    return np.frombuffer(view.tobytes(), dtype).reshape(shape)
