"""Finding each element's weight."""

import contextlib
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
from .._input.column import Column, pieces
from .._input.scalars import of_tensor
from .._input.wrappers import holds_column, is_from, is_scalar_array

Weights: TypeAlias = Mapping[Any, Any] | Callable[[Any], Any] | Elements
Weigher: TypeAlias = Callable[[Any], Any]


def weigher(weights: Any) -> Weigher:
    """A function from an element to its weight, or to None if it has none."""
    if is_from(weights, "xarray", "DataArray") and weights.ndim == 1 and weights.indexes:
        weights = weights.to_series()
    if is_from(weights, "pandas", "Series"):
        # Its own look-up would round the element to the type of its index.
        index, values = (containers.read(part, "weights").elements() for part in (weights.index, weights))
        return _by_value(lambda: zip(index, values, strict=True))
    if hasattr(weights, "keys") and hasattr(weights, "__getitem__"):
        return _by_key(weights if isinstance(weights, Mapping) else dict(weights.items()))
    if callable(weights):
        function: Weigher = weights
        return function
    if isinstance(weights, str | bytes) or not (
        isinstance(weights, Sequence) or hasattr(weights, "__array__") or holds_column(type(weights))
    ):
        raise TypeError(
            f"weights must be a mapping or a function from elements to numbers, or a list that they index, not "
            f"{shown(weights)}"
        )
    return _by_index(containers.read_all([weights], lambda _: "weights")[0])


def _by_index(weights: Column) -> Weigher:
    listed = weights.elements()
    canonical = Canonical()

    def weigh(element: Any) -> Any:
        if type(element) is int and 0 <= element < len(listed):
            return listed[element]
        number = canonical(element)
        index: Any = number if isinstance(number, numbers.Real | Decimal) else -1
        if not (0 <= index < len(weights) and index == int(index)):
            raise ValueError(
                f"weights has no weight for {shown(element)}: a list of weights is indexed by the elements, which "
                f"must be integers from 0 to {len(weights) - 1}; for others, pass a dict from element to weight"
            )
        return listed[int(index)]

    return weigh


def _by_value(items: Callable[[], Iterable[tuple[Any, Any]]]) -> Weigher:
    """Looks up by our equality: any missing marker finds another, and a time finds its instant and no other."""

    @cache
    def table(days_are_instants: bool) -> tuple[Canonical, dict[Any, Any]]:
        canonical = Canonical(days_are_instants=lambda: days_are_instants)
        return canonical, {canonical(element): weight for element, weight in items()}

    def weigh(element: Any) -> Any:
        # A date may stand for its midnight, unless each has a weight of its own.
        for canonical, weights in map(table, (False, True)):
            if (weight := weights.get(_hashable(canonical(element)))) is not None:
                return weight
        return None

    return weigh


def _by_key(weights: Any) -> Weigher:
    by_value = _by_value(weights.items)

    def weigh(element: Any) -> Any:
        if type(element).__hash__ is None and is_scalar_array(element):
            element = of_tensor(element)
        # Python takes the two instants of an hour that daylight saving repeats for one.
        is_trusted = type(element) in (int, str) or not _holds_datetime(_hashable(element))
        if is_trusted and element in weights:
            return weights[element]
        if (weight := by_value(element)) is not None:
            return weight
        if isinstance(weights, defaultdict):  # Indexing would add the element to it.
            return None if weights.default_factory is None else weights.default_factory()
        try:
            if isinstance(weights, dict) and not is_trusted:
                return getattr(weights, "__missing__", lambda _: None)(element)
            return weights[element]
        except KeyError:
            return None

    return weigh


def _holds_datetime(element: object) -> bool:
    return any(map(_holds_datetime, element)) if isinstance(element, tuple) else isinstance(element, datetime.datetime)


def _hashable(element: Any) -> Any:
    try:
        hash(element)
    except TypeError as error:
        if is_refusal(error):
            error.add_note("A mapping cannot hold this element: pass a function as weights, or key=tuple")
        raise
    return element


def weights_at(column: Column, positions: NDArray[Any], weigh: Weigher) -> NDArray[np.float64]:
    """The weights of a column's elements at some positions, which ascend."""
    weights = np.empty(len(positions))
    for part in pieces(len(positions)):
        elements = column.elements_at(positions[part])
        found = list(map(weigh, elements))
        with contextlib.suppress(OverflowError):
            # Plain numbers are checked all at once.
            weights[part] = found if set(map(type, found)) <= {int, float} else np.nan
            if ((weights[part] >= 0) & (weights[part] < np.inf)).all():
                continue
        weights[part] = list(map(_checked, elements, found))
    return weights


def _checked(element: object, weight: Any) -> float:
    if weight is None:
        raise ValueError(f"weights has no weight for {shown(element)}: give every element one")
    return as_number(weight, lambda: shown(element))


def as_number(weight: Any, owner: Callable[[], str]) -> float:
    """`owner` names what has this weight, for the message."""
    try:
        number = math.nan if isinstance(weight, str | bytes | np.complexfloating) else float(weight)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 <= number < math.inf:
        raise ValueError(f"the weight of {owner()} is {shown(weight)}, but must be a finite number, 0 or more")
    return number
