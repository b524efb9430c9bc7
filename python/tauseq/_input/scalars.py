"""Single elements that need more than a call to become plain values: wide numbers, and arrays or columns."""

from fractions import Fraction
from typing import Any

import numpy as np

from . import containers, numpy_, wrappers
from .arrays import as_array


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
    """Returns a float or complex `number` of any precision as the simplest Python value that holds it exactly.

    A NaN gives None. A long double that no float holds gives a Fraction.
    """
    if number != number:
        return None
    if isinstance(number, float | np.float32 | np.float16):
        return float(number)
    if number.imag:
        real = exact_number(number.real)
        imaginary = exact_number(number.imag)
        if isinstance(real, float) and isinstance(imaginary, float):
            return complex(real, imaginary)
        # No type of Python holds this number, so a tuple stands for it. The marker sets it apart from a plain pair.
        return (INNER_MISSING, real, imaginary)
    with np.errstate(over="ignore"):
        rounded = float(number.real)
    if rounded == number:
        return rounded
    return Fraction(*number.real.as_integer_ratio())


def of_array(array: Any) -> Any:
    """Returns the list of a NumPy array's elements, or its one value if it has no dimensions."""
    if array is np.ma.masked:
        return None
    if array.ndim > 0:
        return numpy_.nested_elements(array, list)
    with_one_dimension = np.asanyarray(array).reshape(1)
    return numpy_.read(with_one_dimension).elements()[0]


def of_column(column: Any) -> Any:
    """Returns the contents of an element that is a library's column, or wraps one."""
    column = wrappers.unwrapped(column, "an element")
    if isinstance(column, np.ndarray):
        return of_array(column)
    return containers.read(column, "an element").elements()


def of_tensor(tensor: Any) -> Any:
    """Returns the contents of an element that has `__array__`, or the element if its array would lose its equality."""
    if hasattr(tensor, "units"):  # The array of a quantity would take a metre for a mile.
        return tensor
    if wrappers.is_scalar_array(tensor) or _compares_cell_by_cell(tensor):
        return of_array(as_array(tensor))
    return tensor


def _compares_cell_by_cell(tensor: Any) -> bool:
    """Returns whether `==` gives an array for `tensor`, and so cannot tell which elements are the same."""
    answer = tensor == tensor
    return getattr(answer, "ndim", 0) != 0
