"""The distance between top-k lists, for each pair of rows or groups."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import too_long
from .._base.options import Key
from .._calls import slips
from .._calls.labelling import with_labels
from .._input.column import Column, Kind
from .._input.lazy import computed_with_rows
from . import _indexes, _list_slips, _lists, _ranking, _reading
from ._layout import Numbers, Vectors
from ._pairs import Pairs


def measure(options: _core.RankOptions, a: Any, b: Any, axis: int | None, key: Key) -> Any:
    """Returns the distance for each pair of lists, as an array or a Series."""
    a, b = computed_with_rows(a, b)
    pairs = Pairs(*_reading.paired((a, b), ("a", "b"), axis, are_ranks=False))
    _indexes.check_pairing(*pairs.sides)
    has_pairs = 0 not in pairs.shape
    if key is None and has_pairs:
        _check_lists(pairs)

    a_items, b_items = _items_as_numbers(*pairs.sides, key)
    try:
        [distances] = _core.paired_ranks(options, a_items.side(pairs.shape), b_items.side(pairs.shape))
    except _core.Failure as failure:
        fault, _position, row_and_column = failure.args
    else:
        return pairs.shaped(distances)

    # The errors are raised outside the `except` block, so that the extension's failure is not shown as their context.
    if fault == _core.Fault.TOO_LONG:
        raise too_long("a list of a or b")
    # An item stands twice in a list of this pair. Reading the pair by itself raises the error that names the item.
    pair, _ = row_and_column
    _lists.read(pairs.vectors(pair), pairs.names(pair).__getitem__, key)
    raise RuntimeError("a list changed during the call: pass a copy that nothing else changes")


def _check_lists(pairs: Pairs) -> None:
    """Warns of what does not look like lists of items. The first pair in which both lists have items stands for all."""
    a, b = pairs.sides
    are_both_filled = np.broadcast_to(np.minimum(a.lengths, b.lengths) > 0, pairs.shape)
    sampled_pairs = np.flatnonzero(are_both_filled)[: slips.SAMPLE_SIZE].tolist()
    first_pair = sampled_pairs[0] if sampled_pairs else 0

    a_number, b_number = pairs.vector_numbers(first_pair)
    indexes = [_index_of_scores(a, a_number), _index_of_scores(b, b_number)]
    may_be_hits = _list_slips.check(pairs.vectors(first_pair), indexes, pairs.names(first_pair).__getitem__)
    if not may_be_hits:
        return
    # Hits show only in a pair whose lists share an id, which the first pair may not do.
    for pair in sampled_pairs[1:]:
        samples = list(map(slips.sample, pairs.vectors(pair)))
        if _list_slips.check_for_hits(samples, pairs.names(pair).__getitem__):
            return


def _index_of_scores(lists: Vectors, number: int) -> Any:
    """Returns the index that could show one list to be scores under their items, or None."""
    is_single = not lists.shape
    if lists.indexes.own is not None or is_single:
        return lists.indexes.of_vector(number)
    # A table of ids has titles for its columns too, so the titles count only if the list holds floats.
    has_floats = all(isinstance(element, float) for element in lists.vector(number).elements())
    return lists.indexes.shared if lists.is_pandas and has_floats else None


def _items_as_numbers(a: Vectors, b: Vectors, key: Key) -> tuple[Numbers, Numbers]:
    """Returns numbers of one type for both sides, which are equal exactly where the items are equal."""
    if key is None and _are_native_arrays_of_one_type(a.values, b.values):
        return a.own_numbers(), b.own_numbers()

    a_columns = a.columns()
    a_count = len(a_columns)
    columns = a_columns + b.columns()
    arrays = _numbers_of_one_type(columns) if key is None else None
    if arrays is None:
        source = _lists.as_input(columns, lambda number: a.name if number < a_count else b.name, key)
        labels = with_labels(source, _ranking.labels_with_nan)
        ends = np.cumsum(list(map(len, columns)))
        arrays = np.split(labels, ends[:-1])
    return a.numbers_from_columns(arrays[:a_count]), b.numbers_from_columns(arrays[a_count:])


def _are_native_arrays_of_one_type(a_values: object, b_values: object) -> bool:
    if not (isinstance(a_values, np.ndarray) and isinstance(b_values, np.ndarray)):
        return False
    return a_values.dtype == b_values.dtype and _core.is_native_array(a_values) and _core.is_native_array(b_values)


def _numbers_of_one_type(columns: list[Column]) -> list[NDArray[Any]] | None:
    """Returns the numbers of each column, or None unless all the columns hold plain numbers of the same type."""
    if not all(column.kind is Kind.PLAIN for column in columns):
        return None
    arrays = [array for array in map(_ranking.as_numbers, columns) if array is not None]
    dtypes = {array.dtype for array in arrays}
    if len(arrays) < len(columns) or len(dtypes) > 1:
        return None
    return arrays
