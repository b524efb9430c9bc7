"""Finding each element's weight."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from ._errors import shown
from ._input.column import Column, pieces
from ._input.objects import Canonical

Weights: TypeAlias = Mapping[Any, Any] | Callable[[Any], Any]


def weigher(weights: Weights) -> Callable[[Any], Any]:
    """A function from an element to its weight, or to None if it has none."""
    if hasattr(weights, "keys") and hasattr(weights, "__getitem__"):
        # A Series would round the element to the type of its index.
        return _look_up(weights if isinstance(weights, Mapping) else dict(cast(Any, weights).items()))
    if not callable(weights):
        raise TypeError(f"weights must be a mapping or a function from elements to numbers, not {shown(weights)}")
    return weights


def _look_up(weights: Any) -> Callable[[Any], Any]:
    canonical = Canonical(days_are_instants=True)

    @cache
    def by_value() -> dict[Any, Any]:
        """Finds what a plain look-up misses: another missing marker, or a time in another unit."""
        return {canonical(element): weight for element, weight in weights.items()}

    def weigh(element: Any) -> Any:
        try:
            if element in weights:
                return weights[element]
        except TypeError as error:
            if "unhashable type" in str(error):
                error.add_note("A mapping cannot hold this element: pass a function as weights, or key=tuple")
            raise
        if (weight := by_value().get(canonical(element))) is not None:
            return weight
        if isinstance(weights, defaultdict):  # Indexing would add the element to it.
            return None if weights.default_factory is None else weights.default_factory()
        try:
            return weights[element]
        except KeyError:
            return None

    return weigh


def of_positions(column: Column, labels: NDArray[np.uint32], weigh: Callable[[Any], Any]) -> NDArray[np.float64]:
    """The weight at each position of a column that has these labels. Each distinct element is weighed once."""
    table, weights = np.full(int(labels.max(initial=0)) + 1, np.nan), np.empty(len(labels))
    for part in pieces(len(labels)):
        piece = labels[part]
        new = np.flatnonzero(np.isnan(table[piece]))
        firsts = np.sort(new[np.unique(piece[new], return_index=True)[1]])
        elements = column.elements_within(part, firsts.tolist())
        table[piece[firsts]] = [_checked(element, weigh(element)) for element in elements]
        weights[part] = table[piece]
    return weights


def _checked(element: object, weight: Any) -> float:
    if weight is None:
        raise ValueError(f"weights has no weight for {shown(element)}: give every element one")
    try:
        number = math.nan if isinstance(weight, str | bytes | np.complexfloating) else float(weight)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 <= number < math.inf:
        raise ValueError(f"the weight of {shown(element)} is {shown(weight)}, but must be a finite number, 0 or more")
    return number
