"""Reading pandas Series, indexes and extension arrays. Only called once the user has imported pandas."""

import sys
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import arrow_, categories, numpy_
from .column import Column, Encoded, Kind
from .ragged import Ragged
from .series import is_nullable


def read(series: Any) -> Column:
    """A Series or an Index."""
    if isinstance(series, sys.modules["pandas"].MultiIndex):
        levels = [_read_level(level, codes) for level, codes in zip(series.levels, series.codes, strict=True)]
        return Column.of_records(None, levels, len(series))
    if isinstance(series.dtype, np.dtype) and series.dtype.kind not in "Mm":
        return numpy_.read(series.to_numpy())
    return read_array(series.array)


def _read_level(level: Any, codes: NDArray[Any]) -> Column:
    if isinstance(level, sys.modules["pandas"].CategoricalIndex):
        return read(level).picked(codes)  # That keeps the order of its categories.
    return categories.read(codes, len(level), partial(_take, level), is_ordered=False)


def _take(index: Any, positions: NDArray[Any] | None) -> Column:
    return read(index if positions is None else index.take(positions))


def read_array(array: Any) -> Column:
    pandas = sys.modules["pandas"]
    if isinstance(array, pandas.Categorical):
        return categories.read(array.codes, len(array.categories), partial(_take, array.categories), array.ordered)
    if isinstance(array, pandas.arrays.ArrowExtensionArray):
        return arrow_.read(array.__arrow_array__())
    if is_nullable(array):
        return numpy_.read_masked(array._data, array._mask)
    if isinstance(array, pandas.arrays.DatetimeArray | pandas.arrays.TimedeltaArray):
        return _read_times(array)
    # With a null in it, the conversion to NumPy would round integers to floats.
    if (is_missing := np.asarray(array.isna())).any():
        return read_array(array[~is_missing]).with_gaps(is_missing)
    if isinstance(array, pandas.arrays.SparseArray):
        return numpy_.read(array.to_dense())  # `asarray` may round uint64 to suit the fill value.
    if isinstance(array, pandas.arrays.PeriodArray):
        ordinals = Encoded(array.dtype, numpy_.read(array.asi8))
        return Column.of_encoded(ordinals, lambda part: list(array[part]))
    return numpy_.read(np.asarray(array, dtype=getattr(array.dtype, "numpy_dtype", None)))


def _read_times(array: Any) -> Column:
    """Its elements stay pandas' own, so that a `key` can use their methods."""
    zone = getattr(array, "tz", None)
    column = numpy_.read_times(np.asarray(array if zone is None else array.tz_convert(None)), zone)
    if column.kind is not Kind.MASKED:
        return replace(column, fetch=lambda part: list(array[part]))

    def read_present(values: NDArray[Any]) -> Column:
        present = sys.modules["pandas"].array(values)
        return _read_times(present if zone is None else present.tz_localize("UTC").tz_convert(zone))

    return Column.of_masked(column.values._replace(read=read_present))


def read_groups(groups: Any) -> Ragged:
    """A SeriesGroupBy, with its groups in the order of its own results."""
    sizes = groups.size()
    if sizes.ndim > 1:  # With as_index=False, the keys are columns before the sizes.
        keys = list(sizes.columns[:-1])
        sizes = (sizes.set_index(keys) if keys else sizes).iloc[:, -1]
    rows = _rows_by_group(groups, sizes.index)
    return Ragged(read(groups.obj).picked(rows), sizes.to_numpy(np.int64), sizes.index, rows)


def _rows_by_group(groups: Any, keys: Any) -> NDArray[np.intp]:
    """The positions of the rows that have the first of the `keys`, then of those that have the second, and so on."""
    numbers = groups.ngroup().fillna(-1).to_numpy(np.int64) + 1  # A row whose key is missing is in no group.
    if _numbers_groups_in_another_order(keys):
        grouper = groups._grouper if hasattr(groups, "_grouper") else groups.grouper  # It was renamed in pandas 2.2.
        numbers = np.append(0, places_among(keys, grouper.result_index) + 1)[numbers]
    narrow = numbers.astype(np.min_scalar_type(numbers.max(initial=0)))  # Up to 16 bits, NumPy sorts by counting.
    return np.argsort(narrow, kind="stable")[np.count_nonzero(narrow == 0) :]


def _numbers_groups_in_another_order(keys: Any) -> bool:
    """Before pandas 3, results by several keys may be rearranged to show all categories, and `ngroup` is not."""
    pandas = sys.modules["pandas"]
    if keys.nlevels == 1 or int(pandas.__version__.partition(".")[0]) >= 3:
        return False
    return any(isinstance(level, pandas.CategoricalIndex) for level in keys.levels)


def places_among(keys: Any, wanted: Any) -> NDArray[np.intp]:
    """Where each of the `wanted` keys is among the `keys` of some groups, or -1."""
    if keys.nlevels == 1 or keys.nlevels != wanted.nlevels:
        return np.asarray(keys.to_flat_index().get_indexer(wanted.to_flat_index()))
    # A MultiIndex does not always find a key that has a missing value, so each level becomes whole numbers first.
    levels = [keys.get_level_values(level).append(wanted.get_level_values(level)) for level in range(keys.nlevels)]
    both = sys.modules["pandas"].MultiIndex.from_arrays([level.factorize()[0] for level in levels])
    return np.asarray(both[: len(keys)].get_indexer(both[len(keys) :]))
