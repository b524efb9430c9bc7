"""Reading Arrow's dictionary arrays, which are its categories: indices into a dictionary of values."""

import contextlib
import datetime
import sys
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import categories, times
from .arrow_basics import chunks_of, in_one_chunk
from .column import Column

# Reads an Arrow array of any type, as a dictionary's values may be. It is passed in, since its module imports this one.
ReadValues: TypeAlias = Callable[[Any], Column]


def read(array: Any, read_values: ReadValues) -> Column:
    arrow = sys.modules["pyarrow"]
    if not isinstance(array, arrow.ChunkedArray):
        return _read_with_one_dictionary(array, read_values)
    # Arrow joins many chunks far faster than we can. But it cannot join all dictionaries, and keeps no order.
    with contextlib.suppress(arrow.ArrowException):
        joined = in_one_chunk(array)
        if not array.type.ordered or all(chunk.dictionary.equals(joined.dictionary) for chunk in chunks_of(array)):
            return _read_with_one_dictionary(joined, read_values)
    return _read_chunk_by_chunk(array, read_values)


def _codes(array: Any) -> NDArray[np.int64]:
    """Returns each element's index in the dictionary, or -1 for a null."""
    indices = array.indices.cast(sys.modules["pyarrow"].int64())
    codes: NDArray[np.int64] = indices.fill_null(-1).to_numpy()
    return codes


def _read_with_one_dictionary(array: Any, read_values: ReadValues) -> Column:
    dictionary = array.dictionary

    def take(indices: NDArray[Any] | None) -> Column:
        return read_values(dictionary if indices is None else dictionary.take(indices))

    # With a null in the dictionary, the values that are read would no longer match the indices that were taken.
    if not dictionary.null_count:
        with contextlib.suppress(NotImplementedError):  # Arrow cannot take from every type.
            return categories.read(_codes(array), len(dictionary), take, array.type.ordered)
    column = read_values(dictionary).picked(_codes(array))
    return column.as_ordered() if array.type.ordered else column


def _read_chunk_by_chunk(array: Any, read_values: ReadValues) -> Column:
    """Reads the chunks' dictionaries end to end, and shifts each chunk's codes to where its dictionary starts."""
    dictionaries: list[Any] = []
    codes = [np.empty(0, np.int64)]  # `concatenate` needs at least one array.
    dictionary_start = 0
    for chunk in chunks_of(array):
        if not dictionaries:
            dictionaries.append(chunk.dictionary)
        elif not chunk.dictionary.equals(dictionaries[-1]):
            dictionary_start += len(dictionaries[-1])
            dictionaries.append(chunk.dictionary)
        own_codes = _codes(chunk)
        codes.append(np.where(own_codes < 0, -1, own_codes + dictionary_start))
    values = sys.modules["pyarrow"].chunked_array(dictionaries, array.type.value_type)
    column = read_values(values).picked(np.concatenate(codes))
    if not array.type.ordered:
        return column
    if len(dictionaries) <= 1:
        return column.as_ordered()
    return column.as_ordered(lambda: _common_order(dictionaries, read_values))


def _common_order(dictionaries: list[Any], read_values: ReadValues) -> list[int]:
    """Returns the place of each dictionary's values in the longest dictionary, which must agree with all the others."""
    value_lists = [list(map(_as_key, read_values(dictionary).value_objects())) for dictionary in dictionaries]
    longest = max(value_lists, key=len)
    place_of = {value: place for place, value in enumerate(longest)}
    all_places: list[int] = []
    for values in value_lists:
        places = [place_of.get(value, -1) for value in values]
        if -1 in places or places != sorted(places):
            raise ValueError(
                "the chunks of an ordered dictionary array disagree on the order: give them one dictionary"
            )
        all_places += places
    return all_places


def _as_key(value: Any) -> Any:
    """Makes a datetime exact. Where daylight saving repeats an hour, Python takes two different instants for equal."""
    return times.exact(value) if isinstance(value, datetime.datetime) else value
