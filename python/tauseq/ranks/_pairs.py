"""Measuring pairs of vectors: row with row as arrays broadcast, or group with group by their keys.

A single pair is the case in which the pairs have the shape ().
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


def measure(options: _core.RankOptions, x: Any, y: Any, axis: int | None, advice: Advice = WITH_AXIS) -> Any:
    """Returns the figure that `options` asks for, or a tuple if the figure has several fields.

    For one pair, each field is a number. For many pairs, each field is an array or a Series.
    """
    # The one shortcut is for two plain vectors of numbers, in which the checks would find nothing.
    if axis is None:
        figure = _core.plain_ranks(options, x, y)
        if figure is not None:
            return figure
        arrays = _reading.arrays_of_series(x, y)
        if arrays is not None:
            figure = _core.plain_ranks(options, *arrays)
            if figure is not None:
                return figure

    x, y = computed_with_rows(x, y)
    if advice.takes_many and _reading.are_many(x, y, axis):
        pairs = Pairs(*_reading.paired((x, y), ("x", "y"), axis))
    else:
        pairs = Pairs(_reading.one_vector(x, "x", advice), _reading.one_vector(y, "y", advice))
    return _measure_pairs(options, pairs, advice)


def _measure_pairs(options: _core.RankOptions, pairs: "Pairs", advice: Advice) -> Any:
    x_numbers, y_numbers = checked_numbers(
        pairs.sides, pairs.shape, allows_missing=options.allows_missing, workers=options.workers, advice=advice
    )
    try:
        fields = _core.paired_ranks(options, x_numbers.side(pairs.shape), y_numbers.side(pairs.shape))
    except _core.Failure as failure:
        _fault, _position, (pair, _) = failure.args
        raise no_exact_pvalue(failure, " and ".join(pairs.names(pair))) from None
    results = tuple(map(pairs.shaped, fields))
    return results if len(results) > 1 else results[0]


class Pairs:
    """Says which vector of one argument goes with which vector of the other. Pairs are numbered flat over `shape`."""

    def __init__(self, x: Vectors, y: Vectors) -> None:
        if x.kind == y.kind == "group":
            y = _in_the_order_of_keys(y, model=x)
        self.sides = (x, y)
        self.shape = _broadcast_shape(x, y)

    def vector_numbers(self, pair: int) -> list[int]:
        """Returns the number of the vector that `pair` takes on each side."""
        return [side.number_in_pair(self.shape, pair) for side in self.sides]

    def vectors(self, pair: int) -> list[Column]:
        x, y = self.sides
        x_number, y_number = self.vector_numbers(pair)
        return [x.vector(x_number), y.vector(y_number)]

    def names(self, pair: int) -> list[str]:
        x, y = self.sides
        x_number, y_number = self.vector_numbers(pair)
        return [x.name_of(x_number), y.name_of(y_number)]

    def shaped(self, figures: NDArray[Any]) -> Any:
        """Returns a number for one pair, a Series for pandas' groups and tables, and otherwise an array."""
        if not self.shape:
            return figures.item()
        for side in self.sides:
            if side.is_pandas and side.shape == self.shape:
                return sys.modules["pandas"].Series(figures, index=side.titles, copy=False)
        return figures.reshape(self.shape)


def _broadcast_shape(x: Vectors, y: Vectors) -> Shape:
    if x.shape == y.shape:
        return x.shape
    try:
        return np.broadcast_shapes(x.shape, y.shape)
    except ValueError:
        x_count = " × ".join(map(str, x.shape))
        y_count = " × ".join(map(str, y.shape))
        raise MismatchError(
            f"{x.name} has {x_count} {x.kind}s and {y.name} has {y_count}, but each is compared with its own: "
            "give both as many, or make one a single vector"
        ) from None


def _in_the_order_of_keys(groups: Vectors, model: Vectors) -> Vectors:
    """Returns `groups` in the order in which `model` has their keys. Raises unless both have the same keys."""
    if model.titles.equals(groups.titles):
        return groups
    places = _places_of_keys(groups, model)
    _places_of_keys(model, groups)  # This call only serves to raise if `model` has a key that `groups` lacks.

    old_indexes = groups.indexes.own
    assert isinstance(old_indexes, GroupIndexes)
    assert isinstance(groups.values, Column)
    # The sort is stable, so that the items keep their order within each group.
    item_order = np.argsort(np.repeat(places, old_indexes.lengths), kind="stable")
    group_order = np.argsort(places)
    lengths = old_indexes.lengths[group_order]
    new_indexes = GroupIndexes(old_indexes.whole, old_indexes.rows[item_order], lengths)
    indexes = replace(model.indexes, own=new_indexes)
    return replace(groups, values=groups.values.picked(item_order), lengths=lengths, indexes=indexes)


def _places_of_keys(groups: Vectors, others: Vectors) -> NDArray[np.intp]:
    """Returns the place of each group's key among the keys of `others`. Raises if `others` lacks a key."""
    places = pandas_.places_among(others.titles, groups.titles)
    if (places < 0).any():
        first_unmatched = int(places.argmin())
        raise MismatchError(
            f"{groups.name_of(first_unmatched)} is not in {others.name}: keep the keys that both have, as by "
            "merging the two tables before grouping"
        )
    return places
