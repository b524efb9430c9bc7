"""Turning the values of rank vectors into numbers that are ordered as they are, within each vector."""

from collections.abc import Iterable, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._calls.labelling import with_labels
from .._input import Input, labelling
from .._input.column import Column, Kind
from ._layout import Numbers, Vectors, window_step

# Floats hold every whole number up to this one.
_EXACT_IN_FLOATS = 2**53

# The libraries whose values have one order, whichever vector they are in. Python's sets are the exception.
_TOTALLY_ORDERED = {"builtins", "datetime", "decimal", "fractions", "numpy", "pandas", "tauseq", "uuid"}


class Objects(NamedTuple):
    """Values that are no numbers, and so had to be labelled. Only these can be a slip."""

    column: Column
    labelled: _core.Labelled
    held: range  # The vectors that the column holds.


def ranked(vectors: Vectors, workers: int) -> tuple[Numbers, list[Objects]]:
    if _core.is_native_array(vectors.values):
        return vectors.as_they_are(), []
    if not isinstance(vectors.values, list) and (found := _ranked_together(vectors, workers)):
        return found
    arrays = []
    objects = []
    for number in range(len(vectors)):
        column = vectors.vector(number).by_category_order()
        array = as_numbers(column)
        if array is None:
            labelled = _label(column, vectors.name_of(number), workers)
            objects.append(Objects(column, labelled, range(number, number + 1)))
            array = with_nan(labelled)
        arrays.append(array)
    return vectors.one_for_each(arrays), objects


def _ranked_together(vectors: Vectors, workers: int) -> tuple[Numbers, list[Objects]] | None:
    """All the vectors in one go. None if their values may have an order only within each vector."""
    [column] = vectors.columns()
    if (array := as_numbers(column)) is not None:
        return vectors.laid_out([array]), []
    are_windows = isinstance(vectors.values, np.ndarray) and window_step(vectors.values) > 0
    if column.is_list() and not are_windows and not _have_one_order(column.values):
        return None
    try:
        labelled = _label(column, vectors.name, workers)
    except (TypeError, ValueError):
        return None
    return vectors.laid_out([with_nan(labelled)]), [Objects(column, labelled, range(len(vectors)))]


def _have_one_order(elements: Iterable[Any]) -> bool:
    kinds = set(map(type, elements))
    return all(str(it.__module__).partition(".")[0] in _TOTALLY_ORDERED and not issubclass(it, Set) for it in kinds)


def _label(column: Column, name: str, workers: int) -> _core.Labelled:
    # The extension labels a plain list by itself, which spares the adapters.
    sequence = column.values if column.is_list() and column.codes is None else column
    return with_labels(Input((sequence,), lambda _: name, None, "rank"), lambda labelled: labelled, workers)


def with_nan(labelled: _core.Labelled) -> NDArray[Any]:
    labels = labelled.array()
    return labels if labelled.missing is None else np.where(labels == labelled.missing, np.nan, labels)


def as_numbers(column: Column) -> NDArray[Any] | None:
    """The column's own numbers, or the ticks of its times, if one array holds them exactly."""
    if column.kind is Kind.PLAIN and column.codes is None:
        return _core.as_numbers(column.values)
    whole = column.whole_buffer()
    buffers = None if whole.kind is Kind.ENCODED else labelling.numbers([whole])
    values = None if buffers is None else _core.as_numbers(buffers[0])
    if values is None:
        return None
    if column.kind is Kind.MASKED:
        return np.where(column.values.is_missing, np.nan, values) if _fit_floats(values) else None
    if column.codes is None:
        return values
    if column.codes.min(initial=0) >= 0:
        return values.take(column.codes)
    # The code of a missing element is -1, which picks the last value.
    return np.append(values, np.nan).take(column.codes) if _fit_floats(values) else None


def _fit_floats(values: NDArray[Any]) -> bool:
    if values.dtype.kind == "f" or values.itemsize < 8:
        return True
    return int(values.min(initial=0)) >= -_EXACT_IN_FLOATS and int(values.max(initial=0)) <= _EXACT_IN_FLOATS
