"""A figure for each pair of vectors: row with row as arrays broadcast, or group with group by their keys.

One pair is the case of the shape ().
"""

import sys
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import MismatchError
from .._input import pandas_
from .._input.column import Column
from .._input.lazy import computed_with_rows
from . import _reading
from ._advice import WITH_AXIS, Advice
from ._checks import checked_numbers
from ._layout import GroupIndexes, Shape, Vectors
from ._significance import no_exact_pvalue


def measure(asked: _core.RankOptions, x: Any, y: Any, axis: int | None, advice: Advice = WITH_AXIS) -> Any:
    """The figure, or a tuple of its fields. For many pairs, each is an array or a Series."""
    if axis is None:
        # The one shortcut: plain numbers, in which the checks would find nothing.
        found = _core.plain_ranks(asked, x, y)
        if found is None and (numbers := _reading.plain_numbers(x, y)):
            found = _core.plain_ranks(asked, *numbers)
        if found is not None:
            return found
    x, y = computed_with_rows(x, y)
    if advice.takes_many and _reading.are_many(x, y, axis):
        pairs = Pairs(*_reading.paired((x, y), "xy", axis))
    else:
        pairs = Pairs(_reading.one(x, "x", advice), _reading.one(y, "y", advice))
    first, second = checked_numbers(
        pairs.sides, pairs.shape, allows_missing=asked.allows_missing, workers=asked.workers, advice=advice
    )
    try:
        fields = _core.paired_ranks(asked, first.side(pairs.shape), second.side(pairs.shape))
    except _core.Failure as failure:
        _, _, (pair, _) = failure.args
        raise no_exact_pvalue(failure, " and ".join(pairs.names(pair))) from None
    results = tuple(map(pairs.shaped, fields))
    return results if len(results) > 1 else results[0]


class Pairs:
    """Which vector of one argument goes with which of the other."""

    def __init__(self, x: Vectors, y: Vectors) -> None:
        if x.kind == y.kind == "group":
            y = _in_the_order_of_keys(y, x)
        self.sides = (x, y)
        self.shape = _broadcast(x, y)

    def members(self, pair: int) -> list[int]:
        """The number of a pair's vector on each side."""
        return [side.pick(self.shape, pair) for side in self.sides]

    def vectors(self, pair: int) -> list[Column]:
        return list(map(Vectors.vector, self.sides, self.members(pair)))

    def names(self, pair: int) -> list[str]:
        return list(map(Vectors.name_of, self.sides, self.members(pair)))

    def shaped(self, figures: NDArray[Any]) -> Any:
        """A number for one pair, a Series for pandas' groups and tables, and otherwise an array."""
        if not self.shape:
            return figures.item()
        for side in self.sides:
            if side.is_pandas and side.shape == self.shape:
                return sys.modules["pandas"].Series(figures, side.titles, copy=False)
        return figures.reshape(self.shape)


def _broadcast(x: Vectors, y: Vectors) -> Shape:
    if x.shape == y.shape:
        return x.shape
    try:
        return np.broadcast_shapes(x.shape, y.shape)
    except ValueError:
        counts = [" × ".join(map(str, side.shape)) for side in (x, y)]
        raise MismatchError(
            f"{x.name} has {counts[0]} {x.kind}s and {y.name} has {counts[1]}, but each is compared with its own: "
            "give both as many, or make one a single vector"
        ) from None


def _in_the_order_of_keys(groups: Vectors, model: Vectors) -> Vectors:
    if model.titles.equals(groups.titles):
        return groups
    places = _places(groups, model)
    _places(model, groups)  # This only raises, if the model has a key that these groups lack.
    own = groups.indexes.own
    assert isinstance(own, GroupIndexes) and isinstance(groups.values, Column)
    order = np.argsort(np.repeat(places, own.lengths), kind="stable")
    lengths = own.lengths[np.argsort(places)]
    indexes = replace(model.indexes, own=GroupIndexes(own.whole, own.rows[order], lengths))
    return replace(groups, values=groups.values.picked(order), lengths=lengths, indexes=indexes)


def _places(groups: Vectors, others: Vectors) -> NDArray[np.intp]:
    """Where the key of each group is among those of the others, which must have them all."""
    places = pandas_.places_among(others.titles, groups.titles)
    if (places < 0).any():
        raise MismatchError(
            f"{groups.name_of(int(places.argmin()))} is not in {others.name}: keep the keys that both have, as by "
            "merging the two tables before grouping"
        )
    return places
