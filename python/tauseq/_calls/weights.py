"""Finding each element's weight."""

import datetime
import math
import numbers
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.errors import is_refusal, shown
from .._base.options import Elements
from .._input import containers
from .._input.canonical import Canonical
from .._input.column import Column
from .._input.pieces import pieces
from .._input.scalars import of_tensor
from .._input.wrappers import holds_column, is_from, is_scalar_array

Weights: TypeAlias = Mapping[Any, Any] | Callable[[Any], Any] | Elements
Weigher: TypeAlias = Callable[[Any], Any]


def weigher(weights: Any) -> Weigher:
    """Returns a function from an element to its weight, or to None if `weights` has none for that element."""
    if is_from(weights, "xarray", "DataArray") and weights.ndim == 1 and weights.indexes:
        weights = weights.to_series()
    if is_from(weights, "pandas", "Series"):
        # The look-up of a Series would round the element to the type of its index.
        index_values = containers.read(weights.index, "weights").elements()
        values = containers.read(weights, "weights").elements()
        return _by_value(lambda: zip(index_values, values, strict=True))
    if hasattr(weights, "keys") and hasattr(weights, "__getitem__"):
        mapping = weights if isinstance(weights, Mapping) else dict(weights.items())
        return _by_key(mapping)
    if callable(weights):
        function: Weigher = weights
        return function
    if not _is_like_a_list(weights):
        raise TypeError(
            f"weights must be a mapping or a function from elements to numbers, or a list that they index, not "
            f"{shown(weights)}"
        )
    [column] = containers.read_all([weights], lambda _: "weights")
    return _by_index(column)


def _is_like_a_list(weights: object) -> bool:
    if isinstance(weights, str | bytes):
        return False
    return isinstance(weights, Sequence) or hasattr(weights, "__array__") or holds_column(type(weights))


def _by_index(weights: Column) -> Weigher:
    """Returns a weigher that takes each element as an index into `weights`. Any whole number serves, such as 2.0."""
    listed = weights.elements()
    canonical = Canonical()

    def weigh(element: Any) -> Any:
        if type(element) is int and 0 <= element < len(listed):
            return listed[element]
        number = canonical(element)
        is_real = isinstance(number, numbers.Real | Decimal)
        index: Any = number if is_real else -1  # Any other element is refused below, as a negative index is.
        is_valid = 0 <= index < len(weights) and index == int(index)
        if not is_valid:
            raise ValueError(
                f"weights has no weight for {shown(element)}: a list of weights is indexed by the elements, which "
                f"must be integers from 0 to {len(weights) - 1}; for others, pass a dict from element to weight"
            )
        return listed[int(index)]

    return weigh


def _by_value(entries: Callable[[], Iterable[tuple[Any, Any]]]) -> Weigher:
    """Returns a weigher that searches `entries`, which gives each element with its weight, by the package's equality.

    So any marker of a missing value finds any other, and a time finds its own instant and no other.
    """

    @cache
    def table(days_are_instants: bool) -> tuple[Canonical, dict[Any, Any]]:
        canonical = Canonical(days_are_instants=lambda: days_are_instants)
        return canonical, {canonical(element): weight for element, weight in entries()}

    def weigh(element: Any) -> Any:
        # A date may stand for its midnight. That is tried last, since each of the two may have a weight of its own.
        for days_are_instants in (False, True):
            canonical, weights = table(days_are_instants)
            value = _hashable(canonical(element))
            weight = weights.get(value)
            if weight is not None:
                return weight
        return None

    return weigh


def _by_key(weights: Any) -> Weigher:
    """Returns a weigher that tries the mapping's own look-up, then the package's equality, and then its default."""
    by_value = _by_value(weights.items)

    def weigh(element: Any) -> Any:
        if type(element).__hash__ is None and is_scalar_array(element):
            element = of_tensor(element)
        # Where daylight saving repeats an hour, Python takes two different instants for equal. So the mapping's own
        # look-up cannot be trusted with a datetime.
        is_trusted = type(element) in (int, str) or not _holds_datetime(_hashable(element))
        if is_trusted and element in weights:
            return weights[element]
        weight = by_value(element)
        if weight is not None:
            return weight
        if isinstance(weights, defaultdict):  # Indexing a defaultdict would add the element to it.
            return None if weights.default_factory is None else weights.default_factory()
        try:
            if isinstance(weights, dict) and not is_trusted:
                # Indexing could find the wrong instant, so only the default is asked for, as that of a Counter.
                default_for = getattr(weights, "__missing__", lambda _: None)
                return default_for(element)
            return weights[element]
        except KeyError:
            return None

    return weigh


def _holds_datetime(element: object) -> bool:
    """Returns whether `element` is a datetime, or a tuple with a datetime in it at any depth."""
    if isinstance(element, tuple):
        return any(map(_holds_datetime, element))
    return isinstance(element, datetime.datetime)


def _hashable(element: Any) -> Any:
    """Returns `element`. If it has no hash, this raises Python's error with a note on what to do."""
    try:
        hash(element)
    except TypeError as error:
        if is_refusal(error):
            error.add_note("A mapping cannot hold this element: pass a function as weights, or key=tuple")
        raise
    return element


def weights_at(column: Column, positions: NDArray[Any], weigh: Weigher) -> NDArray[np.float64]:
    """Returns the weights of the elements of `column` at `positions`, which must ascend."""
    weights = np.empty(len(positions))
    for piece in pieces(len(positions)):
        elements = column.elements_at(positions[piece])
        found = list(map(weigh, elements))
        are_valid = _store_at_once(found, weights[piece])
        if not are_valid:
            weights[piece] = list(map(_checked, elements, found))
    return weights


def _store_at_once(found: list[Any], target: NDArray[np.float64]) -> bool:
    """Copies the weights `found` to `target`, and returns whether they are all plain numbers that are valid."""
    if not set(map(type, found)) <= {int, float}:
        return False
    try:
        target[:] = found
    except OverflowError:  # An int is too large for a float.
        return False
    is_valid = (target >= 0) & (target < np.inf)
    return bool(is_valid.all())


def _checked(element: object, weight: Any) -> float:
    if weight is None:
        raise ValueError(f"weights has no weight for {shown(element)}: give every element one")
    return as_number(weight, lambda: shown(element))


def as_number(weight: Any, owner: Callable[[], str]) -> float:
    """Returns `weight` as a float, which must be finite and 0 or more. `owner` names what has it, for the message."""
    try:
        # `float` would parse a string, and would drop the imaginary part of one of NumPy's complex numbers.
        is_refused = isinstance(weight, str | bytes | np.complexfloating)
        number = math.nan if is_refused else float(weight)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 <= number < math.inf:
        raise ValueError(f"the weight of {owner()} is {shown(weight)}, but must be a finite number, 0 or more")
    return number
