"""A figure for each pair of rows or groups. Numbers are read in place, and other values become numbers first."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.options import Key
from .._calls.labelling import with_labels
from .._calls.positions import check_labels
from .._input import pandas_
from .._input.wrappers import is_from, is_grouping
from . import _checks, _lists, _reading
from ._options import RankOptions
from ._pairs import Pairs
from ._significance import no_exact_pvalue
from ._stacks import Bounds, Stack, bounds_of


def of_ranks(
    figure: str, x: Any, y: Any, axis: int | None, options: RankOptions, workers: int, *, keepdims: bool = False
) -> list[Any]:
    """One result, or two for a test or an interval."""

    def explain(failure: _core.Failure, vectors: list[Any], names: list[str]) -> None:
        if failure.args[0] in (_core.Fault.TIES, _core.Fault.EXACT_LIMIT):
            raise no_exact_pvalue(failure, " and ".join(names))
        first, second = map(_reading.one, vectors, names)
        _checks.labelled(first, second, options.nan_policy)

    pairs = Pairs(x, y, axis)
    texts: _checks.Texts = []
    found = pairs.measure(figure, [_as_ranks(stack, texts) for stack in pairs.stacks], options, workers, explain)
    _checks.check_text(texts)
    check_labels_of_items = _check_labels_in_groups if is_grouping(x) and is_grouping(y) else _check_labels_in_rows
    check_labels_of_items(pairs)
    return [np.expand_dims(each, pairs.axis) if keepdims else pairs.labelled(each) for each in found]


def _as_ranks(stack: Stack, texts: _checks.Texts) -> tuple[NDArray[Any], Bounds]:
    """Numbers that are ordered within each vector as its values are."""
    if (numbers := stack.numbers()) is not None:
        return numbers, stack.bounds
    if len(columns := stack.columns()) == 1:
        try:
            return stack.laid_out(_checks.as_numbers(columns, lambda _: stack.name, texts)), stack.bounds
        except TypeError:
            pass  # Values need only be comparable within their own vector.
    indices = list(np.ndindex(stack.shape))
    vectors = list(map(stack.vector, indices))
    numbers = _checks.as_numbers(vectors, lambda number: stack.name_of(indices[number]), texts)
    return numbers, bounds_of(list(map(len, vectors))).reshape(*stack.shape, 2)


def _check_labels_in_rows(pairs: Pairs) -> None:
    """Each row has labels of its own, or those that all share."""
    labels = [stack.item_labels for stack in pairs.stacks if stack.item_labels]
    owners = [own if shared[1] is None and own else [shared] for shared, *own in labels]
    for row in range(max(map(len, owners), default=0)):
        if check_labels(each[row % len(each)] for each in owners):
            return


def _check_labels_in_groups(pairs: Pairs) -> None:
    x, y = pairs.given
    if x.obj.index.equals(y.obj.index):
        return
    labels = [groups.obj.index[pandas_.read_groups(groups).rows] for groups in (x, y)]
    for group in range(0 if labels[0].equals(labels[1]) else pairs.shape[0]):
        bounds = [(stack.name_of((group,)), stack.bounds[group]) for stack in pairs.stacks if stack.bounds is not None]
        if check_labels((name, each[start:end]) for each, (name, (start, end)) in zip(labels, bounds, strict=True)):
            return


def of_lists(a: Any, b: Any, axis: int | None, key: Key, options: RankOptions, workers: int) -> Any:
    """The distance between each pair of top-k lists."""

    def explain(_: _core.Failure, lists: list[Any], names: list[str]) -> None:
        _lists.read(lists, names.__getitem__, key)

    pairs = Pairs(a, b, axis, "ab", are_ranks=False)
    if all(pairs.shape):  # The first pair stands for all, in the search for slips.
        lists, names = pairs.pair(0)
        _lists.checked_input(list(map(_with_its_labels, pairs.given, pairs.stacks, lists)), names.__getitem__, key)
    numbers = zip(_as_items(pairs.stacks, key), (stack.bounds for stack in pairs.stacks), strict=True)
    return pairs.labelled(*pairs.measure("top_k", list(numbers), options, workers, explain))


def _with_its_labels(given: Any, stack: Stack, first_list: Any) -> Any:
    """The first list as a Series, if it was one: only its labels can tell that it holds scores."""
    if is_grouping(given):
        return next(iter(given))[1]
    if is_from(given, "pandas", "DataFrame") and all(dtype.kind == "f" for dtype in given.dtypes):
        return given.iloc[0] if stack.kind == "row" else given.iloc[:, 0]
    first = given[0] if type(given) in (list, tuple) and given else None
    return first if is_from(first, "pandas", "Series") else first_list


def _as_items(stacks: list[Stack], key: Key) -> list[NDArray[Any]]:
    """Numbers of one type, which are equal where the items are."""
    x, y = (stack.numbers() for stack in stacks)
    if key is None and x is not None and y is not None and x.dtype == y.dtype:
        return [x, y]
    first, second = (stack.columns() for stack in stacks)
    source = _lists.as_input(first + second, lambda index: stacks[index >= len(first)].name, key)
    halves = np.split(with_labels(source, _checks.with_nan), [sum(map(len, first))])
    return list(map(Stack.laid_out, stacks, halves))
