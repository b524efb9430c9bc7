"""Turning the values of rank vectors into numbers. Within each vector, the numbers are ordered as the values are."""

from collections.abc import Iterable, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._calls.labelling import with_labels
from .._input import Input, labelling
from .._input.column import Column, Kind
from ._layout import Numbers, Vectors, window_step

# A float64 holds every whole number up to this size exactly.
_MOST_EXACT_IN_FLOAT64 = 2**53

# The values of these libraries have one order, whichever vector they are in. Python's sets are the exception.
_TOTALLY_ORDERED_LIBRARIES = {"builtins", "datetime", "decimal", "fractions", "numpy", "pandas", "tauseq", "uuid"}


class Objects(NamedTuple):
    """Values that are no numbers, and so had to be labelled. Only such values can be one of the `_slips`."""

    vectors: Vectors  # The argument that the values come from.
    vector_numbers: range  # The numbers of the vectors whose values `column` holds.
    column: Column
    labelled: _core.Labelled


def ranked(vectors: Vectors, workers: int) -> tuple[Numbers, list[Objects]]:
    """Returns numbers for all the values of `vectors`, and the values that had to be labelled."""
    if _core.is_native_array(vectors.values):
        return vectors.own_numbers(), []
    if not isinstance(vectors.values, list):
        together = _ranked_together(vectors, workers)
        if together is not None:
            return together
    return _ranked_one_by_one(vectors, workers)


def _ranked_together(vectors: Vectors, workers: int) -> tuple[Numbers, list[Objects]] | None:
    """Ranks all the vectors in one go. Returns None if their values may have an order only within each vector."""
    [column] = vectors.columns()
    array = as_numbers(column)
    if array is not None:
        return vectors.numbers_from_columns([array]), []

    # Windows are ranked together whatever their types. One by one, each value would be labelled many times.
    are_windows = isinstance(vectors.values, np.ndarray) and window_step(vectors.values) is not None
    if column.is_list() and not are_windows and not _have_one_order(column.values):
        return None
    try:
        labelled = _label(column, vectors.name, workers)
    except (TypeError, ValueError):
        return None  # Each vector may still have an order, as with numbers in one vector and text in the next.
    numbers = vectors.numbers_from_columns([labels_with_nan(labelled)])
    return numbers, [Objects(vectors, range(len(vectors)), column, labelled)]


def _ranked_one_by_one(vectors: Vectors, workers: int) -> tuple[Numbers, list[Objects]]:
    arrays = []
    objects = []
    for number in range(len(vectors)):
        column = vectors.vector(number).by_category_order()
        array = as_numbers(column)
        if array is None:
            labelled = _label(column, vectors.name_of(number), workers)
            objects.append(Objects(vectors, range(number, number + 1), column, labelled))
            array = labels_with_nan(labelled)
        arrays.append(array)
    return vectors.numbers_from_vectors(arrays), objects


def _have_one_order(elements: Iterable[Any]) -> bool:
    """Returns whether the types of the elements are known to keep their order when vectors are sorted together."""
    for element_type in set(map(type, elements)):
        library, _, _ = str(element_type.__module__).partition(".")
        if library not in _TOTALLY_ORDERED_LIBRARIES or issubclass(element_type, Set):
            return False
    return True


def _label(column: Column, name: str, workers: int) -> _core.Labelled:
    """Gives the values labels that are ordered as the values are."""
    # The extension labels a plain list by itself, which spares the adapters.
    is_plain_list = column.is_list() and column.codes is None
    sequence = column.values if is_plain_list else column
    source = Input((sequence,), lambda _: name, purpose="rank")
    return with_labels(source, lambda labelled: labelled, workers)


def labels_with_nan(labelled: _core.Labelled) -> NDArray[Any]:
    """Returns the labels, with NaN in place of the label of missing values."""
    labels = labelled.array()
    if labelled.missing is None:
        return labels
    return np.where(labels == labelled.missing, np.nan, labels)


def as_numbers(column: Column) -> NDArray[Any] | None:
    """Returns the column's own numbers, or the ticks of its times. Returns None unless one array holds them exactly."""
    if column.kind is Kind.PLAIN and column.codes is None:
        return _core.as_numbers(column.values)
    values = _numbers_of_buffer(column.whole_buffer())
    if values is None:
        return None

    if column.kind is Kind.MASKED:
        if not _fit_floats(values):
            return None
        return np.where(column.values.is_missing, np.nan, values)
    if column.codes is None:
        return values

    has_missing = column.codes.min(initial=0) < 0
    if has_missing:
        if not _fit_floats(values):
            return None
        # The code of a missing element is -1, which picks the last value.
        values = np.append(values, np.nan)
    return values.take(column.codes)


def _numbers_of_buffer(whole_buffer: Column) -> NDArray[Any] | None:
    if whole_buffer.kind is Kind.ENCODED:
        return None
    buffers = labelling.numbers([whole_buffer])
    if buffers is None:
        return None
    return _core.as_numbers(buffers[0])


def _fit_floats(values: NDArray[Any]) -> bool:
    """Returns whether the values stay exact as floats, which they must become to stand beside a NaN."""
    if values.dtype.kind == "f":
        return True
    has_fewer_than_64_bits = values.itemsize < 8
    if has_fewer_than_64_bits:
        return True
    least = int(values.min(initial=0))
    greatest = int(values.max(initial=0))
    return least >= -_MOST_EXACT_IN_FLOAT64 and greatest <= _MOST_EXACT_IN_FLOAT64
