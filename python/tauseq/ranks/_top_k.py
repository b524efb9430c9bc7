"""The distance between top-k lists, for each pair of rows or groups."""

from typing import Any

import numpy as np

from .. import _core
from .._base.errors import too_long
from .._base.options import Key
from .._calls import slips
from .._calls.labelling import with_labels
from .._input.column import Kind
from .._input.lazy import computed_with_rows
from . import _indexes, _list_slips, _lists, _ranking, _reading
from ._layout import Numbers, Vectors
from ._pairs import Pairs


def measure(asked: _core.RankOptions, a: Any, b: Any, axis: int | None, key: Key) -> Any:
    pairs = Pairs(*_reading.paired(computed_with_rows(a, b), "ab", axis, are_ranks=False))
    _indexes.check_layouts(*pairs.sides)
    if key is None and all(pairs.shape):
        _check_lists(pairs)
    first, second = _as_items(*pairs.sides, key)
    try:
        [distances] = _core.paired_ranks(asked, first.side(pairs.shape), second.side(pairs.shape))
    except _core.Failure as failure:
        fault, _, place = failure.args
    else:
        return pairs.shaped(distances)
    if fault == _core.Fault.TOO_LONG:
        raise too_long("a list of a or b")
    # An item stands twice in one of this pair's lists. Reading the two by themselves names it.
    _lists.read(pairs.vectors(place[0]), pairs.names(place[0]).__getitem__, key)
    raise RuntimeError("a list changed during the call: pass a copy that nothing else changes")


def _check_lists(pairs: Pairs) -> None:
    """The first pair in which both lists have items stands for all. But it takes a shared id to show hits."""
    a, b = pairs.sides
    filled = np.flatnonzero(np.broadcast_to(np.minimum(a.lengths, b.lengths) > 0, pairs.shape))[: slips.SAMPLE]
    first, *others = filled.tolist() or [0]
    indexes = list(map(_index_of_scores, pairs.sides, pairs.members(first)))
    if not _list_slips.check(pairs.vectors(first), indexes, pairs.names(first).__getitem__):
        return
    for pair in others:
        if _list_slips.check_for_hits(list(map(slips.sample, pairs.vectors(pair))), pairs.names(pair).__getitem__):
            return


def _index_of_scores(lists: Vectors, number: int) -> Any:
    """The index that could show a list to be scores. A table of ids has named columns too, so it takes floats."""
    if lists.indexes.own is not None or not lists.shape:
        return lists.indexes.of_vector(number)
    has_floats = all(isinstance(element, float) for element in lists.vector(number).elements())
    return lists.indexes.items if lists.is_pandas and has_floats else None


def _as_items(a: Vectors, b: Vectors, key: Key) -> tuple[Numbers, Numbers]:
    """Numbers of one type, which are equal where the items are."""
    x, y = a.values, b.values
    are_alike = isinstance(x, np.ndarray) and isinstance(y, np.ndarray) and x.dtype == y.dtype
    if key is None and are_alike and _core.is_native_array(x) and _core.is_native_array(y):
        return a.as_they_are(), b.as_they_are()
    first, second = a.columns(), b.columns()
    columns = first + second
    arrays = []
    if key is None and all(column.kind is Kind.PLAIN for column in columns):
        arrays = [array for array in map(_ranking.as_numbers, columns) if array is not None]
    if len(arrays) < len(columns) or len({array.dtype for array in arrays}) > 1:
        source = _lists.as_input(columns, lambda index: (a if index < len(first) else b).name, key)
        arrays = np.split(with_labels(source, _ranking.with_nan), np.cumsum([*map(len, columns)])[:-1])
    return a.laid_out(arrays[: len(first)]), b.laid_out(arrays[len(first) :])
