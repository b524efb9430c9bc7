"""Reading Arrow arrays. Only called once PyArrow has been imported."""

import contextlib
import datetime
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import categories, numpy_, times
from .column import Column, Encoded, Kind


def read(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    types, dtype = arrow.types, array.type
    if types.is_dictionary(dtype):
        return _read_dictionary(array)
    if isinstance(dtype, arrow.BaseExtensionType):
        return _read_extension(array)
    if _is(dtype, "list", "large_list", "fixed_size_list", "list_view", "large_list_view", "map"):
        return _read_lists(array)
    if types.is_struct(dtype):
        return _read_structs(array)
    if types.is_nested(dtype) or types.is_run_end_encoded(dtype):
        columns = [_read_nested(chunk) for chunk in _chunks(array)]
        return columns[0] if len(columns) == 1 else Column.plain([x for column in columns for x in column.elements()])
    # One layout for all strings, whose offsets cannot overflow when chunks are joined. Views can be cast only
    # from PyArrow 18 on.
    with contextlib.suppress(NotImplementedError):
        if _is(dtype, "string", "string_view"):
            array = array.cast(arrow.large_string())
        elif _is(dtype, "binary", "binary_view"):
            array = array.cast(arrow.large_binary())
    return _read_flat(_in_one_chunk(array))


def _in_one_chunk(array: Any) -> Any:
    arrow = sys.modules["pyarrow"]
    if not isinstance(array, arrow.ChunkedArray):
        return array
    if array.num_chunks == 1:
        return array.chunk(0)
    # An empty slice that has come through the C interface has an offset but no buffer, which Arrow cannot join.
    chunks = _chunks(array)
    return arrow.concat_arrays(chunks) if chunks else arrow.nulls(0, array.type)


def _is(dtype: Any, *kinds: str) -> bool:
    """An old PyArrow lacks some of these tests, along with their types."""
    types = sys.modules["pyarrow"].types
    return any(hasattr(types, f"is_{kind}") and getattr(types, f"is_{kind}")(dtype) for kind in kinds)


def _chunks(array: Any) -> list[Any]:
    return [chunk for chunk in getattr(array, "chunks", [array]) if len(chunk)]


def _nulls(array: Any) -> NDArray[np.bool_]:
    flags = _in_one_chunk(array.is_null())
    if not len(flags):
        return np.empty(0, bool)
    # NumPy spreads bits over bytes many times as fast as Arrow does.
    bits = np.unpackbits(np.frombuffer(flags.buffers()[1], np.uint8), bitorder="little")
    return bits[flags.offset : flags.offset + len(flags)].view(bool)


def _as_objects(array: Any) -> Column:
    return Column.of_objects(len(array), lambda part: array[part].to_pylist())


def _read_flat(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    types, dtype = arrow.types, array.type
    is_text = _is(dtype, "large_string", "large_binary", "fixed_size_binary")
    is_number = _is(dtype, "integer", "floating", "boolean")
    is_time = types.is_temporal(dtype) and not types.is_interval(dtype)
    if not (len(array) and (is_text or is_number or is_time or types.is_decimal(dtype))):
        return _as_objects(array)
    # With a null in it, the conversion to NumPy would round integers to floats.
    if array.null_count and _is(dtype, "integer", "floating"):
        unchecked = arrow.Array.from_buffers(dtype, len(array), [None, array.buffers()[1]], offset=array.offset)
        return numpy_.read_masked(unchecked.to_numpy(), _nulls(array))
    if array.null_count and not _is(dtype, "timestamp", "duration"):  # Those get NaT, which is missing too.
        return _read_flat(array.drop_null()).with_gaps(_nulls(array))
    if types.is_decimal(dtype):
        digits = Encoded(("decimal", dtype.scale), _read_digits(array))
        return Column.of_encoded(digits, lambda part: array[part].to_pylist())
    if is_text:
        kind = Kind.UTF8 if types.is_large_string(dtype) else Kind.BYTES
        buffers = (np.frombuffer(array.buffers()[-1] or b"", np.uint8), _offsets(array))
        return Column(kind, buffers, len(array), lambda part: array[part].to_pylist())
    if types.is_time(dtype):
        return numpy_.read_times_of_day(array.cast(arrow.time64("ns")).cast(arrow.int64()).to_numpy())
    if types.is_timestamp(dtype) and dtype.tz:
        return numpy_.read_times(array.to_numpy(zero_copy_only=False), arrow.scalar(0, dtype).as_py().tzinfo)
    values = array.to_numpy(zero_copy_only=False)
    return numpy_.read(values.astype("M8[D]") if types.is_date64(dtype) else values)


def _read_digits(decimals: Any) -> Column:
    """Each decimal's digits as an integer; or, if 64 bits are too few, as a record of words from the highest down."""
    width = decimals.type.byte_width
    words = np.frombuffer(decimals.buffers()[1], "i4" if width == 4 else "i8")
    each = max(width // 8, 1)
    rows = words[decimals.offset * each : (decimals.offset + len(decimals)) * each].reshape(-1, each)
    lowest, *higher = rows.T if sys.byteorder == "little" else rows.T[::-1]
    lowest = np.ascontiguousarray(lowest)
    # A number fits the lowest word if the higher ones only repeat its sign.
    if all((word == lowest >> 63).all() for word in higher):
        return numpy_.read(lowest)
    fields = [higher[-1], *(word.view(np.uint64) for word in [*higher[-2::-1], lowest])]
    return Column.of_records(None, [numpy_.read(field) for field in fields], len(decimals))


def _offsets(text: Any) -> NDArray[np.int64]:
    if sys.modules["pyarrow"].types.is_fixed_size_binary(text.type):
        # PyArrow 15 and 16 cast a slice of these wrongly, and then crash.
        return np.arange(text.offset, text.offset + len(text) + 1, dtype=np.int64) * int(text.type.byte_width)
    return np.require(np.frombuffer(text.buffers()[1], np.int64, len(text) + 1, 8 * text.offset), requirements="A")


def _read_extension(array: Any) -> Column:
    arrow, dtype = sys.modules["pyarrow"], array.type
    storage = arrow.chunked_array([chunk.storage for chunk in _chunks(array)], dtype.storage_type)
    if dtype.extension_name == "pandas.period":
        return _encoded_by(storage, array, lambda part: list(part.to_pandas()))
    if dtype.extension_name.startswith("pandas."):
        return Column.plain(list(array.to_pandas()))
    if dtype.extension_name == "arrow.uuid" and type(dtype).__module__.startswith("pyarrow"):
        return _encoded_by(storage, array, lambda part: part.to_pylist())
    # Other types may have Python objects of their own too. They are made from PyArrow's, which may round a time.
    has_own_objects = dtype.__arrow_ext_scalar_class__().as_py is not arrow.ExtensionScalar.as_py
    if has_own_objects and not _holds_times(dtype):
        return _as_objects(array)
    return read(storage)


def _encoded_by(storage: Any, array: Any, objects: Callable[[Any], list[Any]]) -> Column:
    """An array of an extension type whose objects are equal and ordered as their storage is."""
    if array.null_count:
        return _encoded_by(storage.drop_null(), array.drop_null(), objects).with_gaps(_nulls(storage))
    # Unlike the type itself, this can be hashed.
    encoding = (array.type.extension_name, getattr(array.type, "freq", None))
    return Column.of_encoded(Encoded(encoding, read(storage)), lambda part: objects(array[part]))


def _holds_times(dtype: Any) -> bool:
    inner = [dtype.field(index).type for index in range(dtype.num_fields)]
    inner += [getattr(dtype, name) for name in ("storage_type", "value_type") if not inner and hasattr(dtype, name)]
    return bool(sys.modules["pyarrow"].types.is_temporal(dtype)) or any(map(_holds_times, inner))


def _read_lists(array: Any) -> Column:
    arrow, dtype = sys.modules["pyarrow"], array.type
    if arrow.types.is_map(dtype):
        # A map is laid out as a list of its entries, and only a list can be flattened.
        dtype = arrow.list_(dtype.field(0))
    chunks = [chunk if chunk.type == dtype else chunk.view(dtype) for chunk in _chunks(array)]
    items = read(arrow.chunked_array([chunk.flatten() for chunk in chunks], dtype.value_type))
    lengths = [np.empty(0, np.int64), *map(_lengths, chunks)]
    column = Column.of_lists(items, np.concatenate(lengths))
    return column.masked(_nulls(array)) if array.null_count else column


def _lengths(lists: Any) -> NDArray[Any]:
    # PyArrow 16 has no `value_lengths` for views.
    sizes = lists.sizes if hasattr(lists, "sizes") else lists.value_lengths().fill_null(0)
    return np.where(_nulls(lists), 0, sizes.to_numpy()) if lists.null_count else np.asarray(sizes.to_numpy())


def _read_structs(array: Any) -> Column:
    chunks = [chunk.flatten() for chunk in _chunks(array)]
    chunked_array = sys.modules["pyarrow"].chunked_array
    fields = [read(chunked_array([each[at] for each in chunks], field.type)) for at, field in enumerate(array.type)]
    names = [field.name for field in array.type]
    if not array.null_count:
        return Column.of_records(names, fields, len(array))
    # A null has missing fields too, which must not count as those of a record.
    is_missing = _nulls(array)
    present = np.flatnonzero(~is_missing)
    return Column.of_records(names, [field.picked(present) for field in fields], len(present)).with_gaps(is_missing)


def _read_nested(array: Any) -> Column:
    types, dtype = sys.modules["pyarrow"].types, array.type
    if types.is_run_end_encoded(dtype):
        positions = np.arange(array.offset, array.offset + len(array))
        return read(array.values).picked(np.searchsorted(array.run_ends.to_numpy(), positions, "right"))
    # A union. Its children's own accessors disagree on slices, so each value is taken through its scalar.
    values = (scalar.value if scalar.is_valid else None for scalar in array)
    return Column.plain([None if value is None else read_scalar(value) for value in values])


def read_scalar(scalar: Any) -> Any:
    return read(sys.modules["pyarrow"].repeat(scalar, 1)).element(0)


def _read_dictionary(array: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    if not isinstance(array, arrow.ChunkedArray):
        return _read_one_dictionary(array)
    # Arrow joins many chunks far faster than we can. But it cannot join all dictionaries, and keeps no order.
    with contextlib.suppress(arrow.ArrowException):
        joined = _in_one_chunk(array)
        if not array.type.ordered or all(chunk.dictionary.equals(joined.dictionary) for chunk in _chunks(array)):
            return _read_one_dictionary(joined)
    return _read_dictionaries(array)


def _codes(array: Any) -> NDArray[np.int64]:
    codes: NDArray[np.int64] = array.indices.cast(sys.modules["pyarrow"].int64()).fill_null(-1).to_numpy()
    return codes


def _read_one_dictionary(array: Any) -> Column:
    dictionary = array.dictionary

    def take(indices: NDArray[Any] | None) -> Column:
        return read(dictionary if indices is None else dictionary.take(indices))

    # With a null among them, the values that are read would no longer match the indices that were taken.
    if not dictionary.null_count:
        with contextlib.suppress(NotImplementedError):  # Arrow cannot take from every type.
            return categories.read(_codes(array), len(dictionary), take, array.type.ordered)
    column = take(None).picked(_codes(array))
    return column.as_ordered() if array.type.ordered else column


def _read_dictionaries(array: Any) -> Column:
    """Each chunk may have a dictionary of its own; those are read end to end, with the codes shifted to match."""
    dictionaries: list[Any] = []
    codes = [np.empty(0, np.int64)]
    shift = 0
    for chunk in _chunks(array):
        if not dictionaries or not chunk.dictionary.equals(dictionaries[-1]):
            shift += len(dictionaries[-1]) if dictionaries else 0
            dictionaries.append(chunk.dictionary)
        indices = _codes(chunk)
        codes.append(np.where(indices < 0, -1, indices + shift))
    values = sys.modules["pyarrow"].chunked_array(dictionaries, array.type.value_type)
    column = read(values).picked(np.concatenate(codes))
    if not array.type.ordered:
        return column
    return column.as_ordered((lambda: _common_order(dictionaries)) if len(dictionaries) > 1 else None)


def _common_order(dictionaries: list[Any]) -> list[int]:
    """The place of each dictionary's values in the longest dictionary, which must agree with them all."""
    lists = [list(map(_exact, read(dictionary).value_objects())) for dictionary in dictionaries]
    longest = max(lists, key=len)
    order = {value: place for place, value in enumerate(longest)}
    places = [[order.get(value, -1) for value in values] for values in lists]
    if any(-1 in each or each != sorted(each) for each in places):
        raise ValueError("the chunks of an ordered dictionary array disagree on the order: give them one dictionary")
    return [place for each in places for place in each]


def _exact(value: Any) -> Any:
    """Python takes the two instants of an hour that daylight saving repeats for one."""
    return times.exact(value) if isinstance(value, datetime.datetime) else value
