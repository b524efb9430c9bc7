"""Pairing the vectors of two arguments: row with row as arrays broadcast, or group with group by their keys."""

import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import MismatchError, too_long
from .._base.options import integer, threads
from .._calls.positions import check_labels
from .._input import pandas_
from .._input.lazy import computed_with_rows
from .._input.wrappers import is_from, is_grouping
from ._options import RankOptions, axis_among
from ._stacks import Argument, Bounds, Stack


def are_many(x: object, y: object, axis: int | None) -> bool:
    if axis is not None:
        return True
    if type(x) is type(y) is np.ndarray:  # The usual case, in which microseconds show.
        return False
    if (are_groups := is_grouping(x)) != is_grouping(y):
        raise TypeError(
            "only one of the two has groups: group both by the same keys, or pass axis=1 to compare each group with "
            "one vector"
        )
    return are_groups


class Pairs:
    """Without an axis or groups, there is one pair, and `shape` is ()."""

    def __init__(self, x: Any, y: Any, axis: int | None, names: str = "xy", *, are_ranks: bool = True) -> None:
        x, y = computed_with_rows(x, y)
        self.given = (x, y)
        is_vector = not are_many(x, y, axis)
        arguments = [Argument.open(it, name, is_vector=is_vector) for it, name in zip((x, y), names, strict=True)]
        self.axis, from_the_last = _find_axis(arguments, axis)
        first, second = self.stacks = [each.along(from_the_last, are_ranks=are_ranks) for each in arguments]
        if first.kind == second.kind == "group":
            _pair_by_key(first, second)
        try:
            self.shape = np.broadcast_shapes(first.shape, second.shape)
        except ValueError:
            counts = [" × ".join(map(str, stack.shape)) for stack in self.stacks]
            raise MismatchError(
                f"{first.name} has {counts[0]} {first.kind}s and {second.name} has {counts[1]}, but each is compared "
                "with its own: give both as many, or make one a single vector"
            ) from None
        check_labels((stack.name, stack.titles) for stack in self.stacks)

    def pair(self, number: int) -> tuple[list[Any], list[str]]:
        """The two vectors of one pair, and their names."""
        index = np.unravel_index(number, self.shape)
        vectors, names = [], []
        for stack in self.stacks:
            last = index[len(index) - len(stack.shape) :]
            own = tuple(int(at) % size for at, size in zip(last, stack.shape, strict=True))
            vectors.append(stack.vector(own))
            names.append(stack.name_of(own))
        return vectors, names

    def measure(
        self,
        figure: str,
        numbers: Sequence[tuple[NDArray[Any], Bounds]],
        options: RankOptions,
        workers: int,
        explain: Callable[[_core.Failure, list[Any], list[str]], None],
    ) -> list[NDArray[np.float64]]:
        """`numbers` stand for the stacks' values. `explain` raises what the call for the one failed pair would."""
        sides = [
            (np.broadcast_to(values, self.shape + values.shape[-1:]), None)
            if bounds is None
            else (values, np.broadcast_to(bounds, (*self.shape, 2)).reshape(-1, 2))
            for values, bounds in numbers
        ]
        try:
            return [each.reshape(self.shape) for each in _core.paired_ranks(figure, sides, options, threads(workers))]
        except _core.Failure as caught:
            failure = caught
        fault, _, pair = failure.args
        if fault == _core.Fault.TOO_LONG:
            raise too_long(f"a vector of {self.stacks[0].name} or {self.stacks[1].name}")
        explain(failure, *self.pair(pair[0]))
        raise RuntimeError("a vector changed during the call: pass a copy that nothing else changes")

    def labelled(self, figures: NDArray[np.float64]) -> Any:
        """A Series for pandas' groups and tables, a float for one pair, and else the array."""
        if not self.shape:
            return float(figures)
        for given, stack in zip(self.given, self.stacks, strict=True):
            if (is_grouping(given) or is_from(given, "pandas", "DataFrame")) and stack.shape == self.shape:
                return sys.modules["pandas"].Series(figures, stack.titles, copy=False)
        return figures


def _find_axis(arguments: list[Argument], axis: int | None) -> tuple[int, int]:
    """The axis counted from the first, and from the last. A single vector and a group run along any axis."""
    if axis is not None and integer("axis", axis) == 1:
        for each in arguments:
            if each.dimensions == 1 and not len(each.data):
                each.dimensions = 2  # An empty list has no rows.
    dimensions = max(each.dimensions for each in arguments)
    if axis is None:
        return dimensions - 1, -1
    axis = axis_among(axis, dimensions, " and ".join(each.name for each in arguments))
    for each in arguments:
        if 1 < each.dimensions < dimensions - axis:
            raise MismatchError(f"{each.name} lacks axis {axis}: give it {dimensions} dimensions, as the other has")
    return axis, axis - dimensions


def _pair_by_key(x: Stack, y: Stack) -> None:
    """Puts the groups of `y` in the order of those of `x`."""
    if x.titles.equals(y.titles):
        return
    for one, other in ((y, x), (x, y)):
        places = pandas_.places_among(other.titles, one.titles)
        if (places < 0).any():
            raise MismatchError(
                f"{one.name_of((int(places.argmin()),))} is not in {other.name}: keep the keys that both have, as by "
                "merging the two tables before grouping"
            )
    assert y.bounds is not None
    y.bounds, y.titles = y.bounds[places], x.titles
