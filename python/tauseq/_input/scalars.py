"""Single elements that need more than a call to become plain values: wide numbers, and arrays or columns."""

from fractions import Fraction
from typing import Any

import numpy as np

from . import containers, numpy_, wrappers


class _InnerMissing:
    """The missing value within a tuple or list. Unlike None it can be sorted, after everything else."""

    def __lt__(self, other: object) -> bool:
        return False

    def __gt__(self, other: object) -> bool:
        return other is not self

    def __repr__(self) -> str:
        return "None"


INNER_MISSING = _InnerMissing()


def exact_number(number: Any) -> Any:
    """A float or complex number of any precision as the simplest Python value that holds it."""
    if number != number:
        return None
    if isinstance(number, float | np.float32 | np.float16):
        return float(number)
    if number.imag:
        parts = exact_number(number.real), exact_number(number.imag)
        return complex(*parts) if all(isinstance(part, float) for part in parts) else (INNER_MISSING, *parts)
    with np.errstate(over="ignore"):
        rounded = float(number.real)
    return rounded if rounded == number else Fraction(*number.real.as_integer_ratio())


def of_array(array: Any) -> Any:
    """The list of a NumPy array's elements, or its one value if it has no dimensions."""
    if array is np.ma.masked:
        return None
    if array.ndim:
        return numpy_.nested_elements(array, list)
    return numpy_.read(np.asanyarray(array).reshape(1)).elements()[0]


def of_column(column: Any) -> Any:
    column = wrappers.unwrapped(column, "an element")
    if isinstance(column, np.ndarray):
        return of_array(column)
    return containers.read(column, "an element").elements()


def of_tensor(tensor: Any) -> Any:
    """For whatever has `__array__`. It is left as it is if it has an equality that the array would not keep."""
    if hasattr(tensor, "units"):  # The array of a quantity would take a metre for a mile.
        return tensor
    if wrappers.is_scalar_array(tensor) or _compares_cell_by_cell(tensor):
        return of_array(containers.as_array(tensor))
    return tensor


def _compares_cell_by_cell(tensor: Any) -> bool:
    """Such an `__eq__` gives an array and no answer, so it cannot tell which elements are the same."""
    return getattr(tensor == tensor, "ndim", 0) != 0
